"""The base of the bench's displays, and the styles they share."""

from collections.abc import Iterable, Sequence
from enum import StrEnum, auto
from functools import cache, lru_cache
from itertools import zip_longest
from typing import Generic, TypeVar

from rich.segment import Segment
from rich.style import Style
from textual._compositor import LayoutUpdate
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from qcstation.inspection.verdicts import Verdict
from qcstation.schemes.colours import text_colour_on
from qcstation.schemes.grading import AnyGrade
from qcstation.text import printable
from qcstation.ui.widgets.lines import BOLD, PLAIN, Line, Run, fit, line_width, merge_runs

Shown = TypeVar("Shown")


class Tone(StrEnum):
    """A style of text that station.tcss takes from the theme."""

    SUCCESS = auto()
    ERROR = auto()
    WARNING = auto()
    PRIMARY = auto()
    MUTED = auto()
    FRAME = auto()


Phrase = tuple[str, Tone | None]
"""A short text, and its tone."""

VERDICT_MARKS = {Verdict.PASS: "✓", Verdict.FAIL: "✗", Verdict.UNDECIDED: "?"}
VERDICT_TONES = {
    Verdict.PASS: Tone.SUCCESS,
    Verdict.FAIL: Tone.ERROR,
    Verdict.UNDECIDED: Tone.WARNING,
}
CARD_SIDES = 4
"""The cells that a card's frame and padding take from its width."""

_EDGE = Style(color="#808080")


class Panel(Widget, Generic[Shown]):
    """Lines drawn from one value. They are never read as markup, and a change needs no layout."""

    COMPONENT_CLASSES = {f"tone--{tone}" for tone in Tone}
    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.auto_links = False
        self.shown: Shown | None = None
        self._lines: list[Line] = []
        self._tones: dict[Tone, Style] = {}
        self._base: Style | None = None
        self._width = 0
        self._is_ahead = False

    def draw(self, shown: Shown, width: int, height: int) -> Sequence[Line]:
        """The lines that show this value at this size."""
        raise NotImplementedError

    def show(self, shown: Shown) -> None:
        """Shows a value. Only the rows that change are painted, since a verdict may be waiting."""
        if self._is_ahead:
            self._is_ahead = False
            self.refresh()
        if shown == self.shown:
            return
        self.shown, before = shown, self._lines
        if not before:
            self._forget_lines()
            return
        self._lines = self._draw_lines()
        changed = [y for y, (old, new) in enumerate(zip_longest(before, self._lines)) if old != new]
        if changed:
            self.refresh(*(Region(0, y, self._width, 1) for y in changed))

    def show_at_once(self, shown: Shown) -> None:
        """Shows a value before anything else runs. The panel must have no border or padding.

        Textual's way to the terminal is four messages and a pass over every widget behind this one,
        which takes longer than the commit. So the rows are written here, and Textual is told
        at the next `show`, which must follow.
        """
        if not (self._lines and self.screen.is_active):
            self.show(shown)
            return
        self.shown = shown
        self._lines, region = self._draw_lines(), self.region
        strips = [self.render_line(y) for y in range(region.height)]
        background = self.background_colors[1]
        for line_filter in self.get_line_filters():
            strips = [strip.apply_filter(line_filter, background) for strip in strips]
        self.app._display(self.screen, LayoutUpdate([[strip] for strip in strips], region))
        self._is_ahead = True

    def tone(self, tone: Tone | None) -> Style:
        """The style of a tone in the current theme."""
        if tone is None:
            return PLAIN
        if tone not in self._tones:
            style = self.get_component_rich_style(f"tone--{tone}")
            self._tones[tone] = Style(color=style.color, bold=style.bold)
        return self._tones[tone]

    def phrases(self, phrases: Iterable[Phrase]) -> list[Line]:
        """Each phrase as a line of its own, in its tone."""
        return [[(text, self.tone(tone))] for text, tone in phrases]

    def card(
        self,
        lines: Sequence[Line],
        size: tuple[int, int],
        title: Line,
        *,
        corner: Line = (),
        footer: Line = (),
    ) -> list[Line]:
        """Frames lines. The `title` and the `corner` sit in the top edge, where both fit."""
        (width, height), frame = size, self.tone(Tone.FRAME)

        def edge(ends: str, *labels: Line) -> Line:
            left, right = ([" ", *label, " "] if line_width(label) else [] for label in labels)
            room = width - CARD_SIDES
            if line_width([*left, *right]) > room:
                left, right = fit(left, min(line_width(left), room)), []
            rule = "─" * (room - line_width([*left, *right]))
            return [(f"{ends[0]}─", frame), *left, (rule, frame), *right, (f"─{ends[1]}", frame)]

        inside = [*lines, *[()] * height][: height - 2]
        return [
            edge("╭╮", title, corner),
            *([("│ ", frame), *fit(line, width - CARD_SIDES), (" │", frame)] for line in inside),
            edge("╰╯", footer, ()),
        ]

    def on_resize(self) -> None:
        self._forget_lines()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._lines, self._tones, self._base = [], {}, None

    def render_line(self, y: int) -> Strip:
        self._lines = self._lines or self._draw_lines()
        self._base = self._base or self.rich_style
        return _strip(
            tuple(self._lines[y]) if y < len(self._lines) else (), self._base, self._width
        )

    def _draw_lines(self) -> list[Line]:
        self._width, height = self.size
        if self.shown is None or not (self._width and height):
            return []
        return [*self.draw(self.shown, self._width, height)][:height]

    def _forget_lines(self) -> None:
        self._lines = []
        self.refresh()


@cache
def paint_style(paint: str) -> Style:
    """A background of this paint, with bold text that can be read on it."""
    return Style(color=text_colour_on(paint), bgcolor=paint, bold=True)


def swatches(grade: AnyGrade, label: str = "  ") -> list[Run]:
    """A patch of each of a grade's paints. The edges keep black and white in sight."""
    first, *others = [paint_style(paint) for paint in grade.paints] or [BOLD]
    return [("▕", _EDGE), (label, first), *((" ", style) for style in others), ("▏", _EDGE)]


def grade_chip(grade: AnyGrade) -> list[Run]:
    """A grade's name on its paint."""
    return swatches(grade, f" {grade.name} ")


@lru_cache(maxsize=128)
def _strip(line: tuple[Run, ...], base: Style, width: int) -> Strip:
    """A line as Textual paints it. It remembers its escape codes, so it is worth keeping."""
    segments = [Segment(printable(text), base + style) for text, style in merge_runs(line)]
    return Strip(segments).adjust_cell_length(width, base)
