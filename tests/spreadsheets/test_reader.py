import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qcstation.errors import Refusal
from qcstation.spreadsheets.reader import LARGEST_FILE
from qcstation.spreadsheets.rows import Row
from qcstation.spreadsheets.sources import MOST_LINES

from support.spreadsheets import PIECES, open_table, raises_refusal, read_column, read_pieces, save

CLEAN = "serial,s3\n007,1.994\n008,2.000\n"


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
    assert read_pieces(content) == PIECES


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
    assert read_column(f"{heading}\n0.5\n", name) == [length]
    assert read_column(f"{heading}\n0,5\n", name) == [length]
    assert read_column(f"serial,{heading}\n1,0.5\n", name) == [length]


def test_case_tells_columns_apart_where_it_must():
    with open_table("D,d\n34,30\n", "d", "D") as table:
        assert [(row.integer("d"), row.integer("D")) for row in table] == [(30, 34)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "It is empty"),
        ("serial,wall\n1,2\n", 'no column s3. Row 1 has "serial", "wall"'),
        ("serial,s3,S3 (mm)\n1,2,2\n", "s3 twice"),
        ("Title\n\nserial,S3\n1,2\n2,\n", 'in.csv: row 5, column "S3": The value is missing'),
        *((f"serial;s3\n1;{c}\n", "not a number") for c in ("NaN", "1_0", "1.9.9", "<2", "١")),
        ("serial,s3\n1,1e30\n", "too large"),
        ("serial,s3 (cm)\n1,0.2\n", '"cm" is not a unit'),
        ("serial,s3,unit\n1,0.2,cm\n", '"cm" is not a unit'),
        ("serial,s3 (mm)\n1,0.08 in\n", "in and in mm"),
        ("serial,s3 (mm)\n-,in\n1,0.08\n", "in and in mm"),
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
        (b"\xd0\xcf\x11\xe0", "has a password"),
        (b"PK\3\4 cut", "damaged"),
        (Path("absent.csv"), "no such file"),
        (Path(), "not a file"),
    ],
)
def test_what_is_doubtful_is_refused(content, words):
    with raises_refusal(words):
        read_pieces(content)


def test_options_settle_what_is_ambiguous():
    assert read_pieces("serial,s3\nД1,2\n".encode("cp1251"), encoding="cp1251") == [
        ("Д1", 2_000_000)
    ]
    assert read_pieces("serial,s3,shift\n1,2,3\n", decimal="point") == [("1", 2_000_000)]
    assert read_column("s3 (um)\n1,994\n", "s3", decimal="point") == [1_994_000]
    assert read_column("s3 (um)\n1,994\n", "s3", decimal="comma") == [1_994]
    with raises_refusal("not a number with a decimal comma"):
        read_column("s3\n1.99\n", "s3", decimal="comma")
    for unknown in ("klingon", "hex", "idna"):
        with raises_refusal("is unknown"):
            read_pieces(CLEAN, encoding=unknown)


def test_counts_are_whole():
    counts = read_column("count\n0\n12.0\n1 200\n1,200,000\n", "count", Row.integer)
    assert counts == [0, 12, 1200, 1_200_000]
    for cell, words in [("1.5", "whole"), ("-1", "whole"), ("1.000", "--decimal")]:
        with raises_refusal(words):
            read_column(f"count\n{cell}\n", "count", Row.integer)


def test_a_serial_is_the_same_however_its_accent_is_stored():
    assert read_column("serial\nA\u03089\n", "serial", Row.text) == ["\xc49"]


def test_size_limits():
    with save("").open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    with raises_refusal("limit of 200 MB"):
        read_pieces(Path("in.csv"))
    with raises_refusal("limit of 5,000,000 lines"):
        read_pieces(CLEAN + "\n" * MOST_LINES)
    with zipfile.ZipFile("in.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", bytes(41_000_000))
    with raises_refusal("unpacks"):
        read_pieces(Path("in.xlsx"))


def test_progress_rises_to_the_end():
    shares = []
    with open_table("s3\n" + "1.994\n" * 5000, "s3", progress=shares.append) as table:
        assert sum(1 for _ in table) == 5000
    assert shares == sorted(shares)
    assert 0 < shares[0] < 0.5
    assert shares[-1] == 1


@given(st.lists(st.integers(0, 10**9), min_size=1), st.sampled_from(";\t|"), st.sampled_from(".,"))
def test_any_length_comes_back_exactly(lengths, separator, mark):
    rows = (f"{n}{separator}{n // 10**6}{mark}{n % 10**6:06}\n" for n in lengths)
    assert read_pieces(f"serial{separator}s3\n" + "".join(rows)) == [(str(n), n) for n in lengths]


@given(st.binary(max_size=30) | st.text('019.,;:/"\n e-+Tµ', max_size=30).map(str.encode))
def test_any_bytes_are_read_or_refused(data):
    for get in (Row.length, Row.integer, Row.text, Row.time):
        with suppress(Refusal):
            read_column(b"value\n" + data, "value", get)


def test_an_inch_mark_in_a_long_file_opens_no_quotation():
    assert read_column('s3 "\n' + f"0.5{'0' * 40}\n" * 3100, "s3") == [12_700_000] * 3100
