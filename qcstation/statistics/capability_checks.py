"""Whether the values of a process bear out what its capability indices assume."""

from math import sqrt
from typing import Any

import numpy as np
from scipy.special import bdtrc, log_ndtr, ndtr

from qcstation.statistics.batch_chart import ControlChart, Floats, fixed_sample
from qcstation.statistics.distribution_names import Distribution

_UNSTABLE_BELOW_P = 0.01
_MISFIT_ABOVE: dict[Distribution, float] = {
    "normal": 1.44,
    "lognormal": 1.44,
    "weibull": 1.44,
    "rayleigh": 3.0,
    "folded-normal": 3.3,
}
"""The Anderson-Darling statistic that each one's own values exceed about once in 1000 times."""


def is_unstable(chart: ControlChart, overall: float, step: float, model: Any = None) -> bool:
    """Whether the process moved more than chance explains.

    A long batch always holds a few signals, so one signal is not enough. Sigma overall must be well
    above sigma within, or points must lie out so often or so far that chance would do it under once
    in 100 times. A skewed process crosses its control limits by nature, so its outliers are judged
    by its fitted `model`.
    """
    if chart.control is None:
        return False
    n, within = len(chart.values), max(chart.sigma_within or 0, step)
    if within and overall / within > 1.2 + 1 / sqrt(n):
        return True
    if model:
        return bool(n * model.sf(chart.values.max() - step / 2) < _UNSTABLE_BELOW_P)
    distances = chart.points - chart.control.centre
    np.abs(distances, out=distances)
    if chart.subgroup > 1:
        distances *= np.sqrt(chart.sizes)
    points, sigma = len(distances), max(chart.control.sigma, step)
    beyond = int(np.count_nonzero(distances > 3 * sigma))
    so_many = bdtrc(beyond - 1, points, 2 * ndtr(-3)) if beyond else 1
    so_far = 2 * points * ndtr(-distances.max() / sigma)
    return bool(min(so_many, so_far) < _UNSTABLE_BELOW_P)


def is_misfit(distribution: Distribution, values: Floats, step: float) -> bool:
    """Whether the Anderson-Darling test rejects a distribution for these values."""
    sizes = _spread_over_step(fixed_sample(values), step)
    if distribution == "normal":
        z = (sizes - sizes.mean()) / sizes.std(ddof=1)
        log_below, log_above = log_ndtr(z), log_ndtr(-z)
    else:
        from qcstation.statistics.distributions import fit

        sizes = np.sort(np.abs(sizes)).clip(min=step / 100)
        model = fit(distribution, sizes, step).model
        log_below, log_above = model.logcdf(sizes), model.logsf(sizes)
    n = len(sizes)
    statistic = -n - np.mean((2 * np.arange(n) + 1) * (log_below + log_above[::-1]))
    return bool(statistic * (1 + 0.75 / n + 2.25 / n**2) > _MISFIT_ABOVE[distribution])


def _spread_over_step(values: Floats, step: float) -> Floats:
    """The values in order, equal ones spread evenly, or their rounding alone would fail a test."""
    levels, counts = np.unique(values, return_counts=True)
    rank = np.arange(len(values)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5
    return np.sort(np.repeat(levels, counts) + step * (rank / np.repeat(counts, counts) - 0.5))
