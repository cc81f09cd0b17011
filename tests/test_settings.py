from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.settings import parse_settings
from qcstation.station.station_file import load_station
from qcstation.text import validate_name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_saved_by_notepad_load(encoding):
    Path("station.toml").write_bytes('[station]\r\nname = "Prüfplatz µ"\r\n'.encode(encoding))
    assert load_station().name == "Prüfplatz µ"


@pytest.mark.parametrize("name", ["Стенд".encode("cp1251"), "ü".encode() + b"\xfc"])
def test_a_code_page_that_would_garble_a_name_is_refused(name):
    Path("station.toml").write_bytes(b'[station]\nname = "%s"' % name)
    with pytest.raises(Refusal, match="as UTF-8"):
        load_station()


def test_an_enormous_file_is_refused():
    Path("station.toml").write_text("#" * 1_000_001)
    with pytest.raises(Refusal, match="1 MB"):
        load_station()


def refusal_of(text, read=lambda table: None):
    with pytest.raises(Refusal) as refusal:
        read(parse_settings(text, "f.toml"))
    return str(refusal.value).splitlines()


def test_every_line_that_is_not_toml_is_reported():
    text = '[a]\nx = 1,5\ny = 2\nz = “b”\n[a]\ny = 3\nw = { lower = 1,9 }\nv = "fine"'
    heading, *lines = refusal_of(text)
    assert heading == "There are 4 mistakes."
    assert [line.split(",")[0] for line in lines] == [f"f.toml: line {n}" for n in (2, 4, 5, 7)]


@pytest.mark.parametrize("opening", ["x = [1,", 'x = """', "x = { y = 1,", "[a"])
def test_the_lines_after_an_unclosed_one_are_not_blamed(opening):
    assert len(refusal_of(f"{opening}\nb = 2\nc = 3\n[d]\ne = 4")) == 1


def test_a_later_syntax_error_does_not_show_a_password():
    lines = refusal_of("[plant]\n[plant]\nkey = hunter2")
    assert len(lines) == 3
    assert "hunter2" not in str(lines)


def test_every_unknown_key_and_every_sub_table_is_reported():
    def read(name, table):
        table.allow("size")
        return validate_name(name, "name")

    text = 'm.A = { sise = 1, hue = 2 }\nm.B.size = 1\nm." " = {}\nm.C = 3'
    lines = refusal_of(text, lambda table: table.read_each("m", read))
    assert [line.split(": ")[1] for line in lines[1:]] == ["m.A.sise", "m.A.hue", "m. ", "m.C"]


def test_a_message_is_given_once_with_all_its_places():
    text = "".join(f"m.{name}.sise = 1\n" for name in ["A", "B", '"C.1"'])
    lines = refusal_of(text, lambda table: table.read_each("m", lambda _, t: t.allow("size")))
    assert lines[2:] == ['  The same at m.B.sise, m."C.1".sise.']


def test_a_pasted_space_that_looks_plain_is_named():
    assert "special space" in refusal_of("size =\N{NO-BREAK SPACE}30")[0]


@pytest.mark.parametrize("number", ["1e9999999999999999999999", "1e-9999999999999999999999"])
def test_a_number_beyond_any_range_is_refused_with_its_key(number):
    [refusal] = refusal_of(f"size = {number}", lambda table: table.length("size"))
    assert refusal.startswith("f.toml: size: Expected a number")


@pytest.mark.parametrize(
    "line",
    [
        "a" + ".a" * 30_000 + " = 1",
        "[a" + ' . "b\\"" .\'c\'' * 5000 + "]",
        "x = { a" + ".a" * 30_000 + " = 1 }",
        "x = 0x" + "f" * 5000,
        "x = " + "9" * 5000,
    ],
    ids=lambda line: line[:12],
)
def test_an_endless_key_or_number_is_refused_before_it_is_parsed(line):
    [refusal] = refusal_of(f"y = 1\n{line}\nz = 2")
    assert refusal.startswith("f.toml: line 2: A key or a number here is far too long")


def test_a_long_line_of_numbers_and_names_is_no_endless_key():
    table = parse_settings(f"x = {[1.5] * 200}\ny = {['06A.105.561'] * 200}", "f.toml")
    assert len(table.texts("y")) == 200
