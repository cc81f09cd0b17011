"""Gauge studies made at the bench."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sqlalchemy import ColumnElement
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records.as_text import local_time
from qcstation.records.event_details import StudyDesign, StudyKind, Turn, UnbatchedReading
from qcstation.records.event_rows import UnreadableEvent, events_among, of_kind, read_as
from qcstation.records.events import ReadingTaken, ReadingWithdrawn, StudyBegun, WorkFlagged
from qcstation.records.queries import Records, withdrawals_among
from qcstation.records.tables import Event
from qcstation.statistics.study_data import CrossedStudy, Trial, Type1Study

if TYPE_CHECKING:
    from qcstation.statistics.study_rr import GaugeRR
    from qcstation.statistics.study_type1 import Type1Result

TITLES: dict[StudyKind, str] = {"type1": "Type 1", "rr": "R&R"}


@dataclass(frozen=True)
class Study:
    """A gauge study as far as it has got. `event` is the row of its `StudyBegun`."""

    event: Event
    design: StudyDesign
    readings: tuple[tuple[Event, UnbatchedReading], ...] = ()
    """A reading for each turn so far, with its row."""
    withdrawn: tuple[tuple[Event, UnbatchedReading], ...] = ()
    flags: tuple[str, ...] = ()
    """The reason of each drift that was found in the gauge after a reading of this study."""

    def __str__(self) -> str:
        design = self.design
        return f"{TITLES[design.kind]} study {self.number} of gauge {design.gauge.name}"

    @property
    def number(self) -> int:
        return self.event.seq

    @property
    def turn(self) -> Turn | None:
        """The next turn, or None once the study is complete."""
        return next(iter(self.design.turns[len(self.readings) :]), None)

    @property
    def progress(self) -> str:
        done, due = len(self.readings), len(self.design.turns)
        return f"unfinished, {done} of {due} read" if self.turn else "complete"

    def result(self) -> "GaugeRR | Type1Result":
        # Here, since scipy would double the time that the bench takes to start.
        from qcstation.statistics.study_rr import analyse_rr
        from qcstation.statistics.study_type1 import analyse_type1

        if self.turn:
            raise Refusal(
                f"{self} is {self.progress}, so it has no result."
                f" `qcstation study resume {self.number}` takes it up."
            )
        design, values = self.design, tuple(reading.value for _, reading in self.readings)
        grading = design.plan.sorting.grading if design.plan.sorting else None
        if design.reference is not None and design.tolerance:
            return analyse_type1(Type1Study(values, design.reference, design.tolerance), grading)
        appraisers = list(dict.fromkeys(turn.appraiser for turn in design.turns))
        taken = sorted(
            zip(design.turns, values, strict=True),
            key=lambda each: (int(each[0].part), appraisers.index(each[0].appraiser)),
        )
        trials = tuple(Trial(t.part, t.appraiser, str(t.trial), value) for t, value in taken)
        return analyse_rr(CrossedStudy(trials, design.tolerance), grading)

    def about(self) -> tuple[tuple[str, str], ...]:
        """Labels and values for the head of its report."""
        design, calibration = self.design, self.design.gauge.calibration
        sorting, last = design.plan.sorting, self.readings[-1][0] if self.readings else self.event
        gauge = (design.gauge.name, calibration.asset, calibration.certificate)
        rows = [
            ("Gauge", ", ".join(filter(None, gauge))),
            ("Measuring", design.subject),
            ("Grades", f"{sorting.scheme}, {sorting.of}" if sorting else ""),
            ("Record", f"no. {self.number} at {design.station_name}, led by {self.event.person}"),
            ("Measured", f"{local_time(self.event.time)[:16]} to {local_time(last.time)[:16]}"),
            ("Readings taken back", str(len(self.withdrawn) or "")),
            *(("In doubt", flag) for flag in self.flags),
        ]
        return tuple(row for row in rows if row[1])


def studies(records: Records, *where: ColumnElement[bool]) -> Iterator[Study]:
    """The studies that meet the conditions, the newest first."""
    newest = col(Event.time).desc()
    for event in list(records.rows(Event, of_kind(StudyBegun), *where, order=newest)):
        yield _read_study(records, event)


def study_named(records: Records, name: str) -> Study:
    """A study by its number, or at a plant by its station's identity and its number."""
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


def _read_study(records: Records, opening: Event) -> Study:
    own = records.rows(
        Event,
        of_kind(ReadingTaken, ReadingWithdrawn, WorkFlagged),
        col(Event.subject) == opening.subject,
        col(Event.station) == opening.station,
        col(Event.seq) > opening.seq,
        col(Event.piece) == opening.seq,
    )
    rows = sorted((row for row in own if row.batch is None), key=lambda row: row.seq)
    try:
        design = read_as(StudyBegun, opening).design
        taken = [(row, event.reading) for row, event in events_among(rows, ReadingTaken)]
    except UnreadableEvent:
        raise Refusal(f"Study {opening.seq} is unreadable. Run `qcstation verify`.") from None
    withdrawn = withdrawals_among(rows)
    return Study(
        opening,
        design,
        readings=tuple((row, reading) for row, reading in taken if row.seq not in withdrawn),
        withdrawn=tuple((row, reading) for row, reading in taken if row.seq in withdrawn),
        flags=tuple(flag.reason for _, flag in events_among(rows, WorkFlagged)),
    )
