"""Shifts at the real screen. Each yields the name of a state whenever the screen has reached it."""

import random
from contextlib import asynccontextmanager
from itertools import islice
from pathlib import Path
from unittest.mock import patch

from qcstation.bench.controller import JobRequest
from qcstation.bench.study_design import StudyRequest
from qcstation.gauges.ports import FoundPort
from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.ui.first_run_app import FirstRunApp

from support.line import ENGINES
from support.screen import ScreenDriver, bench_screen, send
from support.shop import frame

PARTS = """
[masters.RING30]
size = 30.013
drift = 0.002
every_pieces = 2

[parts.BORE]
designation = "30 W 34 x 20"
measure.D_i_ch = { gauge = "wall", master = "RING30" }
measure.burrs = { method = "visual" }

[parts.ROD]
description = "Rod bearing"
order = "fixed"
every_point = true
grades.thin = { lower = 1.972, upper = 1.981, colour = "yellow" }
grades.thick = { lower = 1.981, upper = 1.990, colour = "blue" }
measure.s3 = { gauge = "wall", points = ["front", "rear"] }
measure.side = { gauge = "wall", points = ["25° left", "25° right"] }
compute.drop = { formula = "max(s3) - side", lower = 0.005, upper = 0.015 }
compute.taper = { formula = "range(s3)", upper = 0.004 }

[parts.MANY]
measure.s3 = { gauge = "wall", points = 12, lower = 1.985, upper = 2.000 }
measure.B = { gauge = "block", points = 8, lower = 19.750, upper = 20.250 }

[parts.PIN]
capability = 1.33
measure.D = { gauge = "hand", lower = 11.992, upper = 12.000 }
"""


def sizes(middle, sigma, places, seed=1):
    """An endless, seeded supply of sizes as a gauge would write them."""
    chance = random.Random(seed)
    while True:
        yield f"{chance.gauss(middle, sigma):.{places}f}"


@asynccontextmanager
async def at_bench(shop, part, look, earlier=()):
    """The screen on a batch that already has some pieces. `look` is a size and a theme."""
    shop.configure(PARTS + ENGINES)
    shop.config.write_text(
        shop.config.read_text().replace("dead_time", "double_press = 0\ndead_time")
    )
    shop.measure(part, "2611-07", *earlier)
    size, theme = look
    async with bench_screen(shop, part, "2611-07", "op 14", size=size) as screen:
        screen.app.theme = f"qcstation-{theme}"
        await screen.sees(": ok")
        yield screen


async def bush(shop, look):
    wall, outside = sizes(1.992, 0.0016, 3), sizes(34.064, 0.004, 3)
    earlier = [f"{next(wall)} {next(wall)} {next(outside)}" for _ in range(44)]
    earlier[31] = "1.993 1.983 34.066"
    async with at_bench(shop, "B30A", look, earlier) as screen:
        await screen.sees("Ppk", "reservations", "last")
        yield screen, "ready"
        send(shop, "1.992", "1.994")
        await screen.sees("2 of 3 points")
        yield screen, "in-hand"
        shop.wire.send(frame("34.060", 2))
        await screen.sees("PASS  piece 45", "45 pieces")
        yield screen, "pass"
        send(shop, "1.991", "2.004")
        await screen.sees("F3 ends the piece")
        yield screen, "out"
        shop.wire.send(frame("34.060", 2))
        await screen.sees("FAIL  piece 46", "2 fail")
        yield screen, "fail"
        await screen.press("ctrl+e")
        await screen.sees("Change from piece to piece" if look[0][1] > 24 else "✗ out")
        yield screen, "large-chart"
        await screen.press("ctrl+e", "f4")
        send(shop, "0.078")
        await screen.sees("AGAIN", "1 retest")
        yield screen, "again"
        send(shop, "1.992", "1.996", "2.010")
        await screen.sees("same part?")
        yield screen, "doubt"
        shop.wire.send(frame("34.060", 2))
        await screen.sees("UNDECIDED  piece 46")
        yield screen, "hold"
        shop.wire.unplug()
        await screen.sees("Not connected")
        yield screen, "lost-gauge"


async def shell(shop, look):
    crowns = sizes(1.981, 0.002, 4, seed=3)
    earlier = [f"{size} {float(size) + 0.0003:.4f}" for size in islice(crowns, 60)]
    async with at_bench(shop, "MAIN", look, earlier) as screen:
        await screen.sees("wall, point")
        send(shop, "1.9815", "1.9820")
        await screen.sees("grade B, yellow", "61 pieces", "last")
        yield screen, "yellow"
        send(shop, "1.9862", "1.9858")
        await screen.sees("grade C, white")
        yield screen, "white"
        await screen.press("ctrl+e")
        yield screen, "large-chart"


async def rod(shop, look):
    async with at_bench(shop, "ROD", look, ["1.9800 1.9810 1.9710 1.9700"]) as screen:
        send(shop, "1.9830", "1.9842", "1.9741")
        await screen.sees("3 of 4 points")
        yield screen, "in-hand"
        send(shop, "1.9660")
        await screen.sees("FAIL  piece 2")
        yield screen, "fail"


