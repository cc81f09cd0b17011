"""Schemes that hold only what a drawing or a workshop manual gives."""

import json
import re
from itertools import combinations
from pathlib import Path

import pytest
from pydantic import TypeAdapter
from pypdf import PdfReader

from qcstation.schemes.proof import prove
from qcstation.schemes.scheme import Scheme

from support.schemes import CHART, MAIN, ROD, loaded, saved

FIGURES = ("clearance", "housing", "journal", "wall")
SUBSETS = [set(some) for count in range(1, 5) for some in combinations(FIGURES, count)]


def without(*keys):
    text = ROD
    for key in keys:
        text = re.sub(rf"(?m)^{key} = .*\n|^\[{key}\]\n(\S+ = .*\n)+", "", text)
    return text


@pytest.mark.parametrize("missing", SUBSETS, ids=lambda some: "-".join(sorted(some)))
def test_each_command_works_or_names_the_figure_that_it_lacks(qc, missing):
    file = saved(without(*missing))
    Path("sets.csv").write_text("id,housing,journal\n1,50.003,46.003\n")
    Path("stock.csv").write_text("grade,count\nmid,2\n")
    select = ("select", "--scheme", file, "--housing")
    match = ("match", "--scheme", file, "--sets", "sets.csv", "--stock", "stock.csv")
    hot = ("--temperature", 90, "--housing-expansion", "steel", "--journal-expansion", "steel")
    needs = {
        ("scheme", "show", file): set(),
        ("scheme", "check", file): set(),
        (*select, "1"): set(),
        (*select, "50.003"): {"housing"},
        (*select, "1", *hot): {"housing", "journal", "wall"},
        ("grade", "1.980", "--scheme", file): {"wall"},
        match: {"housing", "journal"},
        (*match, "--by-measurement"): set(FIGURES),
        ("scheme", "demand", file, "--sets", "sets.csv"): {"housing", "journal"},
    }
    for command, needed in needs.items():
        result = qc(*command)
        assert result.returncode == (2 if needed & missing else 0), (command, result.stderr)
        assert "None" not in result.stdout
        if result.returncode:
            said = result.stderr.partition("gives no")[2]
            assert any(figure in said for figure in needed & missing), result.stderr

    # 50.000 to 50.006, less 46.000 to 46.006, less twice 1.978 to 1.984.
    clearance = {"lower": 0.026, "upper": 0.05} if missing == {"clearance"} else None
    found = json.loads(qc(*select, "1", "--json").stdout)
    assert (found["pair"], found["clearance"]) == (["mid", "mid"], clearance)
    proof = json.loads(qc("scheme", "check", file, "--json").stdout)
    assert (proof["ok"], proof["proved"], proof["clearance"]) == (True, False, clearance)
    said = proof["notes"][0].partition("gives no")[2]
    assert {figure for figure in FIGURES if figure in said} == missing

    adapter, scheme = TypeAdapter(Scheme), loaded(without(*missing))
    assert adapter.validate_json(adapter.dump_json(scheme)) == scheme


def test_walls_alone_grade_and_select_nothing(qc):
    file = saved(without("clearance", "housing", "journal", "pairs"))
    assert qc("grade", "1.985", "--scheme", file).stdout.startswith("Grade thick, blue")
    checked = qc("scheme", "check", file)
    assert (checked.returncode, "NOT PROVED" in checked.stdout) == (0, True)
    assert "has no pairs" in qc("select", "--scheme", file).stderr
    assert "has no pairs" in qc("scheme", "demand", file, "--count", 5).stderr
    assert qc("scheme", "show", file, "--pdf", "walls.pdf").returncode == 0
    assert "1.984 to 1.990" in PdfReader("walls.pdf").pages[0].extract_text()


def test_what_is_given_is_still_checked():
    walls = without("clearance", "housing", "journal", "pairs")
    assert "leave a gap" in prove(loaded(walls, "lower = 1.984", "lower = 1.985")).problems[0]
    assert "Cell 2.B" in prove(loaded(CHART, '2.B = ["STD2+STD2"]')).problems[0]


def test_a_chart_of_stamps_is_given_no_colour_and_no_size(qc):
    options = ("--scheme", saved(CHART), "--housing", "1", "--journal", "b", "--json")
    assert json.loads(qc("select", *options).stdout)["colours"] == ["green", None]
    shown = json.loads(qc("scheme", "show", "plant.toml", "--json", "--pdf", "chart.pdf").stdout)
    assert shown["housing"]["1"] == {"lower": None, "upper": None, "colour": None}
    [page] = PdfReader("chart.pdf").pages
    assert "not proved" in page.extract_text()
    assert "0.000" not in page.extract_text()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('name = "Empty"', "no grades and no pairs"),
        ('top = "thicker"\n' + CHART, "top: The scheme gives no wall sizes"),
        ('pairs.1.A = ["green"]', '"green" is not a pair'),
        ('pairs."1.A" = ["a+b"]', "a dot, then"),
        ("upper_wall.A = { lower = 2.5, upper = 2.506 }", "go together"),
        (re.sub(r"\[housing\]\n.*\n", "", MAIN), "difference: The scheme gives no housing sizes"),
    ],
)
def test_a_key_that_needs_more_says_what(qc, text, said):
    result = qc("scheme", "check", saved(text))
    assert (result.returncode, said in result.stderr) == (2, True)


def test_a_misprinted_clearance_is_noted():
    assert not prove(loaded(ROD)).notes
    assert "misprint" in prove(loaded(ROD, "upper = 0.050", "upper = 0.50")).notes[0]
