"""Mitutoyo's 01A format: MUX-10, DMX-1, USB-ITN as a COM port, and boxes that copy them.

Frames carry no unit, and four decimals occur in both millimetres and inches.
"""

import re

from qcstation.gauges.driver import Driver, Message, Value, gauge_error, number

_VALUE = re.compile(rb"0(\d)A([+-](?=.{8}\Z)\d+\.\d+)")
_ERROR = re.compile(rb"9(\d)(\d)")
_ERRORS = {
    b"1": ("no_data", "The gauge does not answer the box. Switch it on and check its cable."),
    b"2": ("gauge_format", "The box cannot read the gauge's data. Check its cable."),
    b"9": ("system_error", "The box reports a system error. Switch it off and on."),
}


class MitutoyoMux(Driver):
    channels = range(1, 10)
    multiplexed = True
    start = re.compile(rb"0\dA[+-]")

    def parse(self, frame: bytes) -> list[Message]:
        if found := _VALUE.fullmatch(frame):
            return [Value(number(found[2]), channel=int(found[1]))]
        if found := _ERROR.fullmatch(frame):
            return [gauge_error(_ERRORS, found[2], int(found[1]))]
        return []

    def request(self, channel: int | None) -> bytes:
        return f"{channel}\r".encode()
