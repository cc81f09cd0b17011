"""The events that `GaugePorts` sends to its listener."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Indication:
    """A whole, well-formed value from a gauge, before mastering or correction."""

    gauge: str
    value: int
    frame: bytes
    decimals: int | None = None
    """The frame's count of decimals, only where the frame names no unit."""
    requested: bool = False
    """It answers `GaugePorts.request`."""
    unmoved: bool = False
    """It was requested from a settle gauge whose last part has not left."""


@dataclass(frozen=True)
class Trouble:
    """An error frame, a garbled frame or a time-out: anything that is not a reading."""

    gauge: str
    code: str
    message: str
    """What happened and what the operator should do, without the gauge's name."""
    frame: bytes = b""
    requested: bool = False
    """It ends a `GaugePorts.request` that will now get no value."""


@dataclass(frozen=True)
class Live:
    """The moving value of a streaming gauge, for display only."""

    gauge: str
    value: int


@dataclass(frozen=True)
class Cancel:
    """The operator withdrew this gauge's last reading, at the gauge."""

    gauge: str


@dataclass(frozen=True)
class Link:
    """A gauge's port opened, or was lost or not found."""

    gauge: str
    up: bool
    message: str = ""


GaugeEvent = Indication | Trouble | Live | Cancel | Link
