"""Heidenhain ND 221 B, ND 281 B and ND 287 displays.

Spaces part the sign from the digits, and a fault shows only in the unit's column, beside a
number that looks sound. A two-axis ND 287 names its axis, which is the channel here. In
that column it sends A for X1 + X2 and S for X1 - X2, which otherwise mean live and minimum.
"""

import re
from types import MappingProxyType

from qcstation.gauges.driver import Driver, Fault, Line, Message, Value, number
from qcstation.gauges.gauge import LIVE

_VALUE = re.compile(rb'([+-](?=.{14}\Z) *\d+\.\d+) ([ "?A-Za-z])[ <=>?]([ SAGDF12])')
_MODES = {b"S": "min", b"G": "max", b"D": "range"}
_ACK, _NAK = b"\x06", b"\x15"


class HeidenhainND(Driver):
    line = Line(9600, 7, "even", 2)
    channels = (1, 2)
    names_unit = True
    modes = tuple(_MODES.values())
    mode_aliases = MappingProxyType({"x1-x2": "min", "x1+x2": LIVE})
    ends = b"\r" + _ACK + _NAK
    start = re.compile(rb"[+-]")

    def parse(self, frame: bytes) -> list[Message]:
        if frame == _NAK:
            return [Fault("bad_command", "The display refused the request. Check line settings.")]
        if frame == _ACK:
            return [Fault("not_a_measurement", "The display acknowledged a key.", answers=False)]
        found = _VALUE.fullmatch(frame)
        if not found:
            return []
        digits, unit, series = found.groups()
        axis = int(series) if series.isdigit() else None
        if unit == b"?":
            return [Fault("gauge_fault", "The display reports a fault. Read and clear it.", axis)]
        if unit.isalpha():
            return [Fault("not_a_length", "The display shows no length. Set it to mm.", axis)]
        mode = _MODES.get(series, LIVE)
        return [Value(number(digits), "in" if unit == b'"' else "mm", axis, mode)]

    def request(self, channel: int | None) -> bytes:
        return b"\x02"
