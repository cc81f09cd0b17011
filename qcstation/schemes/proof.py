"""Proves that every pair a scheme offers keeps the required clearance."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations, product
from math import gcd

from qcstation.lengths import Range, mm, um
from qcstation.schemes.colours import look_alikes
from qcstation.schemes.grading import Grading
from qcstation.schemes.scheme import Choices, Pair, Scheme, hull, pair_text, room_between


@dataclass(frozen=True)
class Cell:
    """One place in a scheme: a housing grade with a journal grade, or a band of difference."""

    name: str
    choices: Choices
    room: Range
    """Housing minus journal, on rounded sizes."""
    true_room: Range


@dataclass(frozen=True)
class Case:
    """The worst case of one pair in one cell, on rounded sizes."""

    cell: str
    pair: Pair
    clearance: Range


@dataclass(frozen=True)
class Proof:
    clearance: Range | None
    """The worst case over all cells, on rounded sizes. None if the scheme lists no pair."""
    unrounded: Range | None
    problems: tuple[str, ...]
    notes: tuple[str, ...]
    cases: tuple[Case, ...]

    @property
    def ok(self) -> bool:
        return not self.problems


def prove(scheme: Scheme) -> Proof:
    cells = list(_band_cells(scheme, scheme.difference) if scheme.difference else _cells(scheme))
    offers = [(cell, pair) for cell in cells for pair in cell.choices]
    cases = [
        Case(cell.name, pair, scheme.clearance_with(cell.room, pair, rounded=True))
        for cell, pair in offers
    ]
    problems = [
        *_grade_problems(scheme),
        *(f"{c.name} has no pair. Add it under [pairs]." for c in cells if not c.choices),
        *(_breach(scheme, case) for case in cases if not scheme.keeps(case.clearance)),
    ]
    if not cases:
        return Proof(None, None, tuple(problems), (), ())

    clearance = hull([case.clearance for case in cases])
    unrounded = hull([scheme.clearance_with(cell.true_room, pair) for cell, pair in offers])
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


def _cells(scheme: Scheme) -> Iterator[Cell]:
    housings, journals = scheme.housing, scheme.journal
    for housing, journal in product(housings.grades, journals.grades):
        yield Cell(
            f"Cell {housing.name}.{journal.name} (housing {housing.name}, journal {journal.name})",
            scheme.cell(housing.name, journal.name),
            room_between(housings.rounded_sizes(housing), journals.rounded_sizes(journal)),
            room_between(housings.true_sizes(housing), journals.true_sizes(journal)),
        )


def _band_cells(scheme: Scheme, bands: Grading) -> Iterator[Cell]:
    """The bands, each cut to the differences that good parts can have."""
    reach, step = _reach(scheme), _difference_step(scheme)
    rounding = bands.resolution or 1
    slack = sum((part.resolution or 0) // 2 for part in (scheme.housing, scheme.journal))
    for band in bands.grades:
        sizes = bands.rounded_sizes(band)
        # The least and greatest difference of two rounded diameters that falls in this band.
        least = max(-((rounding // 2 - sizes.lower) // step) * step, reach.lower)
        most = min((sizes.upper + (rounding - 1) // 2) // step * step, reach.upper)
        if least <= most:
            room = Range(bands.rounded(least), bands.rounded(most))
            true_room = Range(least - slack, most + slack)
            yield Cell(f"Band {band.name}", scheme.bands[band.name], room, true_room)


def _reach(scheme: Scheme) -> Range:
    """From the least to the greatest difference of two rounded diameters."""
    housing, journal = (
        hull([part.rounded_sizes(grade) for grade in part.grades])
        for part in (scheme.housing, scheme.journal)
    )
    return room_between(housing, journal)


def _difference_step(scheme: Scheme) -> int:
    return gcd(scheme.housing.resolution or 1, scheme.journal.resolution or 1)


def _grade_problems(scheme: Scheme) -> Iterator[str]:
    for kind, grading in (
        ("Housing grade", scheme.housing),
        ("Journal grade", scheme.journal),
        ("Wall grade", scheme.wall),
    ):
        yield from _gaps(kind, grading, grading.resolution or 1)
        yield from _swallowed(kind, grading)
    if bands := scheme.difference:
        yield from _gaps("Band", bands, max(bands.resolution or 1, _difference_step(scheme)))
        yield from _swallowed("Band", bands)
        reach = _reach(scheme)
        if not (bands.candidates(reach.lower) and bands.candidates(reach.upper)):
            yield (
                f"Housing minus journal runs from {reach}, but the bands cover {bands.span}. "
                "Add a band under [difference], or widen an outer one."
            )
    for one, other in look_alikes(scheme.wall.grades):
        yield (
            f"Wall grades {one.name} and {other.name} have one colour, {other.colour}. "
            "Give each its own."
        )


def _gaps(kind: str, grading: Grading, step: int) -> Iterator[str]:
    below, *others = sorted(grading.grades, key=lambda grade: grade.range.lower)
    for above in others:
        if (below.range.upper // step + 1) * step < above.range.lower:
            yield (
                f"{kind}s {below.name} and {above.name} leave a gap from {mm(below.range.upper)} "
                f"to {mm(above.range.lower)}. Close it, or set resolution if the ranges are "
                "printed one last digit apart."
            )
        below = max(below, above, key=lambda grade: grade.range.upper)


def _swallowed(kind: str, grading: Grading) -> Iterator[str]:
    for inner, outer in permutations(grading.grades, 2):
        inside = inner.range.lower in outer.range and inner.range.upper in outer.range
        if inside and (inner.range != outer.range or inner.name > outer.name):
            yield (
                f"{kind} {inner.name} ({inner.range}) lies wholly inside {outer.name} "
                f"({outer.range}). Look for a misprint in either."
            )


def _breach(scheme: Scheme, case: Case) -> str:
    misses = {
        "tight": scheme.clearance.lower - case.clearance.lower,
        "loose": case.clearance.upper - scheme.clearance.upper,
    }
    how = " and ".join(f"{um(miss)} µm too {way}" for way, miss in misses.items() if miss > 0)
    return (
        f"{case.cell}: {pair_text(case.pair)} gives {case.clearance}, {how} for the required "
        f"{scheme.clearance}. Choose another pair, or correct the grades."
    )
