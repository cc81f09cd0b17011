"""Control limits: where a steady process keeps its points. No numpy, as the bench needs this."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import floor, fsum, gcd, isfinite, sqrt
from statistics import fmean, median
from typing import Any

from qcstation.errors import Refusal

LARGEST_SUBGROUP = 25
FEWEST_POINTS = 20
OUTLIER_SIGMAS = 4.0
_PREDICTION_SIGMAS = 3.5
LEAST_SIGMA = 2 / 3
"""The least sigma that readings are taken to have, in gauge steps. One step is then 1.5 sigma."""

# The mean (d2) and standard deviation (d3) of the range of n standard normal values, indexed by
# n. A point of one value is charted with its moving range, so it takes the constants of two.
# fmt: off
D2 = (
    0.0, 1.128379, 1.128379, 1.692569, 2.058751, 2.325929, 2.534413, 2.704357, 2.847201,
    2.970026, 3.077505, 3.172873, 3.258455, 3.335980, 3.406763, 3.471827, 3.531983, 3.587884,
    3.640064, 3.688963, 3.734950, 3.778336, 3.819385, 3.858323, 3.895348, 3.930629,
)
D3 = (
    0.0, 0.852502, 0.852502, 0.888368, 0.879808, 0.864082, 0.848040, 0.833205, 0.819831,
    0.807834, 0.797051, 0.787315, 0.778478, 0.770416, 0.763023, 0.756211, 0.749908, 0.744052,
    0.738591, 0.733481, 0.728686, 0.724173, 0.719915, 0.715887, 0.712068, 0.708441,
)
# fmt: on

# The steps in which metric and inch gauges count, in nanometres.
GAUGE_STEPS = (10_000, 5000, 2000, 1000, 500, 200, 100, 10, 1, 25_400, 12_700, 2540, 1270, 254)


@dataclass(frozen=True)
class ChartLines:
    """The three lines of one chart, in nanometres."""

    lower: float
    centre: float
    upper: float


@dataclass(frozen=True)
class Scatter:
    """A process's mean and sigma before any allowance for the gauge's step, in nanometres."""

    mean: float
    sigma: float
    step: float = 0
    """The gauge's step, if the centre line was moved onto one."""


@dataclass(frozen=True)
class ControlLimits:
    """The centre and sigma of a steady process, in nanometres.

    A batch stores this, so the fields are a data format.
    """

    centre: float
    sigma: float
    """The standard deviation of single values, whatever the subgroup size."""
    scatter: Scatter | None = field(default=None, compare=False)
    """Given where `centre` and `sigma` allow for the gauge's step, which an average need not."""

    def __post_init__(self) -> None:
        if not (isfinite(self.centre) and isfinite(self.sigma) and self.sigma > 0):
            raise Refusal("Control limits need a centre and a sigma above zero.")

    def score(self, points: Any, sizes: Any) -> Any:
        """How many of their own sigmas points lie from the centre: one point, or an array.

        Around a centre that is on a step, they are counted in whole steps. A conversion's rounding
        or a new temperature then takes no point across a line.
        """
        distance = points - self.centre
        if self.scatter and self.scatter.step:
            step = self.scatter.step / sizes
            distance = (distance / step + 0.5) // 1 * step
        return distance / (self.sigma / sizes**0.5)

    def exact_score(self, points: Any, sizes: Any) -> Any:
        """As `score`, with no allowance for the gauge's step."""
        scatter = self.scatter or Scatter(self.centre, self.sigma)
        return (points - scatter.mean) / (scatter.sigma / sizes**0.5)

    def lines(self, subgroup: int = 1) -> ChartLines:
        """The lines of the chart of single values, or of the means of subgroups."""
        reach = 3 * self.sigma / sqrt(subgroup)
        return ChartLines(self.centre - reach, self.centre, self.centre + reach)

    def range_lines(self, subgroup: int = 1) -> ChartLines:
        """The lines of the chart of ranges, which are moving ranges for single values."""
        d2, d3 = D2[subgroup], D3[subgroup]
        return ChartLines(
            max(d2 - 3 * d3, 0) * self.sigma, d2 * self.sigma, (d2 + 3 * d3) * self.sigma
        )


