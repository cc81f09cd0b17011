"""Reads the sheets of an xlsx or xls workbook as numbered rows of cells.

openpyxl and xlrd are used because they give a cell's number format, which may hold a serial's
leading zeros or a size's unit.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date, time
from decimal import Decimal
from functools import cache, lru_cache, partial
from itertools import repeat
from typing import IO, Any, BinaryIO

from qcstation.errors import Refusal
from qcstation.spreadsheets.csv_source import RowStream, trim_cell
from qcstation.spreadsheets.numbers import UNCALCULATED, NumericCell
from qcstation.spreadsheets.units import UNITS, is_unit, unit_among

Sheets = dict[str, Callable[[], RowStream]]
"""The visible sheets by name, each as a function that reads its rows from the top."""

LARGEST_UNPACKED = 600_000_000
# Sheets are streamed, but the other parts, above all the shared texts, are held in memory.
LARGEST_IN_MEMORY = 40_000_000
# openpyxl keeps some 600 bytes for each row that it has read.
MOST_ROWS = 250_000
_EXCEL_ROWS, _EXCEL_COLUMNS = 2**20, 2**14

_SAVE_AGAIN = "Save it again as xlsx or CSV."
_DAMAGED = f"It is damaged, has a password, or is not a workbook. {_SAVE_AGAIN}"
_ROW = re.compile(rb'<(?:\w+:)?row\b(?:[^>]*? r="([0-9]+)")?')
_CELL = re.compile(rb"<(?:\w+:)?c[ />]")
_NO_RESULT = re.compile(rb"[/:]f>(?!\s*<(?:\w+:)?v>[^<])|<f [^>]*/>(?!<v>[^<])")
_CONTROL_ESCAPE = re.compile(r"_x(00[01][0-9A-F])_")
_FORMAT_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*]|[_*].|([0#])|(.)')


def xlsx_sheets(file: BinaryIO) -> Sheets:
    from openpyxl import load_workbook

    @cache
    def book(*, data_only: bool) -> Any:
        return load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    def rows(name: str) -> RowStream:
        with _translate_errors():
            # An empty result looks like an empty cell, so formulas are read beside the values.
            formulas = _cells(book(data_only=False)[name]) if may_lack_results else repeat(())
            both = zip(_cells(book(data_only=True)[name]), formulas, strict=False)
            yield from _filled_rows(_xlsx_texts(*row) for row in both)

    with _translate_errors():
        may_lack_results = _check_parts(zipfile.ZipFile(file))
        # Warnings concern styles and extensions, which are not read, or dates that come as errors.
        warnings.filterwarnings("ignore", module="openpyxl")
        sheets = book(data_only=True).worksheets
        return {s.title: partial(rows, s.title) for s in sheets if s.sheet_state == "visible"}


def xls_sheets(file: BinaryIO) -> Sheets:
    import xlrd

    def text(cell: Any) -> str:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            value = xlrd.xldate_as_datetime(value, book.datemode)
            value = value.time() if cell.value < 1 else value
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code[value]
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _cell_text(value, (shown and shown.format_str) or "")

    def rows(sheet: Any) -> RowStream:
        with _translate_errors():
            yield from _filled_rows(list(map(text, row)) for row in sheet.get_rows())

    with _translate_errors():
        file.seek(0)
        book = xlrd.open_workbook(
            file_contents=file.read(), formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        return {sheet.name: partial(rows, sheet) for sheet in book.sheets() if not sheet.visibility}


def _check_parts(archive: zipfile.ZipFile) -> bool:
    """Refuses a workbook that is too large, and says whether a formula may lack its result."""
    parts = [part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))]
    sheets = [part for part in parts if re.search(r"sheets/[^/]+$", part.filename)]
    held = [part for part in parts if part not in sheets and "calcChain" not in part.filename]
    if (
        sum(part.file_size for part in parts) > LARGEST_UNPACKED
        or sum(part.file_size for part in held) > LARGEST_IN_MEMORY
    ):
        raise Refusal(
            f"It unpacks to more than the limit of {LARGEST_UNPACKED // 10**6} MB, or"
            f" {LARGEST_IN_MEMORY // 10**6} MB of text. Split it, or save it as CSV."
        )
    return sum(_check_sheet(archive.open(part)) for part in sheets) > 0


def _check_sheet(sheet: IO[bytes]) -> bool:
    """Skims a sheet's XML for what openpyxl would hold whole in memory, or drop in silence."""
    count, last, may_lack_results = 0, [0], False
    while block := sheet.read(1 << 20):
        rows = _ROW.findall(block)
        count += len(rows)
        if count > MOST_ROWS:
            raise Refusal(f"A sheet has more than the limit of {MOST_ROWS:,} rows. Save it as CSV.")
        if len(_CELL.findall(block)) > (len(rows) + 1) * _EXCEL_COLUMNS:
            raise Refusal(f"A row has more than {_EXCEL_COLUMNS:,} cells. {_SAVE_AGAIN}")
        last = [last[-1], *map(int, filter(None, rows))]
        if last != sorted(set(last)) or last[-1] > _EXCEL_ROWS:
            raise Refusal(f"Its rows are out of order. {_SAVE_AGAIN}")
        may_lack_results = may_lack_results or bool(_NO_RESULT.search(block))
    return may_lack_results


