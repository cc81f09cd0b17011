"""The samples of a batch with a patrol plan, and the record of those that were missed."""

from collections import deque
from datetime import datetime

from sqlalchemy import Row, Select, and_, func, select
from sqlmodel import col

from qcstation.inspection.patrol_samples import MissedSamples, PatrolSamples
from qcstation.inspection.verdicts import Verdict
from qcstation.records.event_rows import read_event
from qcstation.records.events import BatchClosed, PieceVoided, SamplesMissed
from qcstation.records.ledger import Ledger
from qcstation.records.lots import sampling_of
from qcstation.records.queries import Records, in_batch
from qcstation.records.tables import Batch, Event, Piece, Reading


def patrol_samples(records: Records, batch: Batch) -> PatrolSamples | None:
    """A batch's samples so far, if it has a patrol plan."""
    if not (patrol := sampling_of(batch).patrol):
        return None
    samples = PatrolSamples(patrol)
    events = deque(records.events(batch, PieceVoided.kind, SamplesMissed.kind, BatchClosed.kind))
    for piece in records.connection.execute(_pieces(batch)):
        while events and events[0].seq < piece.seq:
            _follow(samples, events.popleft())
        _add(samples, piece)
    for event in events:
        _follow(samples, event)
    return samples


def add_piece(records: Records, batch: Batch, samples: PatrolSamples, piece: int) -> int:
    """Brings `samples` up to date with the piece that was just written, and gives its sample."""
    row = records.connection.execute(_pieces(batch).where(col(Piece.seq) > piece)).one()
    return _add(samples, row)


def record_missed(
    ledger: Ledger, batch: Batch, samples: PatrolSamples, person: str, now: datetime
) -> MissedSamples | None:
    """Records, in one entry, the samples that were missed since the last such entry."""
    if missed := samples.newly_missed(now):
        ledger.record(SamplesMissed(missed), person, batch)
        samples.note_missed(missed)
    return missed


def _pieces(batch: Batch) -> Select[int, int, str, int | None, str]:
    first_reading = and_(col(Reading.station) == Piece.station, col(Reading.seq) == Piece.piece)
    time = func.coalesce(col(Piece.measured), col(Piece.time))
    return (
        select(col(Piece.seq), col(Piece.piece), time, col(Piece.replaces), col(Reading.source))
        .join_from(Piece, Reading, first_reading)
        .where(*in_batch(Piece, batch), col(Piece.verdict) != Verdict.ABANDONED.value)
        .order_by(col(Piece.seq))
    )


def _add(samples: PatrolSamples, row: Row[int, int, str, int | None, str]) -> int:
    _, piece, time, replaces, source = row
    return samples.add(piece, datetime.fromisoformat(time), replaces, imported=source == "imported")


def _follow(samples: PatrolSamples, row: Event) -> None:
    match event := read_event(row):
        case PieceVoided():
            samples.void(event.piece)
        case SamplesMissed():
            samples.note_missed(event.missed)
        case BatchClosed():
            samples.stop_clock()
