"""The Mahr Millimar C1202. Its three features are channels, and one frame may hold them all."""

import re

from qcstation.gauges.driver import Driver, Fault, Line, Message, Value, gauge_error, number

from .units import UNITS

_LENGTH = re.compile(rb"([123]) ([+-]\d{1,6}\.\d{1,7}) (mm|um|inch)(?: [=<>]){0,2}")
_ANGLE = re.compile(rb"([123]) [+-][\d.:]+ (?:deg|rad|dms)(?: [=<>]){0,2}")
_ERROR = re.compile(rb"(?:([123]) )?ERR(\d{1,2})")
_ERRORS = {b"6": ("feature_disabled", "This feature is switched off. Enable it on the gauge.")}


class MahrC1202(Driver):
    line = Line(9600, 7, "even", 2)
    channels = range(1, 4)
    multiplexed = True
    names_unit = True
    start = re.compile(rb"[123] [+\-E]")

    def parse(self, frame: bytes) -> list[Message]:
        features = [_parse_feature(part) for part in frame.split(b";")]
        whole = [feature for feature in features if feature]
        if len(features) > 1 and [feature.channel for feature in whole] != [1, 2, 3]:
            return []
        return whole if len(whole) == len(features) else []

    def request(self, channel: int | None) -> bytes:
        return f"M{channel}?\r".encode()


def _parse_feature(part: bytes) -> Message | None:
    if found := _LENGTH.fullmatch(part):
        return Value(number(found[2]), UNITS[found[3].decode()], int(found[1]))
    if found := _ANGLE.fullmatch(part):
        return Fault("not_a_length", "This feature is an angle. Set it to a length.", int(found[1]))
    if found := _ERROR.fullmatch(part):
        return gauge_error(_ERRORS, found[2], int(found[1]) if found[1] else None)
    return None
