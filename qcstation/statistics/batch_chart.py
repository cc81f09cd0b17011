"""The control chart of a whole batch at once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from math import ceil, isnan
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from qcstation.lengths import Limits
from qcstation.statistics.control_limits import (
    D2,
    D3,
    FEWEST_POINTS,
    LARGEST_SUBGROUP,
    ControlLimits,
    check_subgroup,
    gauge_step,
    limits_for_gauge_step,
)
from qcstation.statistics.run_rules import (
    AVERAGE_WEIGHT,
    LARGEST_SCORE,
    QUIET_POINTS,
    WEAR,
    ChartPoint,
    Rule,
    Signal,
    rule_names,
    rule_set,
    watches_average,
)
from qcstation.statistics.wear import WearForecast

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Values = Sequence[int | None] | Integers | Floats
"""Whole nanometres in the order they were made. None or NaN stands for a missing value."""

_SAMPLE_SIZE = 1000
_FORECAST_PIECES = 5000
"""Wear is forecast piece by piece, which is too slow for all of a long history."""
_NEIGHBOURS_CORRELATION = 0.2239
"""Between two moving ranges that share a value."""
_AVERAGE_WEIGHTS = AVERAGE_WEIGHT * (1 - AVERAGE_WEIGHT) ** np.arange(128)


@dataclass(frozen=True, eq=False)
class ControlChart:
    """A chart of values or subgroup means, and one of their ranges, in nanometres.

    The arrays after `values` have an entry for each plotted point.
    """

    subgroup: int
    rules: str
    values: Floats
    """The single values, less the missing ones."""
    numbers: Integers
    """Each point's number, from 1. A point with no values is left out, and its number skipped."""
    sizes: Integers
    """Each point's count of values. `control.lines` and `range_lines` take it as `subgroup`."""
    points: Floats
    ranges: Floats
    """Each point's range or moving range, or NaN where it has none."""
    sigma_within: float | None
    freedom: float
    """The degrees of freedom of `sigma_within`."""
    control: ControlLimits | None
    frozen: bool
    """Whether `control` was given, rather than worked out from these values."""
    broken: Mapping[str, Integers]
    """For each rule that was broken, the numbers of all the points that broke it."""
    pattern_starts: tuple[tuple[str, str, Integers], ...]
    """A pattern's rule and message, and the numbers of the points at which it began."""

    @cached_property
    def signals(self) -> tuple[Signal, ...]:
        """The start of each pattern, in the order in which the bench announces them."""
        signals = (
            Signal(rule, point, message)
            for rule, message, points in self.pattern_starts
            for point in points.tolist()
        )
        return tuple(sorted(signals, key=attrgetter("point")))


def control_chart(
    values: Values,
    subgroup: int = 1,
    rules: str = "western-electric",
    control: ControlLimits | None = None,
    *,
    subject: str = "value",
    breaks: Sequence[int] = (),
    limits: Limits | None = None,
    step: float = 0,
) -> ControlChart:
    """Charts the values and applies the run rules. Without `control`, it works out the limits.

    `subject` names the values in messages. `breaks` are the indices at which a new batch starts: no
    range or subgroup spans one. Wear is forecast against the drawing's `limits`. Without the
    gauge's `step`, it is worked out from the values.
    """
    check_subgroup(subgroup)
    # A float holds whole nanometres exactly up to 9000 km, and so their sums and differences.
    every = np.asarray(values, dtype=np.float64)
    present = ~np.isnan(every)
    known = every if present.all() else every[present]
    firsts = sorted({0, *(index for index in breaks if 0 < index < len(every))})
    if subgroup == 1 or not len(known):
        numbers, sizes, points, ranges = _individual_points(every, present, known, firsts)
    else:
        numbers, sizes, points, ranges = _subgroup_points(every, firsts, subgroup)

    sigma, freedom = _sigma_within(ranges, sizes, subgroup)
    frozen = control is not None
    control = control or _estimate_control_limits(known, len(points), sigma, subgroup, step)
    inputs = _rule_inputs(points, ranges, sizes, control, subgroup, averaged=watches_average(rules))
    broken: dict[str, Integers] = {}
    pattern_starts = []
    for rule in rule_set(rules):
        hits = find_violations(rule, inputs)
        if len(hits):
            earlier = broken.get(rule.id, hits[:0])
            broken[rule.id] = np.sort(np.concatenate([earlier, numbers[hits]]))
            begun = numbers[hits[np.diff(hits, prepend=-QUIET_POINTS - 1) > QUIET_POINTS]]
            pattern_starts.append((rule.id, rule.message(subject, subgroup), begun))
    if limits and WEAR in rule_names(rules) and len(known):
        step = step or gauge_step(showing_step(known))
        forecast = partial(WearForecast, subject, limits)
        if warnings := list(_wear_warnings(every, firsts, subgroup, forecast, step)):
            broken[WEAR] = np.unique([point for point, _ in warnings])
            pattern_starts += [(WEAR, message, np.array([point])) for point, message in warnings]
    return ControlChart(
        subgroup=subgroup,
        rules=rules,
        values=known,
        numbers=numbers,
        sizes=sizes,
        points=points,
        ranges=ranges,
        sigma_within=sigma,
        freedom=freedom,
        control=control,
        frozen=frozen,
        broken=broken,
        pattern_starts=tuple(pattern_starts),
    )


def find_violations(rule: Rule, inputs: ChartPoint) -> Integers:
    """The indices of the points that break a rule."""
    met = rule.test(inputs)
    count = met.astype(np.uint8)
    for back in range(1, rule.window):
        count[back:] += met[:-back].view(np.uint8)
    return np.flatnonzero(met & (count >= rule.count))


