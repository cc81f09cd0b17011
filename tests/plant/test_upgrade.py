"""The stored plant of each format is read as it is, and upgraded in place by a sync."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.errors import Refusal
from qcstation.plant import postgres
from qcstation.plant.postgres import open_plant
from qcstation.plant.sync import sync
from qcstation.records.access import open_ledger
from qcstation.records.data_format import FORMAT, migration_script

from support.databases import COPY_A_READING, at_bench, at_plant, create_from_models, schema_of
from support.postgres import until
from support.samples import sample, versions_sampled

every_sample = pytest.mark.parametrize("version", versions_sampled(".sql"))
every_older_sample = pytest.mark.parametrize("version", range(1, FORMAT))


@pytest.fixture
def sample_plant(plant, version):
    """A sample, with the roles and rights that docs/guides/plant.md recommends."""
    owner = plant.add_role("owner")
    plant.sql(f"ALTER DATABASE {plant.name} OWNER TO {owner}")
    plant.sql(f"SET ROLE {owner}; {sample(version, '.sql').read_text('utf-8')}")
    plant.add_documented_roles()
    return plant


@pytest.fixture
def bench(shop, version):
    """The database that the plant's sample was made from."""
    return shutil.copyfile(sample(version, ".db"), shop.database)


def sync_all(database, url):
    """Syncs, and gives the number of entries sent."""
    return list(sync(database, url))[-1].sent


def empty_bench(path):
    with open_ledger(path):
        return path


def problems_at(url):
    with open_plant(url) as records:
        return verify(records).problems


@every_sample
def test_an_office_reads_it_as_the_bench_does_and_upgrades_nothing(
    sample_plant, bench, qc, version
):
    for command in (["verify"], ["batches"], ["stock"], ["study", "list"]):
        here, there = (
            qc(*command, "--json", *at) for at in ([], ["--plant", sample_plant.url_of("office")])
        )
        assert (there.returncode, json.loads(there.stdout)) == (0, json.loads(here.stdout))
    assert problems_at(sample_plant.url) == []
    assert sample_plant.format() == version


@every_sample
def test_an_upgraded_plant_is_like_a_new_one_and_like_the_models(sample_plant, bench, server):
    assert sync_all(bench, sample_plant.url_of("owner")) == 0
    assert (sample_plant.format(), at_plant(sample_plant)) == (FORMAT, at_bench(bench))
    new, models = server.database(), server.database()
    sync_all(bench, new.url)
    options = ("--schema-only", "--no-owner", "--no-privileges")
    assert sample_plant.dump(*options) == new.dump(*options)
    create_from_models(models.sqlalchemy_url)
    assert schema_of(new.sqlalchemy_url) == schema_of(models.sqlalchemy_url)


@every_older_sample
def test_a_bench_login_is_told_who_must_upgrade_and_then_keeps_its_rights(
    sample_plant, shop, qc, version
):
    shop.measure("ONE", "L1", "1.990")
    before = at_plant(sample_plant)
    refused = qc("sync", "--to", sample_plant.url_of("bench"))
    assert refused.returncode == 2
    assert f'only the owner of its tables, "{sample_plant.name}_owner"' in refused.stderr
    assert "qcstation sync --to URL" in refused.stderr
    assert (sample_plant.format(), at_plant(sample_plant)) == (version, before)

    assert qc("sync", "--to", sample_plant.url_of("owner")).returncode == 0
    shop.measure("ONE", "L1", "1.991")
    assert qc("sync", "--to", sample_plant.url_of("bench")).returncode == 0
    assert at_plant(sample_plant) == at_bench(
        shop.database, shutil.copy(sample(version, ".db"), ".")
    )
    assert problems_at(sample_plant.url_of("office")) == []
    assert "permission denied" in qc("sync", "--to", sample_plant.url_of("office")).stderr


@every_older_sample
def test_an_upgrade_by_a_superuser_leaves_all_with_the_owner_and_in_one_schema(sample_plant, bench):
    sample_plant.sql(
        "CREATE SCHEMA qc"
    )  # The superuser's own, and so the first in its search path.
    sync_all(bench, sample_plant.url)
    places = sample_plant.sql(
        "SELECT DISTINCT relowner::regrole::text, relnamespace::regnamespace::text FROM pg_class"
        " WHERE relnamespace::regnamespace::text IN ('public', 'qc')"
    )
    assert places == [(f"{sample_plant.name}_owner", "public")]


