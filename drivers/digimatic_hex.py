"""Adapters that send the 13 nibbles of a Digimatic signal as a line of hexadecimal text.

Line settings, and whether it can be asked, are the adapter's choice.
"""

import re
from decimal import Decimal

from qcstation.gauges.driver import Driver, Message, Value
from qcstation.settings import Table

from .commands import read_bytes

# Digimatic 2 starts 8F, and spends the other two leading nibbles on two more digits.
_VALUE = re.compile(rb"(?:FFFF|8F(\d\d))([08])(\d{6})([0-7])([01])", re.IGNORECASE)


class DigimaticHex(Driver):
    keys = ("request",)
    names_unit = True
    ends = b"\r\n"
    start = re.compile(rb"FFFF", re.IGNORECASE)

    def __init__(self, options: Table) -> None:
        self._request = read_bytes(options, "request")
        if not self._request:
            self.triggers = ("button", "settle")

    def parse(self, frame: bytes) -> list[Message]:
        found = _VALUE.fullmatch(frame)
        if not found:
            return []
        top, sign, digits, decimals, unit = (field.decode() for field in found.groups(b""))
        if int(decimals) >= len(top + digits):
            return []
        displayed = Decimal(f"{'-' if sign == '8' else '+'}{top}{digits}e-{decimals}")
        return [Value(displayed, "in" if unit == "1" else "mm")]

    def request(self, channel: int | None) -> bytes | None:
        return self._request
