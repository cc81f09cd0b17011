"""A dead computer costs nothing that reached the plant."""

import json
import shutil

import pytest

from qcstation.plant.sync import sync
from qcstation.records import replacement
from qcstation.records.data_format import FORMAT
from qcstation.records.sqlite_file import back_up, format_of

from support.databases import at_bench, at_plant, sql
from support.history import PARTS
from support.samples import sample


@pytest.fixture
def backup(shop, plant):
    """A backup with one piece, of a bench that then measured two more and synced."""
    shop.measure("ONE", "L1", "1.990")
    back_up(shop.database, shop.folder / "monday.db")
    shop.measure("ONE", "L1", "1.991", "1.992")
    list(sync(shop.database, plant.url))
    return shop.folder / "monday.db"


@pytest.fixture
def restore(qc, plant):
    def run(*arguments):
        done = qc("restore", *arguments, "--plant", plant.url, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def refusal(qc, shop, plant):
    def run(*arguments):
        before = at_bench(shop.database)
        done = qc("restore", *arguments, "--plant", plant.url)
        assert (done.returncode, done.stdout, at_bench(shop.database)) == (2, "", before)
        return done.stderr

    return run


def goes_on(shop, plant):
    """Measures a piece and syncs it, and gives its serial."""
    shop.measure("ONE", "L1", "1.999")
    list(sync(shop.database, plant.url))
    [[serial]] = sql(shop.database, "SELECT serial FROM piece ORDER BY seq DESC LIMIT 1")
    return serial


def test_a_backup_is_completed_from_the_plant(shop, plant, backup, restore):
    shop.database.unlink()
    done = restore(backup)
    assert at_bench(shop.database) == at_plant(plant)
    assert done["fetched"] == done["entries"] - sql(backup, "SELECT seq FROM head")[0][0]
    assert goes_on(shop, plant) == "4"
    assert at_bench(shop.database) == at_plant(plant)


def test_a_backup_that_is_already_in_place_is_completed_too(shop, plant, backup, restore, qc):
    shutil.copy(backup, shop.database)
    assert "restore --plant URL" in qc("sync", "--to", plant.url).stderr
    assert restore()["left_behind"] is None
    assert goes_on(shop, plant) == "4"


def test_a_bench_that_is_ahead_of_the_plant_keeps_all_that_it_has(shop, plant, backup, restore):
    shop.measure("ONE", "L1", "1.993")
    before = at_bench(shop.database)
    done = restore()
    assert (done["fetched"], done["kept"], at_bench(shop.database)) == (0, None, before)


def test_a_bench_rebuilt_from_the_plant_alone_goes_on_with_its_batches_stock_and_masterings(
    shop, plant, restore, qc, monkeypatch
):
    monkeypatch.setattr(replacement, "_ENTRIES_AT_A_TIME", 4)
    shop.configure(PARTS)
    shop.measure("MAIN", "shells", "1.975 1.974", "1.982 1.983")
    with shop.bench("PIN", "pins") as running:
        running.bench.set_temperatures("20")
        running.bench.master()
        running.read("0.001", channel=2)
        running.piece("0.003 go")
    list(sync(shop.database, plant.url))
    before = [qc(command, "--json").stdout for command in ("batches", "stock", "verify")]
    shop.database.unlink()

    restore()
    assert [qc(command, "--json").stdout for command in ("batches", "stock", "verify")] == before
    with shop.bench("PIN", "pins") as running:
        running.bench.set_temperatures("20")
        running.bench.master()
        running.read("0.006", channel=2)  # 5 µm from the old computer's zero, with 2 allowed
    assert sql(shop.database, "SELECT serial FROM event WHERE kind = 'flagged'") == [("1",)]
    list(sync(shop.database, plant.url))
    assert at_plant(plant) == at_bench(shop.database)


def test_a_piece_in_hand_when_the_backup_was_made_is_finished_from_the_plant(shop, plant, restore):
    with shop.bench("MAIN") as running:
        running.read("1.975")
        back_up(shop.database, shop.folder / "backup.db")
        running.read("1.974")
    list(sync(shop.database, plant.url))
    shop.database.unlink()
    restore("backup.db")
    assert sql(shop.database, "SELECT verdict, grade FROM piece") == [("pass", "A")]


def test_a_backup_of_format_1_takes_newer_entries(shop, plant, restore):
    shutil.copy(shutil.copy(sample(1, ".db"), "old.db"), shop.database)
    goes_on(shop, plant)
    shop.database.unlink()
    restore("old.db")
    assert (format_of(shop.database), at_bench(shop.database)) == (FORMAT, at_plant(plant))


def test_the_way_out_for_a_bench_that_measured_before_it_fetched(
    shop, plant, backup, restore, refusal, qc
):
    assert qc("restore", backup).returncode == 0
    shop.measure("ONE", "L1", "1.997")
    own = at_bench(shop.database)
    for message in (refusal(), qc("sync", "--to", plant.url).stderr):
        assert 'batch "L1": 1 piece from serial 2 on' in message
        assert "restore --plant URL --rebuild" in message
    done = restore("--rebuild")
    assert (at_bench(done["kept"]), at_bench(shop.database)) == (own, at_plant(plant))
    assert "1 piece from serial 2 on" in done["left_behind"]
    assert "RESTORE REFUSED" in refusal(done["kept"])
    assert goes_on(shop, plant) == "4"


def test_a_clone_that_is_still_running_is_still_refused(shop, plant, backup, restore, qc):
    clone = shop.folder / "clone"
    clone.mkdir()
    shutil.copy(shop.config, clone)
    restore("--config", clone)
    goes_on(shop, plant)
    assert qc("batch", "close", "L1", "--by", "QE 2", "--config", clone).returncode == 0
    assert "SYNC REFUSED" in qc("sync", "--to", plant.url, "--config", clone).stderr
    assert at_plant(plant) == at_bench(shop.database)


def test_the_station_is_chosen_by_name_or_identity(shop, plant, backup, restore, refusal):
    old = at_bench(shop.database)
    [[identity, _, _]] = old["head"]
    shop.database.unlink()
    shop.measure("ONE", "L1", "1.997")
    assert "Give --station one of these" in refusal("--station", "bench-9")
    assert 'and not of "bench-9"' in refusal(backup, "--station", "bench-9")
    back_up(shop.database, shop.folder / "unsynced.db")
    assert "The plant has nothing of" in refusal("unsynced.db")
    list(sync(shop.database, plant.url))
    assert "several stations" in refusal("--station", "bench-1")
    assert "1 piece from serial 1 on" in restore("--station", identity)["left_behind"]
    assert at_bench(shop.database) == old


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE reading SET value = 1995000 WHERE value = 1991000",
        "DELETE FROM reading WHERE value = 1991000",
        "DELETE FROM piece WHERE serial = '3'",
    ],
)
def test_what_was_altered_at_the_plant_is_not_fetched(shop, plant, backup, refusal, change):
    plant.sql(f"SET session_replication_role = replica; {change}")
    assert "NOT INTACT" in refusal(backup)
    assert "NOT INTACT" in refusal("--rebuild")
