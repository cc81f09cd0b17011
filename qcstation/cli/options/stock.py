"""The sets and the stock that `match` and `scheme demand` take."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.output.terminal import warn
from qcstation.errors import Refusal
from qcstation.imports.sets_and_stock import read_stock
from qcstation.schemes.scheme import Scheme
from qcstation.spreadsheets.options import ReadOptions

SETS_HELP = "A table of id, housing and journal (diameters in mm)."

StockFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A table of grade and count (half bearings).")
]
StockSheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="Sheet of the stock, if not that of --sheet.")
]
StockOf = Annotated[
    str | None, typer.Option(metavar="PART", help="Take this part's recorded stock, not a file.")
]


def load_stock(
    scheme: Scheme,
    *,
    file: Path | None,
    read_options: ReadOptions,
    part: str | None,
    config: Path | None,
    plant: str | None,
) -> dict[str, int] | None:
    """The count of each grade, from a file or a part's records. None if neither is given."""
    if file and part:
        raise Refusal("Both --stock and --stock-of are given. Keep one.")
    if file:
        return read_stock(file, scheme, read_options)
    return _recorded_stock(scheme, part, config, plant) if part else None


def _recorded_stock(
    scheme: Scheme, part: str, config: Path | None, plant: str | None
) -> dict[str, int]:
    # SQLAlchemy is slow to load, and a stock in a file does not need it.
    from qcstation.cli.options.records import open_station_records, station_plans
    from qcstation.records.supply import usable_stock

    plans = station_plans(config, plant)
    with open_station_records(config, plant) as records:
        stock = usable_stock(records, plans, part, scheme)
    for grade, count in stock.below_zero.items():
        warn(f"Warning: grade {grade} of {part} stands at {count}, and counts as none.")
    return stock.counts
