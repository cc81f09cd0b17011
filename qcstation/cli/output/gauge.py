"""Ports and what gauges send on them, as the `gauge` commands print them."""

from collections.abc import Sequence

from qcstation.cli.output.terminal import say, say_table
from qcstation.gauges.driver import Fault, Message, Value, Withdrawal
from qcstation.gauges.ports import FoundPort
from qcstation.gauges.probe import ProbeMatch
from qcstation.lengths import Unit, as_mm, mm, nm
from qcstation.text import escape_frame


def ports_json(ports: Sequence[FoundPort], protocols: Sequence[str]) -> dict[str, object]:
    return {
        "ports": [
            {"device": port.device, "description": port.description, "usb": port.usb}
            for port in ports
        ],
        "protocols": protocols,
    }


def probe_json(finding: ProbeMatch, port: str) -> dict[str, object]:
    return {
        "protocol": finding.protocol,
        "port": port,
        **finding.keys,
        "raw": finding.frame.decode("latin-1"),
        "toml": finding.toml(port),
    }


def message_json(message: Message, default_unit: Unit, raw: bytes | None) -> dict[str, object]:
    fields: dict[str, object]
    if isinstance(message, Value):
        unit = message.unit or default_unit
        length = nm(message.number, unit)
        fields = {"value": as_mm(length), "displayed": f"{message.number:f}", "unit": unit}
    else:
        code, explanation = _code_and_explanation(message)
        fields = {"fault": code, "message": explanation}
    fields["channel"] = message.channel
    return fields if raw is None else fields | {"raw": raw.decode("latin-1")}


def say_ports(ports: Sequence[FoundPort], protocols: Sequence[str]) -> None:
    if ports:
        rows = [(port.device, port.usb or "", port.description) for port in ports]
        say_table([("Port", "USB identity", "Description"), *rows])
    else:
        say("No serial ports. Plug the gauge in, or try `qcstation simulate`.")
    say(f"\nProtocols: {', '.join(protocols)}")


def say_probe(finding: ProbeMatch, port: str) -> None:
    frame = escape_frame(finding.frame)
    say(f'# It sent "{frame}". The display should show {finding.value.number}.')
    say(finding.toml(port))


def say_message(message: Message, default_unit: Unit, raw: bytes | None) -> None:
    if isinstance(message, Value):
        unit = message.unit or default_unit
        length = nm(message.number, unit)
        converted = "" if unit == "mm" else f" = {mm(length)} mm"
        text = f"{message.number:f} {unit}{converted}"
    else:
        text = ": ".join(_code_and_explanation(message))
    channel = "" if message.channel is None else f"channel {message.channel}  "
    frame = f'  "{escape_frame(raw)}"' if raw else ""
    say(channel + text + frame)


def _code_and_explanation(message: Fault | Withdrawal) -> tuple[str, str]:
    if isinstance(message, Fault):
        return message.code, message.message
    return "cancel_data", "The last reading was withdrawn at the gauge."
