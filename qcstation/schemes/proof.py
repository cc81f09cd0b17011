"""Proves that every pair a scheme offers keeps the required clearance."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, permutations, product
from math import gcd

from qcstation.lengths import Range, mm, um
from qcstation.schemes.colours import same_colour_pairs
from qcstation.schemes.grading import Grading, grade_names
from qcstation.schemes.scheme import (
    Choices,
    Pair,
    Scheme,
    enclosing_range,
    pair_text,
    room_between,
    unproved_text,
)

_FAR_WIDER = 2
"""A requirement this many times as wide as a scheme's worst case may well be misprinted."""


@dataclass(frozen=True)
class Cell:
    """One place in a scheme: a housing grade with a journal grade, or a band of difference."""

    name: str
    choices: Choices
    room: Range | None
    """Housing minus journal, on rounded sizes."""
    true_room: Range | None
    """Housing minus journal, over all the sizes that round into the cell."""


@dataclass(frozen=True)
class WorstCase:
    """The least and greatest clearance of one pair in one cell, on rounded sizes."""

    cell: str
    pair: Pair
    clearance: Range | None


@dataclass(frozen=True)
class Proof:
    """The clearances that a scheme can give, and what is wrong with it."""

    clearance: Range | None
    """The worst case over all cells, on rounded sizes. None with no pairs or no sizes."""
    unrounded: Range | None
    """The worst case over all the sizes that round into the grades."""
    problems: tuple[str, ...]
    notes: tuple[str, ...]
    cases: tuple[WorstCase, ...]
    complete: bool
    """Whether the scheme gives every figure that a proof of its clearance needs."""

    @property
    def ok(self) -> bool:
        return not self.problems


def prove(scheme: Scheme) -> Proof:
    """Works out the worst case of every pair in every cell, and checks the grades for flaws."""
    cells = list(_cells(scheme))
    offers = [(cell, pair) for cell in cells for pair in cell.choices]
    cases = [
        WorstCase(cell.name, pair, scheme.clearance_with(cell.room, pair, rounded=True))
        for cell, pair in offers
    ]
    problems = [
        *_grade_problems(scheme),
        *(f"{c.name} has no pair. Add it under [pairs]." for c in cells if not c.choices),
        *(problem for case in cases for problem in _clearance_problems(scheme, case)),
    ]
    clearance = _worst(case.clearance for case in cases)
    unrounded = _worst(scheme.clearance_with(cell.true_room, pair) for cell, pair in offers)
    notes = [*_clearance_notes(scheme, clearance, unrounded), *_unused_notes(scheme, cases)]
    return Proof(
        clearance,
        unrounded,
        tuple(problems),
        tuple(notes),
        tuple(cases),
        complete=not scheme.missing_figures,
    )


def overlap_notes(kind: str, grading: Grading) -> Iterator[str]:
    """Says which grade a size gets, wherever two neighbours share more than an edge."""
    for below, above in pairwise(sorted(grading.grades, key=lambda grade: grade.range.lower)):
        low, high = below.range, above.range
        if low.lower < high.lower < low.upper < high.upper:
            between_middles = (low.lower + low.upper + high.lower + high.upper) // 4
            change = min(max(between_middles, high.lower), low.upper)
            yield (
                f"{kind}s {below.name} and {above.name} overlap from {mm(high.lower)} to "
                f"{mm(low.upper)}. The nearer middle decides, so sizes below {mm(change)} get "
                f"{below.name}, and those above get {above.name}. If that is not meant, look for "
                "a misprint."
            )


def scheme_overlaps(scheme: Scheme) -> Iterator[str]:
    """A note on each overlap in a scheme. It is no problem, since ISO 13778 has some too."""
    for name, table in scheme.tables.items():
        if isinstance(table, Grading):
            yield from overlap_notes(f"{name.capitalize()} grade", table)
    if scheme.difference:
        yield from overlap_notes("Band", scheme.difference)


def _worst(clearances: Iterable[Range | None]) -> Range | None:
    known = [clearance for clearance in clearances if clearance]
    return enclosing_range(known) if known else None


def _clearance_notes(
    scheme: Scheme, clearance: Range | None, unrounded: Range | None
) -> Iterator[str]:
    if not scheme.selects:
        yield "The scheme has no pairs, so it only grades parts, and no clearance is proved."
    elif scheme.missing_figures:
        yield unproved_text(scheme)
    if unrounded and unrounded != clearance:
        yield (
            f"The proof is on rounded sizes. Unrounded, the worst case is {unrounded} mm "
            f"({um(unrounded.lower)} to {um(unrounded.upper)} µm)."
        )
    if clearance and scheme.clearance and scheme.clearance.width > _FAR_WIDER * clearance.width:
        yield (
            f"The required clearance, {scheme.clearance}, is far wider than the {clearance} that "
            "the pairs give. Look for a misprint in it, which could hide a wrong pair."
        )


