"""Importing parts with named points, formulas, crush heights and inches."""

import json
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

from qcstation.imports.intervals import Interval, possible_values
from qcstation.inspection.formulas import Values, parse_formulas

PARTS = """
[parts.ROD]
measure.s3 = { gauge = "wall", points = ["front", "rear"], lower = 1.972, upper = 1.990 }
measure.side = { gauge = "wall" }
measure.crush = { gauge = "wall", method = "crush", reference = 0, lower = -0.03, upper = -0.01 }
compute.drop = { formula = "s3 - side", lower = 0.005, upper = 0.015 }
[parts.ANGLES]
measure.s3 = { gauge = "wall", points = ["25", "1", "-25"], upper = 2 }
[parts.INCH]
unit = "in"
measure.D = { gauge = "wall", lower = 1.1811, upper = 1.1831 }
[parts.NIP]
unit = "in"
measure.D = { gauge = "wall", method = "crush", reference = 0, lower = 0.0016, upper = 0.0031 }
"""


@pytest.fixture
def run(shop, qc):
    shop.configure(PARTS)

    def run(part, table):
        Path("in.csv").write_text(table, "utf-8")
        return qc("import", "in.csv", "--part", part, "--batch", "B", "--operator", "Q", "--json")

    return run


@pytest.mark.parametrize(
    "headings", ["s3 rear,s3_front", "S3 (Rear) [mm],Wall s3 front", "s3_2,s3 point 1"]
)
def test_points_are_found_by_name_and_formulas_are_worked_out(run, qc, headings):
    piece = json.loads(run("ROD", f"{headings},side,crush\n1.984,1.985,1.975,-0.020").stdout)
    assert piece["readings"] == {"s3": [1.985, 1.984], "side": [1.975], "crush": [-0.02]}
    assert (piece["verdict"], piece["computed"]) == ("pass", {"drop": [0.010, 0.009]})
    assert qc("verify").returncode == 0


def test_a_name_that_is_a_number_is_never_taken_for_a_place(run):
    piece = json.loads(run("ANGLES", "s3_1,s3 -25,s3 25\n1.1,1.2,1.3").stdout)
    assert piece["readings"] == {"s3": [1.3, 1.1, 1.2]}


@pytest.mark.parametrize(
    ("drop", "agrees"),
    [("0.010", 1), ("0.011", 1), ("0.01", 1), ("11 um", 1), ("", 1), ("0.012", 0), ("-0.010", 0)],
)
def test_a_file_s_own_computed_value_must_agree_to_its_decimals(run, drop, agrees):
    done = run("ROD", f"s3 front,s3 rear,side,crush,drop front\n1.985,1.984,1.975,-0.02,{drop}")
    if agrees:
        assert json.loads(done.stdout)["computed"]["drop"][0] == 0.010
    else:
        assert (done.returncode, done.stdout) == (2, "")
        assert f'"drop front": It has {drop} mm, but s3 - side gives 0.010 mm' in done.stderr


@pytest.mark.parametrize(
    "formula", ["a[1] * a[2] - a[3]", "range(a) / (a[1] + 9)", "abs(min(a)) - mean(a) + max(a)"]
)
def test_the_value_from_unrounded_inputs_is_always_possible(formula):
    [expression] = parse_formulas({"f": formula}, {"a": Values.measured("a", 3, ())})[
        "f"
    ].expressions
    draw = random.Random(1)
    for _ in range(100):
        true = {("a", n): Decimal(draw.randint(-300, 300)) / 1000 for n in (1, 2, 3)}
        written = {key: Interval.rounding_to(round(v, 1), "mm", "mm") for key, v in true.items()}
        possible = possible_values(expression, written)
        value = expression.value({key: Fraction(v) for key, v in true.items()})
        assert possible.low <= value <= possible.high < possible.low + 1


@pytest.mark.parametrize(
    ("table", "assumed"),
    [
        ("D\n1.182", True),
        ("D [in]\n1.182", False),
        ("D [mm]\n30.0228", False),
        ("D\n30.0228 mm", False),
        ("D\nmm\n30.0228", False),
        ("D,Units\n30.0228,mm", False),
    ],
)
def test_an_inch_part_s_bare_numbers_are_inches(run, qc, table, assumed):
    done = run("INCH", table)
    assert json.loads(done.stdout)["readings"] == {"D": [30.0228]}
    assert ("were read in inches" in done.stderr) == assumed
    assert qc("verify").returncode == 0


def test_bare_millimetres_are_not_taken_for_inches(run):
    assert "30.0200 in is implausible for limits of 1.1811 to" in run("INCH", "D\n30.02").stderr
    assert "would pass in mm" in run("NIP", "D\n0.060").stderr
    assert json.loads(run("NIP", "D\n0.0035").stdout)["verdict"] == "fail"
