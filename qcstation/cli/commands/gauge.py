"""`gauge list`, `gauge probe`, `gauge read` and `simulate`. None needs a station file."""

import sys
import time
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.output.terminal import AsJson, say, say_json, say_table, warn
from qcstation.errors import Refusal
from qcstation.lengths import Unit, as_mm, mm, nm, parse_length, parse_number

if TYPE_CHECKING:
    from qcstation.gauges.driver import Message
    from qcstation.gauges.gauge import Gauge, Option

commands = typer.Typer()
gauge = typer.Typer(no_args_is_help=True, help="Find a gauge, and see what it sends.")
commands.add_typer(gauge, name="gauge")

PORT_HELP = "Such as COM3, /dev/ttyUSB0, a USB identity or a pyserial URL."


@gauge.command("list")
def list_command(as_json: AsJson = False) -> None:
    """Show this computer's serial ports, and the protocols."""
    from qcstation.gauges.plugins import protocols
    from qcstation.gauges.ports import list_ports

    ports = list_ports()
    if as_json:
        say_json({"ports": [vars(port) for port in ports], "protocols": protocols()})
        return
    if ports:
        rows = [(port.device, port.usb or "", port.description) for port in ports]
        say_table([("Port", "USB identity", "Description"), *rows])
    else:
        say("No serial ports. Plug the gauge in, or try `qcstation simulate`.")
    say(f"\nProtocols: {', '.join(protocols())}")


@gauge.command("probe")
def probe_command(
    port: Annotated[str, typer.Argument(help=PORT_HELP)],
    seconds: Annotated[int, typer.Option(min=1, max=600, help="When to give up.")] = 20,
    as_json: AsJson = False,
) -> None:
    """Work out a port's protocol, and print lines for the station file."""
    from qcstation.gauges.ports import port_name, steadiest_name
    from qcstation.gauges.probe import probe
    from qcstation.text import escape_frame

    name = port_name(port)
    hint = f"Probing {name}. If the gauge has a data button, press it about once a second."
    finding = probe(name, seconds, lambda: warn(hint))
    name = steadiest_name(name)
    if as_json:
        found = {"protocol": finding.protocol, "port": name, **finding.keys}
        say_json(found | {"raw": finding.frame.decode("latin-1"), "toml": finding.toml(name)})
    else:
        say(
            f'# It sent "{escape_frame(finding.frame)}".'
            f" The display should show {finding.value.number}."
        )
        say(finding.toml(name))


