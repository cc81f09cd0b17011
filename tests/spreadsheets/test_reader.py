import re
import zipfile
from contextlib import suppress
from datetime import UTC, datetime, time
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from qcstation.errors import Refusal
from qcstation.spreadsheets.reader import LARGEST_FILE, MOST_LINES, Hints, Row, read_table

PIECES = [("007", 1_994_000), ("008", 2_000_000)]
CLEAN = "serial,s3\n007,1.994\n008,2.000\n"


def saved(content):
    if isinstance(content, Path):
        return content
    path = Path("in.csv")
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook(**sheets):
    """A cell is a value, or a value and its number format."""
    with xlsxwriter.Workbook("in.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(down, across, value, book.add_format({"num_format": shown}))
    return Path("in.xlsx")


def pieces(content, **hints):
    with read_table(saved(content), ["serial", "s3"], hints=Hints(**hints)) as table:
        return [(row.text("serial"), row.length("s3")) for row in table]


def column(content, name, get=Row.length, **hints):
    with read_table(saved(content), [name], hints=Hints(**hints)) as table:
        return [get(row, name) for row in table]


def refused(words):
    return pytest.raises(Refusal, match=re.escape(words))


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ", "   ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n,\n\n")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.upper().strip(),
        CLEAN + "\x1a",
        CLEAN + "serial,s3\n",
        "Wall s3, batch 7\nCharacteristic,s3\n\n" + CLEAN,
        "sep=;\nserial;s3\n007;1,994\n008;2",
        'serial,s3\n"007","1,994"\n="008","2,0"\n',
        ',s3,note,serial\n0,1.994,"dent,\nsee photo",007\n1,2.0E+00,,008\n',
        "serial,s3\n,[µm]\n007,1994\n008,2000\n",
        "serial,s3\n007,1.994 mm\n008,2000µm\n",
        "serial,s3,unit\n007,1994,um\n008,2,mm\n",
        "serial;s3 (µm)\n007;1 994,0\n008;2.000,0\n",
        "Prüfung\nserial;s3 (µm);Prüfer\n007;1994;Müller\n008;2000;Müller\n".encode("cp1252"),
        "serial;s3, мкм\n007;1994\n008;2000\n".encode("cp1251"),
    ],
)
def test_files_as_people_save_them_read_like_the_clean_one(content):
    assert pieces(content) == PIECES


@pytest.mark.parametrize(
    ("heading", "name", "length"),
    [
        *((h, "s3", 500_000) for h in ("S3 (mm)", "s_3", "s₃", " s3 / mm ", "s3_mm", "s3 in mm")),
        *((h, "s3", 12_700_000) for h in ("s3 [in]", "S3 (Inch)", 's3 (")', 's3 "', "s3, in")),
        *((h, "s3", 500) for h in ("s3 (µm)", "s3 [μm]", "s3 um", '"s3\n(in µm)"')),
        *((h, "D_i_ch", 500_000) for h in ("Di,ch", '"Di,ch"', "D i,ch (mm)", "DICH")),
    ],
)
def test_headings_and_their_units(heading, name, length):
    assert column(f"{heading}\n0.5\n", name) == [length]
    assert column(f"{heading}\n0,5\n", name) == [length]
    assert column(f"serial,{heading}\n1,0.5\n", name) == [length]


