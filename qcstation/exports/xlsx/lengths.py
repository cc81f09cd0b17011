"""Lengths as the numbers of a workbook, in the unit of a part's drawing."""

from qcstation.exports.xlsx.styles import LENGTH, Look, look
from qcstation.inspection.plan import Plan
from qcstation.lengths import Unit, as_mm, length_text
from qcstation.records.as_text import size_text

SIZE_LOOKS: dict[Unit, Look] = {"mm": LENGTH, "in": look(num_format="0.0000###")}


def length_number(length: int | None, unit: Unit = "mm") -> float | None:
    if length is None:
        return None
    return as_mm(length) if unit == "mm" else float(length_text(length, unit))


def size_number(plan: Plan, name: str, size: int | None) -> float | None:
    """A size of the named characteristic, on the same side of each limit as the stored one."""
    if size is None:
        return None
    return as_mm(size) if plan.unit == "mm" else float(size_text(plan, name, size))
