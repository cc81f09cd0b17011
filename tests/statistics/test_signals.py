"""The default rules. `tests/benchmarks/signals.py` runs the same simulation more widely."""

import random
import re

import pytest

from qcstation.lengths import Limits
from qcstation.statistics.batch_chart import control_chart
from qcstation.statistics.control_limits import ControlLimits, control_from
from qcstation.statistics.live_chart import LiveChart
from qcstation.statistics.run_rules import DEFAULT_RULES, Signal

from support.processes import GAUGES, false_signals, pieces_to_find_shift, wear_warnings

WALL = Limits(1_972_000, 1_990_000, "drawing")


def made(means, sigma=1000, seed=1):
    chance = random.Random(seed)
    return [round(chance.gauss(mean, sigma) / 100) * 100 for mean in means]


def watch(values, rules=DEFAULT_RULES, **options):
    live = LiveChart("wall", rules=rules, limits=WALL, **options)
    return live, [signal for value in values for signal in live.add(value)]


def forecasts(signals):
    said = ((s.point, re.search(r"about (\d+) pieces left", s.message)) for s in signals)
    return [(point, int(match[1])) for point, match in said if match]


@pytest.mark.parametrize("gauge", GAUGES)
def test_a_steady_process_raises_few_false_signals(gauge):
    assert false_signals(DEFAULT_RULES, GAUGES[gauge], 1, pieces=200, runs=60, seed=7) <= 0.6


def test_the_simulation_shows_western_electric_missing_the_target_twice_over():
    found = false_signals("western-electric", GAUGES["0.1 µm"], 1, pieces=200, runs=20, seed=7)
    assert found > 2 * 0.6


def test_a_shift_is_found_within_eight_pieces_despite_an_early_reject():
    gauge = GAUGES["1 µm"]
    assert (
        pieces_to_find_shift(DEFAULT_RULES, gauge, 1.5, after=50, reject=True, runs=150, seed=7)
        <= 8
    )


def test_wear_is_forecast_before_the_first_reject():
    found = wear_warnings(DEFAULT_RULES, [(GAUGES["1 µm"], 1)], cpk=2, rate=0.04, runs=60, seed=7)
    assert found.warned >= 95
    assert found.repeated >= 90
    assert 0.7 < found.accuracy < 1.3


@pytest.mark.parametrize(("way", "side"), [(1, "upper"), (-1, "lower")])
def test_a_forecast_counts_down_to_the_limit_and_stops_at_the_first_reject(way, side):
    # With next to no scatter, 9 µm at 0.03 µm a piece takes 300 pieces.
    values = made((1_981_000 + way * 30 * n for n in range(360)), sigma=100)
    _, signals = watch(values, "wear")
    said = forecasts(signals)
    assert len(said) >= 4
    assert all(f"to its {side} limit" in signal.message for signal in signals)
    assert all(left == pytest.approx(300 - point, rel=0.35, abs=6) for point, left in said[1:])
    assert said[-1][1] <= 10
    assert said[-1][0] < 300


def test_a_tool_that_is_set_again_is_forecast_afresh():
    _, signals = watch(made(1_977_000 + 100 * (n % 100) for n in range(300)), "wear")
    assert {(point - 1) // 100 for point, _ in forecasts(signals)} == {0, 1, 2}


def test_neither_an_outlier_nor_a_drift_with_no_limit_ahead_is_wear():
    values = made([1_981_000] * 200)
    values[3] = values[150] = 2_030_000
    assert watch(values, "wear")[1] == []
    live = LiveChart("runout", rules="wear", limits=Limits(None, 50_000, "drawing"))
    assert not any(live.add(value) for value in made(40_000 - 100 * n for n in range(300)))


def test_a_whole_batch_forecasts_as_the_bench_did():
    values = made(1_978_000 + 50 * n for n in range(250))
    live = watch(values, "wear", find_step=lambda _: 100)[1]
    chart = control_chart(values, rules="wear", subject="wall", limits=WALL, step=100)
    assert live
    assert list(chart.signals) == live


def test_a_shift_is_announced_once_and_again_if_it_lasts():
    # The average after n points is 2 (1 - 0.8 ** n), which passes 2.78 / 3 at the third.
    assert watch([200] * 60, "shift,lasting-shift", control=ControlLimits(0, 100))[1] == [
        Signal("shift", 3, "wall has shifted up"),
        Signal("lasting-shift", 22, "wall is still shifted up"),
    ]


def test_a_shift_is_not_learnt_as_the_new_centre():
    live, _ = watch(made([1_981_000] * 50 + [1_984_000] * 300))
    assert live.control.centre == pytest.approx(1_981_000, abs=500)


@pytest.mark.parametrize("rules", [DEFAULT_RULES, "western-electric"])
@pytest.mark.parametrize(("place", "ending"), [(10, ""), (2, ", 6 pieces ago")])
def test_a_gross_reject_among_the_first_pieces_signals_and_moves_no_limit(rules, place, ending):
    values = made([1_981_000] * 25)
    clean = watch(values, rules)[0].snapshot().lines
    values[place - 1] = 2_030_000
    live, signals = watch(values, rules)
    assert signals == [Signal("beyond-limit", place, f"wall far above the other pieces{ending}")]
    assert live.snapshot().signalled[place - 1]
    assert live.snapshot().lines.upper == pytest.approx(clean.upper, abs=400)


@pytest.mark.parametrize("subgroup", [1, 5])
def test_a_baseline_is_that_of_its_points_without_the_outlier(subgroup):
    values = made([1_981_000] * 30 * subgroup)
    spoilt = [2_030_000, *values[1:subgroup], *values]
    assert control_from(spoilt, subgroup) == control_from(values, subgroup)


def test_rules_can_be_mixed_by_name():
    _, signals = watch([50] * 9 + [400], "run-of-nine, Beyond-Limit", control=ControlLimits(0, 100))
    assert [(s.rule, s.point) for s in signals] == [("run", 9), ("beyond-limit", 10)]
