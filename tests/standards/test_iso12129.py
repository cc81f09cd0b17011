"""Every cell of Table 1 is held to the relations behind it, which the source does not use."""

import re
from decimal import Decimal
from itertools import pairwise

import pytest

from qcstation.errors import Refusal
from qcstation.lengths import UM, Range, nm
from qcstation.standards.iso12129 import fit

PSI = ["0.56", "0.8", "1.12", "1.32", "1.6", "1.9", "2.24", "3.15"]
EDGES = [25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100, 110, 120, 140, 160, 180, 200, 225, 250]
EDGES += [280, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900, 1000, 1120, 1250]
CELLS = [(*band, psi) for band in pairwise(EDGES) for psi in PSI if band[0] >= 35 or psi != "0.56"]

IT_UP_TO = [30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250]
IT = {
    4: [6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 33],
    5: [9, 11, 13, 15, 18, 20, 23, 25, 27, 32, 36, 40, 47],
    6: [13, 16, 19, 22, 25, 29, 32, 36, 40, 44, 50, 56, 66],
    7: [21, 25, 30, 35, 40, 46, 52, 57, 63, 70, 80, 90, 105],
}


def deviations(limits, size):
    return (limits.upper - nm(size)) / UM, (limits.lower - nm(size)) / UM


@pytest.mark.parametrize("psi", PSI)
def test_every_cell_at_both_ends_of_its_band(psi):
    for over, up_to, _ in (cell for cell in CELLS if cell[2] == psi):
        column = sum(end < up_to for end in IT_UP_TO)
        holes = {IT[grade][column] * UM: IT[grade + 1][column] * UM for grade in (4, 5, 6)}
        # Clause 4: the mean clearance is ψ times the middle of the band.
        mean = nm(Decimal(psi) * (over + up_to) / 2, "um")
        if (up_to, psi) == (630, "3.15"):
            mean += 35 * UM
        for size in (over + Decimal("0.000001"), up_to):
            found = fit(f"{size} PSI {psi}")
            shaft, bore = found.shaft.range, found.bore.range
            assert bore == Range(nm(size), nm(size) + holes[shaft.width]), size
            assert found.clearance == Range(bore.lower - shaft.upper, bore.upper - shaft.lower)
            assert abs(found.clearance.middle - mean) <= UM, size


@pytest.mark.parametrize(
    ("psi", "sizes"),
    [
        ("0.56", {60: 5, 61: 6, 110: 6, 111: 7}),
        ("0.8", {45: 5, 46: 6, 100: 6, 101: 7}),
        ("1.12", {40: 5, 41: 6, 70: 6, 71: 7}),
        ("1.32", {35: 5, 36: 6, 70: 6, 71: 7}),
        ("1.6", {35: 5, 36: 6, 60: 6, 61: 7}),
        ("1.9", {30: 5, 31: 6, 60: 6, 61: 7}),
        ("2.24", {26: 6, 60: 6, 61: 7}),
        ("3.15", {26: 6, 60: 6, 61: 7}),
    ],
)
def test_where_the_bore_changes_grade(psi, sizes):
    for size, grade in sizes.items():
        assert fit(f"{size} PSI {psi}").bore.source.endswith(f"H{grade}"), size


RULINGS = {
    (45, "0.56"): (-14, -21),
    (50, "1.32"): (-49, -60),
    (55, "2.24"): (-102, -115),
    (70, "0.56"): (-20, -33),
    (70, "1.12"): (-57, -70),
    (80, "2.24"): (-144, -163),
    (120, "0.56"): (-36, -58),
    (120, "1.32"): (-123, -145),
    (180, "0.8"): (-104, -129),
    (200, "3.15"): (-561, -590),
    (355, "2.24"): (-704, -740),
    (500, "1.12"): (-481, -521),
    (630, "3.15"): (-1852, -1896),
}


def test_of_262_cells_only_those_with_a_ruling_carry_a_note():
    fits = {(size, psi): fit(f"{size} PSI {psi}") for _, size, psi in CELLS}
    assert len(fits) == 262
    noted = {cell: deviations(found.shaft, cell[0]) for cell, found in fits.items() if found.notes}
    assert noted == RULINGS


@pytest.mark.parametrize(
    "written",
    [
        "Ø200 PSI 1,12",
        "Ø200PSI 1,12",
        "200psi1.12",
        "⌀ 200 ψ 1.120",
        "ø200,0 mm ψm = 1,12 ‰",
        "ISO 12129-1 – ∅200 Ψ 1,12",
    ],
)
def test_the_example_of_clause_9_however_it_is_spelt(written):
    found = fit(written)
    assert found.designation == "Ø200 PSI 1,12"
    assert deviations(found.shaft, 200) == (-175, -204)
    assert deviations(found.bore, 200) == (46, 0)
    assert found.clearance == Range(175 * UM, 250 * UM)


@pytest.mark.parametrize(
    ("written", "nearest"),
    [
        ("200 PSI 1.2", ["Ø200 PSI 1,12", "Ø200 PSI 1,32"]),
        ("200 PSI 0", ["Ø200 PSI 0,56"]),
        ("200 PSI 10", ["Ø200 PSI 3,15"]),
        ("28 PSI 0.56", ["Ø28 PSI 0,8", "Ø36 PSI 0,56"]),
        ("35 PSI 0.56", ["Ø35 PSI 0,8", "Ø36 PSI 0,56"]),
        ("28 PSI 0.6", ["Ø28 PSI 0,8"]),
        ("25 PSI 1.12", ["Ø26 PSI 1,12"]),
        ("1250.001 PSI 1.12", ["Ø1250 PSI 1,12"]),
        ("0 PSI 0.6", ["Ø36 PSI 0,56", "Ø26 PSI 0,8"]),
    ],
)
def test_an_undefined_fit_names_the_nearest_that_exist(written, nearest):
    with pytest.raises(Refusal, match="undefined") as refused:
        fit(written)
    assert re.findall('"(.*?)"', str(refused.value)) == nearest
    assert [fit(each).designation for each in nearest] == nearest


@pytest.mark.parametrize(
    "written", ["200", "200 H7", "-200 PSI 1.12", "200 PSI -1.12", "200 PSI 1.12 %", "2e2 PSI 1.12"]
)
def test_other_text_is_refused_with_an_example(written):
    with pytest.raises(Refusal, match="Ø200 PSI 1,12"):
        fit(written)
