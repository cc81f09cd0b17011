"""Reads and judges the cells of one piece in a table of readings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from qcstation.imports.intervals import Interval, possible_values
from qcstation.imports.reading_columns import column_name, computed_columns, labels_in
from qcstation.inspection.computing import with_computed
from qcstation.inspection.expressions import PointKey
from qcstation.inspection.judging import Result, is_wild, judge_check, judge_point
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import Unit, length_text, nm
from qcstation.spreadsheets.headers import normalise_heading
from qcstation.spreadsheets.numbers import UNITS, split_unit
from qcstation.spreadsheets.reader import SheetTable
from qcstation.spreadsheets.rows import Row

# Not yes, no, 1 or 0, which could as well say whether a fault was found.
_CHECKS = {
    **dict.fromkeys(("go", "pass", "passed", "ok", "good", "io"), True),
    **dict.fromkeys(("nogo", "fail", "failed", "nok", "notok", "ng", "bad", "nio"), False),
}


@dataclass(frozen=True)
class _Quantity:
    """The number in a cell, and its unit."""

    number: Decimal
    unit: Unit
    assumed: bool
    """Nothing gave it a unit, and it was read in inches since the part is drawn in them."""


class CellReader:
    """Turns the cells of each row into judged points."""

    def __init__(self, plan: Plan, table: SheetTable) -> None:
        self.plan, self.table = plan, table
        self.inches_assumed = False
        self._columns = [(column_name(point), point) for point in plan.measured_points]
        self._computed = {
            p.key: name for name, p in computed_columns(plan).items() if name in table
        }
        self._has_unit_column = "unit" in labels_in(table, plan)

    def read(self, row: Row) -> tuple[list[Result], list[str]]:
        """A piece's results, computed ones last, and the raw text of each that was in a cell."""
        readings, raws, quantities = [], [], {}
        for column, point in self._columns:
            if point.characteristic.is_check:
                go = _answer_in(row, column)
                readings.append(judge_check(point, go))
                raws.append("go" if go else "no-go")
            else:
                quantity = quantities[point.key] = self._quantity(row, column)
                readings.append(
                    judge_point(self.plan, point, _plausible_size(point, quantity, row))
                )
                raws.append(f"{quantity.number:f} {quantity.unit}")
        results = with_computed(self.plan, readings)
        if self.inches_assumed and any(result.verdict is Verdict.FAIL for result in results):
            self._check_not_millimetres(row, results, quantities)
        if self._computed:
            self._check_computed(row, results, quantities)
        return results, raws

    def _quantity(self, row: Row, name: str) -> _Quantity:
        number, unit = row.quantity(name)
        if unit != "mm" or self.plan.unit == "mm":
            return _Quantity(number, unit, assumed=False)
        column = self.table.columns[name]
        in_row = self._has_unit_column and "unit" in row and row.text("unit").casefold() in UNITS
        if column.unit or split_unit(row.cells[column.index])[1] or in_row:
            return _Quantity(number, unit, assumed=False)
        self.inches_assumed = True
        return _Quantity(number, "in", assumed=True)

    def _check_not_millimetres(
        self, row: Row, results: Sequence[Result], quantities: Mapping[PointKey, _Quantity]
    ) -> None:
        """Refuses bare numbers that fail as inches, but as mm lie between two limits above zero."""
        as_mm = [
            judge_point(self.plan, point, nm(quantity.number))
            if (quantity := quantities.get(point.key)) and quantity.assumed
            else result
            for (_, point), result in zip(self._columns, results, strict=False)
        ]
        for result, other in zip(results, with_computed(self.plan, as_mm), strict=True):
            limits = result.point.characteristic.limits
            telling = limits and limits.range and limits.range.lower > 0
            if telling and (result.verdict, other.verdict) == (Verdict.FAIL, Verdict.PASS):
                raise row.refusal(
                    None,
                    f"{result.point} fails in inches, the unit of part {self.plan.part}, and would"
                    " pass in mm. Put [in] or [mm] in the headings to say which the file has.",
                )

    def _check_computed(
        self, row: Row, results: Sequence[Result], quantities: Mapping[PointKey, _Quantity]
    ) -> None:
        """Refuses a file's own computed value that no rounding of the cells could explain."""
        unit = self.plan.unit
        inputs = {
            key: Interval.rounding_to(q.number, q.unit, unit) for key, q in quantities.items()
        }
        for result in results:
            point = result.point
            column = self._computed.get(point.key)
            if not column or column not in row or result.size is None:
                continue
            stated = self._quantity(row, column)
            try:
                possible = possible_values(self.plan.expressions[point.key], inputs)
            except ZeroDivisionError:  # so any value is possible
                continue
            if not possible.overlaps(Interval.rounding_to(stated.number, stated.unit, unit)):
                raise row.refusal(
                    column,
                    f"It has {stated.number:f} {stated.unit}, but {point.characteristic.formula}"
                    f" gives {length_text(result.size, unit)} {unit}. Correct the row, or delete"
                    " the column to have it computed.",
                )


def _answer_in(row: Row, column: str) -> bool:
    """Whether a go / no-go check was a go."""
    word = row.text(column)
    go = _CHECKS.get(normalise_heading(word))
    if go is None or "?" in word:
        raise row.refusal(column, f'"{word}" is not a result. Write go or no-go.')
    return go


def _plausible_size(point: Point, quantity: _Quantity, row: Row) -> int:
    characteristic, size = point.characteristic, nm(quantity.number, quantity.unit)
    if not is_wild(characteristic, size):
        return size
    column, unit, limits = column_name(point), characteristic.unit, characteristic.limits
    against = f" for limits of {limits.text(unit)}" if limits else ""
    raise row.refusal(
        column,
        f"{length_text(size, unit)} {unit} is implausible{against}. Correct it, or put its unit in"
        f' the heading, like "{column} [{"mm" if unit == "in" else "in"}]". If such sizes are real,'
        " set `plausible` in the station file and use a new batch.",
    )
