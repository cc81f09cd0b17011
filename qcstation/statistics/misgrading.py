"""How often a gauge's error puts a piece in a grade that does not hold its true size."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from math import pi, sqrt
from statistics import median_low

import numpy as np
from scipy.special import ndtr

from qcstation.lengths import mm, round_quotient, um
from qcstation.schemes.grading import Grading
from qcstation.statistics.batch_chart import Floats

_MOST_SPANS_AWAY = 10
"""How far outside the grades a study's readings may lie, in spans of all the grades."""


@dataclass(frozen=True)
class Misgrading:
    """The shares of good pieces that a gauge puts in a wrong grade, or rejects.

    The pieces' true sizes are taken to be spread evenly over the grades.
    """

    wrong_grade: float
    rejected: float
    """The share that is read as outside every grade."""
    narrowest: int
    """The width of the narrowest grade, in nanometres."""


def misgrading(grading: Grading, sigma: float, step: int, bias: float = 0) -> Misgrading | None:
    """The misgrading of a gauge that counts in steps of `step` and scatters by `sigma`.

    Sizes and readings are each cut into stretches within which nothing changes, and the chance of
    every pairing is integrated exactly. None if the grades have no width to spread over.
    """
    sizes = _decision_edges(grading)
    readings = _rounding_thresholds(sizes, step)
    holding = [grading.candidates(round((a + b) / 2)) for a, b in pairwise(sizes)]
    given = [
        grading.grade(round_quotient(round((a + b) / 2), step) * step)
        for a, b in pairwise(readings)
    ]
    good = np.array([bool(grades) for grades in holding], dtype=bool)
    total = np.diff(sizes)[good].sum()
    if not total:
        return None
    # The scatter that was seen includes the rounding, which is modelled here by itself.
    noise = sqrt(max(sigma**2 - step**2 / 12, 1e-6))
    area = noise * _ndtr_integral(np.subtract.outer(np.subtract(readings, bias), sizes) / noise)
    shares = -np.diff(np.diff(area, axis=0), axis=1)[:, good] / total
    graded = np.array([grade is not None for grade in given])
    wrong = np.array([[grade not in grades for grades in holding] for grade in given])[:, good]
    return Misgrading(
        wrong_grade=max(float(shares[wrong & graded[:, None]].sum()), 0),
        rejected=max(1 - float(shares[graded].sum()), 0),
        narrowest=_narrowest_width(grading),
    )


def reasons_to_withhold(
    grading: Grading, values: Sequence[int], sigma: float, bias: float = 0
) -> Iterator[str]:
    """Why the share in the wrong grade would mislead, and so is not given."""
    span, typical, narrowest = grading.span, median_low(values), _narrowest_width(grading)
    if max(span.lower - typical, typical - span.upper) > _MOST_SPANS_AWAY * max(
        span.width, narrowest
    ):
        yield (
            f"No share in the wrong grade: the readings, about {mm(typical)} mm, are far from the "
            f"grades, {span} mm. Check their unit, and that these are the right grades."
        )
    # Such a gauge reads most pieces as outside every grade, and so puts few in a wrong one.
    for name, error in (("sigma", sigma), ("bias", abs(bias))):
        if error > narrowest:
            yield (
                f"This gauge cannot sort these grades: its {name}, {um(round(error))} µm, is more "
                f"than the narrowest grade, {um(narrowest)} µm. So no share in the wrong "
                "grade is given."
            )


def _narrowest_width(grading: Grading) -> int:
    return min(grading.true_sizes(grade).width for grade in grading.grades)


def _decision_edges(grading: Grading) -> list[float]:
    """Every size at which the candidates or the chosen grade can change."""
    ranges = [grade.range for grade in grading.grades]
    edges = {float(end) for r in ranges for end in (r.lower, r.upper)}
    edges |= {
        float(a.middle + b.middle) / 2
        for a, b in combinations(ranges, 2)
        if a.lower < b.upper and b.lower < a.upper
    }
    return (
        _rounding_thresholds(sorted(edges), grading.resolution)
        if grading.resolution
        else sorted(edges)
    )


def _rounding_thresholds(edges: list[float], step: int) -> list[float]:
    """The sizes at which rounding to `step` can carry a size across one of the edges."""
    return sorted({(edge // step + half) * step for edge in edges for half in (-0.5, 0.5)})


def _ndtr_integral(z: Floats) -> Floats:
    """The antiderivative of the standard normal distribution function."""
    return z * ndtr(z) + np.exp(-z * z / 2) / sqrt(2 * pi)
