import json
from pathlib import Path

import pytest

from support.line import ENGINES

SIGNED = ("--by", "QE 2", "--reason", "stocktaking")


def adjusted(qc, *arguments):
    rows = json.loads(qc("stock", "adjust", "MAIN", *arguments, *SIGNED, "--json").stdout)["stock"]
    return [row["count"] for row in rows]


def test_adjustments_add_remove_and_count(shop, qc):
    assert adjusted(qc, "a", "--add", 5) == [5, 0, 0]
    shop.measure("MAIN", "L1", "1.975 1.975", "1.981 1.981")
    assert adjusted(qc, "A", "--remove", 2) == [4, 1, 0]
    assert adjusted(qc, "B", "--count", 0) == [4, 0, 0]
    assert qc("stock").stdout.splitlines()[1].split()[:4] == ["MAIN", "A", "blue", "4"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("MAIN", "A", "--add", 1, "--by", "QE 2", "--reason", " "), "reason is empty"),
        (("MAIN", "A", "--add", 1, "--by", "", "--reason", "x"), "name is empty"),
        (("MAIN", "A", "--remove", 1, *SIGNED), "has 0 on record"),
        (("MAIN", "D", "--add", 1, *SIGNED), "Choose from: A, B, C"),
        (("B30A", "A", "--add", 1, *SIGNED), "only graded half bearings"),
        (("MAIN", "A", "--add", 1, "--count", 1, *SIGNED), "Give one of"),
    ],
)
def test_a_bad_adjustment_records_nothing(shop, qc, arguments, message):
    refused = qc("stock", "adjust", *arguments)
    assert (refused.returncode, message in refused.stderr) == (2, True)
    assert not shop.database.exists() or not json.loads(qc("verify", "--json").stdout)["entries"]


def test_match_takes_recorded_stock_of_the_same_scheme_only(shop, qc):
    shop.measure("MAIN", "L1", "1.975 1.975", "1.987 1.987", "1.981 1.981")
    Path("sets.csv").write_text("id,housing,journal\n1,50.009,46.009\n2,50.009,46.009\n")
    options = ("--sets", "sets.csv", "--stock-of", "MAIN", "--json")
    found = json.loads(qc("match", "--scheme", "iso13778-5", *options).stdout)
    assert (found["assignments"][0]["pair"], found["left"]) == (
        ["A", "C"],
        {"A": 0, "B": 1, "C": 0},
    )
    assert "part's own scheme" in qc("match", "--scheme", "iso13778-4", *options).stderr


def test_demand_takes_recorded_batches_and_stock(shop, qc):
    shop.configure(ENGINES)
    shop.measure("BLOCK", "H1", "50.003 50.009", "50.015 50.015")
    shop.measure("CRANK", "J1", "46.009", "46.030")
    adjusted(qc, "B", "--add", 70)
    options = ("scheme", "demand", "iso13778-5", "--count", 100, "--journals", "J1")
    found = json.loads(qc(*options, "--housings", "H1", "--stock-of", "MAIN", "--json").stdout)
    # Half the housings are A and half C. With journal B they take A+B and B+C.
    assert [grade["expected"] for grade in found["grades"].values()] == [50, 100, 50]
    assert (found["outside"], found["grades"]["B"]["short"]) == (0.5, 30)
    assert "has no D_H" in qc(*options, "--housings", "J1").stderr
