"""A small end view of a part, with arrows at the size that is measured next."""

from dataclasses import dataclass
from itertools import product
from math import hypot
from typing import Literal

from rich.style import Style

from qcstation.inspection.plan import Plan, Point
from qcstation.ui.widgets.canvas import ACROSS, DOWN, Canvas
from qcstation.ui.widgets.lines import Line

Shape = Literal["bush", "shell", "housing", "journal"]

WIDTH, HEIGHT = 21, 7
_GRADED_SHAPES: dict[str, Shape] = {"wall": "shell", "housing": "housing", "journal": "journal"}
_OUTSIDE_ARROWS = ((0, 3, "──▶"), (18, 3, "◀──"))
_ARROWS: dict[tuple[Shape, str], tuple[tuple[int, int, str], ...]] = {
    ("bush", "s3"): ((12, 3, "──▶"), (18, 3, "◀──")),
    ("bush", "D_o"): _OUTSIDE_ARROWS,
    ("bush", "D_i_ch"): ((6, 3, "◀───────▶"),),
    ("shell", "s3"): ((9, 1, "90°"), (10, 2, "│"), (10, 3, "▼"), (10, 6, "▲")),
    ("housing", "D_H"): ((10, 1, "▲"), (10, 2, "│"), (10, 3, "│"), (10, 4, "│"), (10, 5, "▼")),
    ("journal", "D_J"): _OUTSIDE_ARROWS,
}
"""The column, row and text of the arrows for each size."""
_PLACES = {"shell": "crown", "housing": "square to the split"}
"""These arrows mark one place, so they are drawn only for a point whose hint names it."""


@dataclass(frozen=True)
class PartDrawing:
    shape: Shape
    characteristic: str
    """The one that gets arrows. It is empty where the plan does not say where a point lies."""

    def lines(self, metal: Style, arrows: Style) -> list[Line]:
        canvas = Canvas(WIDTH, HEIGHT)
        for x, y in product(range(WIDTH * ACROSS), range(HEIGHT * DOWN)):
            if _is_metal(self.shape, x - (WIDTH * ACROSS - 1) / 2, y - (HEIGHT * DOWN - 1) / 2):
                canvas.dot(x, y, metal)
        for column, row, text in _ARROWS.get((self.shape, self.characteristic), ()):
            canvas.text(column, row, text, arrows)
        return canvas.lines()


def part_drawing(plan: Plan, point: Point) -> PartDrawing | None:
    """The drawing for a point, if the plan shows what kind of part it has."""
    sources = (each.limits.source for each in plan.characteristics if each.limits)
    if plan.sorting:
        shape = _GRADED_SHAPES[plan.sorting.of]
    elif any("ISO 3547" in source for source in sources):
        shape = "bush"
    else:
        return None
    is_placed = _PLACES.get(shape, "") in point.hint
    return PartDrawing(shape, point.characteristic.name if is_placed else "")


def _is_metal(shape: Shape, x: float, y: float) -> bool:
    """Whether a dot, counted from the middle, lies in the part. A split is left open."""
    if shape == "shell":
        return y > -10 and 14.5 < hypot(x, y + 10) < 19.5
    if shape == "journal":
        return hypot(x, y) < 14
    in_split = abs(y) < 1 if shape == "housing" else abs(x) < 1 and y < 0
    return 10.3 < hypot(x, y) < 14 and not in_split
