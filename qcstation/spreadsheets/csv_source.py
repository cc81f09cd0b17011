"""Reads a text file as numbered rows of cells, whatever its encoding and separator."""

import codecs
import csv
import io
from collections.abc import Generator, Iterator
from itertools import chain
from typing import BinaryIO

from qcstation.errors import Refusal

NumberedRow = tuple[int, list[str]]
RowStream = Generator[NumberedRow, None, None]

# A file of one column has no separator, so its decimal commas are safe.
NO_SEPARATOR = "\x1f"
SEPARATORS = (NO_SEPARATOR, "\t", ";", ",", "|", " ")
LONGEST_LINE = 100_000
_BLOCK = 8192

CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
}
# Latin-1 keeps every byte, so the code page can stay open until a cell depends on it.
UNKNOWN_PAGE = "latin-1"

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PADDING = " \t\r\n\xa0\u2009\u202f\u3000\u200b\u200e\u200f\ufeff\x1a"


def trim_cell(cell: str) -> str:
    return cell.strip(_PADDING)


def detect_encoding(file: BinaryIO, stated: str | None) -> str:
    """A file's encoding: by its byte order mark, else as the user states, else by its bytes."""
    file.seek(0)
    start = file.read(4096)
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if stated:
        try:
            b"a ".decode(stated, "ignore")
        except (LookupError, ValueError):
            raise Refusal(
                f'The encoding "{stated}" is unknown. Try utf-8, {", ".join(CODE_PAGES)}.'
            ) from None
        return codecs.lookup(stated).name
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    file.seek(0)
    try:
        for _ in codecs.iterdecode(iter(lambda: file.read(1 << 20), b""), "utf-8"):
            pass
    except UnicodeDecodeError:
        return UNKNOWN_PAGE
    return "utf-8"


def text_by_code_page(cell: str) -> dict[str, str]:
    """The text of a cell in each code page that its file might be in."""
    return {page: cell.encode(UNKNOWN_PAGE).decode(page, "replace") for page in CODE_PAGES}


def decode_if_unambiguous(cell: str) -> str:
    """Decodes a cell from a file of unknown code page, and refuses it if the code pages differ."""
    texts = text_by_code_page(cell)
    if len(set(texts.values())) > 1:
        choices = ", ".join(
            f'{page} ({CODE_PAGES[page]}: "{text[:30]}")' for page, text in texts.items()
        )
        raise Refusal(
            "The file does not say which code page it is in."
            f" Save it as UTF-8, or add --encoding with one of {choices}."
        )
    return texts["cp1252"]


def csv_rows(file: BinaryIO, encoding: str, separator: str) -> RowStream:
    """The rows that are not empty, numbered as a spreadsheet would number them."""
    number = 0
    try:
        rows = csv.reader(text_lines(file, encoding), delimiter=separator, skipinitialspace=True)
        for number, row in enumerate(rows, 1):
            cells = [cell.strip(_PADDING) for cell in row]
            if any(cells):
                yield number, cells
    except csv.Error:
        raise Refusal(
            f"Row {number + 1} opens a quotation mark that is never closed. Remove it."
        ) from None


def text_lines(file: BinaryIO, encoding: str) -> Iterator[str]:
    """The lines of a file, from its start. It refuses one that is binary or too long."""
    return chain.from_iterable(_blocks_of_lines(file, encoding))


def _blocks_of_lines(file: BinaryIO, encoding: str) -> Iterator[list[str]]:
    file.seek(0)
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), translate=True)
    before, rest, more = 0, "", True
    while more:
        more = bool(block := file.read(_BLOCK))
        try:
            text = rest + decoder.decode(block, final=not more)
        except UnicodeError:
            raise Refusal(
                f"It is cut short, or is not all {encoding} text."
                " Save it again as UTF-8, or name its code page with --encoding."
            ) from None
        lines = text.split("\n")
        if "\0" in text:
            number = before + text.count("\n", 0, text.index("\0")) + 1
            raise Refusal(f"Line {number} is not text. Save the table again as CSV or xlsx.")
        if len(lines[0]) > LONGEST_LINE:
            raise Refusal(
                f"Line {before + 1} has over {LONGEST_LINE} characters. Give each row a line."
            )
        rest = lines.pop() if more else ""
        before += len(lines)
        yield [line.strip(" ") + "\n" for line in lines]
