"""What was fitted to each engine."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import assert_never

from sqlalchemy import select
from sqlmodel import col

from qcstation import __version__
from qcstation.errors import Refusal
from qcstation.inspection.engine_plan import Assembly, Bearings
from qcstation.records.encoding import to_json
from qcstation.records.event_details import Definition, Fitting
from qcstation.records.event_rows import (
    UnreadableEvent,
    events_among,
    having,
    of_kind,
    read_as,
    read_engine_event,
)
from qcstation.records.events import (
    AssemblyDefined,
    DiameterWithdrawn,
    DoubtRaised,
    DoubtResolved,
    EngineEvent,
    PairFitted,
    PairRefused,
    PairTakenBack,
    ReadingTaken,
    ReadingWithdrawn,
    StrayReading,
    WildConfirmed,
    WildReading,
    WorkFlagged,
)
from qcstation.records.hash_chain import LinkedEntry
from qcstation.records.ledger import Ledger
from qcstation.records.period import Period
from qcstation.records.queries import Records, missing_entry
from qcstation.records.tables import Event, values_of

EngineKey = tuple[str, str]
"""A station's identity and a serial."""

_CHANGES = (PairFitted, PairTakenBack)


@dataclass(frozen=True)
class StoredFitting:
    """A pair that was fitted, with the rows that recorded it and that took it back."""

    event: Event
    fitting: Fitting
    bearings: Bearings
    taken_back: Event | None


@dataclass(frozen=True)
class Engine:
    """All that one station has recorded under the serial of an engine."""

    serial: str
    defined: Event
    """The row of its `AssemblyDefined`."""
    fitted: tuple[StoredFitting, ...] = ()
    """Its fittings, the oldest first, with those that were taken back."""
    events: tuple[Event, ...] = ()

    @cached_property
    def definition(self) -> Definition:
        return read_as(AssemblyDefined, self.defined).definition

    @property
    def assembly(self) -> Assembly:
        return self.definition.assembly

    @cached_property
    def standing(self) -> dict[str, StoredFitting]:
        """What is in the engine, by position."""
        return {each.fitting.position: each for each in self.fitted if not each.taken_back}

    @property
    def next_position(self) -> str | None:
        return next((name for name in self.assembly.positions if name not in self.standing), None)

    @property
    def progress(self) -> str:
        done, due = len(self.standing), len(self.assembly.positions)
        return "complete" if done == due else f"unfinished, {done} of {due} fitted"

    @property
    def head(self) -> str:
        """The hash of the last entry that fitted a pair or took one back."""
        kinds = [change.kind for change in _CHANGES]
        return next((row.hash for row in reversed(self.events) if row.kind in kinds), "")

    @property
    def remarks(self) -> list[Event]:
        """The events that its fittings do not already tell of."""
        return [row for row in self.events if _is_remark(read_engine_event(row))]

    def flags(self, fitted: StoredFitting) -> list[str]:
        """The reason of each drift that was later found in a gauge of a fitting."""
        fitting = fitted.fitting
        gauges = fitting.housing.gauges + fitting.journal.gauges
        return [
            flag.reason
            for row, flag in events_among(self.events, WorkFlagged)
            if row.seq > fitted.event.seq and flag.gauge in gauges
        ]


class StoredEngines:
    """Chosen engines, which are read one at a time so that memory does not grow with them."""

    def __init__(self, records: Records, keys: Sequence[EngineKey]) -> None:
        self._records = records
        self.keys = keys

    def __len__(self) -> int:
        return len(self.keys)

    def __iter__(self) -> Iterator[Engine]:
        return filter(None, (engine_at(self._records, *key) for key in self.keys))

    def entries(self, engine: Engine) -> list[LinkedEntry]:
        """An engine's events, with the assembly and gauge set-ups that they refer to, in order."""
        records, station = self._records, engine.defined.station
        needed = {_assembly_entry(read_engine_event(row)) for row in engine.events} - {None}
        needed |= {event.reading.setup for _, event in events_among(engine.events, ReadingTaken)}
        rows = [*engine.events, *(event_at(records, station, seq) for seq in needed)]
        rows.sort(key=lambda row: row.seq)
        return list(
            records.link_entries(station, (("event", values_of(Event, row)) for row in rows))
        )


