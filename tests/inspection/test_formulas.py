"""Expected values are worked by hand, in the comments or in the cases themselves."""

import json
import math

import pytest

from qcstation.errors import Refusal
from qcstation.inspection.computing import with_computed
from qcstation.inspection.judging import judge_point
from qcstation.lengths import nm
from qcstation.station.station_file import load_station

SIZES = {"a": ["1.985", "1.982"], "b": ["1.961", "1.979"], "c": ["0.001"], "z": ["0"]}
PART = """
[parts.P]
measure.a = { gauge = "wall", points = ["front", "rear"], lower = 1, upper = 3 }
measure.b = { gauge = "wall", points = 2, lower = 1, upper = 3 }
measure.c = { gauge = "block", upper = 3 }
measure.z = { gauge = "block", upper = 3 }
measure.three = { gauge = "block", points = 3, upper = 3 }
measure.look = { method = "visual" }
"""


def plan_with(shop, formula, more="", **gauges):
    own = f"compute.x = {{ formula = {json.dumps(formula)}, lower = -9, upper = 9 }}\n"
    shop.configure(PART + own + more, **gauges)
    return load_station(shop.config).plans["P"]


def computed(plan, sizes=SIZES):
    readings = [
        judge_point(plan, point, nm(sizes[point.characteristic.name][point.number - 1]))
        for point in plan.measured_points
        if point.number <= len(sizes.get(point.characteristic.name, ()))
    ]
    return [r for r in with_computed(plan, readings) if r.point.characteristic.name == "x"]


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("max(a) - b", ["0.024", "0.006"]),
        ("a + b", ["3.946", "3.961"]),
        ("range(a)", ["0.003"]),
        ("range(a, b)", ["0.024"]),
        ("MIN(a, b) + 2 * c", ["1.963"]),
        ("mean(a)", ["1.9835"]),
        ("abs(b - a)", ["0.024", "0.003"]),
        ("-(a[2] − a[front]) / .5", ["0.006"]),
        ("a[1] - b[1] - c", ["0.023"]),
        ("(a[1] + 0.1 + 0.2 - 0.3) * c / c", ["1.985"]),
        ("c / 3", ["0.000333"]),
    ],
)
def test_a_formula_gives_exact_values(shop, formula, values):
    assert [result.size for result in computed(plan_with(shop, formula))] == [*map(nm, values)]


def test_a_value_is_rounded_once_however_many_formulas_it_passes_through(shop):
    plan = plan_with(shop, "third * 3", 'compute.third = { formula = "c / 3" }')
    assert computed(plan)[0].size == 1000


def test_each_point_is_computed_as_soon_as_its_own_inputs_are_in(shop):
    [result] = computed(plan_with(shop, "max(a) - b"), {"a": SIZES["a"], "b": ["1.961"]})
    assert (result.point.number, result.size) == (1, 24_000)


def test_a_division_by_a_size_of_zero_is_undecided(shop):
    [result] = computed(plan_with(shop, "c / z"))
    assert (result.size, result.verdict) == (None, "undecided")


@pytest.mark.parametrize(
    ("formula", "more", "message"),
    [
        ("x + a", "", "circular: x -> x"),
        ("y", 'compute.y = { formula = "x" }', "circular"),
        ("thre", "", 'Did you mean "three"'),
        ("look", "", 'no size "look"'),
        ("a + three", "", "2 points with 3"),
        ("a[0]", "", "no point 0"),
        ("a[3]", "", "no point 3"),
        ("a[-1]", "", "no point -1"),
        ("a - 0,5", "", "Write 0.5"),
        ("a / (1 - 1)", "", "divides by zero"),
        ("range(c)", "", "always zero"),
        ("1 + 1", "", "no measured"),
        ("", "", "cannot be read"),
        ("max(a", "", "brackets"),
        ("a ** 9", "", "not understood"),
        ("a * 1e999", "", "not understood"),
        ("a.real", "", "not understood"),
        ("sqrt(a)", "", "not understood"),
        ("__import__('os')", "", "not allowed"),
        ("a+" * 200 + "a", "", "over 300"),
        ("-" * 290 + "a", "", "too large"),
        (
            "f0",
            "\n".join(f'compute.f{n} = {{ formula = "f{n + 1} * f{n + 1}" }}' for n in range(40))
            + '\ncompute.f40 = { formula = "c" }',
            "too large",
        ),
        ("a", 'compute.a = { formula = "b", upper = 1 }', "also measured"),
        ("a", 'compute.y = { formula = "b" }', "add lower and upper"),
    ],
    ids=lambda text: text[:20],
)
def test_a_formula_that_cannot_work_is_refused_at_load(shop, formula, more, message):
    with pytest.raises(Refusal, match=rf"parts\.P\.compute.*{message}"):
        plan_with(shop, formula, more)


@pytest.mark.parametrize(
    ("formula", "uncertainty"),
    [
        ("a[1] + c", 5000),  # 3 and 4 µm
        ("max(a) - b", 3000 * math.sqrt(2)),
        ("range(a)", 3000 * math.sqrt(2)),
        ("max(a) - min(a)", 3000 * math.sqrt(2)),
        ("mean(a)", 3000 / math.sqrt(2)),
        ("c + c", 8000),
        ("abs(c) / 2", 2000),
    ],
)
def test_a_guard_band_combines_the_uncertainties_of_the_inputs(shop, formula, uncertainty):
    gauges = {"wall": "uncertainty = 0.003", "block": "uncertainty = 0.004"}
    plan = plan_with(shop, formula, 'guard = "U"', **gauges)
    assert plan.characteristics[-1].guard.inside == math.ceil(uncertainty)


def test_a_product_of_sizes_needs_its_own_uncertainty(shop):
    with pytest.raises(Refusal, match="its own `uncertainty`"):
        plan_with(shop, "a * b", wall="uncertainty = 0.003")


def test_points_with_numbers_for_names_are_found_by_name(shop):
    more = 'measure.n = { gauge = "wall", points = ["0", "1", "2"] }'
    plan = plan_with(shop, "n[2] - n[1]", more)
    assert computed(plan, {"n": ["1.980", "1.981", "1.995"]})[0].size == 14_000
