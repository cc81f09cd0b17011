"""Questions asked of the records, in SQL that suits a bench's SQLite and a plant's PostgreSQL."""

import heapq
import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from sqlalchemy import (
    ColumnElement,
    Connection,
    StaticPool,
    create_engine,
    func,
    or_,
    select,
    union_all,
)
from sqlalchemy.exc import DBAPIError
from sqlmodel import SQLModel, col

from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records import hash_chain
from qcstation.records.amendments import with_amendments
from qcstation.records.encoding import from_json
from qcstation.records.event_details import Amendment
from qcstation.records.event_rows import E, EventType, StoredEvent, events_among, of_kind
from qcstation.records.events import (
    BatchAmended,
    BatchClosed,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    PieceFlagged,
    PieceVoided,
    ReadingWithdrawn,
)
from qcstation.records.hash_chain import LinkedEntry, Values
from qcstation.records.period import ALL_TIME, Period
from qcstation.records.sqlite_file import failure
from qcstation.records.tables import (
    ENTRIES,
    Batch,
    Event,
    Head,
    LedgerEntry,
    Piece,
    Reading,
    table_of,
)

Row = TypeVar("Row", bound=SQLModel)
State = Literal["open", "closed", "released", "rejected"]

STATE_AFTER: dict[str, State] = {
    BatchClosed.kind: "closed",
    BatchReopened.kind: "open",
    BatchReleased.kind: "released",
    BatchRejected.kind: "rejected",
}


@dataclass(frozen=True)
class StoredPiece:
    """A piece with its readings, and all that was later said about it."""

    piece: Piece
    readings: list[Reading]
    """The readings that were not withdrawn."""
    withdrawn: list[Reading]
    voided: Event | None
    flagged: Event | None
    """The event that says its gauge was later found to have drifted."""

    @property
    def valid(self) -> bool:
        return not self.voided and self.piece.verdict != Verdict.ABANDONED


@dataclass(frozen=True)
class Corrections:
    """The events of a batch that take back, or cast doubt on, what it had recorded."""

    withdrawals: dict[int, Event]
    """The event that withdrew each reading, by the reading's `seq`."""
    voids: dict[int, Event]
    """The event that voided each piece, by the piece's number."""
    drift_flags: dict[int, Event]
    """The event that flagged each piece for drift, by the piece's number."""


@dataclass(frozen=True)
class Tally:
    """The number of valid pieces of a batch, by verdict and by grade."""

    verdicts: Counter[str]
    grades: Counter[str]

    @property
    def pieces(self) -> int:
        return self.verdicts.total()

    def plus(self, verdict: str, grade: str | None, count: int = 1) -> "Tally":
        """The tally with `count` more pieces of one verdict and grade."""
        verdicts, grades = self.verdicts.copy(), self.grades.copy()
        verdicts[verdict] += count
        if grade is not None:
            grades[grade] += count
        return Tally(verdicts, grades)

    def __str__(self) -> str:
        shown = [Verdict.PASS, Verdict.FAIL]
        if self.verdicts[Verdict.UNDECIDED]:
            shown.append(Verdict.UNDECIDED)
        return ", ".join(f"{self.verdicts[verdict]} {verdict}" for verdict in shown)


