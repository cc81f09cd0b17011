"""Work that must not grow with the records: python -m benchmarks.history [READINGS]

The bench with two million readings stored is set against a database with one batch. Both hold the
same latest batch, of 1,000 pieces. Ten million readings need 5 GB of disk.

Redo, stock, assembly and trace are set against a tenth of the records. They are timed without the
program's start, which would hide any growth.
"""

import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from functools import partial

import pytest

from qcstation.plant.postgres import open_plant
from qcstation.plant.sync import sync
from qcstation.records.access import open_ledger
from qcstation.station.station_file import load_station

from benchmarks.rigs import in_turns, job, recorder, report, scratch_shop
from support import growth
from support.postgres import running_server
from support.shop import frame
from support.terminal import Terminal

DAYS = (2000, 200)
PIECE = "1.990 1.991 34.060"
F7 = "\x1b[18~"


def resume(shop):
    start = time.perf_counter()
    with Terminal("bench", *job(shop, "B30A")) as terminal:
        terminal.until("1000 pieces")
        return time.perf_counter() - start


def open_history(shop):
    with Terminal("bench", *job(shop, "B30A")) as terminal:
        terminal.until("wall: ok")
        rest = time.perf_counter() + 1
        while time.perf_counter() < rest:
            terminal.read(0.01)
        terminal.output, start = b"", time.perf_counter()
        terminal.type(F7)
        terminal.until("1000 pieces: 1000 pass")
        return time.perf_counter() - start


def the_bench(readings):
    with scratch_shop() as full, scratch_shop() as empty:
        full.measure("B30A", "old", *[PIECE] * 1000)
        growth.multiply(full.database, readings // 3000)
        for shop in (full, empty):
            shop.measure("B30A", "L1", *[PIECE] * 1000)
        print(f"{full.database.stat().st_size / 1e9:.1f} GB")

        for work, timed in (("resume a batch", resume), ("open history", open_history)):
            compare(work, timed, (full, empty), 11)
        record = [sys.executable, "-m", "qcstation", "record"]
        with (
            recorder(full, *record, *job(full, "ONE", "L2")) as large,
            recorder(empty, *record, *job(empty, "ONE", "L2")) as small,
        ):
            compare("record a piece", lambda send: send(frame("1.990")), (large, small), 1000)


def compare(work, timed, larger_and_usual, times=41, target=1.2):
    report(work, *in_turns(*(partial(timed, each) for each in larger_and_usual), times), target)


def seconds(work, *arguments, **options):
    start = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - start


def ask(question, shop):
    station = load_station(shop.config)
    with shop.records() as records:
        return seconds(question, records, station)


def ask_the_plant(question, plant):
    with open_plant(plant.url) as records:
        return seconds(question, records, None)


def assemble(shop):
    with open_ledger(shop.database) as ledger:
        return seconds(growth.start_an_assembly, ledger, load_station(shop.config))


def trace_7(*options):
    """The whole command. Every batch has a piece 7, so its answer grows, and its time may."""
    command = [sys.executable, "-m", "qcstation", "trace", "7", *options]
    return seconds(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)


def compare_redo(work, larger, usual):
    def redo(running):
        running.piece("1.978")
        return seconds(running.bench.redo)

    with larger.bench("SHORT", "short") as one, usual.bench("SHORT", "short") as other:
        compare(work, redo, (one, other))


def plant_with(server, latest, shop):
    """A sync would refuse the repeated hashes of the earlier days, so those are copied."""
    plant = server.database()
    list(sync(latest.database, plant.url))
    [(synced,)] = plant.sql("SELECT seq FROM head")
    with closing(sqlite3.connect(shop.database)) as bench, plant.connect() as connection:
        for table in ("batch", "reading", "piece", "event"):
            with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
                for row in bench.execute(f"SELECT * FROM {table} WHERE seq > ?", [synced]):
                    copy.write_row(row)
    plant.sql("ANALYZE")
    return plant


def more_days():
    with scratch_shop() as latest, scratch_shop() as larger, scratch_shop() as usual:
        growth.a_days_work(latest, pieces=100)
        shops = list(map(growth.with_earlier_days, (larger, usual), [latest] * 2, DAYS))
        for question in growth.QUESTIONS:
            compare(question.__name__.replace("_", " "), partial(ask, question), shops)
        compare("start an assembly", assemble, shops)
        compare(
            "trace 7, ten times the answer",
            lambda s: trace_7("--config", s.config),
            shops,
            3,
            target=10,
        )
        try:
            with running_server() as server:
                plants = [plant_with(server, latest, shop) for shop in shops]
                for question in growth.TRACES:
                    work = f"plant: {question.__name__.replace('_', ' ')}"
                    compare(work, partial(ask_the_plant, question), plants)
                work = "plant: trace 7, ten times the answer"
                compare(work, lambda plant: trace_7("--plant", plant.url), plants, 3, target=10)
        except pytest.skip.Exception as lack:
            print(f"plant: {lack}")
        compare_redo("redo by the supply, after 2,000 days", *shops)


def more_pieces():
    with scratch_shop() as larger, scratch_shop() as usual:
        shops = growth.with_one_batch(larger, 50_000), growth.with_one_batch(usual, 5000)
        compare("trace a piece of 50,000", partial(ask, growth.trace_a_piece), shops)
        compare_redo("redo in a batch of 50,000", *shops)


if __name__ == "__main__":
    more_days()
    more_pieces()
    the_bench(int(sys.argv[1]) if sys.argv[1:] else 2_000_000)