def _unused_notes(scheme: Scheme, cases: list[WorstCase]) -> Iterator[str]:
    fitted = {name for case in cases for name in scheme.shells_in(case.pair)}
    for name in scheme.shells:
        if fitted and name not in fitted:
            yield f"No pair uses wall grade {name}, so its shells would never be fitted."


def _cells(scheme: Scheme) -> Iterator[Cell]:
    if scheme.difference:
        yield from _band_cells(scheme, scheme.difference)
    elif scheme.selects:
        for housing, journal in product(grade_names(scheme.housing), grade_names(scheme.journal)):
            room, true_room = (
                room_between(
                    scheme.housing.sizes(housing, rounded=rounded),
                    scheme.journal.sizes(journal, rounded=rounded),
                )
                for rounded in (True, False)
            )
            name = f"Cell {housing}.{journal} (housing {housing}, journal {journal})"
            yield Cell(name, scheme.cell(housing, journal), room, true_room)


def _band_cells(scheme: Scheme, bands: Grading) -> Iterator[Cell]:
    """A cell for each band, narrowed to the differences that good parts can have."""
    possible, step = _difference_range(scheme), _difference_step(scheme)
    rounding = bands.resolution or 1
    slack = sum((part.resolution or 0) // 2 for part in _diameters(scheme))
    for band in bands.grades:
        sizes = bands.rounded_sizes(band)
        # The least and greatest difference of two rounded diameters that falls in this band.
        least = max(-((rounding // 2 - sizes.lower) // step) * step, possible.lower)
        most = min((sizes.upper + (rounding - 1) // 2) // step * step, possible.upper)
        if least <= most:
            room = Range(bands.rounded(least), bands.rounded(most))
            true_room = Range(least - slack, most + slack)
            yield Cell(f"Band {band.name}", scheme.bands[band.name], room, true_room)


def _diameters(scheme: Scheme) -> tuple[Grading, Grading]:
    return scheme.grading("housing"), scheme.grading("journal")


def _difference_range(scheme: Scheme) -> Range:
    """The least and greatest difference of a rounded housing and a rounded journal."""
    housing, journal = (
        enclosing_range([part.rounded_sizes(grade) for grade in part.grades])
        for part in _diameters(scheme)
    )
    return room_between(housing, journal)


def _difference_step(scheme: Scheme) -> int:
    """The step in which the difference of two rounded diameters can change."""
    return gcd(*(part.resolution or 1 for part in _diameters(scheme)))


def _grade_problems(scheme: Scheme) -> Iterator[str]:
    for name, table in scheme.tables.items():
        if isinstance(table, Grading):
            kind = f"{name.capitalize()} grade"
            yield from _gap_problems(kind, table, table.resolution or 1)
            yield from _nesting_problems(kind, table)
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
    for name, table in scheme.wall_tables.items():
        for one, other in same_colour_pairs(table.grades):
            yield (
                f"{name.capitalize()} grades {one.name} and {other.name} have one colour, "
                f"{other.colour}. Give each its own."
            )


def _gap_problems(kind: str, grading: Grading, step: int) -> Iterator[str]:
    """A problem for each gap between grades that a size in steps of `step` can fall into."""
    below, *others = sorted(grading.grades, key=lambda grade: grade.range.lower)
    for above in others:
        if (below.range.upper // step + 1) * step < above.range.lower:
            yield (
                f"{kind}s {below.name} and {above.name} leave a gap from {mm(below.range.upper)} "
                f"to {mm(above.range.lower)}. Close it, or set resolution in a scheme file if the "
                "ranges are printed one last digit apart."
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


def _clearance_problems(scheme: Scheme, case: WorstCase) -> Iterator[str]:
    if not (scheme.clearance and case.clearance and scheme.breaks(case.clearance)):
        return
    misses = {
        "tight": scheme.clearance.lower - case.clearance.lower,
        "loose": case.clearance.upper - scheme.clearance.upper,
    }
    how = " and ".join(f"{um(miss)} µm too {way}" for way, miss in misses.items() if miss > 0)
    yield (
        f"{case.cell}: {pair_text(case.pair)} gives {case.clearance}, {how} for the required "
        f"{scheme.clearance}. Choose another pair, or correct the grades."
    )
