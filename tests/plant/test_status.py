"""A bench that stops syncing shows at the plant, and in `doctor`."""

import json
import shutil
from datetime import UTC, datetime, timedelta

import pytest

from qcstation.plant import health
from qcstation.plant.health import examine_sync
from qcstation.plant.sync import sync
from qcstation.records.sqlite_file import back_up
from qcstation.station.station_file import load_station

from support.databases import at_plant, sql
from support.entries import add_events
from support.line import studying
from support.postgres import PASSWORD
from support.samples import sample


@pytest.fixture
def stations(qc, plant):
    return lambda: json.loads(qc("plant", "status", "--plant", plant.url, "--json").stdout)[
        "stations"
    ]


@pytest.fixture
def examine(shop):
    def run(url):
        shop.configure(f'[plant]\nurl = "{url}"')
        return examine_sync(load_station(shop.config))

    return run


def test_the_plant_tells_an_idle_bench_from_a_silent_one(shop, plant, qc, stations):
    shop.measure("ONE", "L1", "1.990")
    list(sync(shop.database, plant.url))
    plant.sql("UPDATE qcstation_sync SET last_sync = now() - interval '74 hours'")
    assert "3 days ago" in qc("plant", "status", "--plant", plant.url).stdout

    start = datetime.now(UTC)
    list(sync(shop.database, plant.url))
    [station] = stations()
    assert start < datetime.fromisoformat(station.pop("last_sync")) < datetime.now(UTC)
    [(identity, seq, time)] = sql(shop.database, "SELECT station, seq, time FROM piece")
    assert station == {
        "station": "bench-1",
        "identity": identity,
        "entries": seq,
        "last_entry": time,
        "login": None,
    }


def test_a_refused_sync_does_not_count(shop, plant, qc, stations):
    back_up(add_events(shop.database, 1), shop.folder / "backup.db")
    list(sync(add_events(shop.database, 1), plant.url))
    before = stations()
    shutil.copy(shop.folder / "backup.db", shop.database)
    assert qc("sync", "--to", plant.url).returncode == 2
    assert stations() == before


def test_a_bench_with_no_batch_is_named_by_its_study(shop, plant, stations):
    with studying(shop, "type1", part="MAIN", reference="1.981", readings="2"):
        list(sync(shop.database, plant.url))
    assert stations()[0]["station"] == "bench-1"


def test_a_plant_of_format_1_knows_no_syncs(shop, plant, stations, examine):
    plant.sql(sample(1, ".sql").read_text("utf-8"))
    plant.add_documented_roles()
    assert [station["last_sync"] for station in stations()] == [None]
    level, message = examine(plant.url_of("bench"))
    assert (level, "needs an upgrade" in message) == ("problem", True)
    assert (examine(plant.url)[0], plant.format()) == ("ok", 1)


def test_doctor_says_how_far_behind_the_plant_is_and_changes_nothing(
    shop, plant, qc, examine, stations, monkeypatch
):
    assert examine_sync(load_station(shop.config)) is None
    add_events(shop.database, 2)
    assert examine(plant.url)[0] == "warning"
    assert plant.sql("SELECT 1 FROM pg_tables WHERE schemaname = 'public'") == []
    list(sync(shop.database, plant.url))
    before = stations(), at_plant(plant)
    assert examine(plant.url) == ("ok", f'The plant database "{plant.name}" has all 2 entries.')
    add_events(shop.database, 3)
    assert examine(plant.url)[0] == "ok"
    monkeypatch.setattr(health, "now", lambda: datetime.now(UTC) + timedelta(hours=1))
    assert examine(plant.url)[0] == "warning"
    assert "lacks 3 entries" in qc("doctor").stdout
    assert (stations(), at_plant(plant)) == before


def test_doctor_names_what_would_stop_a_sync(shop, plant, examine):
    back_up(add_events(shop.database, 1), shop.folder / "backup.db")
    list(sync(add_events(shop.database, 1), plant.url))
    plant.add_documented_roles()
    plant.sql("UPDATE qcstation_sync SET login = 'another'")
    shutil.copy(shop.folder / "backup.db", shop.database)
    for url, words in {
        "plant-db": "cannot be read",
        plant.url.replace(PASSWORD, "wrong"): "user or password",
        plant.url_of("office"): "permission denied",
        plant.url_of("bench"): "may not write",
        plant.url: "SYNC REFUSED",
    }.items():
        level, message = examine(url)
        assert (level, words in message) == ("problem", True)
