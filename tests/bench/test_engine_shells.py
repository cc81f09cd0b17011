"""Engines with two parts of shells, with undersize shells, and with a chart of stamps."""

import csv
import json
from pathlib import Path

import pytest
from pypdf import PdfReader

from support.line import ENGINES, assembling, enter
from support.schemes import CHART, HALVES

SHELLS = """
[parts.TOP]
scheme = "halves.toml"
half = "upper"
measure.s3 = { gauge = "wall" }

[parts.BOTTOM]
scheme = "halves.toml"
half = "lower"
measure.s3 = { gauge = "wall" }

[parts.GROOVED]
scheme = "iso13778-5"
measure.s3 = { gauge = "wall" }

[parts.MAIN25]
scheme = "iso13778-5"
undersize = 0.25
measure.s3 = { gauge = "wall" }

[parts.CRANK25]
scheme = "iso13778-5"
undersize = 0.25
measure.D_J = { gauge = "block" }

[assemblies]
HALVES.bearings.main = { count = 3, shells = ["TOP", "BOTTOM"] }
GROOVE.bearings.main = { count = 1, shells = ["GROOVED", "MAIN"] }
CHART.bearings.main = { count = 1, scheme = "chart.toml" }
GROUND.bearings.main = { count = 1, shells = "MAIN25", housing = "BLOCK", journal = "CRANK25" }
"""


@pytest.fixture(autouse=True)
def _shells(shop):
    Path("halves.toml").write_text(HALVES)
    Path("chart.toml").write_text(CHART)
    shop.configure(ENGINES + SHELLS)


def held(qc):
    rows = json.loads(qc("stock", "--json").stdout)["stock"]
    return {f"{row['part']} {row['grade']}": row["count"] for row in rows if row["count"]}


def fittings(qc):
    for name in ("e.json", "e.csv", "e.xlsx", "e.pdf"):
        assert qc("export", "--engine", "E1", "-o", name).returncode == 0
    assert json.loads(qc("verify", "e.json", "--json").stdout)["ok"]
    return json.loads(qc("trace", "E1", "--json").stdout)["engines"][0]["fittings"]


def exported_row():
    with Path("e.csv").open(encoding="utf-8-sig", newline="") as file:
        return next(csv.DictReader(file))


def test_each_half_leaves_its_own_stock(shop, qc):
    shop.measure("TOP", "T1", "2.501", "2.505")
    shop.measure("BOTTOM", "B1", "2.479", "2.480")
    with assembling(shop, "HALVES", "E1") as run:
        enter(run, "2")
        assert [offer.short for offer in run.bench.progress.offers] == [("lower B",), ()]
        enter(run, "", "1", "")
        assert not any(run.bench.shells(run.bench.progress.bearings).values())
        run.bench.take_back("main 2", "QE 2", "dropped")
    assert held(qc) == {"TOP A": 1, "BOTTOM A": 1}
    first, _ = fittings(qc)
    assert (first["pair"], first["colours"]) == (["B", "A"], ["green", "green"])
    assert first["clearance"] == {"lower": 0.026, "upper": 0.044}
    assert (exported_row()["shells"], exported_row()["lower_shells"]) == ("TOP", "BOTTOM")

    Path("sets.csv").write_text("id,housing,journal\na,60.011,55\nb,60.011,55\n")
    match = ("match", "--scheme", "halves.toml", "--sets", "sets.csv", "--json", "--stock-of")
    assert json.loads(qc(*match, "TOP", "--stock-of", "BOTTOM").stdout)["matched"] == 1
    assert "not the upper shell" in qc(*match, "BOTTOM", "--stock-of", "TOP").stderr
    assert "once for the lower" in qc(*match, "TOP").stderr


def test_two_parts_of_one_wall_table_take_a_mixed_pair_either_way_up(shop, qc):
    shop.measure("GROOVED", "G1", "1.981")
    shop.measure("MAIN", "M1", "1.975 1.975")
    with assembling(shop, "GROOVE", "E1") as run:
        enter(run, "A", "B", "")  # ISO 13778 table 5b gives A+B
    assert (fittings(qc)[0]["pair"], held(qc)) == (["B", "A"], {})


def test_a_chart_of_stamps_is_recorded_with_no_clearance(shop, qc):
    with assembling(shop, "CHART", "E1") as run:
        enter(run, "", "50.003")
        assert "Type the housing's stamp." in run.notices[0]
        assert "no housing sizes" in run.notices[1]
        enter(run, "1", "b", "")
    [fitting] = fittings(qc)
    assert (fitting["pair"], fitting["clearance"]) == (["green", "STD2"], None)
    assert exported_row()["clearance_lower_mm"] == ""
    assert "clearance not known" in qc("trace", "E1").stdout
    assert "not proved" in PdfReader("e.pdf").pages[0].extract_text()


def test_a_reground_journal_takes_undersize_shells(shop, qc):
    shop.measure("MAIN25", "U1", "2.106", "2.106", "2.100")
    with assembling(shop, "GROUND", "E1") as run:
        run.read("50.009", "50.009")
        run.read("45.759", channel=2)
        enter(run, "")
    # 50.009 - 45.759 = 4.250, less two walls of 2.103 to 2.109.
    assert fittings(qc)[0]["clearance"] == {"lower": 0.032, "upper": 0.044}
    assert held(qc) == {"MAIN25 A": 1}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('["TOP", "BOTTOM"]', '["BOTTOM", "TOP"]', "cannot be the upper shell"),
        ('["TOP", "BOTTOM"]', '"TOP"', "cannot be the lower shell"),
        ('["TOP", "BOTTOM"]', '["TOP", "TOP", "BOTTOM"]', "one part, or two"),
        ('["GROOVED", "MAIN"]', '["GROOVED", "MAIN25"]', "different schemes or undersizes"),
        ('journal = "CRANK25"', 'journal = "CRANK"', "different schemes or undersizes"),
        ('half = "upper"', "", "parts.TOP.scheme: The scheme has an upper and a lower"),
        ('"halves.toml"', '"chart.toml"', "gives no wall sizes"),
    ],
)
def test_shells_that_do_not_go_together_are_refused(shop, qc, old, new, said):
    shop.configure(ENGINES + SHELLS.replace(old, new, 1))
    refused = qc("assemble")
    assert (refused.returncode, said in refused.stderr) == (2, True)
