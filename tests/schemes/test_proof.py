import json
from itertools import product

import pytest

from qcstation.lengths import UM, Range
from qcstation.schemes.proof import prove, scheme_overlaps
from qcstation.schemes.selection import select

from support.schemes import MAIN, ROD, loaded, saved


@pytest.mark.parametrize(
    ("text", "old", "new", "said"),
    [
        (
            ROD,
            "mid+thick",
            "thick+thick",
            "Cell 2.A (housing 2, journal A): thick+thick gives 0.020",
        ),
        (ROD, "thin+thick", "thin+mid", "6 µm too loose"),
        (ROD, "0.026", "0.026001", "0.001 µm too tight"),
        (ROD, "", "swell = 0.001", "1 µm too loose"),
        (ROD, '2.A = ["mid+thick"]', "", "Cell 2.A (housing 2, journal A) has no pair"),
        (ROD, "lower = 1.984", "lower = 1.985", "Wall grades mid and thick leave a gap"),
        (ROD, "lower = 50.006", "lower = 50.007", "Housing grades 1 and 2 leave a gap"),
        (
            ROD,
            "[pairs]",
            "x = { lower = 1.979, upper = 1.984 }\n[pairs]",
            "x (1.979 to 1.984) lies",
        ),
        (ROD, '"green"', '"Blue"', "mid and thick have one colour"),
        (MAIN, '"#FF8800"', '["red", "blue"]', "02 and 04 have one colour"),
        (MAIN, '"#FF8800"', '"none"', "01 and 04 have one colour"),
        (MAIN, '"#FF8800"', '"green"', "03 and 04 have one colour"),
        (MAIN, "resolution = 0.001", "", "Wall grades 01 and 02 leave a gap"),
        (MAIN, "lower = 1.990", "lower = 1.991", "Wall grades 01 and 02 leave a gap"),
        (MAIN, "lower = 4.012", "lower = 4.013", "Bands low and mid leave a gap"),
        (MAIN, "upper = 4.036", "upper = 4.035", "the bands cover 4.000 to 4.035"),
        (MAIN, "04+04", "03+03", "Band high: 03+03"),
    ],
)
def test_a_flaw_fails_the_check_by_name(qc, text, old, new, said):
    assert qc("scheme", "check", saved(text)).returncode == 0
    result = qc("scheme", "check", saved(text, old, new), "--json")
    proof = json.loads(result.stdout)
    assert (result.returncode, proof["ok"]) == (1, False)
    assert any(said in problem for problem in proof["problems"])
    assert said in qc("scheme", "check", "plant.toml").stdout


def test_a_scheme_with_no_pairs_has_no_clearance():
    proof = prove(loaded(ROD.split("[pairs]")[0]))
    assert (proof.clearance, len(proof.problems)) == (None, 2)


def test_an_unused_grade_is_only_noted():
    proof = prove(loaded(ROD, ', "thin+thick"', ""))
    assert proof.ok
    assert "No pair uses wall grade thin" in proof.notes[0]


@pytest.mark.parametrize("number", range(1, 7))
def test_overlaps_are_noted_with_the_grade_that_a_size_gets_and_shared_edges_are_not(qc, number):
    proof = json.loads(qc("scheme", "check", f"iso13778-{number}", "--json").stdout)
    noted = proof["overlaps"]
    assert (proof["ok"], len(noted)) == (True, 2 if number == 3 else 0)
    if noted:
        assert "C and B overlap from 1.977 to 1.978" in noted[0]
        assert "below 1.9775 get C, and those above get B" in noted[0]
        assert noted[0] in qc("scheme", "check", "iso13778-3").stdout


def test_a_narrow_grade_takes_all_of_its_overlap_with_a_wide_one():
    scheme = loaded(ROD, "lower = 1.972, upper = 1.978", "lower = 1.960, upper = 1.979")
    assert "below 1.978 get thin, and those above get mid" in next(scheme_overlaps(scheme))
    assert scheme.grading("wall").grade(1_978_001).name == "mid"


def test_a_band_counts_only_as_far_as_good_parts_reach():
    # 4.036 + swell 0.004 - 2 x 1.998
    assert prove(loaded(MAIN, "upper = 4.036", "upper = 4.999")).clearance.upper == 44 * UM


@pytest.mark.parametrize(
    "resolution",
    [
        "0.001",
        "{ wall = 0.001, difference = 0.001 }",
        "{ wall = 1e-3, housing = 1e-3, difference = 1e-3 }",
    ],
)
def test_the_unrounded_worst_case_bounds_real_parts_closely(resolution):
    scheme = loaded(MAIN, "resolution = 0.001", f"resolution = {resolution}")
    proof = prove(scheme)
    assert proof.ok
    bores, shafts = (
        [
            size
            for step in range(19)
            for off in (-500, 0, 499)
            if g.grade(size := at + step * UM + off)
        ]
        for g, at in ((scheme.housing, 52_000_000), (scheme.journal, 47_982_000))
    )
    found = [select(scheme, h, j) for h, j in product(bores, shafts)]
    met = [scheme.clearance_with(one.room, pair) for one in found for pair in one.choices]
    least, most = min(c.lower for c in met), max(c.upper for c in met)
    assert least in Range(proof.unrounded.lower, proof.unrounded.lower + 500)
    assert most in Range(proof.unrounded.upper - 500, proof.unrounded.upper)
