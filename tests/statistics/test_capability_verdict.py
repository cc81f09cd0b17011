import numpy as np
import pytest
from scipy import stats

from qcstation.lengths import Limits
from qcstation.statistics.capability import capability
from qcstation.statistics.capability_verdict import Target, judge_capability

LIMITS = Limits(-30_000, 30_000, "drawing")


def process(ppk, count):
    """Values whose Ppk is `ppk`, to within their rounding."""
    return (
        stats.zscore(np.random.default_rng(3).normal(size=count), ddof=1) * 10_000 / ppk
    ).round()


def verdict(values):
    return judge_capability(capability(values, LIMITS), Target(1.33))


def test_a_smaller_study_must_reach_more():
    # The draft AIAG-VDA SPC manual: 1.67 becomes 1.96 for 30 pieces in place of 50.
    assert Target(1.67, machine=True).raised_for(30) == pytest.approx(1.96, abs=0.005)
    assert Target(1.67, machine=True).raised_for(51) == Target(1.67).raised_for(125) == 1.67


@pytest.mark.parametrize(
    ("ppk", "count", "capable"),
    [
        (1.34, 125, True),
        (1.32, 125, False),
        (1.70, 50, True),
        (1.40, 50, None),
        (1.25, 50, None),
        (1.00, 50, False),
        (5.00, 29, None),
        (0.60, 10, False),
    ],
)
def test_the_index_is_held_against_the_target_and_the_size_of_the_study(ppk, count, capable):
    assert verdict(process(ppk, count)).capable is capable


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        (process(8, 200) + np.arange(200) * 30, "unstable"),
        (process(8, 200) + np.random.default_rng(1).choice([-3000, 3000], 200), "do not fit"),
        ([0] * 199 + [1000], "too coarse"),
        ([0] * 200, "no Ppk"),
    ],
)
def test_a_high_index_that_cannot_be_trusted_is_not_capable_either(values, reason):
    found = verdict(values)
    assert (found.capable, reason in found.reason) == (None, True)


def test_rejects_outweigh_an_index():
    values = [*process(8, 200), 31_000]
    assert capability(values, LIMITS).ppk.value > 3
    assert verdict(values).capable is False
    assert verdict([31_000] * 5).capable is False


def test_a_low_index_from_a_distribution_that_does_not_fit_condemns_no_process():
    values = np.random.default_rng(1).normal(18_000, 1000, 130).round()
    found = capability(values, Limits(None, 50_000, "drawing"), distribution="rayleigh")
    assert found.ppk.value < 1.33
    assert judge_capability(found, Target(1.33)).capable is None
