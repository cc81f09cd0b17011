"""The base of the bench's displays, and the styles they share."""

from collections.abc import Sequence
from enum import StrEnum, auto
from itertools import zip_longest
from typing import Generic, TypeVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import Limits, Unit, length_text, round_quotient
from qcstation.schemes.colours import text_colour_on
from qcstation.schemes.grading import AnyGrade
from qcstation.text import printable

Shown = TypeVar("Shown")
Run = str | tuple[str, Style]
"""A stretch of text in one style."""
Line = Sequence[Run]


class Tone(StrEnum):
    """A style of text that station.tcss takes from the theme."""

    SUCCESS = auto()
    ERROR = auto()
    WARNING = auto()
    PRIMARY = auto()
    MUTED = auto()


Phrase = tuple[str, Tone | None]
"""A short text, and its tone."""

BOLD = Style(bold=True)
VERDICT_MARKS = {Verdict.PASS: "✓", Verdict.FAIL: "✗", Verdict.UNDECIDED: "?"}
VERDICT_TONES = {
    Verdict.PASS: Tone.SUCCESS,
    Verdict.FAIL: Tone.ERROR,
    Verdict.UNDECIDED: Tone.WARNING,
}


class Panel(Widget, Generic[Shown]):
    """Lines drawn from one value. They are never read as markup, and a change needs no layout."""

    COMPONENT_CLASSES = {f"tone--{tone}" for tone in Tone}
    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.shown: Shown | None = None
        self._strips: list[Strip] = []
        self._tones: dict[Tone, Style] = {}

    def draw(self, shown: Shown, width: int, height: int) -> Sequence[Line]:
        """The lines that show this value at this size."""
        raise NotImplementedError

    def show(self, shown: Shown) -> None:
        """Shows a value. Only the rows that change are painted, since a verdict may be waiting."""
        if shown == self.shown:
            return
        self.shown, before = shown, self._strips
        if not before:
            self.refresh()
            return
        self._strips = self._draw_strips()
        rows = enumerate(zip_longest(before, self._strips))
        if changed := [Region(0, y, self.size.width, 1) for y, (old, new) in rows if old != new]:
            self.refresh(*changed)

    def tone(self, tone: Tone) -> Style:
        """The style of a tone in the current theme."""
        if tone not in self._tones:
            style = self.get_component_rich_style(f"tone--{tone}")
            self._tones[tone] = Style(color=style.color, bold=style.bold)
        return self._tones[tone]

    def on_resize(self) -> None:
        self._strips = []
        self.refresh()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._strips, self._tones = [], {}

    def render_line(self, y: int) -> Strip:
        self._strips = self._strips or self._draw_strips()
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)

    def _draw_strips(self) -> list[Strip]:
        (width, height), base = self.size, self.rich_style
        lines = [] if self.shown is None else [*self.draw(self.shown, width, height)]
        lines += [[]] * (height - len(lines))
        return [_strip(line, base).adjust_cell_length(width, base) for line in lines[:height]]


def paint_style(paint: str) -> Style:
    """A background of this paint, with text that can be read on it."""
    return Style(color=text_colour_on(paint), bgcolor=paint)


def rounded_size(
    size: int, unit: Unit, limits: Limits | None = None, *, coarse: bool = False
) -> str:
    """A size to 0.1 µm or 0.00001 in, unless that would show it on the wrong side of a limit."""
    step = (254 if unit == "in" else 100) * (10 if coarse else 1)
    rounded = round_quotient(size, step) * step
    return length_text(
        size if limits and (rounded in limits) != (size in limits) else rounded, unit
    )


def swatches(grade: AnyGrade) -> list[Run]:
    """A patch of each of a grade's paints. The outline keeps black and white in sight."""
    return [("[]", paint_style(paint)) for paint in grade.paints] or ["[]"]


def line_width(line: Line) -> int:
    """The cells that a line takes."""
    return sum(cell_len(run if isinstance(run, str) else run[0]) for run in line)


def _strip(line: Line, base: Style) -> Strip:
    runs = ((run, None) if isinstance(run, str) else run for run in line)
    return Strip([Segment(printable(text), base + style) for text, style in runs])
