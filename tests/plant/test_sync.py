import json
import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.plant import sync as sync_module
from qcstation.plant.connection import ConnectionFailure
from qcstation.plant.postgres import open_plant
from qcstation.plant.sync import sync
from qcstation.records import hash_chain
from qcstation.records.access import open_ledger
from qcstation.records.sqlite_file import back_up

from support.databases import TABLES, at_bench, at_plant, sql
from support.entries import add_events, stray
from support.postgres import until


def count_entries(rows):
    return sum(len(rows[table]) for table in TABLES[1:])


def restore(backup, database):
    for suffix in ("-wal", "-shm"):
        database.with_name(database.name + suffix).unlink(missing_ok=True)
    shutil.copy(backup, database)


def sync_and_count(qc, plant, *more):
    done = qc("sync", "--to", plant.url, "--json", *more)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)["sent"]


def sync_refusal(qc, plant, *more):
    done = qc("sync", "--to", plant.url, *more)
    assert (done.returncode, done.stdout) == (2, "")
    return done.stderr


def test_each_entry_is_sent_once_and_arrives_unchanged(shop, plant, qc):
    shop.measure("B30A", "Łódź\\N '%s;", "1.990 1.991 34.060", "1.970 1.991 34.060")
    first = count_entries(at_bench(shop.database))
    assert sync_and_count(qc, plant) == first
    assert sync_and_count(qc, plant) == 0
    shop.measure("B30A", "Łódź\\N '%s;", "1.992 1.991 34.060")
    add_events(shop.database, 1, "tab\tand\nline 軸受")
    assert sync_and_count(qc, plant) == count_entries(at_bench(shop.database)) - first
    assert at_plant(plant) == at_bench(shop.database)


def test_the_station_file_names_the_plant_and_a_running_bench_is_no_obstacle(shop, plant, qc):
    shop.configure(f'[plant]\nurl = "{plant.url}"')
    with shop.bench("B30A") as running:
        running.read("1.990")
        assert "The plant is up to date" in qc("sync").stdout
        with open_plant(plant.url) as records:
            assert verify(records).problems == []
        running.read("1.991")
        running.read("34.060", channel=2)
        qc("sync")
        assert len(running.pieces) == 1
        assert at_plant(plant) == at_bench(shop.database)


def test_without_a_url_or_psycopg_the_remedy_is_named(shop, qc, monkeypatch):
    add_events(shop.database, 1)
    assert "[plant]" in qc("sync").stderr
    monkeypatch.setitem(sys.modules, "psycopg", None)
    for command in ("sync --to", "plant login --plant", "restore --plant"):
        done = qc(*command.split(), "postgresql://")
        assert done.returncode == 2
        assert 'pip install "psycopg[binary]"' in done.stderr


def test_an_interrupted_sync_keeps_whole_transactions_and_goes_on(shop, plant, qc, monkeypatch):
    monkeypatch.setattr(sync_module, "ENTRIES_PER_TRANSACTION", 4)
    shop.measure("ONE", "L1", *["1.990"] * 6)
    total = count_entries(at_bench(shop.database))
    with closing(sync(shop.database, plant.url)) as steps:
        assert [next(steps).behind, next(steps).behind] == [total - 4, total - 8]
    assert count_entries(at_plant(plant)) == 8
    assert sync_and_count(qc, plant) == total - 8
    assert at_plant(plant) == at_bench(shop.database)


def test_a_backup_that_is_merely_behind_is_refused_until_the_newest_is_back(shop, plant, qc):
    older, newest = shop.folder / "older.db", shop.folder / "newest.db"
    back_up(add_events(shop.database, 3), older)
    back_up(add_events(shop.database, 2), newest)
    sync_and_count(qc, plant)
    restore(older, shop.database)
    assert "ends at entry 3, but the plant already holds 5" in sync_refusal(qc, plant)
    assert at_plant(plant) == at_bench(newest)

    restore(newest, shop.database)
    add_events(shop.database, 1)
    assert sync_and_count(qc, plant) == 1


@pytest.mark.parametrize("own", [1, 2, 5], ids=["shorter", "as long", "longer"])
def test_a_clone_is_refused_and_the_original_goes_on(shop, plant, qc, own):
    clone = shop.folder / "clone"
    clone.mkdir()
    shutil.copy(shop.config, clone)
    back_up(add_events(shop.database, 3), clone / "records.db")
    add_events(shop.database, 2)
    add_events(clone / "records.db", own)
    sync_and_count(qc, plant)
    message = sync_refusal(qc, plant, "--config", clone)
    assert "from entry 4 on" in message
    assert f"its last {own} entr" in message
    assert at_plant(plant) == at_bench(shop.database)
    add_events(shop.database, 1)
    assert sync_and_count(qc, plant) == 1


