import random
import subprocess
import sys
import tracemalloc
from math import sqrt

import numpy as np
import pytest
from scipy import integrate
from scipy.special import ndtr

from qcstation.errors import Refusal
from qcstation.statistics.control_limits import D2, D3
from qcstation.statistics.live_chart import ControlLimits, LiveChart, Signal, control_from

UNIT = ControlLimits(0, 100)


def heard(values, monitor=None, **options):
    monitor = monitor or LiveChart("wall", **options)
    return [signal for value in values for signal in monitor.add(value)]


def steady(count, seed=1, mean=1_994_000, sigma=2000, step=100):
    generator = random.Random(seed)
    return [round(generator.gauss(mean, sigma) / step) * step for _ in range(count)]


@pytest.mark.parametrize(
    ("rules", "values", "rule", "message"),
    [
        ("western-electric", [300, 0, 0, 301], "beyond-limit", "above its upper control limit"),
        (
            "western-electric",
            [-201, 0, -201],
            "two-of-three",
            "near its lower control limit for 2 of 3 pieces",
        ),
        (
            "western-electric",
            [101, 101, 0, 101, 101],
            "four-of-five",
            "well above its average for 4 of 5 pieces",
        ),
        ("western-electric", [-1] * 8, "run", "below its average for 8 pieces"),
        ("western-electric", [-3, -2, -1, 1, 2, 3], "trend", "rising for 6 pieces"),
        ("nelson", [1] * 9, "run", "above its average for 9 pieces"),
        ("nelson", [3, 2, 1, -1, -2, -3], "trend", "falling for 6 pieces"),
        ("nelson", [50, -50] * 7, "alternating", "up and down for 14 pieces"),
        ("nelson", [50, 50, -50] * 5, "hugging", "unusually steady for 15 pieces"),
        ("nelson", [150, 150, -150, -150] * 2, "mixture", "far from its average for 8 pieces"),
    ],
)
def test_each_rule_speaks_at_the_point_that_completes_it(rules, values, rule, message):
    expected = Signal(rule, len(values), f"wall {message}")
    assert heard(values, rules=rules, control=UNIT) == [expected]


def test_no_rules_means_no_signals():
    assert heard(range(0, 5000, 100), rules="none", control=UNIT) == []


def test_a_tie_ends_a_trend_and_the_centre_line_ends_a_run():
    assert heard([-3, -2, -1, -1, 1, 2, 3], control=UNIT) == []
    assert heard([1] * 7 + [0] + [1] * 7, control=UNIT) == []


def test_a_lasting_pattern_is_announced_once_and_marked_throughout():
    monitor = LiveChart("wall", control=UNIT)
    assert [signal.point for signal in heard([50] * 40, monitor)] == [8]
    assert monitor.snapshot().signalled == (False,) * 7 + (True,) * 33


@pytest.mark.parametrize(("between", "points"), [(9, [1]), (10, [1, 12])])
def test_a_pattern_is_announced_afresh_after_ten_quiet_points(between, points):
    assert [s.point for s in heard([400, *[0] * between, 400], control=UNIT)] == points


def test_limits_are_learnt_from_25_points_and_then_held():
    monitor = LiveChart("wall")
    values = [0, 1001] * 12 + [0]
    heard(values[:-1], monitor)
    assert monitor.snapshot().lines is None
    monitor.add(values[-1])
    learnt = monitor.snapshot().lines
    assert learnt.upper == pytest.approx(12 * 1001 / 25 + 2.6587 * 1001, rel=1e-4)
    assert "beyond-limit" in {signal.rule for signal in heard([9000] * 50, monitor)}
    assert monitor.snapshot().lines == learnt


def test_a_trend_is_seen_before_there_are_limits():
    assert heard(range(6)) == [Signal("trend", 6, "wall rising for 6 pieces")]


