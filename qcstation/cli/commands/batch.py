"""`qcstation batches`, `batch ...`, `void`, `remeasure` and `dispose`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from qcstation.bench.open_batch import open_or_resume
from qcstation.cli.options.common import (
    AsJson,
    AtStation,
    By,
    Config,
    Customer,
    Lot,
    Operator,
    OrderNumber,
    Part,
    Plant,
    Quantity,
    Reason,
    Since,
    Until,
)
from qcstation.cli.options.people import sign_in_as
from qcstation.cli.options.records import open_station_ledger, open_station_records
from qcstation.cli.output.batch import batch_json, batches_json, say_batch, say_batches
from qcstation.cli.output.terminal import say_json
from qcstation.errors import Refusal
from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.records.event_details import Disposition
from qcstation.records.ledger import Ledger
from qcstation.records.listings import list_batches
from qcstation.records.period import Period
from qcstation.records.queries import Records
from qcstation.records.tables import Batch
from qcstation.station.station_file import load_station

Name = Annotated[str, typer.Argument(metavar="BATCH", help="The batch's name.")]
Serial = Annotated[str, typer.Argument(metavar="SERIAL", help="The piece's serial, or its number.")]


def list_(
    search: Annotated[
        str, typer.Argument(help="Part of a name, part, order, lot or customer, or a serial.")
    ] = "",
    since: Since = None,
    until: Until = None,
    limit: Annotated[
        int, typer.Option(min=1, max=10**9, help="List at most this many batches.")
    ] = 100,
    as_json: AsJson = False,
    plant: Plant = None,
    station: AtStation = None,
    config: Config = None,
) -> None:
    """List batches, the most recently opened first."""
    period = Period.parse(since, until)
    with open_station_records(config, plant) as records:
        found = list_batches(records, period, search=search, station=station, limit=limit + 1)
        found, more = found[:limit], len(found) > limit
        if as_json:
            say_json(batches_json(records, found, more=more))
        else:
            say_batches(records, found, more=more)


def open_(
    name: Name,
    part: Part,
    operator: Operator,
    order: OrderNumber = None,
    lot: Lot = None,
    customer: Customer = None,
    quantity: Quantity = None,
    resubmitted: Annotated[
        bool, typer.Option("--resubmitted", help="The lot was rejected before.")
    ] = False,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Open a batch ahead of measuring. It keeps the part's plan as it is now."""
    station = load_station(config)
    station.check()
    with open_ledger(station.database) as ledger:
        made_for = Order(order, lot, customer, quantity, resubmitted=resubmitted)
        batch = open_or_resume(station, ledger, part, name, operator, made_for)
        _report(ledger.records, batch, as_json=as_json)


def amend(
    name: Name,
    by: By,
    reason: Reason,
    new_name: Annotated[
        str | None, typer.Option("--name", help="The right name. The old one still finds it.")
    ] = None,
    order: Annotated[str | None, typer.Option(help="The right order.")] = None,
    lot: Annotated[str | None, typer.Option(help="The right material lot.")] = None,
    customer: Annotated[str | None, typer.Option(help="The right customer.")] = None,
    quantity: Annotated[
        str | None, typer.Option(metavar="N", help="The right lot size. The sample stays as it is.")
    ] = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Correct a batch that is not released. The old values stay on record."""
    given = {
        "name": new_name,
        "order": order,
        "lot": lot,
        "customer": customer,
        "quantity": quantity,
    }
    changes = {what: text for what, text in given.items() if text is not None}
    if not changes:
        raise Refusal("Give one or more of --name, --order, --lot, --customer and --quantity.")
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.amend(ledger, batch, changes, sign_in_as(ledger, by), reason)


def close(
    name: Name, by: By, reason: Reason = "", as_json: AsJson = False, config: Config = None
) -> None:
    """Stop a batch from taking readings, with no decision yet."""
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.close(ledger, batch, by, reason)


def reopen(
    name: Name, by: By, reason: Reason, as_json: AsJson = False, config: Config = None
) -> None:
    """Let a batch take readings again. This sets aside a release or rejection."""
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.reopen(ledger, batch, sign_in_as(ledger, by), reason)


def release(
    name: Name, by: By, reason: Reason = "", as_json: AsJson = False, config: Config = None
) -> None:
    """Close a batch, and allow its delivery.

    It needs a reason if it has open rejects or doubts, or if its sample does not accept the lot.
    """
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.release(ledger, batch, sign_in_as(ledger, by), reason)


def reject(
    name: Name, by: By, reason: Reason = "", as_json: AsJson = False, config: Config = None
) -> None:
    """Close a batch, and forbid its delivery. Its half bearings leave the stock."""
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.reject(ledger, batch, sign_in_as(ledger, by), reason)


def void(
    name: Name,
    serial: Serial,
    by: By,
    reason: Reason,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Take a piece out of every count. The original stays visible."""
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.void(ledger, batch, serial, sign_in_as(ledger, by), reason)


def remeasure(
    name: Name,
    serial: Serial,
    by: By,
    reason: Reason,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Void a piece, so that it can be measured again.

    The next piece that is measured in the batch gets its serial.
    """
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.void(ledger, batch, serial, sign_in_as(ledger, by), reason, remeasure=True)


def dispose(
    name: Name,
    serials: Annotated[
        list[str],
        typer.Argument(metavar="SERIAL...", help="The pieces' serials, or their numbers."),
    ],
    disposition: Annotated[Disposition, typer.Option("--as", help="What became of them.")],
    by: By,
    reason: Reason,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Record what became of rejects and undecided pieces. Their verdicts stand."""
    with _change_batch(name, config, as_json=as_json) as (ledger, batch):
        batches.dispose(ledger, batch, serials, disposition, sign_in_as(ledger, by), reason)


@contextmanager
def _change_batch(
    name: str, config: Path | None, *, as_json: bool
) -> Iterator[tuple[Ledger, Batch]]:
    """Gives a batch to change, and then prints its new state."""
    with open_station_ledger(config) as ledger:
        batch = ledger.records.batch(name)
        yield ledger, batch
        batch = ledger.records.batch_of(batch.station, batch.seq)  # It may have been amended.
        _report(ledger.records, batch, as_json=as_json)


def _report(records: Records, batch: Batch, *, as_json: bool) -> None:
    if as_json:
        say_json(batch_json(records, batch))
    else:
        say_batch(records, batch)
