"""What leaves the records for parts with formulas, named points, two masters and inches."""

import csv
import json
import math
from pathlib import Path

import pytest
from aqdefreader import DfqFile
from openpyxl import load_workbook

from qcstation.cli.output.piece import piece_line
from qcstation.exports.pdf.study_report import write_study
from qcstation.statistics.study_data import Type1Study
from qcstation.statistics.study_type1 import analyse_type1

from support.paper import text_of

PARTS = """
[masters.SHELL]
size = -0.010
[masters.LOW]
size = 30.000
[masters.HIGH]
size = 30.050
expansion = 8
[parts.ROD]
expansion = 18
measure.s3 = { gauge = "wall", points = ["front", "rear"], balloon = 4, lower = 1.9, upper = 2 }
measure.side = { gauge = "wall" }
measure.D = { gauge = "block", master = ["LOW", "HIGH"], lower = 30, upper = 30.05 }
compute.drop = { formula = "max(s3) - side", lower = 0.005, upper = 0.015 }
compute.ratio = { formula = "side / range(s3)", lower = 0 }
[parts.ROD.measure.crush]
gauge = "wall"
method = "crush"
master = "SHELL"
load = 4500
block = "K7"
diameter = 50
lower = -0.04
upper = 0.06
[parts.INCH]
unit = "in"
grades = { thin = { lower = 0.0776, upper = 0.0780 }, thick = { lower = 0.0780, upper = 0.0784 } }
measure.s3 = { gauge = "wall", points = 1 }
"""


@pytest.fixture
def rod(shop):
    shop.configure(PARTS, wall="expansion = 11.5")
    with shop.bench("ROD") as run:
        run.bench.set_temperatures("25 22")
        run.bench.master()
        run.read("-0.024", "0.025", channel=2)
        run.read("0.100")
        run.piece("1.985 1.985 1.975 0.010 0.095")


@pytest.fixture
def inch(shop, imported):
    """The last size is a nanometre over the upper limit, 0.0784 in."""
    shop.configure(PARTS)
    imported("INCH", "I1", "s3", "0.0777", "0.07825", "1.991361 mm")


def export(qc, file, *arguments):
    done = qc("export", *arguments, "-o", file)
    assert done.returncode == 0, done.stderr
    return Path(file)


def characteristics(path):
    [part] = DfqFile(path.read_bytes().decode("cp1252").split("\r\n")).get_parts()
    return {each.get_data("K2002"): each for each in part.get_characteristics()}


def worked_out(row):
    """A size by the formulas in the manual."""

    def number(name):
        return float(row[name] or 0)

    def growth(of, at=None):
        return 1 + number(f"{of}_expansion") * (number(f"{at or of}_temperature_c") - 20) / 1e6

    change = (number("indicated_mm") - number("zero_mm")) * number("gain")
    if row["second_master"]:
        span = number("second_master_mm") * growth("second_master", "master")
        span -= number("master_mm") * growth("master")
        shown = number("second_indicated_mm") - number("zero_mm")
        assert number("gain") == pytest.approx(span / shown, abs=1e-11)
    if row["method"] == "crush":
        warmer = growth("part") - growth("master")
        return number("master_mm") + change - math.pi / 2 * number("block_diameter_mm") * warmer
    if row["master"]:
        return (number("master_mm") * growth("master") + change) / growth("part")
    return change * growth("gauge") / growth("part")


def test_every_size_can_be_worked_out_again_from_the_csv(rod, qc):
    with export(qc, "a.csv", "L1").open(encoding="utf-8-sig", newline="") as file:
        front, rear, side, bore, crush, drop, ratio = csv.DictReader(file)
    for row in (front, rear, side, bore, crush):
        assert float(row["value_mm"]) == pytest.approx(worked_out(row), abs=0.51e-6)
    assert (rear["point_name"], rear["balloon"], side["lower_mm"]) == ("rear", "4", "")
    assert (crush["load_n"], crush["block"], crush["value_mm"][0]) == ("4500", "K7", "-")
    assert (drop["source"], drop["formula"], drop["gauge"]) == ("computed", "max(s3) - side", "")
    assert float(drop["value_mm"]) == round(float(front["value_mm"]) - float(side["value_mm"]), 6)
    assert (ratio["value_mm"], ratio["verdict"]) == ("", "undecided")


