"""Fifty benches, each with its own login, sync through a restart and a crash of the server."""

import multiprocessing
import os
import time

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.plant.background_sync import SyncStatus, background_sync
from qcstation.plant.logins import give_login
from qcstation.plant.postgres import open_plant
from qcstation.plant.stations import list_stations
from qcstation.records.ledger import open_ledger
from qcstation.station.station_file import load_station

from support.databases import at_bench, at_plant
from support.entries import add_events, stray
from support.postgres import until

BENCHES = 50

pytestmark = pytest.mark.skipif(not os.environ.get("QCSTATION_SOAK"), reason="for `make soak`")


def run_bench(config, stop, outages):
    """Records and syncs until it is told to stop, and then waits for the plant to catch up."""
    station, problems = load_station(config), set()
    with open_ledger(station.database) as ledger, background_sync(station) as status:
        while not stop.value:
            with ledger.transaction():
                for _ in range(5):
                    ledger.record(stray(), "op 14")
            problems.add(status().problem)
            time.sleep(0.5)
        time.sleep(1.5)  # The status counts the waiting entries once a second.
        until(lambda: status() == SyncStatus(0))
    problems.discard(None)
    assert all("Cannot connect" in problem or "broke off" in problem for problem in problems)
    outages.put(bool(problems))


def test_every_entry_arrives_once(plant, server, tmp_path, monkeypatch):
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))
    processes = multiprocessing.get_context("fork")
    stop, outages = processes.Value("b", False), processes.SimpleQueue()
    databases, benches = [tmp_path / f"{number}.db" for number in range(BENCHES)], []
    for database in databases:
        url = give_login(plant.url, add_events(database, 500)).url
        config = database.with_suffix(".toml")
        config.write_text(
            f'[station]\nname = "{database.stem}"\ndatabase = "{database.name}"\n'
            f'[plant]\nurl = "{url}"\nevery = 2'
        )
        benches.append(processes.Process(target=run_bench, args=(config, stop, outages)))

    def wait_until_all_have_synced():
        [[start]] = plant.sql("SELECT now()")
        query = f"SELECT count(*) FROM qcstation_sync WHERE last_sync > '{start}'"
        until(lambda: time.sleep(0.5) or plant.sql(query) == [(BENCHES,)])

    try:
        for bench in benches:
            bench.start()
        for interrupt in (server.stop, server.kill):
            wait_until_all_have_synced()
            interrupt()
            time.sleep(5)
            server.start()
        wait_until_all_have_synced()
        stop.value = True
        assert [bench.join(120) or bench.exitcode for bench in benches] == [0] * BENCHES
    finally:
        for bench in benches:
            if bench.is_alive():
                bench.kill()
    assert all(outages.get() for _ in benches)
    assert at_plant(plant) == at_bench(*databases)
    with open_plant(plant.url) as records:
        audit = verify(records)
        assert len({station.login for station in list_stations(records)}) == BENCHES
    assert audit.problems == []
    print(f"{audit.entries} entries from {BENCHES} benches")
