"""`grade` and `select`: what a scheme says about one part, or one housing and journal."""

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from qcstation.cli.options.scheme import SchemeName, checked_scheme, in_mm_and_um
from qcstation.cli.output.terminal import AsJson, range_json, say, say_json, say_table, warn
from qcstation.errors import Refusal, refusals_at
from qcstation.lengths import Range, as_mm, mm, parse_length, parse_number
from qcstation.schemes.grading import Grade, Graded
from qcstation.schemes.scheme import Pair, Scheme, sizes_text

if TYPE_CHECKING:
    from qcstation.schemes.selection import Part, Selection

commands = typer.Typer()

Known = Annotated[
    str | None,
    typer.Option(metavar="MM|GRADE", help="Its diameter or its stamp. Optional if ungraded."),
]
Expansion = Annotated[
    str | None,
    typer.Option(metavar="RATE", help="µm per metre and kelvin, or a material such as steel."),
]


@commands.command()
def grade(
    values: Annotated[
        list[str], typer.Argument(metavar="VALUE...", help="Readings of one part, in mm.")
    ],
    scheme_name: SchemeName,
    of: Annotated[Graded, typer.Option(case_sensitive=False, help="What was measured.")] = "wall",
    as_json: AsJson = False,
) -> None:
    """Grade a half bearing, a housing or a journal.

    A wall or a journal counts at its largest reading, a housing at its smallest.
    """
    from qcstation.inspection.judging import graded_size, sizes_outside_grades
    from qcstation.schemes.selection import OutsideScheme, grade_of

    scheme = checked_scheme(scheme_name)
    grading = scheme.grading(of)
    readings = [parse_length(value) for value in values]
    size = graded_size(of, readings)
    candidates = [candidate.name for candidate in grading.candidates(size)]
    strays = sizes_outside_grades(grading, of, readings)
    notes = [f"The reading {mm(stray)} is outside every grade." for stray in strays]
    shown = {"value": as_mm(size), "candidates": candidates, "notes": notes}
    try:
        found = grade_of(scheme, of, size)
    except OutsideScheme as reason:
        _outside(str(reason), {"grade": None, "colour": None, **shown}, as_json)
    if as_json:
        say_json({"grade": found.name, "colour": found.colour, **shown})
        return
    rounded = grading.rounded(size)
    counted = mm(size) if rounded == size else f"{mm(size)}, rounded to {mm(rounded)}"
    say(f"Grade {found.name}, {found.colour} ({sizes_text(found.range)}): {of} {counted}")
    if others := [name for name in candidates if name != found.name]:
        say(f"Also within the range of {' and '.join(others)}.")
    for note in notes:
        say(note)


@commands.command()
def select(
    scheme_name: SchemeName,
    housing: Known = None,
    journal: Known = None,
    temperature: Annotated[
        str | None, typer.Option(metavar="°C", help="Also give the clearance at this temperature.")
    ] = None,
    housing_expansion: Expansion = None,
    journal_expansion: Expansion = None,
    wall_expansion: Expansion = None,
    as_json: AsJson = False,
) -> None:
    """Pick the pair of half bearings for a housing and a journal."""
    from qcstation.schemes import selection
    from qcstation.schemes.thermal_expansion import parse_expansion

    scheme = checked_scheme(scheme_name)
    parts = _known(scheme, "housing", housing), _known(scheme, "journal", journal)
    typed: dict[Graded, str | None] = {
        "housing": housing_expansion,
        "journal": journal_expansion,
        "wall": wall_expansion,
    }
    given = {of: parse_expansion(text) for of, text in typed.items() if text is not None}
    if given and temperature is None:
        raise Refusal("An expansion only matters at another temperature. Add --temperature.")
    try:
        found = selection.select(scheme, *parts)
    except selection.OutsideScheme as reason:
        why = " ".join([str(reason), *_stamps_for_strays(scheme, *parts)])
        _outside(why, {"pair": None, "alternatives": [], "clearance": None}, as_json)

    cold = {pair: scheme.clearance_with(found.room, pair) for pair in found.choices}
    degrees, rates, hot = None, {}, {}
    if temperature is not None:
        with refusals_at("--temperature"):
            degrees = parse_number(temperature)
        rates = selection.expansion_rates(scheme, given)
        hot = {pair: selection.clearance_at(scheme, found, pair, degrees, rates) for pair in cold}
    if not as_json:
        _say_selection(scheme, found, cold, hot, degrees, rates)
        return
    choices = [
        {
            "pair": pair,
            "colours": [scheme.wall[name].colour for name in pair],
            "clearance": range_json(cold[pair]),
            "working_clearance": range_json(hot.get(pair)),
        }
        for pair in found.choices
    ]
    say_json(
        {
            **choices[0],
            "alternatives": found.choices[1:],
            "choices": choices,
            "top": None if scheme.top == "either" else found.choices[0][0],
            "housing": found.housing.grade.name,
            "journal": found.journal.grade.name,
            "band": found.band,
            "swell": range_json(scheme.swell),
            "temperature": None if degrees is None else float(degrees),
        }
    )


