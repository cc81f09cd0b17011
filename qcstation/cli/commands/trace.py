"""`qcstation trace`."""

from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config, Plant, Since, Until
from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.terminal import say, say_json
from qcstation.cli.output.trace_gauge import gauge_trace_json, say_gauge_trace
from qcstation.cli.output.trace_serial import say_serial_trace, serial_trace_json
from qcstation.errors import Refusal
from qcstation.records.period import Period
from qcstation.records.queries import Records
from qcstation.records.trace import trace_engine, trace_gauge, trace_serial


def trace(
    serial: Annotated[
        str | None, typer.Argument(help="Tell all about this piece or engine.")
    ] = None,
    batch: Annotated[str | None, typer.Option(help="Only the serial in this batch.")] = None,
    gauge: Annotated[
        str | None, typer.Option(help="List the work and studies of this gauge or asset number.")
    ] = None,
    since: Since = None,
    until: Until = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Follow one serial, or find all that one gauge has measured."""
    period = Period.parse(since, until)
    if bool(serial) == bool(gauge) or (serial and period) or (gauge and batch):
        raise Refusal("Give a SERIAL (and --batch), or --gauge NAME (and --from, --to).")
    with open_station_records(config, plant) as records:
        if serial:
            _report_serial(records, serial.strip(), batch, as_json=as_json)
        elif gauge:
            _report_gauge(records, gauge.strip(), period, as_json=as_json)


def _report_serial(records: Records, serial: str, batch: str | None, *, as_json: bool) -> None:
    pieces = trace_serial(records, serial, batch)
    engines = [] if batch else trace_engine(records, serial)
    if as_json:
        say_json(serial_trace_json(serial, pieces, engines))
    else:
        say_serial_trace(serial, pieces, engines)
        if not (pieces or engines) and records.batches_named(serial, None):
            say("A batch has that name. `qcstation export BATCH --format pdf` tells all about it.")


def _report_gauge(records: Records, gauge: str, period: Period, *, as_json: bool) -> None:
    found = trace_gauge(records, gauge, period)
    if as_json:
        say_json(gauge_trace_json(gauge, found))
    else:
        say_gauge_trace(gauge, period, found)
