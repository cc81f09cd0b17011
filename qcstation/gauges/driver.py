"""The driver contract. A driver knows one family's bytes, and nothing of ports or time."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from types import MappingProxyType

from qcstation.gauges.gauge import LIVE, Option, Trigger
from qcstation.lengths import Unit
from qcstation.settings import Table


@dataclass(frozen=True)
class Line:
    """Line settings, named as in the station file. Some cables draw power from DTR and RTS."""

    baud: int = 9600
    bits: int = 8
    parity: str = "none"
    stop_bits: int = 1
    dtr: bool = True
    rts: bool = True


@dataclass(frozen=True)
class Value:
    """A number as the gauge displays it, with its trailing zeros."""

    number: Decimal
    unit: Unit | None = None
    channel: int | None = None
    mode: str = LIVE
    """What the frame says the number is, such as "max" for a held maximum."""
    pressed: bool = False
    """The frame says that a switch at the gauge sent it, so it answers no request."""


@dataclass(frozen=True)
class Fault:
    """The reason that a frame holds no value. With no channel it concerns the whole port."""

    code: str
    message: str
    channel: int | None = None
    answers: bool = True
    """The gauge sends this in place of a value, so no other reply is on its way."""


@dataclass(frozen=True)
class Withdrawal:
    """A message that the operator took back the last reading of a channel."""

    channel: int | None


@dataclass(frozen=True)
class Pulse:
    """A request made by dropping DTR for a while."""

    seconds: float


Message = Value | Fault | Withdrawal

OFF_SCALE = frozenset({"out_of_range", "over_range", "under_range", "no_valid_value"})
"""The fault codes that an empty gauge may give."""


class Driver(ABC):
    """One gauge family. An instance is shared between threads, so it keeps no state."""

    line: Line | None = Line()
    """The line settings, or None for a gauge that has no port."""
    keys: tuple[str, ...] = ()
    """The station file's keys that only this protocol knows."""
    variants: tuple[dict[str, Option], ...] = ()
    """Sets of options that `gauge probe` should try as well as none."""
    triggers: tuple[Trigger, ...] = ("button", "request", "settle")
    """The triggers that the gauge can work with. The first is the default."""
    channels: Sequence[int] = ()
    multiplexed: bool = False
    """Several gauges may share the port. One that states no channel is on the first."""
    names_unit: bool = False
    modes: Sequence[str] = ()
    """The modes besides "live" that frames can name."""
    mode_aliases: Mapping[str, str] = MappingProxyType({})
    """Further words for the station file's `mode`, each with the mode that its frames give."""
    holds_after_button: bool = False
    """A press of the gauge's button freezes its display until the next request."""
    ends: bytes = b"\r"
    """Each of these bytes ends a frame. A line feed between frames is always skipped."""
    start: re.Pattern[bytes] | None = None
    """Finds a frame behind noise. None if the tail of a frame could pass for a whole one."""

    def __init__(self, options: Table) -> None:  # noqa: B027 (most families have no options)
        """Reads `keys`, and refuses what is wrong with them."""

    @abstractmethod
    def parse(self, frame: bytes) -> Sequence[Message]:
        """Returns the messages in a frame, given without CR or LF, or none unless it fits."""

    def request(self, channel: int | None) -> bytes | Pulse | None:
        """Returns the request for a value, or None if the gauge cannot be asked."""
        return None


def number(text: bytes) -> Decimal:
    """Converts digits whose layout is already checked. Spaces may follow the sign."""
    return Decimal(text.replace(b" ", b"").decode())


def gauge_error(
    errors: dict[bytes, tuple[str, str]], code: bytes, channel: int | None = None
) -> Fault:
    """The fault for an error code, from a table of code to name and message."""
    unlisted = "gauge_error", f"The gauge reports error {code.decode()}. See its manual."
    return Fault(*errors.get(code, unlisted), channel)
