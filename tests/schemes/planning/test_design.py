import json
import random
import subprocess
import sys
from itertools import combinations, pairwise, product
from pathlib import Path

import pytest

from qcstation.lengths import UM, Range
from qcstation.schemes.planning.design import SchemeRequirements, design, scheme_text
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme_file import load_scheme

from support.schemes import loaded

STANDARD = ["scheme", "design", "--housing", "50.000..50.018", "--journal", "46,000-46,018"]
SIXES = [*STANDARD, "--housing-step", 0.006, "--journal-step", 0.006]


def requirements(bore, shaft, spread, housing_step, journal_step, wall_step, mixed):
    """All in µm: the two tolerances, the width of the clearance, and the steps."""
    return SchemeRequirements(
        Range(50_000 * UM, (50_000 + bore) * UM),
        Range(46_000 * UM, (46_000 + shaft) * UM),
        Range(26 * UM, (26 + spread) * UM),
        housing_step * UM,
        journal_step * UM,
        wall_step * UM,
        mixed=mixed,
    )


def can_do_with(count, bore, shaft, spread, housing_step, journal_step, wall_step, mixed, at=None):
    """Tries every chain of wall grades on whole µm. With even inputs no finer edge can help."""
    housings, journals = at or (range(0, bore, housing_step), range(0, shaft, journal_step))
    limits = {
        (3974 + h + housing_step - j - spread, 3974 + h - j - journal_step)
        for h in housings
        for j in journals
    }
    thinnest, thickest = min(limits)[0] // 2 - 3, max(limits)[1] // 2 + 3

    def extend(chain, unserved):
        if not unserved or len(chain) == count:
            return not unserved
        lowers = range(chain[-1][0] + 1, chain[-1][1] + 1) if chain else range(thinnest, thickest)
        for lower in lowers:
            for upper in range(
                max(lower + wall_step, chain[-1][1] + 1 if chain else 0), thickest + 1
            ):
                mates = [*(chain if mixed else ()), (lower, upper)]
                left = [
                    (least, most)
                    for least, most in unserved
                    if not any(least <= lower + low and upper + high <= most for low, high in mates)
                ]
                if extend([*chain, (lower, upper)], left):
                    return True
        return False

    return extend([], limits)


def small_cases():
    chance = random.Random(5)
    for _ in range(30):
        housing, journal, wall = (chance.choice([2, 4]) for _ in range(3))
        spread = housing + journal + 2 * wall + chance.choice([0, 2, 4])
        bore, shaft = housing * chance.randint(1, 3), journal * chance.randint(1, 2)
        yield bore, shaft, spread, housing, journal, wall, chance.random() < 0.6


@pytest.mark.parametrize("case", list(small_cases()))
def test_no_fewer_wall_grades_can_do_on_even_steps(case):
    found = design(requirements(*case), seconds=300)
    scheme = loaded(scheme_text(found, "Test"))
    assert prove(scheme).ok
    assert can_do_with(len(found.walls), *case)
    assert not can_do_with(len(found.walls) - 1, *case)


@pytest.mark.parametrize(
    "case",
    [
        (19, 16, 24, 6, 5, 4, True),
        (21, 18, 19, 7, 6, 3, False),
        (18, 18, 18, 1, 1, 6, True),
        (0, 18, 14, 1, 6, 1, False),
    ],
)
def test_awkward_tolerances_are_covered_in_grades_no_narrower_than_the_steps(case):
    wanted = requirements(*case)
    scheme = loaded(scheme_text(design(wanted, seconds=1), 'Rod "7"'))
    assert prove(scheme).ok
    assert (scheme.housing.span, scheme.journal.span) == (wanted.housing, wanted.journal)
    assert all(g.range.width >= wanted.wall_step for g in scheme.wall.grades)
    assert all(g.range.width >= wanted.journal_step for g in scheme.journal.grades)
    assert all(a.range.upper >= b.range.lower for a, b in pairwise(scheme.wall.grades))
    pairs = [pair for row in scheme.pairs.values() for cell in row.values() for pair in cell]
    assert wanted.mixed or all(one == other for one, other in pairs)


def every_grading(tolerance, step):
    """The lower limits of grades one step wide, on even µm, with any overlaps."""
    inner = range(2, tolerance - step, 2)
    for count in range(len(inner) + 1):
        for chosen in combinations(inner, count):
            starts = sorted({0, *chosen, tolerance - step})
            if all(after - before <= step for before, after in pairwise(starts)):
                yield starts


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("sizes", [(10, 4, 16, 4, 4, 4), (8, 6, 18, 4, 4, 4), (4, 12, 18, 4, 4, 4)])
def test_a_claimed_minimum_holds_however_the_parts_are_graded(sizes, mixed):
    found = design(requirements(*sizes, mixed), seconds=300)
    assert found.fewest
    for at in product(every_grading(sizes[0], sizes[3]), every_grading(sizes[1], sizes[4])):
        assert not can_do_with(len(found.walls) - 1, *sizes, mixed, at)


