"""Workbooks, read back with openpyxl."""

from datetime import datetime
from statistics import mean, stdev

import pytest

from support.workbooks import AMBER, GREEN, RED, block, largest_words, opened, table, text_of

SIGNED = ("--by", "QE 2", "--reason", "agreed")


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


def test_the_largest_words_are_the_standing(shop, qc):
    shop.measure("MAIN", "clean", "1.975 1.975")
    shop.measure("MAIN", "low", "1.980 1.970")
    shop.measure("MAIN", "bad", "1.975 1.975")
    shop.measure("MAIN", "open", "1.975 1.975")
    for action, batch in (("release", "clean"), ("release", "low"), ("reject", "bad")):
        assert qc("batch", action, batch, *SIGNED).returncode == 0
    for batches, words, colour in (
        (["clean"], "RELEASED, CONFORMING", GREEN),
        (["low"], "RELEASED WITH RESERVATIONS", AMBER),
        (["open"], "NOT RELEASED", AMBER),
        (["clean", "bad"], "1 REJECTED · 1 RELEASED, CONFORMING", RED),
        (["bad"], "REJECTED", RED),
    ):
        qc("export", *batches, "-o", "a.xlsx")
        book = opened("a.xlsx")
        assert largest_words(book["Summary"]) == [(words, colour)]
        assert {sheet.oddHeader.center.text for sheet in book} == {f"&B{words}"}
        assert ("conforms" in text_of(book["Summary"])) == (batches[0] in ("clean", "open"))
    [piece] = table(book["Pieces"])
    assert (piece["Batch"].font.color.rgb, piece["Batch standing"].value) == (RED, "REJECTED")
    assert block(book["Summary"], "Quantities") == [["bad", *[0] * 7]]


def test_the_issuer_quantities_dispositions_and_imports_are_shown(shop, qc, imported):
    shop.configure(wall='certificate = "K 118"')
    issuer = '[station]\ncompany = "Example Ltd"\nsupplier_code = "S-77"'
    shop.config.write_text(shop.config.read_text().replace("[station]", issuer))
    imported("ONE", "L1", "s3", "1.990", "1.991", "1.980", "1.981", "1.982", "1.983")
    for serial, what in (("3", "scrap"), ("4", "rework"), ("5", "concession")):
        assert qc("dispose", "L1", serial, "--as", what, *SIGNED).returncode == 0
    qc("batch", "amend", "L1", "--quantity", 6, "--order", "WO-9", *SIGNED)
    qc("export", "L1", "-o", "a.xlsx")
    book = opened("a.xlsx")
    summary = text_of(book["Summary"])
    for words in ("Issued by Example Ltd", "Supplier code S-77", "6 pieces were imported"):
        assert words in summary
    assert "K 118" not in summary
    assert block(book["Summary"], "Quantities") == [["L1", "WO-9", 6, 3, 1, 1, 1, 1, 0, 6]]
    scrapped = table(book["Pieces"])[2]
    assert scrapped["Disposition"].value == "scrap by QE 2: agreed"
    assert scrapped["Source"].value == "imported"


def test_a_column_has_one_number_of_decimals(qc, imported):
    imported("ONE", "L1", "s3", "1.992", "2.0025")
    qc("export", "L1", "-o", "a.xlsx")
    book = opened("a.xlsx")
    for sheet, column in (("Pieces", "s3 (mm)"), ("Readings", "Value (mm)")):
        assert {row[column].number_format for row in table(book[sheet])} == {"0.0000"}


def test_a_corrected_size_has_its_gauge_s_decimals_unless_they_would_hide_a_reject(shop, qc):
    shop.configure(
        '[parts.WARM]\nexpansion = 11\nmeasure.D = { gauge = "wall", lower = 10, upper = 10.020 }'
    )
    with shop.bench("WARM") as running:
        running.bench.set_temperatures("21")
        for size in ("10.011", "10.014", "10.000"):
            running.piece(size)
    qc("export", "L1", "-o", "a.xlsx")
    cells = [row["D (mm)"] for row in table(opened("a.xlsx")["Pieces"])]
    # One kelvin takes 11 ppm off each size.
    assert [(cell.value, cell.number_format) for cell in cells] == [
        (10.01089, "0.000"),
        (10.01389, "0.000"),
        (9.99989, "0.000###"),
    ]


def test_a_signal_cites_the_serial_of_its_piece(qc, imported):
    sizes = [*["1.990", "1.991", "1.992", "1.991"] * 10, "1.999"]
    imported("ONE", "L1", "serial,s3", *(f"SN-{n},{size}" for n, size in enumerate(sizes, 100)))
    qc("export", "L1", "-o", "a.xlsx")
    assert "Signal at piece SN-140" in text_of(opened("a.xlsx")["Capability"])
