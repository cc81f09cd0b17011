"""`qcstation gauge list`, `probe` and `read`. None needs a station file."""

from contextlib import closing, suppress
from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson
from qcstation.cli.options.gauge import parse_setting
from qcstation.cli.output.gauge import (
    message_json,
    ports_json,
    probe_json,
    say_message,
    say_ports,
    say_probe,
)
from qcstation.cli.output.terminal import say_json, warn
from qcstation.gauges.channel_watch import watch_port
from qcstation.gauges.config import line_of, read_gauge
from qcstation.gauges.driver import Value
from qcstation.gauges.plugins import driver_for, protocols
from qcstation.gauges.ports import list_ports, port_name, stable_name
from qcstation.gauges.probe import probe as probe_port
from qcstation.settings import Table

_PORT_HELP = "The port: COM3, /dev/ttyUSB0, a USB identity or a pyserial URL."


def list_(as_json: AsJson = False) -> None:
    """Show this computer's serial ports, and the protocols."""
    if as_json:
        say_json(ports_json(list_ports(), protocols()))
    else:
        say_ports(list_ports(), protocols())


def probe(
    port: Annotated[str, typer.Argument(help=_PORT_HELP)],
    seconds: Annotated[
        int, typer.Option(min=1, max=600, help="Give up after this many seconds.")
    ] = 20,
    as_json: AsJson = False,
) -> None:
    """Work out a gauge's protocol. It prints lines for the station file."""
    name = port_name(port)
    hint = f"Probing {name}. If the gauge has a data button, press it about once a second."
    finding = probe_port(name, seconds, lambda: warn(hint))
    if as_json:
        say_json(probe_json(finding, stable_name(name)))
    else:
        say_probe(finding, stable_name(name))


def read(
    protocol: Annotated[str, typer.Option(help="The gauge's protocol, as `gauge list` names it.")],
    port: Annotated[str, typer.Option(help=_PORT_HELP)],
    unit: Annotated[
        str | None, typer.Option(help="The unit, if the gauge sends none: mm, um or in.")
    ] = None,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after so many values.")] = None,
    request: Annotated[
        bool, typer.Option("--request", help="Ask the gauge for a value once a second.")
    ] = False,
    channel: Annotated[
        int | None, typer.Option(help="Ask and show only this channel of a multiplexer.")
    ] = None,
    raw: Annotated[bool, typer.Option("--raw", help="Show each frame's bytes too.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any gauge key, such as baud=2400."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show the values and faults on a port as they come. Nothing is recorded."""
    keys = dict(map(parse_setting, settings or []))
    given = {"protocol": protocol, "port": port, "unit": unit, "channel": channel}
    keys |= {key: value for key, value in given.items() if value is not None}
    if request:
        keys["trigger"] = "request"
    gauge = read_gauge("gauge", Table("gauge read", "", {"unit": "mm"} | keys))
    driver, line = driver_for(gauge), line_of(gauge)
    assert line, "a gauge with no port was refused for naming one"
    command = driver.request(gauge.channel) if gauge.trigger != "button" else None
    unit_known, values = "unit" in keys, 0
    frames = watch_port(gauge.port, line, driver, command, lambda: warn("ready"))
    with closing(frames), suppress(KeyboardInterrupt):
        for frame in frames:
            shown_bytes = frame.raw if raw else None
            for message in frame.messages:
                if channel is not None and message.channel not in (channel, None):
                    continue
                if isinstance(message, Value) and not (message.unit or unit_known):
                    warn("The frames name no unit, so mm is assumed. State it with --unit.")
                    unit_known = True
                if as_json:
                    say_json(message_json(message, gauge.unit or "mm", shown_bytes))
                else:
                    say_message(message, gauge.unit or "mm", shown_bytes)
                values += isinstance(message, Value)
                if values == count:
                    return
