import json

import pytest

from qcstation.lengths import Range
from qcstation.schemes.grading import Grade, Grading

from support.schemes import MAIN, ROD, saved


@pytest.mark.parametrize(
    ("scheme", "of", "value", "grade", "candidates"),
    [
        (1, "wall", "1.971999", None, ""),
        (1, "wall", "1.972", "A", "A"),
        (1, "wall", "1.978", "A", "A"),
        (1, "wall", "1.978001", None, ""),
        (2, "wall", "1.974", "A", "AB"),
        (2, "wall", "1.974001", "B", "B"),
        (3, "wall", "1.977", "C", "BC"),
        (3, "wall", "1.9775", "C", "BC"),
        (3, "wall", "1.977501", "B", "BC"),
        (3, "wall", "1.9805", "B", "AB"),
        (3, "wall", "1.981", "A", "AB"),
        (4, "wall", "1.987", "D", "DE"),
        (5, "wall", "1,981", "B", "B"),
        (5, "housing", "50.006", "A", "AB"),
        (5, "journal", "46.012001", "C", "C"),
        (6, "wall", "1.988", "B", "AB"),
        (6, "wall", "1.9881", "A", "A"),
        (6, "wall", "1.9941", None, ""),
        (6, "housing", "50.0065", "7", "7"),
        (6, "housing", "50.006499", "6", "6"),
        (6, "journal", "45.9995", "0", "0"),
        (6, "journal", "46.0185", None, ""),
    ],
)
def test_edges_overlaps_and_rounding(qc, scheme, of, value, grade, candidates):
    result = qc("grade", value, "--scheme", f"iso13778-{scheme}", "--of", of, "--json")
    shown = json.loads(result.stdout)
    assert (shown["grade"], "".join(shown["candidates"])) == (grade, candidates)
    assert result.returncode == (0 if grade else 1)
    assert bool(shown["colour"]) == bool(grade)


@pytest.mark.parametrize(
    ("of", "readings", "said"),
    [
        ("wall", ["1.977", "1.981"], "Grade B, yellow"),
        ("wall", ["1.981", "1.970"], "The reading 1.970 is outside every grade"),
        ("journal", ["46.013", "46.001"], "Grade C"),
        ("housing", ["50.013", "50.001"], "Grade A"),
    ],
)
def test_the_reading_that_counts(qc, of, readings, said):
    assert said in qc("grade", *readings, "--of", of, "--scheme", "iso13778-5").stdout


def test_a_largest_reading_above_every_grade_says_no(qc):
    result = qc("grade", "1.981", "1.991", "--scheme", "iso13778-5")
    assert result.returncode == 1
    assert "1.991 is above every grade" in result.stderr


def test_each_part_has_its_own_edge_rule(qc):
    scheme = saved(ROD, new='edge = { housing = "larger" }')
    assert "Grade 2" in qc("grade", "50.006", "--of", "housing", "--scheme", scheme).stdout
    assert "Grade thin" in qc("grade", "1.978", "--scheme", scheme).stdout


@pytest.mark.parametrize(("value", "grade"), [("1.993499", "02"), ("1.9935", "03")])
def test_resolution_closes_a_printed_gap(qc, value, grade):
    assert (
        json.loads(qc("grade", value, "--scheme", saved(MAIN), "--json").stdout)["grade"] == grade
    )


@pytest.mark.parametrize(("edge", "owner"), [("smaller", "narrow"), ("larger", "wide")])
def test_a_shared_edge_goes_by_the_rule_and_not_to_the_nearer_middle(edge, owner):
    grading = Grading((Grade("wide", Range(12, 30)), Grade("narrow", Range(10, 12))), edge)
    assert [grade.name for grade in grading.eligible(12)] == [owner]
    assert grading.grade(12).name == owner
    assert grading.span == Range(10, 30)


@pytest.mark.parametrize(
    ("value", "scheme", "said"),
    [("NaN", "iso13778-5", "not a number"), ("1.98", "iso13778", "iso13778-6")],
)
def test_bad_input(qc, value, scheme, said):
    result = qc("grade", value, "--scheme", scheme)
    assert result.returncode == 2
    assert said in result.stderr
