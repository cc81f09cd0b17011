import json
from pathlib import Path

import pytest

from qcstation.errors import Refusal
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.records.stock import Stock
from qcstation.records.tables import Batch, values_of

from support.databases import sql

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
    refusal = qc("batch", "release", "L1", *BY).stderr
    assert ("1 open reject" in refusal, "first dispose of" in refusal) == (True, True)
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
        [item] = Stock(records).items()
        assert +Stock(records).by_grade(item) == {"A": 1, "B": 1}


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


def amend(qc, batch, *options):
    return qc("batch", "amend", batch, *options, *BY, "--reason", "typo")


def test_an_amended_batch_shows_its_new_values_and_keeps_the_old_on_record(shop, qc):
    shop.measure("ONE", "L1", "1.990", order=Order("WO-7", "H1", "Acme", quantity=5))
    new = ("--name", "L2", "--order", "", "--lot", "H2", "--customer", "Zenit", "--quantity", "1")
    assert 'Batch "L2" is open' in amend(qc, "L1", *new).stdout
    amend(qc, "L1", "--name", "Ö3")

    keys = ("batch", "order", "material_lot", "customer", "quantity", "earlier_names", "standing")
    [batch] = listed(qc)
    assert [batch[key] for key in keys] == [
        "Ö3",
        None,
        "H2",
        "Zenit",
        1,
        ["L1", "L2"],
        "conforming",
    ]
    assert [len(listed(qc, text)) for text in ("L1", "L2", "zeni", "lot")] == [1, 1, 1, 0]
    assert sql(shop.database, "SELECT name, customer FROM batch") == [("L1", "Acme")]
    for name in ("L1", "l2", "ö3"):
        shop.measure("ONE", name, "1.990")
    assert [batch["pieces"] for batch in listed(qc)] == [4]

    qc("export", "L1", "-o", "a.json")
    [archived] = json.loads(Path("a.json").read_text("utf-8"))["batches"]
    assert (archived["summary"]["batch"], archived["entries"][0]["name"]) == ("Ö3", "L1")
    assert qc("verify", "a.json").returncode == 0


def test_an_amendment_that_cannot_stand_is_refused(shop, qc):
    shop.measure("ONE", "L1", "1.990", order=Order(quantity=1))
    shop.measure("ONE", "M2")
    amend(qc, "M2", "--name", "M3")
    for options, refusal in (
        (("--name", "m3"), 'already a batch "M3"'),
        (("--name", "M2"), 'which was called "M2"'),
        (("--name", " "), "is empty"),
        (("--name", "L1"), "has those values already"),
        (("--quantity", "0"), "not a quantity"),
        (("--quantity", ""), "not removed"),
        ((), "Give one or more"),
    ):
        assert refusal in amend(qc, "L1", *options).stderr
    assert amend(qc, "M3", "--name", "m2").returncode == 0
    qc("batch", "release", "L1", *BY)
    assert "is released" in amend(qc, "L1", "--lot", "H2").stderr


def test_namesakes_in_older_records_stay_two_batches(shop):
    shop.measure("ONE", "Ab")
    with open_ledger(shop.database) as ledger, ledger.transaction():
        twin = values_of(Batch, ledger.records.batch("Ab")) | {"name": "AB", "hash": None}
        ledger.append(Batch, **twin)
    shop.measure("ONE", "AB", "1.990")
    with shop.records() as records:
        assert [records.tally(records.batch(name)).pieces for name in ("Ab", "AB")] == [0, 1]
        with pytest.raises(Refusal, match="same letter case"):
            records.batch("ab")


def test_disposed_rejects_are_not_open(shop, qc):
    def dispose(*serials, how="scrap"):
        return qc("dispose", "L1", *serials, "--as", how, *BY, "--reason", "thin")

    shop.measure("ONE", "L1", "1.990", "1.980", "1.979")
    assert 'Piece "1" passed' in dispose("2", "1").stderr
    assert "no valid piece" in dispose("2", "9").stderr
    assert listed(qc)[0]["qualifications"] == ["2 open rejects"]

    dispose("2", "3", how="rework")
    assert "2 pieces still to be reworked" in qc("batch", "release", "L1", *BY).stderr
    dispose("2", "3")
    batch = json.loads(qc("batch", "release", "L1", *BY, "--json").stdout)
    assert (batch["state"], batch["standing"], batch["fail"]) == ("released", "conforming", 2)
    assert batch["dispositions"] == {"scrap": 2}
    assert "is released" in dispose("2", how="concession").stderr


def test_a_reject_that_is_redone_until_it_passes_needs_a_reason(shop, qc):
    with shop.bench("ONE", "L1") as run:
        for size in ("1.980", "1.983"):
            run.piece(size)
            run.bench.redo()
        run.piece("1.990")
    assert (listed(qc)[0]["retests"], listed(qc)[0]["standing"]) == (2, "qualified")
    assert "2 retests" in qc("batch", "release", "L1", *BY).stderr


def test_tracing_the_name_of_a_batch_leads_to_its_report(shop, qc):
    shop.measure("ONE", "L1", "1.990")
    assert "export BATCH" in qc("trace", "L1").stdout
    assert "export BATCH" not in qc("trace", "L2").stdout
