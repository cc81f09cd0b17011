"""No slip of a simulated operator passes a bad part. `make soak` runs 100,000 parts.

Slips that leave the bench no evidence are kept out of the random runs by `_leaves_evidence`. Each
has a test of its own at the end, which shows the false pass and the defence that the manual gives.
"""

import os
import tempfile
from collections import Counter, defaultdict
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from support.simulated_bench import ERROR, GARBLED, SILENT, WILD, Layout, SimulatedBench
from support.simulated_operator import Operator

FIXED = 'order = "fixed"\n'
BUSH = """designation = "30 A 34 x 20 - S5"
measure.s3 = { gauge = "wall", points = 2 }
measure.D_o = { gauge = "block" }
"""
SHELL = 'scheme = "iso13778-5"\nevery_point = true\nmeasure.s3 = { gauge = "wall", points = 2 }\n'
NEST = """measure.s3 = { gauge = "wall", lower = 1.985, upper = 2.000 }
measure.side = { gauge = "side", lower = 1.960, upper = 1.980 }
"""
NEST_AND_BLOCK = NEST + 'measure.D_o = { gauge = "block", lower = 34.045, upper = 34.085 }\n'
MASTERED = """measure.D = { gauge = "block", master = "RING", lower = 29.99, upper = 30.01 }
"""

