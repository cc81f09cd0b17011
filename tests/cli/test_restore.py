"""`restore` with a backup alone. tests/plant/test_restore.py has the plant's part."""

import itertools
import json
import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from qcstation.plant.restore import Sources, restore
from qcstation.records import private_keys
from qcstation.records.access import open_ledger
from qcstation.records.data_format import FORMAT
from qcstation.records.sqlite_file import back_up, format_of, key_folder, wal_of
from qcstation.station.station_file import load_station

from support.databases import at_bench, sql
from support.samples import sample


@pytest.fixture
def backup(shop):
    """A backup with one piece, of a bench that then measured two more."""
    shop.measure("ONE", "L1", "1.990")
    back_up(shop.database, shop.folder / "monday.db")
    shop.measure("ONE", "L1", "1.991", "1.992")
    return shop.folder / "monday.db"


def sizes_in(database):
    with closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as connection:
        return [size for [size] in connection.execute("SELECT value / 1000 FROM reading")]


def crash_after_a_piece(shop):
    """Leaves the files as a kill would, with the last piece only in the -wal."""
    files = shop.database, wal_of(shop.database)
    with shop.bench("ONE") as running:
        running.piece("1.993")
        contents = [file.read_bytes() for file in files]
    for file, content in zip(files, contents, strict=True):
        file.write_bytes(content)


