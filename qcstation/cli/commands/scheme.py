"""`scheme show`, `check`, `design` and `demand`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.options.common import length_option
from qcstation.cli.options.records import Plant
from qcstation.cli.options.scheme import SCHEME_HELP, checked_scheme, in_mm_and_um, quiet_solver
from qcstation.cli.options.spreadsheet import DecimalMark, Encoding, Sheet
from qcstation.cli.options.stock import (
    SETS_HELP,
    STOCK_HELP,
    Measured,
    StockOf,
    StockSheet,
    given_stock,
    measured_sizes,
)
from qcstation.cli.output.terminal import AsJson, Config, range_json, say, say_json, say_table, warn
from qcstation.errors import Refusal, refusals_at
from qcstation.lengths import UM, Range, parse_length
from qcstation.spreadsheets.options import ReadOptions
from qcstation.text import count_of

if TYPE_CHECKING:
    from qcstation.schemes.grading import Grading
    from qcstation.schemes.planning.demand import Demand, Distribution, Normal
    from qcstation.schemes.planning.design import SchemeDesign

commands = typer.Typer()
group = typer.Typer(no_args_is_help=True, help="Show, check, design and plan stock for a scheme.")
commands.add_typer(group, name="scheme")

SchemeArgument = Annotated[str, typer.Argument(metavar="SCHEME", help=SCHEME_HELP)]
Tolerance = Annotated[str, typer.Option(metavar="MM..MM", help="Limits, such as 50.000..50.018.")]
Step = Annotated[
    str | None,
    typer.Option(metavar="MM", help="The narrowest grade that can be sorted. Default: ungraded."),
]
Mean = Annotated[str | None, typer.Option(metavar="MM", help="Mean of a normal distribution.")]
Sigma = Annotated[str | None, typer.Option(metavar="MM", help="Its standard deviation.")]


@group.command()
def show(
    scheme_name: SchemeArgument,
    pdf: Annotated[
        Path | None, typer.Option("--pdf", "-o", metavar="FILE", help="Write a PDF wall chart.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Draw the matrix in colour, or print it as a wall chart."""
    scheme = checked_scheme(scheme_name)
    if pdf:
        from qcstation.exports.pdf.wall_chart import write_wall_chart

        if pdf.suffix.casefold() != ".pdf":
            raise Refusal(f"{pdf}: A wall chart is a PDF. Give a name that ends in .pdf.")
        write_wall_chart(scheme, pdf)
    if as_json:
        bands = scheme.difference.grades if scheme.difference else ()
        say_json(
            {
                "name": scheme.name,
                "clearance": range_json(scheme.clearance),
                "swell": range_json(scheme.swell),
                "top": scheme.top,
                **{of: _grades_json(scheme.grading(of)) for of in ("housing", "journal", "wall")},
                "pairs": scheme.pairs,
                "difference": {
                    band.name: {**(range_json(band.range) or {}), "pairs": scheme.bands[band.name]}
                    for band in bands
                },
            }
        )
    elif pdf:
        say(f"Wrote {pdf}.")
    else:
        from qcstation.cli.output.scheme_matrix import draw

        draw(scheme)


@group.command()
def check(scheme_name: SchemeArgument, as_json: AsJson = False) -> None:
    """Prove that every pair in every cell keeps the required clearance."""
    from qcstation.schemes.proof import prove
    from qcstation.schemes.scheme import pair_text
    from qcstation.schemes.scheme_file import load_scheme

    scheme = load_scheme(scheme_name)
    proof = prove(scheme)
    if as_json:
        say_json(
            {
                "ok": proof.ok,
                "clearance": range_json(proof.clearance),
                "unrounded": range_json(proof.unrounded),
                "required": range_json(scheme.clearance),
                "problems": proof.problems,
                "notes": proof.notes,
                "cells": [
                    {"cell": case.cell, "pair": case.pair, "clearance": range_json(case.clearance)}
                    for case in proof.cases
                ],
            }
        )
    else:
        say(f"{scheme.name}\n")
        say_table(
            (
                c.cell,
                pair_text(c.pair),
                c.clearance,
                "ok" if scheme.keeps(c.clearance) else "BROKEN",
            )
            for c in proof.cases
        )
        say(f"\nRequired diametral clearance: {in_mm_and_um(scheme.clearance)}")
        if proof.clearance:
            say(f"Worst case over all cells:    {in_mm_and_um(proof.clearance)}")
        for note in proof.notes:
            say(f"Note: {note}")
        for problem in proof.problems:
            say(f"Problem: {problem}")
        say("The scheme passes." if proof.ok else "The scheme FAILS.")
    if not proof.ok:
        raise typer.Exit(1)