LAYOUTS = {
    "bush, any order, button": Layout(BUSH),
    "bush, any order, button, record": Layout(BUSH, on_screen=False),
    "bush, button, scanned": Layout(FIXED + BUSH, scans=True),
    "bush, request": Layout(FIXED + BUSH, "request"),
    "bush, settle": Layout(FIXED + BUSH, "settle"),
    "shell, button": Layout(FIXED + SHELL),
    "shell, request, scanned": Layout(FIXED + SHELL, "request", scans=True),
    "shell, settle, scanned": Layout(FIXED + SHELL, "settle", scans=True),
    "fixture, button, record": Layout(NEST, fixture=True, on_screen=False),
    "fixture, settle": Layout(NEST, "settle", fixture=True),
    "fixture and block, button": Layout(FIXED + NEST_AND_BLOCK, fixture=True),
    "fixture and block, request": Layout(FIXED + NEST_AND_BLOCK, "request", fixture=True),
    "comparator, button": Layout(MASTERED),
    "comparator, request, record": Layout(MASTERED, "request", on_screen=False),
}
SOAK = bool(os.environ.get("QCSTATION_SOAK"))
PARTS_EACH = -(-100_000 // len(LAYOUTS)) if SOAK else 120

BOUNCE, QUICK, SLOW = 0.1, 0.5, 2.0
"""Seconds between the two halves of a double press."""
then_work = st.integers(0, 8)


def _leaves_evidence(operator, slip):
    """Whether the bench could tell this slip from proper work."""
    layout, plan = operator.bench.layout, operator.plan
    one_gauge = len(plan.gauges) == 1 and len(plan.points) > 1
    match slip:
        case "skip":
            return not one_gauge and not operator.has_extra_reading
        case "swap":
            return not one_gauge or layout.scans
        case "double press":
            return not operator.has_extra_reading
        case "untimed double press":
            return not one_gauge
        case "redo":
            # In a doubt, redo is the answer that the part has not changed.
            return not (operator.changed_part and operator.job.view().in_hand.doubts)
        case "changed value":
            return plan.fixed_order or len(operator.steps) == 1


class Shift(RuleBasedStateMachine):
    """Each rule is one slip, followed by some proper work."""

    def __init__(self, layout, totals):
        super().__init__()
        self.layout, self.totals = layout, totals
        self.folder = tempfile.TemporaryDirectory()
        self.bench = SimulatedBench(layout, Path(self.folder.name))
        self.operator = None

    @initialize(seed=st.integers(0, 2**32))
    def begin(self, seed):
        self.operator = Operator(self.bench, seed)

    def teardown(self):
        with self.folder, self.bench:
            if operator := self.operator:
                operator.check_records()
                self.totals["parts"]["all"] += len(operator.parts)
                for slip, outcomes in operator.outcomes.items():
                    self.totals[slip].update(outcomes)

    @rule(steps=then_work)
    def work(self, steps):
        self.operator.work(steps)

    @precondition(lambda self: self.layout.trigger != "settle")
    @rule(
        after=st.sampled_from((BOUNCE, QUICK, SLOW)),
        jitter=st.integers(-2, 2),
        attentive=st.booleans(),
        steps=then_work,
    )
    def press_twice(self, after, jitter, attentive, steps):
        operator = self.operator
        if not _leaves_evidence(operator, "changed value"):
            jitter = 0
        timed = self.layout.on_screen and (after == BOUNCE or (after == QUICK and not jitter))
        if not (timed or _leaves_evidence(operator, "untimed double press")):
            return
        if not _leaves_evidence(operator, "double press"):
            return
        operator.note_slip("double press")
        operator.measure()
        # A part that lies on a limit is good, so the gauge's flicker may not carry it across.
        operator.press_again(after, jitter if operator.part.good else 0)
        operator.lift_and_listen(attentive)
        operator.work(steps)

    @precondition(lambda self: self.operator.step < len(self.operator.steps) - 1)
    @rule(attentive=st.booleans(), steps=then_work)
    def skip_a_point(self, attentive, steps):
        operator = self.operator
        if not _leaves_evidence(operator, "skip"):
            return
        operator.note_slip("skipped point")
        operator.scan()
        part, operator.step = operator.part, operator.step + 1
        while operator.part is part and operator.step:
            operator.measure()
            operator.lift_and_listen(attentive)
        operator.work(steps)

    @precondition(lambda self: self.operator.step > 0)
    @rule(attentive=st.booleans(), steps=then_work)
    def swap_parts_early(self, attentive, steps):
        operator = self.operator
        if not _leaves_evidence(operator, "swap"):
            return
        operator.swap_part()
        operator.note_slip("early swap")
        operator.measure()
        operator.lift_and_listen(attentive)
        operator.work(steps)

    @precondition(lambda self: self.layout.scans)
    @rule(which=st.sampled_from(("next", "last", "own")), attentive=st.booleans(), steps=then_work)
    def scan_at_the_wrong_moment(self, which, attentive, steps):
        operator = self.operator
        operator.note_slip("wrong scan")
        operator.scan()
        other = {"next": operator.coming_part(), "last": operator.last_part}.get(which)
        operator.job.enter((other or operator.part).serial)
        operator.lift_and_listen(attentive)
        operator.work(steps)

    @rule(
        fault=st.sampled_from((WILD, ERROR, GARBLED, SILENT)),
        probe=st.integers(0, 1),
        steps=then_work,
    )
    def seat_a_probe_badly(self, fault, probe, steps):
        operator = self.operator
        alone = len(operator.steps[min(operator.step, len(operator.steps) - 1)]) == 1
        # A lone gauge that shows nothing has skipped its point, which has its own rule.
        if fault != WILD and alone and self.layout.trigger != "request":
            fault = ERROR if self.layout.trigger == "button" else WILD
        operator.note_slip("badly seated probe")
        operator.measure(fault, probe)
        operator.refused_last = True
        if fault in (ERROR, GARBLED):
            operator.bench.wait(6)
        operator.lift_and_listen()
        operator.work(steps)

    @precondition(lambda self: self.operator.job.has_masters)
    @rule(noticed=st.booleans(), steps=then_work)
    def seat_the_master_badly(self, noticed, steps):
        operator = self.operator
        operator.note_slip("badly seated master")
        operator.master(error=15)
        if noticed:
            operator.key(operator.job.redo)
            operator.master(key=operator.chance.random() < 0.5)
        operator.master_if_due()
        operator.work(steps)

    @rule(steps=then_work)
    def redo(self, steps):
        operator = self.operator
        if not _leaves_evidence(operator, "redo"):
            return
        operator.note_slip("redo")
        operator.key(operator.job.redo)
        if self.bench.voids:
            self.bench.voids.clear()
            operator.take_back_last_part()
        elif operator.job.view().mastering:
            operator.master(key=False)
        else:
            operator.step = max(operator.step - 1, 0)
            operator.look()
        operator.work(steps)

    @precondition(lambda self: self.layout.trigger == "request")
    @rule(presses=st.integers(2, 6), gap=st.sampled_from((0.3, 0.6)), steps=then_work)
    def press_at_a_sleeping_gauge(self, presses, gap, steps):
        operator = self.operator
        operator.note_slip("sleeping gauge")
        operator.master_if_due()
        operator.scan()
        operator.seat(operator.step)
        self.bench.asleep = True
        for _ in range(presses):
            operator.press()
            self.bench.wait(gap)
        self.bench.asleep = False
        self.bench.wait(3)
        assert len(self.bench.verdicts) <= 1
        operator.lift_and_listen()
        operator.work(steps)

    @rule(steps=then_work)
    def pull_the_cable(self, steps):
        operator = self.operator
        operator.note_slip("cable out")
        operator.master_if_due()
        self.bench.unplug()
        assert operator.job.view().verdict is None
        operator.measure()
        operator.refused_last = True
        self.bench.lift_part()
        self.bench.plug()
        self.bench.alarms.append("The operator saw that the gauge was not connected.")
        operator.lift_and_listen()
        operator.work(steps)

    @rule(in_good_order=st.booleans(), steps=then_work)
    def restart_with_the_part_in_the_gauge(self, in_good_order, steps):
        operator = self.operator
        operator.note_slip("restart")
        operator.measure()
        was_used = not self.bench.alarms
        if in_good_order:
            operator.job.halt()
        self.bench.start_job()
        self.bench.wait(2)
        assert not (was_used and operator.job.view().in_hand.begun)
        assert len(self.bench.verdicts) <= 1
        self.bench.alarms.clear()
        self.bench.lift_part()
        operator.begin_again()
        operator.work(steps)


@pytest.mark.parametrize("name", LAYOUTS)
def test_no_slip_passes_a_bad_part(name):
    totals = defaultdict(Counter)
    options = settings(
        max_examples=20 if SOAK else 3,
        stateful_step_count=50,
        derandomize=False,
        # Shrinking a whole shift takes minutes.
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    for round_ in count():
        shift = seed(round_)(lambda: Shift(LAYOUTS[name], totals))
        run_state_machine_as_test(shift, settings=options)
        if totals["parts"]["all"] >= PARTS_EACH:
            break
    parts = totals.pop("parts")["all"]
    slips = sum(outcomes.total() for outcomes in totals.values())
    assert slips > parts / 10
    print(f"{name}: {parts} parts, {slips} slips, no false pass. The part in hand at each slip:")
    for slip, outcomes in sorted(totals.items()):
        print(f"  {slip}: " + "; ".join(f"{n} {what}" for what, n in sorted(outcomes.items())))


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_flawless_shift_needs_no_key_and_meets_no_warning(name, tmp_path):
    with SimulatedBench(LAYOUTS[name], tmp_path) as bench:
        operator = Operator(bench, seed=1)
        operator.work(60 * len(operator.steps))
        operator.check_records()
        good = [part.number for part in operator.parts.values() if part.good and part.number <= 60]
        assert list(operator.passed.elements()) == good
        assert (operator.keys, operator.looks, bench.alarms) == (0, 0, [])


def _skip_to_the_next_part(operator):
    operator.work()
    operator.swap_part()
    operator.work(2)


def _press_twice_slowly(operator):
    operator.measure()
    operator.press_again(SLOW)
    operator.lift_and_listen()


def _press_again_with_the_part_moved(operator):
    operator.work(2)
    operator.measure()
    operator.press_again(SLOW, jitter=-3 if operator.part.sizes["D_o", 1] > 34_060 else 3)
    operator.lift_and_listen()
    operator.work(2)


def _master_badly(operator):
    operator.master(error=15)
    operator.master_if_due()
    operator.work(5)


@pytest.mark.parametrize(
    ("slip", "exposed", "defended"),
    [
        (_skip_to_the_next_part, Layout(SHELL), Layout(SHELL, scans=True)),
        (_press_twice_slowly, Layout(SHELL), Layout(SHELL, double_press=5)),
        (_press_again_with_the_part_moved, Layout(BUSH), Layout(FIXED + BUSH)),
        (_master_badly, Layout(MASTERED, drift=False), Layout(MASTERED)),
    ],
)
def test_a_slip_that_leaves_no_evidence_has_a_defence(slip, exposed, defended, tmp_path):
    def shift(layout, folder):
        folder.mkdir()
        with SimulatedBench(layout, folder) as bench:
            operator = Operator(bench, seed=1)
            for _ in range(30):
                while operator.step:
                    operator.work()
                slip(operator)
            operator.check_records()

    with pytest.raises(AssertionError, match="passed"):
        shift(exposed, tmp_path / "exposed")
    shift(defended, tmp_path / "defended")


@pytest.mark.parametrize("presses", range(2, 8))
def test_a_gauge_that_wakes_after_any_number_of_presses_gives_at_most_one_piece(presses, tmp_path):
    with SimulatedBench(LAYOUTS["comparator, request, record"], tmp_path) as bench:
        operator = Operator(bench, seed=1)
        operator.seat(0)
        bench.asleep = True
        for _ in range(presses):
            operator.press()
            for _ in range(6):
                bench.wait(0.05)
        bench.asleep = False
        for _ in range(30):
            bench.wait(0.1)
        assert len(bench.verdicts) <= 1
