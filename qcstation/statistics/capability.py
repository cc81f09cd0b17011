"""How well a process fits its limits, and how far that figure can be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy.special import bdtrc, chdtri, log_ndtr, ndtr, ndtri

from qcstation.lengths import Limits, um
from qcstation.statistics.batch_chart import (
    ControlChart,
    Floats,
    Values,
    control_chart,
    fixed_sample,
    showing_step,
)
from qcstation.statistics.control_limits import FEWEST_POINTS, ControlLimits, gauge_step

CONFIDENCE = 0.95
ENOUGH_VALUES = 50

_TAIL = (1 - CONFIDENCE) / 2
_UNSTABLE_BELOW_P = 0.01
_NORMALITY_LIMIT = 1.44  # Normal data exceed this once in a thousand times.


@dataclass(frozen=True)
class CapabilityIndex:
    """A capability index and its confidence interval."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Capability:
    """The capability indices of a series of values, and the figures behind them.

    Lengths are in nanometres. Where a figure is None, `reasons` says why.
    """

    limits: Limits
    chart: ControlChart
    n: int
    missing: int
    mean: float | None
    smallest: int | None
    largest: int | None
    sigma_within: float | None
    sigma_overall: float | None
    cp: CapabilityIndex | None
    cpk: CapabilityIndex | None
    pp: CapabilityIndex | None
    ppk: CapabilityIndex | None
    expected_within: float | None
    """The share of a normal distribution that lies outside the limits."""
    expected_overall: float | None
    below: int
    """The count of values below the lower limit. Likewise `above`."""
    above: int
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]


def capability(
    values: Values,
    limits: Limits,
    subgroup: int = 1,
    rules: str = "western-electric",
    control: ControlLimits | None = None,
    *,
    subject: str = "value",
    breaks: Sequence[int] = (),
) -> Capability:
    """Works out Cp, Cpk, Pp and Ppk of values against their limits, and charts the values.

    The other arguments are those of `control_chart`. A frozen `control` moves the chart's lines and
    signals, and never an index.
    """
    chart = control_chart(values, subgroup, rules, control, subject=subject, breaks=breaks)
    known, within = chart.values, chart.sigma_within
    n = len(known)
    mean = overall = None
    if n:
        # Less a nominal, constant data are all zeros, and their sigma is exactly zero.
        offsets = known - known[0]
        shift = offsets.mean()
        offsets -= shift
        mean = float(known[0] + shift)
        overall = sqrt(np.square(offsets, out=offsets).sum() / (n - 1)) if n > 1 else None
    cp, cpk, expected_within = _indices_for_sigma(limits, n, mean, within)
    pp, ppk, expected_overall = _indices_for_sigma(limits, n, mean, overall)
    return Capability(
        limits=limits,
        chart=chart,
        n=n,
        missing=len(values) - n,
        mean=mean,
        smallest=int(known.min()) if n else None,
        largest=int(known.max()) if n else None,
        sigma_within=within,
        sigma_overall=overall,
        cp=cp,
        cpk=cpk,
        pp=pp,
        ppk=ppk,
        expected_within=expected_within,
        expected_overall=expected_overall,
        below=0 if limits.lower is None else int(np.count_nonzero(known < limits.lower)),
        above=0 if limits.upper is None else int(np.count_nonzero(known > limits.upper)),
        reasons=tuple(_reasons_for_absence(limits, n, within, overall)),
        warnings=tuple(_warnings(chart, limits, overall)) if overall else (),
    )


