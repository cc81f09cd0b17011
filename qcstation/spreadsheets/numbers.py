"""Reads the numbers in a table's cells."""

import re
from collections.abc import Iterable
from decimal import Decimal

from qcstation.errors import Refusal
from qcstation.spreadsheets.options import DecimalMark
from qcstation.spreadsheets.units import is_unit

# Stands for a formula that was saved without its result. No table can hold this character.
UNCALCULATED = "\0"

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?0{0,2}[0-9]{1,2})?")
_PLAIN = re.compile(r"-?[0-9]{1,9}\.[0-9]{1,18}")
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


def split_unit(cell: str) -> tuple[str, str]:
    """The number and the unit of a cell such as "1.994 mm". The unit may be empty."""
    match = not cell[-1].isdigit() and len(cell) < 80 and _WITH_UNIT.fullmatch(cell)
    if match and is_unit(match[2]):
        return cell if isinstance(cell, NumericCell) else match[1], match[2]
    return cell, ""


def cell_number(cell: str, mark: DecimalMark | None = None) -> Decimal:
    """A cell's number. A lone point or comma is the decimal mark, unless `mark` is the other."""
    if isinstance(cell, NumericCell):
        value = cell.number
    elif mark != "comma" and _PLAIN.fullmatch(cell):
        return Decimal(cell)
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


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return bool(cell and _NUMBER.fullmatch(split_unit(cell)[0].replace(",", ".").lstrip("−")))


def may_be_thousands(cell: str) -> bool:
    """Whether a cell such as 1,994 could also be read as 1994."""
    return not isinstance(cell, NumericCell) and bool(_THOUSANDS.fullmatch(cell))


def largest_unambiguous(cells: Iterable[str], mark: str) -> Decimal:
    """The largest magnitude among the cells whose number can be read only one way.

    It is zero if one of them has `mark` before its decimals, which settles what the mark means.
    """
    clear = [cell for cell in cells if is_number(cell) and not may_be_thousands(cell)]
    plain = () if any(mark in cell for cell in clear) else (c.replace(",", ".") for c in clear)
    return max((abs(Decimal(c)) for c in plain if _NUMBER.fullmatch(c)), default=Decimal(0))
