"""Adds up a station's stock from its ledger, starting at a checkpoint where there is one.

The checkpoint only saves time. It has a digest, and the hash of the entry that it ends at, so one
that is damaged or is of another chain is ignored, and the sum starts at entry 1. The plant and a
file of format 1 have none.
"""

import hashlib
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter
from typing import TypeVar

from sqlalchemy import ColumnElement, column, func, insert, inspect, select, table
from sqlalchemy.exc import DBAPIError
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.inspection.engine_plan import Assembly, StockItem
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import Range
from qcstation.records.encoding import from_json, to_json
from qcstation.records.event_rows import UnreadableEvent, of_kind, read_as, read_event
from qcstation.records.events import (
    AssemblyDefined,
    BatchRejected,
    PairFitted,
    PairTakenBack,
    PieceVoided,
    StockAdjusted,
)
from qcstation.records.ledger import Ledger
from qcstation.records.queries import STATE_AFTER, Records, kind_among, missing_entry, plan_of
from qcstation.records.tables import Batch, Event, LedgerEntry, Piece

CHECKPOINT_EVERY = 500
"""The fewest new entries for which a checkpoint is worth its commit."""

_RULES = 1
"""The version of what is added up. Raise it with any change, to void older checkpoints."""
_STOCK_EVENTS = (AssemblyDefined, PairFitted, PairTakenBack, StockAdjusted)
_IS_VOID = of_kind(PieceVoided, indexed=False)
_IS_GRADED = (col(Piece.grade).is_not(None), col(Piece.verdict) != Verdict.ABANDONED.value)
_Shells = Counter[tuple[int, str]]
"""A number of shells for each batch and grade."""
_Row = TypeVar("_Row", Batch, Event)
_CHECKPOINT = table("stock_checkpoint", *map(column, ("station", "seq", "totals", "digest")))


@dataclass
class Bin:
    """The shells that have a grade's name and limits in common."""

    grade: str
    sizes: Range | None
    """None for adjustments of format 1, which gave no limits, until the grade's are recorded."""
    count: int = 0


@dataclass
class Shelf:
    """The stock of one part and scheme."""

    bins: list[Bin] = field(default_factory=list)
    """Of bins with one name, the last has the limits that were last recorded."""
    batch: int | None = None
    """The latest batch that graded it."""
    assembly: int | None = None
    """The entry of the latest assembly that takes shells from it."""

    def bin(self, grade: str, sizes: Range | None) -> Bin:
        """The bin of a grade with these limits, or else with its latest. It is made if need be."""
        for each in reversed(self.bins):
            if each.grade == grade and (each.sizes == sizes or None in (each.sizes, sizes)):
                each.sizes = each.sizes or sizes
                return each
        self.bins.append(Bin(grade, sizes))
        return self.bins[-1]


@dataclass
class StockTotals:
    """The stock of one station as of its entry `seq`."""

    station: str
    seq: int = 0
    hash: str | None = None
    """The hash of that entry, which covers every entry that was added up."""
    shelves: dict[str, dict[str, Shelf]] = field(default_factory=dict)
    """By part, then by scheme."""
    rejected: set[int] = field(default_factory=set)
    """The batches whose pieces do not count."""

    def shelf(self, part: str, scheme: str) -> Shelf:
        return self.shelves.setdefault(part, {}).setdefault(scheme, Shelf())

    def counts(self) -> Counter[tuple[str, str, str, Range | None]]:
        """The count of each bin, by its part, scheme, grade and limits."""
        return Counter(
            {
                (part, scheme, each.grade, each.sizes): each.count
                for part, schemes in self.shelves.items()
                for scheme, shelf in schemes.items()
                for each in shelf.bins
            }
        )


def stock_totals(records: Records, station: str) -> StockTotals:
    """A station's stock as of its last entry.

    The connection keeps the sum, so a bench that asks again adds only what has come since.
    """
    kept: dict[str, StockTotals] = records.connection.info.setdefault(__name__, {})
    # Taken out while it changes, so that a failure leaves no half-made sum behind.
    totals = kept.pop(station, StockTotals(station))
    last, last_hash = records.tip(station)
    if not _is_of_this_chain(records, totals):
        totals = _read_checkpoint(records, station)
    elif last - totals.seq > CHECKPOINT_EVERY:
        totals = max(totals, _read_checkpoint(records, station), key=attrgetter("seq"))
    if totals.seq < last:
        _TotalsUpdate(records, totals, last).run()
        totals.seq, totals.hash = last, last_hash
    kept[station] = totals
    return totals