@pytest.mark.parametrize("version", [1])
def test_the_upgrade_allows_computed_readings(sample_plant, bench):
    import psycopg

    sync_all(bench, sample_plant.url)
    with sample_plant.connect() as connection:
        assert connection.execute(COPY_A_READING.format(source="computed")).rowcount == 1
        connection.rollback()
        with pytest.raises(psycopg.errors.CheckViolation):
            connection.execute(COPY_A_READING.format(source="guessed"))


@every_older_sample
def test_benches_that_arrive_together_upgrade_it_once(sample_plant, tmp_path, monkeypatch):
    monkeypatch.setattr(postgres, "_WAIT_FOR_TABLES", "80s")
    benches = [empty_bench(tmp_path / f"{number}.db") for number in range(4)]
    with ThreadPoolExecutor(len(benches)) as pool:
        # The gate holds them back until each has seen the old format. Then a report is in the way.
        with open_plant(sample_plant.url_of("office")) as report, sample_plant.connect() as gate:
            gate.execute("SELECT pg_advisory_xact_lock(%s)", [postgres._MIGRATION_LOCK])
            syncs = [
                pool.submit(sync_all, bench, sample_plant.url_of("owner")) for bench in benches
            ]
            until(lambda: sample_plant.waiting() == ["advisory"] * 4)
            gate.commit()
            until(lambda: sample_plant.waiting() == ["advisory"] * 3 + ["relation"])
            assert verify(report).problems == []
        assert [done.result() for done in syncs] == [0] * 4
    assert (sample_plant.format(), len(at_plant(sample_plant)["head"])) == (FORMAT, 5)


@every_older_sample
def test_a_long_report_puts_the_upgrade_off(sample_plant, bench, monkeypatch, version):
    with monkeypatch.context() as patch, open_plant(sample_plant.url):
        patch.setattr(postgres, "_WAIT_FOR_TABLES", "10ms")
        with pytest.raises(Refusal, match="while a report or a backup is reading"):
            sync_all(bench, sample_plant.url)
    assert sample_plant.format() == version
    sync_all(bench, sample_plant.url)
    assert sample_plant.format() == FORMAT


@every_older_sample
def test_a_migration_that_fails_leaves_the_old_format_whole(sample_plant, bench, monkeypatch):
    def failing_script(dialect, version):
        return f"{migration_script(dialect, version)} INSERT INTO nowhere VALUES (1);"

    before = sample_plant.dump()
    monkeypatch.setattr(postgres, "migration_script", failing_script)
    with pytest.raises(Refusal, match="nowhere"):
        sync_all(bench, sample_plant.url)
    assert sample_plant.dump() == before


@pytest.mark.parametrize("version", [1])
def test_the_first_release_may_still_sync_but_not_read(sample_plant, bench):
    """That release goes on only if this query gives 1. Only its reports are read-only."""
    sync_all(bench, sample_plant.url_of("owner"))
    for read_only, answer in ((False, 1), (True, FORMAT)):
        with sample_plant.connect("bench") as connection:
            connection.read_only = read_only
            found = connection.execute("SELECT max(version) FROM qcstation_format")
            assert found.fetchone() == (answer,)


def test_a_newer_plant_that_admits_older_benches_takes_their_entries_but_is_not_read(shop, plant):
    sync_all(empty_bench(shop.database), plant.url)
    plant.sql(
        "ALTER TABLE piece ADD cavity text;"
        f"INSERT INTO qcstation_migration VALUES ({FORMAT + 1}, true)"
    )
    shop.measure("ONE", "L1", "1.990")
    sync_all(shop.database, plant.url)
    assert plant.sql("SELECT serial, cavity FROM piece") == [("1", None)]
    with pytest.raises(Refusal, match=f"has format {FORMAT + 1}.*Upgrade qcstation"):
        problems_at(plant.url)