def _indices_for_sigma(
    limits: Limits, n: int, mean: float | None, sigma: float | None
) -> tuple[CapabilityIndex | None, CapabilityIndex | None, float | None]:
    """Cp, Cpk and the share expected outside the limits. The overall sigma gives Pp and Ppk."""
    if mean is None or not sigma:
        return None, None, None
    ends = ((limits.lower, -1), (limits.upper, 1))
    margins = [side * (limit - mean) / sigma for limit, side in ends if limit is not None]
    nearer = min(margins) / 3
    reach = -float(ndtri(_TAIL)) * sqrt(1 / (9 * n) + nearer**2 / (2 * (n - 1)))  # Bissell
    spread = None
    if limits.range:
        value = limits.range.width / (6 * sigma)
        low, high = (sqrt(chdtri(n - 1, tail) / (n - 1)) for tail in (1 - _TAIL, _TAIL))
        spread = CapabilityIndex(value, value * low, value * high)
    outside = sum(float(ndtr(-margin)) for margin in margins)
    return spread, CapabilityIndex(nearer, nearer - reach, nearer + reach), outside


def _reasons_for_absence(
    limits: Limits, n: int, within: float | None, overall: float | None
) -> Iterator[str]:
    if overall is None:
        yield f"No sigma or index: they need two values, and there {'is one' if n else 'are none'}."
    elif overall == 0:
        yield "No index: every value is the same, so the gauge is too coarse to show the spread."
    elif within is None:
        yield "No Cp or Cpk: no two values are neighbours or share a subgroup."
    elif within == 0:
        yield "No Cp or Cpk: every range is zero, so there is no short-term spread to measure."
    if overall and not limits.range:
        yield "No Cp or Pp: they need both limits."


def _warnings(chart: ControlChart, limits: Limits, overall: float) -> Iterator[str]:
    """Why the indices may mislead: too few values, instability, a coarse gauge, or no normality."""
    n = len(chart.values)
    if n < ENOUGH_VALUES:
        yield (
            f"Too few values: {n} give only a rough index. "
            f"Go by its interval, or measure {ENOUGH_VALUES} or more."
        )
    step = gauge_step(showing_step(chart.values)) if n >= FEWEST_POINTS else 0
    if _is_unstable(chart, overall, step):
        yield (
            "Unstable: the process moved more than chance explains, "
            "so these indices do not predict the next batch."
        )
    if not step:
        return
    hidden = min(overall, chart.sigma_within or overall) < step
    if hidden or (limits.range and 10 * step > limits.range.width):
        yield (
            f"Too coarse: the values come in steps of {um(step)} µm, which is more than "
            f"{'one sigma' if hidden else 'a tenth of the tolerance'}. Use a finer gauge."
        )
    if overall >= step and _anderson_darling(fixed_sample(chart.values), step) > _NORMALITY_LIMIT:
        yield (
            "Not normal: the values are skewed, mixed or hold outliers, "
            "so the indices and expected rejects may mislead."
        )


def _is_unstable(chart: ControlChart, overall: float, step: int) -> bool:
    """Whether the process moved more than chance explains.

    A long batch always holds a few signals, so one signal is not enough.
    """
    if chart.control is None:
        return False
    within = max(chart.sigma_within or 0, step)
    if within and overall / within > 1.2 + 1 / sqrt(len(chart.values)):
        return True
    distances = chart.points - chart.control.centre
    np.abs(distances, out=distances)
    if chart.subgroup > 1:
        distances *= np.sqrt(chart.sizes)
    points, sigma = len(distances), chart.control.sigma
    beyond = int(np.count_nonzero(distances > 3 * sigma))
    so_many = bdtrc(beyond - 1, points, 2 * ndtr(-3)) if beyond else 1
    so_far = 2 * points * ndtr(-distances.max() / sigma)
    return bool(min(so_many, so_far) < _UNSTABLE_BELOW_P)


def _anderson_darling(values: Floats, step: int) -> float:
    """The Anderson-Darling statistic for normality, adjusted for the number of values."""
    n = len(values)
    levels, counts = np.unique(values, return_counts=True)
    # Equal readings are spread over their step, or the rounding alone would fail the test.
    rank = np.arange(n) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5
    spread = np.repeat(levels, counts) + step * rank / np.repeat(counts, counts)
    z = (spread - spread.mean()) / spread.std(ddof=1)
    statistic = -n - np.mean((2 * np.arange(n) + 1) * (log_ndtr(z) + log_ndtr(-z[::-1])))
    return float(statistic * (1 + 0.75 / n + 2.25 / n**2))
