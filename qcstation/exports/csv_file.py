"""The CSV export: a row a reading, or for engines, a row a fitted pair."""

import re
from decimal import Decimal
from pathlib import Path

from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content import fitting_rows
from qcstation.exports.content.reading_rows import COLUMNS, Spelling, reading_rows
from qcstation.exports.content.selection import ExportSelection
from qcstation.lengths import mm

# The apostrophe is guarded too, so that taking one off always gives the text back.
_FORMULA = re.compile(r"['\t\r\n]|\s*[-+=@－＋＝＠]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write(extract: ExportSelection, path: Path) -> None:
    mark, separator = (",", ";") if extract.decimal_comma else (".", ",")

    def length(size: int | None) -> str:
        return "" if size is None else mm(size).replace(".", mark)

    def number(value: Decimal | int | None) -> str:
        return "" if value is None else f"{Decimal(value):f}".replace(".", mark)

    # Cells are quoted as they are spelt, once each. The csv module would scan them in every row.
    spelling = Spelling(_text, length, number, str)
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        columns = COLUMNS if extract.batches else fitting_rows.COLUMNS
        file.write(f"\N{BYTE ORDER MARK}{separator.join(columns)}\r\n")
        tables = (reading_rows(stage, batch, spelling) for batch, stage in extract.each())
        for rows in tables if extract.batches else [fitting_rows.fitting_rows(extract, spelling)]:
            file.writelines(f"{separator.join(row)}\r\n" for row in rows)


def _text(text: str | None) -> str:
    """A cell that no spreadsheet takes for a formula."""
    if not text:
        return ""
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
