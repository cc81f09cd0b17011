"""Gauges that type their value, and entry by hand. The line comes by way of the screen."""

import re

from qcstation.errors import Refusal
from qcstation.gauges.driver import Driver, Fault, Message, Value
from qcstation.lengths import parse_number

from .units import UNITS

_TYPED = re.compile(r"(?P<sign>[+\-−]?) *+(?P<digits>.*?)[ \t]?(?P<unit>mm|[uµμ]m|in|inch)?")
# A gauge sends key positions. These are what other layouts make of the keys for minus and plus.
_MISTYPED_SIGN = re.compile(r"([ß'’)=ü*/\[`´^¿?_\ufffd]) *[0-9]*[.,][0-9]+")


class Keyboard(Driver):
    line = None
    triggers = ("button",)

    def parse(self, frame: bytes) -> list[Message]:
        found = _TYPED.fullmatch(frame.decode(errors="replace").strip().lower())
        if not found:
            return []
        if not found["sign"] and (mistyped := _MISTYPED_SIGN.fullmatch(found["digits"])):
            message = (
                f'The reading has "{mistyped[1]}" for its sign, so the gauge types for another '
                "keyboard layout. Give the gauge and this computer one layout, and measure again."
            )
            return [Fault("keyboard_layout", message)]
        try:
            typed = parse_number(found["sign"] + found["digits"])
        except Refusal as refusal:
            return [Fault("malformed", str(refusal))]
        return [Value(typed, UNITS.get(found["unit"]))]
