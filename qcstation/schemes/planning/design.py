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
from qcstation.schemes.planning.integer_solver import SolverError
from qcstation.schemes.planning.wall_grade_search import fewest_equal_grades, search_fewer_grades
from qcstation.schemes.scheme import enclosing_range, room_between
from qcstation.schemes.scheme_file import MOST_GRADES
from qcstation.text import validate_name

Grades = tuple[Range, ...]

FINEST_DIGIT = 10
"""The step of every input, in nm. It suits any size in tenths of a thousandth of an inch."""
MOST_STEPS = 40
MOST_PLACEMENTS = 40
SEARCH_SECONDS = 20

_NAMES = [*ascii_uppercase, *map("".join, product(ascii_uppercase, repeat=2))]


class NoDesign(Exception):
    """No scheme can meet the requirements. The message says why."""


@dataclass(frozen=True)
class SchemeRequirements:
    """The tolerances and clearance to design for, and how finely parts can be graded."""

    housing: Range
    journal: Range
    clearance: Range
    housing_step: int
    """The narrowest that a housing grade may be. Likewise for journals and walls."""
    journal_step: int
    wall_step: int
    mixed: bool
    """Whether a pair may have two different wall grades."""
    swell: Range = field(default=Range(0, 0))


@dataclass(frozen=True)
class SchemeDesign:
    """The grades that were found for housings, journals and walls."""

    required: SchemeRequirements
    housings: Grades
    journals: Grades
    walls: list[Range]
    fewest: bool
    """Whether fewer wall grades were ruled out, however housings and journals are graded."""
    equal_count: int
    """How many wall grades it takes if all are equally wide."""

    @property
    def unused(self) -> list[str]:
        """The names of the wall grades that no cell can take."""
        cells = product(self.housings, self.journals)
        used = {
            g
            for cell in cells
            for pair in _fitting_pairs(self.required, self.walls, *cell)
            for g in pair
        }
        return [_NAMES[grade] for grade in range(len(self.walls)) if grade not in used]


def design(
    required: SchemeRequirements, *, equal: bool = False, seconds: float = SEARCH_SECONDS
) -> SchemeDesign:
    """Finds the scheme with the fewest wall grades, or the best that turns up in `seconds`.

    With `equal`, only wall grades of one width are tried.
    """
    _check_requirements(required)
    deadline = monotonic() + seconds
    gradings = _candidate_gradings(required)
    equal_walls: dict[tuple[Grades, Grades], list[Range]] = {}
    for grading in gradings:
        equal_walls[grading] = fewest_equal_grades(
            _wall_sum_windows(required, *grading), required.wall_step, mixed=required.mixed
        )
        if monotonic() > deadline:
            break
    gradings = sorted(equal_walls, key=lambda grading: len(equal_walls[grading]))
    best, lower_bound = gradings[0], _wall_count_lower_bound(required)
    walls = equal_walls[best]
    for grading in () if equal else gradings:
        if len(walls) == lower_bound or monotonic() > deadline:
            break
        windows = _wall_sum_windows(required, *grading)
        with suppress(SolverError):
            for found in search_fewer_grades(
                windows, required.wall_step, len(walls), deadline, mixed=required.mixed
            ):
                best, walls = grading, found
    # Not every grading is tried, so only the lower bound can prove that none would do better.
    fewest = len(walls) == lower_bound
    if len(walls) > MOST_GRADES:
        raise NoDesign(
            f"The best scheme found has {len(walls)} wall grades, and the limit is {MOST_GRADES}. "
            "Widen the clearance, or tighten the housing and journal tolerances."
        )
    housings = _merge_grades(required, walls, *best, of_housings=True)
    journals = _merge_grades(required, walls, best[1], housings, of_housings=False)
    return SchemeDesign(
        required,
        housings,
        journals,
        walls,
        fewest=fewest,
        equal_count=len(equal_walls[gradings[0]]),
    )


