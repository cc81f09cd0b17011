"""Makes long histories cheaply, and counts the work that SQLite does in them."""

import shutil
import sqlite3
from contextlib import closing, contextmanager
from datetime import datetime

from qcstation.bench.engine_job import EngineJob
from qcstation.bench.setup import BenchSetup
from qcstation.cli.output.stock import stock_json
from qcstation.inspection.judging import judge_point
from qcstation.records.access import open_ledger
from qcstation.records.events import PieceScanned
from qcstation.records.period import Period
from qcstation.records.pieces import Origin, PieceWriter, write_reading
from qcstation.records.stock import Stock, supply_for
from qcstation.records.trace import trace_engine, trace_gauge, trace_serial
from qcstation.station.station_file import load_station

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
    shop.configure(PARTS, wall='asset = "G-1"')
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


def with_earlier_days(shop, latest, days):
    """Gives a shop the records of the shop `latest` for each of so many days."""
    shop.configure(PARTS, wall='asset = "G-1"')
    shutil.copyfile(latest.database, shop.database)
    multiply(shop.database, days - 1)
    with open_ledger(shop.database):  # Like any writer, it leaves a checkpoint of the stock.
        return shop


def with_one_batch(shop, pieces):
    """Gives a shop the open batch "short", with so many scanned pieces."""
    shop.configure(PARTS)
    shop.measure("SHORT", "short")
    plan = load_station(shop.config).plans["SHORT"]
    with open_ledger(shop.database) as ledger, ledger.transaction():
        batch = ledger.records.batch("short")
        writer = PieceWriter(ledger, batch, plan, "op 14")
        for number in range(1, pieces + 1):
            result = judge_point(plan, plan.points[0], 1_976_000 + 1000 * (number % 5))
            origin = Origin("imported", f"1.9{76 + number % 5} mm")
            piece = write_reading(ledger, batch, None, result, origin, "op 14")
            ledger.record(PieceScanned(piece, f"SN-{number}"), "op 14", batch)
            writer.write(piece, [result], f"SN-{number}")
    return shop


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


def list_the_stock(records, station):
    assert any(row["count"] for row in stock_json(records, Stock(records).items())["stock"])


def read_the_supply(records, station):
    assert supply_for(records, station.plans["SHORT"]).total() > 0


def trace_a_day(records, station, gauge="wall"):
    opened = datetime.fromisoformat(records.batch_of(records.heads()[0].station, 1).time)
    found = trace_gauge(records, gauge, Period(opened.astimezone().date()))
    assert ([use.batch.name for use in found.batches], len(found.engines)) == (
        ["shells", "short"],
        1,
    )


def trace_a_day_by_asset(records, station):
    trace_a_day(records, station, "g-1")


def trace_a_piece(records, station):
    [found] = trace_serial(records, "SN-1")
    assert (found.stored.valid, trace_engine(records, "SN-1")) == (True, [])


def trace_an_engine(records, station):
    assert len(trace_engine(records, "E1")[0].standing) == 2


def start_an_assembly(ledger, station):
    job = EngineJob(BenchSetup(ledger, station.gauges, "op 14", print), station, "GAUGED", "NEW")
    assert sum(job.shells(job.assembly.bearings[0]).values()) > 0


TRACES = (trace_a_day, trace_a_day_by_asset, trace_a_piece, trace_an_engine)
QUESTIONS = (list_the_stock, read_the_supply, *TRACES)
"""Work whose answer is no longer for more days. Each checks that it got one."""
