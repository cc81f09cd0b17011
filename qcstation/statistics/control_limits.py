"""Control limits: where a steady process keeps its points. No numpy, as the bench needs this."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import gcd, isfinite, sqrt
from statistics import fmean

from qcstation.errors import Refusal
from qcstation.lengths import nearest

LARGEST_SUBGROUP = 25
FEWEST_POINTS = 20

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
_GAUGE_STEPS = (10_000, 5000, 2000, 1000, 500, 200, 100, 10, 1, 25_400, 12_700, 2540, 1270, 254)


@dataclass(frozen=True)
class ChartLines:
    """The three lines of one chart, in nanometres."""

    lower: float
    centre: float
    upper: float


@dataclass(frozen=True)
class ControlLimits:
    """The centre and sigma of a steady process, in nanometres.

    A batch stores this, so the fields are a data format.
    """

    centre: float
    sigma: float
    """The standard deviation of single values, whatever the subgroup size."""

    def __post_init__(self) -> None:
        if not (isfinite(self.centre) and isfinite(self.sigma) and self.sigma > 0):
            raise Refusal("Control limits need a centre and a sigma above zero.")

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
    return max(step for step in _GAUGE_STEPS if common % step == 0) if common else 0


def limits_for_gauge_step(
    values: Sequence[int], mean: float, sigma: float, subgroup: int
) -> ControlLimits:
    """Control limits that a flickering last digit cannot cross. `values` show the gauge's step.

    Where the process spans only a few steps, the commonest reading lies a hair to one side of
    the mean and makes endless runs, so the centre moves to the nearest value a point can take.
    """
    step = gauge_step(values)
    if sigma >= 2 * step:
        return ControlLimits(mean, sigma)
    steps = nearest(round((mean - values[0]) * subgroup), step)
    return ControlLimits((values[0] * subgroup + steps * step) / subgroup, float(max(sigma, step)))


def control_from(values: Sequence[int], subgroup: int = 1) -> ControlLimits | None:
    """Control limits from a baseline's values, or None if they are constant or too few."""
    check_subgroup(subgroup)
    values = values[: len(values) - len(values) % subgroup]
    if len(values) < FEWEST_POINTS * subgroup or min(values) == max(values):
        return None
    if subgroup == 1:
        ranges = [abs(later - earlier) for earlier, later in pairwise(values)]
    else:
        groups = (values[start : start + subgroup] for start in range(0, len(values), subgroup))
        ranges = [max(group) - min(group) for group in groups]
    return limits_for_gauge_step(values, fmean(values), fmean(ranges) / D2[subgroup], subgroup)
