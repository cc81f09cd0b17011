"""A list with headed columns, which draws only the rows in sight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.style import Style
from textual import events
from textual.message import Message

from qcstation.ui.widgets.lines import PLAIN, Line, Run, fit
from qcstation.ui.widgets.panel import Panel, Tone

Words = str | tuple[str, Style | Tone | None]
Cell = Words | list[Words]
Row = Sequence[Cell]

_GAP = 2
_MARGIN = 2
"""The cells before the first column, which hold the cursor's mark."""
_WHEEL_ROWS = 3


@dataclass(frozen=True)
class Column:
    """A column's heading. Columns for which there is no room are left off, the last first."""

    heading: str
    figures: bool = False
    """Its cells are aligned at the right."""
    least: int | None = None
    """How narrow it may be cut to make room for the others. With none, it is never cut."""


@dataclass(frozen=True)
class _Content:
    columns: tuple[Column, ...]
    rows: Sequence[Row]
    widths: tuple[int, ...]
    if_empty: str


class Listing(Panel[tuple[_Content, int | None, bool]]):
    """Rows and a cursor. It takes no focus, so that whatever is typed can go to a search box."""

    COMPONENT_CLASSES = {"listing--cursor", "listing--idle-cursor"}

    @dataclass
    class Clicked(Message):
        """The mouse has moved the cursor."""

        listing: "Listing"
        twice: bool

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.cursor: int | None = None
        self._content = _Content((), (), (), "")
        self._active = True
        self._top = 0

    @property
    def page(self) -> int:
        """How many rows are in sight."""
        return max(self.size.height - 1, 1)

    def fill(
        self, columns: Sequence[Column], rows: Sequence[Row], cursor: int | None, if_empty: str = ""
    ) -> None:
        widths = (
            max([cell_len(column.heading), *(_width(row[index]) for row in rows)])
            for index, column in enumerate(columns)
        )
        self._content = _Content(tuple(columns), rows, tuple(widths), if_empty)
        self.cursor = cursor if rows else None
        self._top = 0 if self.cursor is None else self._top
        self._update()

    def move(self, rows: int) -> None:
        """Moves the cursor down or up. If there is none, it appears on the first row."""
        if count := len(self._content.rows):
            self.cursor = 0 if self.cursor is None else min(max(self.cursor + rows, 0), count - 1)
            self._update()

    def set_active(self, active: bool) -> None:
        """Shows whether the arrow keys are this list's."""
        self._active = active
        self._update()

    def on_click(self, event: events.Click) -> None:
        if event.y and (row := self._top + event.y - 1) < len(self._content.rows):
            self.cursor = row
            self._update()
            self.post_message(self.Clicked(self, twice=event.chain > 1))

    def on_mouse_scroll_down(self) -> None:
        self.move(_WHEEL_ROWS)
        self.post_message(self.Clicked(self, twice=False))

    def on_mouse_scroll_up(self) -> None:
        self.move(-_WHEEL_ROWS)
        self.post_message(self.Clicked(self, twice=False))

    def draw(
        self, shown: tuple[_Content, int | None, bool], width: int, height: int
    ) -> Sequence[Line]:
        content, cursor, active = shown
        if not content.rows:
            return [[], [" " * _MARGIN, (content.if_empty, self.tone(Tone.MUTED))]]
        if cursor is not None:
            self._top = min(max(self._top, cursor - self.page + 1), cursor)
        self._top = max(min(self._top, len(content.rows) - self.page), 0)
        columns = list(zip(content.columns, _fit_widths(content, width - _MARGIN), strict=False))
        name = "listing--cursor" if active else "listing--idle-cursor"
        chosen = Style(bgcolor=self.get_component_rich_style(name).bgcolor)

        def line(row: Row, mark: str, base: Style) -> Line:
            runs: list[Run] = [(f"{mark:{_MARGIN}}", base + self.tone(Tone.PRIMARY))]
            for (column, room), cell in zip(columns, row, strict=False):
                runs += fit(
                    self._styled(cell, base), room, "right" if column.figures else "left", base
                )
                runs.append((" " * _GAP, base))
            return [*runs, (" " * width, base)]

        headings = [(column.heading, Tone.MUTED) for column in content.columns]
        rows = enumerate(content.rows[self._top : self._top + self.page], self._top)
        return [
            line(headings, "", PLAIN),
            *(line(row, ">", chosen) if n == cursor else line(row, "", PLAIN) for n, row in rows),
        ]

    def _styled(self, cell: Cell, base: Style) -> Line:
        looks = (
            (t, self.tone(look) if isinstance(look, Tone) else look) for t, look in _phrases(cell)
        )
        return [(text, base + style) for text, style in looks]

    def _update(self) -> None:
        self.show((self._content, self.cursor, self._active))


def _phrases(cell: Cell) -> Iterator[tuple[str, Style | Tone | None]]:
    for words in cell if isinstance(cell, list) else [cell]:
        yield (words, None) if isinstance(words, str) else words


def _width(cell: Cell) -> int:
    return sum(cell_len(text) for text, _ in _phrases(cell))


def _fit_widths(content: _Content, room: int) -> list[int]:
    """The widths of as many columns as fit. What is spare goes to those that can be cut."""
    widths: list[int] = []
    for column, full in zip(content.columns, content.widths, strict=True):
        if (least := min(column.least or full, full)) > room:
            break
        widths.append(least)
        room -= least + _GAP
    room += _GAP
    for index, least in enumerate(widths):
        widths[index] = min(content.widths[index], least + room)
        room -= widths[index] - least
    return widths
