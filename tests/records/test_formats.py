"""The stored sample of each format is read as it is, and upgraded without a change to a record."""

import itertools
import json
import multiprocessing
import os
import shutil
import signal
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from qcstation.bench.open_batch import open_or_resume
from qcstation.errors import Refusal
from qcstation.exports.formats import FORMATS
from qcstation.records import sqlite_file, writer
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.records.data_format import FORMAT, migration_script
from qcstation.station.station_file import load_station

from support.databases import COPY_A_READING, at_bench, create_from_models, schema_of, sql
from support.samples import LAST_RELEASED_FORMAT, sample, versions_sampled

every_sample = pytest.mark.parametrize("version", versions_sampled(".db"))
every_older_sample = pytest.mark.parametrize("version", range(1, FORMAT))


@pytest.fixture
def database(shop, version):
    """The station's database: a sample, in the state in which a bench leaves its file."""
    shutil.copyfile(sample(version, ".db"), shop.database)
    sql(shop.database, "PRAGMA journal_mode = WAL")
    return shop.database


@pytest.fixture
def ask(qc):
    return lambda *arguments: json.loads(qc(*arguments, "--json").stdout)


def open_for_writing(path):
    with open_ledger(path):
        return path


def format_of(path):
    return sql(path, "PRAGMA user_version")[0][0]


def definitions_in(path):
    return sql(path, "SELECT name, sql FROM sqlite_master ORDER BY name")


@pytest.mark.parametrize("suffix", [".db", ".json", ".sql"])
def test_every_released_format_has_its_samples(suffix):
    assert LAST_RELEASED_FORMAT >= FORMAT - 1, "only the newest format can be unreleased"
    assert set(range(1, LAST_RELEASED_FORMAT + 1)) <= set(versions_sampled(suffix))


@pytest.mark.parametrize("version", [1])
@pytest.mark.parametrize("upgraded", [False, True])
def test_format_1_opens_whole(database, ask, upgraded):
    if upgraded:
        open_for_writing(database)
    audit = ask("verify")
    assert (audit["problems"], audit["pieces"], audit["fittings"]) == ([], 16, 3)
    batches = {
        b["batch"]: (b["state"], b["pieces"], b["grades"]) for b in ask("batches")["batches"]
    }
    assert batches == {
        "shells": ("released", 3, {"A": 1, "B": 1, "C": 1}),
        "bushes": ("rejected", 3, {}),
        "trend": ("open", 6, {}),
        "imported": ("open", 2, {"A": 1, "B": 1}),
    }
    [piece] = ask("trace", "007")["pieces"]
    assert (piece["customer"], [r["value"] for r in piece["readings"]]) == ("Завод", [1.977, 1.981])
    assert ask("trace", "E-2")["engines"][0]["complete"]
    assert [study["n"] for study in ask("study", "list")["studies"]] == [3]
    # One graded, ten delivered, and two pairs fitted.
    assert [r["count"] for r in ask("stock")["stock"] if r["part"] == "MAIN"] == [1, 7, 1]


@pytest.mark.parametrize("version", [1])
def test_an_open_batch_of_format_1_goes_on(database, ask, shop):
    assert shop.measure("ONE", "trend", "1.990")[0].serial == "7"
    assert ask("verify")["ok"]


@pytest.mark.parametrize("version", versions_sampled(".json"))
def test_an_archive_verifies(ask, version):
    archive = sample(version, ".json")
    assert json.loads(archive.read_bytes())["version"] == version
    assert ask("verify", archive)["problems"] == []


@every_sample
def test_a_new_archive_states_the_newest_format(database, qc):
    """That is what makes an older release ask for an upgrade, where it might misjudge."""
    [(batch,)] = sql(database, "SELECT name FROM batch ORDER BY seq LIMIT 1")
    qc("export", batch, "-o", "new.json")
    assert json.loads(Path("new.json").read_bytes())["version"] == FORMAT


