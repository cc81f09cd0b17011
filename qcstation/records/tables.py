"""The tables, the same at a bench and at the plant.

Rows of `batch`, `reading`, `piece` and `event` are the entries of one ledger: a station numbers
them in a single sequence, and each row's hash covers the rows before it. Lengths are nanometres.
Times are ISO 8601 text in UTC, so that what is hashed is what is stored.
"""

from typing import Any

from sqlalchemy import BigInteger, CheckConstraint, ForeignKeyConstraint, Index, Table
from sqlmodel import Field, SQLModel


def _of_a_batch(table: str, *more: object) -> tuple[object, ...]:
    return (
        ForeignKeyConstraint(["station", "batch"], ["batch.station", "batch.seq"]),
        Index(f"{table}_by_batch", "batch", "station", "seq"),
        *more,
    )


def _partial_index(name: str, *columns: str, where: str) -> Index:
    """It only notes its condition: `postgresql_where` would load that dialect at every start."""
    return Index(name, *columns, info={"where": where})


def _bigint(**options: Any) -> Any:
    """A column of 64 bits, since PostgreSQL's INTEGER would end at 2147 mm."""
    return Field(sa_type=BigInteger, **options)


class Head(SQLModel, table=True):
    """Where a station's chain ends: the only row that is ever updated."""

    station: str = Field(primary_key=True)
    seq: int = _bigint()
    hash: str


class LedgerEntry(SQLModel):
    """The columns that every entry has."""

    station: str = Field(primary_key=True)
    """The station's identity, drawn at random when its database is made."""
    seq: int = _bigint(primary_key=True)
    time: str
    hash: str


class Batch(LedgerEntry, table=True):
    """The opening of a batch, with the plan that it keeps."""

    __table_args__ = (
        Index("batch_by_name", "name", "station", unique=True),
        Index("batch_by_part", "part"),
        Index("batch_by_time", "time"),
    )

    name: str
    part: str
    scheme: str | None = None
    operator: str
    order_number: str | None = None
    material_lot: str | None = None
    customer: str | None = None
    station_name: str
    software: str
    plan: str


class Reading(LedgerEntry, table=True):
    """One filled point of a piece."""

    __table_args__ = _of_a_batch(
        "reading",
        CheckConstraint("verdict IN ('pass', 'fail', 'undecided')"),
        CheckConstraint("source IN ('gauge', 'typed', 'imported', 'computed')"),
        _partial_index("reading_by_time", "time", where="setup IS NOT NULL"),
    )

    batch: int = _bigint()
    piece: int = _bigint()
    characteristic: str
    point: int
    value: int | None = _bigint(default=None)
    """The size. A go / no-go check has none."""
    verdict: str
    source: str
    gauge: str | None = None
    raw: str
    """The frame with Python's escapes, an imported cell with its unit, or "go" or "no-go"."""
    setup: int | None = _bigint(default=None)
    """The event that holds the gauge, mastering and temperatures of this reading."""
    operator: str


class Piece(LedgerEntry, table=True):
    """The verdict on a piece. It follows its readings, in the same commit as the last of them."""

    __table_args__ = _of_a_batch(
        "piece",
        CheckConstraint("verdict IN ('pass', 'fail', 'undecided', 'abandoned')"),
        Index("piece_by_serial", "serial"),
    )

    batch: int = _bigint()
    piece: int = _bigint()
    """The `seq` of its first reading. With the station, it is the piece's identity."""
    serial: str
    """The scanned or counted serial. An abandoned piece that was not scanned has an empty one."""
    verdict: str
    grade: str | None = None
    colour: str | None = None
    reason: str | None = None
    flag: str | None = None
    supply: str | None = None
    """The stock of each grade, as JSON, where it decided the grade."""
    replaces: int | None = _bigint(default=None)
    """The voided piece that this one measures again."""
    measured: str | None = None
    """When an imported piece was measured, if its file says."""
    operator: str


class Event(LedgerEntry, table=True):
    """The row of any other entry. `events.py` says what each kind keeps in these columns."""

    __table_args__ = _of_a_batch(
        "event",
        Index("event_by_subject", "kind", "subject", "station", "seq"),
        Index("event_by_serial", "serial"),
        Index("event_by_piece", "piece", "batch", "kind"),
        _partial_index("event_by_time", "kind", "time", where="batch IS NULL"),
    )

    batch: int | None = _bigint(default=None)
    kind: str
    piece: int | None = _bigint(default=None)
    refers: int | None = _bigint(default=None)
    subject: str | None = None
    serial: str | None = None
    person: str
    reason: str | None = None
    detail: str | None = None
    """A dataclass of `event_details.py`, as JSON."""


ENTRIES: tuple[type[LedgerEntry], ...] = (Batch, Reading, Piece, Event)


def table_of(model: type[SQLModel]) -> Table:
    return SQLModel.metadata.tables[model.__name__.lower()]


def values_of(model: type[LedgerEntry], row: LedgerEntry) -> dict[str, object]:
    """The value of each column of a row, by name."""
    return {column.name: getattr(row, column.name) for column in table_of(model).columns}


def identity(entry: Piece | Reading) -> str:
    """A piece's name across all stations."""
    return f"{entry.station}-{entry.piece}"
