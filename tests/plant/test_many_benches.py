"""Fifty benches, each with its own login, sync through a restart and a crash of the server."""

import multiprocessing
import os
import signal
import time

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.plant.background_sync import background_sync
from qcstation.plant.logins import give_login
from qcstation.plant.postgres import open_plant
from qcstation.plant.stations import list_stations
from qcstation.plant.sync import sync
from qcstation.records.access import open_bench_ledger
from qcstation.station.station_file import load_station

from support.databases import at_bench, at_plant
from support.entries import add_events, stray
from support.postgres import until

BENCHES = 50

pytestmark = pytest.mark.skipif(not os.environ.get("QCSTATION_SOAK"), reason="for `make soak`")


def run_bench(config, stop, cut_off):
    """Syncs, and records until it is told to stop. `cut_off` says whether its last sync failed."""
    station = load_station(config)
    with open_bench_ledger(station.database) as ledger, background_sync(station) as status:
        while not stop.value:
            with ledger.transaction():
                for _ in range(10):
                    ledger.record(stray(), "op 14")
            problem = status().problem
            assert not problem or "Cannot connect" in problem or "broke off" in problem, problem
            cut_off.value = bool(problem)
            time.sleep(1)
        signal.pause()


def test_every_entry_arrives_once(plant, server, tmp_path, monkeypatch):
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "pgpass"))
    processes = multiprocessing.get_context("fork")
    stop, *cut_off = (processes.RawValue("b") for _ in range(1 + BENCHES))
    databases, benches = [tmp_path / f"{number}.db" for number in range(BENCHES)], []
    for database, flag in zip(databases, cut_off, strict=True):
        url = give_login(plant.url, add_events(database, 500)).url
        config = database.with_suffix(".toml")
        config.write_text(
            f'[station]\nname = "{database.stem}"\ndatabase = "{database.name}"\n'
            f'[plant]\nurl = "{url}"\nevery = 5'
        )
        benches.append(processes.Process(target=run_bench, args=(config, stop, flag)))

    list(sync(databases[0], plant.url))  # so that no bench has to import or compile anything

    def wait_until_all_have_synced():
        [[start]] = plant.sql("SELECT now()")
        query = f"SELECT count(*) FROM qcstation_sync WHERE last_sync > '{start}'"
        until(lambda: time.sleep(0.5) or plant.sql(query) == [(BENCHES,)])
        until(lambda: not any(flag.value for flag in cut_off))

    try:
        for bench in benches:
            bench.start()
        for interrupt in (server.stop, server.kill):
            wait_until_all_have_synced()
            interrupt()
            until(lambda: all(flag.value for flag in cut_off))
            server.start()
        wait_until_all_have_synced()
        stop.value = True
        wait_until_all_have_synced()
        until(lambda: time.sleep(1) or at_plant(plant) == at_bench(*databases))
        assert all(bench.is_alive() for bench in benches)
    finally:
        for bench in benches:
            if bench.is_alive():
                bench.kill()
                bench.join()
    assert at_plant(plant) == at_bench(*databases)
    with open_plant(plant.url) as records:
        audit = verify(records)
        assert len({station.login for station in list_stations(records)}) == BENCHES
    assert audit.problems == []
    print(f"{audit.entries} entries from {BENCHES} benches")
