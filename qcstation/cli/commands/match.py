"""`match`: shares a stock of half bearings among measured sets."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.records import Plant
from qcstation.cli.options.scheme import SchemeName, checked_scheme, quiet_solver
from qcstation.cli.options.spreadsheet import DecimalMark, Encoding, Sheet
from qcstation.cli.options.stock import SETS_HELP, STOCK_HELP, StockOf, StockSheet, given_stock
from qcstation.cli.output.terminal import AsJson, Config, range_json, say, say_json, say_table
from qcstation.errors import Refusal
from qcstation.spreadsheets.options import ReadOptions
from qcstation.text import count_of

commands = typer.Typer()


@commands.command()
def match(
    scheme_name: SchemeName,
    sets: Annotated[Path, typer.Option(metavar="FILE", help=SETS_HELP)],
    stock: Annotated[Path | None, typer.Option(metavar="FILE", help=STOCK_HELP)] = None,
    stock_of: StockOf = None,
    by_measurement: Annotated[
        bool,
        typer.Option(
            "--by-measurement",
            help="Also allow any pair that keeps the clearance with a set's own diameters.",
        ),
    ] = False,
    encoding: Encoding = None,
    sheet: Sheet = None,
    stock_sheet: StockSheet = None,
    decimal: DecimalMark = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Serve as many housing and journal sets as the stock allows."""
    from qcstation.imports.sets_and_stock import read_sets
    from qcstation.schemes.planning import matching
    from qcstation.schemes.scheme import pair_text

    scheme = checked_scheme(scheme_name)
    hints = ReadOptions(encoding, stock_sheet or sheet, decimal)
    shells = given_stock(scheme, stock, hints, stock_of, config, plant)
    if shells is None:
        raise Refusal("The stock is missing. Give --stock FILE, or --stock-of PART.")
    measured = read_sets(sets, ReadOptions(encoding, sheet, decimal), may_be_empty=True)
    with quiet_solver():
        found = matching.match(scheme, measured, shells, by_measurement=by_measurement)
    if as_json:
        say_json(
            {
                "matched": len(found.assignments),
                "assignments": [
                    {
                        "id": a.id,
                        "pair": a.pair,
                        "choice": a.choice,
                        "clearance": range_json(a.clearance),
                    }
                    for a in found.assignments
                ],
                "unmatched": list(found.unmatched),
                "reasons": found.unmatched,
                "left": found.left,
            }
        )
        return

    if found.assignments:
        colours = {grade.name: grade.colour or "" for grade in scheme.wall.grades}
        heading = "Pair" if scheme.top == "either" else "Top+bottom"
        rows = (
            (
                a.id,
                pair_text(a.pair),
                ", ".join(map(colours.__getitem__, a.pair)),
                a.clearance,
                a.choice,
            )
            for a in found.assignments
        )
        say_table([("Set", heading, "Colours", "Clearance, mm", "Choice"), *rows])
        say()
    if found.unmatched:
        say_table([("Unmatched", "Reason"), *found.unmatched.items()])
        say()
    choices = Counter(assignment.choice for assignment in found.assignments)
    detail = f" ({', '.join(f'{n} {choice}' for choice, n in choices.most_common())})"
    say(
        f"Matched {choices.total()} of {count_of(len(measured), 'set')}{detail if choices else ''}."
    )
    say(f"Left in stock: {', '.join(f'{name} {count}' for name, count in found.left.items())}.")