def restored(qc, *arguments):
    done = qc("restore", *arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def refusal(qc, shop, *arguments):
    before = at_bench(shop.database)
    done = qc("restore", *arguments)
    assert (done.returncode, done.stdout, at_bench(shop.database)) == (2, "", before)
    assert not [*shop.folder.glob("replaced-*"), *shop.folder.glob("*.part*")]
    return done.stderr


def test_the_backup_takes_over_and_the_old_records_are_kept_with_their_wal(shop, backup, qc):
    crash_after_a_piece(shop)
    untouched = backup.read_bytes()
    done = restored(qc, backup)
    assert sizes_in(done["kept"]) == [1990, 1991, 1992, 1993]
    assert 'batch "L1": 3 pieces from serial 2 on' in done["left_behind"]
    assert not wal_of(shop.database).exists()
    assert (at_bench(shop.database), backup.read_bytes()) == (at_bench(backup), untouched)
    shop.measure("ONE", "L1", "1.994")
    assert sizes_in(shop.database) == [1990, 1994]

    restored(qc, done["kept"])
    assert sizes_in(shop.database) == [1990, 1991, 1992, 1993]


def test_it_names_the_decisions_that_only_the_old_records_hold(shop, backup, qc):
    assert qc("void", "L1", "1", "--by", "QE 2", "--reason", "burr").returncode == 0
    assert qc("batch", "release", "L1", "--by", "QE 2").returncode == 0
    assert restored(qc, backup)["left_behind"].endswith("among them 1 release, 1 void")


def test_on_a_new_computer_it_makes_the_folder_and_says_what_is_left_to_do(shop, backup, qc):
    shop.configure('[plant]\nurl = "postgresql://bench@127.0.0.1/quality"')
    text = shop.config.read_text().replace("records.db", "data/records.db")
    shop.config.write_text(text.replace("bench-1", "bench-2"))
    said = qc("restore", backup).stdout
    assert sizes_in(shop.folder / "data/records.db") == [1990]
    assert 'Make sure that "bench-1" is out of use' in said
    assert "restore --plant URL" in said
    assert "kept" not in said


@pytest.mark.damages_records
@pytest.mark.parametrize("slip", ["copied beside the -wal", "zeroed", "cut short", "deleted"])
def test_files_that_cannot_be_read_are_kept_byte_for_byte(shop, backup, qc, slip):
    crash_after_a_piece(shop)
    content = shop.database.read_bytes()
    shop.database.unlink()
    damaged = {
        "copied beside the -wal": backup.read_bytes(),
        "zeroed": bytes(len(content)),
        "cut short": content[:8192],
    }
    if slip in damaged:
        shop.database.write_bytes(damaged[slip])
    wal = wal_of(shop.database).read_bytes()
    kept = Path(restored(qc, backup)["kept"])
    assert (kept.read_bytes() if kept.exists() else None) == damaged.get(slip)
    assert wal_of(kept).read_bytes() == wal
    shop.measure("ONE", "L1", "1.994")
    assert sizes_in(shop.database) == [1990, 1994]
    assert qc("verify").returncode == 0


def test_a_database_that_is_a_link_is_restored_where_it_lies(shop, backup, qc):
    Path("disk").mkdir()
    shop.database.symlink_to(shop.database.rename(shop.folder / "disk/bench.db"))
    restored(qc, backup)
    assert (shop.database.is_symlink(), sizes_in("disk/bench.db")) == (True, [1990])


def test_a_backup_of_format_1_is_upgraded_by_the_first_writer(shop, qc):
    restored(qc, shutil.copy(sample(1, ".db"), "old.db"))
    assert (format_of(shop.database), at_bench(shop.database)) == (1, at_bench("old.db"))
    shop.measure("ONE", "after", "1.990")
    assert format_of(shop.database) == FORMAT


@pytest.mark.parametrize("lock_file", ["held", "deleted"])
def test_a_running_bench_is_left_alone(shop, backup, qc, lock_file):
    with shop.bench("ONE") as running:
        if lock_file == "deleted":
            Path(f"{shop.database}.lock").unlink()
        assert "is in use" in refusal(qc, shop, backup)
        running.piece("1.993")
    assert sizes_in(shop.database) == [1990, 1991, 1992, 1993]


@pytest.mark.parametrize("opened", [open_ledger, lambda path: closing(sqlite3.connect(path))])
def test_so_is_any_other_program_that_has_it_open(shop, backup, qc, opened):
    with opened(shop.database) as other:
        if isinstance(other, sqlite3.Connection):
            other.execute("SELECT * FROM head").fetchall()
        assert "is in use" in refusal(qc, shop, backup)


@pytest.mark.damages_records
def test_what_is_no_usable_backup_is_refused(shop, backup, qc):
    Path("notes.db").write_text("Monday")
    Path("short.db").write_bytes(backup.read_bytes()[:8192])
    sql("stranger.db", "CREATE TABLE t (x)")
    sql(shutil.copy(backup, "newer.db"), "PRAGMA user_version = 99")
    for arguments, words in {
        (): "Give a backup",
        ("nothing.db",): "There is no file",
        (".",): "is a folder",
        ("notes.db",): "not a backup",
        ("short.db",): "is damaged",
        ("stranger.db",): "not a qcstation database",
        ("newer.db",): "from a newer qcstation",
        ("records.db",): "own database",
        (backup, "--station", "bench-1"): "Add --plant",
        (backup, "--rebuild"): "Leave out the backup",
    }.items():
        assert words in refusal(qc, shop, *arguments)


@pytest.mark.damages_records
def test_an_altered_backup_goes_in_only_on_demand(shop, backup, qc):
    sql(backup, "DROP TRIGGER reading_no_update")
    sql(backup, "UPDATE reading SET value = 1995000")
    assert "does not match its hash" in refusal(qc, shop, backup)
    assert qc("restore", backup, "--accept-problems").returncode == 1
    assert sizes_in(shop.database) == [1995]


def test_key_files_come_with_a_backup_and_missing_ones_are_named(shop, backup, qc, monkeypatch):
    monkeypatch.setattr(private_keys, "SCRYPT_COST", (2, 1, 1))
    monkeypatch.setenv("QCSTATION_NEW_SECRET", "open sesame")
    assert qc("person", "add", "QE 2", "--role", "quality").returncode == 0
    assert qc("backup", "tuesday.db").returncode == 0
    assert "takes any name" in qc("restore", backup).stdout

    shutil.rmtree(key_folder(shop.database))
    shutil.copy("tuesday.db", "alone.db")
    assert "key file of QE 2 is missing" in qc("restore", "alone.db").stdout
    assert restored(qc, "tuesday.db")["without_keys"] == []
    monkeypatch.setenv("QCSTATION_SECRET", "open sesame")
    assert qc("batch", "release", "L1", "--by", "QE 2").returncode == 0


def killed_restoring(station, backup, step):
    """Restores in a child process, which dies just before its `step`th change to any file."""
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    steps = itertools.count()

    def die(event, arguments):
        writes = event == "sqlite3.connect" and "mode=rw" in arguments[0]
        if (writes or event in ("os.rename", "os.remove", "os.mkdir")) and next(steps) == step:
            os._exit(9)

    sys.addaudithook(die)
    try:
        restore(station, Sources(backup), check=lambda _: None)
        os._exit(0)
    finally:
        os._exit(1)


def test_a_kill_at_any_step_leaves_the_old_records_or_the_new(shop, backup, qc):
    station, old, outcomes = load_station(shop.config), [1990, 1991, 1992, 1993], []
    crash_after_a_piece(shop)
    files = {file: file.read_bytes() for file in (shop.database, wal_of(shop.database))}
    for step in itertools.count():
        for folder in shop.folder.glob("replaced-*"):
            shutil.rmtree(folder)
        for file, content in files.items():
            file.write_bytes(content)
        status = killed_restoring(station, backup, step)
        outcomes.append(sizes_in(shop.database))
        if outcomes[-1] != old:
            assert [sizes_in(kept) for kept in shop.folder.glob("replaced-*/*.db")] == [old]
        if status != 9:
            break
    assert (status, outcomes[0], outcomes[-1]) == (0, old, [1990])
    assert all(outcome in (old, [1990]) for outcome in outcomes)
    assert len(outcomes) > 6
    assert not list(shop.folder.glob("*.part*"))
