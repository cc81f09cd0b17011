"""Lots that are accepted by sample, through the commands and the bench."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qcstation.inspection.lot_result import LotResult, Measurement, judge_lot
from qcstation.inspection.sampling import LotPlan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.batches import Order
from qcstation.records.stock import Stock

PARTS = """
[parts.C0]
measure.s3 = { gauge = "wall", lower = 1.97, upper = 2.00 }
acceptance = { size = 3 }

[parts.C1]
measure.s3 = { gauge = "wall", lower = 1.97, upper = 2.00 }
acceptance = { size = 4, accept = 1 }

[parts.AQL]
measure.s3 = { gauge = "wall", lower = 1.97, upper = 2.00 }
acceptance = { aql = 6.5, level = "S-1" }
"""
GOOD, BAD = "1.990", "2.010"
SIGNED = ("--by", "QE 2")


@pytest.fixture
def lots(shop, qc):
    shop.configure(PARTS)

    class Lots:
        def add(self, part, batch, pieces, *options):
            """Imports good and bad pieces, written as "ggb"."""
            sizes = "".join(f"{GOOD if piece == 'g' else BAD}\n" for piece in pieces)
            Path("sizes.csv").write_text(f"s3\n{sizes}")
            names = ("--part", part, "--batch", batch, "--operator", "op 14")
            return qc("import", "sizes.csv", *names, "--again", *options)

        def __getitem__(self, batch):
            listed = json.loads(qc("batches", "--json").stdout)["batches"]
            return next(each["acceptance"] for each in listed if each["batch"] == batch)

    return Lots()


@pytest.mark.parametrize(
    ("part", "pieces", "quantity", "decision"),
    [
        ("C0", "gg", 100, None),
        ("C0", "ggg", 100, "accept"),
        ("C0", "b", 100, "reject"),
        ("C0", "gggb", 100, "accept"),
        ("C0", "gg", 2, "accept"),
        ("C0", "ggg", 2, None),
        ("C1", "ggg", 100, "accept"),
        ("C1", "ggg", 4, None),
        ("C1", "gbg", 100, None),
        ("C1", "gbgg", 100, "accept"),
        ("C1", "gbgbgggg", 100, "reject"),
        ("C1", "b", 1, "reject"),
    ],
)
def test_decisions_and_their_release(lots, qc, part, pieces, quantity, decision):
    told = lots.add(part, "L1", pieces, "--quantity", quantity).stderr
    assert lots["L1"]["decision"] == decision
    assert ("Lot accepted" in told) == (decision == "accept")
    needs_reason = decision != "accept" or "b" in pieces
    assert qc("batch", "release", "L1", *SIGNED).returncode == (2 if needs_reason else 0)
    if needs_reason:
        assert not qc("batch", "release", "L1", *SIGNED, "--reason", "sorted").returncode
    assert lots["L1"]["decision"] == decision


def test_quantity_is_needed_for_an_aql_and_never_changes(lots, shop):
    assert "--quantity" in lots.add("AQL", "L1", "g").stderr
    assert not lots.add("AQL", "L1", "g", "--quantity", 20).returncode
    assert 'quantity "20", not "900"' in lots.add("AQL", "L1", "g", "--quantity", 900).stderr
    shop.configure(PARTS.replace("6.5", "0.10"))
    lots.add("AQL", "L1", "g")
    assert (lots["L1"]["size"], lots["L1"]["decision"]) == (2, "accept")
    lots.add("ONE", "L2", "g", "--quantity", 20)
    assert lots["L2"] is None


def test_a_void_reject_still_rejects_and_a_void_pass_is_replaced(lots, qc):
    lots.add("C0", "L1", "gbggg")
    assert "1 defective (1 later voided)" in qc("void", "L1", 2, *SIGNED, "--reason", "dirt").stdout
    assert "rejects the lot" in qc("batch", "release", "L1", *SIGNED).stderr
    lots.add("C0", "L2", "ggg")
    qc("void", "L2", 2, *SIGNED, "--reason", "wrong lot")
    assert lots["L2"]["decision"] is None
    lots.add("C0", "L2", "g")
    assert lots["L2"]["decision"] == "accept"


def test_severity_follows_the_parts_own_lots(lots, qc):
    def severity_of(batch, pieces):
        lots.add("AQL", batch, pieces, "--quantity", 20)
        return lots[batch]["severity"], lots[batch]["size"]

    lots.add("C0", "other", "b")
    assert severity_of("L1", "b") == ("normal", 2)
    again = ("--part", "AQL", "--operator", "op 14", "--quantity", 20, "--resubmitted")
    qc("batch", "open", "L1b", *again)
    severity_of("L1b", "b")
    assert severity_of("L2", "b") == ("normal", 2)
    for number in range(5):
        assert severity_of(f"T{number}", "b") == ("tightened", 3)
    severity_of("stopped", "ggg")
    assert lots["stopped"]["decision"] is None
    assert "corrective action" in qc("batch", "release", "stopped", *SIGNED).stderr
    qc("batch", "release", "stopped", *SIGNED, "--reason", "new die")
    for number in range(5):
        assert severity_of(f"U{number}", "ggg") == ("tightened", 3)
    assert severity_of("L3", "gg") == ("normal", 2)


def test_the_bench_counts_down_across_a_redo_and_a_restart(lots, shop):
    with shop.bench("C1", order=Order(quantity=500)) as run:
        run.piece(BAD)
        run.bench.redo()
        run.piece(GOOD)
        run.piece("1.980")
        assert (run.bench.view().lot.left, run.bench.view().lot.defective) == (2, 1)
    with shop.bench("C1") as run:
        run.piece(GOOD)
        assert not any("Lot" in notice for notice in run.notices)
        run.piece("1.980")
        assert run.notices[-1].startswith("Lot accepted: 4 of a sample of 4 measured, 1 defective")
        run.bench.redo()
        assert run.notices[-2].startswith("Lot not decided")
        run.piece(BAD)
        assert run.notices[-1].startswith("Lot rejected")


def test_an_undecided_piece_holds_its_place_until_it_is_measured_again():
    def decision(*pieces):
        return judge_lot(LotPlan(2, 0, 1), None, pieces).decision

    first, third = Measurement(1, Verdict.PASS), Measurement(3, Verdict.PASS)
    void = Measurement(2, Verdict.UNDECIDED, void=True)
    assert decision(first, void._replace(void=False), third) is None
    assert decision(first, void, third) is None
    assert decision(first, void, third._replace(replaces=2)) == "accept"


@given(st.data(), st.integers(0, 2))
def test_nothing_that_follows_undoes_a_rejection(data, accept):
    plan, pieces, rejected = LotPlan(4, accept, accept + 1), [], False
    verdicts = st.sampled_from([Verdict.PASS, Verdict.FAIL, Verdict.UNDECIDED])
    running = LotResult(plan, None)
    for number in range(1, 16):
        valid = [index for index, piece in enumerate(pieces) if not piece.void]
        if valid and data.draw(st.booleans()):
            index = data.draw(st.sampled_from(valid))
            pieces[index] = pieces[index]._replace(void=True)
        else:
            voids = {p.piece for p in pieces if p.void} - {p.replaces for p in pieces}
            replaces = data.draw(st.sampled_from([None, *sorted(voids)]))
            pieces.append(Measurement(number, data.draw(verdicts), replaces=replaces))
            if not replaces:
                assert running.plus(pieces[-1].verdict) == judge_lot(plan, None, pieces)
        running = judge_lot(plan, None, pieces)
        assert not rejected or running.decision == "reject"
        rejected = running.decision == "reject"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("acceptance = { aql = 1.2 }", "Choose from"),
        ("acceptance = { aql = 1.5, size = 5 }", "either an AQL"),
        ("acceptance = { size = 5, accept = 5 }", "from 0 to 4"),
        ("sample = { size = 5 }", "every_minutes"),
        ("sample = { size = 5, every_minutes = 60 }\nsubgroup = 4", "one subgroup"),
    ],
)
def test_mistakes_in_the_station_file(shop, qc, keys, words):
    shop.configure(keys)
    assert words in qc("batch", "open", "L1", "--part", "MAIN", "--operator", "op 14").stderr


def test_gauge_drift_takes_an_acceptance_back(shop):
    shop.configure(
        """
        [masters.M]
        size = 2
        drift = 0.002
        [parts.P]
        measure.s3 = { gauge = "wall", master = "M", lower = 1.97, upper = 2.00 }
        acceptance = { size = 1 }
        """
    )
    with shop.bench("P") as run:
        run.bench.master()
        run.read("0.000")
        run.piece("-0.010")
        assert run.bench.view().lot.decision == "accept"
        run.bench.master()
        run.read("0.005")
        assert run.bench.view().lot.decision is None
        assert any("1 piece of the sample in doubt" in notice for notice in run.notices)


def test_stock_holds_only_measured_pieces_and_a_dry_run_opens_no_lot(shop, qc):
    shop.configure("acceptance = { aql = 1.5 }")
    Path("sizes.csv").write_text("s3_1,s3_2\n1.975,1.975\n")
    names = ("--part", "MAIN", "--batch", "L1", "--operator", "op 14", "--quantity", 1000)
    assert not qc("import", "sizes.csv", *names, "--dry-run").returncode
    assert not qc("import", "sizes.csv", *names).returncode
    with shop.records() as records:
        [item] = Stock(records).items()
        assert Stock(records).by_grade(item).total() == 1


@pytest.mark.parametrize("goes_on", [True, False])
def test_a_failed_reading_that_is_taken_back_leaves_its_piece_defective(lots, shop, goes_on):
    shop.configure(PARTS.replace("lower", "points = 2, lower"))
    with shop.bench("C0") as run:
        run.read(BAD)
        run.bench.redo()
        run.read(GOOD)
        if goes_on:
            run.read("1.991")
        else:
            run.bench.end()
        assert run.bench.view().lot.decision == "reject"
    assert (lots["L1"]["decision"], lots["L1"]["defective"]) == ("reject", 1)


def test_an_amended_quantity_keeps_the_plan_and_cannot_outgrow_it_unseen(lots, qc):
    """At level S-1, lots of 2 to 50 have letter A, and 501 to 35,000 have C: 2 and 8 pieces."""

    def amend(quantity):
        return qc("batch", "amend", "L1", "--quantity", quantity, *SIGNED, "--reason", "typo")

    lots.add("AQL", "L1", "gg", "--quantity", "10")
    amend(50)
    assert (lots["L1"]["size"], lots["L1"]["decision"]) == (2, "accept")
    amend(1000)
    assert (lots["L1"]["size"], lots["L1"]["decision"]) == (2, None)
    assert "of 1000 calls for a sample of 8" in qc("batch", "release", "L1", *SIGNED).stderr
