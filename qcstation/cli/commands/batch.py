"""`qcstation batches`, `batch ...`, `void` and `remeasure`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.options.common import By, Customer, Lot, Operator, OrderNumber, Part, Reason
from qcstation.cli.options.records import (
    AtStation,
    Plant,
    Since,
    Until,
    open_station_ledger,
    open_station_records,
)
from qcstation.cli.output.terminal import AsJson, Config, say, say_json, say_table

if TYPE_CHECKING:
    from qcstation.records.ledger import Ledger
    from qcstation.records.queries import Records
    from qcstation.records.tables import Batch

commands = typer.Typer()
life = typer.Typer(help="Open, close, reopen, release or reject a batch.", no_args_is_help=True)
commands.add_typer(life, name="batch")

Name = Annotated[str, typer.Argument(metavar="BATCH")]
Serial = Annotated[str, typer.Argument(metavar="SERIAL")]


@commands.command("batches")
def list_batches(
    search: Annotated[
        str, typer.Argument(help="Part of a name, part, order, lot or customer, or a serial.")
    ] = "",
    since: Since = None,
    until: Until = None,
    limit: Annotated[int, typer.Option(min=1, max=10**9, help="At most this many.")] = 100,
    as_json: AsJson = False,
    plant: Plant = None,
    station: AtStation = None,
    config: Config = None,
) -> None:
    """List batches, the most recently opened first."""
    from sqlmodel import col

    from qcstation.records.event_details import local_time
    from qcstation.records.period import Period
    from qcstation.records.queries import at_station
    from qcstation.records.search import batches_matching
    from qcstation.records.tables import Batch

    opened = Period.parse(since, until).holds(col(Batch.time))
    with open_station_records(config, plant) as records:
        where = (*batches_matching(search), *opened, *at_station(station))
        found = records.batches(*where, limit=limit + 1)
        found, more = found[:limit], len(found) > limit
        if as_json:
            say_json({"batches": [batch_json(records, batch) for batch in found], "more": more})
            return
        rows = [
            (
                b.name,
                b.part,
                records.state(b),
                local_time(b.time)[:16],
                records.tally(b),
                b.station_name,
            )
            for b in found
        ]
    say_table([("Batch", "Part", "State", "Opened", "Pieces", "Station"), *rows])
    if more:
        say("There are older ones: raise --limit, or search.")


@life.command("open")
def open_(
    name: Name,
    part: Part,
    operator: Operator,
    order: OrderNumber = None,
    lot: Lot = None,
    customer: Customer = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Open a batch ahead of measuring. It keeps the part's plan as it is now."""
    from qcstation.bench.open_batch import open_or_resume
    from qcstation.records.batches import Order
    from qcstation.records.ledger import open_ledger
    from qcstation.station.station_file import load_station

    station = load_station(config)
    station.check()
    with open_ledger(station.database) as ledger:
        batch = open_or_resume(station, ledger, part, name, operator, Order(order, lot, customer))
        _report(ledger.records, batch, as_json)


@life.command()
def close(
    name: Name, by: By, reason: Reason = "", as_json: AsJson = False, config: Config = None
) -> None:
    """Take no more readings."""
    from qcstation.records import batches

    _change(config, name, as_json, lambda ledger, b: batches.close(ledger, b, by, reason))


@life.command()
def reopen(
    name: Name, by: By, reason: Reason, as_json: AsJson = False, config: Config = None
) -> None:
    """Take readings again. This sets aside a release or rejection."""
    from qcstation.records import batches

    _change(config, name, as_json, lambda ledger, b: batches.reopen(ledger, b, by, reason))


@life.command()
def release(
    name: Name, by: By, reason: Reason = "", as_json: AsJson = False, config: Config = None
) -> None:
    """Close and release. With open rejects or doubts it needs a reason."""
    from qcstation.records import batches

    _change(config, name, as_json, lambda ledger, b: batches.release(ledger, b, by, reason))


@life.command()
def reject(
    name: Name, by: By, reason: Reason = "", as_json: AsJson = False, config: Config = None
) -> None:
    """Close and reject. Its half bearings leave the stock."""
    from qcstation.records import batches

    _change(config, name, as_json, lambda ledger, b: batches.reject(ledger, b, by, reason))


@commands.command()
def void(
    name: Name,
    serial: Serial,
    by: By,
    reason: Reason,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Take a piece out of every count. The original stays visible."""
    from qcstation.records import batches

    _change(config, name, as_json, lambda ledger, b: batches.void(ledger, b, serial, by, reason))


@commands.command()
def remeasure(
    name: Name,
    serial: Serial,
    by: By,
    reason: Reason,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Void a piece, and give its serial to the next one measured in the batch."""
    from qcstation.records import batches

    _change(
        config,
        name,
        as_json,
        lambda ledger, batch: batches.void(ledger, batch, serial, by, reason, remeasure=True),
    )


def batch_json(records: "Records", batch: "Batch") -> dict[str, object]:
    from qcstation.inspection.verdicts import COUNTED_VERDICTS

    tally = records.tally(batch)
    return {
        "batch": batch.name,
        "part": batch.part,
        "state": records.state(batch),
        "opened": batch.time,
        "operator": batch.operator,
        "order": batch.order_number,
        "material_lot": batch.material_lot,
        "customer": batch.customer,
        "station": batch.station_name,
        "pieces": tally.pieces,
        **{verdict: tally.verdicts[verdict] for verdict in COUNTED_VERDICTS},
        "grades": tally.grades,
    }


def _change(
    config: Path | None, name: str, as_json: bool, change: Callable[["Ledger", "Batch"], object]
) -> None:
    with open_station_ledger(config) as ledger:
        batch = ledger.records.batch(name)
        change(ledger, batch)
        _report(ledger.records, batch, as_json)


def _report(records: "Records", batch: "Batch", as_json: bool) -> None:
    if as_json:
        say_json(batch_json(records, batch))
    else:
        say(f'Batch "{batch.name}" is {records.state(batch)}: {records.tally(batch)}.')
