"""Gauge studies read from a table."""

from collections.abc import Iterator
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.reader import Row, SheetTable, read_table
from qcstation.statistics.study_data import CrossedStudy, Trial, Type1Study, check_tolerance

MOST_READINGS = 10_000

_ALIASES = {"appraiser": ("operator", "inspector"), "trial": ("replicate", "repeat")}


def read_crossed(
    path: Path, tolerance: int | None, hints: ReadOptions = NO_OPTIONS
) -> CrossedStudy:
    check_tolerance(tolerance)
    columns = ["part", "appraiser", "trial", "value"]
    with read_table(path, columns, aliases=_ALIASES, hints=hints) as table:
        readings = tuple(
            Trial(row.text("part"), row.text("appraiser"), row.text("trial"), row.length("value"))
            for row in _limited(table)
        )
    try:
        return CrossedStudy(readings, tolerance)
    except Refusal as refusal:
        raise Refusal(f"{table.place}: {refusal}") from None


def read_type1(
    path: Path, reference: int, tolerance: int, hints: ReadOptions = NO_OPTIONS
) -> Type1Study:
    check_tolerance(tolerance)
    with read_table(path, ["value"], hints=hints) as table:
        values = tuple(row.length("value") for row in _limited(table))
    try:
        return Type1Study(values, reference, tolerance)
    except Refusal as refusal:
        raise Refusal(f"{table.place}: {refusal}") from None


def _limited(table: SheetTable) -> Iterator[Row]:
    for count, row in enumerate(table):
        if count == MOST_READINGS:
            raise row.refusal(None, f"A study takes at most {MOST_READINGS} readings. Shorten it.")
        yield row
