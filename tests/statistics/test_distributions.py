"""Capability by percentiles, against published figures and against the process that was drawn."""

import numpy as np
import pytest
from scipy import stats

from qcstation.lengths import MM, Limits
from qcstation.statistics.capability import capability
from qcstation.statistics.distributions import Fit, fit
from qcstation.statistics.indices import percentile_indices

UP_TO_50 = Limits(None, 50_000, "drawing")
PROCESSES = [
    ("rayleigh", stats.rayleigh(scale=10_000)),
    ("folded-normal", stats.halfnorm(scale=10_000)),
    ("folded-normal", stats.foldnorm(4, scale=5000)),
    ("lognormal", stats.lognorm(0.3, scale=15_000)),
    ("weibull", stats.weibull_min(2.5, scale=18_000)),
]


def drawn(process, count, step=1000, seed=1):
    return (process.rvs(count, random_state=seed) / step).round() * step


def true_ppk(process):
    median, high = process.ppf([0.5, 0.99865])
    return (50_000 - median) / (high - median)


def exactly(model):
    """A fit that leaves no doubt about its model."""
    return Fit(model, model, {}, {})


def test_the_percentile_example_of_the_aiag_vda_draft():
    # Figure 12-3 of the draft SPC manual gives the three points, and 1.73 and 1.67.
    edges = np.array([29.9, 29.92544, 30.00923, 30.08731, 30.1]) * MM
    model = stats.rv_histogram(([0.00135, 0.49865, 0.49865, 0.00135], edges), density=False)
    limits = Limits(29_860_000, 30_140_000, "drawing")
    found = percentile_indices(limits, exactly(model), with_spread=True)
    assert (found.spread.value, found.nearer.value) == pytest.approx((1.73, 1.67), abs=0.005)


def test_the_lognormal_example_of_jasp():
    # jaspQualityControl's tests give this mean and sigma of ln x, and the figures that follow.
    logs = np.random.default_rng(1).normal(size=40)
    values = np.exp(1.915474 + 0.302420 * stats.zscore(logs, ddof=1)) * MM
    found = capability(values.round(), Limits(0, 12 * MM, ""), distribution="lognormal")
    assert (found.pp.value, found.ppk.value) == pytest.approx((0.85, 0.52), abs=0.005)
    assert found.expected_overall == pytest.approx(29_856e-6, rel=1e-4)
    lower = capability(values.round(), Limits(1, None, ""), distribution="lognormal")
    assert lower.ppk.value == pytest.approx(1.68, abs=0.005)


def test_the_weibull_example_of_jasp():
    # Its tests give shape 4.04 and scale 7.82, Pp 1.10, upper 0.91, lower 1.27 and 3563 ppm.
    model = stats.weibull_min(4.04, scale=7.82 * MM)
    values = model.ppf((np.arange(20_000) + 0.5) / 20_000).round()
    found = capability(values, Limits(0, 12 * MM, ""), distribution="weibull")
    assert (found.pp.value, found.ppk.value) == pytest.approx((1.10, 0.91), abs=0.005)
    assert found.expected_overall == pytest.approx(3563e-6, rel=0.01)
    lower = capability(values, Limits(1, None, ""), distribution="weibull")
    assert lower.ppk.value == pytest.approx(1.27, abs=0.005)


@pytest.mark.parametrize("lower", [None, 0])
@pytest.mark.parametrize(
    ("name", "terms", "median", "high"),
    [("rayleigh", 2, 1.17741, 3.63529), ("folded-normal", 1, 0.67449, 3.20513)],
)
def test_zero_is_a_natural_bound_and_no_limit(name, terms, median, high, lower):
    values = drawn(stats.chi(terms, scale=13_000), 50, step=10)
    found = capability(values, Limits(lower, 50_000, ""), distribution=name)
    s = np.sqrt(np.mean(values**2) / terms)
    assert found.ppk.value == pytest.approx((50_000 - median * s) / ((high - median) * s), rel=1e-4)
    assert (found.distribution, found.pp, found.cpk, found.warnings) == (name, None, None, ())


def test_zero_does_not_cap_the_ppk_of_a_skewed_process():
    values = drawn(stats.lognorm(0.5, scale=4000), 100, step=100)
    with_zero = capability(values, Limits(0, 50_000, ""), distribution="lognormal")
    assert with_zero.ppk == capability(values, UP_TO_50, distribution="lognormal").ppk
    assert with_zero.ppk.value > 2
    assert capability(values, Limits(0, 50_000, "")).warnings[0].startswith("Zero as a limit")


@pytest.mark.parametrize(("name", "process"), PROCESSES)
def test_a_large_batch_gives_its_process_s_index_and_no_doubt(name, process):
    found = capability(drawn(process, 20_000), UP_TO_50, distribution=name)
    assert found.ppk.value == pytest.approx(true_ppk(process), rel=0.02)
    assert [caveat.doubt for caveat in found.caveats if caveat.doubt] == []


@pytest.mark.parametrize(("name", "process"), PROCESSES)
def test_the_interval_of_ppk_covers_the_truth(name, process, monkeypatch):
    monkeypatch.setattr("qcstation.statistics.distributions._DRAWS", 300)
    fits = (fit(name, run, 1) for run in drawn(process, (100, 50), step=1))
    found = [percentile_indices(UP_TO_50, each, with_spread=False).nearer for each in fits]
    truth = true_ppk(process)
    assert sum(each.lower <= truth <= each.upper for each in found) >= 89
    assert np.mean([each.upper - each.lower for each in found]) < 0.7 * truth


def test_the_fits_are_those_of_greatest_likelihood():
    values = drawn(stats.foldnorm(2, scale=5000), 300, step=1)
    shape, _, scale = stats.weibull_min.fit(values, floc=0)
    weibull = fit("weibull", values, 1)
    assert [weibull.shapes["shape"], weibull.lengths["scale"]] == pytest.approx(
        [shape, scale], 1e-4
    )
    ratio, _, scale = stats.foldnorm.fit(values, 2, floc=0, scale=5000)
    expected = {"offset": ratio * scale, "scale": scale}
    assert fit("folded-normal", values, 1).lengths == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("name", ["rayleigh", "folded-normal", "lognormal", "weibull"])
@pytest.mark.parametrize(
    "values",
    [[0, 1000], [0] * 59 + [1000], [34_060_000, 34_060_100] * 30, [1, 2] * 30 + [10**12]],
)
@pytest.mark.filterwarnings("error")
def test_awkward_values_give_finite_figures(name, values):
    found = capability(values, Limits(500, 34_085_000, ""), distribution=name)
    indices = [end for index in (found.pp, found.ppk) for end in vars(index).values()]
    assert np.isfinite([*indices, found.expected_overall]).all()


def test_what_does_not_fit_is_named():
    def titles(values, name):
        found = capability(values, UP_TO_50, distribution=name)
        return found.distribution, [text.partition(":")[0] for text in found.warnings]

    rayleigh = drawn(stats.rayleigh(scale=8000), 100)
    assert titles(drawn(stats.norm(20_000, 2000), 100), "rayleigh")[1] == ["Not Rayleigh"]
    assert "Unstable" in titles([*rayleigh, 49_000], "rayleigh")[1]
    assert titles([*rayleigh, 0], "weibull") == ("weibull", ["Values of zero"])
    used, warnings = titles([*rayleigh, -1000], "rayleigh")
    assert (used, warnings[0]) == ("normal", "Negative values")
