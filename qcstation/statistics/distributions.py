"""Fits the distributions of sizes that cannot be negative. It is slow to load."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import exp, sqrt
from typing import Any

import numpy as np
from scipy import optimize, stats

from qcstation.statistics.batch_chart import Floats
from qcstation.statistics.distribution_names import Distribution

_DRAWS = 2000
_OFFSET_EVIDENCE = 2.7
"""The gain in log-likelihood that chance gives a folded normal's offset once in 100 times."""
_WEIBULL_COVARIANCE = [[1.1087, -0.2570], [-0.2570, 0.6079]]
"""Of the fitted location and log scale of ln x, for one value and a scale of 1."""


@dataclass(frozen=True)
class Fit:
    """A fitted distribution, in nanometres. The models are frozen scipy distributions."""

    model: Any
    plausible: Any
    """Many models that could have given the same values. Their spread gives an interval."""
    lengths: Mapping[str, float]
    """The parameters that are lengths, by name."""
    shapes: Mapping[str, float]


def fit(distribution: Distribution, values: Floats, step: float) -> Fit:
    """Fits values that are not all equal, and not negative. The same values give the same fit."""
    # A reading of zero has no logarithm. It stands for a size between zero and half a step.
    sizes = np.where(values > 0, values, step / 4)
    return _FITTERS[distribution](sizes, np.random.default_rng(0))


def _rayleigh(sizes: Floats, rng: np.random.Generator) -> Fit:
    scale = sqrt(np.square(sizes).mean() / 2)
    scales = scale * _sigma_errors(2 * len(sizes), rng)
    return Fit(stats.rayleigh(scale=scale), stats.rayleigh(scale=scales), {"scale": scale}, {})


def _folded_normal(sizes: Floats, rng: np.random.Generator) -> Fit:
    """Folds a normal distribution at its mean, unless the sizes clearly show an offset."""
    n, rms = len(sizes), sqrt(np.square(sizes).mean())
    levels, counts = np.unique(sizes, return_counts=True)

    # At the greatest likelihood, offset² + sigma² is the mean square. That leaves one unknown.
    def misfit(log_share: float) -> float:
        sigma, ratio = rms * exp(log_share), sqrt(exp(-2 * log_share) - 1)
        z = levels / sigma
        return float(
            n * log_share - counts @ np.logaddexp(-((z - ratio) ** 2) / 2, -((z + ratio) ** 2) / 2)
        )

    best = optimize.minimize_scalar(misfit, bounds=(-25, 0), method="bounded")
    if misfit(0) - best.fun < _OFFSET_EVIDENCE:
        plausible = stats.halfnorm(scale=rms * _sigma_errors(n, rng))
        return Fit(stats.halfnorm(scale=rms), plausible, {"offset": 0, "scale": rms}, {})
    sigma = rms * exp(best.x)
    offset = sqrt(rms**2 - sigma**2)
    offsets, sigmas = _plausible_normals(offset, sigma, n, rng)
    plausible = _folded(np.abs(offsets) / sigmas, scale=sigmas)
    return Fit(
        _folded(offset / sigma, scale=sigma), plausible, {"offset": offset, "scale": sigma}, {}
    )


def _lognormal(sizes: Floats, rng: np.random.Generator) -> Fit:
    logs = np.log(sizes)
    mean, sigma = float(logs.mean()), float(logs.std(ddof=1))
    means, sigmas = _plausible_normals(mean, sigma, len(sizes), rng)
    # Two or three values leave room for models so wide that they would overflow.
    plausible = stats.lognorm(sigmas.clip(max=50), scale=np.exp(means.clip(-100, 100)))
    return Fit(
        stats.lognorm(sigma, scale=exp(mean)), plausible, {"scale": exp(mean)}, {"shape": sigma}
    )


def _weibull(sizes: Floats, rng: np.random.Generator) -> Fit:
    """By maximum likelihood. The logarithms follow a Gumbel, whose fit converges for any shape."""
    logs = np.log(sizes)
    centre, spread = float(logs.mean()), float(logs.std())
    location, width = stats.gumbel_l.fit((logs - centre) / spread)
    scale, shape = exp(centre + spread * location), 1 / (spread * width)
    errors = rng.multivariate_normal([0, 0], _WEIBULL_COVARIANCE, _DRAWS).T / sqrt(len(sizes))
    shapes = shape * np.exp(-errors[1] - 1.4 / len(sizes))  # The fitted shape is 1.4 / n too large.
    plausible = stats.weibull_min(shapes, scale=scale * np.exp(errors[0] / shapes))
    return Fit(stats.weibull_min(shape, scale=scale), plausible, {"scale": scale}, {"shape": shape})


def _sigma_errors(freedom: int, rng: np.random.Generator) -> Floats:
    """Draws of the true sigma over its estimate."""
    return np.sqrt(freedom / rng.chisquare(freedom, _DRAWS))


def _plausible_normals(
    mean: float, sigma: float, n: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    sigmas = sigma * _sigma_errors(n - 1, rng)
    return rng.normal(mean, sigmas / sqrt(n)), sigmas


class _FoldedNormal(type(stats.foldnorm)):  # type: ignore[misc]
    """scipy's folded normal, without its slow search for each quantile."""

    def _ppf(self, share: Floats, ratio: Floats) -> Any:
        near = np.minimum(ratio, 8)  # Further from zero, the fold changes nothing.
        return np.sqrt(stats.ncx2.ppf(share, 1, near**2)) + ratio - near


_folded = _FoldedNormal(a=0, name="folded")
_FITTERS: dict[Distribution, Callable[[Floats, np.random.Generator], Fit]] = {
    "rayleigh": _rayleigh,
    "folded-normal": _folded_normal,
    "lognormal": _lognormal,
    "weibull": _weibull,
}