def test_overlaps_go_where_they_save_wall_grades_and_no_minimum_is_claimed():
    """By hand, 11 will do: housings from 0, 5 and 8 µm, journals from 0, 2, 5, 8, 10 and 13."""
    found = design(requirements(13, 16, 16, 5, 3, 4, mixed=False), seconds=300)
    assert len(found.walls) <= 11
    assert prove(loaded(scheme_text(found, "Test"))).ok
    assert not found.fewest


def test_the_command_says_when_fewer_are_not_ruled_out(qc):
    sizes = "--housing 60..60.008 --journal 55..55.007 --clearance 0.020..0.036 --wall-step 0.004"
    steps = "--housing-step 0.005 --journal-step 0.003"
    assert "not ruled out" in qc("scheme", "design", *sizes.split(), *steps.split()).stderr


def test_two_wide_journal_grades_may_beat_three_fine_ones():
    found = design(requirements(0, 18, 19, 1, 6, 5, mixed=False))
    assert (len(found.walls), [journal.width for journal in found.journals]) == (2, [9000, 9000])


def test_a_loose_clearance_needs_no_grading():
    found = design(requirements(18, 18, 48, 1, 1, 1, mixed=True))
    assert (len(found.housings), len(found.journals)) == (1, 1)
    assert found.walls == [Range(1_972_000, 1_978_000)]


def test_a_search_cut_short_claims_no_minimum():
    found = design(requirements(19, 16, 24, 6, 5, 4, mixed=True), seconds=0)
    assert not found.fewest
    assert prove(loaded(scheme_text(found, "Test"))).ok


@pytest.mark.parametrize(
    ("number", "arguments"),
    [
        (
            3,
            [
                *STANDARD,
                "--journal-step",
                0.006,
                "--clearance",
                "0.026..0.058",
                "--wall-step",
                0.004,
            ],
        ),
        (4, [*SIXES, "--clearance", "0.026..0.044", "--wall-step", 0.003]),
        (5, [*SIXES, "--clearance", "0.026 to 0.050", "--wall-step", 0.006, "--mixed"]),
    ],
)
def test_the_inputs_of_the_standard_give_its_wall_grades(qc, number, arguments):
    assert qc(*arguments, "-o", "new.toml").returncode == 0
    assert qc("scheme", "check", "new.toml").returncode == 0
    ours, theirs = (load_scheme(name).wall for name in ("new.toml", f"iso13778-{number}"))
    assert {grade.range for grade in ours.grades} == {grade.range for grade in theirs.grades}
    assert json.loads(qc(*arguments, "--json").stdout)["fewest"]
    assert qc(*arguments).stdout == Path("new.toml").read_text()
    assert "exists" in qc(*arguments, "-o", "new.toml").stderr


def test_swell_thickens_the_walls(qc):
    more = ["--clearance", "0.026..0.052", "--wall-step", 0.006, "--swell", "0.004..0.006"]
    scheme = loaded(json.loads(qc(*SIXES, *more, "--mixed", "--json").stdout)["scheme"])
    assert prove(scheme).ok
    assert scheme.wall.span == Range(1_974_000, 1_992_000)


@pytest.mark.parametrize(
    ("more", "status", "said"),
    [
        (["--clearance", "0.026..0.049"], 1, "varies by 24 µm (housing 6 + journal 6 + two walls"),
        (["--clearance", "0.026..0.05", "--journal", "51..51.018"], 1, "swapped"),
        (["--clearance", "0.050..0.026"], 2, "--clearance: The range is reversed"),
        (["--clearance", "0.05"], 2, "not a range"),
        (["--clearance", "26..50"], 2, "in mm"),
        (["--clearance", "0.026..0.05", "--housing-step", 0], 2, "above zero"),
        (["--clearance", "0.026..0.05", "--housing-step", 0.0001], 2, "more than 40 grades"),
    ],
)
def test_it_says_why_there_is_no_design(qc, more, status, said):
    result = qc(*SIXES, "--wall-step", 0.006, *more, "-o", "new.toml")
    assert result.returncode == status
    assert said in result.stderr
    assert not Path("new.toml").exists()


def test_requirements_that_trip_the_solvers_presolve_still_print_clean_json():
    arguments = (
        "-m qcstation scheme design --housing 50..50.008 --journal 46..46.023 --mixed --json "
        "--clearance 0.026..0.054 --housing-step 0.006 --journal-step 0.007 --wall-step 0.003"
    )
    result = subprocess.run([sys.executable, *arguments.split()], capture_output=True, check=True)
    assert prove(loaded(json.loads(result.stdout)["scheme"])).ok
