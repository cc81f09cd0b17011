"""PPAP dimensional results, read back with openpyxl."""

import pytest

from qcstation.records.access import open_ledger
from qcstation.records.batches import void

from support.workbooks import AMBER, GREEN, RED, largest_words, opened, table, text_of

PART = """
[parts.ROD]
drawing = "D-4471"
revision = "C"
customer_part = "=CP 9"
measure.B = { gauge = "block", nominal = 20, tolerance = [-0.3, 0.1], balloon = "10" }
measure.s3 = { gauge = "wall", points = ["left", "rear"], lower = 1.972, upper = 1.99, balloon = 2 }
measure.side = { gauge = "hand" }
measure.look = { method = "visual", balloon = "2a" }
compute.drop = { formula = "max(s3) - side", upper = 0.015, balloon = "3" }
"""
SIGNED = ("--by", "QE 2", "--reason", "agreed")
GOOD_PIECES = ("20.010 1.980 1.982 1.975 go", "19.950 1.984 1.981 1.976 go")


@pytest.fixture
def ppap(shop, qc):
    shop.configure(PART)

    def export():
        done = qc("export", "L1", "--format", "ppap", "-o", "a.xlsx")
        assert done.returncode == 0, done.stderr
        return opened("a.xlsx")

    return export


def results(form, count):
    rows = list(form.values)
    start = next(n for n, row in enumerate(rows) if row[0] == "Balloon")
    return [list(row[:12]) for row in rows[start + 1 : start + 1 + count]]


def test_results_are_by_balloon_with_the_nominal_and_actual_values(shop, qc, ppap):
    shop.measure("ROD", "L1", *GOOD_PIECES, "20.090 1.973 1.973 1.970 go")
    with open_ledger(shop.database) as ledger:
        void(ledger, ledger.records.batch("L1"), "3", "QE 2", "dropped")
    assert qc("batch", "release", "L1", *SIGNED).returncode == 0
    form, values = ppap()
    assert results(form, 6) == [
        ["2", "Wall s3, left", None, 1.972, 1.99, 2, 1.98, 1.984, 0, "OK", 1.98, 1.984],
        ["2", "Wall s3, rear", None, 1.972, 1.99, 2, 1.981, 1.982, 0, "OK", 1.982, 1.981],
        ["2a", "look, visual", None, None, None, 2, None, None, 0, "OK", "go", "go"],
        ["3", "drop", None, None, 0.015, 2, 0.007, 0.008, 0, "OK", 0.007, 0.008],
        ["10", "Width B", 20, 19.7, 20.1, 2, 19.95, 20.01, 0, "OK", 20.01, 19.95],
        [None, "side", None, None, None, 2, 1.975, 1.976, None, "Reference", 1.975, 1.976],
    ]
    assert largest_words(form) == [("RELEASED, CONFORMING", GREEN)]
    for words in ("Part number =CP 9", "Drawing D-4471", "Change level C", "recorded for side."):
        assert words in text_of(form)
    assert not [cell for row in form.iter_rows() for cell in row if cell.data_type == "f"]
    assert [(row["Serial"].value, row["10: B (mm)"].value) for row in table(values)] == [
        ("1", 20.01),
        ("2", 19.95),
    ]


def test_a_scrapped_reject_beyond_the_form_s_pieces_still_leads(shop, qc, ppap):
    shop.measure("ROD", "L1", *GOOD_PIECES * 3, "20.101 1.980 1.982 1.975 go")
    assert qc("dispose", "L1", "7", "--as", "scrap", *SIGNED).returncode == 0
    form, values = ppap()
    assert results(form, 5)[4][5:10] == [7, 19.95, 20.101, 1, "Not OK"]
    assert largest_words(form) == [
        ("RESULTS THAT ARE NOT OK: 1 OF 6", RED),
        ("NOT RELEASED", AMBER),
    ]
    assert table(values)[6]["Disposition"].value == "scrap by QE 2: agreed"


def test_a_batch_with_no_pieces_is_refused(shop, qc):
    shop.measure("ONE", "L1")
    refused = qc("export", "L1", "--format", "ppap", "-o", "a.xlsx")
    assert (refused.returncode, "no valid pieces" in refused.stderr) == (2, True)
    assert not (shop.folder / "a.xlsx").exists()
