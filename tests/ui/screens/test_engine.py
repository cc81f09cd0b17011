import json
import sqlite3
import time
from contextlib import closing

import pytest

from qcstation.schemes.colours import PAINTS

from support.line import ENGINES
from support.screen import SECRET, add_people, bench_screen
from support.shop import PATIENCE, frame
from support.terminal import Terminal


@pytest.fixture(autouse=True)
def _engines(shop):
    shop.configure(ENGINES)


async def test_a_running_bench_goes_to_assembly_and_back(shop):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        await screen.choose_job("GAUGED")
        await screen.sees("GAUGED", "block: ok", "Scan or type its serial")
        await screen.type("E[/1")
        await screen.sees("engine E[/1", "main 1: Housing bore")
        shop.wire.send(frame("50.010") + frame("50.009") + frame("46.009", 2))
        await screen.sees("UPPER  main 1", "LOWER  main 1", "SHORT in stock", "32.0 to 44.0 µm")
        await screen.sees("▶ ▕ B ▏ ▕ B ▏ 32.0 to 44.0 µm short", "  ▕ A ▏ ▕ C ▏")
        assert screen.area(PAINTS["yellow"]) > 500
        await screen.press("down")
        await screen.sees("grade A, blue", "grade C, white")
        await screen.press("enter")
        await screen.sees("1 of 2 fitted", "A ▏-1")

        await screen.command("Correct the stock")
        await screen.sees("On the shelf")
        await screen.type(["tab", "9", "tab", "q", "tab", "x"], then="f6")
        await screen.sees("A ▏9")
        await screen.command("Take back a pair")
        await screen.sees("The original stays on record")
        await screen.type(["tab", "q", "tab", "x"], then="f6")
        await screen.sees("0 of 2 fitted", "A ▏10")

        await screen.choose_job("L1")
        await screen.sees("batch L1", "wall: ok")
        shop.wire.send(frame("1.990"))
        await screen.sees("PASS  piece 1")


async def test_where_there_are_people_only_a_quality_person_corrects_the_stock(shop):
    add_people(shop)
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.sees("wall: ok")
        await screen.choose_job("STAMPED")
        await screen.sees("its serial")
        for person, outcome in [("op 14", "op 14 is an operator"), ("QE", "A ▏9")]:
            await screen.command("Correct the stock")
            await screen.sees("Your secret")
            await screen.press("tab")
            for text in ("9", person, SECRET):
                await screen.type(text)
            await screen.type("counted", then="f6")
            await screen.sees(outcome)
            await screen.press("escape")


def test_a_scanners_burst_builds_an_engine_that_outlives_a_kill(shop, qc):
    command = ("assemble", "--assembly", "STAMPED", "--operator", "op 14")
    with Terminal(*command) as terminal:
        terminal.until("its serial")
        for number, burst in enumerate(("E-1\rA\rC\r\r", "C\rA\r\r"), 1):
            recorded = f"in main {number}."
            terminal.type(burst)
            terminal.until(f"UPPER  main {number}")
            terminal.until("SHORT")
            time.sleep(0.3)
            terminal.read(0)
            assert recorded.encode() not in terminal.output, "the second Enter fits nothing"
            terminal.output = b""
            terminal.type("\r")
            terminal.until(recorded)
        terminal.until("2 of 3 fitted")
    with Terminal(*command) as terminal:
        terminal.until("rod 1: Housing")
    [engine] = json.loads(qc("trace", "E-1", "--json").stdout)["engines"]
    assert [each["pair"] for each in engine["fittings"]] == [["A", "A"], ["C", "C"]]


async def test_locked_records_are_explained_once_and_withhold_the_pairs(shop):
    async with bench_screen(shop, "ONE", "L1", "op 14") as screen:
        await screen.choose_job("STAMPED")
        await screen.sees("Scan or type its serial")
        for line in "E1", "A", "C":
            await screen.type(line)
        await screen.sees("UPPER  main 1")
        with closing(sqlite3.connect(shop.database, timeout=PATIENCE)) as other:
            other.execute("BEGIN IMMEDIATE")
            await screen.press("enter")
            await screen.sees("WAIT", "program is writing.", "None until work can go on.")
            assert screen.text.count("keep the parts in order") == 1
            assert "UPPER" not in screen.text
        await screen.sees("0 of 3 fitted", "UPPER  main 1", "A press came during the wait")
        await screen.press("enter")
        await screen.sees("1 of 3 fitted", "Recorded: A+A in main 1.")