@dataclass(frozen=True)
class Records:
    """The records of a bench or of the plant, read through one connection."""

    connection: Connection

    @property
    def is_bench(self) -> bool:
        """Whether these are a bench's own records, and not the plant's."""
        return self.connection.dialect.name == "sqlite"

    @property
    def in_transaction(self) -> bool:
        """Whether a bench's connection is inside a transaction."""
        return bool(self.connection.connection.in_transaction)

    def file(self) -> Path | None:
        """The database file of a bench's records."""
        if not self.is_bench:
            return None
        return Path(self.connection.exec_driver_sql("PRAGMA database_list").all()[0].file)

    def first_at_bench(self, sql: str, values: Mapping[str, object]) -> Any:
        """The first row of SQLite's own SQL, with no SQLAlchemy between, since a verdict waits."""
        try:
            return next(iter(self._sqlite.execute(sql, values).fetchall()), None)
        except sqlite3.Error as error:
            raise DBAPIError(sql, values, error) from None

    @cached_property
    def _sqlite(self) -> sqlite3.Connection:
        return cast(sqlite3.Connection, self.connection.connection.driver_connection)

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

    def hash_at(self, station: str, seq: int) -> str | None:
        """The hash of a station's entry, whichever table it is in."""
        tables = (table_of(model).c for model in ENTRIES)
        found = (select(c.hash).where(c.station == station, c.seq == seq) for c in tables)
        return self.connection.execute(union_all(*found)).scalar()

    def entries(
        self, station: str, batch: int | None = None, after: int | None = None
    ) -> Iterator[tuple[str, dict[str, Any]]]:
        """The ledger of a station or of one batch, in order: each entry's table and columns."""

        def entries_of(model: type[LedgerEntry]) -> Iterator[tuple[str, dict[str, Any]]]:
            table = table_of(model)
            columns = table.columns.keys()
            where = _scope(model, station, batch) + ([] if after is None else [table.c.seq > after])
            for row in self.rows(model, *where, order=table.c.seq):
                yield table.name, dict(zip(columns, row, strict=True))

        def place(entry: tuple[str, dict[str, Any]]) -> int:
            return seq if isinstance(seq := entry[1]["seq"], int) else -1

        return heapq.merge(*map(entries_of, ENTRIES), key=place)

    def link_entries(
        self, station: str, entries: Iterable[tuple[str, Values]]
    ) -> Iterator[LinkedEntry]:
        """Gives each of a station's entries the hash of the one before, in whichever batch."""
        seq, previous = 0, hash_chain.origin(station)
        for table, values in entries:
            if (before := values["seq"] - 1) != seq:
                if not (found := self.hash_at(station, before)):
                    raise missing_entry(before)
                previous = str(found)
            yield LinkedEntry(table, values, previous)
            seq, previous = values["seq"], values["hash"]

    def batches(self, *where: ColumnElement[bool], limit: int | None = None) -> list[Batch]:
        """The batches whose rows meet the conditions, the newest first, with their amendments."""
        rows = list(self.rows(Batch, *where, order=col(Batch.time).desc(), limit=limit))
        amendments = self._amendments(rows)
        return [with_amendments(row, amendments[row.station, row.seq]) for row in rows]

    def earlier_names(self, batch: Batch) -> list[str]:
        """The names that a batch had before its present one, the oldest first."""
        amendments = self._amendments([batch])[batch.station, batch.seq]
        names = dict.fromkeys(each.before.get("name") for each in amendments)
        return [name for name in names if name and name != batch.name]

    def batches_named(self, name: str, station: str | None = None) -> list[Batch]:
        """The batches that have or had a name. Letter case counts only to tell them apart."""
        name = name.strip()
        # SQLite knows the case of ASCII letters alone, so SQL only narrows the search.
        pattern = re.sub("[^A-Za-z0-9]+", "%", name)
        opened = select(col(Batch.station), col(Batch.seq), col(Batch.name))
        rows = self.connection.execute(opened.where(col(Batch.name).ilike(pattern)))
        names: list[tuple[str, int | None, str]] = list(rows)
        for row, event in self.find_events(BatchAmended, col(Event.subject).ilike(f"{pattern}%")):
            if new_name := event.amendment.after.get("name"):
                names.append((row.station, row.batch, new_name))

        for fold in (str, str.lower):
            if found := [
                batch
                for owner, seq in {each[:2] for each in names if fold(each[2]) == fold(name)}
                for batch in self.batches(*_scope(Batch, owner, seq), *at_station(station))
            ]:
                return sorted(found, key=attrgetter("time"), reverse=True)
        return []

    def find_batch(self, name: str, station: str | None = None) -> Batch | None:
        """The batch of a name. At a plant, a `station` name or identity tells namesakes apart."""
        found = self.batches_named(name, station)
        if len({batch.station for batch in found}) > 1:
            stations = ", ".join(f"{batch.station_name} ({batch.station})" for batch in found)
            raise Refusal(f'These stations have a batch "{name}": {stations}. Add --station.')
        if len(found) > 1:
            names = " and ".join(f'"{batch.name}"' for batch in found)
            raise Refusal(f"There are batches {names}. Give the name in the same letter case.")
        return found[0] if found else None

    def batch(self, name: str, station: str | None = None) -> Batch:
        """The batch of a name, which has to exist."""
        if batch := self.find_batch(name, station):
            return batch
        latest = ", ".join(batch.name for batch in self.batches(limit=5)) or "none"
        raise Refusal(
            f'There is no batch "{name}" (the latest: {latest}). `qcstation batches` lists them.'
        )

    def batch_of(self, station: str, seq: int) -> Batch:
        """The batch that a station's entry `seq` opened."""
        if found := self.batches(*_scope(Batch, station, seq)):
            return found[0]
        raise Refusal(f"Batch entry {seq} is missing from the records. Run `qcstation verify`.")

    def events(self, batch: Batch, *kinds: str) -> list[Event]:
        """The rows of a batch's events in order: all of them, or those of some kinds."""
        wanted = [kind_among(kinds)] if kinds else []
        return list(self.rows(Event, *in_batch(Event, batch), *wanted, order=col(Event.seq).asc()))

    def events_of(self, batch: Batch, event_type: type[E]) -> list[StoredEvent[E]]:
        """The events of one type in a batch, in order."""
        rows = self.rows(Event, *_batch_events(batch, event_type), order=col(Event.seq).asc())
        return list(events_among(rows, event_type))

    def find_events(
        self,
        event_type: type[E],
        *where: ColumnElement[bool],
        order: ColumnElement[Any] | None = None,
    ) -> Iterator[StoredEvent[E]]:
        """Streams the events of one type, in or outside any batch."""
        return events_among(self.rows(Event, of_kind(event_type), *where, order=order), event_type)

    def corrections(self, batch: Batch) -> Corrections:
        kinds = of_kind(ReadingWithdrawn, PieceVoided, PieceFlagged, indexed=False)
        rows = list(self.rows(Event, *in_batch(Event, batch), kinds, order=col(Event.seq).asc()))
        return Corrections(
            withdrawals_among(rows),
            voids={event.piece: row for row, event in events_among(rows, PieceVoided)},
            drift_flags={event.piece: row for row, event in events_among(rows, PieceFlagged)},
        )

    def state(self, batch: Batch) -> State:
        changes = *in_batch(Event, batch), kind_among(STATE_AFTER)
        last = self.first(Event, *changes, order=col(Event.seq).desc())
        return STATE_AFTER[last.kind] if last else "open"

    def count(self, *where: ColumnElement[bool]) -> int:
        """How many rows meet conditions that are all on one table."""
        return self.connection.execute(select(func.count()).where(*where)).scalar_one()

    def tally(self, batch: Batch, period: Period = ALL_TIME, *where: ColumnElement[bool]) -> Tally:
        """Counts the valid pieces of a period, or those of them that meet the conditions."""
        query = (
            select(col(Piece.verdict), col(Piece.grade), func.count())
            .where(*valid_pieces(batch), *period.pieces(), *where)
            .group_by(col(Piece.verdict), col(Piece.grade))
        )
        tally = Tally(Counter(), Counter())
        for verdict, grade, count in self.connection.execute(query):
            tally = tally.plus(verdict, grade, count)
        return tally

    def stored_pieces(self, batch: Batch, *pieces: ColumnElement[bool]) -> Iterator[StoredPiece]:
        """Streams the pieces of a batch in order, void and abandoned ones too."""
        corrections = self.corrections(batch)
        withdrawn = corrections.withdrawals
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
                raise lost_readings(batch, piece)
            yield StoredPiece(
                piece,
                [reading for reading in own if reading.seq not in withdrawn] if withdrawn else own,
                [reading for reading in own if reading.seq in withdrawn] if withdrawn else [],
                corrections.voids.get(piece.piece),
                corrections.drift_flags.get(piece.piece),
            )

    def _amendments(self, batches: list[Batch]) -> dict[tuple[str, int | None], list[Amendment]]:
        """The amendments of each batch in order, by its station and `seq`."""
        found: dict[tuple[str, int | None], list[Amendment]] = {
            (batch.station, batch.seq): [] for batch in batches
        }
        seqs = [batch.seq for batch in batches] or [0]
        # Amendments are few, so the index on kind is the one to use. The sum hides the batch's.
        near = (col(Event.batch) + 0).between(min(seqs), max(seqs))
        every = self.rows(Event, of_kind(BatchAmended), near)
        ours = (row for row in every if (row.station, row.batch) in found)
        for row, event in events_among(sorted(ours, key=attrgetter("seq")), BatchAmended):
            found[row.station, row.batch].append(event.amendment)
        return found


