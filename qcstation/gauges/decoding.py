"""Converts a frame to a length. The bench and the audit both use this one conversion."""

from qcstation.errors import Refusal
from qcstation.gauges.driver import Fault, Value
from qcstation.gauges.events import Indication
from qcstation.gauges.framing import LONGEST_FRAME
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.plugins import channel_of, driver_for
from qcstation.lengths import nm
from qcstation.text import escape_frame

NO_UNIT = Fault("no_unit", "The gauge sent no unit. Add its unit to the station file.")


def decode(gauge: Gauge, frame: bytes) -> Indication:
    """Returns this gauge's value in a frame or a typed line, and refuses anything else."""
    driver = driver_for(gauge)
    channel = channel_of(gauge, driver)
    for message in driver.parse(frame.rstrip(b"\r\n")) if len(frame) <= 2 * LONGEST_FRAME else ():
        if isinstance(message, Value) and message.channel == channel:
            # People leave out trailing zeros, so a typed value's decimals prove nothing.
            counted = driver.line is not None or gauge.decimals is not None
            if found := to_indication(gauge, message, frame, count_decimals=counted):
                return found
            raise Refusal(NO_UNIT.message)
        if isinstance(message, Fault) and message.channel in (channel, None):
            raise Refusal(message.message)
    raise Refusal(
        f'"{escape_frame(frame[:60])}" is not a {gauge.protocol} reading of {gauge.name}.'
    )


def to_indication(
    gauge: Gauge, value: Value, frame: bytes, count_decimals: bool = True
) -> Indication | None:
    """Converts a value to a length. Returns None if neither frame nor gauge names the unit."""
    unit = value.unit or gauge.unit
    if unit is None:
        return None
    decimals = None
    if count_decimals and value.unit is None:
        decimals = -int(value.number.as_tuple().exponent)
    return Indication(gauge.name, nm(value.number, unit), frame, decimals)
