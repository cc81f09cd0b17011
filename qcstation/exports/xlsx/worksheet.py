"""One sheet as the XML of ECMA-376. Text is always a string, and never a formula.

A library would take several times as long, since it builds every cell anew. Most cells of a large
export are like one a few rows up, so here each column remembers the XML of its recent values.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from math import isfinite
from operator import getitem
from textwrap import wrap
from typing import IO, Any

from qcstation.exports.xlsx.styles import Look, Styled, Stylesheet

NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINE = 15
"""The height of a line of text, in points."""

_TALLEST_ROW, _LONGEST_TEXT = 409, 32_767
_REMEMBERED, _ROWS_AT_A_TIME = 1024, 64
_PADDING = 5 / 7
"""A column's width in the file has five pixels besides its digits, which are seven wide."""
_DAY_ZERO, _DAY = datetime(1899, 12, 30, tzinfo=UTC), timedelta(days=1)
_ROW = "\0"
"""Stands for the row's number in the XML of a cell. `xml_text` keeps it out of users' text."""
_PLAIN = re.compile(r"[-+./0-9:A-Za-z]{1,100}")
"""Text that needs no escaping, as most serials and words are."""
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
# What XML cannot hold is written as _xHHHH_, and so is the start of text that looks like that.
_SPECIAL = re.compile(r'[&<>"\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)')


@dataclass(frozen=True)
class Layout:
    """How a sheet is shown and printed."""

    widths: Sequence[float]
    landscape: bool = True
    frozen: int | None = None
    """For a table under a row of headings, how many of its columns stay in view."""
    printed: int | None = None
    """How many columns go on paper, if not all."""


class _Cells(dict[object, str]):
    """The XML of the recent values of one column."""

    def __init__(self, place: int, style: Look, stylesheet: Stylesheet) -> None:
        super().__init__()
        self._name, self._look, self._stylesheet = column_letters(place), style, stylesheet
        self._usual_start = self._start(())

    def __missing__(self, cell: Any) -> str:
        value, start = cell, self._usual_start
        if type(cell) is Styled:
            value, start = cell.value, self._start(cell.look)
        if value is None or value == "":
            xml = "" if value is cell else f"{start}/>"
        elif type(value) is str and _PLAIN.fullmatch(value):
            xml = f'{start} t="inlineStr"><is><t>{value}</t></is></c>'
        elif isinstance(value, str) or not isfinite(value := _number(value)):
            text = xml_text(str(value)[:_LONGEST_TEXT])
            xml = f'{start} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
        else:
            xml = f"{start}><v>{value}</v></c>"
        if len(self) >= _REMEMBERED:
            self.clear()
        self[cell] = xml
        return xml

    def _start(self, style: Look) -> str:
        number = self._stylesheet.number_of(self._look + style)
        return f'<c r="{self._name}{_ROW}" s="{number}"' if number else f'<c r="{self._name}{_ROW}"'