@contextmanager
def records_on(connection: sqlite3.Connection, path: Path) -> Iterator[Records]:
    """Records that read through an open connection, and refuse if the database fails."""
    engine = create_engine("sqlite://", creator=lambda: connection, poolclass=StaticPool)
    try:
        with engine.connect() as wrapped:
            yield Records(wrapped)
    except DBAPIError as error:
        raise failure(path, error.orig or error) from None


def missing_entry(seq: int | None) -> Refusal:
    return Refusal(f"Entry {seq} is missing from the records. Run `qcstation verify`.")


def lost_readings(batch: Batch, piece: Piece) -> Refusal:
    return Refusal(
        f'Piece {piece.serial} of batch "{batch.name}" has lost its readings.'
        " Run `qcstation verify`."
    )


def plan_of(batch: Batch) -> Plan:
    """The plan that a batch was opened with."""
    try:
        return from_json(Plan, batch.plan)
    except (ValueError, Refusal):
        raise Refusal(
            f'The plan stored with batch "{batch.name}" is unreadable. Run `qcstation verify`.'
        ) from None


def in_batch(model: type[LedgerEntry], batch: Batch) -> list[ColumnElement[bool]]:
    """Selects a batch's rows of one table."""
    return _scope(model, batch.station, batch.seq)


