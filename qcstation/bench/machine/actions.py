"""What the machine has its job do. All that one step records goes into one commit."""

from dataclasses import dataclass

from qcstation.bench.events import Notice
from qcstation.gauges.events import Indication
from qcstation.inspection.judging import Result
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Doubt


@dataclass(frozen=True)
class RecordReading:
    plan: Plan
    result: Result
    indication: Indication


@dataclass(frozen=True)
class RecordUnused:
    """Logs a value that filled no point."""

    indication: Indication
    why: str
    wild: bool = False


@dataclass(frozen=True)
class RecordConfirmation:
    """Logs that the operator vouched for the last unused value of a gauge."""

    gauge: str


@dataclass(frozen=True)
class WithdrawReading:
    point: Point
    reason: str


@dataclass(frozen=True)
class RecordSerial:
    """Notes the serial of a piece that is not finished, so that a crash leaves it traceable."""

    serial: str
    """Empty when a scan is taken back."""


@dataclass(frozen=True)
class DropSerial:
    """The part of this serial is not the next after all, even if it is due to be measured again."""

    serial: str


@dataclass(frozen=True)
class RecordDoubt:
    doubt: Doubt


@dataclass(frozen=True)
class ResolveDoubt:
    doubt: Doubt
    how: str


@dataclass(frozen=True)
class RecordMastering:
    point: Point
    indication: Indication


@dataclass(frozen=True)
class WithdrawMastering:
    point: Point
    reason: str


@dataclass(frozen=True)
class FinishPiece:
    """Judges and records a piece that is complete, or was ended early."""

    piece: PieceInHand


@dataclass(frozen=True)
class UndoFinished:
    """Takes back the last thing that the job finished: a piece, a diameter or a fitting."""

    reason: str
    gauge: str | None = None
    """With a gauge, it goes back to what that gauge read."""


@dataclass(frozen=True)
class AskGauges:
    gauges: tuple[str, ...]


@dataclass(frozen=True)
class StartTimer:
    """Asks for a `TimePassed` input."""

    seconds: float


Action = (
    RecordReading
    | RecordUnused
    | RecordConfirmation
    | WithdrawReading
    | RecordSerial
    | RecordDoubt
    | ResolveDoubt
    | RecordMastering
    | WithdrawMastering
    | FinishPiece
    | UndoFinished
    | DropSerial
    | AskGauges
    | StartTimer
    | Notice
)