def refresh_checkpoint(ledger: Ledger) -> None:
    """Replaces the checkpoint if it is far behind. A failure only costs later sums time."""
    records, station = ledger.records, ledger.station
    with ledger.lock, suppress(Refusal, DBAPIError):
        last, _ = records.tip(station)
        if last - _read_checkpoint(records, station).seq < CHECKPOINT_EVERY:
            return
        # Entries never change, so the sum needs no transaction, and holds up no other writer.
        totals = stock_totals(records, station)
        text = to_json(totals)
        row = (station, totals.seq, text, _digest(text))
        with ledger.transaction():
            records.connection.execute(insert(_CHECKPOINT).prefix_with("OR REPLACE").values(row))


def checkpoint_problems(records: Records, station: str) -> Iterator[str]:
    """For `verify`: a checkpoint that would be used, though the entries do not add up to it."""
    stored, again = _read_checkpoint(records, station), StockTotals(station)
    if stored.seq:
        _TotalsUpdate(records, again, stored.seq).run()
        if stored.counts() != again.counts() or stored.rejected != again.rejected:
            yield (
                "The stored sum of the stock was altered. Delete the row of the table"
                " stock_checkpoint, and it is worked out again from the records."
            )


def stock_item_of(plan: Plan) -> StockItem | None:
    """The stock item of a plan's part, if that is a graded half bearing."""
    sorting = plan.sorting
    if sorting and sorting.of == "wall":
        return StockItem(plan.part, sorting.scheme, sorting.grading)
    return None


def stock_items_in(assembly: Assembly) -> list[StockItem]:
    return [item for bearings in assembly.bearings for item in bearings.stock_items.values()]


