import numpy as np
import pytest
from scipy import stats

from qcstation.lengths import Limits
from qcstation.statistics.batch_chart import control_chart
from qcstation.statistics.capability import capability
from qcstation.statistics.control_limits import ControlLimits, control_from
from qcstation.statistics.indices import normal_indices

WALL = Limits(1_985_000, 2_000_000, "drawing")


def normal(count, sigma=1500, step=100, seed=3):
    values = np.random.default_rng(seed).normal(1_993_000, sigma, count)
    return (values / step).round().astype(np.int64) * step


def warning_titles(values, **options):
    return [text.partition(":")[0] for text in capability(values, WALL, **options).warnings]


@pytest.mark.parametrize("subgroup", [1, 5])
@pytest.mark.parametrize("step", [100, 2000])
def test_a_batch_s_own_limits_are_those_it_gives_as_a_baseline(subgroup, step):
    values = normal(200, step=step).tolist()
    own, frozen = control_chart(values, subgroup).control, control_from(values, subgroup)
    assert (own.centre, own.sigma) == pytest.approx((frozen.centre, frozen.sigma), rel=1e-12)


def test_indices_intervals_and_rejects_agree_with_the_textbook():
    values = normal(100, sigma=3000)
    result = capability(values, WALL, subgroup=5)
    mean, s = values.mean(), values.std(ddof=1)
    within = np.ptp(values.reshape(-1, 5), axis=1).mean() / 2.326
    nearer = min(WALL.upper - mean, mean - WALL.lower)
    assert result.cp.value == pytest.approx(15_000 / 6 / within, rel=1e-4)
    assert result.cpk.value == pytest.approx(nearer / 3 / within, rel=1e-4)
    pp, ppk = 15_000 / 6 / s, nearer / 3 / s
    chi = np.sqrt(stats.chi2.ppf([0.025, 0.975], 99) / 99)
    assert (result.pp.lower, result.pp.upper) == pytest.approx(pp * chi)
    assert result.ppk.lower == pytest.approx(ppk - 1.959964 * (1 / 900 + ppk**2 / 198) ** 0.5)
    fitted = stats.norm(mean, s)
    assert result.expected_overall == pytest.approx(fitted.cdf(WALL.lower) + fitted.sf(WALL.upper))


def test_a_value_on_a_limit_is_no_reject():
    result = capability([1_984_999, 1_985_000, 2_000_000, 2_000_001, 2_000_002], WALL)
    assert (result.below, result.above) == (1, 2)


def test_a_large_size_loses_no_digits():
    values = [10**13 + offset for offset in [2, *[1, 3] * 500]]
    assert capability(values, WALL).sigma_overall == pytest.approx(1, rel=1e-12)


def test_frozen_limits_move_signals_and_not_indices():
    values = normal(100)
    free, frozen = (
        capability(values, WALL),
        capability(values, WALL, control=ControlLimits(1.98e6, 900)),
    )
    assert frozen.cpk == free.cpk
    assert len(frozen.chart.broken["beyond-limit"]) == 100


@pytest.mark.parametrize(
    ("values", "subgroup", "reason"),
    [
        ([], 1, "there are none"),
        ([None, None], 5, "there are none"),
        ([7], 5, "there is one"),
        ([7] * 40, 2, "every value is the same"),
        ([7, None, 9], 1, "no two values are neighbours"),
        ([7, 7, 9, 9], 2, "every range is zero"),
    ],
)
def test_an_absent_index_has_a_reason(values, subgroup, reason):
    result = capability(values, WALL, subgroup)
    assert result.cpk is None
    assert reason in result.reasons[0]


@pytest.mark.parametrize("count", [60, 300, 50_000])
@pytest.mark.parametrize("step", [1, 1000])
def test_a_healthy_process_draws_no_warning(count, step):
    assert warning_titles(normal(count, step=step)) == []


def test_each_doubt_is_named():
    values = normal(300)
    skewed = 1_990_000 + np.random.default_rng(1).exponential(1500, 300).round()
    two_spindles = values + np.random.default_rng(1).choice([-4000, 4000], 300)
    assert warning_titles(values[:12]) == ["Too few values"]
    assert warning_titles(values + np.arange(300) * 20) == ["Unstable"]
    assert "Unstable" in warning_titles([*values[:299], 2_002_000], rules="none")
    assert "Not normal" in warning_titles(skewed)
    assert warning_titles(two_spindles) == ["Not normal"]
    assert warning_titles(normal(300, sigma=350, step=1000)) == ["Too coarse"]
    assert warning_titles(normal(300, sigma=4000, step=2000)) == ["Too coarse"]


@pytest.mark.parametrize(("count", "subgroup"), [(10, 1), (50, 1), (50, 5), (32, 10)])
def test_the_interval_of_cp_covers_the_truth_95_times_in_100(count, subgroup):
    runs = np.random.default_rng(8).normal(1_993_000, 1500, (1500, count)).round()
    charts = (control_chart(run, subgroup, "none") for run in runs)
    found = [
        normal_indices(WALL, count, c.values.mean(), c.sigma_within, c.freedom, unbiased=True)
        for c in charts
    ]
    assert capability(runs[0], WALL, subgroup).cp == found[0].spread
    cp, cpk = 15_000 / 6 / 1500, 7000 / 3 / 1500
    # Three standard errors of 1500 runs are 0.017.
    assert 0.933 < np.mean([each.spread.lower <= cp <= each.spread.upper for each in found]) < 0.967
    assert 0.933 < np.mean([each.nearer.lower <= cpk <= each.nearer.upper for each in found]) < 0.97


def test_two_leftover_pieces_count_for_little():
    # Five subgroups of 10 have a range of 4 µm, and the last two pieces lie 6 µm apart.
    values = [*[1_990_000, *[1_992_000] * 8, 1_994_000] * 5, 1_989_000, 1_995_000]
    weights = [5 * (3.078 / 0.797) ** 2, (1.128 / 0.853) ** 2]
    expected = np.average([4000 / 3.078, 6000 / 1.128], weights=weights)
    assert capability(values, WALL, 10).sigma_within == pytest.approx(expected, rel=4e-4)
    assert expected < 1.08 * 4000 / 3.078


def test_a_flickering_gauge_whose_step_is_known_is_not_unstable():
    # Test A turns steps of 1 µm into steps of 2/π µm, which no gauge counts in.
    values = np.full(200, 1_993_000)
    values[[20, 90, 91, 150]] += 637
    assert warning_titles(values, step=636.6) == ["Too coarse"]
