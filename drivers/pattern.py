"""Any other gauge that sends lines, as a regular expression in the station file describes it."""

import re
from contextlib import suppress
from dataclasses import replace

from qcstation.errors import Refusal
from qcstation.gauges.driver import Driver, Fault, Message, Value
from qcstation.lengths import parse_number
from qcstation.settings import Table

from .commands import read_bytes
from .units import UNITS

_GROUP = re.compile(r"sign|channel|unit|value(\d\d?)?")
_SIGN_APART = re.compile(r"^\s*([+-])\s+")
_ERROR = Fault("gauge_error", "The gauge reports an error. Read its display.")


class Pattern(Driver):
    keys = ("pattern", "error", "request", "terminator")

    def __init__(self, options: Table) -> None:
        self._pattern = _read_expression(options, "pattern")
        self._error = _read_expression(options, "error") if "error" in options else None
        self._request = read_bytes(options, "request")
        self._terminator = (read_bytes(options, "terminator") or b"").rstrip(b"\r\n")
        groups = self._pattern.groupindex
        self._values = {name: name[5:] for name in groups if name.startswith("value")}
        numbered = [int(suffix) for suffix in self._values.values() if suffix.isdigit()]
        if (
            not all(map(_GROUP.fullmatch, groups))
            or not self._values
            or (numbered and groups.keys() & {"value", "channel", "sign"})
        ):
            raise options.refusal(
                "pattern",
                r"Mark the number as (?P<value>[+-]\d+\.\d+). The other groups are sign, channel "
                "and unit. For several numbers in a line use value1, value2 and unit only.",
            )
        if len(self._terminator) > 1:
            raise options.refusal("terminator", "Give only the last character of a frame.")
        self.ends = self._terminator or b"\r\n"
        self.channels = sorted(numbered) or (range(100) if "channel" in groups else ())
        self.multiplexed = bool(self.channels)
        self.names_unit = "unit" in groups
        if not self._request:
            self.triggers = ("button", "settle")

    def parse(self, frame: bytes) -> list[Message]:
        line = frame.removesuffix(self._terminator).decode("latin-1")
        if self._error and (error := self._error.search(line)):
            return [self._fault(error)]
        found = self._pattern.fullmatch(line)
        if not found:
            return []
        fields = {name: text.strip(" ") for name, text in found.groupdict("").items()}
        try:
            return [_parse_value(fields, name, suffix) for name, suffix in self._values.items()]
        except Refusal:
            return []

    def request(self, channel: int | None) -> bytes | None:
        if self._request is None:
            return None
        return re.sub(
            rb"\{channel(:0\d)?\}",
            lambda found: b"%0*d" % (int((found[1] or b":1")[1:]), channel or 0),
            self._request,
        )

    def _fault(self, error: re.Match[str]) -> Fault:
        """Returns the fault for an error line, on its channel if it names one."""
        if self.channels and (named := error.groupdict().get("channel")):
            with suppress(Refusal):
                return replace(_ERROR, channel=_parse_channel(named))
        return _ERROR


def _parse_value(fields: dict[str, str], name: str, suffix: str) -> Message:
    channel = (
        _parse_channel(fields["channel"])
        if "channel" in fields
        else int(suffix)
        if suffix
        else None
    )
    unit = fields.get("unit", "").lower()
    if unit and unit not in UNITS:
        message = f"{unit!r} is not a known unit of length. Set the gauge to mm."
        return Fault("not_a_length", message, channel)
    text = _SIGN_APART.sub(r"\1", fields.get("sign", "") + fields[name])
    if not text.isprintable():
        raise Refusal("A control character may stand where a digit was.")
    return Value(parse_number(text), UNITS.get(unit), channel)


def _parse_channel(text: str) -> int:
    """Converts digits, or a letter counted from A = 1, to a channel number."""
    if re.fullmatch(r"[0-9]{1,3}", text):
        return int(text)
    if re.fullmatch(r"[A-Z]", text):
        return ord(text) - ord("A") + 1
    raise Refusal(f"{text!r} is not a channel.")


def _read_expression(options: Table, key: str) -> re.Pattern[str]:
    text = options.text(key)
    try:
        return re.compile(text, re.ASCII)
    except (re.error, ValueError, OverflowError, RecursionError) as error:
        raise options.refusal(key, f"This is not a regular expression: {error}.") from None
