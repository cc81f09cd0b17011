"""Reads the readings of a gauge study from a CSV or xlsx file."""

from collections.abc import Iterator
from pathlib import Path

from qcstation.errors import refusals_at
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.reader import SheetTable, read_table
from qcstation.spreadsheets.rows import Row
from qcstation.statistics.study_data import CrossedStudy, Trial, Type1Study, check_tolerance

MOST_READINGS = 10_000

_ALIASES = {"appraiser": ("operator", "inspector"), "trial": ("replicate", "repeat")}


def read_crossed_study(
    path: Path, tolerance: int | None, hints: ReadOptions = NO_OPTIONS
) -> CrossedStudy:
    """Reads an R&R study from a table with a part, appraiser, trial and value in each row."""
    check_tolerance(tolerance)
    columns = ["part", "appraiser", "trial", "value"]
    with read_table(path, columns, aliases=_ALIASES, hints=hints) as table:
        readings = tuple(
            Trial(row.text("part"), row.text("appraiser"), row.text("trial"), row.length("value"))
            for row in _limit_rows(table)
        )
    with refusals_at(table.place):
        return CrossedStudy(readings, tolerance)


def read_type1_study(
    path: Path, reference: int, tolerance: int, hints: ReadOptions = NO_OPTIONS
) -> Type1Study:
    """Reads a type 1 study from a table with a column of values."""
    check_tolerance(tolerance)
    with read_table(path, ["value"], hints=hints) as table:
        values = tuple(row.length("value") for row in _limit_rows(table))
    with refusals_at(table.place):
        return Type1Study(values, reference, tolerance)


def _limit_rows(table: SheetTable) -> Iterator[Row]:
    """The table's rows. It refuses the first one that is more than a study may have."""
    for count, row in enumerate(table):
        if count == MOST_READINGS:
            raise row.refusal(None, f"A study takes at most {MOST_READINGS} readings. Shorten it.")
        yield row