def check_subgroup(subgroup: int) -> None:
    if not 1 <= subgroup <= LARGEST_SUBGROUP:
        raise Refusal(
            f"A subgroup of {subgroup} cannot be charted. Choose 1 to {LARGEST_SUBGROUP} pieces."
        )


def gauge_step(values: Sequence[int]) -> int:
    """The coarsest gauge step that could have given these values, or 0 if all are equal."""
    common = gcd(*(value - values[0] for value in values))
    return max(step for step in GAUGE_STEPS if common % step == 0) if common else 0


def limits_for_gauge_step(
    values: Sequence[int], mean: float, sigma: float, subgroup: int, step: float = 0
) -> ControlLimits:
    """Control limits that a flickering last digit cannot cross.

    Without a `step`, it is worked out from the values. Where the process spans only a few steps,
    the commonest reading lies a hair to one side of the mean and makes endless runs, so the centre
    moves to the nearest value that a point can take.
    """
    step = step or gauge_step(values)
    if sigma >= 2 * step:
        return ControlLimits(mean, sigma)
    anchor = min(values, key=lambda value: abs(value - mean))
    steps = floor((mean - anchor) * subgroup / step + 0.5)
    return ControlLimits(
        anchor + steps * step / subgroup,
        float(max(sigma, step)),
        Scatter(mean, max(sigma, step * LEAST_SIGMA), step),
    )


def control_from(values: Sequence[int], subgroup: int = 1, step: float = 0) -> ControlLimits | None:
    """Control limits from a baseline's values, or None if they are constant or too few.

    A subgroup that holds an outlier is left out.
    """
    check_subgroup(subgroup)
    if len(values) < FEWEST_POINTS * subgroup:
        return None
    step = step or gauge_step(values)
    groups = steady_groups(values, subgroup, step)
    kept = [value for group in groups for value in group]
    if not kept or min(kept) == max(kept):
        return None
    if subgroup == 1:
        ranges = [abs(later - earlier) for earlier, later in pairwise(kept)]
    else:
        ranges = [max(group) - min(group) for group in groups]
    return limits_for_gauge_step(kept, fmean(kept), fmean(ranges) / D2[subgroup], subgroup, step)


def prediction_limits(values: Sequence[int], subgroup: int, step: float) -> ControlLimits | None:
    """Limits that about one later point in 2000 crosses, which suits gauging every piece.

    They lie at 3.5 sigma, widened by what so few values leave unknown and by half a step for
    rounding. Constant values give none. A subgroup that holds an outlier is left out.
    """
    groups = steady_groups(values, subgroup, step)
    kept = [value for group in groups for value in group]
    if len(groups) < 2 or min(kept) == max(kept):
        return None
    mean = fmean(kept)
    sigma = sqrt(fsum((value - mean) ** 2 for value in kept) / (len(kept) - 1))
    # The first terms of Student's t at three sigma, over 3, and the error of the mean.
    freedom = len(kept) - 1
    widening = (1 + 2.5 / freedom + 5.75 / freedom**2) * sqrt(1 + 1 / len(groups))
    sigma = max(sigma * widening, step * LEAST_SIGMA)
    rounding = step / 2 / sqrt(subgroup)
    return ControlLimits(mean, (_PREDICTION_SIGMAS * sigma + rounding) / 3, Scatter(mean, sigma))


def usual_range(values: Sequence[int], step: float, sigmas: float) -> tuple[float, float]:
    """The median less and plus so many sigmas, by a sigma that a few outliers do not move."""
    middle = median(values)
    distances = sorted(abs(value - middle) for value in values)
    # Four in five normal values lie within 1.28 sigma.
    sigma = max(distances[len(values) * 4 // 5] / 1.28, step * 0.75)
    return middle - sigmas * sigma, middle + sigmas * sigma


def steady_groups(values: Sequence[int], subgroup: int, step: float) -> list[Sequence[int]]:
    """The whole subgroups that hold no outlier."""
    low, high = usual_range(values, step, OUTLIER_SIGMAS)
    starts = range(0, len(values) - subgroup + 1, subgroup)
    groups = (values[start : start + subgroup] for start in starts)
    return [group for group in groups if low <= min(group) and max(group) <= high]
