import pytest

from qcstation.inspection.judging import chart_value, is_wild, judge, judge_point
from qcstation.lengths import nm

from support.plans import plan_from

BUSH = 'designation = "30 A 34 x 20"\nmeasure.s3 = { gauge = "g", points = 2 }'


def graded(name, scheme=5, more=""):
    return f'scheme = "iso13778-{scheme}"\n{more}\nmeasure.{name} = {{ gauge = "g", points = 2 }}'


def outcome(plan, sizes):
    results = [
        judge_point(plan, p, nm(s)) for p, s in zip(plan.points, sizes.split(), strict=False)
    ]
    judgement = judge(plan, results)
    return judgement.verdict, judgement.grade and judgement.grade.name, len(judgement.flags)


@pytest.mark.parametrize(
    ("part", "sizes", "expected"),
    [
        (BUSH, "1.985 2.000", ("pass", None, 0)),
        (BUSH, "1.984999 2.000", ("fail", None, 0)),
        (BUSH, "1.990 2.000001", ("fail", None, 0)),
        (BUSH, "1.990", ("abandoned", None, 0)),
        (BUSH, "1.984", ("fail", None, 0)),
        (graded("s3"), "1.977 1.981", ("pass", "B", 0)),
        (graded("s3"), "1.981 1.977", ("pass", "B", 0)),
        (graded("s3"), "1.978 1.978", ("pass", "A", 0)),
        (graded("s3"), "1.971 1.972", ("pass", "A", 1)),
        (graded("s3", more="every_point = true"), "1.971 1.972", ("fail", None, 0)),
        (graded("s3"), "1.971 1.971", ("fail", None, 0)),
        (graded("s3"), "1.980 1.991", ("fail", None, 0)),
        (graded("s3"), "1.971", ("abandoned", None, 0)),
        (graded("s3"), "1.991", ("fail", None, 0)),
        (graded("D_J"), "46.001 46.013", ("pass", "C", 0)),
        (graded("D_H"), "50.001 50.013", ("pass", "A", 0)),
        (graded("D_H"), "50.017 50.019", ("pass", "C", 1)),
        (graded("D_H"), "49.999 50.010", ("fail", None, 0)),
        (graded("D_H"), "50.019", ("abandoned", None, 0)),
    ],
)
def test_which_readings_count(part, sizes, expected):
    assert outcome(plan_from(part), sizes) == expected


@pytest.mark.parametrize(
    ("size", "verdict"),
    [("49.9995", "pass"), ("49.999499", "fail"), ("50.018499", "pass"), ("50.0185", "fail")],
)
def test_scheme_6_rounds_diameters_halves_up_before_judging(size, verdict):
    assert outcome(plan_from(graded("D_H", 6)), f"{size} {size}")[0] == verdict


@pytest.mark.parametrize(
    ("part", "sizes", "expected"),
    [
        (BUSH, "1.987 1.998", ("pass", None, 0)),
        (BUSH, "1.986999 1.990", ("undecided", None, 0)),
        (BUSH, "1.990 2.002", ("undecided", None, 0)),
        (BUSH, "1.986 2.002001", ("fail", None, 0)),
        (graded("s3"), "1.978 1.978", ("pass", "A", 0)),
        (graded("s3"), "1.973 1.980", ("pass", "B", 0)),
        (graded("s3"), "1.980 1.989", ("undecided", None, 0)),
    ],
)
def test_guard_bands_lie_at_the_outer_edges_and_fail_outranks_them(part, sizes, expected):
    assert outcome(plan_from(f'guard = "U"\n{part}', "uncertainty = 0.002"), sizes) == expected


@pytest.mark.parametrize(
    ("limits", "size", "wild"),
    [
        ("lower = 1.9, upper = 2.1", "1.0", False),
        ("lower = 1.9, upper = 2.1", "0.999999", True),
        ("lower = 1.9, upper = 2.1", "4.0", False),
        ("lower = 1.9, upper = 2.1", "4.000001", True),
        ("lower = 1.0, upper = 2.0", "0", False),
        ("lower = -0.01, upper = 0.01", "5", False),
        ("upper = 0.05", "5", False),
        ("upper = 0.05", "0", False),
        ("upper = 0.05", "-0.15", True),
        ("upper = 0.05, plausible = { lower = -0.002, upper = 1 }", "-0.001", False),
        ("upper = 0.05, plausible = { lower = -0.002, upper = 1 }", "-0.15", True),
        ("upper = 0.05, plausible = { lower = 0.01, upper = 1 }", "5", True),
        ("upper = 0.05, plausible = { lower = 0.01, upper = 1 }", "0.001", False),
    ],
)
def test_what_is_wild(limits, size, wild):
    plan = plan_from(f'measure.X = {{ gauge = "g", {limits} }}')
    assert is_wild(plan.characteristics[0], nm(size)) is wild


@pytest.mark.parametrize(("part", "value"), [(BUSH, 15), (graded("s3"), 20), (graded("D_H"), 10)])
def test_the_charted_value_is_the_one_that_counts_or_else_the_mean(part, value):
    plan = plan_from(part)
    assert chart_value(plan, plan.characteristics[0], [10, 20]) == value
