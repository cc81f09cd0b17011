"""Lengths as the numbers of a workbook, in the unit of a part's drawing."""

from dataclasses import dataclass

from qcstation.exports.xlsx.styles import LENGTH, Look, look
from qcstation.inspection.plan import Plan
from qcstation.lengths import NANOMETRES, UM, Unit, as_mm, length_text
from qcstation.records.as_text import size_text


@dataclass(frozen=True)
class Scale:
    """How a drawing's unit is shown: its sizes, their means, and small lengths such as a sigma."""

    size_look: Look
    mean_places: int
    small_unit: str
    small_step: int
    """The nanometres in one `small_unit`."""
    small_places: int


SCALES: dict[Unit, Scale] = {
    "mm": Scale(LENGTH, 5, "µm", UM, 3),
    "in": Scale(look(num_format="0.0000###"), 6, "in", NANOMETRES["in"], 7),
}


def length_number(length: int | None, unit: Unit = "mm") -> float | None:
    if length is None:
        return None
    return as_mm(length) if unit == "mm" else float(length_text(length, unit))


def size_number(plan: Plan, name: str, size: int | None) -> float | None:
    """A size of the named characteristic, on the same side of each limit as the stored one."""
    if size is None:
        return None
    return as_mm(size) if plan.unit == "mm" else float(size_text(plan, name, size))
