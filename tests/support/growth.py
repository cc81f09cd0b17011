"""Makes long histories cheaply, and counts the work that SQLite does in them."""

import sqlite3
from contextlib import closing, contextmanager

from support.line import ENGINES, assembling, enter, gauge

PARTS = f"""{ENGINES}
[parts.SHORT]
scheme = "iso13778-3"
shortest_supply = true
measure.s3 = {{ gauge = "wall" }}
"""

_SHIFTED = ("seq", "batch", "piece", "setup", "refers", "replaces")


def a_days_work(shop, pieces):
    """Counted shells and a scanned one, a shell that is graded by the supply, and an engine."""
    with shop.bench("MAIN", "shells") as running:
        for number in range(pieces):
            running.piece(f"1.98{number % 3} 1.98{(number + 1) % 3}")
        running.bench.scan("SN-1")
        running.piece("1.975 1.976")
    shop.measure("SHORT", "short", "1.978")
    with assembling(shop, "GAUGED", "E1") as running:
        for housing, journal in (("50.009 50.008", "46.009"), ("50.010 50.009", "46.008")):
            gauge(running, housing, journal)
            enter(running, "")


def multiply(database, copies):
    """Repeats all the records in SQL, each copy a day earlier than the one before.

    Scanned serials and names are made unique. Hashes repeat, which only `verify` would mind.
    """
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("PRAGMA synchronous = OFF")
        connection.execute("PRAGMA cache_size = -500000")
        [span] = connection.execute("SELECT seq FROM head").fetchone()
        connection.execute("CREATE TEMP TABLE copy (shift INTEGER PRIMARY KEY, days)")
        shifts = [(span * number, f"-{number} days") for number in range(1, copies + 1)]
        connection.executemany("INSERT INTO copy VALUES (?, ?)", shifts)
        changed = {name: f"{name} + shift" for name in _SHIFTED} | {
            "name": "name || '-' || shift",
            "serial": "iif(serial GLOB '[A-Z]*', serial || '-' || shift, serial)",
            "time": "date(substr(time, 1, 10), days) || substr(time, 11)",
            "detail": "iif(kind = 'gauged', json_set(detail, '$.setup', "
            "json_extract(detail, '$.setup') + shift), detail)",
        }
        for table in ("batch", "reading", "piece", "event"):
            connection.execute(f"CREATE TEMP TABLE first AS SELECT * FROM {table}")
            names = [column[1] for column in connection.execute(f"PRAGMA table_info({table})")]
            columns = ", ".join(changed.get(name, name) for name in names)
            connection.execute(f"INSERT INTO {table} SELECT {columns} FROM copy CROSS JOIN first")
            connection.execute("DROP TABLE first")
        connection.execute("UPDATE head SET seq = ?", [span * (copies + 1)])


@contextmanager
def counting_steps(records):
    """Gives a list, which gains an item for each instruction of SQLite's virtual machine."""
    steps = []
    connection = records.connection.connection.driver_connection
    connection.set_progress_handler(lambda: steps.append(None), 1)
    try:
        yield steps
    finally:
        connection.set_progress_handler(None, 1)
