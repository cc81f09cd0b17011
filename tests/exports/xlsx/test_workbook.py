"""Workbooks, read back with openpyxl."""

from datetime import datetime
from pathlib import Path
from statistics import mean, stdev

import pytest
from openpyxl import load_workbook


def opened(path):
    with Path(path).open("rb") as file:
        return load_workbook(file)


def table(sheet):
    headings, *rows = sheet.iter_rows()
    return [{h.value: cell for h, cell in zip(headings, row, strict=True)} for row in rows]


def block(summary, title):
    rows = [[cell for cell in row if cell is not None] for row in summary.values]
    below = rows[rows.index([title]) + 2 :]
    return below[: below.index([])]


def test_numbers_dates_and_marks(exported):
    book = opened(exported("xlsx", "shells"))
    assert book.sheetnames == ["Summary", "Pieces", "Readings", "Audit trail", "Capability"]
    assert all(sheet.freeze_panes.endswith("2") for sheet in book.worksheets[1:])
    first, _, reject, _, void, _ = table(book["Pieces"])
    assert (first["s3 point 1 (mm)"].value, first["Serial"].value) == (1.975, "1")
    assert isinstance(first["Time (UTC)"].value, datetime)
    assert (first["Colour"].value, first["Colour"].fill.fgColor.rgb) == ("blue", "FF0B5FD0")
    assert reject["Verdict"].fill.fgColor.rgb == "FFFFC7CE"
    assert (void["Status"].value, void["Reason"].value) == ("void", "voided by QE 2: dropped")
    assert len(table(book["Readings"])) == 12
    trail = {row["What"].value: row for row in table(book["Audit trail"])}
    assert trail["Piece voided"]["Detail"].value == "was pass, grade C: s3 1.986, s3 1.985"
    assert trail["Reading withdrawn"]["Serial"].value == "3"
    assert [row[-1] for row in block(book["Summary"], "Grades")] == [1, 2, 0]
    assert ("shells at bench-1", trail["Released"]["Hash"].value) in (
        row[:2] for row in book["Summary"].values
    )


def test_capability_is_of_the_worst_point_of_valid_pieces(exported):
    sheet = opened(exported("xlsx", "shells"))["Capability"]
    figures = {row["Figure"].value: row["Value"].value for row in table(sheet)}
    sizes = [1.975, 1.980, 1.993, 1.983]
    assert (figures["Values"], figures["Observed rejects, above"]) == (4, 1)
    assert figures["Mean (mm)"] == pytest.approx(mean(sizes))
    first, second = [1.975, 1.980, 1.993, 1.982], [1.974, 1.970, 1.991, 1.983]
    assert figures["Ppk, point 1"] == pytest.approx((1.990 - mean(first)) / (3 * stdev(first)))
    assert figures["Ppk"] == pytest.approx((mean(second) - 1.972) / (3 * stdev(second)))


def test_text_stays_text(exported):
    book = opened(exported("xlsx", "--part", "STEP"))
    assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "f"]
    row = table(book["Readings"])[0]
    assert [row[name].value for name in ("Batch", "Serial", "Operator", "Value (mm)")] == [
        "=1+1 <b>&F ../x",
        "007",
        "<r>&</r>",
        -0.004,
    ]


def test_a_full_sheet_continues_on_another(exported, monkeypatch):
    monkeypatch.setattr("qcstation.exports.xlsx.package.MOST_ROWS", 7)
    book = opened(exported("xlsx", "shells"))
    assert book.sheetnames[1:5] == ["Pieces", "Readings", "Readings 2", "Audit trail"]
    sizes = [[row["Value (mm)"].value for row in table(sheet)] for sheet in book.worksheets[2:4]]
    assert sizes == [
        [1.975, 1.974, 1.980, 1.970, 1.989, 1.993],
        [1.991, 1.981, 1.986, 1.985, 1.982, 1.983],
    ]


def test_yield_by_day(qc, imported):
    imported("ONE", "A", "s3,time", "1.990,2024-03-01 23:59", "1.980,2024-03-02 00:00")
    imported("ONE", "B", "s3,time", *["1.990,2024-03-02 09:00"] * 3)
    qc("export", "A", "B", "-o", "a.xlsx")
    days = block(opened("a.xlsx")["Summary"], "Yield by day")
    assert [[day.day, *rest] for day, *rest in days] == [
        [1, "ONE", 1, 1, 0, 0, 1],
        [2, "ONE", 4, 3, 1, 0, 0.75],
    ]
