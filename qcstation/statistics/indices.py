"""Capability indices and their intervals: from a mean and a sigma, or from percentiles."""

from dataclasses import dataclass
from math import exp, lgamma, sqrt
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from qcstation.lengths import Limits
from qcstation.statistics.batch_chart import Floats

if TYPE_CHECKING:
    from qcstation.statistics.distributions import Fit

CONFIDENCE = 0.95

_TAIL = (1 - CONFIDENCE) / 2
_PERCENTILES = ndtr([-3, 0, 3])  # 0.135, 50 and 99.865 %


@dataclass(frozen=True)
class CapabilityIndex:
    """A capability index and its confidence interval."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Indices:
    """What one estimate of a process's spread says of its limits."""

    spread: CapabilityIndex | None = None
    """Cp or Pp."""
    nearer: CapabilityIndex | None = None
    """Cpk or Ppk."""
    outside: float | None = None
    """The share that is expected outside the limits."""


def normal_indices(
    limits: Limits, n: int, mean: float, sigma: float, freedom: float, *, unbiased: bool = False
) -> Indices:
    """The indices of a normal process, whose sigma is known with `freedom` degrees of freedom.

    A sigma from ranges is `unbiased`, where a sample's standard deviation runs a little small.
    """
    ends = ((limits.lower, -1), (limits.upper, 1))
    margins = [side * (limit - mean) / sigma for limit, side in ends if limit is not None]
    nearer = min(margins) / 3
    reach = -float(ndtri(_TAIL)) * sqrt(1 / (9 * n) + nearer**2 / (2 * freedom))  # Bissell
    spread = None
    if limits.range:
        value = limits.range.width / (6 * sigma)
        c4 = sqrt(2 / freedom) * exp(lgamma((freedom + 1) / 2) - lgamma(freedom / 2))
        pivot = value / c4 if unbiased else value
        low, high = (sqrt(chdtri(freedom, tail) / freedom) for tail in (1 - _TAIL, _TAIL))
        spread = CapabilityIndex(value, pivot * low, pivot * high)
    outside = sum(float(ndtr(-margin)) for margin in margins)
    return Indices(spread, CapabilityIndex(nearer, nearer - reach, nearer + reach), outside)


def percentile_indices(limits: Limits, fit: "Fit", *, with_spread: bool) -> Indices:
    """Pp and Ppk of a fitted distribution of sizes that cannot be negative.

    No piece can cross a lower limit of zero, so that limit never sets Ppk.
    """
    # The first column is the fitted model's, and the others are the plausible ones'.
    shares = _PERCENTILES[:, np.newaxis]
    low, median, high = np.hstack([fit.model.ppf(shares), fit.plausible.ppf(shares)])
    sides, outside = [], 0.0
    if limits.lower is not None and limits.lower > 0:
        sides.append((median - limits.lower) / (median - low))
        outside += float(fit.model.cdf(limits.lower))
    if limits.upper is not None:
        sides.append((limits.upper - median) / (high - median))
        outside += float(fit.model.sf(limits.upper))
    return Indices(
        _with_interval(limits.range.width / (high - low)) if limits.range and with_spread else None,
        _with_interval(np.min(sides, axis=0)) if sides else None,
        outside,
    )


def _with_interval(estimates: Floats) -> CapabilityIndex:
    lower, upper = np.quantile(estimates[1:], [_TAIL, 1 - _TAIL])
    return CapabilityIndex(float(estimates[0]), float(lower), float(upper))
