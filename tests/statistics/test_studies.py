import json
from dataclasses import asdict
from itertools import product

import numpy as np
import pytest
from pydantic import TypeAdapter
from pypdf import PdfReader
from scipy import stats

from qcstation.lengths import Range
from qcstation.schemes.grading import Grade, Grading
from qcstation.statistics.as_json import json_fields
from qcstation.statistics.as_text import describe
from qcstation.statistics.misgrading import misgrading
from qcstation.statistics.study_data import CrossedStudy, Trial, Type1Study
from qcstation.statistics.study_rr import gauge_rr
from qcstation.statistics.study_type1 import type1

# Variances: repeatability 2, interaction 7, appraiser 0, parts (976 / 3 - 16) / 4.
CELLS = {"1": [(1, 3), (5, 7)], "2": [(15, 17), (11, 13)], "3": [(21, 23), (21, 23)]}
ROWS = [
    f"{part},{who},{trial},{value}"
    for part, cells in CELLS.items()
    for who, cell in zip(["op 14", "<b>QE 2"], cells, strict=True)
    for trial, value in enumerate(cell, 1)
]
MASTER = ["1.9809", "1.9811", "1.9813"]


def crossed(values, tolerance=None):
    values = np.asarray(values)
    places = product(*map(range, values.shape))
    return CrossedStudy(tuple(Trial(*map(str, at), int(values[at])) for at in places), tolerance)


def grading(*ranges, **options):
    return Grading(tuple(Grade(str(n), Range(*r)) for n, r in enumerate(ranges)), **options)