def fixed_sample(values: Floats) -> Floats:
    """Enough of the values to show their distribution's shape, and the same ones every time."""
    if len(values) <= _SAMPLE_SIZE:
        return values
    return values[np.random.default_rng(0).choice(len(values), _SAMPLE_SIZE, replace=False)]


def showing_step(values: Floats) -> list[int]:
    """Enough of the values for `gauge_step` to find the step in which the gauge counts."""
    return [int(value) for value in (*fixed_sample(values).tolist(), values.min(), values.max())]


def _wear_warnings(
    every: Floats,
    firsts: list[int],
    subgroup: int,
    new_forecast: Callable[[], WearForecast],
    step: float,
) -> Iterator[tuple[int, str]]:
    """The point and message of each warning of wear among the latest pieces, batch by batch."""
    oldest, points_before = len(every) - _FORECAST_PIECES, 0
    for first, end in pairwise([*firsts, len(every)]):
        forecast, start = new_forecast(), max(first, oldest)
        for index, value in enumerate(every[start:end].tolist(), start - first):
            if not isnan(value) and (message := forecast.add(int(value), step)):
                yield points_before + index // subgroup + 1, message
        points_before += ceil((end - first) / subgroup)


def _individual_points(
    every: Floats, present: NDArray[np.bool_], known: Floats, firsts: list[int]
) -> tuple[Integers, Integers, Floats, Floats]:
    """The numbers, sizes, values and moving ranges of the points of an individuals chart."""
    ranges = _successive_differences(every)
    np.abs(ranges, out=ranges)
    ranges[firsts[1:]] = np.nan
    numbers = np.arange(1, len(every) + 1)
    if len(known) < len(every):
        numbers, ranges = numbers[present], ranges[present]
    return numbers, np.broadcast_to(np.int64(1), len(known)), known, ranges


def _subgroup_points(
    every: Floats, firsts: list[int], subgroup: int
) -> tuple[Integers, Integers, Floats, Floats]:
    """The numbers, sizes, means and ranges of the points of an Xbar-R chart."""
    # Each batch is padded to whole subgroups. A row is then one position in every subgroup.
    pieces = []
    for batch in np.split(every, firsts[1:]):
        pieces += [batch, np.full(-len(batch) % subgroup, np.nan)]
    rows = np.concatenate(pieces).reshape(-1, subgroup).T.copy()
    missing = np.isnan(rows)
    sizes = subgroup - missing.sum(axis=0)
    ranges = np.where(sizes > 1, np.fmax.reduce(rows) - np.fmin.reduce(rows), np.nan)
    rows[missing] = 0
    kept = np.flatnonzero(sizes)
    return kept + 1, sizes[kept], rows.sum(axis=0)[kept] / sizes[kept], ranges[kept]


def _sigma_within(ranges: Floats, sizes: Integers, subgroup: int) -> tuple[float | None, float]:
    """The mean of R / d2, and its degrees of freedom.

    Each range is weighted by its precision, so that a short last subgroup counts for little. The
    degrees of freedom are those of a standard deviation that would be as precise.
    """
    usable = ~np.isnan(ranges)
    if not (count := np.count_nonzero(usable)):
        return None, 0
    if subgroup == 1:
        sigma = float(ranges.sum(where=usable) / count) / D2[1]
        overlap = 2 * _NEIGHBOURS_CORRELATION * np.count_nonzero(usable[1:] & usable[:-1]) / count
        precision = count * (D2[1] / D3[1]) ** 2 / (1 + overlap)
    else:
        d2, d3 = np.take(D2, sizes[usable]), np.take(D3, sizes[usable])
        weights = np.square(d2 / d3)
        sigma, precision = float(np.average(ranges[usable] / d2, weights=weights)), weights.sum()
    return sigma, float(precision) / 2 + 0.25


def _estimate_control_limits(
    known: Floats, points: int, sigma: float | None, subgroup: int, step: float
) -> ControlLimits | None:
    """Control limits from the charted values themselves, or None if they show no spread."""
    if sigma is None or known.min() == known.max():
        return None
    mean = float(known.mean())
    if points >= FEWEST_POINTS:
        return limits_for_gauge_step(showing_step(known), mean, sigma, subgroup, step)
    # So few values say nothing about the gauge's step.
    return ControlLimits(mean, sigma) if sigma else None


def _rule_inputs(
    points: Floats,
    ranges: Floats,
    sizes: Integers,
    control: ControlLimits | None,
    subgroup: int,
    *,
    averaged: bool,
) -> ChartPoint:
    z = spread = average = np.broadcast_to(np.nan, len(points))
    counts = 1 if subgroup == 1 else sizes
    if control:
        z = control.score(points, counts)
    if control and averaged and len(points):
        scores = control.exact_score(points, counts).clip(-LARGEST_SCORE, LARGEST_SCORE)
        average = np.convolve(scores, _AVERAGE_WEIGHTS)[: len(points)]
    if control and subgroup > 1:
        uppers = [control.range_lines(size).upper for size in range(LARGEST_SUBGROUP + 1)]
        spread = ranges / np.array(uppers)[sizes]
    rises = _successive_differences(points, lead=1)
    return ChartPoint(z, rises[1:], rises[:-1], spread, average)


def _successive_differences(points: Floats, lead: int = 0) -> Floats:
    """Each point less the one before it, after `lead` extra NaNs."""
    rises = np.empty(len(points) + lead)
    rises[: lead + 1] = np.nan
    np.subtract(points[1:], points[:-1], out=rises[lead + 1 :])
    return rises
