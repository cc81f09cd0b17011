"""`qcstation match`: shares a stock of half bearings among measured sets."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config, Plant
from qcstation.cli.options.scheme import SchemeOption, Undersize, load_and_check_scheme
from qcstation.cli.options.spreadsheet import (
    Columns,
    DecimalMark,
    Encoding,
    OddRows,
    Sheet,
    Unit,
    parse_columns,
)
from qcstation.cli.options.stock import (
    SETS_HELP,
    StockFile,
    StockOf,
    StockSheet,
    load_stock,
    scheme_for_stock,
)
from qcstation.cli.output.planning import match_json, say_match
from qcstation.cli.output.terminal import quiet_solver, say_json
from qcstation.errors import Refusal
from qcstation.imports.sets_and_stock import read_sets
from qcstation.schemes.planning import matching
from qcstation.spreadsheets.options import ReadOptions


def match(
    scheme_name: SchemeOption,
    sets: Annotated[Path, typer.Option(metavar="FILE", help=SETS_HELP)],
    stock: StockFile = None,
    stock_of: StockOf = None,
    by_measurement: Annotated[
        bool,
        typer.Option(
            "--by-measurement",
            help="Also allow any pair that keeps the clearance with a set's own diameters.",
        ),
    ] = False,
    column: Columns = None,
    unit: Unit = None,
    odd_rows: OddRows = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    stock_sheet: StockSheet = None,
    decimal: DecimalMark = None,
    undersize: Undersize = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Serve as many housing and journal sets as the stock allows."""
    hints = ReadOptions(
        encoding, sheet, decimal, columns=parse_columns(column), unit=unit, odd_rows=odd_rows
    )
    scheme = scheme_for_stock(load_and_check_scheme(scheme_name, undersize), stock_of)
    options = replace(hints, sheet=stock_sheet or sheet)
    shells = load_stock(
        scheme, file=stock, read_options=options, parts=stock_of, config=config, plant=plant
    )
    if shells is None:
        raise Refusal("The stock is missing. Give --stock FILE, or --stock-of PART.")
    measured = read_sets(sets, hints, may_be_empty=True)
    with quiet_solver():
        found = matching.match(scheme, measured, shells, by_measurement=by_measurement)
    if as_json:
        say_json(match_json(found))
    else:
        say_match(scheme, found, len(measured))
