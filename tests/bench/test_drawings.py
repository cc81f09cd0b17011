"""Parts as their drawings give them, measured through a real port."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.exports.formats import FORMATS
from qcstation.station.station_file import load_station

from support.recording import Recording
from support.shop import frame

SHELL = """
[parts.ROD]
scheme = "iso13778-5"
measure.s3 = { gauge = "wall", points = ["crown"], hint = { crown = "At 90 degrees." } }
measure.side = { gauge = "wall", points = ["left", "right"] }
compute.drop = { formula = "max(s3) - side", lower = 0.005, upper = 0.015 }
"""
AIR = """
[masters.LOW]
size = 30.000
[masters.HIGH]
size = 30.050
[parts.AIR]
measure.D = { gauge = "wall", master = ["LOW", "HIGH"], lower = 30, upper = 30.05 }
"""
CRUSH = """
[masters.SHELL]
size = -0.010
[parts.NIP]
{part}
[parts.NIP.measure.crush]
gauge = "wall"
method = "crush"
master = "SHELL"
lower = 0.04
upper = 0.06
{keys}
"""
SWEEP = """
[parts.OVAL]
measure.turn = { gauge = "wall", method = "sweep", samples = 5 }
compute.ovality = { formula = "range(turn)", upper = 0.004 }
"""
TURN = ["1.991", "1.993", "1.990", "1.995", "1.992"]


def characteristic(shop, keys, part=""):
    shop.configure(f'[parts.P]\n{part}\nmeasure.D = {{ gauge = "wall", {keys} }}')
    return load_station(shop.config).plans["P"].characteristics[0]


def test_a_wall_drop_fails_a_shell_whose_crown_is_good_as_soon_as_it_is_known(shop):
    shop.configure(SHELL)
    with shop.bench("ROD") as run:
        assert run.bench.view().in_hand.next_point.hint == "At 90 degrees."
        run.read("1.985", "1.961")
        assert run.notices == ["drop left high by 9 µm."]
        run.read("1.979")
        good = run.piece("1.985 1.970 1.980")
    assert (run.pieces[0].verdict, run.pieces[0].computed) == ("fail", {"drop": [24_000, 6_000]})
    assert (good.verdict, good.grade.name) == ("pass", "C")


def test_redo_and_an_early_end_take_computed_values_with_them(shop):
    shop.configure(SHELL)
    with shop.bench("ROD") as run:
        run.read("1.985", "1.961")
        run.bench.redo()
        assert not run.bench.view().failing
        run.read("1.960")
        run.bench.end()
        assert run.bench.chart("drop").values == (25_000,)
    assert [(p.verdict, p.computed) for p in run.pieces] == [("fail", {"drop": [25_000]})]


def test_the_sum_of_two_opposed_probes_is_graded_and_printed(shop):
    part = """[parts.SUM]
        scheme = "iso13778-5"
        measure.top = { gauge = "wall" }
        measure.bottom = { gauge = "block" }
        compute.s3 = { formula = "top + bottom" }"""
    shop.configure(part, wall='fixture = "nest"', block='fixture = "nest"')
    with Recording(shop, "SUM") as record:
        record.until("ready")
        shop.wire.send(frame("2.001") + frame("-0.020", 2))
        piece = record.piece()
    assert (piece["grade"], piece["computed"]) == ("B", {"s3": [1.981]})
    assert piece["readings"] == {"top": [2.001], "bottom": [-0.02]}


@pytest.mark.damages_records
@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ("UPDATE reading SET value = 9000 WHERE source = 'computed'", "formula, which gives 0.024"),
        ("DELETE FROM reading WHERE source = 'computed' AND point = 1", "computed values"),
    ],
)
def test_verify_works_a_computed_value_out_again(shop, qc, change, problem):
    shop.configure(SHELL)
    shop.measure("ROD", "L1", "1.985 1.961 1.979")
    with closing(sqlite3.connect(shop.database)) as database, database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for [name] in triggers.fetchall():
            database.execute(f"DROP TRIGGER {name}")
        database.execute(change)
    assert problem in " ".join(json.loads(qc("verify", "--json").stdout)["problems"])


def test_two_masters_set_the_gain_and_the_zero(shop):
    shop.configure(AIR)
    with shop.bench("AIR") as run:
        run.bench.master()
        run.read("-0.024", "0.025", "0.010")
    # 30 + (0.010 + 0.024) × 0.050 / 0.049
    assert run.pieces[0].sizes == {"D": [30_034_694]}


@pytest.mark.parametrize("high", ["-0.074", "-0.024", "0.000", "0.076"])
def test_masters_that_are_swapped_repeated_or_dirty_are_refused(shop, high):
    shop.configure(AIR)
    with shop.bench("AIR") as run:
        run.bench.master()
        run.read("-0.024", high)
        assert "LOW first, then HIGH" in run.notices[-1]
        run.read("0.010")
        assert not run.pieces


def test_a_new_zero_is_not_used_with_the_old_gain(shop):
    shop.configure(AIR)
    with shop.bench("AIR") as run:
        run.bench.master()
        run.read("-0.024", "0.025")
        run.bench.master()
        run.read("-0.020")
        run.bench.master()
        assert "HIGH" in run.bench.view().obstacle.message


@pytest.mark.parametrize(
    ("part", "keys", "sizes"),
    [
        ("", "", [50_000, -15_000]),
        ("expansion = 11.5", "", [50_000, -15_000]),
        # A steel shell 5 K warmer than the master is π/2 × 50 × 11.5e-6 × 5 = 4.516 µm longer.
        ("expansion = 11.5", "diameter = 50", [45_484, -19_516]),
    ],
)
def test_crush_height_may_be_negative_and_is_never_wild(shop, part, keys, sizes):
    shop.configure(CRUSH.format(part=part, keys=keys))
    with shop.bench("NIP") as run:
        if part:
            run.bench.set_temperatures("25 20")
        run.bench.master()
        run.read("0.100", "0.160", "0.095")
        assert bool(run.bench.plan.notes) == (bool(part) and not keys)
    assert [(p.verdict, *p.sizes["crush"]) for p in run.pieces] == [
        ("pass", sizes[0]),
        ("fail", sizes[1]),
    ]


def test_a_negative_runout_is_asked_for_again(shop):
    shop.configure('[parts.RUN]\nmeasure.runout = { gauge = "wall", upper = 0.020 }')
    with shop.bench("RUN") as run:
        run.read("-0.150", "0.150")
    assert [(p.verdict, *p.sizes["runout"]) for p in run.pieces] == [("fail", 150_000)]


@pytest.mark.parametrize("trigger", ["button", "settle"])
def test_a_sweep_keeps_the_least_and_most_of_a_stream_with_their_frames(shop, trigger):
    shop.configure(SWEEP, wall=f'trigger = "{trigger}"\ntimeout = 10')
    with shop.bench("OVAL") as run:
        run.read("1.900")
        for values in (TURN[:4], TURN):
            run.bench.press()
            shop.wire.send(b"".join(map(frame, values)))
            run.until(lambda: run.bench.view().phase.samples == len(values))  # noqa: B023
            run.bench.press()
        run.stream("1.800", seconds=0.1)
        assert run.bench.view().verdict
    assert "had 4 values, and needs 5" in run.notices[0]
    assert [(p.verdict, p.computed) for p in run.pieces] == [("fail", {"ovality": [5000]})]
    with shop.records() as records:
        [stored] = records.stored_pieces(records.batch("L1"))
    assert [r.raw for r in stored.readings[:2]] == [r"01A+0001.990\r", r"01A+0001.995\r"]


def test_a_sweep_polls_a_gauge_that_must_be_asked_and_is_dropped_at_a_fault(shop):
    shop.configure(SWEEP, wall='trigger = "request"\ntimeout = 10')
    with shop.bench("OVAL") as run:
        for replies in ([frame("1.999"), b"911\r"], [*map(frame, TURN)]):
            run.bench.press()
            for reply in replies:
                shop.wire.expect(b"1\r")
                if reply == frame(TURN[-1]):
                    run.bench.press()
                run.send(reply)
        assert "sweep is dropped" in run.notices[1]
    assert run.pieces[0].sizes == {"turn": [1_990_000, 1_995_000]}


def test_a_steel_part_on_a_steel_micrometer_reads_true_at_any_temperature(shop):
    measure = 'measure.D = { gauge = "wall", nominal = 100, tolerance = 0.005 }'
    shop.configure(f"[parts.P]\nexpansion = 11.5\n{measure}", wall="expansion = 11.5")
    with shop.bench("P") as run:
        run.bench.set_temperatures("25")
        run.read("100.000")
    assert run.pieces[0].sizes == {"D": [100_000_000]}


def test_test_a_passes_exactly_the_change_of_gap_that_its_limits_give(shop):
    keys = 'method = "A", reference = 23.075, gap = { lower = -0.065, upper = 0 }'
    # 23.075 - 0.065 × 2/π
    assert characteristic(shop, keys).limits.lower == 23_033_620
    pieces = shop.measure("P", "L1", "-0.066", "-0.065", "0.000", "0.001")
    assert [piece.verdict for piece in pieces] == ["fail", "pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("keys", "part", "limits"),
    [
        ("nominal = 20, tolerance = 0.25", "", (19_750_000, 20_250_000)),
        ("nominal = 20, tolerance = [-0.3, 0.1]", "", (19_700_000, 20_100_000)),
        ("nominal = 20, tolerance = [0.041, 0.020]", "", (20_020_000, 20_041_000)),
        ("lower = 1.1811, upper = 1.1831", 'unit = "in"', (29_999_940, 30_050_740)),
        ("nominal = 1, tolerance = 0.001", 'unit = "in"', (25_374_600, 25_425_400)),
    ],
)
def test_limits_are_read_as_drawings_give_them(shop, keys, part, limits):
    found = characteristic(shop, keys, part).limits
    assert (found.lower, found.upper) == limits


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("nominal = 20", "tolerance: This key is missing"),
        ("tolerance = 0.1", "nominal: This key is missing"),
        ("nominal = 20, tolerance = -0.1", "above zero"),
        ("nominal = 20, tolerance = [0.1, 0.1]", "each with its sign"),
        ("nominal = 20, tolerance = 0.1, upper = 21", "also given by nominal"),
        ('upper = 1, points = ["a", "A"]', "same name"),
        ('upper = 1, points = 2, hint = ["one"]', "each of the 2 points"),
        ('upper = 1, method = "crush"', "master shell"),
        ('upper = 1, method = "sweep", points = 3', "points: Unknown key"),
        ("gap = { lower = -0.065, upper = 0 }", "gap: Unknown key"),
    ],
)
def test_a_characteristic_that_cannot_be_meant_is_refused(shop, keys, message):
    with pytest.raises(Refusal, match=message):
        characteristic(shop, keys)


def test_the_manual_s_half_bearing_is_measured_exported_and_verified(shop, qc):
    page = (Path(__file__).parents[2] / "docs/guides/parts.md").read_text("utf-8")
    shop.configure("\n".join(re.findall(r"(?s)```toml\n(.*?)```", page)))
    with shop.bench("ROD") as run:
        run.bench.master()
        run.read("0.000", channel=2)
        piece = run.piece("1.984 1.985 1.975 1.976 -0.010")
    assert (piece.grade.name, piece.computed) == (
        "thick",
        {"drop": [10_000, 9_000], "taper": [1000]},
    )
    assert qc("batch", "release", "L1", "--by", "QE 2").returncode == 0
    for format in FORMATS:
        assert qc("export", "L1", "--format", format).returncode == 0


def test_every_example_part_loads(qc):
    assert qc("init", "--examples").returncode == 0
    station = load_station(Path("examples.toml"))
    station.check()
    assert station.proven_plan("SLEEVE").characteristics[0].limits.lower == 29_999_940


@pytest.mark.parametrize(("settle", "values"), [("", ["0.000"] * 5), ("lower = 1", [*TURN, "0.2"])])
def test_a_sweep_of_an_empty_gauge_is_dropped(shop, settle, values):
    shop.configure(SWEEP, wall=f'trigger = "settle"\ntimeout = 10\nsettle = {{ {settle} }}')
    with shop.bench("OVAL") as run:
        run.bench.press()
        shop.wire.send(b"".join(map(frame, values)))
        run.until(lambda: run.bench.view().phase.samples == len(values))
        run.bench.press()
        assert ("was empty" in run.notices[-1], run.pieces) == (True, [])


def test_an_inch_part_s_master_is_not_taken_for_millimetres_in_silence(shop):
    keys = 'method = "crush", master = "S", lower = 0.0016, upper = 0.0031 }\n[masters.S]\n'
    part = f'[parts.P]\nunit = "in"\nmeasure.crush = {{ gauge = "wall", {keys}'
    shop.configure(part + "size = 0.0024")
    with pytest.raises(Refusal, match='Add unit = "in"'):
        load_station(shop.config).check()
    for master in ('size = 0.0024\nunit = "in"', "size = 0.06096"):
        shop.configure(part + master)
        assert load_station(shop.config).plans["P"].characteristics[0].master.size == 60_960