def test_the_way_on_after_measuring_into_a_restored_backup(shop, plant, server, qc):
    shop.measure("ONE", "L1", "1.990")
    back_up(shop.database, shop.folder / "backup.db")
    shop.measure("ONE", "L2", "1.991")
    sync_and_count(qc, plant)
    before = at_plant(plant)
    restore(shop.folder / "backup.db", shop.database)
    shop.measure("ONE", "L3", "1.992", "1.993")
    assert '(batch "L3": 2 pieces from serial 1 on)' in sync_refusal(qc, plant)

    annex = server.database()
    sync_and_count(qc, annex)
    assert at_plant(annex) == at_bench(shop.database)

    shop.config.write_text(shop.config.read_text().replace("records.db", "records-2.db"))
    shop.measure("ONE", "L2", "1.994")
    sync_and_count(qc, plant)
    new = at_bench(shop.folder / "records-2.db")
    assert at_plant(plant) == {table: before[table] | new[table] for table in TABLES}
    [[identity, _, _]] = new["head"]
    with open_plant(plant.url) as records:
        assert verify(records).problems == []
        [piece] = records.stored_pieces(records.batch("L2", identity))
        assert piece.readings[0].value == 1_994_000


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE reading SET value = 1995000 WHERE value = 1970000",
        "UPDATE reading SET batch = 'x' WHERE value = 1970000",
        "DELETE FROM reading WHERE value = 1970000",
        "DELETE FROM piece WHERE serial = '3'",
        "UPDATE head SET seq = seq - 1",
        "DELETE FROM head",
    ],
)
@pytest.mark.damages_records
def test_altered_records_are_not_sent(shop, plant, qc, change):
    shop.measure("ONE", "L1", "1.990")
    sync_and_count(qc, plant)
    before = at_plant(plant), plant.sql("SELECT last_sync FROM qcstation_sync")
    shop.measure("ONE", "L1", "1.970", "1.991")
    with closing(sqlite3.connect(shop.database, isolation_level=None)) as connection:
        for trigger in ("reading_no_update", "reading_no_delete", "piece_no_delete"):
            connection.execute(f"DROP TRIGGER {trigger}")
        connection.execute(change)
    assert "is broken at" in sync_refusal(qc, plant)
    assert (at_plant(plant), plant.sql("SELECT last_sync FROM qcstation_sync")) == before


def remove(plant, *rows):
    """Deletes rows as only a superuser can, past the triggers."""
    plant.sql(
        "SET session_replication_role = replica;" + "".join(f"DELETE FROM {row};" for row in rows)
    )


@pytest.mark.parametrize(
    ("rows", "count"),
    [
        (["reading WHERE value = 1991000"], 1),
        (["batch", "piece WHERE serial = '3'"], 2),
        (["reading", "piece"], 6),
        (["head", "reading WHERE value = 1990000"], 1),
    ],
    ids=["one", "the first and last", "a long run", "the head too"],
)
def test_rows_deleted_at_the_plant_are_sent_again(shop, plant, qc, monkeypatch, rows, count):
    monkeypatch.setattr(sync_module, "ENTRIES_PER_TRANSACTION", 4)
    shop.measure("ONE", "L1", "1.990", "1.991", "1.992")
    sync_and_count(qc, plant)
    plant.add_documented_roles()
    remove(plant, *rows)
    shop.measure("ONE", "L1", "1.993")
    done = qc("sync", "--to", plant.url_of("bench"), "--json")
    assert (done.returncode, json.loads(done.stdout)["resent"]) == (0, count)
    assert "had been removed from the plant" in done.stderr
    assert at_plant(plant) == at_bench(shop.database)


@pytest.mark.damages_records
def test_an_altered_row_does_not_replace_a_deleted_one_even_with_a_new_hash(shop, plant, qc):
    shop.measure("ONE", "L1", "1.970", "1.991")
    sync_and_count(qc, plant)
    remove(plant, "reading WHERE value = 1970000")
    with shop.records() as records:
        entries = list(records.entries(records.heads()[0].station))
    at = [table for table, _ in entries].index("reading")
    previous, altered = entries[at - 1][1]["hash"], entries[at][1] | {"value": 1_990_000}
    digest = hash_chain.digest("reading", altered, previous, previous)
    sql(shop.database, "DROP TRIGGER reading_no_update")
    sql(
        shop.database, f"UPDATE reading SET value = 1990000, hash = '{digest}' WHERE seq = {at + 1}"
    )
    shop.measure("ONE", "L1", "1.992")

    done = qc("sync", "--to", plant.url)
    assert (done.returncode, "NOT INTACT" in done.stdout) == (1, True)
    assert plant.sql("SELECT value FROM reading ORDER BY seq") == [(1_991_000,), (1_992_000,)]


def test_two_syncs_of_a_station_that_is_being_written(shop, plant, monkeypatch):
    monkeypatch.setattr(sync_module, "ENTRIES_PER_TRANSACTION", 7)
    plant.sql(f"ALTER DATABASE {plant.name} SET default_transaction_isolation = 'serializable'")
    add_events(shop.database, 50)

    def sync_four_times():
        return sum(list(sync(shop.database, plant.url))[-1].sent for _ in range(4))

    with ThreadPoolExecutor() as pool, open_ledger(shop.database) as ledger:
        syncs = [pool.submit(sync_four_times) for _ in range(2)]
        for _ in range(60):
            ledger.record(stray(), "op 14")
        assert sum(done.result() for done in syncs) + sync_four_times() == 110
    assert at_plant(plant) == at_bench(shop.database)


