import pytest
from hypothesis import given
from hypothesis import strategies as st

from qcstation.statistics.batch_chart import control_chart
from qcstation.statistics.control_limits import ControlLimits
from qcstation.statistics.live_chart import LiveChart
from qcstation.statistics.run_rules import RULE_SETS


@given(
    st.lists(st.tuples(st.integers(-4, 4), st.integers(-3, 3), st.integers(1, 16)), max_size=25),
    st.sampled_from([1, 2, 4]),
    st.sampled_from(RULE_SETS),
    st.sampled_from([ControlLimits(0, 2), ControlLimits(0.5, 1), ControlLimits(1, 7.3)]),
)
def test_a_whole_batch_signals_as_the_bench_did(stretches, subgroup, rules, control):
    # Level, sloping and zigzag stretches reach the long rules, which noise seldom does.
    values = [
        level + (n * shape if abs(shape) < 2 else shape * (-1) ** n)
        for level, shape, length in stretches
        for n in range(length)
    ]
    values = values[: len(values) - len(values) % subgroup]
    live_chart = LiveChart("wall", subgroup, rules, control)
    live = tuple(signal for value in values for signal in live_chart.add(value))
    chart = control_chart(values, subgroup, rules, control, subject="wall")
    assert chart.signals == live
    recent = live_chart.snapshot()
    marked = {n for n, signalled in enumerate(recent.signalled, recent.first) if signalled}
    assert marked == {n for points in chart.broken.values() for n in points if n >= recent.first}


def test_no_range_or_subgroup_spans_two_batches():
    values = [0, 10, 0, 5000, 5010, 5000]
    assert control_chart(values, breaks=[3]).sigma_within == pytest.approx(10 / 1.1284, rel=1e-4)
    assert control_chart(values, 2, breaks=[3]).points.tolist() == [5, 0, 5005, 5000]


def test_points_keep_their_numbers_across_gaps():
    chart = control_chart([0, None, None, 900], control=ControlLimits(0, 100))
    assert [signal.point for signal in chart.signals] == [4]
    assert control_chart([1, 2, None, None, 3], 2).numbers.tolist() == [1, 3]
