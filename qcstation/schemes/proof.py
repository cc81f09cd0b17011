"""Proves that every pair a scheme offers keeps the required clearance."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations, product
from math import gcd

from qcstation.lengths import Range, mm, um
from qcstation.schemes.colours import same_colour_pairs
from qcstation.schemes.grading import Grading
from qcstation.schemes.scheme import Choices, Pair, Scheme, enclosing_range, pair_text, room_between


@dataclass(frozen=True)
class Cell:
    """One place in a scheme: a housing grade with a journal grade, or a band of difference."""

    name: str
    choices: Choices
    room: Range
    """Housing minus journal, on rounded sizes."""
    true_room: Range
    """Housing minus journal, over all the sizes that round into the cell."""


@dataclass(frozen=True)
class WorstCase:
    """The least and greatest clearance of one pair in one cell, on rounded sizes."""

    cell: str
    pair: Pair
    clearance: Range


@dataclass(frozen=True)
class Proof:
    """The clearances that a scheme can give, and what is wrong with it."""

    clearance: Range | None
    """The worst case over all cells, on rounded sizes. None if the scheme lists no pair."""
    unrounded: Range | None
    """The worst case over all the sizes that round into the grades."""
    problems: tuple[str, ...]
    notes: tuple[str, ...]
    cases: tuple[WorstCase, ...]

    @property
    def ok(self) -> bool:
        return not self.problems


def prove(scheme: Scheme) -> Proof:
    """Works out the worst case of every pair in every cell, and checks the grades for flaws."""
    cells = list(
        _band_cells(scheme, scheme.difference) if scheme.difference else _matrix_cells(scheme)
    )
    offers = [(cell, pair) for cell in cells for pair in cell.choices]
    cases = [
        WorstCase(cell.name, pair, scheme.clearance_with(cell.room, pair, rounded=True))
        for cell, pair in offers
    ]
    problems = [
        *_grade_problems(scheme),
        *(f"{c.name} has no pair. Add it under [pairs]." for c in cells if not c.choices),
        *(_clearance_problem(scheme, case) for case in cases if not scheme.keeps(case.clearance)),
    ]
    if not cases:
        return Proof(None, None, tuple(problems), (), ())

    clearance = enclosing_range([case.clearance for case in cases])
    unrounded = enclosing_range(
        [scheme.clearance_with(cell.true_room, pair) for cell, pair in offers]
    )
    fitted = {name for case in cases for name in case.pair}
    notes = [
        f"No pair uses wall grade {grade.name}, so its shells would never be fitted."
        for grade in scheme.wall.grades
        if grade.name not in fitted
    ]
    if unrounded != clearance:
        notes.insert(
            0,
            f"The proof is on rounded sizes. Unrounded, the worst case is {unrounded} mm "
            f"({um(unrounded.lower)} to {um(unrounded.upper)} µm).",
        )
    return Proof(clearance, unrounded, tuple(problems), tuple(notes), tuple(cases))


def _matrix_cells(scheme: Scheme) -> Iterator[Cell]:
    housings, journals = scheme.housing, scheme.journal
    for housing, journal in product(housings.grades, journals.grades):
        yield Cell(
            f"Cell {housing.name}.{journal.name} (housing {housing.name}, journal {journal.name})",
            scheme.cell(housing.name, journal.name),
            room_between(housings.rounded_sizes(housing), journals.rounded_sizes(journal)),
            room_between(housings.true_sizes(housing), journals.true_sizes(journal)),
        )


def _band_cells(scheme: Scheme, bands: Grading) -> Iterator[Cell]:
    """A cell for each band, narrowed to the differences that good parts can have."""
    possible, step = _difference_range(scheme), _difference_step(scheme)
    rounding = bands.resolution or 1
    slack = sum((part.resolution or 0) // 2 for part in (scheme.housing, scheme.journal))
    for band in bands.grades:
        sizes = bands.rounded_sizes(band)
        # The least and greatest difference of two rounded diameters that falls in this band.
        least = max(-((rounding // 2 - sizes.lower) // step) * step, possible.lower)
        most = min((sizes.upper + (rounding - 1) // 2) // step * step, possible.upper)
        if least <= most:
            room = Range(bands.rounded(least), bands.rounded(most))
            true_room = Range(least - slack, most + slack)
            yield Cell(f"Band {band.name}", scheme.bands[band.name], room, true_room)


def _difference_range(scheme: Scheme) -> Range:
    """The least and greatest difference of a rounded housing and a rounded journal."""
    housing, journal = (
        enclosing_range([part.rounded_sizes(grade) for grade in part.grades])
        for part in (scheme.housing, scheme.journal)
    )
    return room_between(housing, journal)


def _difference_step(scheme: Scheme) -> int:
    """The step in which the difference of two rounded diameters can change."""
    return gcd(scheme.housing.resolution or 1, scheme.journal.resolution or 1)


def _grade_problems(scheme: Scheme) -> Iterator[str]:
    for kind, grading in (
        ("Housing grade", scheme.housing),
        ("Journal grade", scheme.journal),
        ("Wall grade", scheme.wall),
    ):
        yield from _gap_problems(kind, grading, grading.resolution or 1)
        yield from _nesting_problems(kind, grading)
    if bands := scheme.difference:
        yield from _gap_problems(
            "Band", bands, max(bands.resolution or 1, _difference_step(scheme))
        )
        yield from _nesting_problems("Band", bands)
        possible = _difference_range(scheme)
        if not (bands.candidates(possible.lower) and bands.candidates(possible.upper)):
            yield (
                f"Housing minus journal runs from {possible}, but the bands cover {bands.span}. "
                "Add a band under [difference], or widen an outer one."
            )
    for one, other in same_colour_pairs(scheme.wall.grades):
        yield (
            f"Wall grades {one.name} and {other.name} have one colour, {other.colour}. "
            "Give each its own."
        )


def _gap_problems(kind: str, grading: Grading, step: int) -> Iterator[str]:
    """A problem for each gap between grades that a size in steps of `step` can fall into."""
    below, *others = sorted(grading.grades, key=lambda grade: grade.range.lower)
    for above in others:
        if (below.range.upper // step + 1) * step < above.range.lower:
            yield (
                f"{kind}s {below.name} and {above.name} leave a gap from {mm(below.range.upper)} "
                f"to {mm(above.range.lower)}. Close it, or set resolution if the ranges are "
                "printed one last digit apart."
            )
        below = max(below, above, key=lambda grade: grade.range.upper)


def _nesting_problems(kind: str, grading: Grading) -> Iterator[str]:
    """A problem for each grade that lies wholly inside another."""
    for inner, outer in permutations(grading.grades, 2):
        inside = inner.range.lower in outer.range and inner.range.upper in outer.range
        if inside and (inner.range != outer.range or inner.name > outer.name):
            yield (
                f"{kind} {inner.name} ({inner.range}) lies wholly inside {outer.name} "
                f"({outer.range}). Look for a misprint in either."
            )


def _clearance_problem(scheme: Scheme, case: WorstCase) -> str:
    misses = {
        "tight": scheme.clearance.lower - case.clearance.lower,
        "loose": case.clearance.upper - scheme.clearance.upper,
    }
    how = " and ".join(f"{um(miss)} µm too {way}" for way, miss in misses.items() if miss > 0)
    return (
        f"{case.cell}: {pair_text(case.pair)} gives {case.clearance}, {how} for the required "
        f"{scheme.clearance}. Choose another pair, or correct the grades."
    )
