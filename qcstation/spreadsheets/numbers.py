"""Reads the numbers and units in a table's cells."""

import re
from collections.abc import Iterable
from decimal import Decimal

from qcstation.errors import Refusal
from qcstation.lengths import Unit
from qcstation.spreadsheets.options import DecimalMark

_SPELLINGS: dict[Unit, str] = {
    "mm": "mm мм millimetre millimetres millimeter millimeters",
    "um": "um μm мкм micron microns micrometre micrometres micrometer micrometers",
    "in": 'in in. inch inches zoll дюйм " ″',
}
# Keys are casefolded, which makes the micro sign a Greek mu.
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# These are refused, rather than taken for millimetres or for another column's name.
OTHER_UNITS = {"m", "cm", "nm", "mil", "mils", "thou", "μin"}

# Stands for a formula that was saved without its result. No table can hold this character.
UNCALCULATED = "\0"

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^0-9\s.,][^0-9\s]*)")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}(?P<mark>[.,'’ \xa0\u202f])[0-9]{3}((?P=mark)[0-9]{3})*"
    r"(?P<decimals>(?!(?P=mark))[.,][0-9]+)?"
)
_MARKS: dict[DecimalMark | None, str] = {"point": ".", "comma": ",", None: ""}
_LARGEST = 10**9
_DECIMALS = 18


class NumericCell(str):
    """The text that a workbook shows for a number, with the number itself as an attribute."""

    number: Decimal


def split_unit(cell: str) -> tuple[str, Unit | None]:
    """The number and the unit of a cell such as "1.994 mm"."""
    match = not cell[-1].isdigit() and len(cell) < 80 and _WITH_UNIT.fullmatch(cell)
    if match and (unit := UNITS.get(match[2].casefold())):
        return cell if isinstance(cell, NumericCell) else match[1], unit
    return cell, None


def cell_number(cell: str, mark: DecimalMark | None = None) -> Decimal:
    """A cell's number. A lone point or comma is the decimal mark, unless `mark` is the other."""
    if isinstance(cell, NumericCell):
        value = cell.number
    else:
        plain = cell.replace("−", "-")
        stated = _MARKS[mark]
        if grouped := _GROUPED.fullmatch(plain):
            lone = _THOUSANDS.fullmatch(plain)
            if grouped["mark"] != stated and (stated or not lone):
                plain = plain.replace(grouped["mark"], "")
        if stated and ("," if stated == "." else ".") in plain:
            raise Refusal(f'"{cell[:40]}" is not a number with a decimal {mark}. Correct it.')
        plain = plain.replace(",", ".")
        if len(plain) > 60 or not _NUMBER.fullmatch(plain):
            raise Refusal(f'"{cell[:40]}" is not a number. Write it like 1.994.')
        value = Decimal(plain)
    if not value.is_finite() or abs(value) >= _LARGEST:
        raise Refusal(f'"{cell[:40]}" is too large. Correct it.')
    return round(value, _DECIMALS) if int(value.as_tuple().exponent) < -_DECIMALS else value


def may_be_thousands(cell: str) -> bool:
    """Whether a cell such as 1,994 could also be read as 1994."""
    return not isinstance(cell, NumericCell) and bool(_THOUSANDS.fullmatch(cell))


def largest_unambiguous(cells: Iterable[str]) -> Decimal:
    """The largest magnitude among the cells whose number can be read only one way."""
    plain = (cell.replace(",", ".") for cell in cells if not may_be_thousands(cell))
    return max((abs(Decimal(c)) for c in plain if _NUMBER.fullmatch(c)), default=Decimal(0))
