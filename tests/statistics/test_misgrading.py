import numpy as np
import pytest

from qcstation.lengths import Range
from qcstation.schemes.grading import Grade, Grading
from qcstation.statistics.misgrading import misgrading


def grading(*ranges, **options):
    return Grading(tuple(Grade(str(n), Range(*r)) for n, r in enumerate(ranges)), **options)


def test_misgrading_of_a_fine_gauge_has_a_closed_form():
    # Each inner edge loses sigma / sqrt(2 pi) from either side, and each outer edge from one.
    result = misgrading(grading((0, 3000), (3000, 6000), (6000, 9000)), 300, step=1)
    loss = 300 / np.sqrt(2 * np.pi) / 9000
    assert (result.wrong_grade, result.rejected) == pytest.approx((4 * loss, 2 * loss), rel=5e-3)
    assert misgrading(grading((5, 5)), 300, step=1) is None


@pytest.mark.parametrize(
    ("grades", "step", "bias"),
    [
        (grading((0, 3000), (3000, 6000), (6000, 9000)), 1000, 0),
        (grading((0, 3000), (3000, 6000), edge="larger"), 500, 700),
        (grading((0, 4000), (3000, 7000), (8000, 9000)), 100, -300),
        (grading((0, 2000), (3000, 5000), (6000, 8000), resolution=1000), 100, 0),
    ],
)
def test_misgrading_matches_grading_simulated_shells(grades, step, bias):
    generator = np.random.default_rng(4)
    sizes = [s for s in generator.integers(-600, 9600, 20_000).tolist() if grades.candidates(s)]
    readings = ((sizes + generator.normal(bias, 600, len(sizes))) / step).round() * step
    given = [grades.grade(int(reading)) for reading in readings]
    wrong = [
        g is not None and g not in grades.candidates(s) for g, s in zip(given, sizes, strict=True)
    ]
    result = misgrading(grades, np.std(readings - sizes), step, bias)
    assert result.wrong_grade == pytest.approx(np.mean(wrong), abs=0.01)
    assert result.rejected == pytest.approx(given.count(None) / len(given), abs=0.01)
