import json
from pathlib import Path

import pytest

from qcstation.records.access import open_ledger
from qcstation.records.event_details import Adjustment
from qcstation.records.events import StockAdjusted

from support.line import ENGINES, assembling, enter
from support.schemes import ROD, saved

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


DRAWN = """
[parts.ROD]
grades = { thin = { lower = 1.972, upper = 1.978 }, thick = { lower = 1.978, upper = 1.984 } }
measure.s3 = { gauge = "wall" }
"""


def listed(qc, part):
    rows = json.loads(qc("stock", "--part", part, "--json").stdout)["stock"]
    return [(row["grade"], row["count"], row["scheme"]) for row in rows if row["count"]]


def test_shells_sorted_to_other_limits_are_never_one_grade(shop, qc):
    part = '[parts.ROD]\nscheme = "plant.toml"\nmeasure.s3 = { gauge = "wall" }\n'
    shop.configure(part + '[assemblies.E]\nbearings.rod = { count = 2, shells = "ROD" }')
    saved(ROD)
    shop.measure("ROD", "L1", "1.973", "1.981", "1.981", "1.981", "1.987")
    qc("stock", "adjust", "ROD", "thin", "--add", 10, *SIGNED)
    with assembling(shop, "E", "E1") as run:
        enter(run, "1", "")
    saved(ROD.replace("1.978", "1.980"), "0.026", "0.024")
    shop.measure("ROD", "L2", "1.979")
    assert listed(qc, "ROD") == [
        ("thin", 1, "Rod bearing"),
        ("thick", 1, "Rod bearing"),
        ("thin", 11, "Rod bearing (1.972 to 1.978)"),
        ("mid", 1, "Rod bearing (1.978 to 1.984)"),
    ]
    earlier = ("--scheme", "Rod bearing (1.972 to 1.978)")
    assert qc("stock", "adjust", "ROD", "thin", "--count", 0, *earlier, *SIGNED).returncode == 0
    assert [count for grade, count, _ in listed(qc, "ROD") if grade == "thin"] == [1]


@pytest.mark.parametrize(
    ("old", "new", "wall"),
    [("1.972", "1.970", "1.971"), ("grades", "undersize = 0.25\ngrades", "2.100")],
)
def test_a_parts_own_grades_are_not_merged_after_an_edit(shop, qc, old, new, wall):
    shop.configure(DRAWN)
    shop.measure("ROD", "L1", "1.973")
    shop.configure(DRAWN.replace(old, new))
    shop.measure("ROD", "L2", wall)
    assert [row[:2] for row in listed(qc, "ROD")] == [("thin", 1), ("thin", 1)]


def test_an_adjustment_of_format_1_belongs_to_the_limits_of_its_time(shop, qc):
    shop.configure(DRAWN)
    shop.measure("ROD", "L1", "1.973")
    [(_, _, scheme)] = listed(qc, "ROD")
    with open_ledger(shop.database) as ledger:
        ledger.record(StockAdjusted("ROD", Adjustment(scheme, {"thin": 4}), "delivery"), "QE 2")
    shop.configure(DRAWN.replace("1.972", "1.970"))
    shop.measure("ROD", "L2", "1.971")
    assert [count for _, count, _ in listed(qc, "ROD")] == [1, 5]
