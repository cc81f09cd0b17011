"""`qcstation scheme demand`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config, Plant, parse_length_option
from qcstation.cli.options.scheme import SchemeArgument, Undersize, load_with_undersize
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
from qcstation.cli.output.planning import demand_json, say_demand
from qcstation.cli.output.terminal import quiet_solver, say_json
from qcstation.errors import Refusal, refusals_at
from qcstation.imports.sets_and_stock import read_sets
from qcstation.lengths import parse_length
from qcstation.schemes.planning.demand import (
    Distribution,
    Normal,
    Samples,
    mix_of_distributions,
    mix_of_sets,
)
from qcstation.schemes.planning.demand import demand as forecast_demand
from qcstation.spreadsheets.options import ReadOptions

Mean = Annotated[str | None, typer.Option(metavar="MM", help="Mean of a normal distribution.")]
Sigma = Annotated[str | None, typer.Option(metavar="MM", help="Its standard deviation.")]
Batches = Annotated[
    list[str] | None,
    typer.Option(metavar="BATCH", help="A recorded batch as the distribution. May be repeated."),
]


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
    housings: Batches = None,
    journals: Batches = None,
    sets: Annotated[Path | None, typer.Option(metavar="FILE", help=SETS_HELP)] = None,
    stock: StockFile = None,
    stock_of: StockOf = None,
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
    """Forecast the half bearings of each grade that a build needs."""

    def distribution(
        of: str, characteristic: str, batches: list[str] | None, mean: str | None, sigma: str | None
    ) -> Distribution:
        if batches and (mean or sigma):
            raise Refusal(f"Both --{of}s and a stated distribution are given. Keep one.")
        if batches:
            return _recorded_sizes(batches, characteristic, config, plant)
        return _parse_normal(of, mean, sigma)

    hints = ReadOptions(
        encoding, sheet, decimal, columns=parse_columns(column), unit=unit, odd_rows=odd_rows
    )
    scheme = scheme_for_stock(load_with_undersize(scheme_name, undersize), stock_of)
    if sets is None:
        bores = distribution("housing", "D_H", housings, housing_mean, housing_sigma)
        shafts = distribution("journal", "D_J", journals, journal_mean, journal_sigma)
        if count is None:
            raise Refusal("The size of the build is missing. Give --count with its number of sets.")
        mix = mix_of_distributions(scheme, bores, shafts)
    elif any((housing_mean, housing_sigma, journal_mean, journal_sigma, housings, journals)):
        raise Refusal("Both --sets and a distribution are given. Keep one.")
    else:
        measured = read_sets(sets, hints)
        mix = mix_of_sets(scheme, measured)
        count = count or round(len(measured) * sum(mix.values()))
    options = replace(hints, sheet=stock_sheet or sheet)
    shells = load_stock(
        scheme, file=stock, read_options=options, parts=stock_of, config=config, plant=plant
    )
    with quiet_solver():
        found = forecast_demand(scheme, mix, count, shells)
    if as_json:
        say_json(demand_json(found))
    else:
        say_demand(found)


def _recorded_sizes(
    batches: list[str], characteristic: str, config: Path | None, plant: str | None
) -> Samples:
    # SQLAlchemy is slow to load, and a stated distribution does not need it.
    from qcstation.cli.options.records import open_station_records
    from qcstation.records.supply import measured_sizes

    with open_station_records(config, plant) as records:
        return Samples(measured_sizes(records, batches, characteristic))


def _parse_normal(of: str, mean: str | None, sigma: str | None) -> Normal:
    if mean is None or sigma is None:
        raise Refusal(
            f"The spread of {of}s is missing. Give --{of}-mean and --{of}-sigma, --{of}s"
            " BATCH, or --sets."
        )
    centre = parse_length_option(f"--{of}-mean", mean)
    with refusals_at(f"--{of}-sigma"):
        return Normal(centre, parse_length(sigma))
