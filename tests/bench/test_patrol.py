"""A patrol plan at the bench, with the clock of the bench and of the records in the test's hand."""

import json
from datetime import UTC, datetime, timedelta
from itertools import cycle

import pytest

from qcstation.records import batches, encoding, ledger
from qcstation.records.events import SamplesMissed

PART = """
[parts.P]
measure.s3 = { gauge = "wall", lower = 1.97, upper = 2.00 }
sample = { size = 3, every_minutes = 60 }
"""
START = datetime(2026, 3, 6, 8, tzinfo=UTC)


class Time:
    def __init__(self):
        self.now, self._timers, self._sizes = START, [], cycle(["1.980", "1.990"])
        self.options = {"clock": lambda: self.now, "call_later": self._call_later}

    def wait(self, minutes):
        self.now += timedelta(minutes=minutes)
        timers, self._timers = self._timers, []
        for timer in timers:
            timer()

    def measure(self, run, count):
        for _ in range(count):
            run.piece(next(self._sizes))

    def _call_later(self, seconds, function):
        self._timers.append(function)


@pytest.fixture
def time(shop, monkeypatch):
    shop.configure(PART)
    time = Time()
    monkeypatch.setattr(ledger, "timestamp", lambda: encoding.timestamp(time.now))
    monkeypatch.setattr(batches, "now", lambda: time.now)
    return time


def missed(run):
    events = run.ledger.records.events_of(run.bench.batch, SamplesMissed)
    return [event.missed.count for _, event in events]


def test_a_sample_is_counted_and_the_next_falls_due(shop, time):
    with shop.bench("P", **time.options) as run:
        time.wait(200)
        time.measure(run, 2)
        run.bench.redo()
        assert run.bench.view().patrol.taken == 1
        time.measure(run, 2)
        status = run.bench.view().patrol
        assert (status.taken, status.is_due) == (3, False)
        assert status.due == START + timedelta(minutes=260)
        time.wait(60)
        time.wait(29)
        assert run.notices.count("A sample of 3 is due.") == 1
        assert (run.bench.view().patrol.taken, missed(run)) == (0, [])
        time.wait(1)
        assert missed(run) == [1]


def test_a_weekend_with_the_bench_open_makes_two_entries(shop, time):
    with shop.bench("P", **time.options) as run:
        time.measure(run, 3)
        for _ in range(72):
            time.wait(60)
        time.measure(run, 1)
        assert missed(run) == [1, 70]
        assert run.bench.view().patrol.missed == 71


def test_samples_are_missed_while_the_bench_is_closed_but_not_once_the_batch_is(shop, time):
    with shop.bench("P", **time.options) as run:
        time.measure(run, 3)
    time.wait(72 * 60)
    for _ in range(2):
        with shop.bench("P", **time.options) as run:
            assert missed(run) == [71]
    with shop.bench("P", **time.options) as run:
        time.now += timedelta(minutes=100)
        batches.close(run.ledger, run.bench.batch, "QE 2")
        time.now += timedelta(days=7)
        batches.reopen(run.ledger, run.bench.batch, "QE 2", "more to make")
        run.bench.catch_up()
        time.measure(run, 1)
        assert missed(run) == [71, 2]


def test_each_sample_is_one_subgroup_after_a_short_one_and_voids(shop, time, qc):
    def points(run):
        return [round(point / 1000) for point in run.bench.chart("s3").points]

    with shop.bench("P", **time.options) as run:
        for sample in ("71 73 75", "80 84", "90 91 95", "76 78 80"):
            for size in sample.split():
                run.piece(f"1.9{size}")
            time.wait(60)
        assert points(run) == [1973, 1982, 1992, 1978]
        batches.void(run.ledger, run.bench.batch, "1", "QE 2", "dropped")
        batches.void(run.ledger, run.bench.batch, "8", "QE 2", "dirt", remeasure=True)
        run.bench.catch_up()
        run.piece("1.998")
        assert points(run) == [1974, 1982, 1993, 1978]
        assert run.bench.view().patrol.is_due
        run.piece("1.985")
    with shop.bench("P", **time.options) as run:
        run.piece("1.987")
        run.piece("1.989")
        assert points(run) == [1974, 1982, 1993, 1978, 1987]
    # Each range over the d2 of its own size, weighted by (d2 / d3)².
    of_2, of_3 = (1.128 / 0.853) ** 2, (1.693 / 0.888) ** 2
    total = of_2 * (0.002 + 0.004) / 1.128 + of_3 * (0.008 + 0.004 + 0.004) / 1.693
    sigma = total / (2 * of_2 + 3 * of_3)
    figures = json.loads(qc("stats", "L1", "--json").stdout)
    assert figures["sigma_within"] == pytest.approx(sigma, rel=1e-3)