@gauge.command("read")
def read_command(
    protocol: Annotated[str, typer.Option(help="One of those in `gauge list`.")],
    port: Annotated[str, typer.Option(help=PORT_HELP)],
    unit: Annotated[str | None, typer.Option(help="mm, um or in, if frames name none.")] = None,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after so many values.")] = None,
    request: Annotated[bool, typer.Option("--request", help="Ask once a second.")] = False,
    channel: Annotated[int | None, typer.Option(help="Ask and show only this one.")] = None,
    raw: Annotated[bool, typer.Option("--raw", help="Show each frame's bytes too.")] = False,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any gauge key, such as baud=2400."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show the values and faults on a port as they come. Nothing is recorded."""
    from qcstation.gauges.channel_watch import watch
    from qcstation.gauges.config import line_of
    from qcstation.gauges.driver import Value
    from qcstation.gauges.plugins import driver_for

    keys = dict(map(_setting, settings or []))
    given = {"protocol": protocol, "port": port, "unit": unit, "channel": channel}
    keys |= {key: value for key, value in given.items() if value is not None}
    described = _describe({"unit": "mm"} | keys | ({"trigger": "request"} if request else {}))
    driver, line = driver_for(described), line_of(described)
    assert line, "a gauge with no port was refused for naming one"
    command = driver.request(described.channel) if described.trigger != "button" else None
    unit_known, values = "unit" in keys, 0
    frames = watch(described.port, line, driver, command, lambda: warn("ready"))
    with closing(frames), suppress(KeyboardInterrupt):
        for frame in frames:
            for message in frame.messages:
                if channel is not None and message.channel not in (channel, None):
                    continue
                if isinstance(message, Value) and not (message.unit or unit_known):
                    warn("The frames name no unit, so mm is assumed. State it with --unit.")
                    unit_known = True
                _show(message, described.unit or "mm", frame.raw if raw else None, as_json)
                values += isinstance(message, Value)
                if values == count:
                    return


@commands.command()
def simulate(
    protocol: Annotated[str, typer.Argument(help="The gauge family.")] = "mitutoyo-mux",
    size: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MM", help="The parts' size; again for each channel. [default: 1.992]"
        ),
    ] = None,
    scatter: Annotated[str, typer.Option(metavar="MM", help="Standard deviation.")] = "0.002",
    drift: Annotated[str, typer.Option(metavar="MM", help="Change from part to part.")] = "0",
    rejects: Annotated[float, typer.Option(min=0, max=1, help="Share of far-off parts.")] = 0.03,
    fault: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=SHARE", help="A fault to act out, such as late=0.05."),
    ] = None,
    every: Annotated[
        float | None,
        typer.Option(min=0.01, max=3600, metavar="SECONDS", help="Press the button by itself."),
    ] = None,
    stream: Annotated[bool, typer.Option("--stream", help="Send 100 values a second.")] = False,
    socket: Annotated[
        bool, typer.Option("--socket", help="Use a local socket, as Windows always does.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The same seed gives the same parts.")] = 1,
) -> None:
    """Serve a simulated gauge, for training. Enter presses its button."""
    from qcstation.gauges.plugins import SIMULATORS, load
    from qcstation.gauges.simulation import Exercise, Simulation

    sizes = [parse_length(text) for text in size or ["1.992"]]
    shares = {name: float(parse_number(str(share))) for name, share in map(_setting, fault or [])}
    spread = parse_length(scatter), parse_length(drift)
    exercise = Exercise(sizes, *spread, rejects, shares, seed, stream)
    simulator: Simulation = load(SIMULATORS, protocol).for_exercise(exercise)
    pty = not socket and sys.platform != "win32"
    with simulator.serve(pty) as port, suppress(KeyboardInterrupt):
        for index, channel in enumerate(simulator.channels):
            say(f"[gauges.{f'gauge{index + 1}' if index else 'wall'}]")
            say(f'protocol = "{protocol}"\nport = "{port}"\nunit = "mm"')
            say(f"channel = {channel}\n" * (channel is not None) + 'trigger = "settle"\n' * stream)
        warn("Put these lines in a training station's file. Enter sends a part; Ctrl+C stops.")
        while True:
            if every:
                time.sleep(every)
            elif not sys.stdin.readline():
                time.sleep(1)  # with no keyboard, it still answers requests
                continue
            shown = [simulator.press(channel) for channel in simulator.channels]
            warn("  ".join(f"{mm(value)} mm" for value in shown if value is not None))


def _setting(text: str) -> tuple[str, "Option"]:
    key, equals, value = text.partition("=")
    if not equals:
        raise Refusal(f'"{text}" has no value. Write it as NAME=VALUE.')
    if value in ("true", "false"):
        return key.strip(), value == "true"
    whole = value.isdecimal() and len(value) < 10 and key != "request"
    return key.strip(), int(value) if whole else value


def _describe(keys: "dict[str, Option]") -> "Gauge":
    from qcstation.gauges.config import read_gauge
    from qcstation.settings import Table

    return read_gauge("gauge", Table("gauge read", "", keys))


def _show(message: "Message", unit: Unit, raw: bytes | None, as_json: bool) -> None:
    from qcstation.gauges.driver import Fault, Value
    from qcstation.text import escape_frame

    fields: dict[str, object]
    if isinstance(message, Value):
        unit = message.unit or unit
        length = nm(message.number, unit)
        fields = {"value": as_mm(length), "displayed": f"{message.number:f}", "unit": unit}
        text = f"{message.number:f} {unit}" + f" = {mm(length)} mm" * (unit != "mm")
    else:
        code, explanation = "cancel_data", "The last reading was withdrawn at the gauge."
        if isinstance(message, Fault):
            code, explanation = message.code, message.message
        fields, text = {"fault": code, "message": explanation}, f"{code}: {explanation}"
    if as_json:
        fields["channel"] = message.channel
        say_json(fields if raw is None else fields | {"raw": raw.decode("latin-1")})
    else:
        place = "" if message.channel is None else f"channel {message.channel}  "
        say(place + text + (f'  "{escape_frame(raw)}"' if raw else ""))