@every_sample
def test_commands_that_only_read_leave_the_file_as_it_is(database, qc, version):
    before = database.read_bytes()
    [(batch,)] = sql(database, "SELECT name FROM batch ORDER BY seq LIMIT 1")
    formats = [name for name, format in FORMATS.items() if not format.released_batch]
    exports = [("export", batch, "--format", format) for format in formats]
    for command in [("verify",), ("batches",), ("backup", "copy.db"), ("doctor",), *exports]:
        done = qc(*command)
        assert done.returncode == 0, (command, done.stdout, done.stderr)
    assert database.read_bytes() == before
    assert format_of("copy.db") == version
    assert not list(database.parent.glob("*-format-*"))


@every_sample
def test_an_auditor_verifies_a_read_only_copy_and_leaves_no_trace(tmp_path, ask, version):
    folder = tmp_path / "evidence"
    folder.mkdir()
    copy = shutil.copyfile(sample(version, ".db"), folder / "copy.db")
    copy.chmod(0o444)
    folder.chmod(0o555)
    audit = ask("verify", copy)
    assert (audit["problems"], audit["entries"]) == ([], sql(copy, "SELECT seq FROM head")[0][0])
    assert list(folder.iterdir()) == [copy]
    assert copy.read_bytes() == sample(version, ".db").read_bytes()


@every_older_sample
def test_the_first_writer_makes_a_copy_and_upgrades_without_changing_a_row(
    database, ask, qc, version
):
    rows, definitions = at_bench(database), definitions_in(database)
    assert f"will upgrade it to format {FORMAT}" in qc("doctor").stdout
    open_for_writing(database)
    open_for_writing(database)
    assert (format_of(database), at_bench(database)) == (FORMAT, rows)
    assert ask("verify")["problems"] == []
    assert "upgrade" not in qc("doctor").stdout.replace(str(database.parent), "")
    [copy] = database.parent.glob(f"records-format-{version}-*")
    assert (format_of(copy), at_bench(copy), definitions_in(copy)) == (version, rows, definitions)


@every_sample
def test_an_upgraded_database_is_like_a_new_one_and_like_the_models(database, tmp_path):
    new = open_for_writing(tmp_path / "new.db")
    assert definitions_in(open_for_writing(database)) == definitions_in(new)
    create_from_models("sqlite:///models.db")
    assert schema_of(f"sqlite:///{new}") == schema_of("sqlite:///models.db")


@pytest.mark.parametrize("version", [1])
def test_the_upgrade_allows_computed_readings_and_rewrites_no_table(database):
    computed, guessed = (COPY_A_READING.format(source=word) for word in ("computed", "guessed"))
    tables = sql(database, "SELECT name, rootpage FROM sqlite_master")
    with closing(sqlite3.connect(database)) as opened_before:
        with pytest.raises(sqlite3.IntegrityError, match="CHECK"):
            opened_before.execute(computed)
        opened_before.rollback()
        open_for_writing(database)
        with pytest.raises(sqlite3.IntegrityError, match="CHECK"):
            opened_before.execute(guessed)
        assert opened_before.execute(computed).rowcount == 1
    assert set(tables) <= set(sql(database, "SELECT name, rootpage FROM sqlite_master"))


@pytest.mark.parametrize("version", [1])
@pytest.mark.parametrize("entries", [0, 1, 2, 3])
def test_a_bench_that_outlives_the_upgrade_cannot_fork_the_chain(shop, database, entries):
    """Such a bench numbers its entries from memory, and sets the head in every commit."""
    with closing(sqlite3.connect(database)) as old_bench:
        [(seq, hash_)] = old_bench.execute("SELECT seq, hash FROM head")
        with open_ledger(database) as ledger:
            for name in "L8", "L9":
                open_or_resume(load_station(shop.config), ledger, "ONE", name, "op 14", Order())
            assert ledger.seq == seq + 2
        for number in range(1, entries + 1):
            old_bench.execute(
                "INSERT INTO piece (station, seq, time, hash, batch, piece, serial, verdict,"
                " operator) SELECT station, ?, time, hash, batch, piece, serial, verdict, operator"
                " FROM piece LIMIT 1",
                [seq + number],
            )
        with pytest.raises(sqlite3.IntegrityError, match="start this bench again"):
            old_bench.execute("UPDATE head SET seq = ?, hash = ?", (seq + entries, hash_))


