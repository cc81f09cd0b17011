"""Picks the pair of half bearings for one housing and one journal."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import ceil, floor

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Range, mm, parse_length
from qcstation.schemes.grading import AnyGrade, Grade, Half, PartKind, Stamps, grade_names
from qcstation.schemes.scheme import Choices, Pair, Scheme, room_between
from qcstation.schemes.thermal_expansion import MATERIALS, growth_factor

COLDEST, HOTTEST = -60, 300


class OutsideScheme(Refusal):
    """The input is sound, but the scheme has no grade or no pair for it."""


@dataclass(frozen=True)
class GradedPart:
    """A housing or a journal, known by its measured diameter or by its stamped grade."""

    grade: AnyGrade
    diameter: int | None
    """The measured diameter, or None if only the stamp is known."""
    sizes: Range | None
    """The unrounded diameters that the part can have, if the scheme gives them."""


@dataclass(frozen=True)
class Selection:
    """The pairs that may be fitted to one housing and one journal."""

    housing: GradedPart
    journal: GradedPart
    band: str | None
    """The band of housing minus journal, if the scheme selects by bands."""
    choices: Choices

    @property
    def room(self) -> Range | None:
        return room_between(self.housing.sizes, self.journal.sizes)


def select(scheme: Scheme, housing: int | str, journal: int | str) -> Selection:
    """Selects the pairs for a housing and a journal, each a diameter in nm or a grade's name."""
    scheme.require_pairs()
    return select_for_parts(
        scheme, graded_part(scheme, "housing", housing), graded_part(scheme, "journal", journal)
    )


def select_for_parts(scheme: Scheme, housing: GradedPart, journal: GradedPart) -> Selection:
    if scheme.difference is None:
        choices = scheme.cell(housing.grade.name, journal.grade.name)
        if not choices:
            raise OutsideScheme(
                f"The scheme has no pair for housing {housing.grade.name} "
                f"with journal {journal.grade.name}."
            )
        return Selection(housing, journal, None, choices)

    room = room_between(
        _rounded_sizes(scheme, "housing", housing), _rounded_sizes(scheme, "journal", journal)
    )
    band = scheme.difference.grade(room.lower)
    if band != scheme.difference.grade(room.upper):
        # Stamps that straddle a shared edge still fit a band that holds all their sizes.
        at_top = scheme.difference.candidates(room.upper)
        band = next((b for b in scheme.difference.candidates(room.lower) if b in at_top), None)
        if band is None:
            raise Refusal(
                f"The scheme selects by housing minus journal, and these grades allow {room}, "
                "which is more than one band. Give the measured diameters."
            )
    if band is None:
        raise OutsideScheme(f"Housing minus journal is {mm(room.lower)}, outside every band.")
    return Selection(housing, journal, band.name, scheme.bands[band.name])


def pair_matrix(scheme: Scheme) -> dict[tuple[str, str], Choices]:
    """The pairs for each housing and journal grade. Empty if selection needs diameters."""
    cells: dict[tuple[str, str], Choices] = {}
    for housing, journal in product(grade_names(scheme.housing), grade_names(scheme.journal)):
        try:
            cells[housing, journal] = select(scheme, housing, journal).choices
        except OutsideScheme:
            cells[housing, journal] = ()
        except Refusal:
            return {}
    return cells


def graded_part(scheme: Scheme, of: PartKind, known: int | str) -> GradedPart:
    """A housing or journal with its grade, from a diameter in nm or the name of a grade."""
    if isinstance(known, str):
        table = scheme.tables[of]
        if known not in (names := grade_names(table)):
            raise Refusal(f'There is no {of} grade "{known[:40]}". {suggest(known, names)}')
        return GradedPart(table[known], None, table.sizes(known))
    return GradedPart(grade_of(scheme, of, known), known, Range(known, known))


