"""The plant trusts each login with its own bench's records only."""

import json
import stat
from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.plant.sync import sync
from qcstation.records import hash_chain
from qcstation.records.tables import ENTRIES, table_of

from support.databases import at_bench, at_plant, sql
from support.entries import add_events
from support.postgres import PASSWORD
from support.samples import sample
from support.terminal import Terminal

REFUSED = "may not write the records of station"


@pytest.fixture(autouse=True)
def password_file(server, tmp_path, monkeypatch):
    monkeypatch.setenv("PGPASSFILE", str(tmp_path / "user/pgpass"))
    return tmp_path / "user/pgpass"


@pytest.fixture
def give_login(qc, plant):
    def run(url=plant.url):
        done = qc("plant", "login", "--plant", url, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["url"]

    return run


@pytest.fixture
def other(plant, tmp_path):
    """Another bench's database, with rows in every table. The owner has synced it."""
    path = tmp_path / "other.db"
    path.write_bytes(sample(1, ".db").read_bytes())
    list(sync(path, plant.url))
    return path


def release_of(database):
    """The statement that adds a correctly hashed release to a bench's last batch."""
    [(station, seq, previous)] = sql(database, "SELECT * FROM head")
    [[batch]] = sql(database, "SELECT max(seq) FROM batch")
    of_batch = f"SELECT seq, hash FROM batch WHERE seq = {batch}" + "".join(
        f" UNION SELECT seq, hash FROM {table} WHERE batch = {batch}"
        for table in ("reading", "piece", "event")
    )
    row = {"station": station, "seq": seq + 1, "time": "2026-01-01T00:00:00.000000Z"}
    row |= {"batch": batch, "kind": "released", "person": "QE 2"}
    row["hash"] = hash_chain.digest("event", row, previous, max(sql(database, of_batch))[1])
    return f"INSERT INTO event ({', '.join(row)}) VALUES {tuple(row.values())}"


def assert_cannot_write(plant, url, database):
    """A login is refused each way of adding to the records of a bench."""
    import psycopg

    [[station]] = sql(database, "SELECT station FROM head")
    statements = [
        release_of(database),
        f"UPDATE head SET seq = seq + 1 WHERE station = '{station}'",
    ]
    for table in map(table_of, ENTRIES):
        new = {"seq": "seq + 9999", "name": "'new'"}
        columns = ", ".join(new.get(name, name) for name in table.columns.keys())  # noqa: SIM118
        statements.append(
            f"INSERT INTO {table} SELECT {columns} FROM {table} WHERE station = '{station}' LIMIT 1"
        )
    before = at_plant(plant)
    with psycopg.connect(url, autocommit=True) as connection:
        for statement in statements:
            with pytest.raises(psycopg.errors.InsufficientPrivilege, match=REFUSED):
                connection.execute(statement)
    assert at_plant(plant) == before


def test_a_given_login_syncs_its_own_bench_and_no_other(shop, plant, other, give_login):
    url = give_login()
    shop.measure("ONE", "L1", "1.990")
    list(sync(shop.database, url))
    assert at_plant(plant) == at_bench(shop.database, other)
    assert_cannot_write(plant, url, other)
    for database in (other, add_events(shop.folder / "new.db", 1)):
        with pytest.raises(Refusal, match=REFUSED):
            list(sync(database, url))
    assert plant.sql("SELECT count(login) FROM qcstation_sync") == [(1,)]


def test_the_password_is_only_in_a_private_file(shop, plant, server, qc, password_file):
    password_file.parent.mkdir()
    password_file.write_text("127.0.0.1:*:*:*:another")
    plant.sql(f"ALTER DATABASE {plant.name} SET log_statement = 'all'")
    done = qc("plant", "login", "--plant", plant.url)
    ours, theirs = password_file.read_text().splitlines()
    assert (theirs, stat.S_IMODE(password_file.stat().st_mode)) == (
        "127.0.0.1:*:*:*:another",
        0o600,
    )
    assert "CREATE ROLE" in server.log()
    for password in (ours.rpartition(":")[2], PASSWORD):
        assert password not in done.stdout + done.stderr + server.log()

    shop.configure(done.stdout[done.stdout.index("[plant]") :])
    assert qc("sync").returncode == 0


def test_giving_it_again_shuts_out_the_old_computer(shop, give_login, password_file):
    url = give_login()
    old = password_file.read_text()
    assert (give_login(), len(password_file.read_text().splitlines())) == (url, 1)
    list(sync(shop.database, url))
    password_file.write_text(old)
    with pytest.raises(Refusal, match="refused the user or password"):
        list(sync(shop.database, url))


def test_it_takes_an_administrator_and_a_password_file(shop, plant, qc, give_login, password_file):
    owner = plant.add_role("owner")
    plant.sql(f"ALTER DATABASE {plant.name} OWNER TO {owner}")
    assert "CREATEROLE" in qc("plant", "login", "--plant", plant.url_of("owner")).stderr
    plant.sql(f"ALTER ROLE {owner} CREATEROLE")
    password_file.mkdir(parents=True)
    assert "PGPASSFILE" in qc("plant", "login", "--plant", plant.url_of("owner")).stderr
    assert plant.sql("SELECT * FROM qcstation_sync") == []
    password_file.rmdir()
    list(sync(shop.database, give_login(plant.url_of("owner"))))


def test_the_administrators_password_is_asked_for_and_not_shown(shop, plant):
    with Terminal("plant", "login", "--plant", plant.url.replace(f":{PASSWORD}", "")) as terminal:
        terminal.until("Password at the plant")
        terminal.type(f"{PASSWORD}\n")
        terminal.until("[plant]")
        assert terminal.wait() == 0
    assert PASSWORD.encode() not in terminal.output


@pytest.fixture
def upgraded(plant, tmp_path):
    """A plant of format 1 with two bench logins, then upgraded. Gives its one bench's database."""
    plant.sql(sample(1, ".sql").read_text("utf-8"))
    plant.add_documented_roles()
    plant.sql(f"GRANT {plant.name}_bench TO {plant.add_role('second')}")
    path = tmp_path / "first.db"
    path.write_bytes(sample(1, ".db").read_bytes())
    list(sync(path, plant.url))
    return path


def test_a_login_from_before_the_upgrade_is_bound_by_its_next_sync(plant, upgraded):
    assert_cannot_write(plant, plant.url_of("second"), upgraded)
    assert list(sync(upgraded, plant.url_of("bench")))[-1].sent == 0
    list(sync(add_events(Path("second.db"), 1), plant.url_of("second")))
    assert_cannot_write(plant, plant.url_of("second"), upgraded)
    with pytest.raises(Refusal, match=REFUSED):
        list(sync(upgraded, plant.url_of("second")))

    list(sync(add_events(upgraded, 1), plant.url))
    assert list(sync(add_events(upgraded, 1), plant.url_of("bench")))[-1].sent == 1


def test_a_shared_login_serves_its_benches_until_each_gets_its_own(
    shop, plant, upgraded, give_login
):
    shop.measure("ONE", "L1", "1.990")
    for database in (upgraded, shop.database):
        list(sync(database, plant.url_of("bench")))
    url = give_login()
    assert_cannot_write(plant, plant.url_of("bench"), shop.database)
    list(sync(add_events(shop.database, 1), url))
    list(sync(add_events(upgraded, 1), plant.url_of("bench")))
    assert at_plant(plant) == at_bench(shop.database, upgraded)


def test_generous_grants_and_temporary_tables_change_nothing(plant, upgraded):
    import psycopg

    list(sync(upgraded, plant.url_of("bench")))
    plant.sql(f"GRANT INSERT, UPDATE ON ALL TABLES IN SCHEMA public TO {plant.name}_second")
    with plant.connect("second") as connection:
        assert connection.execute("UPDATE qcstation_sync SET login = session_user").rowcount == 0
        connection.execute(
            "CREATE TEMP TABLE qcstation_sync AS SELECT station, session_user AS login FROM head;"
            "CREATE TEMP TABLE head ()"
        )
        with pytest.raises(psycopg.errors.InsufficientPrivilege, match=REFUSED):
            connection.execute(release_of(upgraded))
