"""What was fitted to each engine. The dataclasses that are details of events are a data format."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from sqlalchemy import select
from sqlmodel import col

from qcstation import __version__
from qcstation.errors import Refusal
from qcstation.inspection.engine_plan import Assembly, Bearings
from qcstation.lengths import Range, mm
from qcstation.records.event_details import from_json, to_json
from qcstation.records.ledger import Ledger
from qcstation.records.period import Period
from qcstation.records.queries import Records
from qcstation.records.tables import Event, EventKind
from qcstation.records.unbatched_readings import UnbatchedReading, of_kind
from qcstation.schemes.scheme import Pair
from qcstation.schemes.selection import Part

EngineKey = tuple[str, str]
"""A station's identity and a serial."""

_CHANGES = (EventKind.FITTED, EventKind.UNFITTED)


@dataclass(frozen=True)
class Definition:
    """The detail of an `assembly` event, which every engine built to it refers to."""

    assembly: Assembly
    station_name: str
    software: str


@dataclass(frozen=True)
class KnownDiameter:
    """A housing or a journal: by its stamp, by a typed diameter, or by its readings."""

    grade: str
    diameter: int | None = None
    readings: tuple[UnbatchedReading, ...] = ()

    @classmethod
    def of(cls, part: Part, readings: Sequence[UnbatchedReading] = ()) -> "KnownDiameter":
        return cls(part.grade.name, part.diameter, tuple(readings))

    def __str__(self) -> str:
        return self.grade if self.diameter is None else f"{self.grade}, {mm(self.diameter)} mm"

    @property
    def given(self) -> int | str:
        """What `select` takes."""
        return self.grade if self.diameter is None else self.diameter

    @property
    def source(self) -> str:
        if self.readings:
            return "gauge"
        return "stamp" if self.diameter is None else "typed"


@dataclass(frozen=True)
class Change:
    """The detail of an `unfitted` event, which refers to the fitting that it takes back."""

    position: str
    scheme: str
    change: dict[str, int]
    """To the stock of the event's subject, by grade."""
    follows: str
    """The hash of the engine's last change, so that an exported engine can prove itself whole."""


@dataclass(frozen=True)
class Fitting(Change):
    """The detail of a `fitted` event, which refers to the engine's `assembly` event."""

    assembly_hash: str
    housing: KnownDiameter
    journal: KnownDiameter
    pair: Pair
    """The upper shell's grade, then the lower's."""
    choice: int
    """1 for the scheme's preferred pair, 2 for its first alternative, and so on."""
    clearance: Range


@dataclass(frozen=True)
class StoredFitting:
    event: Event
    fitting: Fitting
    bearings: Bearings
    taken_back: Event | None


@dataclass(frozen=True)
class Engine:
    serial: str
    defined: Event
    """Its `assembly` event."""
    fitted: tuple[StoredFitting, ...] = ()
    """Oldest first, with those that were taken back."""
    events: tuple[Event, ...] = ()

    @property
    def definition(self) -> Definition:
        return definition_in(self.defined.detail)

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
        return next((event.hash for event in self.events[::-1] if event.kind in _CHANGES), "")

    def flags(self, fitted: StoredFitting) -> list[str]:
        """Drift that was later found in a gauge of this fitting."""
        fitting = fitted.fitting
        gauges = {r.gauge for r in fitting.housing.readings + fitting.journal.readings}
        later = (e for e in self.events if e.kind == EventKind.FLAGGED and e.seq > fitted.event.seq)
        return [event.reason or "" for event in later if event.subject in gauges]


@lru_cache(maxsize=16)
def definition_in(detail: str | None) -> Definition:
    return from_json(Definition, detail)


def record_assembly(ledger: Ledger, assembly: Assembly, station_name: str, person: str) -> Event:
    """The entry that holds an assembly. It is written anew only when something has changed."""
    definition = Definition(assembly, station_name, f"qcstation {__version__}")
    with ledger.transaction():
        last = _latest(ledger, EventKind.ASSEMBLY, assembly.name)
        if last and last.detail == to_json(definition):
            return last
        seq = ledger.event(EventKind.ASSEMBLY, None, person, definition, subject=assembly.name)
        return event_at(ledger.records, ledger.station, seq)


def event_at(records: Records, station: str, seq: int | None) -> Event:
    if event := records.first(Event, col(Event.station) == station, col(Event.seq) == seq):
        return event
    raise Refusal(f"Entry {seq} is missing from the records. Run `qcstation verify`.")


def engine_at(records: Records, station: str, serial: str) -> Engine | None:
    # Filtered here, so that the query planner keeps to the index on serials.
    named = records.rows(Event, col(Event.serial) == serial)
    own = (event for event in named if event.station == station and event.batch is None)
    events = tuple(sorted(own, key=lambda event: event.seq))
    referring = [
        e for e in events if e.kind in (EventKind.FITTED, EventKind.GAUGED, EventKind.REFUSED)
    ]
    if not referring:
        return None
    defined = {seq: event_at(records, station, seq) for seq in {e.refers for e in referring}}
    taken_back = {event.refers: event for event in events if event.kind == EventKind.UNFITTED}
    fitted = []
    try:
        for event in (event for event in events if event.kind == EventKind.FITTED):
            fitting = from_json(Fitting, event.detail)
            positions = definition_in(defined[event.refers].detail).assembly.positions
            bearings = positions[fitting.position]
            fitted.append(StoredFitting(event, fitting, bearings, taken_back.get(event.seq)))
    except (ValueError, KeyError):
        raise Refusal(f'Engine "{serial}" is unreadable. Run `qcstation verify`.') from None
    return Engine(serial, defined[referring[-1].refers], tuple(fitted), events)


def find_engines(
    records: Records, serial: str | None = None, period: Period | None = None
) -> list[EngineKey]:
    """Those with a pair fitted or taken back in the period. Oldest first."""
    where = [of_kind(*_CHANGES), *(period.holds(col(Event.time)) if period else ())]
    if serial is not None:
        # concat keeps the planner on the index of serials.
        where = [col(Event.serial) == serial, col(Event.kind).concat("") == EventKind.FITTED.value]
    query = select(col(Event.station), col(Event.serial)).where(*where).order_by(col(Event.time))
    return list(dict.fromkeys((row[0], str(row[1])) for row in records.connection.execute(query)))


def last_engine(ledger: Ledger) -> Engine | None:
    """The one that this station last fitted a pair to, or took one back from."""
    last = ledger.records.first(
        Event,
        col(Event.station) == ledger.station,
        col(Event.batch).is_(None),
        col(Event.kind).concat("").in_([kind.value for kind in _CHANGES]),
        order=col(Event.seq).desc(),
    )
    return engine_at(ledger.records, ledger.station, last.serial or "") if last else None


def _latest(ledger: Ledger, kind: EventKind, subject: str) -> Event | None:
    where = (of_kind(kind), col(Event.subject) == subject, col(Event.station) == ledger.station)
    return ledger.records.first(Event, *where, order=col(Event.seq).desc())
