"""One row of a user's table, read cell by cell."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import NamedTuple, TypeVar

from qcstation.errors import Refusal
from qcstation.lengths import Unit, nm
from qcstation.spreadsheets import csv_source, dates, numbers, words
from qcstation.spreadsheets.headers import Column
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.sources import TableSource
from qcstation.spreadsheets.table_units import TableUnits
from qcstation.text import LONGEST_NAME, validate_name

Value = TypeVar("Value")

MISSING = "The value is missing. Fill it in, or delete the row."

_CLOCK_ONLY = re.compile(r"[0-9]{1,2}:")
_EXCEL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|#+)")
_EXCEL_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]{2}")
# Most serials are like this, and need only the one test.
_PLAIN_TEXT = re.compile(rf"[-/\w]{{1,{LONGEST_NAME}}}", re.ASCII)
# Each column of statuses, with the words in it that void a row and those that do not.
_STATUS_WORDS = (
    ("status", words.VOID, words.VALID | words.NOT_PASSED),
    ("valid", words.VOID | words.NO, words.VALID | words.YES),
    ("void", words.VOID | words.YES, words.NO),
)


class Quantity(NamedTuple):
    """The number in a cell as it is written, and its unit."""

    number: Decimal
    unit: Unit
    assumed: bool
    """Nothing in the file or the options gave the unit."""


class Notation:
    """A table's columns, and how its numbers and dates are written, judged by its first rows."""

    def __init__(
        self,
        source: TableSource,
        sample: Sequence[csv_source.NumberedRow],
        units: TableUnits,
        hints: ReadOptions,
    ) -> None:
        self.source, self.units = source, units
        self.separator, self.unknown_page = source.grid.separator, source.grid.unknown_page
        self.decimal = "point" if source.grid.is_dfq else hints.decimal
        self.columns = {column.name: column for column in source.header.columns}
        common = self.columns.keys() & source.layout.common
        self.statuses = [each for each in _STATUS_WORDS if each[0] in common]
        stated = dates.parse_zone(hints.timezone) if hints.timezone else None
        self.zone = cache(lambda note: dates.column_zone(note, stated))
        self.zone_assumed = False

        def cells(index: int) -> list[str]:
            return [row[index] for _, row in sample]

        self.date_order = cache(lambda index: hints.dates or dates.infer_date_order(cells(index)))
        self.largest_number = cache(lambda i, mark: numbers.largest_unambiguous(cells(i), mark))
        self.has_points = cache(lambda index: any("." in cell for cell in cells(index)))

    def may_split(self, cell: str) -> bool:
        """Whether a cell could be the first half of a number with a decimal comma."""
        return self.separator == "," and not self.decimal and cell.lstrip("+-").isdigit()


