"""Designs the scheme with the fewest wall grades for a required clearance."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate, combinations_with_replacement, product
from math import comb, gcd
from string import ascii_uppercase
from time import monotonic

from qcstation.errors import Refusal
from qcstation.lengths import MM, UM, Range, mm, um
from qcstation.schemes.colours import spare_colours
from qcstation.schemes.planning.integer_solver import Unsolved
from qcstation.schemes.planning.wall_grade_search import equal_grades, fewer_grades
from qcstation.schemes.scheme import hull, room_between
from qcstation.schemes.scheme_file import MOST_GRADES
from qcstation.text import validate_name

Grades = tuple[Range, ...]

FINEST_DIGIT = 10
"""In nm: fine enough for any size in tenths of a thousandth of an inch."""
MOST_STEPS = 40
MOST_PLACEMENTS = 40
SEARCH_SECONDS = 20

_NAMES = [*ascii_uppercase, *map("".join, product(ascii_uppercase, repeat=2))]


class NoDesign(Exception):
    """No scheme can meet the brief. The message says why."""


@dataclass(frozen=True)
class SchemeRequirements:
    housing: Range
    journal: Range
    clearance: Range
    housing_step: int
    """The narrowest that a housing grade may be. Likewise for journals and walls."""
    journal_step: int
    wall_step: int
    mixed: bool
    swell: Range = field(default=Range(0, 0))


@dataclass(frozen=True)
class SchemeDesign:
    brief: SchemeRequirements
    housings: Grades
    journals: Grades
    walls: list[Range]
    fewest: bool
    """Whether every scheme with fewer wall grades was ruled out, however its parts are cut."""
    equal_count: int
    """How many wall grades it takes if all are equally wide."""

    @property
    def unused(self) -> list[str]:
        """Wall grades that no cell can take."""
        cells = product(self.housings, self.journals)
        used = {
            g for cell in cells for pair in _fitting(self.brief, self.walls, *cell) for g in pair
        }
        return [_NAMES[grade] for grade in range(len(self.walls)) if grade not in used]


def design(
    brief: SchemeRequirements, *, equal: bool = False, seconds: float = SEARCH_SECONDS
) -> SchemeDesign:
    """With `equal`, only wall grades of one width are tried."""
    _check(brief)
    deadline = monotonic() + seconds
    cuts = _cuts(brief)
    ladders: dict[tuple[Grades, Grades], list[Range]] = {}
    for cut in cuts:
        ladders[cut] = equal_grades(_windows(brief, *cut), brief.wall_step, brief.mixed)
        if monotonic() > deadline:
            break
    cuts = sorted(ladders, key=lambda cut: len(ladders[cut]))
    best, floor = cuts[0], _floor(brief)
    walls = ladders[best]
    for cut in () if equal else cuts:
        if len(walls) == floor or monotonic() > deadline:
            break
        windows = _windows(brief, *cut)
        with suppress(Unsolved):
            for found in fewer_grades(windows, brief.wall_step, brief.mixed, len(walls), deadline):
                best, walls = cut, found
    # Not every cut is tried, so only the floor can prove that none would do better.
    fewest = len(walls) == floor
    if len(walls) > MOST_GRADES:
        raise NoDesign(
            f"The best scheme found has {len(walls)} wall grades, and the limit is {MOST_GRADES}. "
            "Widen the clearance, or tighten the housing and journal tolerances."
        )
    housings = _merged(brief, walls, *best, of_housings=True)
    journals = _merged(brief, walls, best[1], housings, of_housings=False)
    return SchemeDesign(brief, housings, journals, walls, fewest, len(ladders[cuts[0]]))


def scheme_text(found: SchemeDesign, name: str) -> str:
    """The design as a scheme file. Housings are numbered; journals and walls are lettered."""
    brief = found.brief
    lines = [
        f"name = {json.dumps(validate_name(name, 'name'), ensure_ascii=False)}",
        f"clearance = {{ {_limits(brief.clearance)} }}",
    ]
    if brief.swell.upper:
        lines.append(f"swell = {{ {_limits(brief.swell)} }}")
    housings = {str(number): sizes for number, sizes in enumerate(found.housings, 1)}
    journals = dict(zip(_NAMES, found.journals, strict=False))
    for part, grades in (("housing", housings), ("journal", journals)):
        lines += ["", f"[{part}]", *(f"{n} = {{ {_limits(r)} }}" for n, r in grades.items())]
    lines += ["", "[wall]"]
    for grade, sizes, (colour, _) in zip(_NAMES, found.walls, spare_colours(), strict=False):
        lines.append(f'{grade} = {{ {_limits(sizes)}, colour = "{colour}" }}')
    lines += ["", "[pairs] # housing grade . journal grade = choices, the preferred one first"]
    for (housing, bores), (journal, shafts) in product(housings.items(), journals.items()):
        pairs = sorted(_fitting(brief, found.walls, bores, shafts), key=lambda p: p[1] - p[0])
        choices = [f"{_NAMES[thin]}+{_NAMES[thick]}" for thin, thick in pairs]
        lines.append(f"{housing}.{journal} = {json.dumps(choices)}")
    return "\n".join(lines) + "\n"


def _check(brief: SchemeRequirements) -> None:
    steps = (brief.housing_step, brief.journal_step, brief.wall_step)
    ranges = (brief.housing, brief.journal, brief.clearance, brief.swell)
    if min(steps) <= 0:
        raise Refusal("A step must be above zero. Give it in mm, like 0.006.")
    if brief.swell.lower < 0 or brief.journal.lower <= 0:
        raise Refusal("Diameters and swell cannot be negative. Give whole sizes, not deviations.")
    if max(sizes.width for sizes in ranges) > MM:
        raise Refusal("A tolerance or the clearance is over 1 mm wide. Give every size in mm.")
    for length in (*(end for sizes in ranges for end in (sizes.lower, sizes.upper)), *steps):
        if length % FINEST_DIGIT:
            raise Refusal(f"{mm(length)} has more than five decimals. Round it.")


def _check_budget(brief: SchemeRequirements, housing: int, journal: int) -> None:
    least = housing + journal + brief.swell.width + 2 * brief.wall_step
    if least > brief.clearance.width:
        swell = f" + swell {um(brief.swell.width)}" if brief.swell.width else ""
        raise NoDesign(
            f"No scheme can do it. Within one cell the clearance varies by {um(least)} µm "
            f"(housing {um(housing)} + journal {um(journal)}{swell} + two walls of "
            f"{um(brief.wall_step)}), but {brief.clearance} allows {um(brief.clearance.width)}. "
            f"Widen the clearance, or grade more finely, by {um(least - brief.clearance.width)} µm."
        )
    tightest = brief.housing.lower - brief.journal.upper + brief.swell.lower
    if tightest <= brief.clearance.upper:
        raise NoDesign(
            "No scheme can do it. The smallest housing and the largest journal leave no room for "
            "two walls and the clearance. Check that housing and journal are not swapped."
        )


def _floor(brief: SchemeRequirements) -> int:
    """A count of wall grades that no scheme can go below, however its parts are cut.

    From the tightest cell to the loosest, along two sides of the matrix, the room grows by at
    most one step a cell. One pair serves only so much of that way.
    """
    sides = [
        (min(step, sizes.width), max(sizes.width - step, 0))
        for sizes, step in (
            (brief.housing, brief.housing_step),
            (brief.journal, brief.journal_step),
        )
    ]
    slack = _spare(brief) - sum(step for step, _ in sides)

    def pairs_along(way: list[tuple[int, int]]) -> int:
        pairs, served, corner = 1, slack, 0
        for step, length in way:
            corner += length
            while served < corner:
                pairs, served = pairs + 1, min(served + step, corner) + slack
        return pairs

    pairs = max(pairs_along(sides), pairs_along(sides[::-1]))
    if brief.mixed:
        return next(grades for grades in range(1, pairs + 1) if comb(grades + 1, 2) >= pairs)
    return pairs


def _spare(brief: SchemeRequirements) -> int:
    """What the clearance leaves for the widths of one housing grade and one journal grade."""
    return brief.clearance.width - brief.swell.width - 2 * brief.wall_step


def _cuts(brief: SchemeRequirements) -> list[tuple[Grades, Grades]]:
    """The ways to grade housings and journals that leave room for two walls, the finest first."""
    housings = _gradings(brief.housing, brief.housing_step, "housing")
    journals = _gradings(brief.journal, brief.journal_step, "journal")
    _check_budget(brief, housings[0][0].width, journals[0][0].width)
    spare = _spare(brief)
    return [(h, j) for h, j in product(housings, journals) if h[0].width + j[0].width <= spare]


def _gradings(tolerance: Range, step: int, part: str) -> list[Grades]:
    """In the finest step, then in equal parts. Two of 9 µm may suit where three of 6 do not."""
    if step >= tolerance.width:
        return [(tolerance,)]
    if tolerance.width > step * MOST_STEPS:
        raise Refusal(
            f"A step of {mm(step)} cuts the {part} tolerance into more than {MOST_STEPS} grades. "
            "Choose a coarser one."
        )
    digit = gcd(UM, tolerance.width, step)
    counts = range(1, tolerance.width // step + 1)
    shares = {-(-tolerance.width // (count * digit)) * digit for count in counts}
    # A multiple of the step only joins fine grades, which cannot save a wall grade.
    widths = [step, *sorted(share for share in shares if share % step)]
    plain = [_in_steps(tolerance, width) for width in widths]
    return list(dict.fromkeys([*plain, *_placements(tolerance, step, digit)]))


def _placements(tolerance: Range, step: int, digit: int) -> Iterator[Grades]:
    """Each way to share the overlap among the joints of the grades, unless there are too many."""
    joints, overlap = (tolerance.width - 1) // step, -tolerance.width % step // digit
    if comb(joints + overlap - 1, overlap) > MOST_PLACEMENTS:
        return
    for shared in combinations_with_replacement(range(joints), overlap):
        strides = (step - digit * shared.count(joint) for joint in range(joints))
        yield tuple(Range(at, at + step) for at in accumulate(strides, initial=tolerance.lower))


def _in_steps(tolerance: Range, step: int) -> Grades:
    """If the step does not divide the tolerance, the last two grades overlap."""
    last = tolerance.upper - step
    return tuple(Range(at, at + step) for at in (*range(tolerance.lower, last, step), last))


def _windows(brief: SchemeRequirements, housings: Grades, journals: Grades) -> list[Range]:
    ends = {_window(brief, housing, journal) for housing, journal in product(housings, journals)}
    return [Range(*window) for window in sorted(ends)]


def _window(brief: SchemeRequirements, housing: Range, journal: Range) -> tuple[int, int]:
    """The least and the most that two walls may add up to."""
    room = room_between(housing, journal)
    return (
        room.upper + brief.swell.upper - brief.clearance.upper,
        room.lower + brief.swell.lower - brief.clearance.lower,
    )


def _fitting(
    brief: SchemeRequirements, walls: list[Range], housing: Range, journal: Range
) -> Iterator[tuple[int, int]]:
    least, most = _window(brief, housing, journal)
    for thin, thick in combinations_with_replacement(range(len(walls)), 2):
        one, other = walls[thin], walls[thick]
        fits = least <= one.lower + other.lower and one.upper + other.upper <= most
        if fits and (brief.mixed or thin == thick):
            yield thin, thick


def _merged(
    brief: SchemeRequirements,
    walls: list[Range],
    grades: Grades,
    mates: Grades,
    *,
    of_housings: bool,
) -> Grades:
    """Joins neighbouring grades wherever the walls found do not need them kept apart."""
    kept = [grades[0]]
    for grade in grades[1:]:
        joined = hull([kept[-1], grade])
        cells = ((joined, mate) if of_housings else (mate, joined) for mate in mates)
        if all(any(_fitting(brief, walls, *cell)) for cell in cells):
            kept[-1] = joined
        else:
            kept.append(grade)
    return tuple(kept)


def _limits(sizes: Range) -> str:
    return f"lower = {mm(sizes.lower)}, upper = {mm(sizes.upper)}"
