"""`qcstation trace`."""

from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config, Plant, Since, Until
from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.terminal import say, say_json
from qcstation.cli.output.trace_certificate import certificate_json, say_certificate
from qcstation.cli.output.trace_gauge import gauge_trace_json, say_gauge_trace
from qcstation.cli.output.trace_serial import say_serial_trace, serial_trace_json
from qcstation.errors import Refusal
from qcstation.records.document_numbers import find_certificate
from qcstation.records.period import Period
from qcstation.records.queries import Records
from qcstation.records.trace import trace_engine, trace_gauge, trace_serial


def trace(
    serial: Annotated[
        str | None, typer.Argument(help="A piece's or engine's serial, or a certificate's number.")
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
    """Follow a serial, a certificate or a gauge's readings."""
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
    certificate = None if batch or pieces or engines else find_certificate(records, serial)
    if as_json:
        certified = certificate_json(records, certificate) if certificate else None
        say_json(serial_trace_json(serial, pieces, engines) | {"certificate": certified})
        return
    say_serial_trace(pieces, engines)
    if certificate:
        say_certificate(records, certificate)
    elif not (pieces or engines):
        say(f'No record has the serial "{serial}". Leading zeros and letter case count.')
        if records.batches_named(serial, None):
            say("A batch has that name. `qcstation export BATCH --format pdf` tells all about it.")


def _report_gauge(records: Records, gauge: str, period: Period, *, as_json: bool) -> None:
    found = trace_gauge(records, gauge, period)
    if as_json:
        say_json(gauge_trace_json(gauge, found))
    else:
        say_gauge_trace(gauge, period, found)
