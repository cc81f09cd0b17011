from datetime import datetime, timedelta

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.errors import Refusal
from qcstation.records.standing import standing_of

BORE = """
[masters.RING]
size = 30.013
drift = 0.002
{master}
[parts.W]
designation = "30 W 34 x 20"
{part}
measure.D_i_ch = {{ gauge = "wall", master = "RING" }}
"""


class Clock:
    def __init__(self):
        self.time = datetime(2026, 3, 31, 23, 0).astimezone()

    def __call__(self):
        return self.time


def master(run, indicated):
    run.bench.master()
    run.read(indicated)


def sizes(shop, batch="L1"):
    with shop.records() as records:
        assert verify(records).problems == []
        return [piece.readings[0].value for piece in records.stored_pieces(records.batch(batch))]


def test_nothing_is_measured_before_mastering_and_no_part_is_taken_for_the_master(shop):
    shop.configure(BORE.format(master="", part=""), wall="reversed = true")
    with shop.bench("W") as run:
        run.read("0.004")
        assert "Set the wall gauge with master RING" in run.notices[-1]
        master(run, "0.002")
        run.read("-0.010")
    assert sizes(shop) == [30_025_000]


def test_mastering_falls_due_by_count_and_by_time(shop):
    shop.configure(BORE.format(master="every_pieces = 2\nevery_minutes = 30", part=""))
    clock = Clock()
    with shop.bench("W", clock=clock) as run:
        master(run, "0.000")
        run.read("0.001", "0.002", "0.003")
        master(run, "0.000")
        clock.time += timedelta(minutes=29)
        run.read("0.004")
        clock.time += timedelta(minutes=1)
        run.read("0.005")
        assert "Mastering is due" in run.notices[-1]
    assert sizes(shop) == [30_014_000, 30_015_000, 30_017_000]


def test_excess_drift_stops_the_bench_and_flags_pieces_since_the_last_good_mastering(shop):
    shop.configure(BORE.format(master="", part=""))
    with shop.bench("W") as run:
        master(run, "0.000")
        run.read("0.001")
        master(run, "0.002")
        run.read("0.010", "0.011")
        master(run, "0.005")
        run.read("0.012")
        assert "drift" in run.bench.view().obstacle.message
        master(run, "0.005")
        run.read("0.012")
    assert sizes(shop) == [30_014_000, 30_021_000, 30_022_000, 30_020_000]
    with shop.records() as records:
        batch = records.batch("L1")
        assert [p.piece.serial for p in records.stored_pieces(batch) if p.flagged] == ["2", "3"]
        assert list(standing_of(records, batch).doubts) == ["2 pieces flagged for gauge drift"]


@pytest.mark.parametrize(
    ("limits", "moved", "warned"),
    [
        ("lower = 30.000, upper = 30.020", "0.005", False),
        ("lower = 30.000, upper = 30.020", "-0.006", True),
        ("lower = 30.000, upper = 30.100", "0.025", False),
        ("upper = 30.020", "0.005", False),
        ("upper = 30.020", "0.006", True),
    ],
)
def test_a_master_with_no_drift_warns_of_a_large_move_and_goes_on(shop, limits, moved, warned):
    bore = f'measure.D = {{ gauge = "wall", master = "RING", {limits} }}'
    shop.configure(f"[masters.RING]\nsize = 30.013\n[parts.W]\n{bore}")
    with shop.bench("W") as run:
        master(run, "0.000")
        master(run, moved)
        assert ("sizes may be wrong" in run.notices[-1]) == warned
        run.read(moved)
    assert sizes(shop) == [30_013_000]


def test_neither_a_restart_nor_a_new_batch_hides_drift(shop):
    shop.configure(BORE.format(master="", part=""))
    with shop.bench("W", "L1") as run:
        master(run, "0.000")
        run.read("0.001")
    with shop.bench("W", "L2") as run:
        master(run, "-0.003")
    with shop.records() as records:
        assert [bool(p.flagged) for p in records.stored_pieces(records.batch("L1"))] == [True]


def test_sizes_are_corrected_with_the_master_as_warm_as_when_it_was_read(shop):
    shop.configure(BORE.format(master="", part="expansion = 18"))
    with shop.bench("W") as run:
        run.bench.master()
        assert "temperature" in run.notices[-1]
        run.bench.set_temperatures("68")
        assert "0 to 60" in run.notices[-1]
        run.bench.set_temperatures("20 22,0")
        master(run, "0.000")
        run.bench.set_temperatures("25")
        run.read("0.010")
    # (30.013 × (1 + 11.5e-6 × 2) + 0.010) / (1 + 18e-6 × 5) = 30.0209884
    assert sizes(shop) == [30_020_988]


def test_a_comparator_switched_to_inches_is_caught_by_its_decimals(shop):
    shop.configure(BORE.format(master="", part=""))
    with shop.bench("W") as run:
        master(run, "0.000")
        run.read("0.00394")
        assert "5 decimals instead of 3" in run.notices[-1]
        run.read("0.100")
    assert sizes(shop) == [30_113_000]


def test_a_finer_resolution_is_no_doubt_where_inches_would_be_wild(shop):
    assert [p.verdict for p in shop.measure("ONE", "L1", "1.985", "1.9849")] == ["pass", "fail"]


def test_calibration_warns_ahead_and_stops_the_gauge_at_midnight(shop):
    shop.configure(wall="calibration_due = 2026-03-31")
    clock = Clock()
    with shop.bench("ONE", clock=clock) as run:
        assert "due for calibration on 2026-03-31" in run.notices[0]
        run.read("1.990")
        clock.time += timedelta(hours=1)
        run.read("1.991")
    assert sizes(shop) == [1_990_000]
    with pytest.raises(Refusal, match="cannot record"):
        shop.measure("ONE", "L1", clock=clock)


def test_a_master_read_in_the_wrong_unit_is_asked_for_again_and_never_becomes_a_piece(shop):
    shop.configure(BORE.format(master="", part=""), wall="decimals = 3")
    with shop.bench("W") as run:
        master(run, "0.000")
        master(run, "0.00000")
        run.read("0.001")
        assert "is mastered" in run.notices[-1]
    assert sizes(shop) == []


def test_a_shared_master_is_watched_by_its_narrowest_tolerance(shop):
    bore = 'measure.{} = {{ gauge = "wall", master = "RING", lower = 30.000, upper = {} }}\n'
    sizes = bore.format("D", "30.020") + bore.format("E", "30.100")
    shop.configure(f"[masters.RING]\nsize = 30.013\n[parts.W]\n{sizes}")
    with shop.bench("W") as run:
        master(run, "0.000")
        master(run, "0.006")
    assert "sizes may be wrong" in run.notices[-1]