def scheme_text(found: SchemeDesign, name: str) -> str:
    """The design as a scheme file. Housings are numbered; journals and walls are lettered."""
    required = found.required
    lines = [
        f"name = {json.dumps(validate_name(name, 'name'), ensure_ascii=False)}",
        f"clearance = {{ {_limits_toml(required.clearance)} }}",
    ]
    if required.swell.upper:
        lines.append(f"swell = {{ {_limits_toml(required.swell)} }}")
    housings = {str(number): sizes for number, sizes in enumerate(found.housings, 1)}
    journals = dict(zip(_NAMES, found.journals, strict=False))
    for part, grades in (("housing", housings), ("journal", journals)):
        lines += ["", f"[{part}]", *(f"{n} = {{ {_limits_toml(r)} }}" for n, r in grades.items())]
    lines += ["", "[wall]"]
    for grade, sizes, (colour, _) in zip(_NAMES, found.walls, spare_colours(), strict=False):
        lines.append(f'{grade} = {{ {_limits_toml(sizes)}, colour = "{colour}" }}')
    lines += ["", "[pairs] # housing grade . journal grade = choices, the preferred one first"]
    for (housing, bores), (journal, shafts) in product(housings.items(), journals.items()):
        pairs = sorted(
            _fitting_pairs(required, found.walls, bores, shafts), key=lambda p: p[1] - p[0]
        )
        choices = [f"{_NAMES[thin]}+{_NAMES[thick]}" for thin, thick in pairs]
        lines.append(f"{housing}.{journal} = {json.dumps(choices)}")
    return "\n".join(lines) + "\n"


def _check_requirements(required: SchemeRequirements) -> None:
    steps = (required.housing_step, required.journal_step, required.wall_step)
    ranges = (required.housing, required.journal, required.clearance, required.swell)
    if min(steps) <= 0:
        raise Refusal("A step must be above zero. Give it in mm, like 0.006.")
    if required.swell.lower < 0 or required.journal.lower <= 0:
        raise Refusal("Diameters and swell cannot be negative. Give whole sizes, not deviations.")
    if max(sizes.width for sizes in ranges) > MM:
        raise Refusal("A tolerance or the clearance is over 1 mm wide. Give every size in mm.")
    for length in (*(end for sizes in ranges for end in (sizes.lower, sizes.upper)), *steps):
        if length % FINEST_DIGIT:
            raise Refusal(f"{mm(length)} has more than five decimals. Round it.")


def _check_budget(required: SchemeRequirements, housing: int, journal: int) -> None:
    """Raises `NoDesign` if housing and journal grades of these widths cannot keep the clearance."""
    least = housing + journal + required.swell.width + 2 * required.wall_step
    allowed = required.clearance.width
    if least > allowed:
        swell = f" + swell {um(required.swell.width)}" if required.swell.width else ""
        raise NoDesign(
            f"No scheme can do it. Within one cell the clearance varies by {um(least)} µm "
            f"(housing {um(housing)} + journal {um(journal)}{swell} + two walls of "
            f"{um(required.wall_step)}), but {required.clearance} allows {um(allowed)}. "
            f"Widen the clearance, or grade more finely, by {um(least - allowed)} µm."
        )
    tightest = required.housing.lower - required.journal.upper + required.swell.lower
    if tightest <= required.clearance.upper:
        raise NoDesign(
            "No scheme can do it. The smallest housing and the largest journal leave no room for "
            "two walls and the clearance. Check that housing and journal are not swapped."
        )


def _wall_count_lower_bound(required: SchemeRequirements) -> int:
    """A count of wall grades that no scheme can go below, however its parts are graded.

    From the tightest cell to the loosest, along two sides of the matrix, the room grows by at most
    one step a cell. One pair serves only so much of that way.
    """
    sides = [
        (min(step, sizes.width), max(sizes.width - step, 0))
        for sizes, step in (
            (required.housing, required.housing_step),
            (required.journal, required.journal_step),
        )
    ]
    slack = _width_left_for_parts(required) - sum(step for step, _ in sides)

    def pairs_along(way: list[tuple[int, int]]) -> int:
        pairs, served, corner = 1, slack, 0
        for step, length in way:
            corner += length
            while served < corner:
                pairs, served = pairs + 1, min(served + step, corner) + slack
        return pairs

    pairs = max(pairs_along(sides), pairs_along(sides[::-1]))
    if required.mixed:
        return next(grades for grades in range(1, pairs + 1) if comb(grades + 1, 2) >= pairs)
    return pairs


