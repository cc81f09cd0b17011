import json
from pathlib import Path

import pytest
from pypdf import PdfReader

from qcstation.lengths import nm
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme_file import BUILT_IN, load_scheme

from support.schemes import HALVES, MAIN, loaded, saved


def test_each_half_has_its_own_walls(qc):
    file = saved(HALVES)
    proof = json.loads(qc("scheme", "check", file, "--json").stdout)
    # 5.010 less 2.503 and 2.481, and 5.022 less 2.500 and 2.478.
    assert (proof["proved"], proof["clearance"]) == (True, {"lower": 0.026, "upper": 0.044})
    assert (
        "A (red) on top, B (black) below" in qc("select", "--scheme", file, "--housing", 2).stdout
    )
    assert "--half upper" in qc("grade", "2.482", "--scheme", file).stderr
    assert "B, black" in qc("grade", "2.482", "--scheme", file, "--half", "lower").stdout
    assert qc("grade", "2.482", "--scheme", file, "--half", "upper").returncode == 1
    qc("scheme", "show", file, "--pdf", "chart.pdf")
    [page] = PdfReader("chart.pdf").pages
    assert all(text in page.extract_text() for text in ("Lower wall", "2.478 to 2.481"))


def test_a_pair_names_the_upper_shell_first(qc):
    text = HALVES.replace("B = { lower = 2.481", "C = { lower = 2.481")
    assert 'no lower wall grade "B"' in qc("scheme", "check", saved(text)).stderr


@pytest.mark.parametrize(
    "stock",
    [
        "half,grade,count\nUpper,A,1\nupper,B,5\nlower,A,2\n",
        "grade,count\nupper a,1\nupper B,5\nlower A,2\n",
    ],
)
def test_upper_and_lower_shells_are_two_stocks(qc, stock):
    Path("stock.csv").write_text(stock)
    Path("sets.csv").write_text("id,housing,journal\na,60.011,55\nb,60.011,55\nc,60.015,55\n")
    options = ("--sets", "sets.csv", "--stock", "stock.csv", "--json")
    found = json.loads(qc("match", "--scheme", saved(HALVES), *options).stdout)
    assert {a["id"]: a["pair"] for a in found["assignments"]} == {"a": ["A", "A"], "c": ["B", "A"]}
    assert found["left"] == {"upper A": 0, "upper B": 4, "lower A": 0, "lower B": 0}
    demand = json.loads(qc("scheme", "demand", "plant.toml", *options).stdout)
    expected = {name: grade["expected"] for name, grade in demand["grades"].items()}
    assert expected == {"upper A": 3, "upper B": 0, "lower A": 2, "lower B": 1}
    assert demand["served"] == 2


def test_a_stock_row_must_say_which_half(qc):
    Path("stock.csv").write_text("grade,count\nA,4\n")
    refused = qc("match", "--scheme", saved(HALVES), "--sets", "none.csv", "--stock", "stock.csv")
    assert "Choose from: upper A, upper B, lower A, lower B" in refused.stderr


@pytest.mark.parametrize("name", [*BUILT_IN, MAIN, HALVES], ids=range(8))
def test_an_undersize_changes_no_clearance(name):
    scheme = load_scheme(name) if name in BUILT_IN else loaded(name)
    assert prove(scheme.with_undersize(nm("0.25"))) == prove(scheme)


def test_an_undersize_takes_a_smaller_journal_and_thicker_walls(qc):
    scheme = ("--scheme", "iso13778-5", "--undersize", "0.25")
    assert "A, blue (2.097 to 2.103)" in qc("grade", "2.100", *scheme).stdout
    select = ("select", *scheme, "--housing", "50.009", "--journal")
    assert json.loads(qc(*select, "45.759", "--json").stdout)["pair"] == ["B", "B"]
    assert qc(*select, "46.009").returncode == 1


@pytest.mark.parametrize(
    ("undersize", "said"), [("-0.25", "no minus sign"), ("250", "as large as"), ("0.025", "0.0125")]
)
def test_an_undersize_that_cannot_be_is_refused(qc, undersize, said):
    assert said in qc("scheme", "check", saved(MAIN), "--undersize", undersize).stderr
