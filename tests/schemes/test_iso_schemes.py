"""The shipped schemes against figures typed again from ISO 13778, in µm."""

import json
from itertools import product

import pytest

from qcstation.lengths import UM, Range
from qcstation.schemes.scheme_file import load_scheme
from qcstation.schemes.selection import select

WHOLE = {"A": (0, 18)}
THIRDS = {"A": (0, 6), "B": (6, 12), "C": (12, 18)}
WALLS = {
    1: {"A": (1972, 1978)},
    2: {"A": (1970, 1974), "B": (1974, 1978), "C": (1978, 1982)},
    3: {"A": (1980, 1984), "B": (1977, 1981), "C": (1974, 1978)},
    4: {name: (1975 + 3 * i, 1978 + 3 * i) for i, name in enumerate("ABCDE")},
    5: {"A": (1972, 1978), "B": (1978, 1984), "C": (1984, 1990)},
    6: {"A": (1988, 1994), "B": (1982, 1988), "C": (1976, 1982), "D": (1970, 1976)},
}
# Housings, journals, a row of cells for each journal, and the greatest clearance.
MATRICES = {
    1: (WHOLE, WHOLE, ["AA"], 74),
    2: (WHOLE, WHOLE, ["BB/AC"], 70),
    3: (WHOLE, THIRDS, ["AA", "BB", "CC"], 58),
    4: (THIRDS, THIRDS, ["CC DD EE", "BB CC DD", "AA BB CC"], 44),
    5: (THIRDS, THIRDS, ["BB/AC BC CC", "AB BB/AC BC", "AA AB BB/AC"], 50),
}
FINE = {-16: "DD", -10: "CD", -4: "CC", 2: "BC", 8: "BB", 14: "AB", 18: "AA"}


def clearance_by_hand(number, pair, bores, shafts):
    corners = product(bores, shafts, WALLS[number][pair[0]], WALLS[number][pair[1]])
    clearances = [(50_000 + h) - (46_000 + j) - one - other for h, j, one, other in corners]
    return Range(min(clearances) * UM, max(clearances) * UM)


@pytest.mark.parametrize("number", MATRICES)
def test_every_cell_and_alternative(number):
    scheme = load_scheme(f"iso13778-{number}")
    housings, journals, rows, most = MATRICES[number]
    assert (len(scheme.housing.grades), len(scheme.journal.grades)) == (len(housings), len(rows))
    for journal, row in zip(journals, rows, strict=True):
        for housing, cell in zip(housings, row.split(), strict=True):
            found = select(scheme, housing, journal)
            assert found.choices == tuple(map(tuple, cell.split("/")))
            for pair in found.choices:
                expected = clearance_by_hand(number, pair, housings[housing], journals[journal])
                assert scheme.clearance_with(found.room, pair) == expected
                assert expected == Range(26 * UM, most * UM)


def test_every_cell_of_the_fine_matrix():
    scheme = load_scheme("iso13778-6")
    for h, j in product(range(19), repeat=2):
        pair = tuple(next(pair for top, pair in FINE.items() if h - j <= top))
        found = select(scheme, (50_000 + h) * UM, (46_000 + j) * UM)
        assert found.choices == select(scheme, str(h), str(j)).choices == (pair,)
        expected = clearance_by_hand(6, pair, [h], [j])
        assert scheme.clearance_with(found.room, pair) == expected
        assert 27 * UM <= expected.lower <= expected.upper <= 44 * UM


@pytest.mark.parametrize("number", WALLS)
def test_wall_grades(number):
    grades = load_scheme(f"iso13778-{number}").wall.grades
    assert {g.name: (g.range.lower / UM, g.range.upper / UM) for g in grades} == WALLS[number]


@pytest.mark.parametrize(
    ("number", "lower", "upper"),
    [(1, 26, 74), (2, 26, 70), (3, 26, 58), (4, 26, 44), (5, 26, 50), (6, 27, 44)],
)
def test_check_passes_with_the_stated_clearance(qc, number, lower, upper):
    result = qc("scheme", "check", f"iso13778-{number}", "--json")
    proof = json.loads(result.stdout)
    assert (result.returncode, proof["ok"], proof["problems"]) == (0, True, [])
    assert proof["clearance"] == {"lower": lower / 1000, "upper": upper / 1000}
    assert ["26 to 45 µm" in note for note in proof["notes"]] == [True] * (number == 6)