def _known(scheme: Scheme, of: Graded, text: str | None) -> int | str:
    from qcstation.schemes.selection import stamp_or_diameter

    if text is not None:
        with refusals_at(f"--{of}"):
            return stamp_or_diameter(scheme, of, text)
    only, *others = scheme.grading(of).grades
    if others:
        raise Refusal(f"The scheme grades the {of}. Give --{of} with its diameter or its stamp.")
    return only.name


def _stamps_for_strays(scheme: Scheme, housing: int | str, journal: int | str) -> Iterator[str]:
    """A number outside every grade may have been meant as a stamp."""
    parts = (("housing", scheme.housing, housing), ("journal", scheme.journal, journal))
    for of, grading, known in parts:
        if isinstance(known, int) and not grading.grade(known):
            yield f"The {of} grades are: {', '.join(grade.name for grade in grading.grades)}."


def _outside(reason: str, shown: dict[str, object], as_json: bool) -> NoReturn:
    if as_json:
        say_json({**shown, "reason": reason})
    warn(reason)
    raise typer.Exit(1)


def _say_selection(
    scheme: Scheme,
    found: "Selection",
    cold: dict[Pair, Range],
    hot: dict[Pair, Range],
    degrees: Decimal | None,
    rates: dict[Graded, int],
) -> None:
    rows = [("Housing", _part_text(found.housing)), ("Journal", _part_text(found.journal))]
    if found.band is not None:
        rows.append(("Band", found.band))
    if scheme.swell.upper:
        rows.append(("Swell", f"{sizes_text(scheme.swell)} mm, included"))
    for pair, clearance in cold.items():
        upper, lower = (_shell_text(scheme.wall[name]) for name in pair)
        shells = (
            f"{upper} + {lower}" if scheme.top == "either" else f"{upper} on top, {lower} below"
        )
        beyond = "" if scheme.keeps(clearance) else f", beyond the required {scheme.clearance}"
        rows.append(("Fit" if pair == found.choices[0] else "Or", shells))
        rows.append(("", f"diametral clearance {in_mm_and_um(clearance)}{beyond}"))
        if pair in hot:
            seizes = ": IT MAY SEIZE" if hot[pair].lower <= 0 else ""
            rows.append(("", f"at {degrees} °C, {in_mm_and_um(hot[pair])}{seizes}"))
    if rates:
        used = ", ".join(f"{of} {Decimal(rate) / 1000}" for of, rate in sorted(rates.items()))
        rows.append(("Expansion", f"{used} µm/(m·K), from 20 °C"))
    say_table(rows)


def _part_text(part: "Part") -> str:
    return f"grade {part.grade.name}, {sizes_text(part.sizes)} mm"


def _shell_text(shell: Grade) -> str:
    return f"{shell.name} ({shell.colour})"
