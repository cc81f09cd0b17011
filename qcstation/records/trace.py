"""The auditor's two questions: all about one serial, and all that one gauge has measured."""

from collections import defaultdict
from dataclasses import dataclass
from typing import assert_never

from sqlalchemy import distinct, func, select
from sqlmodel import col

from qcstation.errors import Refusal, suggest
from qcstation.gauges.gauge import Calibration, Gauge
from qcstation.inspection.plan import Plan
from qcstation.records.engines import Engine, engine_at
from qcstation.records.event_details import Setup
from qcstation.records.event_rows import events_among, read_batch_event
from qcstation.records.events import (
    BatchAmended,
    BatchClosed,
    BatchEvent,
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
    ReadingTaken,
    ReadingWithdrawn,
    RemeasurementRequested,
    SamplesMissed,
    SignalAnswered,
    SignalRaised,
    StrayReading,
    WildConfirmed,
    WildReading,
)
from qcstation.records.period import Period
from qcstation.records.queries import Records, State, StoredPiece, in_batch, plan_of
from qcstation.records.studies import Study, studies
from qcstation.records.tables import Batch, Event, Piece, Reading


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

    Counted serials recur in every batch, so `batch_name` narrows the search.
    """
    found = []
    for piece in list(records.rows(Piece, col(Piece.serial) == serial)):
        batch = records.batch_of(piece.station, piece.batch)
        if batch_name and batch.name != batch_name:
            continue
        [stored] = records.stored_pieces(batch, col(Piece.seq) == piece.seq)
        rows = records.events(batch)
        about = [row for row in rows if _concerns(read_batch_event(row), piece.piece)]
        used = {reading.setup for reading in (*stored.readings, *stored.withdrawn)}
        setups: dict[int | None, Setup] = {
            row.seq: event.setup for row, event in events_among(rows, GaugeSetUp) if row.seq in used
        }
        found.append(Appearance(batch, plan_of(batch), records.state(batch), stored, about, setups))
    return sorted(found, key=lambda appearance: appearance.stored.piece.time)


def trace_gauge(records: Records, gauge: str, period: Period) -> GaugeTrace:
    """The work of a gauge, given by its name or by the asset number that it had at the time."""
    setups: dict[tuple[str, int, str, Calibration], list[int]] = defaultdict(list)
    outside_batches: dict[tuple[str, int], str] = {}
    known = set()
    for row, event in records.find_events(GaugeSetUp):
        used = event.setup.gauge
        known |= {used.name, used.calibration.asset} - {""}
        if not is_named(used, gauge):
            continue
        if row.batch:
            setups[row.station, row.batch, used.name, used.calibration].append(row.seq)
        else:
            outside_batches[row.station, row.seq] = used.name
    # After a misspelling, "no batches" would be a dangerous answer.
    if gauge.casefold() not in map(str.casefold, known):
        raise Refusal(f'No reading was ever taken with "{gauge}". {suggest(gauge, sorted(known))}')

    uses = []
    for (station, number, name, calibration), entries in setups.items():
        batch = records.batch_of(station, number)
        time = col(Reading.time)
        pieces, readings, first, last = records.connection.execute(
            select(
                func.count(distinct(col(Reading.piece))),
                func.count(),
                func.min(time),
                func.max(time),
            ).where(*in_batch(Reading, batch), col(Reading.setup).in_(entries), *period.holds(time))
        ).one()
        if readings:
            state = records.state(batch)
            uses.append(
                GaugeUse(
                    batch,
                    state,
                    name,
                    calibration,
                    pieces=pieces,
                    readings=readings,
                    first=first,
                    last=last,
                )
            )
    made = studies(records, *period.holds(col(Event.time)))
    return GaugeTrace(
        sorted(uses, key=lambda use: use.first),
        _engines_read(records, outside_batches, period),
        [study for study in made if is_named(study.design.gauge, gauge)][::-1],
    )


def is_named(gauge: Gauge, name: str) -> bool:
    """Whether a name is a gauge's own or its asset number, in any letter case."""
    return name.casefold() in (gauge.name.casefold(), gauge.calibration.asset.casefold())


def _concerns(event: BatchEvent, piece: int) -> bool:
    """Whether an event of a batch belongs in the trace of one of its pieces."""
    match event:
        case BatchClosed() | BatchReopened() | BatchReleased() | BatchRejected():
            return True
        case DecisionSigned() | BatchAmended():
            return True
        case (
            PieceScanned()
            | PieceDisposed()
            | PieceVoided()
            | RemeasurementRequested()
            | PieceFlagged()
            | PieceExcluded()
            | ExclusionWithdrawn()
            | SignalRaised()
        ):
            return event.piece == piece
        case (
            WildReading()
            | WildConfirmed()
            | StrayReading()
            | ReadingWithdrawn()
            | DoubtRaised()
            | DoubtResolved()
        ):
            return event.work.piece == piece
        case (
            FileImported()
            | SamplesMissed()
            | SignalAnswered()
            | GaugeSetUp()
            | GaugeMastered()
            | MasteringWithdrawn()
        ):
            return False
        case _:
            assert_never(event)


def _engines_read(
    records: Records, setups: dict[tuple[str, int], str], period: Period
) -> list[EngineUse]:
    times: dict[str, list[str]] = defaultdict(list)
    where = (col(Event.subject).in_(set(setups.values())), *period.holds(col(Event.time)))
    for row, event in records.find_events(ReadingTaken, *where, order=col(Event.time).asc()):
        if event.work.engine and (row.station, event.reading.setup) in setups:
            times[event.work.engine].append(row.time)
    return [EngineUse(engine, len(read), read[0], read[-1]) for engine, read in times.items()]
