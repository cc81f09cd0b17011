"""`qcstation assemble` and `stock`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.options.common import By, Operator, Reason
from qcstation.cli.options.records import Plant, open_station_records
from qcstation.cli.output.terminal import AsJson, Config, need_terminal, say, say_json, say_table
from qcstation.errors import Refusal, suggest

if TYPE_CHECKING:
    from qcstation.records.queries import Records
    from qcstation.records.stock import StockItem

commands = typer.Typer()
stock = typer.Typer()

Number = Annotated[int | None, typer.Option(min=0, metavar="N", help="Half bearings.")]


@commands.command()
def assemble(
    assembly: Annotated[
        str, typer.Option(metavar="NAME", help="The kind of engine, as the station file names it.")
    ] = "",
    engine: Annotated[
        str, typer.Option(metavar="SERIAL", help="Default: the last one, if it is unfinished.")
    ] = "",
    operator: Operator = "",
    config: Config = None,
) -> None:
    """Open the assembly screen: pick and record the shells of engines."""
    from qcstation.records.ledger import open_ledger
    from qcstation.station.station_file import load_station
    from qcstation.ui.app import BenchApp
    from qcstation.ui.screens.choose_job import JobRequest

    station = load_station(config)
    if not station.assemblies:
        raise station.settings.refusal(
            "assemblies",
            "There are none. Add [assemblies.NAME] with"
            ' bearings.main = { count = 5, shells = "PART" }.',
        )
    first, *others = station.assemblies
    if assembly or not others:
        assembly = station.proven_assembly(assembly or first).name
    need_terminal("`qcstation select` picks a pair without one.")
    with open_ledger(station.database) as ledger:
        BenchApp(
            station, ledger, JobRequest(operator=operator, assembly=assembly, engine=engine)
        ).work()


commands.add_typer(stock, name="stock")


@stock.callback(invoke_without_command=True)
def list_stock(
    context: typer.Context,
    part: Annotated[str | None, typer.Option(metavar="NAME", help="Only this part.")] = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """List the recorded stock of half bearings, or adjust it."""
    if context.invoked_subcommand:
        context.obj = config
        return
    from qcstation.records.stock import stock_items, stock_items_of
    from qcstation.station.station_file import load_station

    plans = () if plant else load_station(config).plans.values()
    with open_station_records(config, plant) as records:
        found = stock_items(records, plans)
        _report(records, stock_items_of(part, found) if part else found, as_json)


@stock.command("adjust")
def adjust_stock(
    context: typer.Context,
    part: Annotated[str, typer.Argument(metavar="PART")],
    grade: Annotated[str, typer.Argument(metavar="GRADE")],
    by: By,
    reason: Reason,
    add: Number = None,
    remove: Number = None,
    count: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="What was counted on the shelf.")
    ] = None,
    scheme: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="An earlier scheme of the part, as `stock` names it."),
    ] = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Add to one grade, remove from it, or set it to a count."""
    from qcstation.records.ledger import open_ledger
    from qcstation.records.stock import adjust, stock_item_of, stock_items, stock_items_of
    from qcstation.station.station_file import load_station

    numbers = [number for number in (add, remove and -remove, count) if number is not None]
    if len(numbers) != 1:
        raise Refusal("Give one of --add, --remove and --count.")
    path: Path | None = context.obj or config
    station = load_station(path)
    plans = station.plans
    with open_ledger(station.database) as ledger:
        found = {
            s.scheme: s for s in stock_items_of(part, stock_items(ledger.records, plans.values()))
        }
        current = stock_item_of(plans[part]) if part in plans else None
        scheme = scheme or (current.scheme if current else "" if len(found) > 1 else min(found))
        if scheme not in found:
            raise Refusal(f"--scheme: Name one of {part}'s. {suggest(scheme, found)}")
        adjust(ledger, found[scheme], grade, numbers[0], by, reason, counted=count is not None)
        _report(ledger.records, [found[scheme]], as_json)


def _report(records: "Records", shelves: list["StockItem"], as_json: bool) -> None:
    from qcstation.records import stock

    rows = []
    for shelf in shelves:
        held = stock.stock(records, shelf.part, shelf.scheme)
        colours = {grade.name: grade.colour for grade in shelf.grading.grades}
        rows += [
            (shelf.part, name, colours.get(name), held[name], shelf.scheme)
            for name in {**colours, **{name: None for name, count in held.items() if count}}
        ]
    if as_json:
        keys = ("part", "grade", "colour", "count", "scheme")
        say_json({"stock": [dict(zip(keys, row, strict=True)) for row in rows]})
    elif not rows:
        say("No part is a graded half bearing, so there is no stock.")
    else:
        say_table([("Part", "Grade", "Colour", "Count", "Scheme"), *rows])
        if any(row[3] < 0 for row in rows):
            say("Below zero: more were fitted than recorded. `qcstation stock adjust` corrects it.")
