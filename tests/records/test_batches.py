import json

import pytest

from qcstation.errors import Refusal
from qcstation.records.stock import stock_by_grade, stock_items

BY = ("--by", "QE 2")


def listed(qc, *arguments):
    return json.loads(qc("batches", *arguments, "--json").stdout)["batches"]


def test_a_batch_carries_its_order_lot_and_customer(shop, qc):
    opening = ("batch", "open", "LOT[/x]", "--part", "ONE", "--operator", "op 14")
    qc(*opening, "--order", "WO-7", "--lot", "50%", "--customer", "Завод")
    shop.measure("ONE", "LOT[/x]", "1.990", "1.980")
    shop.measure("ONE", "500")
    [batch] = listed(qc, "50%")
    assert (batch["order"], batch["material_lot"], batch["customer"]) == ("WO-7", "50%", "Завод")
    assert (batch["state"], batch["pass"], batch["fail"]) == ("open", 1, 1)
    assert 'order "WO-7", not "WO-8"' in qc(*opening, "--order", "WO-8").stderr


def test_a_closed_batch_takes_no_readings_until_reopened_with_a_reason(shop, qc):
    shop.measure("ONE", "L1", "1.990")
    qc("batch", "close", "L1", *BY)
    with pytest.raises(Refusal, match="is closed"):
        shop.measure("ONE", "L1", "1.990")
    assert qc("batch", "reopen", "L1", *BY, "--reason", " ").returncode == 2
    assert qc("batch", "reopen", "L1", *BY, "--reason", "one more box").returncode == 0
    assert shop.measure("ONE", "L1", "1.990")[0].serial == "2"


def test_release_over_a_reject_needs_a_reason_and_a_refusal_changes_nothing(shop, qc):
    shop.measure("ONE", "L1", "1.990", "1.980")
    assert "1 open reject" in qc("batch", "release", "L1", *BY).stderr
    assert listed(qc)[0]["state"] == "open"
    qc("batch", "release", "L1", *BY, "--reason", "reject scrapped")
    assert listed(qc)[0]["state"] == "released"
    assert "is released" in qc("void", "L1", "2", *BY, "--reason", "too late").stderr


def test_a_reject_cannot_be_hidden_by_a_remeasurement_that_never_happens(shop, qc):
    shop.measure("ONE", "L1", "1.980", "1.990")
    qc("remeasure", "L1", "1", *BY, "--reason", "burr")
    assert "to be measured again" in qc("batch", "release", "L1", *BY).stderr
    assert [p.serial for p in shop.measure("ONE", "L1", "1.991", "1.992")] == ["1", "3"]
    assert qc("batch", "release", "L1", *BY).returncode == 0

    first, second = json.loads(qc("trace", "1", "--json").stdout)["pieces"]
    assert (first["status"], first["verdict"], first["readings"][0]["value"]) == (
        "void",
        "fail",
        1.98,
    )
    assert (first["events"][0]["person"], first["events"][0]["reason"]) == ("QE 2", "burr")
    assert (second["status"], second["state"]) == ("valid", "released")
    assert "FAIL, VOID" in qc("trace", "1").stdout


def test_voids_and_rejected_batches_leave_the_stock(shop, qc):
    shop.measure("MAIN", "L1", "1.975 1.975", "1.975 1.975", "1.980 1.980", "1.995 1.995")
    shop.measure("MAIN", "L2", "1.988 1.988")
    qc("void", "L1", "2", *BY, "--reason", "dropped")
    assert "no valid piece" in qc("void", "L1", "2", *BY, "--reason", "dropped").stderr
    qc("batch", "reject", "L2", *BY)
    with shop.records() as records:
        [item] = stock_items(records)
        assert +stock_by_grade(records, item) == {"A": 1, "B": 1}


def test_a_gauge_is_traced_by_name_or_by_the_asset_it_then_was(shop, qc):
    shop.configure(wall='asset = "G-1"')
    shop.measure("B30A", "L1", "1.990 1.990 34.060")
    shop.configure(wall='asset = "G-2"')
    shop.measure("ONE", "L2", "1.990", "1.991")

    def traced(*arguments):
        found = json.loads(qc("trace", "--json", "--gauge", *arguments).stdout)["batches"]
        return [(use["batch"], use["pieces"], use["readings"]) for use in found]

    assert traced("wall", "--from", "2000-01-01") == [("L1", 1, 2), ("L2", 2, 2)]
    assert traced("G-2") == [("L2", 2, 2)]
    assert traced("block") == [("L1", 1, 1)]
    assert traced("wall", "--to", "2000-01-01") == []
    assert 'mean "wall"' in qc("trace", "--gauge", "wal").stderr
