from importlib.resources import files

import pytest

from qcstation.errors import Refusal
from qcstation.station.station_file import load_station
from qcstation.station.watch import StationWatch

HEAD = '[station]\ninclude = ["parts/*.toml"]\n[gauges.hand]\nprotocol = "keyboard"\nunit = "mm"\n'


def pin(name, upper="12"):
    return f'[parts.{name}]\nmeasure.D = {{ gauge = "hand", lower = 11.9, upper = {upper} }}\n'


@pytest.fixture
def watch(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "station.toml").write_text(HEAD)
    (tmp_path / "parts/a.toml").write_text(pin("A"))
    return StationWatch(load_station(tmp_path))


def after_saving(watch, path, text):
    path.write_text(text)
    assert watch.changed_station() is None, "the file may be only half saved"
    return watch.changed_station()


def test_an_included_file_that_is_changed_added_or_removed_is_read_once(watch, tmp_path):
    assert watch.changed_station() is None
    changed = after_saving(watch, tmp_path / "parts/a.toml", pin("A", upper="12.5"))
    assert changed.plans["A"].characteristics[0].limits.upper == 12_500_000
    assert list(after_saving(watch, tmp_path / "parts/b.toml", pin("B")).plans) == ["A", "B"]
    assert watch.changed_station() is None
    (tmp_path / "parts/a.toml").unlink()
    watch.changed_station()
    assert list(watch.changed_station().plans) == ["B"]


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("parts/a.toml", pin("A", upper="11"), "reversed"),
        ("station.toml", "[station", "line 1"),
        ("station.toml", HEAD.replace("\n", '\ndatabase = "other.db"\n', 1), "start it again"),
    ],
)
def test_a_mistake_is_refused_once_and_its_repair_is_noticed(watch, tmp_path, file, text, message):
    sound = (tmp_path / file).read_text()
    with pytest.raises(Refusal, match=message):
        after_saving(watch, tmp_path / file, text)
    assert [watch.changed_station(), watch.changed_station()] == [None, None]
    assert list(after_saving(watch, tmp_path / file, sound).plans) == ["A"]


def test_a_scheme_file_is_watched_from_when_a_part_names_it(watch, tmp_path):
    part = '[parts.M]\nscheme = "own.toml"\nmeasure.s3 = { gauge = "hand" }\n'
    with pytest.raises(Refusal, match=r"own\.toml"):
        after_saving(watch, tmp_path / "parts/a.toml", part)
    scheme = files("qcstation.config").joinpath("iso13778-5.toml").read_text("utf-8")
    assert after_saving(watch, tmp_path / "own.toml", scheme).plans["M"].sorting
