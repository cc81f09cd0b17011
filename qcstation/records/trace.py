"""The auditor's two questions: all about one serial, and all that one gauge has measured."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import TypeVar, cast, get_args

from sqlalchemy import ColumnElement, and_, desc, distinct, false, func, or_, select, tuple_
from sqlmodel import col

from qcstation.errors import Refusal, suggest
from qcstation.gauges.gauge import Calibration, Gauge
from qcstation.inspection.plan import Plan
from qcstation.records.engines import Engine, engine_at, event_at
from qcstation.records.event_details import Setup
from qcstation.records.event_rows import StoredEvent, events_among, of_kind, read_as
from qcstation.records.events import (
    BatchAmended,
    DecisionSigned,
    GaugeSetUp,
    PieceFlagged,
    PieceVoided,
    ReadingTaken,
    StateChange,
)
from qcstation.records.period import Period
from qcstation.records.queries import (
    STATE_AFTER,
    Records,
    State,
    StoredPiece,
    in_batch,
    lost_readings,
    missing_entry,
    plan_of,
    withdrawals_among,
)
from qcstation.records.studies import Study, studies
from qcstation.records.tables import Batch, Event, Piece, Reading, table_of

_BATCH_CHANGES = (*get_args(StateChange), DecisionSigned, BatchAmended)
"""The events that name no piece, and yet belong in the trace of every piece of their batch."""

# How other rows are joined to a piece. Given the bare station, SQLite would take the index on the
# batch, and read all its events.
_IN_ITS_BATCH = (
    col(Event.station).concat("") == col(Piece.station),
    col(Event.batch) == col(Piece.batch),
)
_ITS_EVENTS = (*_IN_ITS_BATCH, col(Event.piece) == col(Piece.piece))
_ITS_BATCH_CHANGES = (*_IN_ITS_BATCH, col(Event.piece).is_(None), of_kind(*_BATCH_CHANGES))
_ITS_READINGS = (
    col(Reading.station) == col(Piece.station),
    col(Reading.batch) == col(Piece.batch),
    col(Reading.seq).between(col(Piece.piece), col(Piece.seq)),
    col(Reading.piece) == col(Piece.piece),
)
_THEIR_SETUPS = (col(Event.station) == col(Reading.station), col(Event.seq) == col(Reading.setup))

_Row = TypeVar("_Row", Reading, Event)


@dataclass(frozen=True)
class Appearance:
    """One measurement of a serial."""

    batch: Batch
    plan: Plan
    state: State
    stored: StoredPiece
    events: list[Event]
    """The events about this piece, and each change to its batch's state."""
    setups: dict[int | None, Setup]


@dataclass(frozen=True)
class GaugeUse:
    """What one gauge read in one batch under one calibration, from `first` to `last`."""

    batch: Batch
    state: State
    gauge: str
    calibration: Calibration
    pieces: int
    readings: int
    first: str
    last: str


@dataclass(frozen=True)
class EngineUse:
    """What one gauge read for one engine, from `first` to `last`."""

    serial: str
    readings: int
    first: str
    last: str


@dataclass(frozen=True)
class GaugeTrace:
    """All that one gauge has measured."""

    batches: list[GaugeUse]
    engines: list[EngineUse]
    studies: list[Study]


def trace_engine(records: Records, serial: str) -> list[Engine]:
    """The engine of a serial at each station that has worked on it, the oldest first."""
    stations = {event.station for event in records.rows(Event, col(Event.serial) == serial)}
    found = filter(None, (engine_at(records, station, serial) for station in stations))
    return sorted(found, key=lambda engine: engine.events[0].time)


def trace_serial(records: Records, serial: str, batch_name: str | None = None) -> list[Appearance]:
    """Each piece of a serial, the oldest first.

    Counted serials recur in every batch, so `batch_name` narrows the search. For the same reason
    each query here serves all the pieces at once.
    """
    wanted = [col(Piece.serial) == serial]
    if batch_name:
        named = (and_(*in_batch(Piece, batch)) for batch in records.batches_named(batch_name))
        wanted.append(or_(false(), *named))
    pieces = list(records.rows(Piece, *wanted))
    if not pieces:
        return []
    opened = tuple_(col(Batch.station), col(Batch.seq))
    theirs = select(col(Piece.station), col(Piece.batch)).where(*wanted)
    batches = {(each.station, each.seq): each for each in records.batches(opened.in_(theirs))}
    readings = _by_piece(records, Reading, *wanted, *_ITS_READINGS)
    own_events = _by_piece(records, Event, *wanted, *_ITS_EVENTS)
    changes = _by_piece(records, Event, *wanted, *_ITS_BATCH_CHANGES)
    setups = _by_piece(records, Event, *wanted, *_ITS_READINGS, *_THEIR_SETUPS)

    plans: dict[str, Plan] = {}
    found = []
    for piece in sorted(pieces, key=attrgetter("time")):
        key = piece.station, piece.seq
        if not (batch := batches.get((piece.station, piece.batch))):
            raise missing_entry(piece.batch)
        if batch.plan not in plans:
            plans[batch.plan] = plan_of(batch)
        events = sorted([*own_events[key], *changes[key]], key=attrgetter("seq"))
        found.append(
            Appearance(
                batch=batch,
                plan=plans[batch.plan],
                state=_state_after(changes[key]),
                stored=_stored_piece(batch, piece, readings[key], events),
                events=events,
                setups={row.seq: each.setup for row, each in events_among(setups[key], GaugeSetUp)},
            )
        )
    return found