def _width_left_for_parts(required: SchemeRequirements) -> int:
    """What the clearance leaves for the widths of one housing grade and one journal grade."""
    return required.clearance.width - required.swell.width - 2 * required.wall_step


def _candidate_gradings(required: SchemeRequirements) -> list[tuple[Grades, Grades]]:
    """The ways to grade housings and journals that leave room for two walls, the finest first."""
    housings = _ways_to_grade(required.housing, required.housing_step, "housing")
    journals = _ways_to_grade(required.journal, required.journal_step, "journal")
    _check_budget(required, housings[0][0].width, journals[0][0].width)
    spare = _width_left_for_parts(required)
    return [(h, j) for h, j in product(housings, journals) if h[0].width + j[0].width <= spare]


def _ways_to_grade(tolerance: Range, step: int, part: str) -> list[Grades]:
    """The ways to divide a tolerance into grades: in the finest step first, then in equal parts.

    Wider grades are tried too, because two of 9 µm may suit where three of 6 µm do not.
    """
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
    plain = [_grades_in_steps(tolerance, width) for width in widths]
    return list(dict.fromkeys([*plain, *_overlap_placements(tolerance, step, digit)]))


def _overlap_placements(tolerance: Range, step: int, digit: int) -> Iterator[Grades]:
    """Each way to share the overlap among the joints of the grades, unless there are too many."""
    joints, overlap = (tolerance.width - 1) // step, -tolerance.width % step // digit
    if comb(joints + overlap - 1, overlap) > MOST_PLACEMENTS:
        return
    for shared in combinations_with_replacement(range(joints), overlap):
        strides = (step - digit * shared.count(joint) for joint in range(joints))
        yield tuple(Range(at, at + step) for at in accumulate(strides, initial=tolerance.lower))


def _grades_in_steps(tolerance: Range, step: int) -> Grades:
    """Grades one step wide. If the step does not divide the tolerance, the last two overlap."""
    last = tolerance.upper - step
    return tuple(Range(at, at + step) for at in (*range(tolerance.lower, last, step), last))


def _wall_sum_windows(
    required: SchemeRequirements, housings: Grades, journals: Grades
) -> list[Range]:
    ends = {
        _wall_sum_window(required, housing, journal)
        for housing, journal in product(housings, journals)
    }
    return [Range(*window) for window in sorted(ends)]


def _wall_sum_window(
    required: SchemeRequirements, housing: Range, journal: Range
) -> tuple[int, int]:
    """The least and the most that two walls may add up to."""
    room = room_between(housing, journal)
    return (
        room.upper + required.swell.upper - required.clearance.upper,
        room.lower + required.swell.lower - required.clearance.lower,
    )


def _fitting_pairs(
    required: SchemeRequirements, walls: list[Range], housing: Range, journal: Range
) -> Iterator[tuple[int, int]]:
    """The pairs that keep the clearance in one cell, as indices of `walls`, the thinner first."""
    least, most = _wall_sum_window(required, housing, journal)
    for thin, thick in combinations_with_replacement(range(len(walls)), 2):
        one, other = walls[thin], walls[thick]
        fits = least <= one.lower + other.lower and one.upper + other.upper <= most
        if fits and (required.mixed or thin == thick):
            yield thin, thick


def _merge_grades(
    required: SchemeRequirements,
    walls: list[Range],
    grades: Grades,
    mates: Grades,
    *,
    of_housings: bool,
) -> Grades:
    """Joins neighbouring grades wherever the walls found do not need them kept apart."""
    kept = [grades[0]]
    for grade in grades[1:]:
        joined = enclosing_range([kept[-1], grade])
        cells = ((joined, mate) if of_housings else (mate, joined) for mate in mates)
        if all(any(_fitting_pairs(required, walls, *cell)) for cell in cells):
            kept[-1] = joined
        else:
            kept.append(grade)
    return tuple(kept)


def _limits_toml(sizes: Range) -> str:
    return f"lower = {mm(sizes.lower)}, upper = {mm(sizes.upper)}"