def test_case_tells_columns_apart_where_it_must():
    with read_table(saved("D,d\n34,30\n"), ["d", "D"]) as table:
        assert [(row.integer("d"), row.integer("D")) for row in table] == [(30, 34)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "It is empty"),
        ("serial,s3\n", "no rows"),
        ("serial,wall\n1,2\n", 'no column s3. Row 1 has "serial", "wall"'),
        ("serial,s3,S3 (mm)\n1,2,2\n", "s3 twice"),
        ("Title\n\nserial,S3\n1,2\n2,\n", 'in.csv: row 5, column "S3": The value is missing'),
        *((f"serial;s3\n1;{c}\n", "not a number") for c in ("NaN", "1_0", "1.9.9", "<2", "١")),
        ("serial,s3\n1,1e30\n", "too large"),
        ("serial,s3 (cm)\n1,0.2\n", '"cm" is not a unit'),
        ("serial,s3,unit\n1,0.2,cm\n", '"cm" is not a unit'),
        ("serial,s3 (mm)\n1,0.08 in\n", "in and in mm"),
        ("serial,s3 (mm)\n-,in\n1,0.08\n", '"in" is not a number'),
        ("serial,s3\n1,1,994\n", "3 cells for 2 headings"),
        ("serial,s3,\n1,1,994\n", "decimal commas"),
        ("serial,s3,note\n1,1,994\n", '"1,994" could be one number or two'),
        ("serial,s3,note\n1,1.99,\n2,1,994,\n", '"1,994" could be one number or two'),
        ("serial;s3 (um)\n1;1,994\n", "--decimal"),
        ("serial;s3\n1;998\n2;1.001\n", "--decimal"),
        ('serial,s3,note\n1,1.99,"dent\n2,1.98,\n', "swallows"),
        ("serial,s3\n1,1.99\nMean:,1.99\n", "summary"),
        ("serial,s3\n1.23457E+11,1.99\n", "cut the last digits"),
        ("serial,s3\n#N/A,1.99\n", "spreadsheet's error"),
        ("serial,s3\na\x1b[2J,1.99\n", "control character"),
        ("serial,s3\nÄ1,1.99\n".encode("cp1252"), 'cp1251 (Cyrillic: "Д1")'),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        (CLEAN + "\0\0\0", "not text"),
        pytest.param("x" * 200_000, "characters", id="endless line"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"PK\3\4 cut", "damaged"),
        (Path("absent.csv"), "no such file"),
        (Path(), "not a file"),
    ],
)
def test_what_is_doubtful_is_refused(content, words):
    with refused(words):
        pieces(content)


def test_options_settle_what_is_ambiguous():
    assert pieces("serial,s3\nД1,2\n".encode("cp1251"), encoding="cp1251") == [("Д1", 2_000_000)]
    assert pieces("serial,s3,shift\n1,2,3\n", decimal="point") == [("1", 2_000_000)]
    assert column("s3 (um)\n1,994\n", "s3", decimal="point") == [1_994_000]
    assert column("s3 (um)\n1,994\n", "s3", decimal="comma") == [1_994]
    with refused("not a number with a decimal comma"):
        column("s3\n1.99\n", "s3", decimal="comma")
    for unknown in ("klingon", "hex", "idna"):
        with refused("is unknown"):
            pieces(CLEAN, encoding=unknown)


def test_counts_are_whole():
    counts = column("count\n0\n12.0\n1 200\n1,200,000\n", "count", Row.integer)
    assert counts == [0, 12, 1200, 1_200_000]
    for cell, words in [("1.5", "whole"), ("-1", "whole"), ("1.000", "--decimal")]:
        with refused(words):
            column(f"count\n{cell}\n", "count", Row.integer)


@pytest.mark.parametrize(
    "cell",
    [
        "2026-02-13T14:30:00Z",
        "2026-02-13 15:30:00.000+01:00",
        "2026-02-13T09:00-0530",
        "20260213T143000Z",
        "2026/02/13 14:30",
        "13.02.2026 14:30",
        "13.2.26, 14:30",
        "13/02/2026 14:30",
        "2/13/26 2:30 PM",
        "13-Feb-26 14:30",
        "Friday, February 13th, 2026 2:30 p.m.",
        "Fri, 13 Feb 2026 14:30:00 GMT",
    ],
)
def test_spellings_of_one_time(cell):
    times = column(f"time\n{cell}\n", "time", Row.time, timezone="UTC")
    assert times == [datetime(2026, 2, 13, 14, 30, tzinfo=UTC)]


@pytest.mark.parametrize(
    ("cells", "hints", "day"),
    [
        ("01/02/2026", {"dates": "dmy"}, (2, 1)),
        ("01/02/2026", {"dates": "mdy"}, (1, 2)),
        ("01/02/2026\n13/02/2026", {}, (2, 1)),
        ("01/02/2026\n01/13/2026", {}, (1, 2)),
        ("01.02.2026", {}, (2, 1)),
        ("02/02/2026", {}, (2, 2)),
        ("2026-01-02", {"dates": "dmy"}, (1, 2)),
    ],
)
def test_the_order_of_day_and_month(cells, hints, day):
    first = column(f"time (UTC)\n{cells}\n", "time", Row.time, **hints)[0]
    assert first == datetime(2026, *day, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("01/02/2026", "--dates dmy for 01 February 2026 or --dates mdy for 02 January 2026"),
        ("01/02/2026\n13/02/2026\n02/13/2026", "more than one way"),
        ("13/02/26", "more than one way"),
        ("2026-10-25 02:30", "clocks change"),
        ("2026-03-29 02:30", "clocks change"),
        *((c, "not a date") for c in ("2026-02-30", "46066.5", "14:30", "2026-02-13 25:00")),
    ],
)
def test_doubtful_times_are_refused(cells, words):
    with refused(words):
        column(f"time\n{cells}\n", "time", Row.time, timezone="Europe/Berlin")


