"""The stock and the sizes that `match` and `scheme demand` take, from files or the records."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.terminal import warn
from qcstation.errors import Refusal
from qcstation.spreadsheets.options import ReadOptions

if TYPE_CHECKING:
    from qcstation.schemes.planning.demand import Samples
    from qcstation.schemes.scheme import Scheme

SETS_HELP = "A table of id, housing and journal (diameters in mm)."
STOCK_HELP = "A table of grade and count (half bearings)."
StockSheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="Sheet of the stock, if not that of --sheet.")
]
StockOf = Annotated[
    str | None, typer.Option(metavar="PART", help="Take this part's recorded stock, not a file.")
]
Measured = Annotated[
    list[str] | None,
    typer.Option(metavar="BATCH", help="A recorded batch as the distribution. May be repeated."),
]


def given_stock(
    scheme: "Scheme",
    file: Path | None,
    hints: ReadOptions,
    part: str | None,
    config: Path | None,
    plant: str | None,
) -> dict[str, int] | None:
    """From a file, or from the records of a part."""
    if file and part:
        raise Refusal("Both --stock and --stock-of are given. Keep one.")
    if file:
        from qcstation.imports.sets_and_stock import read_stock

        return read_stock(file, scheme, hints)
    if not part:
        return None
    from qcstation.records.stock import stock, stock_items, stock_items_of
    from qcstation.station.station_file import load_station

    plans = () if plant else load_station(config).plans.values()
    with open_station_records(config, plant) as records:
        gradings = {s.scheme: s.grading for s in stock_items_of(part, stock_items(records, plans))}
        held = stock(records, part, scheme.name)
    grading = gradings.get(scheme.name)
    walls = {grade.name: grade.range for grade in scheme.wall.grades}
    if not grading or walls != {grade.name: grade.range for grade in grading.grades}:
        raise Refusal(
            f"The stock of {part} is graded by {'; '.join(gradings)}, whose wall grades are"
            " not those of this scheme. Give the part's own scheme."
        )
    for name in walls:
        if held[name] < 0:
            warn(f"Warning: grade {name} of {part} stands at {held[name]}, and counts as none.")
    return {name: max(held[name], 0) for name in walls}


def measured_sizes(
    names: list[str], characteristic: str, config: Path | None, plant: str | None
) -> "Samples":
    """One size for each valid piece of these batches, rejects too."""
    from qcstation.records.chart_series import chart_series
    from qcstation.records.queries import plan_of
    from qcstation.schemes.planning.demand import Samples

    sizes: list[int] = []
    with open_station_records(config, plant) as records:
        for batch in map(records.batch, dict.fromkeys(names)):
            plan = plan_of(batch)
            found = [c for c in plan.characteristics if c.name == characteristic and c.limits]
            if not found:
                raise Refusal(
                    f'Batch "{batch.name}" of {batch.part} has no {characteristic}. Name a batch'
                    " that measured it."
                )
            sizes += chart_series(records, batch, plan, found[0])
    return Samples(sizes)
