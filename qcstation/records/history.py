"""Reads what the screen lists: open batches, and the history as it grows."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import get_args

from sqlalchemy import func, select
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.records.access import open_records
from qcstation.records.event_rows import StoredEvent, of_kind
from qcstation.records.events import BatchAmended, BatchReopened, PieceDisposed, StateChange
from qcstation.records.queries import STATE_AFTER, Records, StoredPiece, Tally, plan_of
from qcstation.records.reading_step import reading_step
from qcstation.records.rejects import dispositions, open_rejects
from qcstation.records.search import PAGE, batches_matching, latest_pieces
from qcstation.records.size_format import SizeFormat, size_format
from qcstation.records.standing import Standing, standing_of
from qcstation.records.tables import Batch, Event, Piece


@dataclass(frozen=True)
class HistoryQuery:
    """Which part of the history is wanted."""

    search: str = ""
    chosen: int | None = None
    """The `seq` of the batch to read in full. If a search misses it, the first is read."""
    batches: int = PAGE // 2
    pieces: int = PAGE
    """The most to read of each, from the newest back."""


@dataclass(frozen=True)
class BatchHistory:
    """One batch, with its latest pieces."""

    batch: Batch
    plan: Plan
    standing: Standing
    tally: Tally
    decisions: list[Event]
    """Its changes of state and its amendments, the latest first."""
    pieces: list[StoredPiece]
    size_formats: dict[str, SizeFormat]
    """How the sizes of those pieces are shown, by the characteristic's name."""
    dispositions: dict[int, StoredEvent[PieceDisposed]]
    open_rejects: list[str]
    """The serials of the rejects with no disposition, whether or not they are among `pieces`."""


@dataclass(frozen=True)
class History:
    """The answer to a query, at one moment of the records."""

    query: HistoryQuery
    head: int
    """The `seq` of the last entry at that moment."""
    batches: list[Batch]
    standings: dict[int, Standing | None]
    """By the batch's `seq`. None where its records are damaged."""
    chosen: BatchHistory | None

    @property
    def is_complete(self) -> bool:
        """A first answer has only the chosen batch's standing, so that the screen opens sooner."""
        return len(self.standings) == len(self.batches)


def read_history(database: Path, query: HistoryQuery, last: History | None) -> History:
    """Answers a query. What has not changed since the `last` answer is not worked out again."""
    with open_records(database) as records:
        [head] = records.heads()
        if last and last.is_complete and (last.query, last.head) == (query, head.seq):
            return last
        batches = records.batches(*batches_matching(query.search), limit=query.batches)
        if query.chosen and not query.search and all(b.seq != query.chosen for b in batches):
            batches += records.batches(col(Batch.seq) == query.chosen)
        changed = _batches_changed(records, head.station, last.head) if last else set()
        known = {n: each for n, each in last.standings.items() if n not in changed} if last else {}
        chosen = min(batches, key=lambda batch: batch.seq != query.chosen, default=None)
        wanted = [chosen] if chosen and not last else batches
        standings = {b.seq: known.get(b.seq) or _standing(records, b) for b in wanted}
        standing = standings[chosen.seq] if chosen else None
        history = _read_batch(records, chosen, standing, query) if chosen and standing else None
        return History(query, head.seq, batches, standings, history)


def open_batches(records: Records, limit: int) -> list[Batch]:
    """The batches that can take readings, newest first."""
    last_change = (
        select(col(Event.kind))
        .where(col(Event.station) == col(Batch.station), col(Event.batch) == col(Batch.seq))
        .where(of_kind(*get_args(StateChange), indexed=False))
        .order_by(col(Event.seq).desc())
        .limit(1)
        .scalar_subquery()
    )
    is_open = func.coalesce(last_change, BatchReopened.kind) == BatchReopened.kind
    return records.batches(is_open, limit=limit)


def _batches_changed(records: Records, station: str, after: int) -> set[int | None]:
    """The `seq` of each batch that has had a piece or an event since an entry."""
    queries = (
        select(col(model.batch)).where(col(model.station) == station, col(model.seq) > after)
        for model in (Piece, Event)
    )
    return {batch for query in queries for batch in records.connection.scalars(query)}


def _standing(records: Records, batch: Batch) -> Standing | None:
    try:
        return standing_of(records, batch)
    except Refusal:
        return None


def _read_batch(
    records: Records, batch: Batch, standing: Standing, query: HistoryQuery
) -> BatchHistory:
    """A search for a serial shows only the pieces that have it."""
    named = latest_pieces(records, batch, col(Piece.serial) == query.search) if query.search else []
    plan, pieces = plan_of(batch), named or latest_pieces(records, batch, limit=query.pieces)
    return BatchHistory(
        batch=batch,
        plan=plan,
        standing=standing,
        tally=records.tally(batch),
        decisions=records.events(batch, *STATE_AFTER, BatchAmended.kind)[::-1],
        pieces=pieces,
        size_formats=_size_formats(records, batch, plan, pieces),
        dispositions=dispositions(records, batch),
        open_rejects=open_rejects(records, batch),
    )


def _size_formats(
    records: Records, batch: Batch, plan: Plan, pieces: list[StoredPiece]
) -> dict[str, SizeFormat]:
    sizes: dict[str, set[int]] = {each.name: set() for each in plan.characteristics}
    for piece in pieces:
        for reading in (*piece.readings, *piece.withdrawn):
            if reading.value is not None:
                sizes[reading.characteristic].add(reading.value)
    step = partial(reading_step, records, batch, plan)
    return {
        each.name: size_format(each, sizes[each.name], partial(step, each), plan)
        for each in plan.characteristics
    }