@group.command()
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
        str, typer.Option(metavar="MM[..MM]", help="Growth of the bolted bore.")
    ] = "0",
    equal: Annotated[
        bool, typer.Option("--equal", help="Keep all wall grades equally wide.")
    ] = False,
    name: Annotated[str, typer.Option(help="The scheme's name.")] = "Designed scheme",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="A new file. Default: standard output."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Search for the scheme with the fewest wall grades that keeps a clearance."""
    from qcstation.exports.atomic_file import atomic_write
    from qcstation.schemes.planning import design as designing

    if output and output.exists():
        raise Refusal(f"{output} exists, and may be in use. Choose another name, or delete it.")
    bores, shafts = _range("--housing", housing), _range("--journal", journal)
    brief = designing.SchemeRequirements(
        housing=bores,
        journal=shafts,
        clearance=_range("--clearance", clearance),
        housing_step=_step("--housing-step", housing_step, bores),
        journal_step=_step("--journal-step", journal_step, shafts),
        wall_step=length_option("--wall-step", wall_step),
        mixed=mixed,
        swell=_range("--swell", swell, single=True),
    )
    try:
        with quiet_solver():
            found = designing.design(brief, equal=equal)
    except designing.NoDesign as reason:
        if as_json:
            say_json({"ok": False, "reason": str(reason)})
        warn(str(reason))
        raise typer.Exit(1) from None
    text = designing.scheme_text(found, name)
    if output:
        with atomic_write(output) as draft:
            draft.write_text(text, encoding="utf-8")
    if as_json:
        say_json(
            {"ok": True, "wall_grades": len(found.walls), "fewest": found.fewest, "scheme": text}
        )
    elif output:
        say(f"Wrote {output}. {_design_summary(found, equal)}")
    else:
        say(text.rstrip())
        warn(_design_summary(found, equal))


@group.command()
def demand(
    scheme_name: SchemeArgument,
    count: Annotated[
        int | None,
        typer.Option(
            min=1, max=10**8, metavar="N", help="Sets to build. Default: as many as --sets holds."
        ),
    ] = None,
    housing_mean: Mean = None,
    housing_sigma: Sigma = None,
    journal_mean: Mean = None,
    journal_sigma: Sigma = None,
    housings: Measured = None,
    journals: Measured = None,
    sets: Annotated[Path | None, typer.Option(metavar="FILE", help=SETS_HELP)] = None,
    stock: Annotated[Path | None, typer.Option(metavar="FILE", help=STOCK_HELP)] = None,
    stock_of: StockOf = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    stock_sheet: StockSheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Forecast the half bearings of each grade that a build needs."""
    from qcstation.imports.sets_and_stock import read_sets
    from qcstation.schemes.planning import demand as forecasting
    from qcstation.schemes.scheme_file import load_scheme

    def spread(
        of: str, name: str, batches: list[str] | None, mean: str | None, sigma: str | None
    ) -> "Distribution":
        if batches and (mean or sigma):
            raise Refusal(f"Both --{of}s and a stated distribution are given. Keep one.")
        return measured_sizes(batches, name, config, plant) if batches else _normal(of, mean, sigma)

    scheme = load_scheme(scheme_name)
    if sets is None:
        bores = spread("housing", "D_H", housings, housing_mean, housing_sigma)
        shafts = spread("journal", "D_J", journals, journal_mean, journal_sigma)
        if count is None:
            raise Refusal("The size of the build is missing. Give --count with its number of sets.")
        mix = forecasting.mix_of_distributions(scheme, bores, shafts)
    elif any((housing_mean, housing_sigma, journal_mean, journal_sigma, housings, journals)):
        raise Refusal("Both --sets and a distribution are given. Keep one.")
    else:
        measured = read_sets(sets, ReadOptions(encoding, sheet, decimal))
        mix = forecasting.mix_of_sets(scheme, measured)
        count = count or round(len(measured) * sum(mix.values()))
    hints = ReadOptions(encoding, stock_sheet or sheet, decimal)
    shells = given_stock(scheme, stock, hints, stock_of, config, plant)
    with quiet_solver():
        found = forecasting.demand(scheme, mix, count, shells)
    say_demand(found, as_json)


