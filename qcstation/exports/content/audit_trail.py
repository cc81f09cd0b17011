"""A batch's events in words: who did what, when, to which piece, and why."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import assert_never

from qcstation.inspection.plan import NO_GAUGE
from qcstation.lengths import Unit, deviation_text, length_text
from qcstation.records.as_text import characteristic_named, decimal_gain, inch_mark, reading_text
from qcstation.records.event_details import Amendment, Mastering, Setup
from qcstation.records.event_rows import read_batch_event
from qcstation.records.events import (
    BatchAmended,
    BatchClosed,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    DecisionSigned,
    DoubtRaised,
    DoubtResolved,
    ExclusionWithdrawn,
    FileImported,
    GaugeMastered,
    GaugeSetUp,
    MasteringWithdrawn,
    PieceDisposed,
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
from qcstation.records.tables import Batch, Event, Piece, Reading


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


def printed_reading(stored: StoredBatch, reading: Reading) -> str:
    """A reading with its gauge's decimals, or a check's answer."""
    if reading.value is None:
        return reading_text(reading)
    return stored.size_formats[reading.characteristic].text(reading.value)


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
        action, detail = _describe(stored, row, piece)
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


def _describe(stored: StoredBatch, row: Event, piece: Piece | None) -> tuple[str, str]:
    """The action and the detail of an event's line."""
    event, plan = read_batch_event(row), stored.plan

    def values(first: int, last: int) -> str:
        readings = stored.readings_between(first, last)
        return ", ".join(_value_text(stored, each) for each in readings)

    def outcome(piece: Piece) -> str:
        grade = f", grade {piece.grade}" if piece.grade else ""
        return f"was {piece.verdict}{grade}: {values(piece.piece, piece.seq)}"

    match event:
        case BatchClosed() | BatchReopened() | BatchReleased() | BatchRejected():
            return event.kind.capitalize(), ""
        case DecisionSigned():
            return "Signed", f"{event.signature.meaning}, with key {event.signature.key_id}"
        case BatchAmended():
            return "Amended", _amendment_text(event.amendment)
        case PieceDisposed():
            return "Piece disposed of", event.disposition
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
            return "Gauge set up", f"{event.gauge}, {_setup_text(stored, row.seq, event.setup)}"
        case GaugeMastered():
            return "Mastered", f"{event.gauge} {_mastering_text(event.mastering, plan.unit)}"
        case MasteringWithdrawn():
            return "Mastering withdrawn", f"{event.gauge}, entry {event.mastering}"
        case DoubtRaised():
            return "Piece in doubt", ""
        case DoubtResolved():
            return "Doubt answered", f"entry {event.doubt}"
        case WildReading():
            return "Wild reading", _unused_text(event, plan.unit)
        case WildConfirmed():
            return "Reading confirmed", f"entry {event.wild}"
        case StrayReading():
            return "Reading not used", _unused_text(event, plan.unit)
        case ReadingWithdrawn():
            return "Reading withdrawn", f"was {values(event.reading, event.reading)}"
        case _:
            assert_never(event)


def _amendment_text(amendment: Amendment) -> str:
    return ", ".join(
        f'{what} was "{amendment.before[what] or ""}", is "{value or ""}"'
        for what, value in amendment.after.items()
    )


def _value_text(stored: StoredBatch, reading: Reading) -> str:
    names = characteristic_named(stored.plan, reading.characteristic).point_names
    point = f" {names[reading.point - 1]}" if names else ""
    mark = "" if reading.value is None else inch_mark(stored.plan.unit)
    return f"{reading.characteristic}{point} {printed_reading(stored, reading)}{mark}"


def _length(length: int, unit: Unit) -> str:
    return length_text(length, unit) + inch_mark(unit)


def _unused_text(event: WildReading | StrayReading, unit: Unit) -> str:
    if event.gauge == NO_GAUGE:
        return f"answered {event.unused.frame}"
    return f"{event.gauge} indicated {_length(event.unused.value, unit)}"


def _mastering_text(mastering: Mastering, unit: Unit) -> str:
    size, indicated = _length(mastering.size, unit), _length(mastering.indicated, unit)
    words = [f"on {mastering.master} ({size}) indicated {indicated}"]
    if mastering.temperature is not None:
        words.append(f"at {mastering.temperature} °C")
    if mastering.drift is not None:
        drift = f"drift {deviation_text(mastering.drift, unit)}"
        words.append(f"{drift}, too much" if mastering.excessive else drift)
    return ", ".join(words if mastering.accepted else [*words, "not accepted"])


def _setup_text(stored: StoredBatch, seq: int, setup: Setup) -> str:
    words, conditions, plan = [setup.gauge.protocol], setup.conditions, stored.plan
    if setup.zero_frame:
        words.append(f"zero {_length(conditions.zero, plan.unit)}")
    if conditions.second is not None and (reading := stored.first_reading_with(seq)):
        gain = decimal_gain(characteristic_named(plan, reading.characteristic), conditions, 6)
        words += [f"{_length(conditions.second, plan.unit)} on the second master", f"gain {gain}"]
    if conditions.part_temperature is not None:
        words.append(f"parts at {conditions.part_temperature} °C")
    if conditions.gauge_expansion is not None:
        expansion = f"{conditions.gauge_expansion} µm/(m·K)"
        words.append(f"gauge at {conditions.master_temperature} °C and {expansion}")
    return ", ".join(words)
