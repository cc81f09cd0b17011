"""The Keyence DL-RS1A with GT2 amplifiers.

A reply holds every amplifier's value, and position alone tells them apart. Some numbers are
status codes, so nothing beyond the amplifier's own range counts as a length. A switch on
the unit's DRQ terminal sends a DR frame, in which each value follows the state of its outputs.
"""

import re
from dataclasses import replace
from decimal import Decimal

from qcstation.gauges.driver import Driver, Fault, Message, Value, gauge_error, number

_FIELD = rb"[+-](\d{3}\.\d{4}|EEE\.EEEE)"
_REPLY = re.compile(rb"M0(,%s){1,15}" % _FIELD)
_PRESS = re.compile(rb"DR(,\d\d,%s){1,15}" % _FIELD)
_ERROR = re.compile(rb"ER,([A-Z\d]{2}),(\d\d)")
_LARGEST = Decimal("199.9999")
_ERRORS = {
    b"00": ("bad_command", "The unit did not understand the request. Check the line settings."),
    b"02": ("amplifier_timeout", "An amplifier does not answer. Check that it is seated."),
    b"20": ("bad_length", "The request had the wrong length. Check the line settings."),
    b"21": ("bad_parameters", "The request had the wrong fields. Check the line settings."),
    b"22": ("bad_parameter", "The unit refused a field of the request. Check its model."),
    b"29": ("line_error", "The unit got a damaged request. Check the line settings."),
    b"65": ("bad_id", "There is no amplifier with this ID. Check the channel."),
}


class KeyenceDL(Driver):
    triggers = ("request", "button", "settle")
    channels = range(15)
    multiplexed = True
    start = re.compile(rb"M0,|DR,|ER,")

    def parse(self, frame: bytes) -> list[Message]:
        if _REPLY.fullmatch(frame):
            return [_parse_amplifier(*each) for each in enumerate(frame.split(b",")[1:])]
        if _PRESS.fullmatch(frame):
            fields = frame.split(b",")[2::2]
            return [_as_press(_parse_amplifier(*each)) for each in enumerate(fields)]
        if found := _ERROR.fullmatch(frame):
            fault = gauge_error(_ERRORS, found[2])
            return [_as_press(fault) if found[1] == b"DR" else fault]
        return []

    def request(self, channel: int | None) -> bytes:
        return b"M0\r\n"


def _as_press(message: Value | Fault) -> Message:
    if isinstance(message, Value):
        return replace(message, pressed=True)
    return replace(message, answers=False)


def _parse_amplifier(channel: int, field: bytes) -> Value | Fault:
    if b"E" in field:
        return Fault("gauge_fault", "The amplifier reports a fault. Read its display.", channel)
    if field == b"-999.9998":
        return Fault("no_valid_value", "The amplifier has no value. Seat the part.", channel)
    value = number(field)
    if abs(value) > _LARGEST:
        side = "over" if value > 0 else "under"
        return Fault(f"{side}_range", f"The probe is {side} its range. Seat the part.", channel)
    return Value(value, channel=channel)
