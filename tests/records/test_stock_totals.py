"""The checkpoint saves time, and never changes a count."""

import shutil
from contextlib import suppress
from hashlib import sha256

import pytest

from qcstation.errors import Refusal
from qcstation.records import batches
from qcstation.records.access import open_ledger, open_records
from qcstation.records.stock import Stock, adjust
from qcstation.records.stock_totals import checkpoint_problems, refresh_checkpoint

from support.databases import sql
from support.line import ENGINES, assembling, enter
from support.samples import sample

A, B, C = "1.975 1.975", "1.981 1.981", "1.987 1.987"


@pytest.fixture(autouse=True)
def _checkpoint_at_every_chance(monkeypatch):
    monkeypatch.setattr("qcstation.records.stock_totals.CHECKPOINT_EVERY", 1)


def counts(database):
    with open_records(database) as records:
        stock = Stock(records)
        return [list(stock.by_grade(item).values()) for item in stock.items()]


def checkpoint(database):
    with open_ledger(database) as ledger:
        refresh_checkpoint(ledger)
        assert not list(checkpoint_problems(ledger.records, ledger.station))
    assert sql(database, "SELECT seq FROM stock_checkpoint") == [(ledger.seq,)]


def test_every_earlier_checkpoint_leads_to_the_same_stock(shop):
    shop.configure(ENGINES)
    saved = [[]]

    def expect(*shells):
        checkpoint(shop.database)
        saved.append(sql(shop.database, "SELECT * FROM stock_checkpoint"))
        for rows in saved:
            sql(shop.database, "DELETE FROM stock_checkpoint")
            for station, seq, totals, digest in rows:
                values = f"'{station}', {seq}, '{totals}', '{digest}'"
                sql(shop.database, f"INSERT INTO stock_checkpoint VALUES ({values})")
            assert counts(shop.database) == [list(shells)]

    def change(action, name, *arguments):
        with open_ledger(shop.database) as ledger:
            action(ledger, ledger.records.batch(name), *arguments, "QE 2", "a reason")

    shop.measure("MAIN", "L1", A, B, B, "1.995 1.995")
    shop.measure("MAIN", "L2", B, C)
    expect(1, 3, 1)
    change(batches.void, "L1", "2")
    expect(1, 2, 1)
    shop.measure("MAIN", "L1", C, C)
    change(batches.void, "L1", "6")
    change(batches.reject, "L1")
    expect(0, 1, 1)
    change(batches.reopen, "L1")
    change(batches.void, "L1", "1")
    expect(0, 2, 2)
    with assembling(shop, "STAMPED", "E1") as running:
        enter(running, "B", "B", "")  # takes B and B
    expect(0, 0, 2)
    with assembling(shop, "STAMPED", "E1") as running:
        running.bench.take_back("main 1", "QE 2", "scored")
        adjust(running.ledger, Stock(running.ledger.records).items()[0], "A", 5, "QE 2", "found")
    change(batches.reject, "L2")
    expect(5, 1, 1)


@pytest.mark.parametrize(
    "damage",
    [
        """totals = replace(totals, '"count":1', '"count":9')""",
        "totals = 'x'",
        """totals = replace(totals, '"seq":', '"seq":-')""",
        "digest = ''",
    ],
)
def test_a_damaged_checkpoint_is_ignored(shop, damage):
    shop.measure("MAIN", "L1", A, B)
    checkpoint(shop.database)
    sql(shop.database, f"UPDATE stock_checkpoint SET {damage}")
    assert counts(shop.database) == [[1, 1, 0]]


@pytest.mark.damages_records
def test_a_checkpoint_that_was_altered_with_its_digest_is_reported(shop):
    shop.measure("MAIN", "L1", A)
    checkpoint(shop.database)
    [(station, totals)] = sql(shop.database, "SELECT station, totals FROM stock_checkpoint")
    totals = totals.replace('"count":1', '"count":9')
    digest = sha256(f"1 {totals}".encode()).hexdigest()
    sql(shop.database, f"UPDATE stock_checkpoint SET totals = '{totals}', digest = '{digest}'")
    with shop.records() as records:
        [problem] = checkpoint_problems(records, station)
    assert "stock was altered" in problem


def test_the_checkpoint_of_a_chain_that_went_another_way_is_ignored(shop):
    shop.measure("MAIN", "L1", A)
    other = shutil.copy(shop.database, "other.db")
    shop.measure("MAIN", "L1", B)
    checkpoint(shop.database)
    [row] = sql(shop.database, "SELECT * FROM stock_checkpoint")
    shutil.move(other, shop.database)
    shop.measure("MAIN", "L1", C)
    sql(shop.database, f"INSERT OR REPLACE INTO stock_checkpoint VALUES {row}")
    assert sql(shop.database, "SELECT seq FROM head") == [(row[1],)]
    assert counts(shop.database) == [[1, 0, 1]]


def test_a_file_of_format_1_has_the_same_stock_after_its_upgrade(shop):
    shutil.copyfile(sample(1, ".db"), shop.database)
    before = counts(shop.database)
    checkpoint(shop.database)
    assert counts(shop.database) == before != []


def test_a_writer_forgets_a_sum_that_was_rolled_back_and_sees_another_writer(shop):
    shop.measure("MAIN", "L1", A)
    with open_ledger(shop.database) as ledger:
        [item] = Stock(ledger.records).items()
        with suppress(Refusal), ledger.transaction():
            adjust(ledger, item, "A", 5, "QE 2", "found")
            assert Stock(ledger.records).by_grade(item)["A"] == 6
            raise Refusal("called off")
        with open_ledger(shop.database) as other:
            adjust(other, item, "B", 2, "QE 3", "found")
        assert Stock(ledger.records).by_grade(item) == {"A": 1, "B": 2, "C": 0}
