"""What reaches the bench while it cannot write is judged in its true order and time."""

import sqlite3
import time
from contextlib import closing, contextmanager

import pytest

from qcstation.bench.backlog import HELD_UP
from qcstation.bench.job import MISSED_PART

from support.line import ENGINES, assembling
from support.shop import PATIENCE, frame

NEST = """
[parts.NEST]
measure.s3 = { gauge = "wall", lower = 1.985, upper = 2.000 }
measure.B = { gauge = "block", lower = 19.75, upper = 20.25 }
"""
TURNED = """
[parts.TURNED]
measure.D = { gauge = "wall", method = "sweep", lower = 29.99, upper = 30.01 }
"""
SETTLE = 'trigger = "settle"\nsettle = { seconds = 0.05 }'


@contextmanager
def locked(shop):
    with closing(sqlite3.connect(shop.database, timeout=PATIENCE)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def until_announced(run):
    run.until(lambda: HELD_UP.message in run.notices)


def until_read(run, value):
    """Sends a value, and waits until the bench has it among the inputs that wait."""
    inputs, deadline = run.bench._backlog.inputs, time.monotonic() + PATIENCE
    before = len(inputs)
    run.wire.send(frame(value))
    while len(inputs) == before:
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_scans_stay_with_their_readings_and_the_last_pass_is_not_left_on_show(shop):
    with shop.bench("ONE") as run:
        run.piece("1.995")
        with locked(shop):
            for serial, value in ("SN-A", "1.990"), ("SN-B", "2.010"):
                run.bench.enter(serial)
                until_read(run, value)
            until_announced(run)
            view = run.bench.view()
            assert (view.verdict, view.obstacle, len(run.pieces)) == (None, HELD_UP, 1)
        run.until(lambda: len(run.pieces) == 3)
        assert run.bench.view().obstacle is None
    assert [(p.serial, p.verdict) for p in run.pieces[1:]] == [("SN-A", "pass"), ("SN-B", "fail")]
    assert run.notices[-1] == "Not passed during the wait: SN-B."


def test_a_fixture_s_presses_stay_whole(shop):
    shop.configure(NEST, wall='fixture = "nest"', block='fixture = "nest"')
    with shop.bench("NEST") as run:
        with locked(shop):
            run.wire.send(frame("1.990"))
            time.sleep(0.02)
            run.wire.send(frame("20.100", 2))
            time.sleep(1.2)
            run.wire.send(frame("1.991") + frame("20.400", 2))
        run.until(lambda: len(run.pieces) == 2)
    assert [(p.verdict, p.sizes) for p in run.pieces] == [
        ("pass", {"s3": [1_990_000], "B": [20_100_000]}),
        ("fail", {"s3": [1_991_000], "B": [20_400_000]}),
    ]


@pytest.mark.parametrize("by", ["another program", "the bench itself"])
def test_a_double_press_does_not_become_a_second_point(shop, by):
    with shop.bench("MAIN", double_press=1) as run:
        with locked(shop) if by == "another program" else run.ledger.lock:
            run.wire.send(frame("1.980"))
            time.sleep(0.05)
            run.wire.send(frame("1.980"))
            time.sleep(1.2)
        run.until(lambda: run.pieces or any("double press" in each for each in run.notices))
        assert run.pieces == []


def test_a_part_that_comes_and_goes_in_a_settle_gauge_is_not_lost(shop):
    shop.configure(wall=SETTLE)
    with shop.bench("ONE") as run:
        with locked(shop):
            run.stream("0.000", seconds=0.1)
            run.stream("2.010", seconds=0.8)
            run.stream("0.000", seconds=0.1)
        run.until(lambda: run.pieces)
    assert [piece.verdict for piece in run.pieces] == ["fail"]


def test_a_piece_is_ended_if_its_settle_gauge_went_unwatched(shop):
    shop.configure(wall=SETTLE)
    with shop.bench("MAIN") as run:
        run.stream("0.000", seconds=0.1)
        run.stream("1.980", until=lambda: run.bench.view().in_hand.results)
        with run.ledger.lock:
            run.stream("0.000", seconds=1.7)
        run.until(lambda: MISSED_PART.message in run.notices)
        assert [piece.verdict for piece in run.bench.view().recent] == ["abandoned"]


def test_a_press_that_had_to_wait_does_not_read_whatever_is_in_the_gauge_afterwards(shop):
    shop.configure(wall='trigger = "request"')
    with shop.bench("ONE") as run:
        run.bench.press()
        shop.wire.expect(b"1\r")
        run.read("2.010")
        with locked(shop):
            run.bench.press()
            until_announced(run)
        run.until(lambda: any("is dropped" in notice for notice in run.notices))
        assert (run.bench._state.open_press, run.bench._state.waiting_presses) == (None, 0)
        run.bench.redo()
        assert run.bench.view().tally.verdicts["fail"] == 1


def test_a_pair_that_was_never_shown_is_not_recorded_as_fitted(shop):
    shop.configure(ENGINES)
    with assembling(shop, "STAMPED", "E-1") as run:
        with locked(shop):
            for line in "B", "B", "":
                run.bench.enter(line)
            until_announced(run)
        run.until(lambda: any("is dropped" in notice for notice in run.notices))
        assert run.bench.progress.offers
        assert not run.bench.progress.engine.standing


def test_a_question_that_was_never_shown_is_not_answered(shop):
    with shop.bench("ONE") as run:
        with locked(shop):
            until_read(run, "0.078")
            run.bench.confirm()
            until_announced(run)
        run.until(lambda: any("Answer again" in notice for notice in run.notices))
        assert run.pieces == []


def test_a_sweep_with_a_gap_in_its_samples_is_dropped(shop):
    shop.configure(TURNED, wall='trigger = "request"\ntimeout = 10')
    with shop.bench("TURNED") as run:
        run.bench.press()
        shop.wire.expect(b"1\r")
        with locked(shop):
            until_read(run, "30.000")
            until_announced(run)
        run.until(lambda: any("The sweep is dropped" in notice for notice in run.notices))
        assert not run.bench.view().in_hand.begun


def test_a_scan_from_a_pause_names_no_piece_unasked(shop):
    with shop.bench("ONE") as run:
        run.bench.enter("SN-A")
        with run.ledger.lock:
            run.wire.send(frame("1.990"))
            time.sleep(1.7)
            run.bench.enter("SN-B")  # which overtakes the reading of SN-A
        run.until(lambda: run.pieces or any("was not used" in each for each in run.notices))
        assert run.pieces == []


def test_a_double_press_that_straddles_the_end_of_a_pause_is_no_second_point(shop):
    with shop.bench("MAIN", double_press=1) as run:
        with run.ledger.lock:
            run.wire.send(b"911\r")  # The port's thread waits with this, and reads no more.
            time.sleep(1.2)
            run.wire.send(frame("1.980"))
        run.until(lambda: run.bench.view().in_hand.results)
        run.wire.send(frame("1.980"))
        run.until(lambda: run.pieces or any("double press" in each for each in run.notices))
        assert run.pieces == []


def test_closing_the_bench_records_what_waits(shop):
    with shop.bench("ONE", call_later=lambda *_: None) as run, locked(shop):
        until_read(run, "2.010")
    assert [piece.verdict for piece in run.pieces] == ["fail"]


def test_records_that_stay_locked_stop_the_bench(shop, monkeypatch):
    with shop.bench("ONE") as run, locked(shop):
        monkeypatch.setattr("qcstation.bench.step_runner.LONGEST_WAIT", 0.3)
        run.wire.send(frame("1.990"))
        run.until(lambda: run.bench.view().halted)
        assert "locked by another program" in run.bench.view().halted
        assert "1 reading waited in vain" in run.bench.view().halted
    assert run.pieces == []


def test_a_checkpoint_that_found_the_records_locked_asks_to_be_tried_again(shop):
    with shop.bench("ONE") as run:
        run.piece("1.990")
        with locked(shop):
            assert not run.ledger.checkpoint()
        assert run.ledger.checkpoint()
