"""Slips with files that SQLite does not notice by itself."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from qcstation.records import writer
from qcstation.records.access import open_ledger, open_records
from qcstation.records.sqlite_file import RecordFailure, back_up, check_pages, wal_of

from support.databases import sql

OPEN_A_BATCH = ("batch", "open", "L2", "--part", "ONE", "--operator", "op 14")


@pytest.fixture(autouse=True)
def _as_in_a_large_database(monkeypatch):
    monkeypatch.setattr(writer, "CHECKED_WHOLE_UP_TO", 0)


def copy(source, target):
    """Copies in another process, since closing a database here would drop the bench's locks."""
    subprocess.run(["cp", source, target], check=True)


def pieces_in(path):
    with open_records(path) as records:
        return records.tally(records.batch("L1")).pieces


@pytest.fixture(params=[back_up, copy])
def old_copy(request, shop):
    """One piece, in a backup or in a closed database that was copied by hand."""
    shop.measure("ONE", "L1", "1.990")
    request.param(shop.database, shop.folder / "old.copy")
    return shop.folder / "old.copy"


@pytest.mark.damages_records
def test_a_copy_beside_the_wal_of_a_crash_is_refused_untouched(shop, qc, old_copy):
    shop.measure("ONE", "L1", *["1.991"] * 40)
    with shop.bench("ONE") as run:
        run.piece("1.992")
        copy(wal_of(shop.database), "crashed-wal")
    shutil.copy(old_copy, shop.database)
    shutil.copy("crashed-wal", wal_of(shop.database))

    refused = qc(*OPEN_A_BATCH)
    assert (refused.returncode, "does not fit the -wal" in refused.stderr) == (2, True)
    assert "does not fit the -wal" in qc("doctor").stdout
    assert shop.database.read_bytes() == old_copy.read_bytes()
    assert wal_of(shop.database).read_bytes() == Path("crashed-wal").read_bytes()


@pytest.mark.damages_records
def test_an_old_wal_cannot_hide_the_later_entries_of_a_database(shop, qc):
    with shop.bench("ONE") as run:
        run.piece("1.990")
        copy(wal_of(shop.database), "old-wal")
        run.piece("1.991")
    shutil.copy("old-wal", wal_of(shop.database))
    assert "does not fit the -wal" in qc(*OPEN_A_BATCH).stderr


def test_a_backup_that_was_put_in_place_survives_a_crash(shop, old_copy):
    shutil.copy(old_copy, shop.database)
    with shop.bench("ONE") as run:
        run.piece("1.991")
        copy(shop.database, "crashed.db")
        copy(wal_of(shop.database), "crashed.db-wal")
    with open_ledger(shop.folder / "crashed.db") as ledger:
        assert ledger.records.tally(ledger.records.batch("L1")).pieces == 2


@pytest.mark.damages_records
@pytest.mark.parametrize("measures_on", [True, False])
def test_a_copy_over_a_running_bench_gets_no_verdict_and_stays_sound(shop, old_copy, measures_on):
    with shop.bench("ONE") as run:
        for _ in range(40):
            run.piece("1.991")
        run.ledger.checkpoint()
        run.piece("1.992")
        copy(old_copy, shop.database)
        if measures_on:
            run.read("1.993")
            assert len(run.pieces) == 41
            assert "qcstation restore" in run.bench.view().halted
    assert shop.database.read_bytes() == old_copy.read_bytes()
    with pytest.raises(RecordFailure, match="does not fit"), open_ledger(shop.database):
        pass


@pytest.mark.damages_records
@pytest.mark.parametrize("spoil", [lambda path: os.truncate(path, 20_480), Path.unlink])
def test_a_file_that_is_cut_short_or_deleted_stops_the_bench(shop, spoil):
    with shop.bench("ONE") as run:
        spoil(shop.database)
        run.read("1.990")
        assert (run.pieces, bool(run.bench.view().halted)) == ([], True)


def test_checkpoints_and_a_touched_file_do_not_stop_the_bench(shop):
    with shop.bench("ONE") as run:
        run.piece("1.990")
        sql(shop.database, "PRAGMA wal_checkpoint")
        run.piece("1.991")
        os.utime(shop.database, (0, 0))
        assert run.piece("1.992").verdict == "pass"


def test_the_file_alone_is_complete_although_a_reader_outlasts_the_bench(shop):
    with shop.bench("ONE") as run:
        run.piece("1.990")
        reader = writer.connect_reading(shop.database)
    copy(shop.database, "alone.db")
    reader.close()
    check_pages(Path("alone.db"))
    assert pieces_in(Path("alone.db")) == 1


def test_a_missing_database_is_made_only_with_a_word(shop, qc):
    first = qc(*OPEN_A_BATCH).stderr
    assert ("this is a new database" in first, "restore" in first) == (True, False)
    assert "new database" not in qc("batch", "close", "L2", "--by", "QE 2").stderr
    shop.database.unlink()
    again = qc(*OPEN_A_BATCH).stderr
    assert ("this is a new database" in again, "restore" in again) == (True, True)
