"""The writer's files, read back with two independent readers."""

import re
import resource
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path
from string import ascii_uppercase

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from openpyxl.utils import get_column_letter
from python_calamine import CalamineWorkbook

from qcstation.errors import Refusal
from qcstation.exports.xlsx.package import open_workbook
from qcstation.exports.xlsx.styles import BAD, DAY, TIME, Column, Styled, paint_look
from qcstation.exports.xlsx.worksheet import column_letters


def written(columns, rows, path=Path("a.xlsx")):
    with open_workbook(path, "<R&D>", "R&D") as book:
        book.table("My rows", columns, rows, frozen=1, printed=1)
    return path


@settings(max_examples=25)
@given(st.lists(st.text(min_size=1), min_size=1, max_size=20))
@example(["=1+1", " a ", "007", "]]></t>", "&amp;", "_x0041_", "a\0b\x1b\r\n\t", "\uffff", "王😀"])
def test_any_text_comes_back_as_it_was(tmp_path_factory, texts):
    path = tmp_path_factory.mktemp("text") / "a.xlsx"
    written([Column("Text")], ([text] for text in texts), path)
    _, *cells = (cell for [cell] in load_workbook(path).active.iter_rows())
    assert {cell.data_type for cell in cells} == {"s"}
    assert [unescape(cell.value) for cell in cells] == texts


def unescape(text):
    """ECMA-376 part 1, 22.9.2.19, which openpyxl leaves to its caller."""
    return re.sub("_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), text)


def test_numbers_and_times_have_their_types_in_both_readers():
    moment = datetime(2026, 3, 31, 23, 59, 58, tzinfo=UTC)
    row = [
        " 007 <&> ",
        0,
        None,
        -1e-06,
        np.float64(1.975),
        Decimal("11.5"),
        moment,
        date(2026, 3, 1),
    ]
    looks = [*[()] * 6, TIME, DAY]
    path = written(
        [Column(*each) for each in zip(ascii_uppercase, [9] * 8, looks, strict=False)], [row]
    )
    naive, numbers = moment.replace(tzinfo=None), [-1e-06, 1.975, 11.5]
    [_, found] = CalamineWorkbook.from_path(path).get_sheet_by_name("My rows").to_python()
    assert found == [" 007 <&> ", 0, "", *numbers, naive, date(2026, 3, 1)]
    sheet = load_workbook(path, read_only=True).active
    assert (sheet.max_row, sheet.max_column) == (2, 8)
    assert list(sheet.values)[1][:7] == (" 007 <&> ", 0, None, *numbers, naive)


def test_a_table_has_its_looks_filter_and_page():
    rows = [[Styled("x", BAD), Styled(1, paint_look(("#0b5fd0", "#ff0000")))], ["x", float("inf")]]
    book = load_workbook(written([Column("A", 20), Column("B")], rows))
    sheet = book.active
    assert (sheet["A2"].font.b, sheet["A2"].fill.fgColor.rgb) == (True, "FFFFC7CE")
    assert (sheet["A3"].font.b, sheet["A3"].fill.fill_type, sheet["B3"].value) == (
        False,
        None,
        "inf",
    )
    assert (sheet["B2"].border.right.style, sheet["B2"].border.right.color.rgb) == (
        "thick",
        "FFFF0000",
    )
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", "A1:B3")
    assert (sheet.print_area, sheet.print_title_rows) == ("'My rows'!$A$1:$A$3", "$1:$1")
    assert book.properties.title == "<R&D>"


def test_columns_are_lettered_as_a_spreadsheet_does():
    assert [*map(column_letters, range(16_384))] == [*map(get_column_letter, range(1, 16_385))]


@pytest.mark.parametrize(("in_memory", "place"), [(10**9, "a.xlsx"), (1, "temporary folder")])
def test_a_disk_that_fills_up_is_refused_and_the_old_file_stays(monkeypatch, in_memory, place):
    monkeypatch.setattr("qcstation.exports.xlsx.package._KEPT_IN_MEMORY", in_memory)
    Path("a.xlsx").write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, limits[1]))
    try:
        with pytest.raises(Refusal, match=f"Cannot write .*{place}"):
            written([Column("N")], ([number] for number in range(10_000)))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [(each.name, each.read_text()) for each in Path().iterdir()] == [("a.xlsx", "old")]