def valid_pieces(batch: Batch) -> list[ColumnElement[bool]]:
    """Selects the pieces of a batch that count: neither void nor abandoned."""
    voids = select(col(Event.piece)).where(*_batch_events(batch, PieceVoided))
    return [
        *in_batch(Piece, batch),
        col(Piece.verdict) != Verdict.ABANDONED.value,
        col(Piece.piece).not_in(voids),
    ]


def valid_readings(batch: Batch, period: Period = ALL_TIME) -> list[ColumnElement[bool]]:
    """Selects the readings of a batch that count: of a valid piece, and not withdrawn."""
    pieces = select(col(Piece.piece)).where(*valid_pieces(batch), *period.pieces())
    withdrawn = select(col(Event.refers)).where(*_batch_events(batch, ReadingWithdrawn))
    return [
        *in_batch(Reading, batch),
        col(Reading.piece).in_(pieces),
        col(Reading.seq).not_in(withdrawn),
    ]


def withdrawals_among(rows: Iterable[Event]) -> dict[int, Event]:
    """The event that withdrew each reading, by the reading's `seq`."""
    return {event.reading: row for row, event in events_among(rows, ReadingWithdrawn)}


def flagged_for_drift(batch: Batch) -> ColumnElement[bool]:
    """Selects the pieces of a batch whose gauge was later found to have drifted."""
    return col(Piece.piece).in_(select(col(Event.piece)).where(*_batch_events(batch, PieceFlagged)))


def at_station(station: str | None) -> list[ColumnElement[bool]]:
    """Selects the batches of one station, given by name or identity. With none, it selects all."""
    named = or_(col(Batch.station_name) == station, col(Batch.station) == station)
    return [named] if station else []


def kind_among(kinds: Iterable[str]) -> ColumnElement[bool]:
    """As `of_kind` with `indexed=False`, for kinds that are given by name."""
    return col(Event.kind).concat("").in_(list(kinds))


def _batch_events(batch: Batch, event_type: EventType) -> list[ColumnElement[bool]]:
    return [*in_batch(Event, batch), of_kind(event_type, indexed=False)]


def _scope(
    model: type[LedgerEntry], station: str, batch: int | None = None
) -> list[ColumnElement[bool]]:
    columns = table_of(model).c
    where = [columns.station == station]
    if batch is not None:
        where.append(columns["seq" if model is Batch else "batch"] == batch)
    return where
