"""A row for each pair that was fitted, the same in a CSV file and in a workbook."""

from collections.abc import Iterator
from typing import NamedTuple

from qcstation.exports.content.columns import (
    LENGTH,
    NUMBER,
    TEXT,
    TIME,
    WORD,
    CellFormats,
    Row,
    TableColumn,
)
from qcstation.exports.content.selection import ExportSelection
from qcstation.records.engines import Engine, StoredFitting
from qcstation.records.event_details import Fitting, KnownDiameter
from qcstation.records.tables import Event
from qcstation.schemes.grading import AnyGrade


class _FittedPair(NamedTuple):
    engine: Engine
    stored: StoredFitting
    fitting: Fitting
    upper: AnyGrade
    lower: AnyGrade

    @property
    def clearance(self) -> tuple[int, int] | tuple[None, None]:
        known = self.fitting.clearance
        return (known.lower, known.upper) if known else (None, None)


_Column = TableColumn[_FittedPair]

# Scripts rely on these names and their order. A new column goes at the end.
COLUMNS = (
    _Column("engine", TEXT, lambda p: p.engine.serial, width=18),
    _Column("position", TEXT, lambda p: p.fitting.position),
    _Column("upper_grade", TEXT, lambda p: p.upper.name),
    _Column("upper_colour", TEXT, lambda p: p.upper.colour),
    _Column("lower_grade", TEXT, lambda p: p.lower.name),
    _Column("lower_colour", TEXT, lambda p: p.lower.colour),
    _Column("choice", NUMBER, lambda p: p.fitting.choice),
    _Column("clearance_lower_mm", LENGTH, lambda p: p.clearance[0]),
    _Column("clearance_upper_mm", LENGTH, lambda p: p.clearance[1]),
    _Column("housing_grade", TEXT, lambda p: p.fitting.housing.grade),
    _Column("housing_mm", LENGTH, lambda p: p.fitting.housing.diameter),
    _Column("journal_grade", TEXT, lambda p: p.fitting.journal.grade),
    _Column("journal_mm", LENGTH, lambda p: p.fitting.journal.diameter),
    _Column("operator", TEXT, lambda p: p.stored.event.person),
    _Column("time", TIME, lambda p: p.stored.event.time, width=20),
    _Column("status", WORD, lambda p: "void" if p.stored.taken_back else "valid"),
    _Column("void_reason", TEXT, lambda p: _why_void(p.stored.taken_back), width=36),
    _Column("flags", TEXT, lambda p: "; ".join(p.engine.flags(p.stored)), width=30),
    _Column("engine_state", WORD, lambda p: "unfinished" if p.engine.next_position else "complete"),
    _Column("assembly", TEXT, lambda p: p.engine.assembly.name),
    _Column("shells", TEXT, lambda p: p.stored.bearings.shells),
    _Column("scheme", TEXT, lambda p: p.fitting.scheme, width=40),
    _Column("station", TEXT, lambda p: p.engine.definition.station_name),
    _Column("housing_source", WORD, lambda p: p.fitting.housing.source),
    _Column("housing_gauge", TEXT, lambda p: " ".join(p.fitting.housing.gauges)),
    _Column("housing_raw", TEXT, lambda p: _frames(p.fitting.housing), width=18),
    _Column("journal_source", WORD, lambda p: p.fitting.journal.source),
    _Column("journal_gauge", TEXT, lambda p: " ".join(p.fitting.journal.gauges)),
    _Column("journal_raw", TEXT, lambda p: _frames(p.fitting.journal), width=18),
    _Column(
        "lower_shells", TEXT, lambda p: p.stored.bearings.lower_shells or p.stored.bearings.shells
    ),
)


def fitting_rows(selection: ExportSelection, formats: CellFormats) -> Iterator[Row]:
    """Streams the cells of each pair, also of those that were taken back."""
    for engine in selection.each_engine():
        for stored in engine.fitted:
            upper, lower = stored.bearings.scheme.grades_of(stored.fitting.pair)
            pair = _FittedPair(engine, stored, stored.fitting, upper, lower)
            yield [formats[column.type](column.value(pair)) for column in COLUMNS]


def _why_void(taken_back: Event | None) -> str | None:
    return f"taken back by {taken_back.person}: {taken_back.reason}" if taken_back else None


def _frames(known: KnownDiameter) -> str:
    return " | ".join(reading.raw for reading in known.readings)
