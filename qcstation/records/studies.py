"""Gauge studies made at the bench. A `StudyDesign` is the detail of an event: a data format."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from sqlalchemy import ColumnElement
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.plan import Plan
from qcstation.records.event_details import from_json, local_time
from qcstation.records.queries import Records
from qcstation.records.tables import Event, EventKind
from qcstation.records.unbatched_readings import UnbatchedReading, of_kind
from qcstation.statistics.study_data import CrossedStudy, Trial, Type1Study

if TYPE_CHECKING:
    from qcstation.statistics.study_rr import GaugeRR
    from qcstation.statistics.study_type1 import Type1

StudyKind = Literal["type1", "rr"]

TITLES: dict[StudyKind, str] = {"type1": "Type 1", "rr": "R&R"}


@dataclass(frozen=True)
class Turn:
    part: str
    appraiser: str
    trial: int


@dataclass(frozen=True)
class StudyDesign:
    kind: StudyKind
    plan: Plan
    """Of one point, on the gauge that is studied."""
    gauge: Gauge
    turns: tuple[Turn, ...]
    """In the order in which they are measured."""
    tolerance: int | None
    reference: int | None
    station_name: str
    software: str

    @property
    def subject(self) -> str:
        return f"{self.plan.part} {self.plan.characteristics[0].name}"


@dataclass(frozen=True)
class Study:
    """Its number is that of its `study` event, and is the `piece` of all its other events."""

    event: Event
    design: StudyDesign
    readings: tuple[tuple[Event, UnbatchedReading], ...] = ()
    """One for each turn so far."""
    withdrawn: tuple[tuple[Event, UnbatchedReading], ...] = ()
    flags: tuple[str, ...] = ()
    """Drift that was found in the gauge after a reading of this study."""

    def __str__(self) -> str:
        design = self.design
        return f"{TITLES[design.kind]} study {self.number} of gauge {design.gauge.name}"

    @property
    def number(self) -> int:
        return self.event.seq

    @property
    def turn(self) -> Turn | None:
        """The next, until the study is complete."""
        return next(iter(self.design.turns[len(self.readings) :]), None)

    @property
    def progress(self) -> str:
        done, due = len(self.readings), len(self.design.turns)
        return f"unfinished, {done} of {due} read" if self.turn else "complete"

    def result(self) -> "GaugeRR | Type1":
        # Here, since scipy would double the time that the bench takes to start.
        from qcstation.statistics.study_rr import gauge_rr
        from qcstation.statistics.study_type1 import type1

        if self.turn:
            raise Refusal(
                f"{self} is {self.progress}, so it has no result."
                f" `qcstation study resume {self.number}` takes it up."
            )
        design, values = self.design, tuple(gauged.value for _, gauged in self.readings)
        grading = design.plan.sorting.grading if design.plan.sorting else None
        if design.reference is not None and design.tolerance:
            return type1(Type1Study(values, design.reference, design.tolerance), grading)
        appraisers = list(dict.fromkeys(turn.appraiser for turn in design.turns))
        taken = sorted(
            zip(design.turns, values, strict=True),
            key=lambda each: (int(each[0].part), appraisers.index(each[0].appraiser)),
        )
        trials = tuple(Trial(t.part, t.appraiser, str(t.trial), value) for t, value in taken)
        return gauge_rr(CrossedStudy(trials, design.tolerance), grading)

    def about(self) -> tuple[tuple[str, str], ...]:
        """Labels and values for the head of its report."""
        design, calibration = self.design, self.design.gauge.calibration
        sorting, last = design.plan.sorting, self.readings[-1][0] if self.readings else self.event
        gauge = (design.gauge.name, calibration.asset, calibration.certificate)
        rows = [
            ("Gauge", ", ".join(filter(None, gauge))),
            ("Measuring", design.subject),
            ("Grades", f"{sorting.scheme}, {sorting.of}" if sorting else ""),
            ("Study", f"{self.number} at {design.station_name}, led by {self.event.person}"),
            ("Measured", f"{local_time(self.event.time)[:16]} to {local_time(last.time)[:16]}"),
            ("Readings taken back", str(len(self.withdrawn) or "")),
            *(("In doubt", flag) for flag in self.flags),
        ]
        return tuple(row for row in rows if row[1])


def studies(records: Records, *where: ColumnElement[bool]) -> Iterator[Study]:
    """The newest first."""
    newest = col(Event.time).desc()
    for event in list(records.rows(Event, of_kind(EventKind.STUDY), *where, order=newest)):
        yield _study(records, event)


def study_named(records: Records, name: str) -> Study:
    """By its number, or at a plant by its station's identity and its number."""
    station, _, number = name.strip().rpartition("-")
    where = [col(Event.station) == station] if station else []
    found = []
    if number.isascii() and number.isdigit() and len(number) < 18:
        found = list(studies(records, col(Event.seq) == int(number), *where))
    if not found:
        raise Refusal(f'There is no study "{name}". `qcstation study list` gives their numbers.')
    if found[1:]:
        names = ", ".join(f"{each.event.station}-{each.number}" for each in found)
        raise Refusal(f"Several stations have a study {number}. Give one of: {names}.")
    return found[0]


def _study(records: Records, opening: Event) -> Study:
    own = records.rows(
        Event,
        of_kind(EventKind.GAUGED, EventKind.WITHDRAWN, EventKind.FLAGGED),
        col(Event.subject) == opening.subject,
        col(Event.station) == opening.station,
        col(Event.seq) > opening.seq,
        col(Event.piece) == opening.seq,
    )
    events = sorted((event for event in own if event.batch is None), key=lambda event: event.seq)
    withdrawn = {event.refers for event in events if event.kind == EventKind.WITHDRAWN}
    try:
        taken = [
            (e, from_json(UnbatchedReading, e.detail)) for e in events if e.kind == EventKind.GAUGED
        ]
        design = from_json(StudyDesign, opening.detail)
    except ValueError:
        raise Refusal(f"Study {opening.seq} is unreadable. Run `qcstation verify`.") from None
    return Study(
        opening,
        design,
        tuple(each for each in taken if each[0].seq not in withdrawn),
        tuple(each for each in taken if each[0].seq in withdrawn),
        tuple(event.reason or "" for event in events if event.kind == EventKind.FLAGGED),
    )
