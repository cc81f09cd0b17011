"""Questions asked of the records, in SQL that suits a bench's SQLite and a plant's PostgreSQL."""

import heapq
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, TypeVar

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    StaticPool,
    create_engine,
    func,
    or_,
    select,
)
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel, col

from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.records import hash_chain
from qcstation.records.event_details import from_json
from qcstation.records.sqlite_file import failure
from qcstation.records.tables import (
    ENTRIES,
    Batch,
    Event,
    EventKind,
    Head,
    LedgerEntry,
    Piece,
    Reading,
    table_of,
)

Row = TypeVar("Row", bound=SQLModel)
State = Literal["open", "closed", "released", "rejected"]

STATE_AFTER: dict[str, State] = {
    EventKind.CLOSED: "closed",
    EventKind.REOPENED: "open",
    EventKind.RELEASED: "released",
    EventKind.REJECTED: "rejected",
}


@dataclass(frozen=True)
class StoredPiece:
    """A piece with its readings, and all that was later said about it."""

    piece: Piece
    readings: list[Reading]
    """Those that count: none was withdrawn."""
    withdrawn: list[Reading]
    voided: Event | None
    flagged: Event | None
    """Its gauge was later found to have drifted."""

    @property
    def valid(self) -> bool:
        return not self.voided and self.piece.verdict != "abandoned"


@dataclass(frozen=True)
class Tally:
    """The valid pieces of a batch."""

    verdicts: Counter[str]
    grades: Counter[str]

    @property
    def pieces(self) -> int:
        return self.verdicts.total()

    def plus(self, verdict: str, grade: str | None, count: int = 1) -> "Tally":
        verdicts, grades = self.verdicts.copy(), self.grades.copy()
        verdicts[verdict] += count
        if grade is not None:
            grades[grade] += count
        return Tally(verdicts, grades)

    def __str__(self) -> str:
        shown = ["pass", "fail", *(["undecided"] if self.verdicts["undecided"] else [])]
        return ", ".join(f"{self.verdicts[verdict]} {verdict}" for verdict in shown)


