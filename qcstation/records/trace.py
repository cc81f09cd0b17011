"""The auditor's two questions: all about one serial, and all that one gauge has measured."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import distinct, func, select
from sqlmodel import col

from qcstation.errors import Refusal, suggest
from qcstation.gauges.gauge import Calibration
from qcstation.inspection.plan import Plan
from qcstation.records.details import Setup, from_json
from qcstation.records.period import Period
from qcstation.records.queries import Inspected, Records, State, in_batch, plan_of
from qcstation.records.tables import Batch, Event, Kind, Piece, Reading


@dataclass(frozen=True)
class Appearance:
    """One measurement of a serial."""

    batch: Batch
    plan: Plan
    state: State
    inspected: Inspected
    events: list[Event]
    """All that was said about this piece, and each change to its batch's state."""
    setups: dict[int | None, Setup]


@dataclass(frozen=True)
class GaugeUse:
    batch: Batch
    state: State
    gauge: str
    calibration: Calibration
    pieces: int
    readings: int
    first: str
    last: str


def trace_serial(records: Records, serial: str, batch_name: str | None = None) -> list[Appearance]:
    """Oldest first. Counted serials recur in every batch, so `batch_name` narrows the search."""
    found = []
    for piece in list(records.rows(Piece, col(Piece.serial) == serial)):
        batch = records.batch_of(piece.station, piece.batch)
        if batch_name and batch.name != batch_name:
            continue
        [inspected] = records.inspected(batch, col(Piece.seq) == piece.seq)
        events = records.events(batch)
        decisions = (Kind.CLOSED, Kind.REOPENED, Kind.RELEASED, Kind.REJECTED)
        about = [e for e in events if e.piece == piece.piece or e.kind in decisions]
        used = {reading.setup for reading in (*inspected.readings, *inspected.withdrawn)}
        setups: dict[int | None, Setup] = {
            e.seq: from_json(Setup, e.detail) for e in events if e.seq in used
        }
        found.append(
            Appearance(batch, plan_of(batch), records.state(batch), inspected, about, setups)
        )
    return sorted(found, key=lambda appearance: appearance.inspected.piece.time)


def trace_gauge(records: Records, gauge: str, period: Period) -> list[GaugeUse]:
    """By its name in the station file, or by the asset number that it had at the time."""
    setups: dict[tuple[str, int, str, Calibration], list[int]] = defaultdict(list)
    known = set()
    for event in records.rows(Event, col(Event.kind) == Kind.SETUP.value):
        used = from_json(Setup, event.detail).gauge
        names = {used.name, used.calibration.asset} - {""}
        known |= names
        if event.batch and gauge.casefold() in map(str.casefold, names):
            setups[event.station, event.batch, used.name, used.calibration].append(event.seq)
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
            uses.append(GaugeUse(batch, state, name, calibration, pieces, readings, first, last))
    return sorted(uses, key=lambda use: use.first)
