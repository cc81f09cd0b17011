"""The bench with ten million readings stored, against a database with one batch.

Both hold the same latest batch, of 1,000 pieces. It needs 5 GB of disk.
"""

import sqlite3
import sys
import time
from contextlib import closing
from functools import partial

from benchmarks.rigs import in_turns, job, recorder, report, scratch_shop
from support.shop import frame
from support.terminal import Terminal

READINGS = 10_000_000
PIECE = "1.990 1.991 34.060"
F7, ESCAPE = "\x1b[18~", "\x1b"


def multiply(database, copies):
    """Repeats the first batch in SQL. Its hashes repeat too, which only `verify` would mind."""
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute("PRAGMA cache_size = -1000000")
        [span] = connection.execute("SELECT seq FROM head").fetchone()
        connection.execute("CREATE TEMP TABLE copy (shift INTEGER PRIMARY KEY)")
        shifts = [(span * number,) for number in range(1, copies + 1)]
        connection.executemany("INSERT INTO copy VALUES (?)", shifts)
        for table in ("batch", "reading", "piece", "event"):
            connection.execute(f"CREATE TEMP TABLE first AS SELECT * FROM {table}")
            shifted = {name: f"{name} + shift" for name in ("seq", "batch", "piece", "setup")}
            shifted["name"] = "name || shift"
            names = [column[1] for column in connection.execute(f"PRAGMA table_info({table})")]
            columns = ", ".join(shifted.get(name, name) for name in names)
            connection.execute(f"INSERT INTO {table} SELECT {columns} FROM copy CROSS JOIN first")
            connection.execute("DROP TABLE first")
        connection.execute("UPDATE head SET seq = ?", [span * (copies + 1)])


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
        start = time.perf_counter()
        terminal.type(F7)
        terminal.until("L1: 1000 pieces")
        return time.perf_counter() - start


with scratch_shop() as full, scratch_shop() as empty:
    full.measure("B30A", "old", *[PIECE] * 1000)
    multiply(full.database, READINGS // 3000)
    for shop in (full, empty):
        shop.measure("B30A", "L1", *[PIECE] * 1000)
    print(f"{full.database.stat().st_size / 1e9:.1f} GB")

    for work, timed in (("resume a batch", resume), ("open history", open_history)):
        report(work, *in_turns(partial(timed, full), partial(timed, empty), 11), 1.2)
    record = [sys.executable, "-m", "qcstation", "record"]
    with (
        recorder(full, *record, *job(full, "ONE", "L2")) as large,
        recorder(empty, *record, *job(empty, "ONE", "L2")) as small,
    ):
        piece = frame("1.990")
        report("record a piece", *in_turns(partial(large, piece), partial(small, piece), 1000), 1.2)
