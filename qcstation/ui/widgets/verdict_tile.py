"""The tile that can be read from a metre: a verdict, a grade, a size, or why work must stop."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from rich.style import Style
from textual.color import Color

from qcstation.ui.widgets.big_letters import big_letters
from qcstation.ui.widgets.lines import BOLD, PLAIN, Line, Run, fit, line_width, wrap_text
from qcstation.ui.widgets.panel import Panel, Tone, paint_style

# Fixed, like the grades' paints: a verdict looks the same in every theme.
GREEN, RED, AMBER = "#0a7a33", "#b3001b", "#ffb000"
_BANNERS = paint_style("#b9c2ce"), paint_style("#4d586a")
_STRIPE = "▄█▀ "
_SMALL_ROWS, _LARGE_ROWS, _MOST_ROWS = 4, 7, 11
"""The heights of the three sizes of big letters."""


@dataclass(frozen=True)
class Figure:
    """A size in big digits, under its own name."""

    name: str
    text: str
    unit: str
    note: str
    limits: str = ""


@dataclass(frozen=True)
class Tile:
    """A word in big letters, a figure or both, between a banner and captions."""

    word: str
    captions: tuple[str, ...] = ()
    paints: tuple[str, ...] = ()
    """The first fills the tile, and each other one is a band."""
    _: KW_ONLY
    banner: str = ""
    figure: Figure | None = None
    footer: str = ""
    tone: Tone | None = None
    """The tone of the big letters on a tile with no paint."""
    alarm: bool = False
    """Adds hazard stripes, so that a reject cannot be taken for a red grade."""
    number: int = 0
    """Counts the verdicts. The banner is light and dark in turn, so no two in a row look alike."""
    is_new: bool = False
    """Carries the banner down both sides."""


class VerdictTile(Panel[Tile]):
    def draw(self, shown: Tile, width: int, height: int) -> Sequence[Line]:
        fill = paint_style(shown.paints[0]) if shown.paints else PLAIN
        ink = fill if shown.paints else self.tone(shown.tone) + BOLD
        top, bottom = self._top_and_bottom(shown, width, height)
        room = height - len(top) - len(bottom)
        body = _body(shown, width - (8 if width > 40 else 4), room, ink, fill)
        spare = room - len(body)
        body = [*[()] * (spare - spare // 2), *body, *[()] * (spare // 2)]
        left, right = self._sides(shown)
        middle = ([left, *fit(line, width - 2, "centre", fill), right] for line in body)
        return [*top, *middle, *bottom]

    def _top_and_bottom(self, shown: Tile, width: int, height: int) -> tuple[list[Line], ...]:
        if shown.alarm:
            black = Style(color="#000000", bgcolor=shown.paints[0]) if shown.paints else None
            stripes = black or self.tone(shown.tone)
            top = _striped_line(shown.banner, width, stripes, _BANNERS[shown.number % 2])
            return [top], [_striped_line(shown.footer, width, stripes, _BANNERS[0])]
        if shown.paints or shown.number:
            banner = _BANNERS[shown.number % 2]
            # Without its edge, a white band would vanish on the light theme.
            bands: list[Line] = [[("▁" * width, paint_style(each))] for each in shown.paints[1:]]
            return [fit([(shown.banner, banner)], width, "centre", banner)], bands[: height - 2]
        footer = [(shown.footer, self.tone(Tone.MUTED))]
        above, below = self.card([], (width, 2), [(shown.banner, BOLD)], footer=footer)
        return [above], [below]

    def _sides(self, shown: Tile) -> tuple[Run, Run]:
        if shown.is_new:
            side = " ", _BANNERS[shown.number % 2]
            return side, side
        if not shown.paints:
            side = (" " if shown.alarm else "│"), self.tone(Tone.FRAME)
            return side, side
        fill, behind = paint_style(shown.paints[0]), self.background_colors[0]
        # A white grade on the light theme, or a black one on the dark, needs an outline.
        if abs(Color.parse(shown.paints[0]).brightness - behind.brightness) < 0.1:
            return ("▏", fill), ("▕", fill)
        return (" ", fill), (" ", fill)


def _body(shown: Tile, width: int, height: int, ink: Style, fill: Style) -> list[Line]:
    """The word, the figure and the captions, each as large as the others leave room for."""
    figure, texts = shown.figure, shown.captions
    least = _SMALL_ROWS * (bool(shown.word) + bool(figure))
    if figure and height < least + 2:
        texts = f"{figure.name}: {figure.text}, {figure.note}", *texts
        figure, least = None, least - _SMALL_ROWS
    texts = (figure.note, *texts) if figure else texts
    captions = [line for text in texts for line in wrap_text(text, width)]
    if height <= _SMALL_ROWS:
        words = captions if shown.banner and captions else [shown.word, *captions]
        return [[(text, ink)] for text in words[:height]]

    below: list[Line] = [[(text, fill)] for text in captions[: height - least - bool(figure)]]
    room = height - len(below) - bool(figure)
    blocks: list[list[Line]] = []
    if figure:
        is_large = room - least >= _LARGE_ROWS - _SMALL_ROWS + 2
        blocks = _figure_lines(figure, width, _LARGE_ROWS if is_large else _SMALL_ROWS, ink, fill)
        room -= len(blocks[-1])
    if shown.word:
        rows = max(room - 2, _SMALL_ROWS)
        if not shown.paints:  # It is not news, so it does not shout.
            rows = min(rows, _LARGE_ROWS)
        elif not figure and room >= _LARGE_ROWS:
            rows = max(rows, _LARGE_ROWS)
        word = big_letters(shown.word, width, min(rows, _MOST_ROWS))
        blocks.insert(0, [[(row, ink)] for row in word])
        room -= len(word)
    # Blank rows go between the blocks, after one is kept for the top.
    lines: list[Line] = []
    for place, block in enumerate(blocks, 1):
        lines += [*block, *([()] if place < room else [])]
    return [*lines, *below]


def _figure_lines(
    figure: Figure, width: int, height: int, ink: Style, fill: Style
) -> list[list[Line]]:
    """The heading and the digits."""
    heading: Line = [(figure.name, fill + BOLD)]
    if figure.limits and line_width([*heading, "  ", figure.limits]) <= width:
        heading = [*heading, (f"  {figure.limits}", fill)]
    *rows, last = big_letters(figure.text, width, height)
    unit = f" {figure.unit}" if len(last) + 2 * (len(figure.unit) + 1) <= width else ""
    last_line: Line = [(" " * len(unit), fill), (last, ink), (unit, fill)]
    return [[heading], [*([(row, ink)] for row in rows), last_line]]


def _striped_line(label: str, width: int, stripes: Style, style: Style) -> Line:
    text = [(f" {label} ", style)] if label else []
    text_width = min(line_width(text), width)
    pattern, start = (_STRIPE * width)[:width], (width - text_width) // 2
    after = pattern[start + text_width :]
    return [(pattern[:start], stripes), *fit(text, text_width), (after, stripes)]
