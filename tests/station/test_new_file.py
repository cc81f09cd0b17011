import pytest

from qcstation.errors import Refusal
from qcstation.station.new_file import FirstPart, first_station, write_new
from qcstation.station.station_file import load_station

KEYBOARD = {"protocol": "keyboard", "unit": "mm"}


@pytest.mark.parametrize(
    ("typed", "lower", "upper"),
    [
        ({"designation": "30 A 34 x 20 - S5"}, 1_985_000, 2_000_000),
        ({"designation": "30 A 34 x 20 - S5", "upper": "1,995"}, 1_985_000, 1_995_000),
        ({"designation": "ISO13778-5", "points": "2"}, 1_972_000, 1_990_000),
        ({"lower": ".1", "upper": "0.2", "unit": "in"}, 2_540_000, 5_080_000),
    ],
)
def test_the_first_file_has_just_the_part_that_was_typed(tmp_path, typed, lower, upper):
    name = '06A.1 "x"] \\ ü'
    text, _ = first_station(KEYBOARD, FirstPart(name=name, characteristic="s3", **typed))
    write_new(tmp_path / "station.toml", text)
    station = load_station(tmp_path)
    station.check()
    [(part, plan)] = station.plans.items()
    limits = plan.characteristics[0].limits
    assert (part, plan.fixed_order, limits.lower, limits.upper) == (name, True, lower, upper)
    assert "# [parts.MAIN]" in text


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({}, "^There are no limits"),
        ({"lower": "2", "upper": "1"}, "^The range is reversed"),
        ({"lower": "1 }\n[plant]"}, "^Lower: .* is not a number"),
    ],
)
def test_a_mistake_is_told_without_a_place_in_a_file_that_nobody_has_seen(typed, message):
    with pytest.raises(Refusal, match=message):
        first_station(KEYBOARD, FirstPart(name="P", characteristic="size", **typed))
