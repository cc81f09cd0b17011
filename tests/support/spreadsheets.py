"""Writes CSV and xlsx files for tests, and reads them back."""

import re
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

from qcstation.errors import Refusal
from qcstation.spreadsheets.headers import Layout
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.reader import read_table
from qcstation.spreadsheets.rows import Row

PIECES = [("007", 1_994_000), ("008", 2_000_000)]


def save(content):
    if isinstance(content, Path):
        return content
    path = Path("in.csv")
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def save_workbook(**sheets):
    """A cell is a value, or a value and its number format."""
    with xlsxwriter.Workbook("in.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(down, across, value, book.add_format({"num_format": shown}))
    return Path("in.xlsx")


def save_xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(down, across, value, xlwt.easyxf(num_format_str=shown))
    book.save("in.xls")
    return Path("in.xls")


def open_table(content, *names, progress=None, **hints):
    sizes = [name for name in names if name not in ("serial", "time", "date")]
    layout = Layout(names, sizes=sizes, labels=["serial"])
    return read_table(save(content), [layout], ReadOptions(**hints), progress=progress)


def read_pieces(content, **hints):
    with open_table(content, "serial", "s3", **hints) as table:
        return [(row.text("serial"), row.length("s3")) for row in table]


def read_column(content, name, get=Row.length, **hints):
    with open_table(content, name, **hints) as table:
        return [get(row, name) for row in table]


def raises_refusal(words):
    return pytest.raises(Refusal, match=re.escape(words))
