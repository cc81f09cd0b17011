"""How well one series of values fits its limits, and how far that figure can be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf, sqrt
from typing import TYPE_CHECKING

import numpy as np

from qcstation.lengths import Limits
from qcstation.statistics.batch_chart import ControlChart, Values, control_chart, showing_step
from qcstation.statistics.capability_checks import is_misfit, is_unstable
from qcstation.statistics.control_limits import FEWEST_POINTS, ControlLimits, gauge_step
from qcstation.statistics.distribution_names import TITLES, Distribution
from qcstation.statistics.indices import (
    CapabilityIndex,
    Indices,
    normal_indices,
    percentile_indices,
)

if TYPE_CHECKING:
    from qcstation.statistics.distributions import Fit

ENOUGH_VALUES = 50

_FROM_ZERO = ("rayleigh", "folded-normal")
"""The distributions of a deviation, for which zero is the best value and no limit."""


@dataclass(frozen=True)
class Caveat:
    """Why indices may mislead."""

    text: str
    doubt: str = ""
    """The same in a few words, if it is grave enough that no process is called capable."""
    voids_index: bool = False
    """Whether a low index cannot be believed either."""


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
    distribution: Distribution
    """The one that was used."""
    fit: "Fit | None"
    """None for the normal distribution, which the mean and sigmas describe."""
    cp: CapabilityIndex | None
    cpk: CapabilityIndex | None
    pp: CapabilityIndex | None
    ppk: CapabilityIndex | None
    expected_within: float | None
    """The share of the distribution that lies outside the limits."""
    expected_overall: float | None
    below: int
    """The count of values below the lower limit. Likewise `above`."""
    above: int
    reasons: tuple[str, ...] = ()
    caveats: tuple[Caveat, ...] = ()

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(caveat.text for caveat in self.caveats)


def capability(
    values: Values,
    limits: Limits,
    subgroup: int = 1,
    rules: str = "western-electric",
    control: ControlLimits | None = None,
    *,
    subject: str = "value",
    breaks: Sequence[int] = (),
    distribution: Distribution = "normal",
    step: float = 0,
) -> Capability:
    """Works out Cp, Cpk, Pp and Ppk of values against their limits, and charts the values.

    The other arguments are those of `control_chart`. A frozen `control` moves the chart's lines and
    signals, and never an index.
    """
    chart = control_chart(
        values, subgroup, rules, control, subject=subject, breaks=breaks, limits=limits, step=step
    )
    known, n = chart.values, len(chart.values)
    mean = overall = fitted = None
    if n:
        # Less a nominal, constant data are all zeros, and their sigma is exactly zero.
        offsets = known - known[0]
        shift = offsets.mean()
        offsets -= shift
        mean = float(known[0] + shift)
        overall = sqrt(np.square(offsets, out=offsets).sum() / (n - 1)) if n > 1 else None
    smallest, largest = (int(known.min()), int(known.max())) if n else (None, None)
    used = "normal" if smallest is not None and smallest < 0 else distribution

    short_term = long_term = Indices()
    if mean is not None and overall:
        step = step or gauge_step(showing_step(known))
        if used == "normal":
            long_term = normal_indices(limits, n, mean, overall, n - 1)
            if within := chart.sigma_within:
                short_term = normal_indices(limits, n, mean, within, chart.freedom, unbiased=True)
        else:
            from qcstation.statistics.distributions import fit

            fitted = fit(used, known, step)
            with_spread = used not in _FROM_ZERO or (limits.lower or 0) > 0
            long_term = percentile_indices(limits, fitted, with_spread=with_spread)
    result = Capability(
        limits=limits,
        chart=chart,
        n=n,
        missing=len(values) - n,
        mean=mean,
        smallest=smallest,
        largest=largest,
        sigma_within=chart.sigma_within,
        sigma_overall=overall,
        distribution=used,
        fit=fitted,
        cp=short_term.spread,
        cpk=short_term.nearer,
        pp=long_term.spread,
        ppk=long_term.nearer,
        expected_within=short_term.outside,
        expected_overall=long_term.outside,
        below=0 if limits.lower is None else int(np.count_nonzero(known < limits.lower)),
        above=0 if limits.upper is None else int(np.count_nonzero(known > limits.upper)),
    )
    caveats = (*_distribution_caveats(result, distribution), *_process_caveats(result, step))
    return replace(result, reasons=tuple(_reasons_for_absence(result)), caveats=caveats)


def _reasons_for_absence(result: Capability) -> Iterator[str]:
    limits, within, overall = result.limits, result.sigma_within, result.sigma_overall
    if overall is None:
        there = "is one" if result.n else "are none"
        yield f"No sigma or index: they need two values, and there {there}."
    elif overall == 0:
        yield "No index: every value is the same, so the gauge is too coarse to show the spread."
    elif result.fit:
        yield "No Cp or Cpk: they assume a normal distribution."
    elif within is None:
        yield "No Cp or Cpk: no two values are neighbours or share a subgroup."
    elif within == 0:
        yield "No Cp or Cpk: every range is zero, so there is no short-term spread to measure."
    if overall and not limits.range:
        yield "No Cp or Pp: they need both limits."
    if result.fit and limits.lower is not None and limits.lower <= 0:
        absent = "Ppk" if not result.ppk else "lower index" if result.pp else "Pp or lower index"
        yield f"No {absent}: zero is a natural bound, which no piece can cross."


def _distribution_caveats(result: Capability, asked: Distribution) -> Iterator[Caveat]:
    limits, mean = result.limits, result.mean
    zero_is_nearer = limits.lower == 0 and mean is not None and 2 * mean < (limits.upper or inf)
    if result.distribution != asked:
        yield Caveat(
            f"Negative values: a {TITLES[asked]} distribution has none, so the normal one is used."
            " Check the gauge's zero.",
            "some values are negative",
        )
    elif result.fit and asked not in _FROM_ZERO and result.smallest == 0:
        yield Caveat("Values of zero: they have no logarithm, and are fitted as a quarter step.")
    elif asked == "normal" and zero_is_nearer and not result.below:
        yield Caveat(
            "Zero as a limit: it sets Cpk and Ppk. If no piece can be below zero, state the"
            " characteristic's distribution, or remove its lower limit."
        )


def _process_caveats(result: Capability, step: float) -> Iterator[Caveat]:
    """Too few values, instability, a coarse gauge, or a distribution that does not fit."""
    chart, overall, span = result.chart, result.sigma_overall, result.limits.range
    if not overall:
        return
    if result.n < ENOUGH_VALUES:
        yield Caveat(
            f"Too few values: {result.n} give only a rough index. "
            f"Go by its interval, or measure {ENOUGH_VALUES} or more."
        )
    if result.n < FEWEST_POINTS:
        step = 0  # So few values may lie a coarse step apart by chance.
    if is_unstable(chart, overall, step, result.fit.model if result.fit else None):
        yield Caveat(
            "Unstable: the process moved more than chance explains, "
            "so these indices do not predict the next batch.",
            "the process is unstable",
        )
    if not step:
        return
    large = span is not None and 10 * step > span.width
    if large or min(overall, chart.sigma_within or overall) < step:
        # Down to half a step, rounding only widens the spread, so an index errs on the safe side.
        yield Caveat(
            "Too coarse: the gauge's step is more than "
            f"{'a tenth of the tolerance' if large else 'one sigma'}. Use a finer gauge.",
            "the gauge is too coarse" if large or 2 * overall < step else "",
        )
    if overall >= step and is_misfit(result.distribution, chart.values, step):
        title = TITLES[result.distribution]
        yield Caveat(
            f"Not {title}: the values have another shape, or are mixed or hold outliers, "
            "so the indices and expected rejects may mislead.",
            f"the values do not fit a {title} distribution",
            voids_index=bool(result.fit),
        )
