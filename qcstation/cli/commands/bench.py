"""`qcstation bench`."""

from qcstation.bench.controller import JobRequest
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
from qcstation.cli.screen import run_screen
from qcstation.records.batches import Order
from qcstation.station.station_file import load_station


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
    """Open the operator's screen. It asks for whatever is not given."""
    station = load_station(config)
    station.check(part if not batch else "")
    request = JobRequest(part, batch, operator, Order(order, lot, customer, quantity))
    run_screen(station, request, without_terminal="`qcstation record` is the bench without one.")
