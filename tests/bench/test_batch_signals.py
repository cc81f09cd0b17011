"""Signals at the bench: the gauge's step through conversions, restarts, and a batch's rules."""

from dataclasses import replace
from math import pi

import pytest

from qcstation.bench.open_batch import plan_notice
from qcstation.errors import Refusal
from qcstation.inspection.plan import Charting
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order, open_batch
from qcstation.records.encoding import from_json
from qcstation.records.queries import plan_of
from qcstation.records.reading_step import reading_step
from qcstation.station.station_file import load_station

MASTERS = """
[masters.LOW]
size = 30.000
[masters.HIGH]
size = 30.050
"""
SIZE = 'gauge = "hand", lower = 29.9, upper = 30.1'


def flicker(pieces):
    """Mostly 0, and now and then 1."""
    return [int(n % 7 in (2, 3)) for n in range(pieces)]


def signals(run):
    return [notice for notice in run.notices if notice.startswith("Signal")]


@pytest.mark.parametrize(
    ("part", "shown", "step"),
    [
        (f'measure.D = {{ {SIZE}, method = "A", reference = 30 }}', -0.005, 2000 / pi),
        (f'measure.D = {{ {SIZE}, method = "D", reference = 30 }}', -0.005, 1000 / pi),
        (f'measure.D = {{ {SIZE}, master = ["LOW", "HIGH"] }}', 0.011, 1000 * 50 / 49),
        (f"expansion = 18\nmeasure.D = {{ {SIZE} }}", 30.011, 1000),
        (f"measure.D = {{ {SIZE}, points = 3 }}", 30.011, 1000),
        (
            'measure.r = { gauge = "hand" }\n'
            'compute.D = { formula = "r * 2 / 3", lower = 29.9, upper = 30.1 }',
            45.011,
            2000 / 3,
        ),
    ],
    ids=["test A", "test D", "two masters", "temperature", "mean", "formula"],
)
@pytest.mark.parametrize("rules", ["shift-and-wear", "western-electric"])
def test_a_flickering_digit_is_quiet_through_any_conversion(shop, part, shown, step, rules):
    shop.configure(f'{MASTERS}[parts.P]\nrules = "{rules}"\n{part}')
    with shop.bench("P") as run:
        if "master" in part:
            run.bench.master()
            run.bench.enter("-0.024")
            run.bench.enter("0.025")
        for number, digit in enumerate(flicker(50)):
            if "expansion" in part and number % 10 == 0:
                run.bench.set_temperatures(f"21.{number // 10}")
            run.bench.enter(f"{shown + digit / 1000:.3f}")
            for _ in run.bench.plan.measured_points[1:]:
                run.bench.enter(f"{shown:.3f}")
        assert (len(run.pieces), signals(run)) == (50, [])
        before, batch, plan = run.bench.chart("D"), run.bench.batch, run.bench.plan
    with shop.bench("P") as run:
        assert run.bench.chart("D") == before
    assert before.lines.upper - before.lines.centre > 2.5 * step
    with shop.records() as records:
        found = reading_step(records, batch, plan, plan.characteristics[-1])
    assert found == pytest.approx(step, rel=1e-3)


def test_a_restart_changes_no_warning_of_wear(shop):
    shop.configure('[parts.P]\nmeasure.s3 = { gauge = "hand", lower = 1.972, upper = 1.990 }')
    walls = [f"{1.978 + n / 8000 + (n * 7 % 3) / 1000:.3f}" for n in range(80)]

    def heard(batch, values):
        with shop.bench("P", batch) as run:
            for value in values:
                run.bench.enter(value)
            return signals(run)

    at_once = heard("L1", walls)
    assert sum("pieces left" in signal for signal in at_once) >= 2
    assert heard("L2", walls[:20]) + heard("L2", walls[20:55]) + heard("L2", walls[55:]) == at_once


def rules_of(shop, keys):
    shop.configure(f"[parts.P]\n{keys}\nmeasure.D = {{ {SIZE} }}")
    return load_station(shop.config).plans["P"].charting.rules


@pytest.mark.parametrize(
    ("keys", "rules"),
    [
        ("", "shift-and-wear"),
        ('rules = "Nelson"', "nelson"),
        ('rules = ["wear", "beyond-limit"]', "beyond-limit,wear"),
    ],
)
def test_a_part_names_its_rules(shop, keys, rules):
    assert rules_of(shop, keys) == rules


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('rules = ["run", "waer"]', 'rules.*Did you mean "wear"'),
        ("rules = []", "a list of texts"),
    ],
)
def test_rules_that_cannot_be_used_are_refused(shop, keys, words):
    with pytest.raises(Refusal, match=words):
        rules_of(shop, keys)


def test_a_format_1_batch_keeps_western_electric_and_its_part_has_not_changed(shop):
    rules_of(shop, "")
    station = load_station(shop.config)
    old = replace(station.plans["P"], judging_rules=1, charting=from_json(Charting, "{}"))
    with open_ledger(station.database) as ledger:
        batch = open_batch(ledger, "OLD", old, "op 14", "bench-1", Order())
        chosen = open_batch(
            ledger, "NEW", replace(old, judging_rules=2), "op 14", "bench-1", Order()
        )
    assert plan_of(batch).charting.rules == "western-electric"
    assert plan_notice(station, batch) is None
    assert "has changed" in plan_notice(station, chosen)
    rules_of(shop, 'rules = "nelson"')
    assert "has changed" in plan_notice(load_station(shop.config), batch)
