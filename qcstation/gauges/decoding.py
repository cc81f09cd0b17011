"""Converts a frame to a length. The bench and the audit both use this one conversion."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache

from qcstation.errors import Refusal
from qcstation.gauges.driver import Driver, Fault, Value
from qcstation.gauges.driver_calls import parse_frame
from qcstation.gauges.events import Indication
from qcstation.gauges.framing import LONGEST_FRAME
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.plugins import channel_of, driver_for
from qcstation.lengths import Unit, nm
from qcstation.text import escape_frame

NO_UNIT = Fault("no_unit", "The gauge sent no unit. Add its unit to the station file.")
EMPTY = Fault("out_of_range", "The gauge is empty or out of range. Seat the part.")


def decode(gauge: Gauge, frame: bytes) -> Indication:
    """Returns this gauge's value in a frame or a typed line, and refuses anything else."""
    driver = driver_for(gauge)
    channel = channel_of(gauge, driver)
    if frame.strip() in empty_lines([gauge], driver):
        raise Refusal(EMPTY.message)
    for message in parse_frame(driver, frame) if len(frame) <= 2 * LONGEST_FRAME else ():
        if isinstance(message, Value) and message.channel == channel:
            # People leave out trailing zeros, so a typed value's decimals prove nothing.
            counted = driver.line is not None or gauge.decimals is not None
            if found := to_indication(gauge, driver, message, frame, count_decimals=counted):
                return found
            raise Refusal(NO_UNIT.message)
        if isinstance(message, Fault) and message.channel in (channel, None):
            raise Refusal(message.message)
    raise Refusal(
        f'"{escape_frame(frame[:60])}" is not a {gauge.protocol} reading of {gauge.name}.'
    )


def to_indication(
    gauge: Gauge, driver: Driver, value: Value, frame: bytes, *, count_decimals: bool = True
) -> Indication | None:
    """Converts a value to a length. Returns None if neither frame nor gauge names the unit."""
    unit = value.unit or gauge.unit
    if unit is None:
        return None
    decimals = -int(value.number.as_tuple().exponent)
    wanted_mode = driver.mode_aliases.get(gauge.mode, gauge.mode)
    return Indication(
        gauge.name,
        nm(value.number, unit),
        frame,
        decimals=decimals if count_decimals and value.unit is None else None,
        step=_step(decimals, unit),
        wrong_mode="" if value.mode == wanted_mode else value.mode,
    )


@cache
def _step(decimals: int, unit: Unit) -> int:
    return max(1, nm(Decimal(1).scaleb(-decimals), unit))


def empty_lines(gauges: Sequence[Gauge], driver: Driver) -> dict[bytes, Fault]:
    """Returns the fault for each `empty` line of a port. One that gauges share has no channel."""
    faults: dict[bytes, Fault] = {}
    for gauge in gauges:
        if line := gauge.empty.encode("latin-1"):
            channel = None if line in faults else channel_of(gauge, driver)
            faults[line] = replace(EMPTY, channel=channel)
    return faults
