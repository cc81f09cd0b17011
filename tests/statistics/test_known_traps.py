"""Ten mistakes that other statistics tools have shipped."""

import numpy as np
import pytest

from qcstation.lengths import MM, Limits, nm
from qcstation.statistics.batch_chart import control_chart, find_violations
from qcstation.statistics.capability import capability
from qcstation.statistics.control_limits import ControlLimits
from qcstation.statistics.run_rules import ChartPoint, trend_rules
from qcstation.statistics.study_data import CrossedStudy, Trial
from qcstation.statistics.study_rr import analyse_rr

WIDE = Limits(0, 200 * MM, "drawing")
UNIT = ControlLimits(0, MM)


def lengths(*values):
    return [None if value is None else nm(str(value)) for value in values]


def crossed_study(*parts):
    return CrossedStudy(
        tuple(
            Trial(str(part), appraiser, str(trial), value * MM)
            for part, cells in enumerate(parts)
            for appraiser, cell in zip("AB", cells, strict=True)
            for trial, value in enumerate(cell)
        )
    )


def variances(*sigmas):
    return pytest.approx([(sigma / MM) ** 2 for sigma in sigmas])


@pytest.mark.parametrize(("count", "reason"), [(30, "is the same"), (1, "need two values")])
def test_constant_data_and_a_single_value_give_no_index(count, reason):
    result = capability(lengths(25.013) * count, WIDE)
    assert (result.cp, result.cpk, result.pp, result.ppk) == (None,) * 4
    assert result.mean == 25_013_000
    assert reason in result.reasons[0]


def test_moving_ranges_skip_a_missing_value():
    result = capability(lengths(100, 110, None, 105, 98, 112), WIDE)
    assert (result.n, result.missing, result.mean) == (5, 1, 105 * MM)
    assert result.sigma_within / MM == pytest.approx(9.1608, rel=4e-4)


@pytest.mark.parametrize("limits", [Limits(None, 16 * MM, "d"), Limits(4 * MM, None, "d")])
def test_one_limit_gives_cpk_and_no_cp(limits):
    result = capability(lengths(9, 10, 11), limits)
    assert (result.ppk.value, result.cpk.value) == pytest.approx((2, 2.256), rel=4e-4)
    assert (result.cp, result.pp) == (None, None)
    assert result.reasons == ("No Cp or Pp: they need both limits.",)


def test_a_subgroup_of_one_does_not_stop_the_chart():
    chart = control_chart(lengths(9, 10, 11, 12, None, None, 9, 11), 3)
    assert chart.control.centre / MM == pytest.approx(10.3333, abs=5e-5)
    # Both ranges are 2. d2 and d3 are 1.693 and 0.888 for three, 1.128 and 0.853 for two.
    weights = [(1.693 / 0.888) ** 2, (1.128 / 0.853) ** 2]
    sigma = np.average([2 / 1.693, 2 / 1.128], weights=weights)
    assert chart.sigma_within / MM == pytest.approx(sigma, rel=4e-4)
    uppers = [chart.control.lines(size).upper / MM for size in chart.sizes]
    assert uppers == pytest.approx(31 / 3 + 3 * sigma / np.sqrt([3, 1, 2]), abs=2e-3)


def test_the_interaction_is_divided_by_trials():
    r = analyse_rr(crossed_study([(1, 3), (5, 7)], [(15, 17), (11, 13)], [(21, 23), (21, 23)]))
    assert variances(r.ev, r.interaction, r.appraiser, r.grr) == [2, 7, 0, 9]


def test_a_negative_variance_is_zero():
    r = analyse_rr(crossed_study([(1, 3)] * 2, [(11, 13)] * 2, [(21, 23)] * 2))
    assert variances(r.ev, r.av, r.pv) == [1.5, 0, 99.625]
    assert (r.pooled, r.ndc) == (True, 11)


def test_two_of_three_keeps_the_sides_apart():
    assert control_chart(lengths(2.5, 0, -2.5), control=UNIT).broken == {}
    broken = control_chart(lengths(0, 2.5, 2.5, -2.5), control=UNIT).broken
    assert {rule: points.tolist() for rule, points in broken.items()} == {"two-of-three": [3]}


@pytest.mark.parametrize("direction", [1, -1])
def test_trends_fall_as_well_as_rise_and_count_points(direction):
    def seven_point_trends(count):
        rises = np.diff(direction * np.arange(count), prepend=np.nan)
        return [
            i + 1
            for rule in trend_rules(7)
            for i in find_violations(rule, ChartPoint(None, rises, None, None))
        ]

    assert (seven_point_trends(8), seven_point_trends(6)) == ([7, 8], [])
    chart = control_chart([direction * n * MM for n in range(8)])
    assert chart.broken["trend"].tolist() == [6, 7, 8]


@pytest.mark.parametrize(("mean", "hugging"), [(0.75, False), (0.45, True)])
def test_xbar_zones_use_the_sigma_of_the_mean(mean, hugging):
    values = lengths(*(mean * (-1) ** group for group in range(15) for _ in range(4)))
    assert ("hugging" in control_chart(values, 4, "nelson", UNIT).broken) is hugging


def test_ndc_is_truncated_from_standard_deviations():
    # Pooled repeatability is 1.5 and the parts' mean square 64, so 1.41 PV / GRR is 4.55.
    r = analyse_rr(crossed_study([(1, 3)] * 2, [(5, 7)] * 2, [(9, 11)] * 2))
    assert r.ndc == 4
