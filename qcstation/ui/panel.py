"""The base of the bench's displays, and the styles they share."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip
from textual.widget import Widget

from qcstation.assembly.colours import ink
from qcstation.assembly.grading import Grade
from qcstation.lengths import Limits, mm, nearest
from qcstation.text import printable

Shown = TypeVar("Shown")
Run = str | tuple[str, Style]
Line = Sequence[Run]

BOLD = Style(bold=True)
MARKS = {"pass": "✓", "fail": "✗", "undecided": "?"}


class Panel(Widget, Generic[Shown]):
    """Lines drawn from one value. They are never read as markup, and a change needs no layout."""

    COMPONENT_CLASSES = {f"tone--{tone}" for tone in ("pass", "fail", "undecided", "muted", "next")}
    ALLOW_SELECT = False

    shown: Shown | None = None
    _strips: list[Strip] | None = None

    def draw(self, shown: Shown, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def show(self, shown: Shown) -> None:
        if shown != self.shown:
            self.shown = shown
            self._redraw()

    def tone(self, name: str) -> Style:
        style = self.get_component_rich_style(f"tone--{name}")
        return Style(color=style.color, bold=style.bold)

    def on_resize(self) -> None:
        self._redraw()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._strips = None

    def render_line(self, y: int) -> Strip:
        if self._strips is None:
            (width, height), base = self.size, self.rich_style
            lines = [] if self.shown is None else [*self.draw(self.shown, width, height)]
            lines.append([])
            self._strips = [_strip(line, base).adjust_cell_length(width, base) for line in lines]
        return self._strips[min(y, len(self._strips) - 1)]

    def _redraw(self) -> None:
        self._strips = None
        self.refresh()


def painted(paint: str) -> Style:
    return Style(color=ink(paint), bgcolor=paint)


def brief(size: int, limits: Limits | None = None, step: int = 100) -> str:
    """A size to the nearest `step`, unless that would show it on the wrong side of a limit."""
    rounded = nearest(size, step) * step
    return mm(size if limits and (rounded in limits) != (size in limits) else rounded)


def chips(grade: Grade) -> list[Run]:
    """A patch of each of a grade's paints. The outline keeps black and white in sight."""
    return [("[]", painted(paint)) for paint in grade.paints] or ["[]"]


def _strip(line: Line, base: Style) -> Strip:
    runs = ((run, None) if isinstance(run, str) else run for run in line)
    return Strip([Segment(printable(text), base + style) for text, style in runs])