@pytest.fixture
def table(tmp_path):
    def write(rows, heading="part,appraiser,trial,value"):
        (tmp_path / "study.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        return "study.csv"

    return write


def test_a_large_study_recovers_the_sigmas_that_made_it():
    draw = np.random.default_rng(5).normal
    shapes = {5000: (60, 1, 1), 900: (1, 40, 1), 600: (60, 40, 1), 300: (60, 40, 3)}
    part, appraiser, *others = (draw(0, sigma, shape) for sigma, shape in shapes.items())
    result = gauge_rr(crossed(2e6 + part + appraiser + sum(others)))
    found = (result.pv, result.appraiser, result.interaction, result.ev)
    assert found == pytest.approx((part.std(ddof=1), appraiser.std(ddof=1), 600, 300), rel=0.04)


@pytest.mark.parametrize(("twist", "pooled"), [(1600, True), (1610, False)])
def test_the_interaction_is_pooled_above_five_per_cent(twist, pooled):
    # F is twist² / 500 000 on 2 and 6 degrees of freedom, and 5.143 is its 5 % point.
    cells = np.array([[0, twist], [twist, 0], [0, 0]]) + np.array([[0], [9000], [18_000]])
    values = np.stack([cells, cells + 1000], axis=2)
    result = gauge_rr(crossed(values))
    assert result.interaction_p == pytest.approx(stats.f.sf(twist**2 / 500_000, 2, 6))
    assert result.pooled is pooled


def test_one_appraiser_gives_repeatability_alone():
    result = gauge_rr(crossed([[[1, 3]], [[11, 13]]]))
    assert (result.ev**2, result.av, result.pv**2) == pytest.approx((2, 0, 49))
    assert "One appraiser" in result.warnings[0]


@pytest.mark.parametrize("second", [1000, 5000])
def test_a_gauge_that_never_varies_is_not_called_perfect(second):
    result = gauge_rr(crossed([[[1000, 1000]] * 2, [[second, second]] * 2], 9000))
    assert (result.percent_grr, result.percent_tolerance, result.ndc) == (None,) * 3
    assert "too coarse" in describe(result).warnings[0]
    master = type1(Type1Study((second,) * 30, 1000, 9000))
    assert (master.cg, master.capable, master.bias) == (None, None, second - 1000)
    assert dict(describe(master).rows)["Result"] == "not judged"
    json.dumps([json_fields(result), json_fields(master)], allow_nan=False)


def test_type1_bias_is_tested_against_its_scatter():
    values = tuple(np.random.default_rng(2).integers(900, 1200, 50).tolist())
    result = type1(Type1Study(values, 1030, 15_000))
    assert result.bias_p == pytest.approx(stats.ttest_1samp(values, 1030).pvalue)
    assert (result.capable, result.warnings) == (True, ())


def test_studies_survive_being_stored_as_json():
    for study in crossed([[[1, 3]], [[11, 13]]], 15), Type1Study((1, 2), 1, 15):
        assert TypeAdapter(type(study)).validate_json(json.dumps(asdict(study))) == study


def test_misgrading_of_a_fine_gauge_has_a_closed_form():
    # Each inner edge loses sigma / sqrt(2 pi) from either side, and each outer edge from one.
    result = misgrading(grading((0, 3000), (3000, 6000), (6000, 9000)), 300, step=1)
    loss = 300 / np.sqrt(2 * np.pi) / 9000
    assert (result.wrong_grade, result.rejected) == pytest.approx((4 * loss, 2 * loss), rel=5e-3)
    assert misgrading(grading((5, 5)), 300, step=1) is None


@pytest.mark.parametrize(
    ("grades", "step", "bias"),
    [
        (grading((0, 3000), (3000, 6000), (6000, 9000)), 1000, 0),
        (grading((0, 3000), (3000, 6000), edge="larger"), 500, 700),
        (grading((0, 4000), (3000, 7000), (8000, 9000)), 100, -300),
        (grading((0, 2000), (3000, 5000), (6000, 8000), resolution=1000), 100, 0),
    ],
)
def test_misgrading_matches_grading_simulated_shells(grades, step, bias):
    generator = np.random.default_rng(4)
    sizes = [s for s in generator.integers(-600, 9600, 20_000).tolist() if grades.candidates(s)]
    readings = ((sizes + generator.normal(bias, 600, len(sizes))) / step).round() * step
    given = [grades.grade(int(reading)) for reading in readings]
    wrong = [
        g is not None and g not in grades.candidates(s) for g, s in zip(given, sizes, strict=True)
    ]
    result = misgrading(grades, np.std(readings - sizes), step, bias)
    assert result.wrong_grade == pytest.approx(np.mean(wrong), abs=0.01)
    assert result.rejected == pytest.approx(given.count(None) / len(given), abs=0.01)


def test_rr_from_a_file_in_any_order(qc, table):
    shown = json.loads(qc("study", "rr", table(ROWS[::-1]), "--tolerance", 90, "--json").stdout)
    expected = {"ev": 2**0.5, "av": 7**0.5, "grr": 3, "pv": (232 / 3) ** 0.5, "ndc": 4}
    expected |= {"percent_grr": 300 / (9 + 232 / 3) ** 0.5, "percent_tolerance": 20}
    assert {name: shown[name] for name in expected} == pytest.approx(expected)


def test_type1_from_a_file_with_a_scheme(qc, table):
    options = "--reference", "1.981", "--tolerance", "0.018", "--scheme", "iso13778-5"
    shown = json.loads(qc("study", "type1", table(MASTER, "value"), *options, "--json").stdout)
    assert (shown["cg"], shown["cgk"], shown["bias"]) == pytest.approx((3, 1.7 / 0.6, 0.0001))
    assert 1 < shown["percent_wrong_grade"] < 3
    words = qc("study", "type1", "study.csv", *options).stdout
    assert "In the wrong grade" in words
    assert "Too few readings" in words


def test_a_tolerance_typed_in_micrometres_is_doubted(qc, table):
    run = qc("study", "type1", table(MASTER, "value"), "--reference", "1.981", "--tolerance", 18)
    assert "not in µm" in " ".join(run.stdout.split())


def test_reports_hold_the_result_and_every_reading(qc, table):
    def printed(*arguments):
        assert qc("study", *arguments, "-o", "study.pdf").returncode == 0
        return " ".join(page.extract_text() for page in PdfReader("study.pdf").pages)

    text = printed("rr", table(ROWS))
    for words in "32.29 %, not acceptable", "<b>QE 2", "17.000", "Crossed ANOVA":
        assert words in text
    text = printed("type1", table(MASTER, "value"), "--reference", "1.981", "--tolerance", "0.018")
    for words in "2.83", *MASTER:
        assert words in text


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (ROWS[1:], [], "study.csv: Appraiser 'op 14' has 1 reading of part '1'"),
        (ROWS[2:], [], "has 0 readings of part '1'"),
        ([*ROWS, ROWS[0]], [], "trial '1' appears 2 times"),
        (ROWS[::2], [], "at least 2 trials"),
        (ROWS[:4], [], "has 1 part"),
        (["1,A,1,", *ROWS], [], "row 2"),
        ([f"{n},A,1,1.5" for n in range(10_001)], [], "at most 10000"),
        (ROWS, ["--tolerance", "0"], "above zero"),
        (ROWS, ["--tolerance", "nan"], "--tolerance"),
        (ROWS, ["--scheme", "iso13778-9"], "no such scheme"),
        (ROWS, ["-o", "study.csv"], "ending .pdf"),
        (ROWS, ["-o", "absent/study.pdf"], "folder does not exist"),
    ],
)
def test_a_study_that_cannot_be_worked_is_refused(qc, table, rows, options, words):
    run = qc("study", "rr", table(rows), *options)
    assert (run.returncode, run.stdout) == (2, "")
    assert words in run.stderr


@pytest.mark.parametrize(
    ("values", "reference", "of", "said"),
    [
        (MASTER, "1.981", "housing", "far from the grades"),
        (["1980.9", "1981.1", "1981.3"], "1981", "wall", "far from the grades"),
        (["1.931", "1.981", "2.031"], "1.981", "wall", "its sigma, 50 µm"),
        (["2.0309", "2.0310", "2.0311"], "1.981", "wall", "its bias, 50 µm"),
    ],
)
def test_type1_gives_no_share_that_would_mislead(qc, table, values, reference, of, said):
    options = "--reference", reference, "--tolerance", "0.018", "--scheme", "iso13778-5", "--of", of
    shown = json.loads(qc("study", "type1", table(values, "value"), *options, "--json").stdout)
    assert shown["percent_wrong_grade"] is None
    assert said in shown["warnings"][0]


def test_rr_gives_no_share_for_a_gauge_that_cannot_sort(qc, table):
    words = " ".join(qc("study", "rr", table(ROWS), "--scheme", "iso13778-5").stdout.split())
    assert "In the wrong grade" not in words
    assert "far from the grades" in words
    assert "cannot sort these grades" in words


def test_a_tiny_p_is_not_printed_as_zero():
    values = np.arange(10).reshape(10, 1, 1) * 1000 + np.arange(6).reshape(1, 2, 3)
    assert describe(gauge_rr(crossed(values))).tables[1].rows[0][-1] == "< 0.001"