async def many(shop, look):
    async with at_bench(shop, "MANY", look) as screen:
        send(shop, *(f"{1.987 + 0.003 * (n % 4):.3f}" for n in range(12)))
        shop.wire.send(b"".join(frame(size, 2) for size in ("20.010", "19.900", "20.120")))
        await screen.sees("15 of 20 points")
        yield screen, "in-hand"


async def bore(shop, look):
    async with at_bench(shop, "BORE", look) as screen:
        await screen.sees("Mastering is due")
        yield screen, "mastering-due"
        await screen.press("f5")
        await screen.sees("Put RING30")
        yield screen, "mastering"
        send(shop, "0.001")
        for number, size in enumerate(("0.011", "0.021"), 1):
            send(shop, size)
            await screen.sees("no-go", "1 of 2 points")
            if number == 1:
                yield screen, "check"
            await screen.press("f9")
            await screen.sees(f"PASS  piece {number}")
        await screen.sees("piece 2 passed")
        yield screen, "due-after-pass"
        await screen.press("f5")
        send(shop, "0.006")
        await screen.sees("Stopped by drift", "2 flagged")
        yield screen, "drift"


async def pin(shop, look):
    earlier = islice(sizes(11.996, 0.0006, 4), 130)
    async with at_bench(shop, "PIN", look, earlier) as screen:
        await screen.type("11.9964")
        await screen.sees("PASS  piece 131", "capable")
        yield screen, "pass"
        shop.database.unlink()
        await screen.type("11.9958")
        await screen.sees("Nothing is being recorded")
        yield screen, "stopped"


async def engine(shop, look):
    async with at_bench(shop, "MAIN", look, ["1.981 1.982", "1.980 1.979"] * 2) as screen:
        screen.app.controller.start(JobRequest(assembly="GAUGED", operator="op 14"))
        await screen.sees("Scan or type its serial", "block: ok")
        yield screen, "no-engine"
        await screen.type("E-1001")
        send(shop, "50.010")
        await screen.sees("point 2 of 2")
        yield screen, "housing"
        shop.wire.send(frame("50.009") + frame("46.009", 2))
        await screen.sees("UPPER  main 1")
        yield screen, "pair"
        await screen.press("enter")
        await screen.sees("1 of 2 fitted")
        send(shop, "50.030", "50.031")
        await screen.sees("No pair for")
        yield screen, "no-pair"
        shop.wire.send(frame("50.003") + frame("50.004") + frame("46.003", 2))
        await screen.sees("UPPER  main 2")
        await screen.press("enter")
        await screen.sees("is complete")
        yield screen, "done"


async def study(shop, look):
    async with at_bench(shop, "ONE", look) as screen:
        controller = screen.app.controller
        design = StudyRequest("rr", "ONE", appraisers="op 14, op 15", parts="5", trials="2")
        controller.start(JobRequest(operator="QE 2", study=design))
        await screen.sees("0 of 20 read", "wall: ok")
        errors = sizes(0, 0.0003, 4)
        for done, turn in enumerate(controller.job.study.design.turns):
            if done == 7:
                await screen.sees("7 of 20 read")
                yield screen, "turn"
            send(shop, f"{1.985 + 0.0025 * int(turn.part) + float(next(errors)):.4f}")
        await screen.sees("of tolerance")
        yield screen, "rr"
        design = StudyRequest("type1", "ONE", reference="1.990", readings="25")
        controller.start(JobRequest(operator="QE 2", study=design))
        await screen.sees("0 of 25 read", "wall: ok")
        yield screen, "master"
        send(shop, *islice(sizes(1.99, 0.0002, 4), 25))
        await screen.sees("Cgk")
        yield screen, "type1"


async def desk(shop, look):
    """Leaves batch 2611-05 released, for the pictures of its papers."""
    shop.configure(PARTS + ENGINES)
    crowns = sizes(1.981, 0.002, 4, seed=5)
    shells = [f"{size} {float(size) + 0.0003:.4f}" for size in islice(crowns, 50)]
    shop.measure("MAIN", "2611-05", *shells, order=Order("WO-1001", "LOT-71", "Example Motors"))
    bushes = "1.992 1.993 34.064", "1.991 1.983 34.066", "1.994 1.992 34.060", "1.99 1.991 34.062"
    shop.measure("B30A", "2611-06", *bushes, order=Order("WO-1002", "LOT-72", "Example Pumps"))
    with open_ledger(shop.database) as ledger:
        batches.release(ledger, ledger.records.batch("2611-05"), "QE 2")
    async with bench_screen(shop, "MAIN", size=look[0]) as screen:
        screen.app.theme = f"qcstation-{look[1]}"
        await screen.sees("New batch: MAIN")
        yield screen, "start"
        await screen.press("f7")
        await screen.sees("2611-05", "1.983")
        yield screen, "history"


async def first_run(shop, look):
    """The ports are made up, so that the picture is the same on any computer."""
    ports = [FoundPort("COM3", "USB Serial Port", None)]
    with patch("qcstation.ui.screens.first_run.list_ports", ports.copy):
        async with FirstRunApp(Path("station.toml")).run_test(size=look[0]) as pilot:
            screen = ScreenDriver(pilot)
            screen.app.theme = f"qcstation-{look[1]}"
            await screen.sees("COM3")
            yield screen, "port"


SCENES = {
    scene.__name__: scene
    for scene in (bush, shell, rod, many, bore, pin, engine, study, desk, first_run)
}
