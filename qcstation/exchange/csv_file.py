"""The CSV export: a row a reading."""

import csv
import re
from decimal import Decimal
from pathlib import Path

from qcstation.exchange.atomic import atomic
from qcstation.exchange.extract import Extract
from qcstation.exchange.readings import COLUMNS, Spelling, reading_rows
from qcstation.lengths import mm

# The apostrophe is guarded too, so that taking one off always gives the text back.
_FORMULA = re.compile(r"['\t\r\n]|\s*[-+=@－＋＝＠]")


def write(extract: Extract, path: Path) -> None:
    mark, separator = (",", ";") if extract.decimal_comma else (".", ",")

    def length(size: int | None) -> str | None:
        return None if size is None else mm(size).replace(".", mark)

    def number(value: Decimal | None) -> str | None:
        return None if value is None else f"{value:f}".replace(".", mark)

    spelling = Spelling(_guarded, length, number, str)
    with atomic(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file, delimiter=separator)
        table.writerow(COLUMNS)
        for batch, stage in extract.each():
            table.writerows(reading_rows(stage, batch, spelling))


def _guarded(text: str | None) -> str | None:
    """Text that no spreadsheet takes for a formula."""
    return f"'{text}" if text and _FORMULA.match(text) else text
