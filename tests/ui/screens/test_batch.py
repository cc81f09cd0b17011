import asyncio
import itertools
import random
from statistics import mean, stdev

import pytest

from qcstation.schemes.colours import PAINTS
from qcstation.ui.widgets.big_letters import big_letters
from qcstation.ui.widgets.verdict_tile import AMBER

from support.screen import bench_screen, send
from support.shop import frame
from support.terminal import Terminal


def big(text):
    """The rows of a text in the small big letters of a tile at 80x24."""
    return big_letters(text, 27, 4)


async def test_verdicts_show_at_80_by_24_and_survive_a_restart(shop):
    async with bench_screen(shop, "ONE", "LOT[/x]", "op [b]14") as screen:
        await screen.sees("wall: ok", "LOT[/x]", "op [b]14", "NEXT", "Wall", "s3", "1.985", "2.000")
        for value, words in [
            ("1.985", ["PASS  piece 1", *big("PASS"), *big("1.985")]),
            ("2.000", ["PASS  piece 2"]),
            ("1.984", ["FAIL  piece 3", "low by 1 µm", *big("FAIL"), *big("1.984")]),
            ("2.001", ["FAIL  piece 4", "high by 1 µm"]),
        ]:
            send(shop, value)
            await screen.sees(*words)
        await screen.sees(" an hour")
    async with bench_screen(shop) as screen:
        await screen.sees("LOT[/x]")
        await screen.type("LOT[/x]")
        await screen.sees("Resume")
        await screen.type("op 15")
        await screen.sees("4 pieces", "50.0 % yield", "2 pass  2 fail", "piece 5", "op 15")


@pytest.mark.parametrize("size", [(80, 24), (120, 40)])
async def test_a_grade_fills_the_tile_with_its_colour_and_names_it(shop, size):
    async with bench_screen(shop, "MAIN", "L1", "op 14", size=size) as screen:
        await screen.sees("wall: ok", "point 1 of 2", "90° to the split")
        send(shop, "1.977")
        await screen.sees("point 2 of 2")
        send(shop, "1.981")
        await screen.sees("grade B, yellow", "▕ B ▏1")
        assert screen.area(PAINTS["yellow"]) > size[0] * size[1] / 8
        send(shop, "1.970")
        await screen.sees("1 of 2 points")
        assert "grade B" not in screen.text
        send(shop, "1.975")
        await screen.sees("grade A", "Flagged")


