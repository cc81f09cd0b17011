from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.station import includes
from qcstation.station.station_file import load_station

from support.station_files import PIN, ROD_SCHEME, mistakes, write, write_station

SHELL = 'measure.s3 = { gauge = "hand" }\n'


def test_included_files_share_their_parts_masters_and_assemblies():
    write_station(f"[parts.OWN]\n{PIN}", include='["parts/**/*.toml"]')
    write("parts/b.toml", '[parts.B]\nmeasure.D = { gauge = "hand", upper = 30.1, master = "R" }')
    write("parts/a.toml", f'[parts.A]\nscheme = "iso13778-5"\n{SHELL}')
    write("parts/more/c.toml", "masters.R.size = 30.013")
    write("parts/more/e.toml", 'assemblies.E.bearings.main = { count = 2, shells = "A" }')
    write("parts/.#a.toml", "an editor's lock file")
    station = load_station()
    station.check()
    assert list(station.plans) == ["OWN", "A", "B"]
    assert station.plans["B"].characteristics[0].master.size == 30_013_000
    assert station.proven_assembly("E").bearings[0].count == 2


@pytest.mark.parametrize(
    "include",
    [
        "'parts\\*.toml'",
        '"parts/[old] a.toml"',
        '["parts/*.toml", "./parts/../parts/*.toml"]',
        '["**/*.toml"]',  # which matches the station file too
        "['{folder}/parts/*.toml']",
    ],
)
def test_each_file_is_read_once_however_it_is_named(include, tmp_path, monkeypatch):
    write_station(include=include.format(folder=tmp_path))
    Path("parts").mkdir()
    Path("parts/[old] a.toml").write_bytes(f'[parts."Öl"]\r\n{PIN}'.encode("utf-16"))
    monkeypatch.chdir("parts")
    assert list(load_station(Path("..")).plans) == ["Öl"]


@pytest.mark.parametrize(
    ("text", "start", "words"),
    [
        (
            "[parts.B]\nmeasure.D = { gauge = 1, upper = 1 }",
            "parts.B.measure.D.gauge",
            "Expected text",
        ),
        (f"[parts.OWN]\n{PIN}", "parts.OWN", "also given in station.toml"),
        ("[masters.M]\nsize = 1,5", "line 2", "decimal comma"),
        ('[gauges.x]\nprotocol = "keyboard"', "gauges", "holds only [parts]"),
        ('[station]\ninclude = "*.toml"', "station", "holds only [parts]"),
        (ROD_SCHEME, "name, clearance", "if this is a scheme"),
        ("parts = 3", "parts", "Expected a table"),
        ("assemblies.E.bearings = 3", "assemblies.E.bearings", "Expected a table"),
        ("#" * 1_000_001, "It is over", "1 MB"),
    ],
    ids=range(9),
)
def test_a_mistake_names_the_included_file(text, start, words):
    write_station(f"[parts.OWN]\n{PIN}", include='"parts/*.toml"')
    write("parts/b.toml", text)
    [line] = mistakes()
    assert line.startswith(f"{Path('parts/b.toml')}: {start}")
    assert words in line


@pytest.mark.parametrize(
    ("include", "words"),
    [
        ('"prats/*.toml"', "matches no file"),
        ('"parts"', "matches no file"),
        ('"parts\\new.toml"', "control character"),
        ('""', "empty"),
        ("3", "Expected text or a list"),
    ],
)
def test_a_pattern_that_finds_nothing_is_a_mistake(include, words):
    write_station(include=include)
    write("parts/a.toml", f"[parts.A]\n{PIN}")
    [line] = mistakes()
    assert line.startswith("station.toml: station.include: ")
    assert words in line


def test_the_number_and_size_of_included_files_are_limited(monkeypatch):
    write_station(include='"parts/*.toml"')
    for number in range(21):
        write(f"parts/{number}.toml", "#" * 999_999)
    assert "more than 20 MB" in mistakes()[0]
    monkeypatch.setattr(includes, "MOST_FILES", 20)
    assert "more than 20 files" in mistakes()[0]


@pytest.mark.parametrize("folder", ["parts/schemes", "schemes"])
def test_a_scheme_file_is_found_from_the_included_file_or_the_station_file(folder):
    write_station(include='"parts/*.toml"')
    scheme = "scheme = 'schemes\\rod.toml'"
    engine = f"[assemblies.E.bearings.rod]\ncount = 4\n{scheme}"
    write("parts/a.toml", f"[parts.A]\n{scheme}\n{SHELL}{engine}")
    write(f"{folder}/rod.toml", ROD_SCHEME)
    station = load_station()
    assert station.schemes["A"].name == station.assemblies["E"].bearings[0].scheme.name == "Rod"


def test_a_scheme_file_in_both_places_is_refused():
    write_station(include='"parts/*.toml"')
    write("parts/a.toml", f'[parts.A]\nscheme = "schemes/rod.toml"\n{SHELL}')
    write("schemes/rod.toml", ROD_SCHEME)
    write("parts/schemes/rod.toml", ROD_SCHEME)
    with pytest.raises(Refusal, match=r"parts\.A\.scheme: This could be"):
        load_station().proven_plan("A")


@pytest.mark.parametrize("include", ['"bad.toml"', '"absent.toml"', "3"])
def test_a_faulty_include_does_not_lock_the_records(shop, qc, include):
    shop.measure("B30A", "L1", "1.990 1.991 34.060")
    write("bad.toml", "[parts")
    text = shop.config.read_text("utf-8")
    shop.config.write_text(text.replace("[station]", f"[station]\ninclude = {include}"), "utf-8")
    assert qc("doctor").returncode == 2
    for command in [
        ("verify",),
        ("batches",),
        ("export", "L1", "-o", "L1.csv"),
        ("backup", "b.db"),
    ]:
        assert qc(*command).returncode == 0