def say_demand(found: "Demand", as_json: bool) -> None:
    if as_json:
        grades = {
            need.grade.name: {
                "expected": need.expected,
                "cover": need.cover,
                "stock": need.stock,
                "short": need.short,
            }
            for need in found.needs
        }
        outside = round(found.outside, 6)
        say_json({"sets": found.sets, "grades": grades, "outside": outside, "served": found.served})
        return
    say(f"Half bearings for {count_of(found.sets, 'set')}, on preferred pairs\n")
    rows = [
        ("Grade", "Colour", "Expected", "95 % cover", "Stock", "Short"),
        *(
            (n.grade.name, n.grade.colour, n.expected, n.cover, n.stock, n.short)
            for n in found.needs
        ),
    ]
    say_table(row[:4] if found.served is None else row for row in rows)
    say(f"\n{found.outside * 100:.2f} % of sets fall outside the scheme, and are not counted.")
    if found.served is not None:
        say(f"With alternatives, the stock serves {found.served} of {found.sets}.")


def _design_summary(found: "SchemeDesign", equal: bool) -> str:
    summary = (
        f"It has {count_of(len(found.walls), 'wall grade')}, for "
        f"{count_of(len(found.housings), 'housing grade')} and "
        f"{count_of(len(found.journals), 'journal grade')}."
    )
    if not (found.fewest or equal):
        summary += " That is the best found. A scheme with fewer is not ruled out."
    if found.equal_count > len(found.walls):
        summary += f" Wall grades of one width (--equal) would number {found.equal_count}."
    if found.unused:
        summary += f" No pair uses {', '.join(found.unused)}, which only closes a gap."
    return summary


def _grades_json(grading: "Grading") -> dict[str, object]:
    return {g.name: {**(range_json(g.range) or {}), "colour": g.colour} for g in grading.grades}


def _normal(of: str, mean: str | None, sigma: str | None) -> "Normal":
    from qcstation.schemes.planning.demand import Normal

    if mean is None or sigma is None:
        raise Refusal(
            f"The spread of {of}s is missing. Give --{of}-mean and --{of}-sigma, --{of}s"
            " BATCH, or --sets."
        )
    centre = length_option(f"--{of}-mean", mean)
    with refusals_at(f"--{of}-sigma"):
        return Normal(centre, parse_length(sigma))


def _step(option: str, text: str | None, tolerance: Range) -> int:
    if text is None:  # the whole tolerance is one grade
        return tolerance.width + UM
    return length_option(option, text)


def _range(option: str, text: str, *, single: bool = False) -> Range:
    ends = re.split(r"\.\.+|\bto\b|[:/]|(?<=\d)\s*[-–]", text)
    with refusals_at(option):
        if len(ends) != 2 and not (single and len(ends) == 1):
            raise Refusal(f'"{text[:40]}" is not a range. Write it like 50.000..50.018.')
        return Range(parse_length(ends[0]), parse_length(ends[-1]))
