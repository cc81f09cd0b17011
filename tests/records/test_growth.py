"""No work grows with the records unless its answer does. Work is counted in SQLite's own steps."""

import shutil
from datetime import datetime

import pytest

from qcstation.bench.engine_job import EngineJob
from qcstation.bench.setup import BenchSetup
from qcstation.records import batches
from qcstation.records.ledger import open_ledger
from qcstation.records.period import Period
from qcstation.records.stock import Stock, supply_for
from qcstation.records.stock_totals import refresh_checkpoint
from qcstation.records.trace import trace_engine, trace_gauge, trace_serial
from qcstation.station.station_file import load_station

from support.growth import PARTS, a_days_work, counting_steps, multiply
from support.shop import Shop


@pytest.fixture(scope="module")
def stations(tmp_path_factory):
    """Two stations with the same latest day. One has 20 days of records, and the other 200."""
    with Shop(tmp_path_factory.mktemp("day")) as shop:
        shop.configure(PARTS, wall='asset = "G-1"')
        a_days_work(shop, pieces=8)
    found = []
    for days in (20, 200):
        folder = shutil.copytree(shop.folder, tmp_path_factory.mktemp("days") / "station")
        multiply(folder / "records.db", days - 1)
        with open_ledger(folder / "records.db") as ledger:
            refresh_checkpoint(ledger.records, ledger.station, ledger.transaction)
            batches.void(ledger, ledger.records.batch("shells"), "1", "QE 2", "dropped")
        found.append(load_station(folder))
    return found


def stock(ledger, station):
    held = Stock(ledger.records)
    assert [held.by_grade(item).total() > 0 for item in held.items()] == [True, True]


def supply(ledger, station):
    assert supply_for(ledger.records, station.plans["SHORT"]).total() > 0


def start_an_assembly(ledger, station):
    job = EngineJob(BenchSetup(ledger, station.gauges, "op 14", print), station, "GAUGED", "NEW")
    assert sum(job.shells(job.assembly.bearings[0]).values()) > 0


def trace_a_day(ledger, station, gauge="wall"):
    day = (
        datetime.fromisoformat(ledger.records.batch_of(ledger.station, 1).time).astimezone().date()
    )
    found = trace_gauge(ledger.records, gauge, Period(day))
    assert ([use.pieces for use in found.batches], len(found.engines)) == ([9, 1], 1)


def trace_a_day_by_asset(ledger, station):
    trace_a_day(ledger, station, "g-1")


def trace_a_piece(ledger, station):
    [found] = trace_serial(ledger.records, "SN-1")
    assert (len(found.stored.readings), trace_engine(ledger.records, "SN-1")) == (2, [])


def trace_an_engine(ledger, station):
    assert len(trace_engine(ledger.records, "E1")[0].standing) == 2


@pytest.mark.parametrize(
    "work",
    [
        stock,
        supply,
        start_an_assembly,
        trace_a_day,
        trace_a_day_by_asset,
        trace_a_piece,
        trace_an_engine,
    ],
)
def test_ten_times_the_records_take_no_more_steps(stations, work):
    counts = []
    for station in stations:
        with open_ledger(station.database) as ledger, counting_steps(ledger.records) as steps:
            work(ledger, station)
        counts.append(len(steps))
    assert 0 < counts[1] <= 1.2 * counts[0]


def test_a_serial_that_every_batch_has_takes_no_more_queries(stations):
    counts = []
    for station, days in zip(stations, (20, 200), strict=True):
        statements = []
        with open_ledger(station.database) as ledger:
            connection = ledger.records.connection.connection.driver_connection
            connection.set_trace_callback(statements.append)
            with counting_steps(ledger.records) as steps:
                assert len(trace_serial(ledger.records, "7")) == days
            counts.append((len(statements), len(steps) / days))
    assert counts[1][0] == counts[0][0]
    assert counts[1][1] <= 1.2 * counts[0][1]
