"""A type for each kind of event.

To add a kind, write its class and put it in a union at the end of this file. mypy then names each
report and check that has to say what it does with it.

`kind` and the column of each field are a data format. A field is stored in the column of its own
name, unless its annotation names another. Who recorded an event, when, and in which batch is in
its row.
"""

from dataclasses import dataclass
from typing import Annotated, TypeVar

from qcstation.inspection.patrol_samples import MissedSamples
from qcstation.records.event_details import (
    AccountChange,
    Adjustment,
    Amendment,
    BrokenRule,
    Change,
    Definition,
    Disposition,
    Fitting,
    ImportedFile,
    Mastering,
    Setup,
    Signature,
    StudyDesign,
    UnbatchedReading,
    UnusedValue,
)
from qcstation.schemes.grading import PartKind

REDO = "redo"
CANCELLED = "cancelled at the gauge"
"""The reasons that are recorded when a key or a gauge's button takes something back."""

_T = TypeVar("_T")

Subject = Annotated[_T, "subject"]
"""What the event is about. An index finds the events of one kind and subject."""
Detail = Annotated[_T, "detail"]
"""A dataclass, stored as JSON."""
EarlierEntry = Annotated[int, "refers"]
"""The `seq` of an entry of the same station."""
EngineSerial = Annotated[str, "serial"]


@dataclass(frozen=True)
class Work:
    """What a bench had in hand: a piece of a batch, an engine, a gauge study, or nothing."""

    piece: int | None = None
    engine: str | None = None
    study: int | None = None


# The life of a batch


@dataclass(frozen=True)
class BatchClosed:
    kind = "closed"
    reason: str | None


@dataclass(frozen=True)
class BatchReopened:
    kind = "reopened"
    reason: str | None


@dataclass(frozen=True)
class BatchReleased:
    kind = "released"
    reason: str | None


@dataclass(frozen=True)
class BatchRejected:
    kind = "rejected"
    reason: str | None


@dataclass(frozen=True)
class DecisionSigned:
    """A quality person gave their secret for the release or rejection `decision`, and signed it."""

    kind = "signed"
    decision: EarlierEntry
    signature: Detail[Signature]


@dataclass(frozen=True)
class BatchAmended:
    """What a batch was opened with is corrected."""

    kind = "amended"
    new_values: Subject[str]
    """For searches: a line each for the name, order, lot and customer, or an empty one."""
    amendment: Detail[Amendment]
    reason: str


@dataclass(frozen=True)
class FileImported:
    """The pieces that follow came from a file, whose SHA-256 is `digest`."""

    kind = "imported"
    digest: Subject[str]
    source: Detail[ImportedFile]


@dataclass(frozen=True)
class SamplesMissed:
    """Samples of a patrol plan fell due, and were not taken."""

    kind = "missed"
    missed: Detail[MissedSamples]


# The pieces of a batch


@dataclass(frozen=True)
class PieceScanned:
    """The piece in hand got its serial, so that it can be traced even if it is never finished.

    The serial is empty when the scan was taken back.
    """

    kind = "scanned"
    piece: int
    serial: str


@dataclass(frozen=True)
class PieceVoided:
    kind = "voided"
    piece: int
    serial: str
    reason: str


@dataclass(frozen=True)
class RemeasurementRequested:
    """The next piece of the batch is to take the serial of this void one."""

    kind = "remeasure"
    piece: int
    serial: str
    reason: str


@dataclass(frozen=True)
class PieceFlagged:
    """A later mastering found that a gauge had drifted since before this piece."""

    kind = "flagged"
    piece: int
    serial: str
    mastering: EarlierEntry
    reason: str


@dataclass(frozen=True)
class PieceDisposed:
    """What became of a reject or an undecided piece. Its verdict stands."""

    kind = "disposed"
    piece: int
    serial: str
    disposition: Subject[Disposition]
    reason: str


@dataclass(frozen=True)
class PieceExcluded:
    """A piece is left out of the capability indices. Its verdict stands."""

    kind = "excluded"
    piece: int
    serial: str
    reason: str


@dataclass(frozen=True)
class ExclusionWithdrawn:
    kind = "included"
    piece: int
    serial: str
    exclusion: EarlierEntry
    reason: str


@dataclass(frozen=True)
class SignalRaised:
    """A piece broke a run rule of a control chart."""

    kind = "signal"
    piece: int
    characteristic: Subject[str]
    rule: Detail[BrokenRule]
    reason: str


@dataclass(frozen=True)
class SignalAnswered:
    """`reason` is the cause of the signal, or what was done about it."""

    kind = "answered"
    signal: EarlierEntry
    reason: str


# Gauges and their readings, in any kind of work


@dataclass(frozen=True)
class GaugeSetUp:
    """The readings that refer to this entry were taken with this gauge, zero and temperature."""

    kind = "setup"
    gauge: Subject[str]
    setup: Detail[Setup]


@dataclass(frozen=True)
class GaugeMastered:
    kind = "mastered"
    gauge: Subject[str]
    mastering: Detail[Mastering]


@dataclass(frozen=True)
class MasteringWithdrawn:
    """A mastering was taken back. Drift is not measured from it."""

    kind = "unmastered"
    gauge: Subject[str]
    mastering: EarlierEntry
    reason: str


@dataclass(frozen=True)
class WildReading:
    """A value was too unlikely to be used, unless the operator confirms it."""

    kind = "wild"
    work: Work
    gauge: Subject[str]
    unused: Detail[UnusedValue]
    reason: str


