"""Heidenhain ND 221 B, ND 281 B and ND 287 displays.

Spaces part the sign from the digits, and a fault shows only in the unit's column, beside a
number that looks sound. A two-axis ND 287 names its axis, which is the channel here.
"""

import re

from qcstation.gauges.driver import Driver, Fault, Line, Message, Value, number

_VALUE = re.compile(rb'([+-](?=.{14}\Z) *\d+\.\d+) ([ "?A-Za-z])[ <=>?]([ SAGDF12])')
_ACK, _NAK = b"\x06", b"\x15"


class HeidenhainND(Driver):
    line = Line(9600, 7, "even", 2)
    channels = (1, 2)
    names_unit = True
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
        return [Value(number(digits), "in" if unit == b'"' else "mm", axis)]

    def request(self, channel: int | None) -> bytes:
        return b"\x02"