def record_assembly(ledger: Ledger, assembly: Assembly, station_name: str, person: str) -> Event:
    """Gives the entry that holds an assembly, and writes one if the assembly has changed."""
    definition = Definition(assembly, station_name, f"qcstation {__version__}")
    with ledger.transaction():
        last = ledger.records.first(
            Event,
            of_kind(AssemblyDefined),
            *having(AssemblyDefined, name=assembly.name),
            col(Event.station) == ledger.station,
            order=col(Event.seq).desc(),
        )
        if last and last.detail == to_json(definition):
            return last
        seq = ledger.record(AssemblyDefined(assembly.name, definition), person)
        return event_at(ledger.records, ledger.station, seq)


def event_at(records: Records, station: str, seq: int | None) -> Event:
    if event := records.first(Event, col(Event.station) == station, col(Event.seq) == seq):
        return event
    raise missing_entry(seq)


def engine_at(records: Records, station: str, serial: str) -> Engine | None:
    """The engine of a serial, if that station has read, fitted or refused anything for it."""
    # Filtered here, so that the query planner keeps to the index on serials.
    named = records.rows(Event, col(Event.serial) == serial)
    own = (row for row in named if row.station == station and row.batch is None)
    rows = tuple(sorted(own, key=lambda row: row.seq))
    try:
        assemblies = list(filter(None, (_assembly_entry(read_engine_event(row)) for row in rows)))
        if not assemblies:
            return None
        defined = {seq: event_at(records, station, seq) for seq in set(assemblies)}
        taken_back = {event.fitting: row for row, event in events_among(rows, PairTakenBack)}
        fitted = []
        for row, event in events_among(rows, PairFitted):
            assembly = read_as(AssemblyDefined, defined[event.assembly]).definition.assembly
            bearings = assembly.positions[event.fitting.position]
            fitted.append(StoredFitting(row, event.fitting, bearings, taken_back.get(row.seq)))
    except (UnreadableEvent, KeyError):
        raise Refusal(f'Engine "{serial}" is unreadable. Run `qcstation verify`.') from None
    return Engine(serial, defined[assemblies[-1]], tuple(fitted), rows)


def find_engines(
    records: Records, serial: str | None = None, period: Period | None = None
) -> list[EngineKey]:
    """The engines of a serial, or else those changed in the period, the oldest first."""
    where = [of_kind(*_CHANGES), *(period.holds(col(Event.time)) if period else ())]
    if serial is not None:
        where = [col(Event.serial) == serial, of_kind(PairFitted, indexed=False)]
    query = select(col(Event.station), col(Event.serial)).where(*where).order_by(col(Event.time))
    return list(dict.fromkeys((row[0], str(row[1])) for row in records.connection.execute(query)))


def last_engine(ledger: Ledger) -> Engine | None:
    """The engine that this station last fitted a pair to, or took one back from."""
    last = ledger.records.first(
        Event,
        col(Event.station) == ledger.station,
        col(Event.batch).is_(None),
        of_kind(*_CHANGES, indexed=False),
        order=col(Event.seq).desc(),
    )
    return engine_at(ledger.records, ledger.station, last.serial or "") if last else None


def _is_remark(event: EngineEvent) -> bool:
    match event:
        case PairFitted() | PairTakenBack() | ReadingTaken():
            return False
        case PairRefused() | DiameterWithdrawn() | WorkFlagged() | DoubtRaised() | DoubtResolved():
            return True
        case WildReading() | WildConfirmed() | StrayReading() | ReadingWithdrawn():
            return True
        case _:
            assert_never(event)


def _assembly_entry(event: EngineEvent) -> int | None:
    """The `seq` of the `AssemblyDefined` that an event refers to, if it refers to one."""
    match event:
        case PairFitted(assembly=seq) | PairRefused(assembly=seq) | ReadingTaken(plan=seq):
            return seq
    return None