def test_a_zone_in_a_heading_is_not_passed_over():
    with refused("--timezone"):
        column("time (EDT)\n2026-07-01 12:00\n", "time", Row.time)


def test_a_workbook_reads_as_it_is_shown():
    rows = [["Wall"], [], [None, "Serial", "S3"], [None, (7, "000"), 1.1 + 0.894], [None, "008", 2]]
    assert pieces(workbook(Notes=[["none"]], Data=rows)) == PIECES
    serials = [["serial"], [(7, '"A-"0000')], [(1234, "000\\-000")], [(1234, "00")], [12]]
    assert column(workbook(S=serials), "serial", Row.text) == ["A-0007", "001-234", "1234", "12"]


def test_a_workbook_s_dates_and_clocks():
    day = (46066, "dd/mm/yy")  # 13 February 2026
    path = workbook(S=[["date", "time"], [day, (time(14, 30), "hh:mm")]])
    with read_table(path, ["date", "time"], hints=Hints(timezone="+01:00")) as table:
        times = [row.time("time", day="date") for row in table]
    assert times == [datetime(2026, 2, 13, 13, 30, tzinfo=UTC)]
    with refused('in.xlsx, sheet "S": row 2, column "s3": "2026-02-13T00:00:00" is not a number'):
        column(workbook(S=[["s3"], [day]]), "s3")


def test_a_heading_with_a_subscript():
    with xlsxwriter.Workbook("in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_rich_string("A1", "s", book.add_format({"font_script": 2}), "3", " (µm)")
        sheet.write("A2", 1994)
    assert column(Path("in.xlsx"), "s3") == [1_994_000]


def test_a_workbook_s_escapes_are_undone():
    assert column(workbook(S=[["s3\r\n(µm)"], [1994]]), "s3") == [1_994_000]
    assert column(workbook(S=[["serial"], ["A_x0041_"]]), "serial", Row.text) == ["A_x0041_"]


def test_a_formula_without_its_result_is_not_an_empty_row():
    book = openpyxl.Workbook()
    for row in (["s3"], [2], ["=A2-0.1"]):
        book.active.append(row)
    book.save("in.xlsx")
    with refused('row 3, column "s3": The formula has no result'):
        column(Path("in.xlsx"), "s3")


def test_a_serial_is_the_same_however_its_accent_is_stored():
    assert column("serial\nA\u03089\n", "serial", Row.text) == ["\xc49"]


def test_one_of_several_sheets_must_be_named():
    path = workbook(Early=[["s3"], [1]], Late=[["s3"], [2]])
    with refused("--sheet with one of: Early, Late"):
        column(path, "s3")
    with refused('Did you mean "Late"'):
        column(path, "s3", sheet="Lat")
    assert column(path, "s3", sheet="late") == [2_000_000]


def test_size_limits():
    with saved("").open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    with refused("limit of 200 MB"):
        pieces(Path("in.csv"))
    with refused("limit of 5,000,000 lines"):
        pieces(CLEAN + "\n" * MOST_LINES)
    with zipfile.ZipFile("in.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", bytes(41_000_000))
    with refused("unpacks"):
        pieces(Path("in.xlsx"))


def test_progress_rises_to_the_end():
    shares = []
    with read_table(saved("s3\n" + "1.994\n" * 5000), ["s3"], progress=shares.append) as table:
        assert sum(1 for _ in table) == 5000
    assert shares == sorted(shares)
    assert 0 < shares[0] < 0.5
    assert shares[-1] == 1


@given(st.lists(st.integers(0, 10**9), min_size=1), st.sampled_from(";\t|"), st.sampled_from(".,"))
def test_any_length_comes_back_exactly(lengths, separator, mark):
    rows = (f"{n}{separator}{n // 10**6}{mark}{n % 10**6:06}\n" for n in lengths)
    assert pieces(f"serial{separator}s3\n" + "".join(rows)) == [(str(n), n) for n in lengths]


@given(st.binary(max_size=30) | st.text('019.,;:/"\n e-+Tµ', max_size=30).map(str.encode))
def test_any_bytes_are_read_or_refused(data):
    for get in (Row.length, Row.integer, Row.text, Row.time):
        with suppress(Refusal):
            assert column(b"value\n" + data, "value", get)