async def test_a_failed_point_shows_at_once_and_the_keys_end_and_redo(shop):
    async with bench_screen(shop, "B30A", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        send(shop, "1.980")
        await screen.sees("low by 5 µm", "F3 ends the piece")
        await screen.press("f3")
        await screen.sees("FAIL  piece 1", "1 fail")
        await screen.press("f4")
        await screen.sees("0 pieces", "Piece 1 is void")
        send(shop, "0.078")
        await screen.sees("AGAIN", "not recorded")
        await screen.press("f6")
        await screen.sees("low by 1907 µm")


async def test_a_piece_that_is_ended_early_says_that_it_has_no_verdict(shop):
    async with bench_screen(shop, "B30A", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        send(shop, "1.990")
        await screen.sees("1 of 3 points")
        await screen.press("f3")
        await screen.sees(*big("ENDED"), "No verdict", "─ Unfinished piece ─", "last ended")


async def test_a_missing_port_and_garbage_only_make_messages(shop):
    shop.wire.unplug()
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("wall: NOT CONNECTED")
        shop.wire.plug()
        await screen.sees("wall: ok", "Gauge wall is connected")
        shop.wire.send(b"[/x]\x1b[2J\r")
        await screen.sees("Gauge wall:", "0 pieces")
        assert "\x1b" not in screen.text


async def test_mastering_temperature_and_checks_are_guided(shop):
    shop.configure("""
        [masters.RING]
        size = 30.013
        [parts.W]
        designation = "30 W 34 x 20"
        expansion = 18
        measure.D_i_ch = { gauge = "wall", master = "RING" }
        measure.burrs = { method = "visual" }
    """)
    async with bench_screen(shop, "W", "L1", "op 14") as screen:
        await screen.sees("wall: ok", "Ctrl+T")
        await screen.press("ctrl+t")
        await screen.type("20")
        await screen.sees("Set the wall gauge with master RING", "20 °C")
        await screen.press("f5")
        await screen.sees("Put RING in the wall gauge")
        send(shop, "0.001", "0.011")
        await screen.sees("30.023", "F9  go")
        await screen.press("f10")
        await screen.sees("FAIL  piece 1", "burrs no-go")


async def test_a_signal_asks_for_its_cause_while_measuring_goes_on(shop):
    shop.configure(
        '[parts.TREND]\nrules = "trend"\nmeasure.s3 = { gauge = "wall", lower = 1.985, upper = 2 }'
    )
    async with bench_screen(shop, "TREND", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        send(shop, *(f"1.99{digit}" for digit in range(6)))
        await screen.sees("wall rising for 6 pieces", "Ctrl+A")
        assert screen.text.count("Signal:") == 1
        await screen.press("ctrl+a", *"new")
        send(shop, "1.990")
        await screen.sees("PASS  piece 7")
        await screen.type(" tool")
    with shop.records() as records:
        assert [e.reason for e in records.events(records.batch("L1"), "answered")] == ["new tool"]


async def test_a_record_failure_replaces_the_last_verdict(shop):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        send(shop, "1.990")
        await screen.sees("PASS  piece 1")
        shop.database.unlink()
        send(shop, "1.991")
        await screen.sees("No verdict", "Keep any piece", "Nothing is being recorded")
        assert "PASS" not in screen.text
        await screen.sees("─ 1 piece ─", "last 1 ✓")


def test_a_burst_of_scans_and_typed_readings_keeps_its_order_and_a_reject_rings(shop):
    shop.configure('[parts.T]\nmeasure.D = { gauge = "hand", lower = 11.992, upper = 12.000 }')
    pieces = {f"SN-00{number}": 11_991 + number for number in range(10)}
    with Terminal("bench", "--part", "T", "--batch", "L1", "--operator", "op 14") as terminal:
        terminal.until("hand: ok")
        terminal.type(
            "".join(f"{serial}\r\n{size / 1000:.3f}\r" for serial, size in pieces.items())
        )
        terminal.until("10 pieces")
        terminal.until("\a")
        terminal.type("\x11")
        assert terminal.wait() == 0
    with shop.records() as records:
        stored = records.stored_pieces(records.batch("L1"))
        assert {p.piece.serial: p.readings[0].value // 1000 for p in stored} == pieces


async def test_the_screen_follows_a_stream_and_captures_each_part_once(shop):
    shop.configure(wall='trigger = "settle"\ntimeout = 10\nsettle.seconds = 0.05')

    async def stream(value, until):
        async def send_100_a_second():
            while True:
                send(shop, next(values))
                await asyncio.sleep(0.01)

        values = itertools.cycle(value.split())
        sending = asyncio.create_task(send_100_a_second())
        await screen.sees(until)
        sending.cancel()

    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        await stream("1.900 1.950", until="mm  live")
        await stream("1.990", until="PASS  piece 1")
        await stream("1.993", until="1.993 mm  live")
        await screen.press("enter")
        await stream("1.993", until="That part is measured")
        await screen.choose_job("L1")
        await screen.sees("NEXT")
        await stream("1.994", until="1.994 mm  live")
        await stream("1.995", until="1.995 mm  live")
        await stream("0.000", until="0.000 mm  live")
        await stream("1.980", until="FAIL  piece 2")
    with shop.records() as records:
        stored = [p.readings[0].value for p in records.stored_pieces(records.batch("L1"))]
    assert stored == [1_990_000, 1_980_000]


async def test_a_doubt_shows_its_value_and_keys_and_a_fault_clears_the_verdict(shop):
    async with bench_screen(shop, "B30A", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        send(shop, "1.992", "1.993", "2.010")
        await screen.sees("CHECK", "same part?", "2.010", "F3", "F4", "F6")
        await screen.press("f6")
        shop.wire.send(frame("34.060", 2))
        await screen.sees("PASS  piece 1")
        shop.wire.send(b"911\r")
        await screen.sees("No verdict")


async def test_named_points_and_computed_values_show_in_the_drawing_s_unit(shop):
    shop.configure("""
        [parts.P]
        unit = "in"
        measure.t = { gauge = "wall", points = ["front", "rear"], hint = ["By the lug.", "Plain."] }
        compute.taper = { formula = "range(t)", upper = 0.0004 }
    """)
    async with bench_screen(shop, "P", "L1", "op 14") as screen:
        await screen.sees("wall: ok", "t, front", "By the lug.")
        send(shop, "2.54")
        await screen.sees("t, rear", "Plain.", "0.1000")
        send(shop, "2.57")
        await screen.sees("FAIL  piece 1", "taper", "high by 0.0007811 in", "0.0004")
        assert "mm" not in screen.text


async def test_a_reject_shows_the_size_that_failed_and_equal_verdicts_differ(shop):
    async with bench_screen(shop, "B30A", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        banners = []
        for serial, first in enumerate(("1.992", "1.996"), 1):
            shop.wire.send(frame(first) + frame("2.004") + frame(f"34.06{serial}", 2))
            await screen.sees(f"FAIL  piece {serial}", f"{serial} fail", *big("2.004"))
            assert "Wall, point 2" in screen.text
            assert not all(row in screen.text for row in big(f"34.06{serial}"))
            [banner] = (s for strip in screen.strips() for s in strip if "FAIL  piece" in s.text)
            banners.append(banner.style.bgcolor)
        assert banners[0] != banners[1]
        await screen.press("f4")
        await screen.sees("1 retest")
        await screen.press("ctrl+e")
        await screen.sees(f"2.000 {'─' * 55}", "Wall · mean of 2 readings")
        await screen.press("ctrl+r")
        await screen.sees("Outside diameter · each piece", "34.085 ─")


async def test_what_stops_the_work_is_amber_and_drift_qualifies_the_passes(shop):
    shop.configure("""
        [masters.RING]
        size = 30.013
        drift = 0.002
        [parts.W]
        designation = "30 W 34 x 20"
        measure.D_i_ch = { gauge = "wall", master = "RING" }
    """)
    async with bench_screen(shop, "W", "L1", "op 14") as screen:

        async def sees_stop(word, *texts):
            await screen.sees(*big(word), *texts)
            assert screen.area(AMBER) > 80 * 24 / 5

        await sees_stop("MASTER", "wall: ok")
        await screen.press("f5")
        send(shop, "0.001", "0.011")
        await screen.sees("PASS  piece 1", "last 1 ✓ pass")
        assert not screen.area(AMBER)
        await screen.press("f5")
        send(shop, "0.006")
        await sees_stop("DRIFT", "1 flagged for drift", "last 1 ! drift")
        shop.wire.unplug()
        await sees_stop("OFFLINE", "wall: NOT CONNECTED")


async def test_capability_is_shown_with_what_qualifies_it(shop):
    shop.configure('[parts.T]\nmeasure.D = { gauge = "hand", lower = 11.990, upper = 12.010 }')
    chance = random.Random(2)
    sizes = [round(chance.gauss(12.001, 0.0015), 4) for _ in range(30)]
    shop.measure("T", "L1", *(f"{size:.4f}" for size in sizes[:-1]))

    def ppk():
        return f"Ppk {(12.010 - mean(sizes)) / (3 * stdev(sizes)):.2f}"

    async with bench_screen(shop, "T", "L1", "op 14") as screen:
        await screen.sees("Type the reading in mm", "Ppk after 30 pieces")
        await screen.type(f"{sizes[-1]:.4f}")
        await screen.sees(f"{ppk()}  ", "D, 30 pieces")
        sizes.append(12.011)
        await screen.type("12.011")
        await screen.sees("1 fail")
        assert "with reservations" in screen.text
        await screen.sees(f"{ppk()} with reservations", "96.7 % yield")
