import socket
import subprocess
import sys
import threading

import pytest

from qcstation.plant.background_sync import SyncStatus, background_sync
from qcstation.plant.sync import sync
from qcstation.records.sqlite_file import back_up
from qcstation.station.station_file import load_station

from support.postgres import PASSWORD, PATIENCE, until


@pytest.fixture
def start_sync(shop):
    def start(url):
        shop.configure(f'[plant]\nurl = "{url}"\nevery = 0.05')
        return background_sync(load_station(shop.config))

    yield start
    until(lambda: "plant sync" not in [thread.name for thread in threading.enumerate()])


def test_a_station_without_a_plant_has_no_status(shop):
    with background_sync(load_station(shop.config)) as status:
        assert status() is None


def test_it_counts_what_an_outage_holds_back_and_catches_up(shop, plant, server, start_sync):
    with start_sync(plant.url) as status, shop.bench("ONE") as running:
        running.piece("1.990")
        until(lambda: str(status()) == "plant: up to date" and plant.sql("SELECT 1 FROM piece"))
        until(lambda: status() == SyncStatus(0))
        server.kill()
        try:
            until(lambda: status().problem)
            held = running.ledger.seq - status().behind
            running.piece("1.991")
            running.piece("1.992")
            behind = running.ledger.seq - held
            until(lambda: str(status()) == f"plant: no sync, {behind} behind")
            assert PASSWORD not in status().problem
        finally:
            server.start()
        until(lambda: status() == SyncStatus(0))
        assert plant.sql("SELECT serial FROM piece ORDER BY seq") == [("1",), ("2",), ("3",)]


def test_a_starting_bench_sends_again_what_was_deleted_at_the_plant(
    shop, plant, start_sync, caplog
):
    shop.measure("ONE", "L1", "1.990")
    list(sync(shop.database, plant.url))
    plant.sql("DROP TRIGGER append_only ON reading; DELETE FROM reading")
    with start_sync(plant.url):
        until(lambda: "1 entry had been removed" in caplog.text)
    assert plant.sql("SELECT value FROM reading") == [(1_990_000,)]


def test_a_refused_history_is_shown(shop, plant):
    shop.measure("ONE", "L1", "1.990")
    back_up(shop.database, shop.folder / "backup.db")
    shop.measure("ONE", "L1", "1.991")
    list(sync(shop.database, plant.url))
    shop.configure(f'[plant]\nurl = "{plant.url}"')
    shop.config.write_text(shop.config.read_text().replace("records.db", "backup.db"))
    with background_sync(load_station(shop.config)) as status:
        until(lambda: status().diverged)
        assert "REFUSED" in str(status())
        assert "restored backup" in status().problem


@pytest.mark.parametrize(
    ("table", "words"),
    [("", "plant.url"), ('url = ""\nevery = 0', "plant.every"), ('uri = ""', '"url"')],
)
def test_a_mistake_in_the_table_is_shown_and_does_not_stop_the_bench(shop, table, words):
    shop.configure(f"[plant]\n{table}")
    with background_sync(load_station(shop.config)) as status:
        assert words in until(lambda: status().problem)


@pytest.mark.usefixtures("server")
def test_a_server_that_never_answers_holds_up_neither_start_nor_exit(shop):
    shop.measure("ONE", "L1", "1.990")
    script = """
import sys
from qcstation.plant.background_sync import background_sync
from qcstation.station.station_file import load_station
station = load_station()
assert "psycopg" not in sys.modules
with background_sync(station) as status:
    input()
    print(status())
"""
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(PATIENCE)
        url = f"postgresql://qc@127.0.0.1:{silent.getsockname()[1]}/qc?connect_timeout=3600"
        shop.configure(f'[plant]\nurl = "{url}"')
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with (
            subprocess.Popen([sys.executable, "-c", script], text=True, **pipes) as bench,
            silent.accept()[0],
        ):
            assert bench.communicate("\n", PATIENCE) == ("plant: connecting\n", "")
            assert bench.returncode == 0
