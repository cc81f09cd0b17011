"""A surface to draw on in braille dots, which are two across and four down in each cell."""

from rich.style import Style

from qcstation.ui.widgets.lines import PLAIN, Line, merge_runs

ACROSS, DOWN = 2, 4
_BITS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_BRAILLE = 0x2800
_BLANK = " ", PLAIN


class Canvas:
    """A cell has one style, so a dot in a new style replaces the cell's dots. Text covers dots."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._dots: dict[tuple[int, int], tuple[int, Style]] = {}
        self._text: dict[tuple[int, int], tuple[str, Style]] = {}

    def dot(self, x: int, y: int, style: Style) -> None:
        cell = x // ACROSS, y // DOWN
        bits, before = self._dots.get(cell, (0, style))
        self._dots[cell] = (bits if before is style else 0) | _BITS[x % ACROSS][y % DOWN], style

    def line(self, start: tuple[int, int], end: tuple[int, int], style: Style) -> None:
        (x, y), across, down = start, end[0] - start[0], end[1] - start[1]
        steps = max(abs(across), abs(down), 1)
        for step in range(steps + 1):
            self.dot(x + round(across * step / steps), y + round(down * step / steps), style)

    def text(self, column: int, row: int, text: str, style: Style) -> None:
        for offset, character in enumerate(text):
            self._text[column + offset, row] = character, style

    def lines(self) -> list[Line]:
        cells = {cell: (chr(_BRAILLE + bits), style) for cell, (bits, style) in self._dots.items()}
        cells |= self._text
        rows = ([cells.get((x, y), _BLANK) for x in range(self.width)] for y in range(self.height))
        return [merge_runs(row) for row in rows]