def test_a_sync_that_waits_for_another_does_not_take_its_entries_for_foreign(shop, plant):
    list(sync(add_events(shop.database, 2), plant.url))
    with ThreadPoolExecutor() as pool, plant.connect() as other:
        other.execute("SELECT * FROM head FOR UPDATE")
        waiting = pool.submit(list, sync(shop.database, plant.url))
        until(plant.waiting)
        rows = at_bench(add_events(shop.database, 1))
        newest = max(rows["event"])
        other.execute(f"INSERT INTO event VALUES ({', '.join(['%s'] * len(newest))})", newest)
        other.execute("UPDATE head SET seq = 3, hash = %s", [newest[3]])
        other.commit()
        assert [(step.sent, step.held) for step in waiting.result()] == [(0, 3)]


def test_eight_stations_set_up_and_sync_while_the_server_is_killed(
    tmp_path, plant, server, monkeypatch, caplog
):
    monkeypatch.setattr(sync_module, "ENTRIES_PER_TRANSACTION", 10)
    stations = [add_events(tmp_path / f"{number}.db", 10) for number in range(8)]
    together = Barrier(8)

    def sync_together(database):
        together.wait()
        return list(sync(database, plant.url))[-1].sent

    def sync_through_outages(database):
        failures = []

        def try_sync():
            try:
                return list(sync(database, plant.url))
            except ConnectionFailure as failure:
                failures.append(str(failure))

        until(try_sync)
        return failures

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(sync_together, stations)) == [10] * 8
        for database in stations:
            add_events(database, 90)
        # This lock stops all eight with entries copied and not yet committed.
        plant.sql(
            "CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS"
            " $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NEW; END $$;"
            "CREATE TRIGGER gate BEFORE UPDATE ON head FOR EACH ROW WHEN (NEW.seq = 30)"
            " EXECUTE FUNCTION gate()"
        )
        with closing(plant.connect()) as gate:
            gate.execute("SELECT pg_advisory_lock(1)")
            syncs = [pool.submit(sync_through_outages, database) for database in stations]
            until(lambda: len(plant.waiting()) == 8)
            server.kill()
        server.start()
        # And once more, wherever they happen to be.
        until(lambda: plant.sql("SELECT sum(seq) FROM head")[0][0] > 300)
        server.kill()
        server.start()
        assert all("broke off" in done.result()[0] for done in syncs)
    assert at_plant(plant) == at_bench(*stations)
    assert count_entries(at_plant(plant)) == 800
    assert caplog.text == ""


def test_the_plant_is_append_only(shop, plant, qc):
    import psycopg

    shop.measure("ONE", "L1", "1.990")
    sync_and_count(qc, plant)
    for table in TABLES:
        for change in ("UPDATE {} SET hash = ''", "DELETE FROM {}", "TRUNCATE {} CASCADE"):
            with pytest.raises(psycopg.Error, match="never changed"):
                plant.sql(change.format(table))


def test_the_documented_grants_suffice(shop, plant, qc):
    list(sync(add_events(shop.folder / "first.db", 1), plant.url))
    shop.measure("ONE", "L1", "1.990")
    plant.add_documented_roles()
    assert "permission denied" in qc("sync", "--to", plant.url_of("office")).stderr
    assert qc("sync", "--to", plant.url_of("bench")).returncode == 0
    with open_plant(plant.url_of("office")) as records:
        assert (verify(records).problems, len(records.heads())) == ([], 2)


def test_strangers_tables_are_left_alone(shop, plant, qc):
    add_events(shop.database, 1)
    plant.sql("CREATE TABLE event (id integer)")
    assert "not qcstation's (event)" in sync_refusal(qc, plant)
    assert plant.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == [("event",)]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("INSERT INTO qcstation_migration VALUES (99)", "Upgrade qcstation"),
        ("DROP TABLE piece CASCADE", "lost a table"),
    ],
)
def test_a_newer_or_damaged_plant_is_refused(shop, plant, qc, change, words):
    list(sync(add_events(shop.database, 1), plant.url))
    plant.sql(change)
    add_events(shop.database, 1)
    assert words in sync_refusal(qc, plant)
    assert plant.sql("SELECT seq FROM event") == [(1,)]


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_that_is_not_utf8_is_refused(shop, server, qc, encoding):
    add_events(shop.database, 1)
    plant = server.database(f"ENCODING '{encoding}' TEMPLATE template0")
    assert f"encoding {encoding}" in sync_refusal(qc, plant)
    assert plant.sql("SELECT 1 FROM pg_tables WHERE schemaname = 'public'") == []
