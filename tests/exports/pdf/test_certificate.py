"""The certificate says what was delivered, and calls itself 3.1 only when it may."""

import pytest

from qcstation.records.batches import Order

from support.paper import largest_words, pages

ISSUER = 'company = "Example Ltd"\naddress = "1 Works Road"\nsupplier_code = "S-44"\ndead_time'
PART = """
[parts.P]
designation = "30 A 34 x 20 - S5"
drawing = "D-4471"
revision = "B"
customer_part = "771-0042"
measure.s3 = { gauge = "wall", points = 1, balloon = 7 }
"""
BY = ("--by", "QE")


@pytest.fixture
def certify(qc, shop):
    shop.configure(PART)
    shop.config.write_text(shop.config.read_text().replace("dead_time", ISSUER))

    def release_and_export(*options):
        assert not qc("batch", "release", "L1", *BY, *options).returncode
        return qc("export", "L1", "--format", "certificate", "-o", "c.pdf")

    return release_and_export


def test_it_has_the_delivered_pieces_and_none_of_the_others(qc, shop, certify):
    sizes = ("1.990", "2.004", "1.996", "1.986", "2.007")
    shop.measure("P", "L1", *sizes, order=Order("PO-1", "CuPb 7", "Nordic AB"))
    qc("dispose", "L1", "2", "--as", "scrap", *BY, "--reason", "melted down")
    qc("void", "L1", "4", *BY, "--reason", "dropped")
    assert not certify("--reason", "the reject is held").stderr
    [page] = pages("c.pdf")
    for words in (
        "Example Ltd 1 Works Road · Supplier code S-44",
        "Drawing D-4471 Revision B Customer Nordic AB Customer's part 771-0042",
        "Material lot CuPb 7 Quantity 2 pieces, all measured",
        "7 Wall s3 1.985 to 2.000 2 1.990 1.996 0",
        "meets order PO-1",
        "covers dimensions alone",
        "Released by QE",
    ):
        assert words in page
    for words in ("2.004", "2.007", "1.986", "melted", "dropped", "reject", "backing", "3.1"):
        assert words not in page
    assert largest_words("c.pdf") == "Certificate of inspection RELEASED, CONFORMING"


def test_a_concession_is_delivered_and_qualifies_the_claim(qc, shop, certify):
    shop.measure("P", "L1", "1.990", "2.004")
    qc("dispose", "L1", "2", "--as", "concession", *BY, "--reason", "permit C-118")
    certify()
    [page] = pages("c.pdf")
    assert "2 1.990 2.004 1" in page
    assert "2 s3 high by 4 µm permit C-118 QE" in page
    assert "meets" not in page
    assert largest_words("c.pdf").endswith("RELEASED WITH RESERVATIONS")


def test_it_counts_only_the_imported_pieces_that_are_delivered(certify, imported):
    imported("P", "L1", "s3", "1.990", "1.991", "2.004")
    certify("--reason", "agreed")
    [page] = pages("c.pdf")
    assert "2 pieces imported" in page
    assert "No gauge or calibration is claimed" in page
    assert "3 pieces" not in page


def test_there_is_none_for_a_batch_with_nothing_to_deliver(shop, certify):
    shop.measure("P", "L1", "2.004")
    done = certify("--reason", "to be sorted")
    assert (done.returncode, "nothing to certify" in done.stderr) == (2, True)
    assert not (shop.folder / "c.pdf").exists()


@pytest.mark.parametrize(("operator", "is_3_1"), [("op 14", True), ("qe", False)])
def test_3_1_needs_a_signer_who_measured_nothing(qc, shop, certify, monkeypatch, operator, is_3_1):
    shop.measure("P", "L1", "1.991", operator=operator)
    shop.measure("P", "L1", "1.995")
    qc("void", "L1", "1", *BY, "--reason", "dropped")
    for variable in ("QCSTATION_SECRET", "QCSTATION_NEW_SECRET"):
        monkeypatch.setenv(variable, "a long secret")
    qc("person", "add", "QE", "--role", "quality")
    certify()
    assert ("EN 10204 3.1" in largest_words("c.pdf")) == is_3_1
    assert ("10204" in pages("c.pdf")[0]) == is_3_1


def test_twenty_characteristics_fit_on_one_page(shop, certify, imported):
    names = [f"c{letter}" for letter in "abcdefghijklmnopqrs"]
    more = "".join(f'measure.{name} = {{ gauge = "wall", upper = 2 }}\n' for name in names)
    shop.config.write_text(shop.config.read_text() + more)
    imported("P", "L1", ",".join(["s3", *names]), ",".join(["1.990"] * 20))
    certify()
    assert len(pages("c.pdf")) == 1
