from unittest.mock import Mock

import pytest

from qcstation.station import part_defaults, station_file

from support.station_files import PIN, many, mistakes, write, write_station

SHELL = 'scheme = "iso13778-5"\nmeasure.s3 = { gauge = "hand" }'


def places(lines):
    return [line.split(": ")[1] for line in lines[1:]]


@pytest.mark.parametrize("command", ["doctor", "bench", "record --part A --batch L1 --operator op"])
def test_one_run_reports_every_mistake(qc, command):
    write_station(
        f"""
        [gauges.dial]
        protocol = "keybord"
        [masters.M]
        size = "30"
        [parts.A]
        {PIN}
        [parts.B]
        designation = "16x18x20"
        {PIN}
        [assemblies.E]
        bearings.main = {{ count = 4, shells = "A" }}
        """,
        include='"more.toml"',
    )
    write("more.toml", f"[parts.C]\ndrawnig = 'x'\nrevison = 'y'\n{PIN}")
    done = qc(*command.split())
    assert done.returncode == 2
    assert places(done.stderr.splitlines()) == [
        "gauges.dial.protocol",
        "masters.M.size",
        "parts.B.designation",
        "parts.C.drawnig",
        "parts.C.revison",
        "assemblies.E.bearings.main.shells",
    ]


def test_a_mistake_under_station_does_not_hide_the_rest():
    write("station.toml", "[station]\nnmae = 'a'\ndead_time = -1\n[prats]\n[parts.A]")
    expected = ["prats", "station.nmae", "station.dead_time", "parts.A.measure"]
    assert places(mistakes()) == expected


def test_a_faulty_gauge_is_one_mistake_however_much_depends_on_it():
    engine = 'assemblies.E.bearings.main = { count = 4, shells = "P7" }\n'
    write_station(many(SHELL, 200), gauge="triger = 'button'", include='"e.toml"')
    write("e.toml", engine)
    [line] = mistakes()
    assert line.startswith("station.toml: gauges.hand.triger: Unknown key")


def test_a_renamed_gauge_is_reported_once_with_a_count():
    write_station(many(SHELL.replace("hand", "wall"), 200))
    heading, first, rest = mistakes()
    assert heading == "There are 200 mistakes."
    assert 'parts.P0.measure.s3.gauge: There is no gauge "wall"' in first
    assert rest.endswith("parts.P3.measure.s3.gauge and 196 more.")


def test_a_gauge_too_coarse_for_every_part_is_no_flood():
    part = 'measure.D = { gauge = "hand", lower = 1#.000, upper = 1#.010 }'
    write_station(many(part, 200), gauge="uncertainty = 0.1")
    assert mistakes()[4:] == ["  And 197 more that differ only in their figures."]
    write_station(many(part, 30), gauge="uncertainty = 0.1")
    assert len(places(mistakes())) == 30


@pytest.mark.parametrize(
    ("tables", "quoted"),
    [
        (f"[parts.06A.105.561]\n{PIN}", '[parts."06A.105.561"]'),
        (f"[parts.MAIN.STD]\n{PIN}", '[parts."MAIN.STD"]'),
        (f"[parts.A]\n{PIN}[parts.A.25]\n{PIN}", '[parts."A.25"]'),
        ("[masters.RING30.013]\nsize = 30.013", '[masters."RING30.013"]'),
        ('[gauges.G.1]\nprotocol = "keyboard"', '[gauges."G.1"]'),
        ("[assemblies.2.0TDI]\nbearings.main.count = 5", '[assemblies."2.0TDI"]'),
    ],
)
def test_a_name_with_a_dot_is_told_to_be_quoted(tables, quoted):
    write_station(tables)
    [line] = mistakes()
    assert line.endswith(f"needs quotes, or the dot starts a new table. Write {quoted}.")


def test_a_scheme_is_loaded_and_proved_once(qc, monkeypatch):
    load, prove = Mock(wraps=part_defaults.load_scheme), Mock(wraps=station_file.prove)
    monkeypatch.setattr(part_defaults, "load_scheme", load)
    monkeypatch.setattr(station_file, "prove", prove)
    write_station(many(SHELL, 50))
    assert qc("doctor").returncode == 0
    assert (load.call_count, prove.call_count) == (1, 1)


def test_an_unknown_part_is_offered_only_the_nearest_of_many(qc):
    write_station(many(PIN, 200))
    said = qc("bench", "--part", "P123x").stderr
    assert 'Did you mean "P123"?' in said
    assert len(said) < 300