class Worksheet:
    """Takes rows from the top down. They wait in `spool`, since their number comes before them."""

    def __init__(self, layout: Layout, stylesheet: Stylesheet, spool: IO[bytes]) -> None:
        self.layout, self._stylesheet, self._spool = layout, stylesheet, spool
        self.rows = 0
        self._latest: list[str] = []
        self._merged: list[str] = []
        self.set_looks(())

    def set_looks(self, looks: Sequence[Look]) -> None:
        """Gives the first columns a look, for the rows that follow."""
        padded = [*looks, *[()] * (len(self.layout.widths) - len(looks))]
        self._columns = [_Cells(at, style, self._stylesheet) for at, style in enumerate(padded)]

    def add_row(self, cells: Iterable[object], height: float | None = None) -> None:
        self.rows += 1
        tall = f' ht="{height}" customHeight="1"' if height else ""
        xml = f'<row r="{_ROW}"{tall}>{"".join(map(getitem, self._columns, cells))}</row>'
        self._latest.append(xml.replace(_ROW, str(self.rows)))
        if len(self._latest) >= _ROWS_AT_A_TIME:
            self.flush()

    def flush(self) -> None:
        self._spool.write("".join(self._latest).encode())
        self._spool.flush()
        self._latest.clear()

    def merge(self, first: int, last: int) -> None:
        """Joins some columns of the latest row."""
        self._merged.append(f"{column_letters(first)}{self.rows}:{column_letters(last)}{self.rows}")

    def xml(self, header: str) -> Iterator[bytes]:
        """The whole sheet once it is flushed, with a header that is printed on every page."""
        yield self._opening().encode()
        self._spool.seek(0)
        yield from iter(lambda: self._spool.read(1 << 20), b"")
        yield self._closing(header).encode()

    @property
    def _extent(self) -> str:
        return f"A1:{column_letters(len(self.layout.widths) - 1)}{max(self.rows, 1)}"

    def _opening(self) -> str:
        view = '<sheetView showGridLines="0" workbookViewId="0"/>'
        if frozen := self.layout.frozen:
            view = (
                f'<sheetView workbookViewId="0"><pane xSplit="{frozen}" ySplit="1" state="frozen"'
                f' topLeftCell="{column_letters(frozen)}2" activePane="bottomRight"/></sheetView>'
            )
        columns = "".join(
            f'<col min="{at}" max="{at}" width="{width + _PADDING:.3f}" customWidth="1"/>'
            for at, width in enumerate(self.layout.widths, 1)
        )
        return (
            f'<worksheet xmlns="{NAMESPACE}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
            f'<dimension ref="{self._extent}"/><sheetViews>{view}</sheetViews>'
            f'<sheetFormatPr defaultRowHeight="{LINE}"/><cols>{columns}</cols><sheetData>'
        )

    def _closing(self, header: str) -> str:
        layout = self.layout
        filtered = f'<autoFilter ref="{self._extent}"/>' if layout.frozen else ""
        merged = "".join(f'<mergeCell ref="{cells}"/>' for cells in self._merged)
        header, footer = f"&C&B{header.replace('&', '&&')}", "&L&A&RPage &P of &N"
        return (
            f"</sheetData>{filtered}{merged and f'<mergeCells>{merged}</mergeCells>'}"
            '<pageMargins left="0.7" right="0.7" top="0.75" bottom="0.75" header="0.3"'
            ' footer="0.3"/><pageSetup paperSize="9" fitToHeight="0"'  # A4
            f' orientation="{"landscape" if layout.landscape else "portrait"}"/>'
            f'<headerFooter scaleWithDoc="0"><oddHeader>{xml_text(header)}</oddHeader>'
            f"<oddFooter>{xml_text(footer)}</oddFooter></headerFooter>"
            # Serials such as 007 are text on purpose.
            f'<ignoredErrors><ignoredError sqref="{self._extent}" numberStoredAsText="1"/>'
            "</ignoredErrors></worksheet>"
        )


def wrapped_height(cells: Iterable[object], widths: Iterable[float]) -> int | None:
    """The height of a row whose text wraps, which spreadsheets may not work out on opening."""
    values = (cell.value if isinstance(cell, Styled) else cell for cell in cells)
    lines = [
        len(wrap(text, int(width)))
        for text, width in zip(values, widths, strict=False)
        if isinstance(text, str) and len(text) > width
    ]
    return min(max(lines) * LINE, _TALLEST_ROW) if lines else None


def column_letters(place: int) -> str:
    """The name of a column that is counted from 0: A to Z, then AA and so on."""
    higher, last = divmod(place, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def xml_text(text: str) -> str:
    return _SPECIAL.sub(_escape, text)


def _escape(found: re.Match[str]) -> str:
    return _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_"


def _number(value: Any) -> float:
    """A number as it is, and a day or a time in UTC as days since the spreadsheets' day zero."""
    if isinstance(value, datetime):
        return (value - _DAY_ZERO) / _DAY
    if isinstance(value, date):
        return (value - _DAY_ZERO.date()).days
    return value if isinstance(value, int) else float(value)
