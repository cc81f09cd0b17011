"""The CSV export: a row a reading, or for engines, a row a fitted pair."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content import fitting_rows, reading_rows
from qcstation.exports.content.columns import (
    LENGTH,
    NUMBER,
    TEXT,
    TIME,
    WORD,
    CellFormats,
    Row,
    TableColumn,
)
from qcstation.exports.content.selection import ExportSelection
from qcstation.lengths import mm

# Most serials and frames are like this, and need only the one test.
_PLAIN = re.compile(r"[0-9A-Za-z][-+./0-9A-Za-z \\]*")
# The apostrophe is guarded too, so that taking one off always gives the text back.
_FORMULA = re.compile(r"['\t\r\n]|\s*[-+=@－＋＝＠]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write(selection: ExportSelection, path: Path) -> None:
    mark, separator = (",", ";") if selection.decimal_comma else (".", ",")
    columns, rows = _table(selection, _cell_formats(mark))
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        file.write(f"\N{BYTE ORDER MARK}{separator.join(column.name for column in columns)}\r\n")
        file.writelines(f"{separator.join(row)}\r\n" for row in rows)


def _table(
    selection: ExportSelection, formats: CellFormats
) -> tuple[Sequence[TableColumn[Any]], Iterable[Row]]:
    if not selection.batches:
        return fitting_rows.COLUMNS, fitting_rows.fitting_rows(selection, formats)
    return reading_rows.COLUMNS, chain.from_iterable(
        reading_rows.reading_rows(stage, stored, formats)
        for stored, stage in selection.each_batch()
    )


def _cell_formats(decimal_mark: str) -> CellFormats:
    """Cells are quoted as they are made, once each. The csv module would scan them in every row."""

    def length(size: int | None) -> str:
        return "" if size is None else mm(size).replace(".", decimal_mark)

    def number(value: Decimal | int | None) -> str:
        return "" if value is None else f"{Decimal(value):f}".replace(".", decimal_mark)

    return {TEXT: _text, WORD: str, LENGTH: length, NUMBER: number, TIME: str}


def _text(text: str | None) -> str:
    """A cell that no spreadsheet takes for a formula."""
    if not text:
        return ""
    if _PLAIN.fullmatch(text):
        return text
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