@dataclass(frozen=True)
class Records:
    connection: Connection

    def rows(
        self,
        model: type[Row],
        *where: ColumnElement[bool],
        order: ColumnElement[Any] | None = None,
        limit: int | None = None,
    ) -> Iterator[Row]:
        """Streams rows that read like the model's instances, at a tenth of their cost."""
        query = select(table_of(model)).where(*where).order_by(order).limit(limit)
        with self.connection.execute(query.execution_options(yield_per=limit or 2000)) as result:
            yield from result  # type: ignore[misc]

    def first(
        self, model: type[Row], *where: ColumnElement[bool], order: ColumnElement[Any] | None = None
    ) -> Row | None:
        found = list(self.rows(model, *where, order=order, limit=1))
        return found[0] if found else None

    def heads(self) -> list[Head]:
        return list(self.rows(Head))

    def tip(self, station: str, batch: int | None = None) -> tuple[int, str]:
        """The `seq` and hash of the last entry of a station, or of one of its batches."""
        tips = [(0, hash_chain.origin(station))]
        for model in ENTRIES:
            last = self.first(model, *_scope(model, station, batch), order=col(model.seq).desc())
            tips += [(last.seq, last.hash)] if last else []
        return max(tips, key=lambda tip: tip[0] if isinstance(tip[0], int) else -1)

    def entries(
        self, station: str, batch: int | None = None, after: int | None = None
    ) -> Iterator[tuple[str, dict[str, Any]]]:
        """The ledger of a station or of one batch, in order: each entry's table and columns."""

        def of(model: type[LedgerEntry]) -> Iterator[tuple[str, dict[str, Any]]]:
            table = table_of(model)
            columns = table.columns.keys()
            where = _scope(model, station, batch) + ([] if after is None else [table.c.seq > after])
            for row in self.rows(model, *where, order=table.c.seq):
                yield table.name, dict(zip(columns, row, strict=True))

        def place(entry: tuple[str, dict[str, Any]]) -> int:
            return seq if isinstance(seq := entry[1]["seq"], int) else -1

        return heapq.merge(*map(of, ENTRIES), key=place)

    def batches(self, *where: ColumnElement[bool], limit: int | None = None) -> list[Batch]:
        """The newest first."""
        return list(self.rows(Batch, *where, order=col(Batch.time).desc(), limit=limit))

    def find_batch(self, name: str, station: str | None = None) -> Batch | None:
        """`station`, a name or an identity, tells apart batches of one name at a plant."""
        found = self.batches(col(Batch.name) == name.strip(), *at_station(station))
        if len(found) > 1:
            stations = ", ".join(f"{batch.station_name} ({batch.station})" for batch in found)
            raise Refusal(f'These stations have a batch "{name}": {stations}. Add --station.')
        return found[0] if found else None

    def batch(self, name: str, station: str | None = None) -> Batch:
        if batch := self.find_batch(name, station):
            return batch
        latest = ", ".join(batch.name for batch in self.batches(limit=5)) or "none"
        raise Refusal(
            f'There is no batch "{name}" (the latest: {latest}). `qcstation batches` lists them.'
        )

    def batch_of(self, station: str, seq: int) -> Batch:
        if batch := self.first(Batch, *_scope(Batch, station, seq)):
            return batch
        raise Refusal(f"Batch entry {seq} is missing from the records. Run `qcstation verify`.")

    def events(self, batch: Batch, *kinds: str) -> list[Event]:
        # Filtered here, so that the query planner cannot prefer the index on kind.
        events = self.rows(Event, *in_batch(Event, batch), order=col(Event.seq).asc())
        return [event for event in events if not kinds or event.kind in kinds]

    def state(self, batch: Batch) -> State:
        changes = self.events(batch, *STATE_AFTER)
        return STATE_AFTER[changes[-1].kind] if changes else "open"

    def tally(self, batch: Batch) -> Tally:
        query = (
            select(col(Piece.verdict), col(Piece.grade), func.count())
            .where(*valid_pieces(batch))
            .group_by(col(Piece.verdict), col(Piece.grade))
        )
        tally = Tally(Counter(), Counter())
        for verdict, grade, count in self.connection.execute(query):
            tally = tally.plus(verdict, grade, count)
        return tally

    def inspected(self, batch: Batch, *pieces: ColumnElement[bool]) -> Iterator[StoredPiece]:
        """Streams the pieces of a batch in order, void and abandoned ones too."""
        events = self.events(batch, EventKind.VOIDED, EventKind.FLAGGED, EventKind.WITHDRAWN)
        said = {(event.kind, event.piece): event for event in events}
        withdrawn = {event.refers for event in events if event.kind == EventKind.WITHDRAWN}
        wanted = (*in_batch(Piece, batch), *pieces)
        first, last = self.connection.execute(
            select(func.min(Piece.piece), func.max(Piece.seq)).where(*wanted)
        ).one()
        if first is None:
            return
        span = col(Reading.seq).between(first, last)
        readings = self.rows(Reading, *in_batch(Reading, batch), span, order=col(Reading.seq).asc())
        groups = groupby(readings, attrgetter("piece"))
        for piece in self.rows(Piece, *wanted, order=col(Piece.seq).asc()):
            own = next((list(group) for number, group in groups if number == piece.piece), None)
            if own is None:
                raise Refusal(
                    f'Piece {piece.serial} of batch "{batch.name}" has lost its readings.'
                    " Run `qcstation verify`."
                )
            yield StoredPiece(
                piece,
                [reading for reading in own if reading.seq not in withdrawn] if withdrawn else own,
                [reading for reading in own if reading.seq in withdrawn] if withdrawn else [],
                said.get((EventKind.VOIDED, piece.piece)),
                said.get((EventKind.FLAGGED, piece.piece)),
            )

    def unfinished_reading(self, station: str) -> Reading | None:
        """The last reading of a piece that was never ended. Only the latest can be such a one."""
        reading = self.first(Reading, *_scope(Reading, station), order=col(Reading.seq).desc())
        if reading and not self.first(Piece, *_scope(Piece, station), col(Piece.seq) > reading.seq):
            return reading
        return None


@contextmanager
def records_on(connection: sqlite3.Connection, path: Path) -> Iterator[Records]:
    engine = create_engine("sqlite://", creator=lambda: connection, poolclass=StaticPool)
    try:
        with engine.connect() as wrapped:
            yield Records(wrapped)
    except DBAPIError as error:
        raise failure(path, error.orig or error) from None


def plan_of(batch: Batch) -> Plan:
    try:
        return from_json(Plan, batch.plan)
    except (ValueError, Refusal):
        raise Refusal(
            f'The plan stored with batch "{batch.name}" is unreadable. Run `qcstation verify`.'
        ) from None


def in_batch(model: type[LedgerEntry], batch: Batch) -> list[ColumnElement[bool]]:
    return _scope(model, batch.station, batch.seq)


def valid_pieces(batch: Batch) -> list[ColumnElement[bool]]:
    """The pieces of a batch that count: neither void nor abandoned."""
    # concat keeps the planner on the batch's index rather than on every void ever recorded.
    voids: Select[Any] = select(col(Event.piece)).where(
        *in_batch(Event, batch), col(Event.kind).concat("") == EventKind.VOIDED.value
    )
    return [
        *in_batch(Piece, batch),
        col(Piece.verdict) != "abandoned",
        col(Piece.piece).not_in(voids),
    ]


def at_station(station: str | None) -> list[ColumnElement[bool]]:
    """The batches of one station, given by name or identity, or of any."""
    named = or_(col(Batch.station_name) == station, col(Batch.station) == station)
    return [named] if station else []


def _scope(
    model: type[LedgerEntry], station: str, batch: int | None = None
) -> list[ColumnElement[bool]]:
    columns = table_of(model).c
    where = [columns.station == station]
    if batch is not None:
        where.append(columns["seq" if model is Batch else "batch"] == batch)
    return where
