"""Spot values of tables I, II-A and II-B, and the switching rules of clauses 4.7 and 4.8."""

import json

import pytest
from scipy.stats import binom

from qcstation.standards.mil_std_105e import Switching, code_letter, single_plan


@pytest.mark.parametrize(
    ("quantity", "level", "letter"),
    [(8, "II", "A"), (9, "II", "B"), (1200, "II", "J"), (1201, "II", "K"), (500_001, "III", "R")],
)
def test_code_letters(quantity, level, letter):
    assert code_letter(quantity, level) == letter


@pytest.mark.parametrize(
    ("letter", "aql", "severity", "size", "accept"),
    [
        ("J", "1.5", "normal", 80, 3),
        ("L", "2.5", "normal", 200, 10),
        ("J", "0.25", "normal", 50, 0),  # arrow up
        ("J", "0.40", "normal", 125, 1),  # arrow down
        ("A", "10", "normal", 5, 1),
        ("R", "10", "normal", 125, 21),
        ("J", "1.5", "tightened", 80, 2),
        ("L", "2.5", "tightened", 200, 8),
        ("A", "10", "tightened", 8, 1),
        ("R", "0.025", "tightened", 3150, 1),
    ],
)
def test_single_plans(letter, aql, severity, size, accept):
    plan = single_plan(letter, aql, severity)
    assert (plan.size, plan.accept) == (size, accept)


def test_the_command_needs_no_station_and_gives_the_published_risks(qc):
    plan = json.loads(qc("sample", "--quantity", 1000, "--aql", "1.50", "--json").stdout)
    assert plan == {"size": 80, "accept": 3, "reject": 4}
    risks = binom.cdf(plan["accept"], plan["size"], [0.015, 0.05, 0.08])
    assert risks == pytest.approx([0.9674, 0.4284, 0.1089], abs=5e-5)
    small = qc("sample", "--quantity", 40, "--aql", "0.1", "--level", "s-2", "--tightened").stdout
    assert "tightened: sample 40, accept 0, reject 1" in small
    assert "check every piece" in small


@pytest.mark.parametrize("options", ["--aql 1.2", "--aql sNaN", "--aql x", "--aql 1 --level IV"])
def test_the_command_offers_the_choices(qc, options):
    done = qc("sample", "--quantity", 1000, *options.split())
    assert done.returncode == 2
    assert "Choose from" in done.stderr


@pytest.mark.parametrize(
    ("lots", "severity", "discontinued"),
    [
        ("RAAAR", "tightened", False),
        ("RAAAAR", "normal", False),
        ("RR AAAA", "tightened", False),
        ("RR AAAAA", "normal", False),
        ("RR AAAAR AAAA", "tightened", False),
        ("RR AAAAA R", "normal", False),
        ("RR RARARAR", "tightened", False),
        ("RR RARARARAR", "tightened", True),
    ],
)
def test_switching(lots, severity, discontinued):
    switching = Switching()
    for lot in lots.replace(" ", ""):
        switching.add(switching.severity, accepted=lot == "A")
    assert (switching.severity, switching.discontinued) == (severity, discontinued)
