import gc
import itertools
import json
import os
import sqlite3
from pathlib import Path
from types import SimpleNamespace

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.bench.batch_progress import BatchProgress
from qcstation.bench.events import Stopped
from qcstation.exports.formats import FORMATS, export
from qcstation.records import ledger
from qcstation.records.access import open_ledger, open_records
from qcstation.records.queries import plan_of
from qcstation.records.standing import standing_of
from qcstation.records.unfinished_piece import unfinished_reading

from support.databases import sql


def test_commits_are_synced_to_disk(shop):
    with open_ledger(shop.database) as writer:
        ask = writer.records.connection.exec_driver_sql
        assert ask("PRAGMA synchronous").scalar() == 2
        assert ask("PRAGMA journal_mode").scalar() == "wal"


@pytest.mark.parametrize("table", ["batch", "reading", "piece", "event"])
def test_rows_refuse_to_be_changed(shop, table):
    shop.measure("ONE", "L1", "1.990")
    for statement in (f"UPDATE {table} SET time = ''", f"DELETE FROM {table}"):
        with pytest.raises(sqlite3.IntegrityError, match="never changed"):
            sql(shop.database, statement)


def spoil_page(path):
    data = bytearray(path.read_bytes())
    data[4096 * 6 : 4096 * 7] = b"\xa5" * 4096
    path.write_bytes(data)


def replace_by_stranger(path):
    path.unlink()
    sql(path, "PRAGMA journal_mode = WAL")
    sql(path, "CREATE TABLE batch (name)")


@pytest.mark.parametrize(
    ("spoil", "finding"),
    [
        (lambda path: sql(path, "PRAGMA user_version = 99"), "newer qcstation"),
        (lambda path: path.write_text("serial;s3\n" * 50), "not a qcstation database"),
        (replace_by_stranger, "not a qcstation database"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "damaged"),
        (spoil_page, "damaged"),
        (lambda path: sql(path, "DROP TABLE event"), "damaged"),
        (lambda path: sql(path, "UPDATE head SET seq = 2"), "does not end where"),
    ],
)
@pytest.mark.damages_records
def test_a_newer_damaged_or_foreign_database_is_refused_untouched(shop, qc, spoil, finding):
    shop.measure("ONE", "L1", "1.990")
    spoil(shop.database)
    before = shop.database.read_bytes()
    refused = qc("record", "--part", "ONE", "--batch", "L2", "--operator", "op 14")
    assert (refused.returncode, finding in refused.stderr) == (2, True), refused.stderr
    assert qc("verify").returncode in (1, 2)
    assert qc("doctor").returncode == 1
    assert shop.database.read_bytes() == before


def test_a_second_bench_is_refused_while_readers_and_backups_go_on(shop, qc, monkeypatch):
    monkeypatch.setattr("qcstation.records.access._WAIT_FOR_BENCH", 0)
    with shop.bench("ONE") as run:
        run.piece("1.990")
        second = qc("record", "--part", "ONE", "--batch", "L2", "--operator", "op 14")
        assert "in use by another qcstation" in second.stderr
        with shop.records() as slow_reader:
            batch = slow_reader.batch("L1")
            run.piece("1.991")
            assert slow_reader.tally(batch).pieces == 1
        copy = Path(json.loads(qc("backup", "--json").stdout)["file"])
        run.piece("1.992")
    with open_records(copy) as records:
        assert records.tally(records.batch("L1")).pieces == 2
    assert qc("verify", copy).returncode == 0
    assert qc("backup", shop.database).returncode == 2


def fill_disk(run):
    run.ledger.records.connection.exec_driver_sql("PRAGMA max_page_count = 1")


def write_protect(run):
    run.ledger.records.connection.exec_driver_sql("PRAGMA query_only = ON")


@pytest.mark.parametrize("mishap", [fill_disk, write_protect])
def test_when_it_cannot_write_the_bench_stops_and_shows_no_verdict(shop, mishap):
    with shop.bench("MAIN") as run:
        run.piece("1.980 1.980")
        mishap(run)
        for _ in range(400):
            if not run.bench.view().halted:
                run.read("1.980")
        assert run.bench.view().verdict is None
    [stopped] = [event for event in run.events if isinstance(event, Stopped)]
    assert "disk has room" in stopped.message
    with shop.bench("MAIN") as again:
        assert again.bench.view().tally.pieces == len(run.pieces)
        assert verify(again.ledger.records).ok


@pytest.mark.parametrize("ending", ["", "-wal"])
def test_a_database_deleted_under_the_bench_stops_it(shop, ending):
    with shop.bench("ONE") as run:
        Path(f"{shop.database}{ending}").unlink()
        run.read("1.990")
        assert (run.pieces, bool(run.bench.view().halted)) == ([], True)


def test_reading_never_makes_a_database(shop, qc):
    assert "no records" in qc("batches").stderr
    assert qc("doctor").returncode == 0
    assert not list(shop.folder.glob("records.db*"))


def test_resuming_browsing_and_exporting_a_batch_never_read_the_other_batches(shop):
    def steps():
        """Instructions of SQLite's virtual machine: a count, where a time would be flaky."""
        taken = itertools.count()
        with shop.records() as records:
            connection = records.connection.connection.driver_connection
            connection.set_progress_handler(lambda: next(taken) < 0, 1)
            batch = records.batch("L1")
            BatchProgress(SimpleNamespace(records=records), batch, plan_of(batch), "op 14")
            records.tip(batch.station, batch.seq)
            ledger.check_head(records, shop.database)
            unfinished_reading(records, batch)
            standing_of(records, batch)
            for format in ("csv", "json"):
                export(records, [batch], FORMATS[format], Path(f"L1.{format}"))
        return next(taken)

    shop.measure("ONE", "L1", *["1.990"] * 3)
    alone = steps()
    shop.measure("ONE", "L2", *["1.990", "1.991"] * 100)
    assert steps() < 1.1 * alone


def test_records_open_in_a_read_only_folder_that_windows_calls_writable(shop, qc, monkeypatch):
    shop.measure("ONE", "L1", "1.990")
    monkeypatch.setattr(os, "access", lambda *_: True)
    # Permissions would not keep root from making the side files, but a link to nowhere does.
    Path(f"{shop.database}-wal").symlink_to("nowhere/wal")
    assert "Intact" in qc("verify").stdout


@pytest.mark.damages_records
def test_verify_reports_each_zeroed_page_without_a_traceback(shop, qc, caplog):
    shop.measure("ONE", "L1", *["1.990"] * 30)
    data = shop.database.read_bytes()
    for start in range(4096, len(data), 4096):
        damaged = Path(f"{start}.copy")
        damaged.write_bytes(data[:start] + bytes(4096) + data[start + 4096 :])
        verified = qc("verify", damaged)
        assert verified.returncode in (1, 2)
        assert len(verified.stderr.splitlines()) <= 1, verified.stderr
    gc.collect()
    assert [each.message for each in caplog.records if each.levelname == "ERROR"] == []