@dataclass(frozen=True)
class WildConfirmed:
    """The operator vouched for a `WildReading`, or for a `StrayReading` that repeated the last."""

    kind = "confirmed"
    work: Work
    gauge: Subject[str]
    wild: EarlierEntry


@dataclass(frozen=True)
class StrayReading:
    """A value came when there was no point for it to fill."""

    kind = "stray"
    work: Work
    gauge: Subject[str]
    unused: Detail[UnusedValue]
    reason: str


@dataclass(frozen=True)
class ReadingWithdrawn:
    """A reading was taken back. Only a study names the gauge, by which it finds its events."""

    kind = "withdrawn"
    work: Work
    reading: EarlierEntry
    reason: str
    gauge: Subject[str | None] = None


@dataclass(frozen=True)
class DoubtRaised:
    """What is in hand may hold readings of two parts. It cannot pass until this is resolved."""

    kind = "doubted"
    work: Work
    reason: str


@dataclass(frozen=True)
class DoubtResolved:
    """`reason` says how: the operator confirmed the piece, or took something back."""

    kind = "resolved"
    work: Work
    doubt: EarlierEntry
    reason: str


# Engines, studies and stock, which belong to no batch


@dataclass(frozen=True)
class ReadingTaken:
    """A reading for an engine or a study. `plan` is its `AssemblyDefined` or `StudyBegun`."""

    kind = "gauged"
    work: Work
    gauge: Subject[str]
    plan: EarlierEntry
    reading: Detail[UnbatchedReading]


@dataclass(frozen=True)
class WorkFlagged:
    """A later mastering found that a gauge had drifted since before it read an engine or study."""

    kind = "flagged"
    work: Work
    gauge: Subject[str]
    mastering: EarlierEntry
    reason: str


@dataclass(frozen=True)
class AssemblyDefined:
    kind = "assembly"
    name: Subject[str]
    definition: Detail[Definition]


@dataclass(frozen=True)
class DiameterWithdrawn:
    """The stamp or diameter of a housing or a journal was taken back before a pair was fitted."""

    kind = "withdrawn"
    engine: EngineSerial
    of: Subject[PartKind]
    reason: str


@dataclass(frozen=True)
class PairRefused:
    """The scheme has no pair for a housing and journal, or one of them failed."""

    kind = "refused"
    engine: EngineSerial
    assembly: EarlierEntry
    reason: str


@dataclass(frozen=True)
class PairFitted:
    """`part` is the half bearing whose stock the upper shell came from, if any stock is kept."""

    kind = "fitted"
    engine: EngineSerial
    part: Subject[str | None]
    assembly: EarlierEntry
    fitting: Detail[Fitting]


@dataclass(frozen=True)
class PairTakenBack:
    kind = "unfitted"
    engine: EngineSerial
    part: Subject[str | None]
    fitting: EarlierEntry
    change: Detail[Change]
    reason: str


@dataclass(frozen=True)
class StudyBegun:
    """The `seq` of this entry is the number of the study."""

    kind = "study"
    gauge: Subject[str]
    design: Detail[StudyDesign]


@dataclass(frozen=True)
class StockAdjusted:
    kind = "adjusted"
    part: Subject[str]
    adjustment: Detail[Adjustment]
    reason: str


# People


@dataclass(frozen=True)
class PersonChanged:
    """A person was added, or their account was changed."""

    kind = "person"
    name: Subject[str]
    change: Detail[AccountChange]


@dataclass(frozen=True)
class SignInFailed:
    kind = "denied"
    name: Subject[str]
    reason: str


@dataclass(frozen=True)
class SignInSucceeded:
    """The right secret ended a run of failures. Other sign-ins show in what they led to."""

    kind = "admitted"
    name: Subject[str]


@dataclass(frozen=True)
class PersonLocked:
    kind = "locked"
    name: Subject[str]


@dataclass(frozen=True)
class RecoveryCodeIssued:
    """`key` is a public key that only the new recovery code gives."""

    kind = "recovery"
    key: Subject[str]


# The station itself


@dataclass(frozen=True)
class ClockConfirmed:
    """The clock is behind the entry `latest`, and a person answers for it being right."""

    kind = "clock"
    latest: EarlierEntry
    reason: str


StateChange = BatchClosed | BatchReopened | BatchReleased | BatchRejected
WorkEvent = (
    WildReading | WildConfirmed | StrayReading | ReadingWithdrawn | DoubtRaised | DoubtResolved
)

BatchEvent = (
    StateChange
    | DecisionSigned
    | BatchAmended
    | FileImported
    | SamplesMissed
    | PieceScanned
    | PieceVoided
    | RemeasurementRequested
    | PieceFlagged
    | PieceDisposed
    | PieceExcluded
    | ExclusionWithdrawn
    | SignalRaised
    | SignalAnswered
    | GaugeSetUp
    | GaugeMastered
    | MasteringWithdrawn
    | WorkEvent
)
"""All that can be recorded in a batch."""

EngineEvent = (
    WorkEvent
    | ReadingTaken
    | WorkFlagged
    | DiameterWithdrawn
    | PairRefused
    | PairFitted
    | PairTakenBack
)
"""All that can be recorded under the serial of an engine."""

PeopleEvent = PersonChanged | SignInFailed | SignInSucceeded | PersonLocked | RecoveryCodeIssued

AnyEvent = (
    BatchEvent
    | EngineEvent
    | PeopleEvent
    | AssemblyDefined
    | StudyBegun
    | StockAdjusted
    | ClockConfirmed
)
