import json
import random
from collections import Counter
from itertools import combinations_with_replacement
from pathlib import Path

import pytest

from qcstation.schemes.planning.matching import MeasuredSet, match
from qcstation.schemes.scheme_file import load_scheme
from qcstation.schemes.selection import select

SETS = (
    "id,housing,journal\nE1,50.003,46.003\nE2,50.003,46.009\n007,50.021,46.004\nE4,50.015,46.002\n"
)


def merits(scheme, one, by_measurement):
    """Each pair that the set may take, as (served, preferred, listed)."""
    listed = select(scheme, one.housing, one.journal).choices
    found = {}
    for a, b in combinations_with_replacement(scheme.wall.grades, 2):
        room, pair = one.housing - one.journal, (a.name, b.name)
        least, most = room - a.range.upper - b.range.upper, room - a.range.lower - b.range.lower
        if pair in listed:
            found[pair] = (1, pair == listed[0], 1)
        elif by_measurement and least in scheme.clearance and most in scheme.clearance:
            found[pair] = (1, 0, 0)
    return found


def brute_force(options, stock):
    if not options:
        return (0, 0, 0)
    best = brute_force(options[1:], stock)
    for pair, merit in options[0].items():
        if Counter(pair) <= stock:
            rest = brute_force(options[1:], stock - Counter(pair))
            best = max(best, tuple(map(sum, zip(merit, rest, strict=True))))
    return best


@pytest.mark.parametrize("by_measurement", [False, True])
@pytest.mark.parametrize("number", [2, 3, 4, 5, 6])
def test_match_equals_brute_force(number, by_measurement):
    scheme, chance = load_scheme(f"iso13778-{number}"), random.Random(number)
    for _ in range(15):
        sets = [
            MeasuredSet(
                str(i), *(at + 500 * chance.randint(0, 36) for at in (50_000_000, 46_000_000))
            )
            for i in range(chance.randint(1, 7))
        ]
        stock = Counter({grade.name: chance.randint(0, 4) for grade in scheme.wall.grades})
        options = {one.id: merits(scheme, one, by_measurement) for one in sets}
        found = match(scheme, sets, stock, by_measurement=by_measurement)
        earned = [options[a.id][a.pair] for a in found.assignments]
        score = tuple(sum(merit[i] for merit in earned) for i in range(3))
        assert score == brute_force(list(options.values()), stock)
        stock.subtract(name for a in found.assignments for name in a.pair)
        assert found.left == stock
        assert min(stock.values()) >= 0
        assert sorted([*found.unmatched, *(a.id for a in found.assignments)]) == sorted(options)


def test_a_large_match_is_exact_to_the_last_set():
    middle = [MeasuredSet(f"m{i}", 50_003_000, 46_003_000) for i in range(30_001)]  # B+B or A+C
    loose = [MeasuredSet(f"l{i}", 50_009_000, 46_003_000) for i in range(10_000)]  # B+C
    found = match(
        load_scheme("iso13778-5"), middle + loose, {"A": 20_001, "B": 30_001, "C": 30_001}
    )
    assert Counter(a.pair for a in found.assignments) == {
        ("B", "B"): 10_000,
        ("A", "C"): 20_001,
        ("B", "C"): 10_000,
    }


@pytest.fixture
def run(qc):
    def with_files(sets, stock, *more):
        Path("sets.csv").write_text(sets, "utf-8")
        Path("stock.csv").write_text(stock, "utf-8")
        return qc(
            "match", "--scheme", "iso13778-5", "--sets", "sets.csv", "--stock", "stock.csv", *more
        )

    return with_files


def test_the_command_gives_up_a_preferred_pair_to_serve_another_set(run):
    shown = json.loads(run(SETS, "grade;count\na;2\nB;2\nC;1\n", "--json").stdout)
    assert shown["matched"] == 2
    assert [(a["id"], a["pair"]) for a in shown["assignments"]] == [
        ("E1", ["A", "C"]),
        ("E2", ["A", "B"]),
    ]
    assert (shown["unmatched"], shown["left"]) == (["007", "E4"], {"A": 0, "B": 1, "C": 0})
    assert "above every grade" in shown["reasons"]["007"]
    assert "No stock is left for C+C" in shown["reasons"]["E4"]


def test_by_measurement_opens_an_unlisted_pair_but_takes_no_reject(run):
    sets, stock = (
        "id,housing,journal\nE1,50.006,46.000\nE2,50.019,46.013\n",
        "grade,count\nB,1\nC,1\n",
    )
    assert "Matched 0 of 2 sets." in run(sets, stock).stdout
    assert "Matched 1 of 2 sets (1 by measurement)" in run(sets, stock, "--by-measurement").stdout
    assert (
        "Housing 50.019 is above" in run(sets, "grade,count\nB,9\nC,9\n", "--by-measurement").stdout
    )


@pytest.mark.parametrize(
    ("sets", "stock", "said"),
    [
        (SETS.replace("E2", "E1"), "A,1", 'sets.csv: row 3, column "id": "E1" is also in row 2'),
        (SETS.replace("50.003", "", 1), "A,1", 'row 2, column "housing"'),
        (SETS, "D,1", 'stock.csv: row 2, column "grade": The scheme has no wall grade "D"'),
        (SETS, "A,1\na,2", "also in row 2"),
        (SETS, "A,-1", "whole number"),
    ],
)
def test_bad_files(run, sets, stock, said):
    result = run(sets, f"grade,count\n{stock}\n")
    assert (result.returncode, result.stdout) == (2, "")
    assert said in result.stderr


@pytest.mark.parametrize(
    ("sets", "stock"), [(SETS, "grade,count\n"), ("id,housing,journal\n", "grade,count\nA,2\n")]
)
def test_a_file_with_only_its_headings_matches_nothing(run, sets, stock):
    assert json.loads(run(sets, stock, "--json").stdout)["matched"] == 0
    assert "Matched 0 of" in run(sets, stock).stdout
