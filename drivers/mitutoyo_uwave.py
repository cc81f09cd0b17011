"""The Mitutoyo U-WAVE-R receiver. Its transmitters share one port, and cannot be asked.

The two sources disagree on the length of a status line. Only the 19-character form has known
fields, so only that form withdraws a reading.
"""

import re

from qcstation.gauges.driver import (
    Driver,
    Fault,
    Line,
    Message,
    Value,
    Withdrawal,
    gauge_error,
    number,
)

from .units import UNITS

_VALUE = re.compile(rb"DT1\d\d(\d\d)([+-](?=.{12}\Z)\d+\.\d+)([MI0])")
_STATUS = re.compile(rb"ST1[\dF]{2}(\d\d|FF)[\dA-F]{10}(\d\d)")
_OTHER = re.compile(rb"(ST|TI|RI)[\dA-Z]{1,40}")
_CANCEL = b"99"
_STATUSES = {
    b"00": ("low_battery", "The transmitter's battery is low. Change it."),
    b"01": ("gauge_not_answering", "The gauge does not answer its transmitter. Switch it on."),
    b"02": ("not_registered", "A transmitter is not registered. Pair it with the receiver."),
    b"03": ("reading_lost", "A reading was lost on the air. Measure again."),
    b"04": ("transmitter_lost", "The transmitter is disconnected. Check its battery and range."),
    b"05": ("no_data", "The transmitter has no data. Measure again."),
    b"50": ("bad_request", "The receiver got a bad request. Close other programs that use it."),
    b"51": ("not_a_measurement", "The receiver has finished its search for transmitters."),
}
_NOT_A_VALUE = Fault(
    "not_a_measurement",
    "The receiver sent a status line. If you meant to withdraw a reading, use redo.",
    answers=False,
)


class MitutoyoUWave(Driver):
    line = Line(57600)
    triggers = ("button",)
    channels = range(100)
    multiplexed = True
    names_unit = True
    start = re.compile(rb"[DS]T1")

    def parse(self, frame: bytes) -> list[Message]:
        if found := _VALUE.fullmatch(frame):
            return [Value(number(found[2]), UNITS.get(found[3].decode().lower()), int(found[1]))]
        if found := _STATUS.fullmatch(frame):
            channel = int(found[1]) if found[1].isdigit() else None
            if found[2] != _CANCEL:
                return [gauge_error(_STATUSES, found[2], channel)]
            if channel is not None:
                return [Withdrawal(channel)]
        return [_NOT_A_VALUE] if _OTHER.fullmatch(frame) else []