@dataclass(slots=True)
class Row:
    """One row of a table, with a cell under every heading. It is not frozen, which is slow.

    Getters take a column's name as the layout gives it. Those that parse refuse an empty cell.
    """

    _notation: Notation
    line: int
    cells: list[str]

    def __contains__(self, name: str) -> bool:
        """Whether the table has this column, and this row a value in it."""
        return bool(self.cell(name))

    def cell(self, name: str) -> str:
        """A cell as it stands. It is empty if the table lacks the column."""
        column = self._notation.columns.get(name)
        return self.cells[column.index] if column else ""

    def spellings(self, name: str) -> list[str]:
        """What a cell says in each code page that its file may be in."""
        return self._notation.source.grid.spellings(self.cell(name))

    def is_one_of(self, name: str, known: frozenset[str]) -> bool:
        """Whether a cell is one of these words, in any case and punctuation."""
        return any(words.normalise(text) in known for text in self.spellings(name))

    def refusal(self, name: str | None, message: str) -> Refusal:
        """An error in one cell, or in the whole row."""
        heading = self._notation.columns[name].heading if name else None
        return self._notation.source.refusal(self.line, heading, message)

    def is_void(self) -> bool:
        """Whether the row's status says that it does not count. An unknown one is refused."""
        for name, void, valid in self._notation.statuses:
            cell = self.cell(name)
            if words.is_rule(cell):
                continue
            if self.is_one_of(name, void):
                return True
            if not self.is_one_of(name, valid):
                raise self.refusal(
                    name,
                    f'It is not known whether a row with "{cell[:40]}" counts. Write valid or void,'
                    f" or add --column {name}= to pass over the column.",
                )
        return False

    def text(self, name: str) -> str:
        """A name or serial as it is shown, leading zeros included."""
        cell = self.cells[self._notation.columns[name].index]
        if type(cell) is str and _PLAIN_TEXT.fullmatch(cell):
            return cell
        return self._read(name, self._parse_text)

    def integer(self, name: str) -> int:
        """A whole number, zero or more."""
        return self._read(name, self._parse_integer)

    def quantity(self, name: str, unit: str = "") -> Quantity:
        """A number and its unit. `unit` is a word for one that stands elsewhere in the row."""
        return self._read(name, lambda cell, column: self._parse_quantity(cell, column, unit))

    def length(self, name: str) -> int:
        """A length in whole nanometres."""
        number, unit, _ = self.quantity(name)
        return nm(number, unit)

    def time(self, name: str, day: str | None = None) -> datetime:
        """A date or a time, in UTC. The column `day` has the date, if this cell is only a clock."""
        notation, clock = self._notation, ""
        zone = self._read(name, lambda _, column: notation.zone(column.note))
        cell = dates.from_excel(self.cell(name))
        if day and _CLOCK_ONLY.match(cell):
            name, clock = day, f" {cell}"

        def parse(cell: str, column: Column) -> datetime:
            written = dates.from_excel(cell).removesuffix("T00:00:00") + clock
            if not (zone or notation.zone_assumed):
                notation.zone_assumed = not dates.states_zone(written)
            return dates.parse_datetime(written, notation.date_order(column.index), zone)

        return self._read(name, parse)

    def _read(self, name: str, parse: Callable[[str, Column], Value]) -> Value:
        """Parses a column's cell, and puts the file, row and column before any refusal."""
        column = self._notation.columns[name]
        cell = self.cells[column.index]
        try:
            if not cell:
                raise Refusal(MISSING)
            if cell == numbers.UNCALCULATED:
                raise Refusal("The formula has no result. Open the file in Excel and save it.")
            if self._notation.unknown_page and not cell.isascii():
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
        mark = self._notation.decimal
        if not mark and numbers.may_be_thousands(cell):
            raise _ambiguous_mark_refusal(cell)
        value = numbers.cell_number(cell, mark)
        if value < 0 or value % 1:
            raise Refusal(f'"{cell}" is not a whole number of zero or more. Correct it.')
        return int(value)

    def _parse_quantity(self, cell: str, column: Column, beside: str) -> Quantity:
        notation = self._notation
        digits, own = numbers.split_unit(cell)
        unit, assumed = notation.units.unit(column, self.cells, own, beside)
        value = numbers.cell_number(digits, notation.decimal)
        if not notation.decimal and numbers.may_be_thousands(digits):
            mark = digits[-4]
            if notation.largest_number(column.index, mark) > 100 * abs(value) or (
                unit == "um" and (mark == "," or notation.separator == ";")
            ):
                raise _ambiguous_mark_refusal(digits)
        if notation.may_split(cell) and self._is_followed_by_decimals(column):
            raise Refusal(
                f'"{cell},{self.cells[column.index + 1]}" could be one number or two cells.'
                " Save the file with semicolons, or add --decimal point if they are two."
            )
        return Quantity(value, unit, assumed)

    def _is_followed_by_decimals(self, column: Column) -> bool:
        """Whether a decimal comma may have pushed the decimals into a column that is not read."""
        header, after = self._notation.source.header, column.index + 1
        if not "".join(self.cells[after : after + 1]).isdigit():
            return False
        if len(self.cells) > len(header.headings):
            return True
        return after in header.unread and not self._notation.has_points(column.index)


def _ambiguous_mark_refusal(cell: str) -> Refusal:
    return Refusal(
        f'"{cell}" could have a decimal mark or a thousands mark.'
        " Add --decimal point or --decimal comma, whichever the file uses for decimals."
    )