class _TotalsUpdate:
    """Brings totals up to the entry `last`. It reads the entries between, and few others."""

    def __init__(self, records: Records, totals: StockTotals, last: int) -> None:
        self._records, self._totals, self._station = records, totals, totals.station
        self._first, self._last = totals.seq + 1, last
        self._items: dict[int, StockItem | None] = {}
        self._assemblies: dict[int, Assembly] = {}

    def run(self) -> None:
        totals, rejected_before = self._totals, set(self._totals.rejected)
        kinds = kind_among([*STATE_AFTER, *(e.kind for e in _STOCK_EVENTS)])
        # In the ledger's order, which says what limits an adjustment of format 1 meant.
        batches = deque(self._new_rows(Batch, col(Batch.scheme).is_not(None)))
        for row in self._new_rows(Event, kinds):
            while batches and batches[0].seq < row.seq:
                self._add_batch(batches.popleft())
            self._add_event(row)
        for batch in batches:
            self._add_batch(batch)

        shells = self._count_graded(self._first, self._last)
        shells.subtract(self._count_earlier_voids())
        changes = Counter({key: n for key, n in shells.items() if key[0] not in totals.rejected})
        for number in rejected_before - totals.rejected:
            changes.update(self._count_graded(number, self._first - 1, batch=number))
        for number in totals.rejected - rejected_before:
            changes.subtract(self._count_graded(number, self._first - 1, batch=number))
        for (number, grade), count in changes.items():
            if (item := self._item_of(number)) and item.grading.named(grade):
                self._add_shells(item, grade, count)

    def _add_batch(self, batch: Batch) -> None:
        self._items[batch.seq] = item = stock_item_of(plan_of(batch))
        if item:
            self._note_limits(item).batch = batch.seq

    def _add_event(self, row: Event) -> None:
        match event := read_event(row):
            case AssemblyDefined():
                for item in stock_items_in(event.definition.assembly):
                    self._note_limits(item).assembly = row.seq
            case PairFitted():
                self._add_pair(row, -1)
            case PairTakenBack():
                self._add_pair(self._entry(Event, event.fitting), +1)
            case StockAdjusted(part, adjustment):
                shelf = self._totals.shelf(part, adjustment.scheme)
                for grade, change in adjustment.change.items():
                    shelf.bin(grade, adjustment.sizes).count += change
            case BatchRejected():
                self._totals.rejected.add(row.batch or 0)
            case _:
                self._totals.rejected.discard(row.batch or 0)

    def _add_pair(self, row: Event, count: int) -> None:
        event = read_as(PairFitted, row)
        if event.assembly not in self._assemblies:
            defined = read_as(AssemblyDefined, self._entry(Event, event.assembly))
            self._assemblies[event.assembly] = defined.definition.assembly
        try:
            bearings = self._assemblies[event.assembly].positions[event.fitting.position]
            for item, grade in zip(bearings.stock_items.values(), event.fitting.pair, strict=False):
                self._add_shells(item, grade, count)
        except KeyError:
            raise UnreadableEvent(row) from None

    def _add_shells(self, item: StockItem, grade: str, count: int) -> None:
        shelf = self._totals.shelf(item.part, item.scheme)
        shelf.bin(grade, item.grading[grade].range).count += count

    def _note_limits(self, item: StockItem) -> Shelf:
        """Makes an item's limits the latest of its shelf."""
        shelf = self._totals.shelf(item.part, item.scheme)
        for grade in item.grading.grades:
            latest = shelf.bin(grade.name, grade.range)
            shelf.bins.remove(latest)
            shelf.bins.append(latest)
        return shelf

    def _count_graded(self, first: int, last: int, batch: int | None = None) -> _Shells:
        """The graded pieces among some entries, less those that the same entries void."""
        pieces, events = self._span(Piece, first, last), self._span(Event, first, last)
        if batch:
            pieces.append(col(Piece.batch) == batch)
            events.append(col(Event.batch) == batch)
        voids = select(col(Event.piece)).where(*events, _IS_VOID)
        query = (
            select(col(Piece.batch), col(Piece.grade), func.count())
            .where(*pieces, *_IS_GRADED, col(Piece.piece).not_in(voids))
            # With the batch first, SQLite might walk that whole index to save a sort.
            .group_by(col(Piece.grade), col(Piece.batch))
        )
        found = self._records.connection.execute(query)
        return Counter({(number, str(grade)): count for number, grade, count in found})

    def _count_earlier_voids(self) -> _Shells:
        """The graded pieces that the totals already hold, and that the new entries void."""
        shells: _Shells = Counter()
        for void in list(self._new_rows(Event, _IS_VOID, col(Event.piece) < self._first)):
            # No index has a piece's number, but its row follows its first reading closely.
            later = self._span(Piece, void.piece or 0, self._first - 1)
            piece = self._records.first(
                Piece, *later, col(Piece.piece) == void.piece, order=col(Piece.seq).asc()
            )
            if piece and piece.grade and piece.verdict != Verdict.ABANDONED:
                shells[piece.batch, piece.grade] += 1
        return shells

    def _item_of(self, batch: int) -> StockItem | None:
        if batch not in self._items:
            self._items[batch] = stock_item_of(plan_of(self._entry(Batch, batch)))
        return self._items[batch]

    def _new_rows(self, model: type[_Row], *where: ColumnElement[bool]) -> Iterator[_Row]:
        span = self._span(model, self._first, self._last)
        return self._records.rows(model, *span, *where, order=col(model.seq).asc())

    def _entry(self, model: type[_Row], seq: int) -> _Row:
        if row := self._records.first(model, *self._span(model, seq, seq)):
            return row
        raise missing_entry(seq)

    def _span(self, model: type[LedgerEntry], first: int, last: int) -> list[ColumnElement[bool]]:
        return [col(model.station) == self._station, col(model.seq).between(first, last)]


def _read_checkpoint(records: Records, station: str) -> StockTotals:
    """The stored totals if they are sound, or else those of an empty ledger."""
    if records.is_bench and inspect(records.connection).has_table(_CHECKPOINT.name):
        query = select(_CHECKPOINT.c.totals, _CHECKPOINT.c.digest)
        for text, digest in records.connection.execute(query).all():
            if digest == _digest(text):
                totals = from_json(StockTotals, text)
                if totals.station == station and _is_of_this_chain(records, totals):
                    return totals
    return StockTotals(station)


def _is_of_this_chain(records: Records, totals: StockTotals) -> bool:
    """Whether the entries that were added up are still there, despite any restore or rollback."""
    return bool(totals.hash) and records.hash_at(totals.station, totals.seq) == totals.hash


def _digest(totals: str) -> str:
    return hashlib.sha256(f"{_RULES} {totals}".encode()).hexdigest()