def test_constant_values_postpone_the_limits():
    monitor = LiveChart("wall")
    assert heard([1_994_000] * 200, monitor) == []
    assert monitor.snapshot().lines is None
    monitor.add(1_995_000)
    assert monitor.control == ControlLimits(1_994_000, 1000)


@pytest.mark.parametrize("subgroup", [1, 5])
def test_a_flickering_last_digit_raises_no_alarm_but_a_shift_does(subgroup):
    monitor = LiveChart("wall", subgroup)
    flicker = [1_995_000 if n % 13 == 0 else 1_994_000 for n in range(1000)]
    assert heard(flicker, monitor) == []
    assert "run" in {signal.rule for signal in heard([1_995_000] * 8 * subgroup, monitor)}


def test_subgroups_chart_their_means_and_ranges():
    monitor = LiveChart("wall", 4, control=UNIT)
    signals = heard([0, 10, 20, 30, -250, 0, 0, 250, 151, 151, 151, 151, 7], monitor)
    assert [(s.rule, s.point) for s in signals] == [("range", 2), ("beyond-limit", 3)]
    chart = monitor.snapshot()
    assert (chart.points, chart.ranges, len(chart.values)) == ((15, 0, 151), (30, 500, 0), 13)
    assert (chart.lines.lower, chart.lines.upper) == (-150, 150)
    assert chart.range_lines.upper == pytest.approx(469.8, abs=0.05)  # the tables' D2 is 4.698


def test_a_snapshot_is_the_recent_past_and_stays_as_it_was():
    monitor, values = LiveChart("wall"), steady(700)
    heard(values, monitor)
    chart = monitor.snapshot()
    monitor.add(0)
    assert (chart.first, chart.points) == (601, tuple(values[600:]))
    assert chart.ranges[0] == abs(values[600] - values[599])
    assert chart.values == tuple(values[200:])


@pytest.mark.parametrize("values", [steady(3000), [7] * 3000])
def test_memory_does_not_grow_with_the_batch(values):
    monitor = LiveChart("wall")
    tracemalloc.start()
    try:
        heard(values[:1000], monitor)
        before = tracemalloc.get_traced_memory()[0]
        heard(values[1000:], monitor)
        assert tracemalloc.get_traced_memory()[0] - before < 8 * 2000
    finally:
        tracemalloc.stop()


def test_a_baseline_needs_twenty_points_that_vary():
    assert control_from(steady(19)) is None
    assert control_from(steady(99), 5) is None
    assert control_from([5] * 100) is None
    control = control_from([0, 7, 3] * 20 + [999], 3)
    assert (control.centre, control.sigma) == pytest.approx((10 / 3, 7 / 1.6926), rel=1e-4)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: LiveChart("wall", 26), "1 to 25"),
        (lambda: LiveChart("wall", 0), "1 to 25"),
        (lambda: LiveChart("wall", rules="nelsen"), 'Did you mean "nelson"'),
        (lambda: ControlLimits(0, 0), "above zero"),
    ],
)
def test_bad_set_up_is_refused(attempt, words):
    with pytest.raises(Refusal, match=words):
        attempt()


@pytest.mark.parametrize("n", range(2, 26))
def test_range_constants_equal_their_integrals(n):
    def moment(power):
        def beyond(width):
            def density(x):
                return n * (ndtr(x + width) - ndtr(x)) ** (n - 1) * np.exp(-x * x / 2)

            within = integrate.fixed_quad(density, -8, 8, n=120)[0] / sqrt(2 * np.pi)
            return power * width ** (power - 1) * (1 - within)

        return integrate.quad(beyond, 0, 14)[0]

    assert D2[n] == pytest.approx(moment(1), abs=1e-6)
    assert D3[n] == pytest.approx(sqrt(moment(2) - moment(1) ** 2), abs=1e-6)


def test_the_bench_does_not_pay_for_numpy():
    code = "import sys, qcstation.statistics.live_chart, qcstation.statistics.study_data; "
    code += "sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
