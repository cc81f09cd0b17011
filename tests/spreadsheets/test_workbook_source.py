import zipfile
from datetime import UTC, datetime, time
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from qcstation.spreadsheets.rows import Row

from support.spreadsheets import (
    PIECES,
    open_table,
    raises_refusal,
    read_column,
    read_pieces,
    save_workbook,
    save_xls,
)


@pytest.mark.parametrize("save_workbook", [save_workbook, save_xls])
def test_a_workbook_reads_as_it_is_shown(save_workbook):
    rows = [["Wall"], [], [None, "Serial", "S3"], [None, (7, "000"), 1.1 + 0.894], [None, "008", 2]]
    assert read_pieces(save_workbook(Notes=[["none"]], Data=rows)) == PIECES
    serials = [["serial"], [(7, '"A-"0000')], [(1234, "000\\-000")], [(1234, "00")], [12]]
    assert read_column(save_workbook(S=serials), "serial", Row.text) == [
        "A-0007",
        "001-234",
        "1234",
        "12",
    ]


@pytest.mark.parametrize("save_workbook", [save_workbook, save_xls])
def test_a_workbook_s_dates_and_clocks(save_workbook):
    day = (46066, "dd/mm/yy")  # 13 February 2026
    path = save_workbook(S=[["date", "time"], [day, (time(14, 30), "hh:mm")]])
    with open_table(path, "date", "time", timezone="+01:00") as table:
        times = [row.time("time", day="date") for row in table]
    assert times == [datetime(2026, 2, 13, 13, 30, tzinfo=UTC)]
    with raises_refusal('sheet "S": row 2, column "s3": "2026-02-13T00:00:00" is not a number'):
        read_column(save_workbook(S=[["s3"], [day]]), "s3")


def test_a_heading_with_a_subscript():
    with xlsxwriter.Workbook("in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_rich_string("A1", "s", book.add_format({"font_script": 2}), "3", " (µm)")
        sheet.write("A2", 1994)
    assert read_column(Path("in.xlsx"), "s3") == [1_994_000]


def test_a_workbook_s_escapes_are_undone():
    assert read_column(save_workbook(S=[["s3\r\n(µm)"], [1994]]), "s3") == [1_994_000]
    assert read_column(save_workbook(S=[["serial"], ["A_x0041_"]]), "serial", Row.text) == [
        "A_x0041_"
    ]


def test_a_formula_without_its_result_is_not_an_empty_row():
    book = openpyxl.Workbook()
    for row in (["s3"], [2], ["=A2-0.1"]):
        book.active.append(row)
    book.save("in.xlsx")
    with raises_refusal('row 3, column "s3": The formula has no result'):
        read_column(Path("in.xlsx"), "s3")


def test_one_of_several_sheets_must_be_named():
    path = save_workbook(Early=[["s3"], [1]], Late=[["s3"], [2]])
    with raises_refusal("--sheet with one of: Early, Late"):
        read_column(path, "s3")
    with raises_refusal('Did you mean "Late"'):
        read_column(path, "s3", sheet="Lat")
    assert read_column(path, "s3", sheet="late") == [2_000_000]


def with_sheet_edited(old, new):
    with (
        zipfile.ZipFile(save_workbook(S=[["s3"], [1], [2]])) as book,
        zipfile.ZipFile("edited.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as edited,
    ):
        for name in book.namelist():
            part = book.read(name)
            edited.writestr(name, part.replace(old, new) if "sheets/" in name else part)
    return Path("edited.xlsx")


def test_a_stated_size_that_is_too_small_loses_no_row():
    assert read_column(with_sheet_edited(b'"A1:A3"', b'"A1"'), "s3") == [1_000_000, 2_000_000]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b'<row r="2"', b'<row r="4"', "out of order"),
        (b"</sheetData>", b"<row>" + b"<c/>" * 1_000_000, "more than 16,384 cells"),
        (b"</sheetData>", b"<row/>" * 250_000, "limit of 250,000 rows"),
    ],
    ids=["order", "cells", "rows"],
)
def test_a_sheet_that_would_lose_rows_or_fill_the_memory_is_refused(old, new, words):
    with raises_refusal(words):
        read_column(with_sheet_edited(old, new), "s3")
