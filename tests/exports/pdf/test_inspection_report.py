"""The PDF report and the bin labels, by the text that a reader finds in them."""

import re

import numpy as np

from qcstation.exports.pdf.plots import histogram, plot
from qcstation.lengths import Limits
from qcstation.statistics.capability import capability

from support.paper import pages


def test_the_report_has_what_an_auditor_asks_for(exported):
    every = pages(exported("pdf", "shells"))
    for number, page in enumerate(every, 1):
        assert f"Page {number} of {len(every)}" in page
    text = " ".join(every)
    for expected in (
        "Customer Łódź Ελλάς Моторы",
        "Order WO-1",
        "Of 4 valid pieces, 1 failed.",
        "B yellow 1.978 to 1.984 2",
        "1.972 to 1.990 ISO 13778 scheme 5",
        "RELEASED WITH RESERVATIONS By QE 2",
        "Run chart",
        "Histogram",
        "Worst point: point 2",
        "Mean 1.97950 mm",
        "Charted mean 1.98275 mm",
        "3 FAIL s3 point 1 high by 3 µm",
        "2 PASS, flagged s3 point 2 low by 2 µm",
        "was pass, grade C: s3 1.986, s3 1.985 · dropped",
        "G-0412 K 118 valid, due 2099-01-31",
    ):
        assert expected in text


def test_its_head_checks_the_records_and_an_archive(qc, exported, history):
    [head] = set(re.findall("[0-9a-f]{64}", pages(exported("pdf", "pins"))[0]))
    assert qc("verify", "--head", head, "--config", history).returncode == 0
    assert qc("verify", exported("json", "pins"), "--head", head).returncode == 0
    assert qc("verify", exported("json", "looks"), "--head", head).returncode == 1


def test_a_period_has_an_overview_and_a_part_for_each_batch(exported):
    text = " ".join(pages(exported("pdf", "--from", "2020-01-01")))
    assert "All 11 8 3 0" in text
    assert "Batch =1+1 <b>&F ../x at bench-1" in text
    assert "1 piece flagged for gauge drift" in text
    assert "The batch has no valid pieces" in text
    assert "1 RELEASED WITH RESERVATIONS 3 NOT RELEASED, WITH RESERVATIONS 1 NOT RELEASED" in text


def test_a_list_that_is_cut_says_so(exported, monkeypatch):
    monkeypatch.setattr("qcstation.exports.pdf.inspection_report.MOST_ROWS", 5)
    assert " ".join(pages(exported("pdf", "shells"))).count("Only the first 5 are listed") == 1


def test_bars_span_whole_gauge_steps():
    _, counts = histogram(np.repeat(np.arange(1_970_000, 2_030_000, 1000.0), 10))
    assert counts.tolist() == [20] * 30


def test_a_long_run_is_thinned_but_keeps_its_one_reject():
    values = np.random.default_rng(1).normal(2_000_000, 1000, 50_000).round()
    values[31_337] = 2_020_000
    shapes = plot(capability(values, Limits(1_990_000, 2_010_000, ""), rules="none"), 500).contents
    [run] = (shape for shape in shapes if hasattr(shape, "points"))
    [dot] = (shape for shape in shapes if hasattr(shape, "cy"))
    assert len(run.points) <= 1600
    assert dot.cy == max(run.points[1::2])


def test_a_label_for_each_bin_that_holds_pieces(exported):
    [page] = pages(exported("labels", "shells"))
    a, b, reject, _ = re.split(r"shells/\w+", page)
    assert re.match("GRADE A RELEASED WITH RESERVATIONS blue 1.972 to 1.978 mm.* 1 piece Part", a)
    assert re.search("GRADE B .* yellow 1.978 to 1.984 mm.* 2 pieces Part", b)
    assert re.search("REJECT ?Do not use 1 piece ?Part", reject)
    assert "RELEASED" not in reject


def test_the_longest_name_fits_on_a_label(qc, imported):
    imported("ONE", "Ж" * 120, "s3", "1.990")
    qc("export", "Ж" * 120, "--format", "labels", "-o", "a.pdf")
    assert pages("a.pdf")[0].count("Ж") == 240
