from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.lengths import Limits
from qcstation.station.station_file import load_station

from support.plans import plan_from

BUSH = 'designation = "30 A 34 x 20 - S5"\n'
WALL = 'measure.s3 = { gauge = "g" }\n'
PIN = 'measure.D = {{ gauge = "g", {} }}'


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (BUSH + 'measure.s3 = { gage = "g" }', ["parts.P.measure.s3.gage", 'mean "gauge"']),
        (BUSH + 'measure.s3 = { gauge = "G" }', ["parts.P.measure.s3.gauge", 'mean "g"']),
        (BUSH + 'measure.S3 = { gauge = "g" }', ["parts.P.measure.S3", 'mean "s3"']),
        (BUSH + 'measure.s3 = { gauge = "g", points = 0 }', ["s3.points", "from 1 to 50"]),
        (BUSH + 'measure.D_i_ch = { gauge = "g" }', ["measure.D_i_ch", "lower and upper"]),
        (BUSH + WALL + 'measure.D_i_ch = { gauge = "g", upper = 30.05 }', ["clause 5"]),
        (BUSH + WALL + 'measure.plug = { method = "C" }', ["clause 5"]),
        (BUSH + 'measure.D_o = { gauge = "g", method = "A" }', ["D_o.method", "reference"]),
        (BUSH + 'measure.D_o = { gauge = "g", master = "X" }', ["[masters.X]"]),
        (BUSH + 'measure.s3 = { gauge = "g", lower = 2.1 }', ["measure.s3", "reversed"]),
        (BUSH + WALL + 'scheme = "iso13778-5"', ["a designation or a scheme"]),
        (BUSH + WALL + "edition = 2018", ["parts.P.edition", "2006, 1999"]),
        (BUSH, ["Nothing is measured"]),
        ('designation = "30 A 34 x 20"\nmeasure.D_o = { gauge = "g" }', ["D_o", "backing"]),
        ('designation = "30 A 37 x 20"\n' + WALL, ["parts.P.designation"]),
        ('desigation = "30 A 34 x 20"\n' + WALL, ['mean "designation"']),
        ('scheme = "iso13778-7"\n' + WALL, ["parts.P.scheme", "iso13778-6"]),
        ('scheme = "iso13778-5"\n' + WALL + 'measure.D_H = { gauge = "g" }', ["exactly one"]),
        ('backing = "steel"\n' + PIN.format("upper = 1"), ["backing", "needs a designation"]),
        (PIN.format("lower = 12.0, upper = 11.9"), ["parts.P.measure.D", "Swap"]),
        (PIN.format("lower = 11,992, upper = 12"), ["line 7", "lower", "Write 11.992"]),
        (PIN.format('lower = "11,992"'), ["D.lower", "decimal point"]),
        (PIN.format("lower = nan"), ["D.lower"]),
        (PIN.format("lower = 1e999999"), ["D.lower"]),
        ('scheme = "C:\\schemes\\rod.toml"', ["single quotes"]),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(part, words):
    with pytest.raises(Refusal) as refusal:
        plan_from(part)
    assert str(refusal.value).startswith("station.toml: ")
    for word in words:
        assert word in str(refusal.value)


def test_a_comparator_that_settles_must_say_what_empty_looks_like():
    part = PIN.format("upper = 12.0, reference = 12.0")
    with pytest.raises(Refusal, match="cannot tell when it is empty"):
        plan_from(part, 'trigger = "settle"')
    assert plan_from(part, 'trigger = "settle"\nsettle.upper = 0.2').gauges == ("g",)


@pytest.mark.parametrize(
    ("drawing", "limits"),
    [
        ("", Limits(1_985_000, 2_000_000, "ISO 3547-1:2006 Table 5")),
        (", lower = 1.98, upper = 2.01", Limits(1_980_000, 2_010_000, "drawing")),
        (
            ", upper = 1.995",
            Limits(1_985_000, 1_995_000, "upper: drawing; lower: ISO 3547-1:2006 Table 5"),
        ),
    ],
)
def test_a_drawing_overrides_the_sides_that_it_gives(drawing, limits):
    plan = plan_from(BUSH + f'measure.s3 = {{ gauge = "g"{drawing} }}')
    assert plan.characteristics[0].limits == limits


def test_a_drawing_narrows_a_scheme_but_cannot_widen_it():
    plan = plan_from(
        'scheme = "iso13778-5"\nmeasure.s3 = { gauge = "g", lower = 1.9, upper = 1.988 }'
    )
    limits = plan.characteristics[0].limits
    assert (limits.lower, limits.upper) == (1_972_000, 1_988_000)


@pytest.mark.parametrize(("width", "points"), [(15, 1), (16, 2), (50, 2), (60, 3)])
def test_wall_points_go_by_width(width, points):
    assert len(plan_from(f'designation = "50 A 55 x {width}"\n' + WALL).points) == points


def test_a_fit_gives_the_limits_of_its_shaft_and_bore():
    part = 'fit = "Ø200 PSI 1,12"\nmeasure.D_J = { gauge = "g" }\nmeasure.D_H = { gauge = "g" }'
    shaft, bore = (str(c.limits) for c in plan_from(part).characteristics)
    assert (shaft, bore) == ("199.796 to 199.825", "200.000 to 200.046")


def test_a_scheme_that_fails_its_proof_opens_no_batch():
    Path("rod.toml").write_text("""
        name = "Rod"
        clearance = { lower = 0.026, upper = 0.030 }
        housing.1 = { lower = 50.000, upper = 50.006 }
        journal.A = { lower = 46.000, upper = 46.006 }
        wall.mid = { lower = 1.978, upper = 1.984, colour = "green" }
        pairs.1.A = ["mid+mid"]
    """)
    with pytest.raises(Refusal, match=r"fails its check.*scheme check rod\.toml"):
        plan_from('scheme = "rod.toml"\n' + WALL)


def test_independent_mistakes_in_one_part_are_reported_together(shop):
    shop.configure("""
        [parts.P]
        revison = "B"
        order = "strict"
        measure.D = { gauge = "wal", lower = 2, upper = 1 }
    """)
    places = [mistake.place for mistake in load_station(shop.config).find_mistakes()]
    assert places == [
        f"parts.P.{key}" for key in ("revison", "measure.D.gauge", "measure.D", "order")
    ]
