"""Reads the sheets of an xlsx workbook as numbered rows of cells."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from decimal import Decimal
from functools import lru_cache
from typing import IO, Any, BinaryIO
from xml.etree.ElementTree import Element, iterparse

from qcstation.errors import Refusal
from qcstation.spreadsheets.csv_source import RowStream, trim_cell
from qcstation.spreadsheets.numbers import UNCALCULATED, NumericCell

LARGEST_UNPACKED = 600_000_000
# Sheets are streamed, but the other parts, above all the shared texts, are held in memory.
LARGEST_IN_MEMORY = 40_000_000

_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_ESCAPE = re.compile(r"_x([0-9A-F]{4})_")
_FORMAT_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*]|[_*].|([0#])|(.)')


def open_sheets(file: BinaryIO) -> dict[str, Any]:
    """The visible sheets, by name."""
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS

    class Reader(ExcelReader):
        def read_strings(self) -> None:
            if part := self.package.find(SHARED_STRINGS):  # type: ignore[no-untyped-call]
                with self.archive.open(part.PartName[1:]) as source:
                    self.shared_strings = list(map(_shared_text, _stream_elements(source, "si")))

    with _translate_errors():
        sizes = {part.filename: part.file_size for part in zipfile.ZipFile(file).infolist()}
        held = sum(
            size
            for name, size in sizes.items()
            if name.endswith((".xml", ".rels")) and not re.search(r"sheets/[^/]+$|calcChain", name)
        )
        if sum(sizes.values()) > LARGEST_UNPACKED or held > LARGEST_IN_MEMORY:
            raise Refusal(
                f"It unpacks to more than the limit of {LARGEST_UNPACKED // 10**6} MB, or"
                f" {LARGEST_IN_MEMORY // 10**6} MB of text. Split it, or save it as CSV."
            )
        # Warnings concern styles and extensions, which are not read, or dates that come as errors.
        warnings.filterwarnings("ignore", module="openpyxl")
        reader = Reader(file, read_only=True, data_only=True, keep_links=False)
        reader.read()
        return {s.title: s for s in reader.wb.worksheets if s.sheet_state == "visible"}


def sheet_rows(sheet: Any) -> RowStream:
    """The rows that are not empty.

    This drives openpyxl's row parser itself. Its `iter_rows` keeps some 600 bytes for every row,
    trusts a stated size that may be too small, and drops rows that are out of order.
    """
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import WorkSheetParser

    book = sheet.parent
    with _translate_errors(), sheet._get_source() as source:
        parser = WorkSheetParser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        for row in _stream_elements(source, "row"):
            number, parsed = parser.parse_row(row)  # type: ignore[arg-type]
            parser.row_dimensions.clear()
            filled = {
                cell["column"]: text
                for cell, written in zip(parsed, row, strict=True)
                if (text := _cell_text(ReadOnlyCell(sheet, **cell), written))
            }
            if filled:
                yield number, [filled.get(index + 1, "") for index in range(max(filled))]


def _stream_elements(source: IO[bytes], name: str) -> Iterator[Element]:
    """Streams the elements of one name, and keeps none of them."""
    tag = f"{{{_NAMESPACE}}}{name}"
    parents: list[Element] = []
    for event, element in iterparse(source, ("start", "end")):
        if event == "start":
            parents.append(element)
        elif parents.pop().tag == tag:
            yield element
            parents[-1].clear()


def _shared_text(shared: Element) -> str:
    """A shared text, which is plain or in runs of several fonts."""
    runs = shared.findall(f"{{{_NAMESPACE}}}t") or shared.findall("{*}r/{*}t")
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), "".join(r.text or "" for r in runs))


@contextmanager
def _translate_errors() -> Iterator[None]:
    """Turns any error from reading a workbook into a refusal."""
    try:
        yield
    except Refusal:
        raise
    except Exception:  # openpyxl lets through whatever zip, XML or its own parsers raise
        raise Refusal(
            "It is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def _cell_text(cell: Any, written: Element) -> str:
    """A cell's value as text. A number comes as a `NumericCell`, and a date in ISO 8601."""
    value = cell.value
    if value is None:
        has_formula = cell.data_type == "n" and written.find("{*}f") is not None
        return UNCALCULATED if has_formula else ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return trim_cell(str(value))
    # Excel keeps 15 digits. What lies beyond is the noise of binary fractions.
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    figure = NumericCell(_apply_format(number, cell.number_format))
    figure.number = number
    return figure


def _apply_format(number: Decimal, number_format: str) -> str:
    """A number with the zeros and letters that a format such as 0000 or "A-"000 gives it."""
    digits = f"{number:f}"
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