def _cells(sheet: Any) -> Iterable[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state a size that is too small
    rows: Iterable[tuple[Any, ...]] = sheet.iter_rows()
    return rows


def _xlsx_texts(cells: tuple[Any, ...], formulas: tuple[Any, ...]) -> list[str]:
    texts = ["" if c.value is None else _cell_text(c.value, c.number_format) for c in cells]
    for index, (cell, formula) in enumerate(zip(cells, formulas, strict=False)):
        if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
            texts[index] = UNCALCULATED
    return texts


def _filled_rows(rows: Iterable[list[str]]) -> RowStream:
    for number, cells in enumerate(rows, 1):
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


@contextmanager
def _translate_errors() -> Iterator[None]:
    """Turns any error from reading a workbook into a refusal."""
    try:
        yield
    except Refusal:
        raise
    except Exception:  # the libraries let through whatever zip, XML or their own parsers raise
        raise Refusal(_DAMAGED) from None


def _cell_text(value: object, number_format: str) -> str:
    """A cell's value as text. A number comes as a `NumericCell`, and a date in ISO 8601."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return trim_cell(_CONTROL_ESCAPE.sub(lambda code: chr(int(code[1], 16)), str(value)))
    # Excel keeps 15 digits. What lies beyond is the noise of binary fractions.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    figure = NumericCell(_apply_format(number, number_format))
    figure.number = number
    return figure


def _apply_format(number: Decimal, number_format: str) -> str:
    """A number with the zeros and letters that a format such as 0000 or "A-"000 gives it.

    Any number keeps all its decimals, and the unit that a format such as 0.000 "in" shows.
    """
    digits = f"{number:f}"
    if unit := _unit_of_format(number_format):
        return f"{digits} {unit}"
    pattern = _parse_format(number_format)
    if not pattern or not digits.isdigit():
        return digits
    left = list(digits)
    first = pattern.index(None)
    shown = []
    for place in reversed(range(len(pattern))):
        if (literal := pattern[place]) is not None:
            shown.append(literal)
        elif place == first:
            shown.append("".join(left) or "0")
        else:
            shown.append(left.pop() if left else "0")
    return "".join(reversed(shown)).strip()


@lru_cache(maxsize=256)
def _unit_of_format(number_format: str) -> str:
    plain = re.sub(r"\[\$([^]-]*)[^]]*]", r'"\1"', number_format.replace("General", "0"))
    tokens = _FORMAT_TOKEN.findall(plain.split(";")[0])
    shown = "".join(quoted + escaped + digit + other for quoted, escaped, digit, other in tokens)
    texts = [text.strip("()[] ") for text in re.split("[0#?]", shown)]
    word = texts[-1] or (texts[0] if "." in shown else "")
    # Only a space or decimals tell "12 m" from a serial such as 0012M.
    is_size = "." in shown or " " in shown or word.casefold() in UNITS
    return word if is_size and is_unit(word) else unit_among(shown)


@lru_cache(maxsize=256)
def _parse_format(number_format: str) -> tuple[str | None, ...]:
    """A number format as literal text, with None for each digit.

    It is empty unless the format is one for whole numbers, such as 0000 or "A-"000.
    """
    pattern: list[str | None] = []
    for quoted, escaped, digit, other in _FORMAT_TOKEN.findall(number_format.split(";")[0]):
        if other and other in ".,%?@":
            return ()
        if digit == "0" or (digit and None in pattern):
            pattern.append(None)
        else:
            pattern.append(quoted or escaped or other)
    return tuple(pattern) if None in pattern else ()
