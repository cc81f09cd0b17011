"""A batch's events in words: who did what, when, to which piece, and why."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import assert_never

from qcstation.inspection.plan import NO_GAUGE
from qcstation.lengths import mm, um
from qcstation.records.as_text import reading_text
from qcstation.records.event_details import Mastering, Setup
from qcstation.records.event_rows import read_batch_event
from qcstation.records.events import (
    BatchClosed,
    BatchEvent,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    DoubtRaised,
    DoubtResolved,
    ExclusionWithdrawn,
    FileImported,
    GaugeMastered,
    GaugeSetUp,
    MasteringWithdrawn,
    PieceExcluded,
    PieceFlagged,
    PieceScanned,
    PieceVoided,
    ReadingWithdrawn,
    RemeasurementRequested,
    SamplesMissed,
    SignalAnswered,
    SignalRaised,
    StrayReading,
    WildConfirmed,
    WildReading,
)
from qcstation.records.stored_batch import StoredBatch
from qcstation.records.tables import Batch, Event, Piece


@dataclass(frozen=True)
class TrailLine:
    """One entry of the audit trail."""

    seq: int
    time: datetime
    action: str
    serial: str
    person: str
    reason: str
    detail: str
    """What else the entry holds, such as the value that was taken back."""
    hash: str


def opening_line(batch: Batch) -> TrailLine:
    return TrailLine(
        seq=batch.seq,
        time=datetime.fromisoformat(batch.time),
        action="Opened",
        serial="",
        person=batch.operator,
        reason="",
        detail=batch.part,
        hash=batch.hash,
    )


def event_lines(stored: StoredBatch, rows: Iterable[Event]) -> Iterator[TrailLine]:
    """A line for each of these events of a batch."""
    for row in rows:
        piece = None if row.piece is None else stored.piece_numbered(row.piece)
        action, detail = _describe(stored, read_batch_event(row), piece)
        yield TrailLine(
            seq=row.seq,
            time=datetime.fromisoformat(row.time),
            action=action,
            serial=row.serial or (piece.serial if piece else ""),
            person=row.person,
            reason=row.reason or "",
            detail=detail,
            hash=row.hash,
        )


def _describe(stored: StoredBatch, event: BatchEvent, piece: Piece | None) -> tuple[str, str]:
    """The action and the detail of an event's line."""

    def values(first: int, last: int) -> str:
        readings = stored.readings_between(first, last)
        return ", ".join(f"{each.characteristic} {reading_text(each)}" for each in readings)

    def outcome(piece: Piece) -> str:
        grade = f", grade {piece.grade}" if piece.grade else ""
        return f"was {piece.verdict}{grade}: {values(piece.piece, piece.seq)}"

    match event:
        case BatchClosed() | BatchReopened() | BatchReleased() | BatchRejected():
            return event.kind.capitalize(), ""
        case FileImported():
            return "Imported", f"{event.source.file}, SHA-256 {event.digest}"
        case SamplesMissed():
            return "Sample missed", str(event.missed)
        case PieceScanned():
            return "Piece named" if event.serial else "Scan taken back", ""
        case PieceVoided():
            return "Piece voided", outcome(piece) if piece else ""
        case RemeasurementRequested():
            return "To be measured again", ""
        case PieceFlagged():
            return "Piece flagged", ""
        case PieceExcluded():
            return "Left out of the indices", ""
        case ExclusionWithdrawn():
            return "Put back in the indices", ""
        case SignalRaised():
            return "Signal", event.characteristic
        case SignalAnswered():
            return "Signal answered", f"entry {event.signal}"
        case GaugeSetUp():
            return "Gauge set up", f"{event.gauge}, {_setup_text(event.setup)}"
        case GaugeMastered():
            return "Mastered", f"{event.gauge} {_mastering_text(event.mastering)}"
        case MasteringWithdrawn():
            return "Mastering withdrawn", f"{event.gauge}, entry {event.mastering}"
        case DoubtRaised():
            return "Piece in doubt", ""
        case DoubtResolved():
            return "Doubt answered", f"entry {event.doubt}"
        case WildReading():
            return "Wild reading", _unused_text(event)
        case WildConfirmed():
            return "Reading confirmed", f"entry {event.wild}"
        case StrayReading():
            return "Reading not used", _unused_text(event)
        case ReadingWithdrawn():
            return "Reading withdrawn", f"was {values(event.reading, event.reading)}"
        case _:
            assert_never(event)


def _unused_text(event: WildReading | StrayReading) -> str:
    if event.gauge == NO_GAUGE:
        return f"answered {event.unused.frame}"
    return f"{event.gauge} indicated {mm(event.unused.value)}"


def _mastering_text(mastering: Mastering) -> str:
    words = [f"on {mastering.master} ({mm(mastering.size)}) indicated {mm(mastering.indicated)}"]
    if mastering.temperature is not None:
        words.append(f"at {mastering.temperature} °C")
    if mastering.drift is not None:
        words.append(f"drift {um(mastering.drift)} µm{', too much' if mastering.excessive else ''}")
    return ", ".join(words if mastering.accepted else [*words, "not accepted"])


def _setup_text(setup: Setup) -> str:
    words, conditions = [setup.gauge.protocol], setup.conditions
    if setup.zero_frame:
        words.append(f"zero {mm(conditions.zero)}")
    if conditions.part_temperature is not None:
        words.append(f"parts at {conditions.part_temperature} °C")
    return ", ".join(words)