@every_older_sample
def test_a_migration_that_fails_leaves_the_old_format_whole(database, monkeypatch, version):
    def failing_script(dialect, version):
        return f"{migration_script(dialect, version)} INSERT INTO nowhere VALUES (1);"

    before = definitions_in(database)
    monkeypatch.setattr(sqlite_file, "migration_script", failing_script)
    with pytest.raises(Refusal, match="nowhere"):
        open_for_writing(database)
    assert (format_of(database), definitions_in(database)) == (version, before)


@every_older_sample
@pytest.mark.damages_records
def test_a_damaged_file_is_not_upgraded_however_large(database, monkeypatch, caplog, version):
    monkeypatch.setattr(writer, "CHECKED_WHOLE_UP_TO", 0)
    [(page,)] = sql(database, "SELECT rootpage FROM sqlite_master WHERE name = 'reading'")
    with database.open("r+b") as file:
        file.seek(4096 * (page - 1))
        file.write(b"\xa5" * 4096)
    before = database.read_bytes()
    with pytest.raises(Refusal, match=r"must be copied before it is upgraded.*is damaged"):
        open_for_writing(database)
    assert "can take some minutes" in caplog.text
    assert database.read_bytes() == before
    assert not list(database.parent.glob("*-format-*"))


def survives(work):
    """Runs a function in a process of its own, and says whether that ended without a kill."""
    process = multiprocessing.get_context("fork").Process(target=work)
    process.start()
    process.join()
    assert process.exitcode in (0, -signal.SIGKILL)
    return process.exitcode == 0


def upgrade_until_killed(path, statements):
    """Upgrades a database, and dies as SQLite begins the statement after that many."""
    count, connect = itertools.count(), sqlite3.connect

    def count_statement(statement):
        if next(count) == statements:
            os.kill(os.getpid(), signal.SIGKILL)

    def traced_connect(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(count_statement)
        return connection

    sqlite3.connect = traced_connect
    writer.connect_writing(path).close()


@every_older_sample
def test_a_kill_at_any_statement_leaves_one_format_or_the_other(database, tmp_path, version):
    rows, old = at_bench(database), definitions_in(database)
    new = definitions_in(open_for_writing(tmp_path / "new.db"))
    seen = set()
    for statements in itertools.count():
        folder = tmp_path / str(statements)
        folder.mkdir()
        path = shutil.copyfile(database, folder / "records.db")
        if survives(partial(upgrade_until_killed, path, statements)):
            break
        seen.add(format_of(path))
        assert (format_of(path), definitions_in(path)) in [(version, old), (FORMAT, new)]
        writer.connect_writing(path).close()
        assert (definitions_in(path), at_bench(path)) == (new, rows)
        assert not list(folder.glob("*.part*"))
    assert seen == {version, FORMAT}


@every_older_sample
def test_a_restored_backup_recovers_from_a_kill_in_the_middle_of_a_commit(shop, ask, qc, version):
    def die_with_pages_half_written():
        connection = sqlite3.connect(shop.database, isolation_level=None)
        connection.executescript(
            "PRAGMA cache_size = 1; BEGIN; CREATE TABLE spilled AS SELECT zeroblob(500000)"
        )
        os.kill(os.getpid(), signal.SIGKILL)

    shutil.copyfile(sample(version, ".db"), shop.database)
    sql(shop.database, "PRAGMA journal_mode = DELETE")
    rows = at_bench(shop.database)
    assert not survives(die_with_pages_half_written)
    assert "in the middle of a commit" in qc("batches").stderr
    assert at_bench(open_for_writing(shop.database)) == rows
    assert ask("verify")["problems"] == []
