"""`qcstation grade` and `select`: a scheme's answer for one part, or for one bearing."""

from collections.abc import Iterator
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson
from qcstation.cli.options.scheme import SchemeOption, Undersize, load_and_check_scheme
from qcstation.cli.output.grading import (
    WorkingClearance,
    grade_json,
    no_grade_json,
    no_selection_json,
    say_grade,
    say_selection,
    selection_json,
)
from qcstation.cli.output.terminal import say_json, warn
from qcstation.errors import Refusal, refusals_at
from qcstation.inspection.judging import graded_size, is_far_out, sizes_outside_grades
from qcstation.lengths import Limits, mm, parse_length, parse_number
from qcstation.schemes import selection
from qcstation.schemes.grading import Grading, Half, PartKind, grade_names
from qcstation.schemes.scheme import Scheme
from qcstation.schemes.thermal_expansion import parse_expansion

StampOrDiameter = Annotated[
    str | None,
    typer.Option(
        metavar="MM|GRADE",
        help="Its diameter or its stamped grade. Leave it out if it is ungraded.",
    ),
]
Expansion = Annotated[
    str | None,
    typer.Option(
        metavar="RATE",
        help="Thermal expansion in µm per metre and kelvin, or a material such as steel.",
    ),
]


def grade(
    values: Annotated[
        list[str], typer.Argument(metavar="VALUE...", help="Readings of one part, in mm.")
    ],
    scheme_name: SchemeOption,
    of: Annotated[PartKind, typer.Option(case_sensitive=False, help="What was measured.")] = "wall",
    half: Annotated[
        Half | None,
        typer.Option(
            case_sensitive=False, help="Which half it is, in a scheme with two wall tables."
        ),
    ] = None,
    undersize: Undersize = None,
    as_json: AsJson = False,
) -> None:
    """Grade a half bearing, a housing or a journal.

    A wall or a journal counts at its largest reading, a housing at its smallest. If another
    reading is far outside the scheme, the part is undecided.
    """
    scheme = load_and_check_scheme(scheme_name, undersize)
    grading = scheme.grading(of, half)
    readings = [parse_length(value) for value in values]
    size = graded_size(of, readings)
    outside = sizes_outside_grades(grading, of, readings)
    try:
        found = selection.grade_of(scheme, of, size, half)
        _require_none_far_out(grading, outside)
    except selection.OutsideScheme as error:
        if as_json:
            say_json(no_grade_json(grading, size, outside, str(error)))
        warn(str(error))
        raise typer.Exit(1) from None
    if as_json:
        say_json(grade_json(grading, found, size, outside))
    else:
        say_grade(grading, of, found, size, outside)


def _require_none_far_out(grading: Grading, outside: list[int]) -> None:
    limits = Limits(grading.span.lower, grading.span.upper, "scheme")
    for size in outside:
        if is_far_out(grading, limits.excess(grading.rounded(size))):
            raise selection.OutsideScheme(
                f"Undecided: the reading {mm(size)} is too far outside {limits} for these to be"
                " readings of one sound part. Measure it again."
            )


def select(
    scheme_name: SchemeOption,
    housing: StampOrDiameter = None,
    journal: StampOrDiameter = None,
    temperature: Annotated[
        str | None, typer.Option(metavar="°C", help="Also give the clearance at this temperature.")
    ] = None,
    housing_expansion: Expansion = None,
    journal_expansion: Expansion = None,
    wall_expansion: Expansion = None,
    undersize: Undersize = None,
    as_json: AsJson = False,
) -> None:
    """Pick the pair of half bearings for a housing and a journal."""
    scheme = load_and_check_scheme(scheme_name, undersize)
    scheme.require_pairs()
    bore, shaft = _parse_part(scheme, "housing", housing), _parse_part(scheme, "journal", journal)
    typed: dict[PartKind, str | None] = {
        "housing": housing_expansion,
        "journal": journal_expansion,
        "wall": wall_expansion,
    }
    given = {of: parse_expansion(text) for of, text in typed.items() if text is not None}
    if given and temperature is None:
        raise Refusal("An expansion only matters at another temperature. Add --temperature.")
    try:
        found = selection.select(scheme, bore, shaft)
    except selection.OutsideScheme as error:
        reason = " ".join([str(error), *_stamp_hints(scheme, bore, shaft)])
        if as_json:
            say_json(no_selection_json(reason))
        warn(reason)
        raise typer.Exit(1) from None

    working = None
    if temperature is not None:
        with refusals_at("--temperature"):
            degrees = parse_number(temperature)
        rates = selection.expansion_rates(scheme, given)
        clearances = {
            pair: selection.clearance_at(scheme, found, pair, degrees, rates)
            for pair in found.choices
        }
        working = WorkingClearance(degrees, rates, clearances)
    if as_json:
        say_json(selection_json(scheme, found, working))
    else:
        say_selection(scheme, found, working)


def _parse_part(scheme: Scheme, of: PartKind, text: str | None) -> int | str:
    """The diameter or the stamp that was typed. An ungraded part needs neither."""
    if text is not None:
        with refusals_at(f"--{of}"):
            return selection.parse_stamp_or_diameter(scheme, of, text)
    only, *others = scheme.tables[of].grades
    if others:
        known_by = "its diameter or its stamp" if only.range else "its stamp"
        raise Refusal(f"The scheme grades the {of}. Give --{of} with {known_by}.")
    return only.name


def _stamp_hints(scheme: Scheme, housing: int | str, journal: int | str) -> Iterator[str]:
    """Lists a part's grades if its number is outside them all: it may be meant as a stamp."""
    parts = (("housing", scheme.housing, housing), ("journal", scheme.journal, journal))
    for of, grading, given in parts:
        if isinstance(given, int) and isinstance(grading, Grading) and not grading.grade(given):
            yield f"The {of} grades are: {', '.join(grade_names(grading))}."
