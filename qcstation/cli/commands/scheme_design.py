"""`qcstation scheme design`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, parse_length_option
from qcstation.cli.output.planning import design_json, design_summary, no_design_json
from qcstation.cli.output.terminal import quiet_solver, say, say_json, warn
from qcstation.errors import Refusal, refusals_at
from qcstation.exports.atomic_file import atomic_write
from qcstation.lengths import UM, Range, parse_length
from qcstation.schemes.planning.design import NoDesign, SchemeRequirements, scheme_text
from qcstation.schemes.planning.design import design as design_scheme

Tolerance = Annotated[
    str, typer.Option(metavar="MM..MM", help="The diameter's limits, such as 50.000..50.018.")
]
Step = Annotated[
    str | None,
    typer.Option(metavar="MM", help="The narrowest grade that can be sorted. Default: ungraded."),
]


def design(
    housing: Tolerance,
    journal: Tolerance,
    clearance: Annotated[
        str, typer.Option(metavar="MM..MM", help="Required diametral clearance: 0.026..0.050.")
    ],
    wall_step: Annotated[
        str, typer.Option(metavar="MM", help="The narrowest wall grade that can be sorted.")
    ],
    housing_step: Step = None,
    journal_step: Step = None,
    mixed: Annotated[
        bool, typer.Option("--mixed/--unmixed", help="Whether a pair may be of two grades.")
    ] = False,
    swell: Annotated[
        str, typer.Option(metavar="MM[..MM]", help="How much the bore grows when it is bolted.")
    ] = "0",
    equal: Annotated[
        bool, typer.Option("--equal", help="Keep all wall grades equally wide.")
    ] = False,
    name: Annotated[str, typer.Option(help="The scheme's name.")] = "Designed scheme",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The scheme file to write. Default: print it."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the fewest wall grades that keep a clearance."""
    if output and output.exists():
        raise Refusal(f"{output} exists, and may be in use. Choose another name, or delete it.")
    bores, shafts = _parse_range("--housing", housing), _parse_range("--journal", journal)
    requirements = SchemeRequirements(
        housing=bores,
        journal=shafts,
        clearance=_parse_range("--clearance", clearance),
        housing_step=_parse_step("--housing-step", housing_step, bores),
        journal_step=_parse_step("--journal-step", journal_step, shafts),
        wall_step=parse_length_option("--wall-step", wall_step),
        mixed=mixed,
        swell=_parse_range("--swell", swell, may_be_single=True),
    )
    try:
        with quiet_solver():
            found = design_scheme(requirements, equal=equal)
    except NoDesign as reason:
        if as_json:
            say_json(no_design_json(str(reason)))
        warn(str(reason))
        raise typer.Exit(1) from None
    text = scheme_text(found, name)
    if output:
        with atomic_write(output) as draft:
            draft.write_text(text, encoding="utf-8")
    if as_json:
        say_json(design_json(found, text))
    elif output:
        say(f"Wrote {output}. {design_summary(found, equal=equal)}")
    else:
        say(text.rstrip())
        warn(design_summary(found, equal=equal))


def _parse_step(option: str, text: str | None, tolerance: Range) -> int:
    """The narrowest grade. Without one, the whole tolerance is a single grade."""
    if text is None:
        return tolerance.width + UM
    return parse_length_option(option, text)


def _parse_range(option: str, text: str, *, may_be_single: bool = False) -> Range:
    ends = re.split(r"\.\.+|\bto\b|[:/]|(?<=\d)\s*[-–]", text)
    with refusals_at(option):
        if len(ends) != 2 and not (may_be_single and len(ends) == 1):
            raise Refusal(f'"{text[:40]}" is not a range. Write it like 50.000..50.018.')
        return Range(parse_length(ends[0]), parse_length(ends[-1]))
