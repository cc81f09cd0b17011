"""`backup`, and a running bench's daily one."""

import json
import signal
import time
from datetime import timedelta
from pathlib import Path

import pytest

from qcstation.bench import daily_backup as worker
from qcstation.bench.daily_backup import daily_backup
from qcstation.clock import now
from qcstation.records import backups
from qcstation.records.sqlite_file import key_folder
from qcstation.station.station_file import load_station

from support.databases import sql
from support.recording import Recording
from support.shop import PATIENCE, frame


@pytest.fixture
def stick(shop):
    """A bench with one piece, and the folder for its daily backups."""
    shop.measure("ONE", "L1", "1.990")
    text = shop.config.read_text().replace("dead_time", 'backups = "stick/qc"\ndead_time')
    shop.config.write_text(text)
    Path("stick").mkdir()
    return shop.folder / "stick/qc"


@pytest.fixture
def back_up_on(qc, monkeypatch):
    """Makes the daily backup of a day that is counted from today."""

    def back_up(day):
        monkeypatch.setattr("qcstation.cli.commands.backup.now", lambda: now() + timedelta(day))
        return Path(json.loads(qc("backup", "--daily", "--json").stdout)["file"])

    monkeypatch.setattr(backups, "DAILY_BACKUPS_KEPT", 3)
    return back_up


def wait_for(condition):
    deadline = time.monotonic() + 10 * PATIENCE  # the backup has the lowest priority
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.mark.parametrize("place", ["E/backups", "E/backups/bench-1", "E/copy.db"])
def test_a_stick_that_is_not_there_is_refused_and_no_folder_is_made(shop, qc, place):
    shop.measure("ONE", "L1", "1.990")
    refused = qc("backup", place)
    assert (refused.returncode, "Plug in the stick" in refused.stderr) == (2, True)
    assert not Path("E").exists()


@pytest.mark.parametrize("place", ["anna/STICK", "anna", "anna/copy.db"])
def test_a_mount_point_with_nothing_mounted_is_no_stick(
    shop, qc, monkeypatch, tmp_path_factory, place
):
    shop.measure("ONE", "L1", "1.990")
    media = tmp_path_factory.mktemp("media")
    (media / "anna").mkdir()
    monkeypatch.setattr(backups, "MOUNT_FOLDERS", [media])
    assert "No stick or share is mounted" in qc("backup", media / place).stderr
    assert list(media.rglob("*")) == [media / "anna"]

    monkeypatch.setattr("os.path.ismount", lambda folder: folder == media / "anna")
    assert qc("backup", media / place).returncode == 0


def test_a_new_folder_is_made_and_holds_only_the_copy(shop, qc):
    shop.measure("ONE", "L1", "1.990")
    copy = Path(json.loads(qc("backup", "copies", "--json").stdout)["file"])
    assert list(Path("copies").iterdir()) == [copy]


@pytest.mark.damages_records
def test_damage_is_blamed_on_the_records_and_leaves_no_copy(shop, qc):
    shop.measure("ONE", "L1", "1.990")
    [(page,)] = sql(shop.database, "SELECT rootpage FROM sqlite_master WHERE name = 'reading'")
    data = shop.database.read_bytes()
    shop.database.write_bytes(data[: 4096 * (page - 1)] + bytes(4096) + data[4096 * page :])
    refused = qc("backup", "copies")
    assert (refused.returncode, "records.db is damaged" in refused.stderr) == (2, True)
    assert list(Path().glob("copies/*")) == []


def test_only_the_oldest_daily_copies_of_this_database_are_deleted(shop, qc, stick, back_up_on):
    key_folder(shop.database).mkdir()
    (key_folder(shop.database) / "a.key").write_text("a key")
    dated_ahead = back_up_on(4000)
    by_hand = Path(json.loads(qc("backup", "--json").stdout)["file"])
    of_another_bench = stick / "bench-1-0123456789abcdef-2020-01-01.db"
    of_another_bench.touch()
    Path(f"{dated_ahead}.1234abcd.part").touch()

    kept = [back_up_on(day) for day in range(5)][2:]
    keys = {key_folder(copy) for copy in [*kept, by_hand]}
    assert set(stick.iterdir()) == {*kept, by_hand, of_another_bench, *keys}
    assert [file.read_text() for file in key_folder(kept[0]).iterdir()] == ["a key"]


@pytest.mark.damages_records
def test_copies_that_do_not_verify_displace_no_good_one(shop, qc, stick, back_up_on):
    good = back_up_on(-9)
    sql(shop.database, "UPDATE head SET hash = 'other'")
    bad = [back_up_on(day) for day in range(-3, 1)]
    assert all(copy.name.endswith("-NOT-INTACT.db") for copy in bad)
    assert set(stick.iterdir()) == {good, *bad[1:]}
    assert backups.last_good_backup(shop.database, good.name.split("-")[2]).file == good

    with daily_backup(load_station(), good.name.split("-")[2]) as problem:
        assert "NOT INTACT" in wait_for(problem)


def test_a_running_bench_backs_itself_up(shop, qc, stick):
    with Recording(shop, "ONE") as record:
        record.until("ready")
        [copy] = wait_for(lambda: list(stick.glob("*.db")))
        shop.wire.send(frame("1.991"))
        record.piece()
        assert record.kill(signal.SIGTERM) == 0
    assert copy.name.endswith(f"-{now().date()}.db")
    assert "1 piece judged again" in qc("verify", copy).stdout


def test_record_says_that_the_backup_failed_and_goes_on(shop, stick):
    stick.parent.rmdir()
    with Recording(shop, "ONE") as record:
        while not ("ready" in record.messages and "daily backup failed" in str(record.messages)):
            record.hear()
        shop.wire.send(frame("1.991"))
        assert record.piece()["verdict"] == "pass"
    assert not stick.parent.exists()


def test_each_day_needs_its_own_copy_and_a_failure_shows_until_there_is_one(
    shop, stick, back_up_on, monkeypatch
):
    identity = back_up_on(-1).name.split("-")[2]
    monkeypatch.setattr(worker, "LOOK_EVERY", 0.01)
    monkeypatch.setattr("sys.executable", "/bin/false")
    with daily_backup(load_station(), identity) as problem:
        assert wait_for(problem).startswith("The daily backup failed.")
        back_up_on(0)
        wait_for(lambda: not problem())
