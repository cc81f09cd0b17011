"""The looks and sheets of a workbook. Rows stream to disk, and text is never a formula."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import wrap
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from qcstation.exports.atomic_file import atomic_write
from qcstation.inspection.verdicts import Verdict
from qcstation.schemes.colours import text_colour_on

MOST_ROWS = 1_048_576

_LINE, _TALLEST_ROW = 15, 409

Look = tuple[tuple[str, object], ...]
"""XlsxWriter's format properties. Looks add up, and the later one wins."""


def look(**properties: object) -> Look:
    return tuple(properties.items())


TITLE = look(bold=True, font_size=18, font_color="#1f4e79")
SECTION = look(bold=True, font_size=13, font_color="#1f4e79")
HEADING = look(bold=True, font_color="#ffffff", bg_color="#1f4e79", text_wrap=True, valign="top")
QUIET = look(font_color="#5b6675")
WRAPPED = look(text_wrap=True, valign="top")
GOOD = look(font_color="#1e7040")
BAD = look(bold=True, font_color="#9c0006", bg_color="#ffc7ce")
DOUBTFUL = look(font_color="#7a4d00", bg_color="#ffeb9c")
VOID = look(italic=True, font_color="#7f7f7f")
LENGTH = look(num_format="0.000###")
TIME = look(num_format="yyyy-mm-dd hh:mm:ss", align="left")
DAY = look(num_format="yyyy-mm-dd", align="left")
SHARE = look(num_format="0.0%")
VERDICTS: dict[str, Look] = {Verdict.PASS: GOOD, Verdict.FAIL: BAD, Verdict.UNDECIDED: DOUBTFUL}
STATES = {"released": GOOD, "rejected": BAD}


class Styled(NamedTuple):
    """A cell with a look on top of its column's."""

    value: object
    look: Look


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 12
    look: Look = ()


@cache
def paint_look(paints: tuple[str, ...]) -> Look:
    """The look of a grade's paints. The first fills the cell, and a second is its right edge."""
    if not paints:
        return ()
    edge = look(right=5, right_color=paints[1]) if paints[1:] else ()
    return look(bg_color=paints[0], font_color=text_colour_on(paints[0])) + edge


class Sheets:
    """Adds sheets to a workbook, and writes their cells."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.format = cache(lambda properties: workbook.add_format(dict(properties)))

    def sheet(self, name: str, widths: Iterable[float]) -> Any:
        sheet = self._workbook.add_worksheet(name)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: Iterable[Sequence[object]],
        *,
        frozen: int,
        printed: int,
    ) -> None:
        """A sheet of rows, continued on "name 2" and so on past Excel's last row.

        The `frozen` first columns stay in view, and the `printed` first ones go on paper.
        """
        wraps = any(("text_wrap", True) in column.look for column in columns)
        looks = [column.look + WRAPPED if wraps else column.look for column in columns]
        widths = [column.width for column in columns]
        rows = iter(rows)
        row, number = next(rows, None), 1
        while row is not None or number == 1:
            title = name if number == 1 else f"{name} {number}"
            sheet = self.sheet(title, widths)
            sheet.freeze_panes(1, frozen)
            sheet.repeat_rows(0)
            sheet.set_row(0, 2 * _LINE + 2)
            headings = [Styled(column.heading, HEADING) for column in columns]
            self.write(sheet, 0, headings, looks)
            last = 0
            while row is not None and last + 1 < MOST_ROWS:
                last += 1
                if wraps:
                    fit_row_height(sheet, last, row, widths)
                self.write(sheet, last, row, looks)
                row = next(rows, None)
            sheet.autofilter(0, 0, last, len(columns) - 1)
            sheet.print_area(0, 0, last, printed - 1)
            # Serials such as 007 are text on purpose.
            sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{last + 1}"})
            number += 1

    def write(
        self, sheet: Any, row: int, cells: Iterable[object], looks: Sequence[Look] = ()
    ) -> None:
        for place, value in enumerate(cells):
            if value is None or value == "":
                continue
            style = looks[place] if looks else ()
            if isinstance(value, Styled):
                style, value = style + value.look, value.value
            format = self.format(style) if style else None
            if isinstance(value, str):
                sheet.write_string(row, place, value, format)
            elif isinstance(value, date | datetime):
                sheet.write_datetime(row, place, value, format)
            elif value is None:
                sheet.write_blank(row, place, None, format)
            else:
                sheet.write_number(row, place, value, format)


def fit_row_height(sheet: Any, row: int, cells: Iterable[object], widths: Iterable[float]) -> None:
    """Makes a row tall enough for its wrapped text, which spreadsheets may not do on opening."""
    values = (cell.value if isinstance(cell, Styled) else cell for cell in cells)
    texts = [(v, width) for v, width in zip(values, widths, strict=False) if isinstance(v, str)]
    if (lines := max((len(wrap(text, int(width))) for text, width in texts), default=1)) > 1:
        sheet.set_row(row, min(lines * _LINE, _TALLEST_ROW))


@contextmanager
def open_workbook(path: Path, properties: Mapping[str, str]) -> Iterator[Sheets]:
    """A new workbook, which is written whole when the block ends, or not at all."""
    with atomic_write(path) as draft, TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "remove_timezone": True, "use_zip64": True}
        workbook = Workbook(str(draft), {**options, "tmpdir": scratch})
        workbook.set_properties(properties)
        yield Sheets(workbook)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
