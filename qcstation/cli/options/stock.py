"""The sets and the stock that `match` and `scheme demand` take."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.output.terminal import warn
from qcstation.errors import Refusal
from qcstation.imports.sets_and_stock import read_stock
from qcstation.schemes.grading import HALVES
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
    list[str] | None,
    typer.Option(
        metavar="PART",
        help="Take this part's recorded stock, not a file. For two parts, give the upper first.",
    ),
]


def scheme_for_stock(scheme: Scheme, parts: list[str] | None) -> Scheme:
    """The scheme as it applies to the one or two parts that `--stock-of` names."""
    scheme.require_pairs()
    if parts and (len(parts) > 2 or (scheme.lower_wall and parts[0] == parts[-1])):
        raise Refusal(
            "--stock-of: Give it once for the part of the upper shells, then once for the lower."
        )
    return scheme.with_two_parts() if parts and parts[0] != parts[-1] else scheme


def load_stock(
    scheme: Scheme,
    *,
    file: Path | None,
    read_options: ReadOptions,
    parts: list[str] | None,
    config: Path | None,
    plant: str | None,
) -> dict[str, int] | None:
    """The count of each grade, from a file or the parts' records. None if neither is given."""
    if file and parts:
        raise Refusal("Both --stock and --stock-of are given. Keep one.")
    if file:
        return read_stock(file, scheme, read_options)
    return _recorded_stock(scheme, parts, config, plant) if parts else None


def _recorded_stock(
    scheme: Scheme, parts: list[str], config: Path | None, plant: str | None
) -> dict[str, int]:
    # SQLAlchemy is slow to load, and a stock in a file does not need it.
    from qcstation.cli.options.records import open_station_records, station_plans
    from qcstation.records.supply import usable_stock

    plans = station_plans(config, plant)
    counts = {}
    with open_station_records(config, plant) as records:
        for half, part in zip(HALVES, dict.fromkeys(parts), strict=False):
            for grade, count in usable_stock(records, plans, part, scheme, half).items():
                if count < 0:
                    warn(f"Warning: grade {grade} of {part} stands at {count}, and counts as none.")
                counts[scheme.shell_name(half, grade)] = max(count, 0)
    return counts
