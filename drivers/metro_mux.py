"""Metro Mux2, Mux4 and Mux8. The unit's field is blank if the gauge gives none.

The line settings are not sourced: 9600 8N1 is an assumption. So is TIR for a range, since the
manual's list of modes is open-ended.
"""

import re

from qcstation.gauges.driver import Driver, Fault, Message, Value, gauge_error, number
from qcstation.gauges.gauge import LIVE

from .units import UNITS

_VALUE = re.compile(rb"V([1-8]): ([ -~]{4}) ([ -~]{3}) ([+-]\d{5}\.\d{6})")
_ERROR = re.compile(rb"N\w\w:E(\d)")
_MODES = {b"MIN": "min", b"MAX": "max", b"TIR": "range"}
_ERRORS = {
    b"1": ("no_data", "The gauge does not answer the box. Switch it on and check its cable."),
    b"3": ("gauge_format", "The box cannot read the gauge's data. Check its cable."),
}


class MetroMux(Driver):
    channels = range(1, 9)
    multiplexed = True
    names_unit = True
    modes = tuple(_MODES.values())
    start = re.compile(rb"V[1-8]:")

    def parse(self, frame: bytes) -> list[Message]:
        if found := _VALUE.fullmatch(frame):
            channel, unit = int(found[1]), found[2].decode().strip().lower()
            if unit not in ("", "mm", "um", "in", "inch"):
                message = f'"{unit}" is not a known unit of length. Set the gauge to mm.'
                return [Fault("not_a_length", message, channel)]
            mode = _MODES.get(found[3].upper(), LIVE)
            return [Value(number(found[4]), UNITS.get(unit), channel, mode)]
        if found := _ERROR.fullmatch(frame):
            return [gauge_error(_ERRORS, found[1])]
        return []

    def request(self, channel: int | None) -> bytes:
        return str(channel).encode()
