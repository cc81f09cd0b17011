"""What may be claimed of a batch, and when its release needs a reason."""

from dataclasses import replace

import pytest

from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.records.standing import standing_of
from qcstation.station.station_file import load_station

PARTS = """
[parts.LOT]
measure.s3 = { gauge = "wall", lower = 1.985, upper = 2 }
acceptance = { size = 3, accept = 1 }
[parts.PATROL]
measure.s3 = { gauge = "wall", lower = 1.985, upper = 2 }
sample = { size = 2, every_minutes = 60 }
"""


def standing(shop, *changes):
    """The standing of L1 after changes, each a function of `batches` and its further arguments."""
    with open_ledger(shop.database) as ledger:
        batch = ledger.records.batch("L1")
        for change, *arguments in changes:
            change(ledger, batch, *arguments)
        return standing_of(ledger.records, batch)


def texts(found):
    return [each.text for each in found.reservations]


def test_only_a_release_makes_a_conforming_batch_say_so_loudly(shop):
    shop.measure("ONE", "L1", "1.990", "1.991")
    assert str(standing(shop)) == "NOT RELEASED. Every valid piece conforms to the limits."
    assert standing(shop, (batches.release, "QE")).headline == "RELEASED, CONFORMING"
    found = standing(shop, (batches.reopen, "QE", "complaint"), (batches.reject, "QE"))
    assert (found.conformity, found.headline) == ("rejected", "REJECTED")
    assert "conform" not in found.statement


def test_the_latest_disposition_decides_what_is_delivered(shop):
    shop.measure("ONE", "L1", "1.990", "2.001", "2.002")

    def after(serial, disposition):
        found = standing(shop, (batches.dispose, [serial], disposition, "QE", "so decided"))
        return found.delivered, found.doubts, texts(found.of_delivery())

    conceded = ["1 piece accepted by concession"]
    assert after("2", "rework") == (1, ["1 open reject", "1 piece still to be reworked"], [])
    assert after("3", "concession") == (2, ["1 piece still to be reworked"], conceded)
    assert after("2", "scrap") == (2, [], conceded)
    assert after("3", "scrap") == (1, [], [])
    assert standing(shop).statement == "Every piece for delivery conforms to the limits."


def test_a_batch_of_scrap_does_not_conform(shop):
    shop.measure("ONE", "L1", "2.001")
    found = standing(shop, (batches.dispose, ["1"], "scrap", "QE", "too thick"))
    assert (found.conformity, found.doubts) == ("qualified", ["no piece fit to deliver"])


def test_a_shell_with_a_reading_outside_the_limits_needs_a_reason(shop):
    shop.measure("MAIN", "L1", "1.980 1.970")
    found = standing(shop).of_delivery()
    assert found.doubts == ["1 piece passed with a reading outside the limits"]
    assert "conform" not in str(found).lower()


def test_so_does_one_within_the_guard_band_that_the_first_rules_did_not_flag(shop):
    shop.configure(wall="uncertainty = 0.002")
    plan = replace(load_station(shop.config).plans["MAIN"], judging_rules=1)
    with open_ledger(shop.database) as ledger:
        batches.open_batch(ledger, "L1", plan, "op 14", "bench-1", Order())
    shop.measure("MAIN", "L1", "1.980 1.971", "1.981 1.973")
    assert standing(shop).doubts == ["1 piece passed with a reading outside the limits"]


def test_only_a_redo_of_what_had_not_passed_is_a_retest(shop):
    with shop.bench("B30A") as run:
        for wall in ("1.990", "2.004"):
            run.read(wall)
            run.bench.redo()
        for diameter in ("34.060", "34.099"):
            run.piece(f"1.991 1.992 {diameter}")
            run.bench.redo()
        run.piece("1.993 1.994 34.061")
    found = standing(shop)
    assert (found.retests, found.doubts) == (2, ["2 retests of a piece that had not passed"])


def remeasure(ledger, batch, serial):
    batches.void(ledger, batch, serial, "QE", "a chip on the anvil", remeasure=True)


def test_a_reject_that_is_measured_again_by_command_is_a_retest_with_its_reason_given(shop):
    shop.measure("ONE", "L1", "1.990", "2.003")
    for serial, size in (("2", "2.002"), ("2", "1.999"), ("1", "1.991")):
        standing(shop, (remeasure, serial))
        shop.measure("ONE", "L1", size)
    found = standing(shop, (batches.release, "QE")).of_delivery()
    assert (found.retests, found.headline) == (2, "RELEASED WITH RESERVATIONS")
    assert texts(found) == ["2 retests of a piece that had not passed"]


def test_a_reworked_piece_is_no_retest(shop):
    shop.measure("ONE", "L1", "2.003")
    standing(shop, (batches.dispose, ["1"], "rework", "QE", "to be honed"), (remeasure, "1"))
    shop.measure("ONE", "L1", "1.999")
    assert str(standing(shop)) == "NOT RELEASED. Every valid piece conforms to the limits."


def test_a_claim_of_conformity_names_the_rejects_that_were_voided(shop):
    shop.measure("ONE", "L1", "1.990", "2.003", "1.999")
    found = standing(shop, *((batches.void, serial, "QE", "another part") for serial in "12"))
    assert found.statement.endswith("That leaves out 1 void piece that had not passed.")
    assert found.of_delivery().statement == "Every piece delivered conforms to the limits."


def test_more_pieces_for_delivery_than_the_lot_has_qualify_it(shop):
    shop.measure("ONE", "L1", "1.990", "2.003", order=Order(quantity=1))
    assert texts(standing(shop).of_delivery()) == []
    shop.measure("ONE", "L1", "1.991")
    assert texts(standing(shop).of_delivery()) == ["2 pieces for delivery, but a quantity of 1"]


def test_an_import_qualifies_a_batch_but_needs_no_reason(shop, imported):
    shop.measure("ONE", "L1", "1.990")
    imported("ONE", "L1", "s3", "1.991", "1.992")
    found = standing(shop, (batches.release, "QE"))
    assert str(found) == "RELEASED WITH RESERVATIONS. The batch has 2 pieces imported from a file."


@pytest.mark.parametrize(
    ("part", "quantity", "sizes", "conformity", "delivered", "words"),
    [
        ("LOT", 50, "1.990 1.995 1.999", "conforming", 50, "accepted on a sample"),
        ("LOT", 50, "1.990 2.005 1.999", "qualified", 49, "not all of it passed"),
        ("LOT", 50, "1.990", "qualified", 50, "has not accepted the lot"),
        ("LOT", 50, "2.010 2.005", "rejected", 48, "No piece of this batch may be delivered"),
        ("ONE", 50, "1.990 2.005", "qualified", 49, "2 of its 50 pieces measured, of which 1"),
        ("PATROL", None, "1.990 1.995", "qualified", None, "only samples measured"),
    ],
)
def test_a_sample_vouches_for_its_lot_only_by_a_plan(
    shop, part, quantity, sizes, conformity, delivered, words
):
    shop.configure(PARTS)
    shop.measure(part, "L1", *sizes.split(), order=Order(quantity=quantity))
    found = standing(shop).of_delivery()
    assert (found.conformity, found.quantity) == (conformity, delivered)
    assert words in found.statement
    assert "Every" not in found.statement
