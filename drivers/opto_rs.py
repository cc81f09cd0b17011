"""Opto-RS232: Sylvac, Bowers, Käfer, TESA, Trimos and IBR.

The plug draws its power from DTR and RTS, differently for each cable. A space may stand for
the plus sign, and TESA's inch values have no digit before the point. In tolerance mode a
value ends in <, = or >.
"""

import re

from qcstation.gauges.driver import Driver, Fault, Line, Message, Pulse, Value, gauge_error, number
from qcstation.settings import Table

_DIGITS = rb"(\d{1,6}\.\d{1,7}|\.\d{4,7})"
_VALUE = re.compile(rb"[+\- ]" + _DIGITS)
_PADDED = re.compile(rb" *[+\- ] *" + _DIGITS)
_ERROR = re.compile(rb"ERR(\d{1,2})")
_OVERFLOW = re.compile(rb"OV ?")
_IDENTITY = re.compile(rb"SY\d+\.[ -~]*")
_ERRORS = {
    b"0": ("sensor_error", "The sensor lost count. Zero the gauge, and move it more slowly."),
    b"1": ("bad_command", "The gauge did not understand the request. Check the kind of cable."),
    b"2": ("parity_error", "The gauge got a damaged request. Check the line settings."),
    b"3": ("out_of_range", "The gauge is out of range. Seat the part and measure again."),
}
_SWITCHED_ON = Fault(
    "not_a_measurement", "The gauge has just switched on. Check its zero and unit.", answers=False
)
_NEEDS_WIDTH = Fault(
    "malformed",
    "A value padded with spaces could have lost its sign. Set width to the frame's length.",
    answers=False,
)


class OptoRS(Driver):
    keys = ("cable", "width")
    variants = ({"cable": "simplex"},)
    start = re.compile(rb"(?<![\d. ])[+-]")

    def __init__(self, options: Table) -> None:
        self._simplex = options.choice("cable", ("duplex", "simplex"), "duplex") == "simplex"
        self._width = options.integer("width", 4, 32) if "width" in options else None
        self.line = Line(4800, 7, "even", 2, rts=self._simplex)
        self.holds_after_button = not self._simplex

    def parse(self, frame: bytes) -> list[Message]:
        digits = frame[:-1] if frame.endswith((b"<", b"=", b">")) else frame
        if _PADDED.fullmatch(digits):
            if self._width is None:
                return [Value(number(digits)) if _VALUE.fullmatch(digits) else _NEEDS_WIDTH]
            return [Value(number(digits))] if len(digits) == self._width else []
        if _OVERFLOW.fullmatch(frame):
            return [Fault(*_ERRORS[b"3"])]
        if found := _ERROR.fullmatch(frame):
            return [gauge_error(_ERRORS, found[1])]
        return [_SWITCHED_ON] if _IDENTITY.fullmatch(frame) else []

    def request(self, channel: int | None) -> bytes | Pulse:
        # Sylvac wants at least 110 ms, and TESA at most 500.
        return Pulse(0.15) if self._simplex else b"?\r"
