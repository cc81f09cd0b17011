"""`qcstation stock` and `stock adjust`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, By, Config, Plant, Reason
from qcstation.cli.options.people import sign_in_as
from qcstation.cli.options.records import open_station_records, station_plans
from qcstation.cli.output.stock import say_stock, stock_json
from qcstation.cli.output.terminal import say_json
from qcstation.errors import Refusal, suggest
from qcstation.inspection.engine_plan import StockItem
from qcstation.records import stock
from qcstation.records.access import open_ledger
from qcstation.records.queries import Records
from qcstation.records.stock import Stock, stock_items_of
from qcstation.records.stock_totals import stock_item_of
from qcstation.station.station_file import load_station


def list_(
    context: typer.Context,
    part: Annotated[str | None, typer.Option(metavar="NAME", help="Only this part.")] = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """List the recorded stock of half bearings, or adjust it."""
    if context.invoked_subcommand:
        context.obj = config  # so that --config also works before `adjust`
        return
    plans = station_plans(config, plant)
    with open_station_records(config, plant) as records:
        items = Stock(records).items(plans)
        _report(records, stock_items_of(part, items) if part else items, as_json=as_json)


def adjust(
    context: typer.Context,
    part: Annotated[
        str, typer.Argument(metavar="PART", help="The part, as the station file names it.")
    ],
    grade: Annotated[str, typer.Argument(metavar="GRADE", help="The grade, such as B.")],
    by: By,
    reason: Reason,
    add: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Add this many half bearings.")
    ] = None,
    remove: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Remove this many half bearings.")
    ] = None,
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
    numbers = [number for number in (add, remove and -remove, count) if number is not None]
    if len(numbers) != 1:
        raise Refusal("Give one of --add, --remove and --count.")
    station = load_station(context.obj or config)
    plans = station.plans
    with open_ledger(station.database) as ledger:
        items = stock_items_of(part, Stock(ledger.records).items(plans.values()))
        current = stock_item_of(plans[part]) if part in plans else None
        item = _chosen_item(ledger.records, items, scheme, current)
        person = sign_in_as(ledger, by)
        stock.adjust(ledger, item, grade, numbers[0], person, reason, counted=count is not None)
        _report(
            ledger.records, [each for each in items if each.scheme == item.scheme], as_json=as_json
        )


def _chosen_item(
    records: Records, items: Sequence[StockItem], scheme: str | None, current: StockItem | None
) -> StockItem:
    """A part's stock under the named scheme, or else under its current or its only one."""
    by_scheme = {item.scheme: item for item in items}
    for item in items if scheme else ():
        by_scheme |= Stock(records).earlier_grades(item)
    if not scheme and current:
        scheme = current.scheme
    if not scheme:
        scheme = items[0].scheme if len(items) == 1 else ""
    if scheme not in by_scheme:
        raise Refusal(f"--scheme: Name one of {items[0].part}'s. {suggest(scheme, by_scheme)}")
    return by_scheme[scheme]


def _report(records: Records, items: Sequence[StockItem], *, as_json: bool) -> None:
    if as_json:
        say_json(stock_json(records, items))
    else:
        say_stock(records, items)
