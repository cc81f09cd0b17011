"""A sheet that reads like a document: lines, paragraphs and tables, one under another."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import zip_longest
from math import ceil

from qcstation.exports.xlsx.styles import (
    HEADING,
    QUIET,
    SECTION,
    TIME,
    WRAPPED,
    Look,
    Styled,
    look,
)
from qcstation.exports.xlsx.worksheet import LINE, Worksheet, wrapped_height

_CELL = WRAPPED + look(bottom_edge="#cdd3db")
_RULED = look(bottom_edge="#5b6675")
_USUAL_FONT = 11


class Page:
    """Adds to a sheet from the top down."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet, self._widths = sheet, sheet.layout.widths

    def line(self, *cells: object) -> None:
        self._sheet.add_row(cells)

    def paragraph(self, text: str, style: Look = QUIET, label: str = "") -> None:
        """Text across the page, or beside a label that takes the first column."""
        first = 1 if label else 0
        scale = int(str(dict(style).get("font_size", _USUAL_FONT))) / _USUAL_FONT
        widths = [self._widths[0], sum(self._widths[first:]) / scale]
        height = (wrapped_height([label, text], widths) or LINE) * scale
        labels = [Styled(label, QUIET + WRAPPED)] if label else []
        self._sheet.add_row([*labels, Styled(text, style + WRAPPED)], round(height))
        self._sheet.merge(first, len(self._widths) - 1)

    def fields(self, pairs: Iterable[tuple[str, str | datetime]]) -> None:
        for label, value in pairs:
            if isinstance(value, datetime):
                self.line(Styled(f"{label} (UTC)", QUIET), Styled(value, TIME))
            else:
                self.paragraph(value, (), label)

    def fields_in_pairs(self, fields: Sequence[tuple[str, str]]) -> None:
        """Labelled texts down the left half of a wide page, and then down the right."""
        rows, last = ceil(len(fields) / 2), len(self._widths) - 1
        middle = last // 3
        spans = [(0, 0), (1, middle), (middle + 1, middle + 2), (middle + 3, last)]
        widths = [sum(self._widths[start : end + 1]) for start, end in spans]
        for left, right in zip_longest(fields[:rows], fields[rows:], fillvalue=("", "")):
            texts, cells = (*left, *right), []
            for text, style, (start, end) in zip(texts, (QUIET, ()) * 2, spans, strict=True):
                cells += [Styled(text, style + WRAPPED), *[None] * (end - start)]
            self._sheet.add_row(cells, wrapped_height(texts, widths))
            for start, end in spans[1:]:
                self._sheet.merge(start, end)

    def lines_to_fill_in(self, *labels: str) -> None:
        for label in labels:
            self._sheet.add_row([Styled(label, QUIET), *[Styled(None, _RULED)] * 3], 2 * LINE)

    def section(self, title: str) -> None:
        self.line()
        self.line(Styled(title, SECTION))

    def table(self, title: str, columns: dict[str, Look], rows: Iterable[Sequence[object]]) -> None:
        """A section of rows under headings, each with its column's look. With no rows, nothing."""
        if not (rows := list(rows)):
            return
        self.section(title)
        headings = [Styled(heading, style + HEADING) for heading, style in columns.items()]
        self._sheet.add_row(headings, wrapped_height(headings, self._widths))
        self._sheet.set_looks([_CELL + style for style in columns.values()])
        for row in rows:
            cells = [cell if isinstance(cell, Styled) else Styled(cell, ()) for cell in row]
            self._sheet.add_row(cells, wrapped_height(cells, self._widths))
        self._sheet.set_looks(())
