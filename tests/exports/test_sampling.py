"""No report takes a sample for its lot."""

from pathlib import Path

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

PART = """
[parts.P]
measure.s3 = { gauge = "wall", lower = 1.97, upper = 2.00 }
acceptance = { aql = 2.5, level = "S-2" }
sample = { size = 3, every_minutes = 60 }
"""
PLAN = "MIL-STD-105E, level S-2, AQL 2.5, normal: sample 5, accept 0, reject 1"


@pytest.fixture
def text_of(shop, qc):
    shop.configure(PART)

    def export(sizes, form, part="P"):
        Path("sizes.csv").write_text("\n".join(["s3", *sizes.split()]))
        names = ("--part", part, "--batch", "L1", "--operator", "op 14", "--quantity", 1000)
        qc("import", "sizes.csv", *names)
        file = "out.xlsx" if form == "xlsx" else "out.pdf"
        assert not qc("export", "L1", "--format", form, "-o", file).returncode
        if form == "xlsx":
            return " ".join(str(c) for row in load_workbook(file)["Summary"].values for c in row)
        return " ".join(" ".join(page.extract_text() for page in PdfReader(file).pages).split())

    return export


@pytest.mark.parametrize("form", ["pdf", "xlsx"])
def test_reports_give_the_plans_and_what_was_measured(text_of, form):
    text = text_of("1.98 1.99 1.98 1.99 1.985", form)
    assert PLAN in text
    assert "Lot accepted: 5 of a sample of 5 measured, 0 defective." in text
    assert "5 valid pieces of a lot of 1000" in text
    assert "3 pieces every 60 minutes: 2 samples taken, 1 of them short" in text
    assert "Every valid piece" not in text


def test_a_quantity_alone_also_limits_the_claim(text_of):
    assert "The batch has only 2 of its 1000 pieces measured" in text_of("1.99 1.995", "pdf", "ONE")


def test_the_good_pieces_of_a_rejected_lot_are_labelled_so(text_of):
    text = text_of("1.98 1.99 2.01", "labels")
    assert text.startswith(f"REJECTED BY SAMPLE Do not use. {PLAN}")
    assert text.count("3 of a sample of 5 measured, 1 defective") == 2
    assert (text.count("L1/REJECTED"), "PASS" in text) == (2, False)


def test_no_label_says_that_a_sample_passed_before_it_accepts_its_lot(text_of):
    text = text_of("1.98 1.99", "labels")
    assert ("GOOD PIECES OF SAMPLE" in text, "SAMPLE: PASS" in text) == (True, False)


def test_an_accepted_lot_is_labelled_with_a_reject_after_its_sample(text_of):
    text = text_of("1.98 1.99 1.98 1.99 1.985 2.01", "labels")
    assert text.startswith("LOT ACCEPTED NOT RELEASED, WITH RESERVATIONS")
    assert "of which 1 did not pass" in text
    assert "999 pieces" in text
    assert "SAMPLE: PASS NOT RELEASED, WITH RESERVATIONS Within limits, measured pieces" in text
