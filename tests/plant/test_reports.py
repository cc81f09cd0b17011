"""The reading commands, on a plant where two benches used one batch name."""

import csv
import json
import statistics
from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.plant.postgres import open_plant
from qcstation.plant.sync import sync
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order, void

from support.shop import Shop

WALLS = {
    "bench-1": ["1.990", "1.992", "1.994", "1.991"],
    "bench-2": ["1.996", "1.980", "1.998"],
}


@pytest.fixture(scope="module")
def benches(tmp_path_factory):
    """The folders of two benches. Each measured one piece more, and voided it."""
    folders = {name: tmp_path_factory.mktemp(name) for name in WALLS}
    for name, folder in folders.items():
        with Shop(folder) as shop:
            shop.config.write_text(shop.config.read_text().replace("bench-1", name))
            shop.measure("ONE", "L1", *WALLS[name], "1.970")
            with open_ledger(shop.database) as ledger:
                void(ledger, ledger.records.batch("L1"), str(len(WALLS[name]) + 1), "QE 2", "dirt")
    return folders


def sync_benches(plant, benches):
    for folder in benches.values():
        list(sync(folder / "records.db", plant.url))
    return plant


@pytest.fixture(scope="module")
def url(server, benches):
    return sync_benches(server.database(), benches).url


@pytest.fixture
def ask(qc, url):
    def run(*arguments):
        done = qc(*arguments, "--plant", url, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def test_batches(ask):
    def stations(*arguments):
        return [batch["station"] for batch in ask("batches", *arguments)["batches"]]

    assert stations() == stations("l1", "--from", "2020-01-01") == ["bench-2", "bench-1"]
    assert stations("--station", "bench-2") == ["bench-2"]
    assert stations("5") == ["bench-1"]
    assert stations("%") == []


def test_trace(ask):
    pieces = ask("trace", "2")["pieces"]
    assert [(piece["station"], piece["readings"][0]["value"]) for piece in pieces] == [
        ("bench-1", 1.992),
        ("bench-2", 1.980),
    ]
    assert ask("trace", "0123456789")["certificate"] is None
    uses = ask("trace", "--gauge", "wall", "--from", "2020-01-01")["batches"]
    assert [(use["station"], use["pieces"]) for use in uses] == [("bench-1", 5), ("bench-2", 4)]


@pytest.mark.parametrize("station", WALLS)
def test_stats(ask, station):
    found = ask("stats", "L1", "--characteristic", "s3", "--station", station)
    assert found["n"] == len(WALLS[station])
    assert found["mean"] == pytest.approx(statistics.mean(map(float, WALLS[station])), abs=1e-6)


def test_each_bench_is_shown_beside_the_pool(ask, qc, url):
    def ppk(walls):
        mean, sigma = statistics.mean(map(float, walls)), statistics.stdev(map(float, walls))
        return pytest.approx(min(mean - 1.985, 2.000 - mean) / (3 * sigma))

    found = ask("stats", "--part", "ONE")
    assert found["ppk"] == ppk(WALLS["bench-1"] + WALLS["bench-2"])
    benches = {bench["station"]: bench["ppk"] for bench in found["benches"]}
    assert benches == {name: ppk(walls) for name, walls in WALLS.items()}
    table = qc("stats", "--part", "ONE", "--plant", url).stdout.partition("Each bench")[2]
    rows = [line.split()[:2] for line in table.splitlines()[2:5]]
    assert rows == [["bench-1", "4"], ["bench-2", "3"], ["Pooled", "7"]]


@pytest.mark.parametrize(
    "command", [("stats", "L1", "--characteristic", "s3"), ("export", "L1", "-o", "L1.csv")]
)
def test_a_name_that_two_benches_used_needs_a_station(qc, url, command):
    done = qc(*command, "--plant", url)
    assert done.returncode == 2
    assert all(word in done.stderr for word in ("bench-1", "bench-2", "--station"))


def test_a_csv_export_is_the_same_as_at_the_bench(qc, url, benches):
    qc("export", "L1", "-o", "plant.csv", "--plant", url, "--station", "bench-2")
    qc("export", "L1", "-o", "bench.csv", "--config", benches["bench-2"])
    assert Path("plant.csv").read_bytes() == Path("bench.csv").read_bytes()
    rows = csv.DictReader(Path("plant.csv").read_text("utf-8-sig").splitlines())
    valid = [float(row["value_mm"]) for row in rows if row["status"] == "valid"]
    assert valid == [1.996, 1.980, 1.998]


@pytest.mark.parametrize("kind", ["xlsx", "pdf", "dfq", "json"])
def test_the_other_exports(qc, url, kind):
    file = Path(f"L1.{kind}")
    done = qc("export", "L1", "--format", kind, "-o", file, "--plant", url, "--station", "bench-1")
    assert done.returncode == 0, done.stderr
    assert file.stat().st_size
    if kind == "json":
        assert json.loads(qc("verify", file, "--json").stdout)["pieces"] == 5


def test_verify_covers_every_station(ask, qc, plant, benches):
    audit = ask("verify")
    assert (audit["ok"], audit["pieces"], len(audit["heads"])) == (True, 9, 2)

    sync_benches(plant, benches).sql(
        "DROP TRIGGER append_only ON reading;"
        "UPDATE reading SET value = 1990000 WHERE value = 1980000"
    )
    done = qc("verify", "--plant", plant.url)
    assert done.returncode == 1
    assert 'Batch "L1", piece 2' in done.stdout


def test_a_reader_sees_one_moment_and_cannot_write(plant, benches):
    list(sync(benches["bench-1"] / "records.db", plant.url))
    with pytest.raises(Refusal, match="read-only"), open_plant(plant.url) as records:  # noqa: PT012
        sync_benches(plant, benches)
        assert [batch.station_name for batch in records.batches()] == ["bench-1"]
        records.connection.exec_driver_sql("INSERT INTO head VALUES ('x', 0, '')")


def test_reading_an_empty_database_leaves_it_empty(qc, plant):
    assert "holds no records" in qc("verify", "--plant", plant.url).stderr
    assert plant.sql("SELECT 1 FROM pg_tables WHERE schemaname = 'public'") == []


def test_a_lot_is_judged_by_its_sample_as_at_the_bench(shop, plant, qc):
    shop.configure(
        '[parts.PIN]\nmeasure.D = { gauge = "wall", lower = 1.97, upper = 2.00 }\n'
        "acceptance = { size = 2 }"
    )
    shop.measure("PIN", "good", "1.990", "1.991", order=Order(quantity=100))
    shop.measure("PIN", "bad", "1.990", "2.010", order=Order(quantity=100))
    shop.measure("PIN", "begun", "1.990", order=Order(quantity=100))
    list(sync(shop.database, plant.url))
    here, there = (
        json.loads(qc("batches", "--json", *at).stdout) for at in ((), ("--plant", plant.url))
    )
    decisions = {batch["batch"]: batch["acceptance"]["decision"] for batch in there["batches"]}
    assert decisions == {"good": "accept", "bad": "reject", "begun": None}
    assert there == here
