"""A batch's events in words: who did what, when, to which piece, and why."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from json import loads

from sqlmodel import col

from qcstation.lengths import mm, um
from qcstation.records.event_details import Mastering, Setup, UnusedValue, from_json, reading_text
from qcstation.records.queries import Records, in_batch
from qcstation.records.tables import Batch, Event, EventKind, Piece, Reading

_ACTIONS: dict[str, str] = {
    EventKind.SCANNED: "Piece named",
    EventKind.VOIDED: "Piece voided",
    EventKind.REMEASURE: "To be measured again",
    EventKind.WITHDRAWN: "Reading withdrawn",
    EventKind.FLAGGED: "Piece flagged",
    EventKind.WILD: "Wild reading",
    EventKind.CONFIRMED: "Wild reading confirmed",
    EventKind.STRAY: "Reading not used",
    EventKind.SETUP: "Gauge set up",
    EventKind.ANSWERED: "Signal answered",
}


@dataclass(frozen=True)
class TrailLine:
    seq: int
    time: datetime
    action: str
    serial: str
    person: str
    reason: str
    detail: str
    """Such as the value that was taken back."""
    hash: str


def opening(batch: Batch) -> TrailLine:
    time = datetime.fromisoformat(batch.time)
    return TrailLine(batch.seq, time, "Opened", "", batch.operator, "", batch.part, batch.hash)


def steps(records: Records, batch: Batch, events: Iterable[Event]) -> Iterator[TrailLine]:
    for event in events:
        piece = _piece(records, batch, event)
        yield TrailLine(
            event.seq,
            datetime.fromisoformat(event.time),
            _ACTIONS.get(event.kind, event.kind.capitalize()),
            event.serial or (piece.serial if piece else ""),
            event.person,
            event.reason or "",
            _detail(records, batch, event, piece),
            event.hash,
        )


def _piece(records: Records, batch: Batch, event: Event) -> Piece | None:
    if event.piece is None:
        return None
    following = (*in_batch(Piece, batch), col(Piece.seq) > event.piece)
    piece = records.first(Piece, *following, order=col(Piece.seq).asc())
    return piece if piece and piece.piece == event.piece else None


def _detail(records: Records, batch: Batch, event: Event, piece: Piece | None) -> str:
    def values(first: int, last: int) -> str:
        span = (*in_batch(Reading, batch), col(Reading.seq).between(first, last))
        readings = records.rows(Reading, *span, order=col(Reading.seq).asc())
        return ", ".join(
            f"{reading.characteristic} {reading_text(reading)}" for reading in readings
        )

    match event.kind:
        case EventKind.VOIDED if piece:
            grade = f", grade {piece.grade}" if piece.grade else ""
            return f"was {piece.verdict}{grade}: {values(piece.piece, piece.seq)}"
        case EventKind.WITHDRAWN if event.refers:
            return f"was {values(event.refers, event.refers)}"
        case EventKind.WILD | EventKind.STRAY:
            return f"{event.subject} indicated {mm(from_json(UnusedValue, event.detail).value)}"
        case EventKind.MASTERED:
            return f"{event.subject} {_mastering(from_json(Mastering, event.detail))}"
        case EventKind.SETUP:
            return f"{event.subject}, {_setup(from_json(Setup, event.detail))}"
        case EventKind.IMPORTED:
            return f"{loads(event.detail or '{}').get('file')}, SHA-256 {event.subject}"
        case EventKind.ANSWERED | EventKind.CONFIRMED:
            return f"entry {event.refers}"
        case EventKind.SIGNAL:
            return event.subject or ""
    return " ".join(filter(None, [event.subject, event.detail]))


def _mastering(mastering: Mastering) -> str:
    words = [f"on {mastering.master} ({mm(mastering.size)}) indicated {mm(mastering.indicated)}"]
    if mastering.temperature is not None:
        words.append(f"at {mastering.temperature} °C")
    if mastering.drift is not None:
        words.append(f"drift {um(mastering.drift)} µm{', too much' if mastering.excessive else ''}")
    return ", ".join(words if mastering.accepted else [*words, "not accepted"])


def _setup(setup: Setup) -> str:
    words, on = [setup.gauge.protocol], setup.conditions
    if setup.zero_frame:
        words.append(f"zero {mm(on.zero)}")
    if on.part_temperature is not None:
        words.append(f"parts at {on.part_temperature} °C")
    return ", ".join(words)