def test_every_report_says_how_a_size_was_found(rod, qc):
    report, trace = text_of(export(qc, "a.pdf", "L1")), qc("trace", "1").stdout
    book = load_workbook(export(qc, "a.xlsx", "L1"))
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    # (30.05 × 1.000016 − 30 × 1.000023) / 0.049
    for text in (report, trace, cells):
        for words in ("balloon 4", "computed as max(s3) - side", "load 4500 N, block K7"):
            assert words in text
        for words in ("master HIGH of 30.050 mm", "gain 1.016139", "no value", "rear"):
            assert words in text
    assert "go / no-go" not in report
    assert "test crush" not in report
    [piece] = json.loads(qc("trace", "1", "--json").stdout)["pieces"]
    assert [master["size"] for master in piece["readings"][3]["masters"]] == [30, 30.05]

    found = characteristics(export(qc, "a.dfq", "L1"))
    assert (found["side"].get_data("K2004"), found["side"].get_data("K2142")) == (0, "mm")
    assert found["drop"].get_data("K2900") == "computed as max(s3) - side"
    assert "\x0f0\x14255\x14" in Path("a.dfq").read_text("cp1252")  # the ratio has no value
    assert qc("verify", export(qc, "a.json", "L1")).returncode == 0


def test_an_inch_part_is_printed_in_inches_and_never_rounded_onto_its_limit(inch, qc):
    report = text_of(export(qc, "a.pdf", "I1"))
    for words in ("Limits, in", "0.0776 to 0.0784", "Run chart, in", "3 0.07841 FAIL, imported"):
        assert words in report
    assert "0.07760 to 0.07800 in" in text_of(export(qc, "b.pdf", "I1", "--format", "labels"))
    assert "0.0784001 in, fail, limits 0.0776 to 0.0784" in qc("trace", "3").stdout
    [wall] = characteristics(export(qc, "a.dfq", "I1")).values()
    assert (wall.get_data("K2142"), wall.get_data("K2111")) == ("in", "0.0784")
    assert [each.value for each in wall.get_measurements()] == [0.0777, 0.07825, 0.07840004]
    assert ",1.991361,1.97104,1.99136,fail," in export(qc, "a.csv", "I1").read_text("utf-8")


def test_a_workbook_of_both_units_keeps_them_apart(inch, imported, qc):
    imported("ONE", "M1", "s3", "1.990")
    book = load_workbook(export(qc, "a.xlsx", "I1", "M1"))
    pieces = [row[2:4] for row in book["Pieces"].values]
    assert (pieces[0], pieces[3:]) == (("s3 (in)", "s3 (mm)"), [(0.0784001, None), (None, 1.99)])
    readings = [(row[4], row[7]) for row in book["Readings"].values]
    assert readings[0] == ("Value (in)", "Value (mm)")
    assert readings[3:] == [(0.0784001, 1.991361), (None, 1.99)]
    summary = [row[2:6] for row in book["Summary"].values]
    for unit, row in (("in", (0.0776, 0.0784, 0.0777, 0.0784001)), ("mm", (1.985, 2, 1.99, 1.99))):
        heading = (f"Lower ({unit})", f"Upper ({unit})", "Smallest", "Largest")
        assert summary[summary.index(heading) + 1] == row


def test_a_piece_s_line_is_in_the_unit_of_its_plan(shop):
    shop.configure(PARTS)
    with shop.bench("INCH") as run:
        line = piece_line(run.piece("1.9812"), as_json=False)
    assert line.endswith("s3 0.0780 in")


def test_a_study_of_an_inch_part_lists_inches(tmp_path):
    study = Type1Study(tuple(25_400_000 + 254 * (n % 3) for n in range(25)), 25_400_000, 50_800)
    write_study(analyse_type1(study, None), tmp_path / "a.pdf", "air", unit="in")
    assert "1 1.00000 1.00001 1.00002" in text_of(tmp_path / "a.pdf")
