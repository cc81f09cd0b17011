"""One row of a user's table, read cell by cell."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import TypeVar

from qcstation.errors import Refusal
from qcstation.lengths import Unit, nm
from qcstation.spreadsheets import csv_source, dates, numbers
from qcstation.spreadsheets.headers import Column, Header
from qcstation.spreadsheets.options import ReadOptions
from qcstation.text import validate_name

Value = TypeVar("Value")

_CLOCK_ONLY = re.compile(r"[0-9]{1,2}:")
_EXCEL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|#+)")
_EXCEL_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]{2}")


class TableLayout:
    """A table's columns, and how its numbers and dates are written, judged by its first rows."""

    def __init__(
        self,
        place: str,
        header: Header,
        separator: str,
        hints: ReadOptions,
        sample: Sequence[csv_source.NumberedRow],
        *,
        unknown_page: bool,
    ) -> None:
        self.place, self.separator, self.unknown_page = place, separator, unknown_page
        self.hints = hints
        self.width = len(header.headings)
        self.columns = {column.name: column for column in header.columns}
        self.unit_columns = [
            index
            for index, heading in enumerate(header.headings)
            if heading.casefold() in {"unit", "units"}
        ]
        stated = dates.parse_zone(hints.timezone) if hints.timezone else None
        self.zone = cache(lambda note: dates.column_zone(note, stated))
        self.zone_assumed = False

        def sample_cells(index: int) -> list[str]:
            return [row[index] for _, row in sample if index < len(row)]

        self.date_order = cache(
            lambda index: hints.dates or dates.infer_date_order(sample_cells(index))
        )
        self.largest_number = cache(lambda index: numbers.largest_unambiguous(sample_cells(index)))
        self.has_points = cache(lambda index: any("." in cell for cell in sample_cells(index)))


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table.

    Getters take a column's name as `read_table` was given it, and refuse an empty cell.
    """

    _layout: TableLayout
    line: int
    cells: list[str]

    def __contains__(self, name: str) -> bool:
        """Whether the table has this column, and this row a value in it."""
        column = self._layout.columns.get(name)
        return column is not None and bool(self._cell(column.index))

    def refusal(self, name: str | None, message: str) -> Refusal:
        """An error in one cell, or in the whole row."""
        column = f', column "{self._layout.columns[name].heading}"' if name else ""
        return Refusal(f"{self._layout.place}: row {self.line}{column}: {message}")

    def text(self, name: str) -> str:
        """A name or serial as it is shown, leading zeros included."""
        return self._read(name, self._parse_text)

    def integer(self, name: str) -> int:
        """A whole number, zero or more."""
        return self._read(name, self._parse_integer)

    def number(self, name: str) -> Decimal:
        """The number as written, in whatever unit the table has."""
        return self._read(name, self._parse_quantity)[0]

    def quantity(self, name: str) -> tuple[Decimal, Unit]:
        """The number as written and its unit: mm, unless the heading or the cell says otherwise."""
        column = self._layout.columns[name]
        if column.note and not column.unit:
            raise self.refusal(name, str(_unknown_unit_refusal(column.note)))
        return self._read(name, self._parse_quantity)

    def length(self, name: str) -> int:
        """A length in whole nanometres."""
        return nm(*self.quantity(name))

    def time(self, name: str, day: str | None = None) -> datetime:
        """A date or a time, in UTC. The column `day` has the date, if this cell is only a clock."""
        layout, clock = self._layout, ""
        zone = self._read(name, lambda _, column: layout.zone(column.note))
        cell = self._cell(layout.columns[name].index)
        if day and _CLOCK_ONLY.match(cell):
            name, clock = day, f" {cell}"

        def parse(cell: str, column: Column) -> datetime:
            written = cell.removesuffix("T00:00:00") + clock
            if not (zone or layout.zone_assumed):
                layout.zone_assumed = not dates.states_zone(written)
            return dates.parse_datetime(written, layout.date_order(column.index), zone)

        return self._read(name, parse)

    def _cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def _read(self, name: str, parse: Callable[[str, Column], Value]) -> Value:
        """Parses a column's cell, and puts the file, row and column before any refusal."""
        column = self._layout.columns[name]
        cell = self._cell(column.index)
        try:
            if not cell:
                raise Refusal("The value is missing. Fill it in, or delete the row.")
            if cell == numbers.UNCALCULATED:
                raise Refusal("The formula has no result. Open the file in Excel and save it.")
            if self._layout.unknown_page and not cell.isascii():
                cell = csv_source.decode_if_unambiguous(cell)
            return parse(cell, column)
        except Refusal as refusal:
            raise self.refusal(name, str(refusal)) from None

    def _parse_text(self, cell: str, column: Column) -> str:
        if _EXCEL_ERROR.fullmatch(cell):
            raise Refusal(f"{cell} is a spreadsheet's error. Correct the cell.")
        if _EXCEL_ROUNDED.fullmatch(cell) or (
            isinstance(cell, numbers.NumericCell) and cell.number >= 10**15
        ):
            raise Refusal(
                f"A spreadsheet has cut the last digits off {cell[:40]}."
                " Format the column as text and enter it again."
            )
        if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
            cell = cell[2:-1]  # the usual way to keep leading zeros from Excel
        return validate_name(unicodedata.normalize("NFC", cell), column.name)

    def _parse_integer(self, cell: str, column: Column) -> int:
        mark = self._layout.hints.decimal
        if not mark and numbers.may_be_thousands(cell):
            raise _ambiguous_mark_refusal(cell)
        value = numbers.cell_number(cell, mark)
        if value < 0 or value % 1:
            raise Refusal(f'"{cell}" is not a whole number of zero or more. Correct it.')
        return int(value)

    def _parse_quantity(self, cell: str, column: Column) -> tuple[Decimal, Unit]:
        layout = self._layout
        digits, own = numbers.split_unit(cell)
        units = {unit for unit in (own, column.unit) if unit}
        for index in layout.unit_columns:
            word = self._cell(index).casefold()
            if word in numbers.UNITS:
                units.add(numbers.UNITS[word])
            elif word in numbers.OTHER_UNITS:
                raise _unknown_unit_refusal(word)
        if len(units) > 1:
            raise Refusal(f'"{cell}" is given in {" and in ".join(sorted(units))}. Keep one unit.')
        unit = units.pop() if units else "mm"
        value = numbers.cell_number(digits, layout.hints.decimal)
        if not layout.hints.decimal:
            if numbers.may_be_thousands(digits) and (
                layout.largest_number(column.index) > 100 * abs(value)
                or (unit == "um" and ("," in digits or layout.separator == ";"))
            ):
                raise _ambiguous_mark_refusal(digits)
            if layout.separator == "," and self._may_be_split(column):
                raise Refusal(
                    f'"{cell},{self._cell(column.index + 1)}" could be one number or two cells.'
                    " Save the file with semicolons, or add --decimal point if they are two."
                )
        return value, unit

    def _may_be_split(self, column: Column) -> bool:
        """Whether a decimal comma may have pushed the decimals into a column that is not read."""
        layout, after = self._layout, column.index + 1
        if not (self._cell(column.index).lstrip("+-").isdigit() and self._cell(after).isdigit()):
            return False
        unread = all(other.index != after for other in layout.columns.values())
        return len(self.cells) > layout.width or (unread and not layout.has_points(column.index))


def _unknown_unit_refusal(word: str) -> Refusal:
    return Refusal(f'"{word}" is not a unit here. Use mm, µm or in.')


def _ambiguous_mark_refusal(cell: str) -> Refusal:
    return Refusal(
        f'"{cell}" could have a decimal mark or a thousands mark.'
        " Add --decimal point or --decimal comma, whichever the file uses for decimals."
    )
