"""`qcstation bench`."""

from pathlib import Path

from qcstation.bench.controller import JobRequest
from qcstation.bench.events import Notice
from qcstation.cli.options.common import (
    BatchName,
    Config,
    Customer,
    Lot,
    Operator,
    OrderNumber,
    Part,
    Quantity,
)
from qcstation.cli.output.terminal import has_terminal, say
from qcstation.cli.screen import run_app, run_screen
from qcstation.records.batches import Order
from qcstation.records.writer import create_database
from qcstation.station.station_file import FILE_NAME, find_station_file, load_station


def bench(
    part: Part = "",
    batch: BatchName = "",
    operator: Operator = "",
    order: OrderNumber = None,
    lot: Lot = None,
    customer: Customer = None,
    quantity: Quantity = None,
    config: Config = None,
) -> None:
    """Open the operator's screen. It asks for whatever is not given.

    With no station file, it guides you through setting up a first gauge and part.
    """
    news = None
    if has_terminal() and not find_station_file(config):
        from qcstation.ui.first_run_app import FirstRunApp

        path = Path(FILE_NAME).absolute()
        if not (part := run_app(FirstRunApp(path)) or ""):
            say("Nothing was written. `qcstation init` writes a station file to fill in by hand.")
            return
        news = Notice(f"Wrote {path}. More gauges and parts go in there.", "info")
    station = load_station(config)
    if news and not station.database.exists():
        create_database(station.database)
    station.check(part if not batch else "")
    request = JobRequest(part, batch, operator, Order(order, lot, customer, quantity))
    remedy = "`qcstation record` is the bench without one."
    run_screen(station, request, without_terminal=remedy, news=news)
