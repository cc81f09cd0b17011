"""The limits that a file gives beside its readings. They are compared, and judge nothing."""

import math
from collections.abc import Iterator
from contextlib import suppress

from qcstation.errors import Refusal
from qcstation.imports.reading_cells import Cell
from qcstation.inspection.judging import is_wild
from qcstation.inspection.plan import Characteristic
from qcstation.lengths import Limits, Unit, nm
from qcstation.spreadsheets.numbers import cell_number
from qcstation.spreadsheets.options import DecimalMark
from qcstation.spreadsheets.reader import SheetTable
from qcstation.spreadsheets.rows import Row
from qcstation.spreadsheets.units import UNITS, unit_name
from qcstation.spreadsheets.words import is_rule

_MOST_KEPT = 500
_ROUNDING = 2
"""Nanometres that a limit loses when it is written in inches."""


class FileLimits:
    """The different limits that the rows of a table have for each characteristic."""

    def __init__(self, table: SheetTable, decimal: DecimalMark | None) -> None:
        self._table, self._decimal = table, decimal
        self._seen: dict[tuple[str, ...], tuple[Characteristic, Limits | None]] = {}

    def is_outside(self, row: Row, cell: Cell) -> bool:
        """Notes the limits in a reading's row, and says whether its size is outside them."""
        characteristic, size = cell.result.point.characteristic, cell.result.size
        if not cell.quantity or size is None:
            return False
        key = characteristic.name, row.cell("lower"), row.cell("upper"), cell.quantity.unit
        if key not in self._seen and len(self._seen) < _MOST_KEPT:
            self._seen[key] = characteristic, self._read(row, cell.quantity.unit)
            if cell.quantity.assumed and characteristic.limits:
                self._check_unit(row, characteristic.limits, cell.quantity.unit)
        _, limits = self._seen.get(key, (None, None))
        if not limits or size in limits:
            return False
        # Limits that would be wild as sizes are deviations from a nominal.
        ends = (end for end in (limits.lower, limits.upper) if end is not None)
        return not any(is_wild(characteristic, end) for end in ends)

    def differences(self) -> Iterator[str]:
        """A notice of where the limits are not the plan's, if anywhere."""
        differing = dict.fromkeys(
            f"{own.name} is {limits.text(own.unit)} in the file,"
            f" and {own.limits.text(own.unit)} here"
            for own, limits in self._seen.values()
            if limits and own.limits and not _are_alike(limits, own.limits)
        )
        if differing:
            listed = "; ".join(differing)
            yield f"The file's limits differ from this batch's, which were used: {listed}."

    def _check_unit(self, row: Row, ours: Limits, assumed: Unit) -> None:
        """Refuses a bare number beside limits that are the plan's only in another unit."""
        other: Unit = "mm" if assumed == "in" else "in"
        theirs = self._read(row, other)
        if not theirs or theirs == self._read(row, assumed) or not (theirs.upper and ours.upper):
            return
        if math.isclose(theirs.upper, ours.upper, rel_tol=0.05):
            raise row.refusal(
                "value",
                f"The number has no unit, and its limits seem to be in {unit_name(other)}."
                " Add --unit in or --unit mm to say which the file has.",
            )

    def _read(self, row: Row, unit: Unit) -> Limits | None:
        """A row's limits, in the unit of its value unless their headings have one."""

        def end(name: str) -> int | None:
            if is_rule(row.cell(name)):
                return None
            own = UNITS.get(self._table.columns[name].note.casefold(), unit)
            return nm(cell_number(row.cell(name), self._decimal), own)

        with suppress(Refusal):
            return Limits(end("lower"), end("upper"), "the file")
        return None


def _are_alike(theirs: Limits, ours: Limits) -> bool:
    """Whether limits agree. One of zero is as good as none, as for a runout."""
    ends = [(theirs.lower, ours.lower), (theirs.upper, ours.upper)]
    return all(abs((one or 0) - (other or 0)) <= _ROUNDING for one, other in ends)