def trace_gauge(records: Records, gauge: str, period: Period) -> GaugeTrace:
    """The work of a gauge, given by its name or by the asset number that it had at the time."""
    # After a misspelling, "no batches" would be a dangerous answer.
    known = set()
    for _, event in chain(_latest_setups(records), records.find_events(GaugeSetUp)):
        if is_named(event.setup.gauge, gauge):
            break
        known |= {event.setup.gauge.name, event.setup.gauge.calibration.asset} - {""}
    else:
        raise Refusal(f'No reading was ever taken with "{gauge}". {suggest(gauge, sorted(known))}')

    made = studies(records, col(Event.batch).is_(None), *period.holds(col(Event.time)))
    return GaugeTrace(
        batches=sorted(_batches_read(records, gauge, period), key=attrgetter("first")),
        engines=_engines_read(records, gauge, period),
        studies=[study for study in made if is_named(study.design.gauge, gauge)][::-1],
    )


def is_named(gauge: Gauge, name: str) -> bool:
    """Whether a name is a gauge's own or its asset number, in any letter case."""
    return name.casefold() in (gauge.name.casefold(), gauge.calibration.asset.casefold())


def _by_piece(
    records: Records, model: type[_Row], *where: ColumnElement[bool]
) -> defaultdict[tuple[str, int], list[_Row]]:
    """The rows of a table that are joined to each piece, in order, by its station and `seq`."""
    query = select(table_of(model), col(Piece.seq).label("piece_seq")).where(*where)
    found = defaultdict(list)
    for row in sorted(records.connection.execute(query), key=attrgetter("seq")):
        found[row.station, row.piece_seq].append(cast(_Row, row))
    return found


def _state_after(events: Sequence[Event]) -> State:
    return next((STATE_AFTER[row.kind] for row in events[::-1] if row.kind in STATE_AFTER), "open")


def _stored_piece(
    batch: Batch, piece: Piece, readings: list[Reading], events: list[Event]
) -> StoredPiece:
    if not readings:
        raise lost_readings(batch, piece)
    withdrawn, latest = withdrawals_among(events), {row.kind: row for row in events}
    return StoredPiece(
        piece,
        readings=[reading for reading in readings if reading.seq not in withdrawn],
        withdrawn=[reading for reading in readings if reading.seq in withdrawn],
        voided=latest.get(PieceVoided.kind),
        flagged=latest.get(PieceFlagged.kind),
    )


def _latest_setups(records: Records) -> Iterator[StoredEvent[GaugeSetUp]]:
    """The last set-up of each gauge, found without reading the earlier ones."""
    query = select(table_of(Event)).where(of_kind(GaugeSetUp)).limit(1)
    query = query.order_by(*(desc(name) for name in ("subject", "station", "seq")))
    row = records.connection.execute(query).first()
    while row:
        yield from events_among([cast(Event, row)], GaugeSetUp)
        row = records.connection.execute(query.where(col(Event.subject) < row.subject)).first()


def _batches_read(records: Records, gauge: str, period: Period) -> Iterator[GaugeUse]:
    time, seq = col(Reading.time), col(Reading.seq)
    setups, in_period = records.find_events(GaugeSetUp), period.holds(time)
    if period:
        gauged = (col(Reading.setup).is_not(None), *in_period)
        used = select(col(Reading.station), col(Reading.setup)).where(*gauged)
        rows = records.rows(Event, tuple_(col(Event.station), col(Event.seq)).in_(used))
        setups = events_among(rows, GaugeSetUp)
        # A batch can be open for months, and its index knows entries, not times.
        # The sum keeps the planner from searching for either end along the primary key.
        ends = select(func.min(seq + 0), func.max(seq + 0)).where(*gauged)
        in_period.append(seq.between(*records.connection.execute(ends).one()))
    alike: dict[tuple[str, int, str, Calibration], list[int]] = defaultdict(list)
    for row, event in setups:
        if row.batch and is_named(read_with := event.setup.gauge, gauge):
            alike[row.station, row.batch, read_with.name, read_with.calibration].append(row.seq)

    totals = select(
        func.count(distinct(col(Reading.piece))), func.count(), func.min(time), func.max(time)
    )
    for (station, number, name, calibration), entries in alike.items():
        batch = records.batch_of(station, number)
        own = (*in_batch(Reading, batch), col(Reading.setup).in_(entries), *in_period)
        pieces, readings, first, last = records.connection.execute(totals.where(*own)).one()
        if readings:
            yield GaugeUse(
                batch=batch,
                state=records.state(batch),
                gauge=name,
                calibration=calibration,
                pieces=pieces,
                readings=readings,
                first=first,
                last=last,
            )


def _engines_read(records: Records, gauge: str, period: Period) -> list[EngineUse]:
    @cache
    def is_of_the_gauge(station: str, setup: int) -> bool:
        return is_named(read_as(GaugeSetUp, event_at(records, station, setup)).setup.gauge, gauge)

    times: dict[str, list[str]] = defaultdict(list)
    where = (col(Event.batch).is_(None), *period.holds(col(Event.time)))
    for row, event in records.find_events(ReadingTaken, *where, order=col(Event.time).asc()):
        if event.work.engine and is_of_the_gauge(row.station, event.reading.setup):
            times[event.work.engine].append(row.time)
    return [EngineUse(engine, len(read), read[0], read[-1]) for engine, read in times.items()]
