"""A gauge as the station file describes it. Records store it: these fields are a data format."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from qcstation.lengths import Unit

Trigger = Literal["button", "request", "settle"]
Option = str | int | bool

KEYBOARD = "keyboard"
"""The protocol of a gauge that types its readings, and of readings typed by hand."""
LIVE = "live"
"""The mode of a gauge that shows its present value, and not one that it has held."""


@dataclass(frozen=True)
class Settle:
    """The settings that say when a streaming gauge is steady, and when its part has left."""

    band: int = 1_000
    seconds: float = 0.5
    leave: int = 100_000
    lower: int | None = None
    upper: int | None = None
    """The displayed values that a part can give. With neither, zero or `empty` means no part."""


@dataclass(frozen=True)
class Calibration:
    """A gauge's calibration record, and how early to warn that it is due."""

    asset: str = ""
    certificate: str = ""
    due: date | None = None
    warn_days: int = 30

    def overdue(self, today: date) -> bool:
        return self.due is not None and today > self.due

    def due_soon(self, today: date) -> bool:
        return self.due is not None and 0 <= (self.due - today).days <= self.warn_days


@dataclass(frozen=True)
class Gauge:
    """One `[gauges.NAME]` table of the station file. Lengths are in nanometres."""

    name: str
    protocol: str
    port: str = ""
    """Empty for a keyboard gauge."""
    channel: int | None = None
    unit: Unit | None = None
    trigger: Trigger = "button"
    timeout: float = 0.5
    options: dict[str, Option] = field(default_factory=dict)
    """The keys that only this protocol knows."""
    line: dict[str, Option] = field(default_factory=dict)
    """Line settings that override the driver's."""
    settle: Settle = Settle()
    fixture: str = ""
    """Gauges of one fixture are read at one press."""
    decimals: int | None = None
    """How many decimals its frames have in its proper unit."""
    reversed: bool = False
    uncertainty: int | None = None
    """Expanded uncertainty U, for a coverage factor of 2."""
    calibration: Calibration = Calibration()
    mode: str = LIVE
    """The mode that its frames must name."""
    empty: str = ""
    """The line that it sends with no part in it."""
    expansion: Decimal | None = None
    """Of its own scale, in µm/(m·K). It matters where the gauge has no master."""