def grade_of(scheme: Scheme, of: PartKind, size: int, half: Half | None = None) -> Grade:
    """The grade of a size. Raises `OutsideScheme` if it has none."""
    grading = scheme.grading(of, half)
    if grade := grading.grade(size):
        return grade
    span = grading.span
    if size in span:
        where = "in a gap between grades"
    else:
        where = "below every grade" if size < span.lower else "above every grade"
    raise OutsideScheme(f"{of.capitalize()} {mm(size)} is {where} ({span}).")


def parse_stamp_or_diameter(scheme: Scheme, of: PartKind, text: str) -> int | str:
    """Reads typed text as a grade's name or else a diameter in nm, as `select` takes them."""
    names = grade_names(scheme.tables[of])
    if name := match_name(text, names):
        return name
    if isinstance(scheme.tables[of], Stamps):
        raise Refusal(
            f'"{text[:40]}" is not a {of} stamp, and the scheme gives no {of} sizes to grade a '
            f"diameter by. {suggest(text, names)}"
        )
    try:
        return parse_length(text)
    except Refusal:
        raise Refusal(
            f'"{text[:40]}" is neither a diameter in mm nor a {of} grade. {suggest(text, names)}'
        ) from None


def match_name(text: str, names: list[str]) -> str | None:
    """The one of `names` that the text means, or None. Case matters only to tell two apart."""
    text = text.strip()
    alike = [name for name in names if name.casefold() == text.casefold()]
    return text if text in alike else alike[0] if len(alike) == 1 else None


def expansion_rates(scheme: Scheme, given: Mapping[PartKind, int]) -> dict[PartKind, int]:
    """The thermal expansion of each part: as given, or else as the scheme states it.

    Half bearings count as steel-backed if neither has a rate for them.
    """
    if scheme.missing_sizes:
        raise _no_working_clearance(scheme)
    rates: dict[PartKind, int] = {"wall": MATERIALS["steel"], **scheme.expansion, **given}
    for of in ("housing", "journal"):
        if of not in rates:
            raise Refusal(
                f"The {of}'s thermal expansion is not known. Give --{of}-expansion, or write "
                'expansion = { housing = "aluminium", journal = "steel" } in the scheme file.'
            )
    return rates


def clearance_at(
    scheme: Scheme,
    selection: Selection,
    pair: Pair,
    temperature: Decimal,
    rates: Mapping[PartKind, int],
) -> Range:
    """The clearance with every part at one temperature in °C, and the shells still seated."""
    if not COLDEST <= temperature <= HOTTEST:
        raise Refusal(f"The temperature {temperature} is outside {COLDEST} to {HOTTEST}. Give °C.")
    grown = {of: growth_factor(rate, temperature) for of, rate in rates.items()}
    housing, journal = selection.housing.sizes, selection.journal.sizes
    walls = scheme.walls_of(pair)
    if not (housing and journal and walls):
        raise _no_working_clearance(scheme)
    least = (
        (housing.lower + scheme.swell.lower) * grown["housing"]
        - journal.upper * grown["journal"]
        - walls.upper * grown["wall"]
    )
    most = (
        (housing.upper + scheme.swell.upper) * grown["housing"]
        - journal.lower * grown["journal"]
        - walls.lower * grown["wall"]
    )
    # Coefficients are good to a few per cent, so digits below 0.1 µm would be for show.
    return Range(floor(least / 100) * 100, ceil(most / 100) * 100)


def _no_working_clearance(scheme: Scheme) -> Refusal:
    return Refusal(
        f"The scheme gives no {scheme.missing_sizes}, so the clearance is not known at any "
        "temperature. Leave out --temperature."
    )


def _rounded_sizes(scheme: Scheme, of: PartKind, known: GradedPart) -> Range:
    """The least and greatest diameter that a part can have, once rounded."""
    grading = scheme.grading(of)
    if known.diameter is None:
        return grading.sizes(known.grade.name, rounded=True)
    return Range(grading.rounded(known.diameter), grading.rounded(known.diameter))
