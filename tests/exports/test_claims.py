"""No export says more than the records show, least of all in its largest words."""

import csv
from pathlib import Path

import pytest

from qcstation.exports.pdf.study_report import write_study
from qcstation.records.batches import Order
from qcstation.statistics.study_data import Type1Study
from qcstation.statistics.study_type1 import analyse_type1

from support.paper import largest_words, pages, text_of

CALIBRATION = 'asset = "G-0412"\ncertificate = "K 118"'


@pytest.mark.parametrize(
    ("decision", "report", "label", "code", "columns"),
    [
        ("close", "NOT RELEASED", "PASS NOT RELEASED", "V/PASS", ("closed", "conforming")),
        ("release", "RELEASED, CONFORMING", "PASS", "V/PASS", ("released", "conforming")),
        ("reject", "REJECTED", "REJECTED", "V/REJECTED", ("rejected", "rejected")),
    ],
)
def test_every_format_has_the_standing(qc, shop, decision, report, label, code, columns):
    shop.measure("ONE", "V", "1.990", order=Order(material_lot="CuPb 7"))
    qc("batch", decision, "V", "--by", "QE")
    for format in ("pdf", "labels", "csv", "dfq"):
        qc("export", "V", "--format", format)
    assert largest_words("exports/V.pdf") == f"Inspection report {report}"
    assert all(report in page for page in pages("exports/V.pdf"))
    assert "set backing" not in text_of("exports/V.pdf")
    assert largest_words("exports/V-labels.pdf") == label
    assert text_of("exports/V-labels.pdf").endswith(code)
    assert "Material lot CuPb 7" in text_of("exports/V-labels.pdf")
    [row] = csv.DictReader(Path("exports/V.csv").read_text("utf-8-sig").splitlines())
    assert (row["batch_state"], row["batch_standing"], row["nominal_mm"]) == (*columns, "2.000")
    assert f"K1900 {report}." in Path("exports/V.dfq").read_text("cp1252")


def test_disposed_pieces_get_bins_of_their_own(qc, shop):
    shop.measure("ONE", "V", "2.001", "2.002", "2.003", "2.004")
    for serial, disposition in enumerate(("scrap", "rework", "concession"), 1):
        qc("dispose", "V", serial, "--as", disposition, "--by", "QE", "--reason", "so decided")
    qc("export", "V", "--format", "labels", "-o", "a.pdf")
    codes = [word for word in text_of("a.pdf").split() if word.startswith("V/")]
    assert codes == ["V/CONCESSION", "V/REJECT", "V/REWORK", "V/SCRAP"]
    qc("export", "V", "-o", "a.csv")
    rows = csv.DictReader(Path("a.csv").read_text("utf-8-sig").splitlines())
    assert [row["disposition"] for row in rows] == ["scrap", "rework", "concession", ""]


def test_imported_pieces_are_marked_and_claim_no_certificate(qc, shop, imported):
    shop.configure(wall=CALIBRATION)
    shop.measure("ONE", "V", "1.990")
    imported("ONE", "V", "s3", "1.9925")
    qc("export", "V", "-o", "a.pdf")
    text = text_of("a.pdf")
    assert "1 1.9900 PASS 20" in text
    assert "2 1.9925 PASS, imported" in text
    assert "Gauges 1 piece was imported from a file. No gauge or calibration is claimed" in text
    assert "These figures include imported readings" in text


def test_a_corrected_size_has_its_gauge_s_decimals_and_its_temperature(exported):
    text = text_of(exported("pdf", "pins"))
    assert "Part temperature 30 °C" in text
    assert "11.994" in text
    assert "11.993621" not in text


@pytest.mark.parametrize(("subgroup", "cited"), [(1, "piece S31"), (2, "pieces S31 to S32")])
def test_a_signal_cites_serials(qc, shop, imported, subgroup, cited):
    shop.configure(
        f'[parts.P]\nsubgroup = {subgroup}\nmeasure.D = {{ gauge = "wall", lower = 1, upper = 3 }}'
    )
    sizes = [f"1.99{n * n % 5}" for n in range(32)]
    sizes[30] = "2.030"
    imported("P", "V", "serial,D", *(f"S{n},{size}" for n, size in enumerate(sizes, 1)))
    for serial in ("S1", "S2"):
        qc("void", "V", serial, "--by", "QE", "--reason", "dropped")
    qc("export", "V", "-o", "a.pdf")
    assert f"upper control limit ({cited})" in text_of("a.pdf")


def test_a_study_says_what_it_lacks_and_a_doubt_qualifies_it():
    result = analyse_type1(Type1Study(tuple(100 * (n % 3) for n in range(50)), 100, 50_000), None)
    write_study(result, Path("a.pdf"), "air.csv", [("Gauge", "G-7"), ("Approver", "QE")])
    assert largest_words("a.pdf").endswith("study CAPABLE")
    assert "Measuring not stated Measured not stated Gauge G-7" in text_of("a.pdf")
    assert "Approver QE Date, signature" in text_of("a.pdf")
    write_study(result, Path("a.pdf"), "air.csv", [("In doubt", "the gauge drifted")])
    assert largest_words("a.pdf").endswith("CAPABLE, WITH RESERVATIONS")
