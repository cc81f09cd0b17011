import json

import pytest

from support.schemes import MAIN, ROD, saved


@pytest.fixture
def select(qc):
    def run(scheme, housing, journal, *more):
        return qc("select", "--scheme", scheme, "--housing", housing, "--journal", journal, *more)

    return run


def test_diameters_give_the_clearance_of_those_very_parts(select):
    shown = json.loads(select("iso13778-5", "50.009", "46,010", "--json").stdout)
    assert (shown["pair"], shown["alternatives"]) == (["B", "B"], [["A", "C"]])
    assert shown["colours"] == ["yellow", "yellow"]
    assert shown["clearance"] == {"lower": 0.031, "upper": 0.043}  # 3.999 - 3.968 and - 3.956


def test_stamps_give_the_clearance_of_the_whole_cell(select):
    shown = json.loads(select("iso13778-5", "c", "A", "--json").stdout)
    assert (shown["pair"], shown["clearance"]) == (["C", "C"], {"lower": 0.026, "upper": 0.05})


def test_the_fine_matrix_selects_rounded_and_reports_unrounded(select):
    shown = json.loads(select("iso13778-6", "50.0025", "46.0004", "--json").stdout)
    assert shown["pair"] == ["B", "B"]  # 50.003 - 46.000, though the true difference is 4.0021
    assert shown["clearance"] == {"lower": 0.0261, "upper": 0.0381}


def test_swell_rounded_walls_and_the_upper_shell(select):
    shown = json.loads(select(saved(MAIN), "52.009", "47.990", "--json").stdout)
    assert (shown["pair"], shown["top"], shown["band"]) == (["03", "02"], "03", "mid")
    # 4.019 + 0.002 - 1.9975 - 1.9935, and 4.019 + 0.004 - 1.9935 - 1.9895
    assert shown["clearance"] == {"lower": 0.03, "upper": 0.04}
    assert "03 (grün) on top, 02 (blue + red) below" in select("plant.toml", 52.009, 47.99).stdout


def test_working_temperature(select):
    hot = ["--temperature", 120, "--housing-expansion", 23, "--journal-expansion", "steel"]
    shown = json.loads(select("iso13778-5", "50.003", "46.003", *hot, "--json").stdout)
    # The bore grows 115.007 µm, the journal 52.903, and the walls 4.563 or 4.549.
    assert shown["working_clearance"] == {"lower": 0.0895, "upper": 0.1016}
    assert shown["clearance"] == {"lower": 0.032, "upper": 0.044}


def test_a_light_alloy_housing_closes_up_in_the_cold(select):
    assert "SEIZE" in select(saved(MAIN), 52.009, 47.99, "--temperature", -40).stdout
    assert "SEIZE" not in select("plant.toml", 52.009, 47.99, "--temperature", 0).stdout


def test_an_ungraded_part_may_be_left_out(qc):
    assert "C (white) + C" in qc("select", "--scheme", "iso13778-3", "--journal", "C").stdout
    assert "Give --journal" in qc("select", "--scheme", "iso13778-3").stderr


def test_a_flawed_scheme_is_not_used_in_silence(select):
    result = select(saved(ROD, "mid+thick", "thick+thick"), "2", "A")
    assert "fails `qcstation scheme check`" in result.stderr
    assert "beyond the required" in result.stdout
    assert select(saved(ROD, '2.A = ["mid+thick"]', ""), "2", "A").returncode == 1


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["iso13778-5", "50.018001", "A"], 1, "Housing 50.018001 is above every grade"),
        (["iso13778-5", "A", "45.999"], 1, "Journal 45.999 is below every grade"),
        (["iso13778-5", "D", "A"], 2, '--housing: "D" is neither'),
        (["plant.toml", "X", "X"], 2, "Give the measured diameters"),
        (["iso13778-5", "A", "A", "--temperature", 100], 2, "--housing-expansion"),
        (["iso13778-5", "A", "A", "--housing-expansion", 23], 2, "Add --temperature"),
        (["plant.toml", 52, 48, "--temperature", 393], 2, "Give °C"),
        (["plant.toml", 52, 48, "--temperature", 90, "--wall-expansion", "stel"], 2, '"steel"?'),
    ],
)
def test_no_answer(select, arguments, status, said):
    saved(MAIN)
    result = select(*arguments)
    assert (result.returncode, result.stdout) == (status, "")
    assert said in result.stderr


def test_a_number_that_may_be_a_stamp_gets_the_names_of_the_grades(qc):
    result = qc("select", "--scheme", "iso13778-5", "--housing", 1, "--journal", 2)
    assert result.returncode == 1
    assert "The housing grades are: A, B, C. The journal grades are: A, B, C." in result.stderr
