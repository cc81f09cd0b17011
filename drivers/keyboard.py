"""Gauges that type their value, and entry by hand. The line comes by way of the screen."""

import re

from qcstation.errors import Refusal
from qcstation.gauges.driver import Driver, Fault, Message, Value
from qcstation.lengths import parse_number

from .units import UNITS

_TYPED = re.compile(r"(?P<sign>[+\-−]?) *+(?P<digits>.*?) ?(?P<unit>mm|[uµμ]m|in|inch)?")


class Keyboard(Driver):
    line = None
    triggers = ("button",)

    def parse(self, frame: bytes) -> list[Message]:
        found = _TYPED.fullmatch(frame.decode(errors="replace").strip().lower())
        if not found:
            return []
        try:
            typed = parse_number(found["sign"] + found["digits"])
        except Refusal as refusal:
            return [Fault("malformed", str(refusal))]
        return [Value(typed, UNITS.get(found["unit"]))]
