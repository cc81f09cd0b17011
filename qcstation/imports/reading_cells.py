"""Reads and judges the cell that holds one point of a piece."""

from collections.abc import Callable
from typing import NamedTuple

from qcstation.inspection.judging import (
    Result,
    is_wild,
    is_wrongly_negative,
    judge_check,
    judge_point,
)
from qcstation.inspection.plan import Characteristic, Plan, Point
from qcstation.lengths import length_text, nm
from qcstation.records.pieces import Origin
from qcstation.spreadsheets.rows import Quantity, Row
from qcstation.spreadsheets.words import GO, NO_GO, normalise


class Cell(NamedTuple):
    """A judged point, and what the file has for it. A go / no-go check has no quantity."""

    result: Result
    origin: Origin
    quantity: Quantity | None = None


def cell_reader(
    plan: Plan, point: Point, column: str, *, unit: str = "", may_be_wild: bool = False
) -> Callable[[Row], Cell | None]:
    """A function that reads a point from a column, and gives None for an empty cell.

    `unit` is a word for one that the point's name has beside it.
    """
    characteristic = point.characteristic

    def read_check(row: Row) -> Cell | None:
        if column not in row:
            return None
        text = row.text(column)
        if (word := normalise(text)) not in GO | NO_GO or "?" in text:
            raise row.refusal(column, f'"{text}" is not a result. Write go or no-go.')
        return Cell(
            judge_check(point, word in GO), Origin("imported", "go" if word in GO else "no-go")
        )

    def read_size(row: Row) -> Cell | None:
        if column not in row:
            return None
        quantity = row.quantity(column, unit)
        size = nm(quantity.number, quantity.unit)
        if not characteristic.formula:
            if is_wrongly_negative(characteristic, size):
                raise row.refusal(column, _negative_message(point, size))
            if not may_be_wild and is_wild(characteristic, size):
                raise row.refusal(column, _wild_message(characteristic, size))
        origin = Origin("imported", f"{quantity.number:f} {quantity.unit}")
        return Cell(judge_point(plan, point, size), origin, quantity)

    return read_check if characteristic.is_check else read_size


def _negative_message(point: Point, size: int) -> str:
    unit = point.characteristic.unit
    return (
        f"{length_text(size, unit)} {unit} is negative, which {point} cannot be. Correct it. If it"
        " can, give it a lower limit or a `plausible` range in the station file, and use a new"
        " batch."
    )


def _wild_message(characteristic: Characteristic, size: int) -> str:
    unit, limits = characteristic.unit, characteristic.limits
    against = f" for limits of {limits.text(unit)}" if limits else ""
    return (
        f"{length_text(size, unit)} {unit} is implausible{against}. Correct it, or give its unit in"
        f" the heading or with --unit {'mm' if unit == 'in' else 'in'}. If such sizes are real, set"
        " `plausible` in the station file and use a new batch."
    )
