import random
import subprocess
import sys
import tracemalloc

import pytest

from qcstation.errors import Refusal
from qcstation.statistics.control_limits import ControlLimits, control_from
from qcstation.statistics.live_chart import LiveChart
from qcstation.statistics.run_rules import Signal

UNIT = ControlLimits(0, 100)


def signals_from(values, live=None, **options):
    live = live or LiveChart("wall", **options)
    return [signal for value in values for signal in live.add(value)]


def steady_values(count, seed=1, mean=1_994_000, sigma=2000, step=100):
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
    assert signals_from(values, rules=rules, control=UNIT) == [expected]


def test_no_rules_means_no_signals():
    assert signals_from(range(0, 5000, 100), rules="none", control=UNIT) == []


def test_a_tie_ends_a_trend_and_the_centre_line_ends_a_run():
    assert signals_from([-3, -2, -1, -1, 1, 2, 3], control=UNIT) == []
    assert signals_from([1] * 7 + [0] + [1] * 7, control=UNIT) == []


def test_a_lasting_pattern_is_announced_once_and_marked_throughout():
    live = LiveChart("wall", control=UNIT)
    assert [signal.point for signal in signals_from([50] * 40, live)] == [8]
    assert live.snapshot().signalled == (False,) * 7 + (True,) * 33


@pytest.mark.parametrize(("between", "points"), [(9, [1]), (10, [1, 12])])
def test_a_pattern_is_announced_afresh_after_ten_quiet_points(between, points):
    assert [s.point for s in signals_from([400, *[0] * between, 400], control=UNIT)] == points


def test_limits_are_learnt_from_25_points_and_then_held():
    live = LiveChart("wall")
    values = [0, 1001] * 12 + [0]
    signals_from(values[:-1], live)
    assert live.snapshot().lines is None
    live.add(values[-1])
    learnt = live.snapshot().lines
    assert learnt.upper == pytest.approx(12 * 1001 / 25 + 2.6587 * 1001, rel=1e-4)
    assert "beyond-limit" in {signal.rule for signal in signals_from([9000] * 50, live)}
    assert live.snapshot().lines == learnt


def test_a_trend_is_seen_before_there_are_limits():
    assert signals_from(range(6)) == [Signal("trend", 6, "wall rising for 6 pieces")]


def test_constant_values_postpone_the_limits():
    live = LiveChart("wall")
    assert signals_from([1_994_000] * 200, live) == []
    assert live.snapshot().lines is None
    live.add(1_995_000)
    assert live.control == ControlLimits(1_994_000, 1000)


@pytest.mark.parametrize("subgroup", [1, 5])
def test_a_flickering_last_digit_raises_no_alarm_but_a_shift_does(subgroup):
    live = LiveChart("wall", subgroup)
    flicker = [1_995_000 if n % 13 == 0 else 1_994_000 for n in range(1000)]
    assert signals_from(flicker, live) == []
    assert "run" in {signal.rule for signal in signals_from([1_995_000] * 8 * subgroup, live)}


def test_subgroups_chart_their_means_and_ranges():
    live = LiveChart("wall", 4, control=UNIT)
    signals = signals_from([0, 10, 20, 30, -250, 0, 0, 250, 151, 151, 151, 151, 7], live)
    assert [(s.rule, s.point) for s in signals] == [("range", 2), ("beyond-limit", 3)]
    chart = live.snapshot()
    assert (chart.points, chart.ranges, len(chart.values)) == ((15, 0, 151), (30, 500, 0), 13)
    assert (chart.lines.lower, chart.lines.upper) == (-150, 150)
    assert chart.range_lines.upper == pytest.approx(469.8, abs=0.05)  # the tables' D2 is 4.698


def test_a_snapshot_is_the_recent_past_and_stays_as_it_was():
    live, values = LiveChart("wall"), steady_values(700)
    signals_from(values, live)
    chart = live.snapshot()
    live.add(0)
    assert (chart.first, chart.points) == (601, tuple(values[600:]))
    assert chart.ranges[0] == abs(values[600] - values[599])
    assert chart.values == tuple(values[200:])


@pytest.mark.parametrize("values", [steady_values(3000), [7] * 3000])
def test_memory_does_not_grow_with_the_batch(values):
    live = LiveChart("wall")
    tracemalloc.start()
    try:
        signals_from(values[:1000], live)
        before = tracemalloc.get_traced_memory()[0]
        signals_from(values[1000:], live)
        assert tracemalloc.get_traced_memory()[0] - before < 8 * 2000
    finally:
        tracemalloc.stop()


def test_a_baseline_needs_twenty_points_that_vary():
    assert control_from(steady_values(19)) is None
    assert control_from(steady_values(99), 5) is None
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


def test_the_bench_does_not_pay_for_numpy():
    code = "import sys, qcstation.statistics.live_chart, qcstation.statistics.study_data; "
    code += "sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
