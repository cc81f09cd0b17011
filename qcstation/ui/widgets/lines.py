"""Lines of styled text, and how they are cut, padded and set side by side."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from textwrap import wrap
from typing import Literal, TypeVar

from rich.cells import cell_len, set_cell_size
from rich.style import Style

Run = str | tuple[str, Style]
"""A stretch of text in one style."""
Line = Sequence[Run]
Align = Literal["left", "centre", "right"]
T = TypeVar("T")

PLAIN, BOLD, REVERSE = Style(), Style(bold=True), Style(reverse=True)


def line_width(line: Line) -> int:
    """The cells that a line takes."""
    return sum(cell_len(run if isinstance(run, str) else run[0]) for run in line)


@lru_cache(maxsize=256)
def wrap_text(text: str, width: int) -> tuple[str, ...]:
    """The lines of a paragraph."""
    return tuple(wrap(text, max(width, 1)))


def merge_runs(line: Line) -> list[tuple[str, Style]]:
    """A line in as few runs as possible."""
    runs = ((run, PLAIN) if isinstance(run, str) else run for run in line)
    same_style = groupby((run for run in runs if run[0]), itemgetter(1))
    return [("".join(map(itemgetter(0), group)), style) for style, group in same_style]


def fit(line: Line, width: int, align: Align = "left", fill: Style = PLAIN) -> list[Run]:
    """A line of exactly this width: padded in the `fill` style, or cut short with an ellipsis."""
    spare = width - line_width(line)
    if spare >= 0:
        before = {"left": 0, "centre": spare // 2, "right": spare}[align]
        return [(" " * before, fill), *line, (" " * (spare - before), fill)]
    kept: list[Run] = []
    for run in line if width > 0 else ():
        text, style = (run, PLAIN) if isinstance(run, str) else run
        room = width - line_width(kept)
        if cell_len(text) >= room:
            return [*kept, (f"{set_cell_size(text, room - 1)}…", style)]
        kept.append(run)
    return kept


def spread(left: Line, right: Line, width: int, fill: Style = PLAIN) -> list[Run]:
    """A line with something at each end. The left gives way."""
    return [*fit(left, width - line_width(right), fill=fill), *right]


def flow(items: Iterable[Line], width: int, gap: str = "  ") -> list[Line]:
    """Sets items side by side, and begins a new line where the next would not fit."""
    lines: list[list[Run]] = []
    for item in items:
        if lines and line_width([*lines[-1], gap, *item]) <= width:
            lines[-1] += [gap, *item]
        else:
            lines.append([*item])
    return [*lines]


def columns(rows: Sequence[Sequence[Line]], figures: range, gap: str = "  ") -> list[Line]:
    """Sets cells in columns. Those that hold `figures` are aligned to the right."""
    widths = [max(map(line_width, column)) for column in zip(*rows, strict=True)]
    return [
        [
            run
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
            for run in (*fit(cell, width, "right" if place in figures else "left"), gap)
        ][:-1]
        for row in rows
    ]


def window(items: Sequence[T], index: int, room: int) -> Sequence[T]:
    """As many items as there is room for, with the one at `index` among them."""
    start = max(min(index - room // 2, len(items) - room), 0)
    return items[start : start + max(room, 1)]
