"""Reads the station file's `[gauges.*]` tables. It opens no port."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from typing import Any, get_args

from qcstation.gauges.driver import Driver, Line
from qcstation.gauges.gauge import LIVE, Calibration, Gauge, Option, Settle, Trigger
from qcstation.gauges.plugins import create_driver, driver_class, driver_for
from qcstation.gauges.ports import port_name
from qcstation.lengths import NANOMETRES, Range, Unit, mm
from qcstation.settings import Table
from qcstation.text import validate_name

LONGEST_WAIT = 60
PORT_KEYS = ("port", "channel", "timeout", "baud", "bits", "parity", "stop_bits", "dtr", "rts")
GAUGE_KEYS = ("protocol", "unit", "trigger", "settle", "fixture", "decimals", "reversed")
FRAME_KEYS = ("mode", "empty")
CALIBRATION_KEYS = (
    "uncertainty",
    "expansion",
    "asset",
    "certificate",
    "calibration_due",
    "warn_days",
)


def read_gauges(tables: dict[str, Table]) -> dict[str, Gauge]:
    """Reads every gauge, and checks that those which share a port can do so."""
    gauges = {name: read_gauge(name, table) for name, table in tables.items()}
    for first, second in combinations(gauges.values(), 2):
        if first.port and first.port == second.port:
            _check_sharing(first, second, tables[second.name])
    return gauges


def read_gauge(name: str, table: Table) -> Gauge:
    protocol = table.text("protocol").strip().lower()
    with table.blame("protocol"):
        family = driver_class(protocol)
    if not family.line:
        for key in PORT_KEYS:
            if key in table:
                raise table.refusal(key, f"A {protocol} gauge has no port. Remove this key.")
    table.allow(*GAUGE_KEYS, *FRAME_KEYS, *PORT_KEYS, *CALIBRATION_KEYS, *family.keys)
    with table.blame():
        validate_name(name, "gauge's name")
        driver = create_driver(protocol, table)
    trigger = _read_trigger(table, protocol, driver)
    return Gauge(
        name=name,
        protocol=protocol,
        port=_read_port(table) if driver.line else "",
        channel=_read_channel(table, protocol, driver),
        unit=_read_unit(table, protocol, driver),
        trigger=trigger,
        timeout=_read_seconds(table, "timeout", Gauge.timeout),
        options={key: table.values[key] for key in family.keys if key in table},
        line=_read_line(table),
        settle=_read_settle(table, trigger),
        fixture=_read_label(table, "fixture"),
        decimals=table.integer("decimals", 0, 9) if "decimals" in table else None,
        reversed=table.flag("reversed"),
        uncertainty=_read_size(table, "uncertainty") if "uncertainty" in table else None,
        expansion=read_expansion(table),
        calibration=Calibration(
            asset=_read_label(table, "asset"),
            certificate=_read_label(table, "certificate"),
            due=table.date("calibration_due") if "calibration_due" in table else None,
            warn_days=table.integer("warn_days", 0, 3650, Calibration.warn_days),
        ),
        mode=_read_mode(table, protocol, driver),
        empty=_read_empty(table),
    )


def line_of(gauge: Gauge) -> Line | None:
    """The driver's line settings with the station file's overrides. None if it has no port."""
    line = driver_for(gauge).line
    overrides: dict[str, Any] = gauge.line
    return replace(line, **overrides) if line else None


def _read_port(table: Table) -> str:
    with table.blame("port"):
        return port_name(table.text("port"))


def _read_channel(table: Table, protocol: str, driver: Driver) -> int | None:
    if "channel" not in table:
        return driver.channels[0] if driver.multiplexed else None
    if not driver.channels:
        raise table.refusal("channel", f"{protocol} frames carry no channel. Remove this key.")
    return table.integer("channel", min(driver.channels), max(driver.channels))


def _read_unit(table: Table, protocol: str, driver: Driver) -> Unit | None:
    if "unit" in table:
        return table.choice("unit", NANOMETRES)
    if not driver.names_unit:
        raise table.refusal(
            "unit", f'{protocol} frames carry no unit. Add unit = "mm", "um" or "in", as displayed.'
        )
    return None


def _read_trigger(table: Table, protocol: str, driver: Driver) -> Trigger:
    trigger: Trigger = table.choice("trigger", get_args(Trigger), driver.triggers[0])
    if trigger not in driver.triggers:
        unless = " unless the key request gives its command" if "request" in driver.keys else ""
        raise table.refusal(
            "trigger",
            f'A {protocol} gauge cannot do "{trigger}"{unless}. '
            f"Choose from: {', '.join(driver.triggers)}.",
        )
    return trigger


def _read_mode(table: Table, protocol: str, driver: Driver) -> str:
    if not driver.modes and table.text("mode", LIVE).strip().lower() != LIVE:
        raise table.refusal("mode", f"{protocol} frames name no mode. Remove this key.")
    return table.choice("mode", [LIVE, *driver.modes, *driver.mode_aliases], LIVE)


def _read_empty(table: Table) -> str:
    line = table.text("empty", "").strip()
    if "empty" in table and not re.fullmatch(r"[^\r\n\u0100-\U0010ffff]{1,256}", line):
        raise table.refusal(
            "empty", 'Expected one line as `qcstation gauge read --raw` shows it, such as "OV".'
        )
    return line


def _read_line(table: Table) -> dict[str, Option]:
    line: dict[str, Option] = {}
    for key, least, most in ("baud", 50, 4_000_000), ("bits", 7, 8), ("stop_bits", 1, 2):
        if key in table:
            line[key] = table.integer(key, least, most)
    if "parity" in table:
        words = {"N": "none", "E": "even", "O": "odd"}
        letter = table.text("parity").upper()
        line["parity"] = words.get(letter) or table.choice("parity", words.values())
    return line | {key: table.flag(key) for key in ("dtr", "rts") if key in table}


def _read_settle(gauge: Table, trigger: Trigger) -> Settle:
    if "settle" in gauge and trigger != "settle":
        raise gauge.refusal("settle", 'It has no effect. Add trigger = "settle", or remove it.')
    table = gauge.table("settle")
    table.allow("band", "seconds", "leave", "lower", "upper")
    settle = Settle(
        band=_read_size(table, "band") if "band" in table else Settle.band,
        seconds=_read_seconds(table, "seconds", Settle.seconds),
        leave=_read_size(table, "leave") if "leave" in table else Settle.leave,
        lower=table.length("lower") if "lower" in table else None,
        upper=table.length("upper") if "upper" in table else None,
    )
    if settle.leave <= settle.band:
        raise table.refusal(
            "leave",
            f"A steady part could count as gone: leave is {mm(settle.leave)} mm and band is "
            f"{mm(settle.band)} mm. Make leave the larger.",
        )
    if settle.lower is not None and settle.upper is not None:
        with table.blame():
            Range(settle.lower, settle.upper)
    return settle


def read_expansion(table: Table) -> Decimal | None:
    """The `expansion` of a gauge, a master or a part, in µm/(m·K)."""
    if "expansion" not in table:
        return None
    expansion = table.number("expansion")
    if not Decimal("0.01") <= expansion <= 300:
        raise table.refusal("expansion", "Give it in µm/(m·K), such as 11.5 for steel.")
    return expansion


def _read_size(table: Table, key: str) -> int:
    table.positive(key)
    return table.length(key)


def _read_seconds(table: Table, key: str, default: float) -> float:
    seconds = table.positive(key, Decimal(default))
    if seconds > LONGEST_WAIT:
        raise table.refusal(key, f"Expected seconds, at most {LONGEST_WAIT}, not {seconds}.")
    return float(seconds)


def _read_label(table: Table, key: str) -> str:
    text = table.text(key, "").strip()
    with table.blame(key):
        return text and validate_name(text, key)


def _check_sharing(first: Gauge, second: Gauge, table: Table) -> None:
    """Refuses two gauges on one port unless they differ only in their channels."""
    shared = f'The gauge "{first.name}" is also on {first.port}'
    if first.protocol != second.protocol:
        raise table.refusal(
            "protocol", f"{shared}, as {first.protocol}. A port has one protocol: check the ports."
        )
    if not driver_for(first).multiplexed:
        raise table.refusal(
            "port", f"{shared}, and their frames cannot be told apart. Give each its own port."
        )
    if first.channel == second.channel:
        raise table.refusal(
            "channel", f"{shared}, channel {first.channel}. Give each its own channel."
        )
    ours, theirs = (vars(line_of(gauge)) | gauge.options for gauge in (second, first))
    for key in ours | theirs:
        if ours.get(key) != theirs.get(key):
            raise table.refusal(key, f"{shared}, with another {key}. Give both the same.")
