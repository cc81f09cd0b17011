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
    step: int = 1
    """The worth of the frame's last digit, in nanometres."""
    wrong_mode: str = ""
    """The mode that the frame names, such as "max", if that is not the gauge's `mode`."""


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
    harmless: bool = False
    """It is noise that cost no reading."""
    suspects: frozenset[str] = frozenset()
    """Where it names no gauge, those whose reading it may have taken the place of."""


@dataclass(frozen=True)
class Live:
    """The moving value of a streaming gauge, for display only."""

    gauge: str
    value: int
    occupied: bool = False
    """A new part is in the gauge, and has not been captured yet."""


@dataclass(frozen=True)
class Empty:
    """A streaming gauge shows no value, being empty or out of range. It ends the last `Live`."""

    gauge: str


@dataclass(frozen=True)
class Cancel:
    """The operator withdrew this gauge's last reading, at the gauge."""

    gauge: str


@dataclass(frozen=True)
class Link:
    """A gauge's port opened or was lost, or a settle gauge's values stopped or came back."""

    gauge: str
    up: bool
    message: str = ""


GaugeEvent = Indication | Trouble | Live | Empty | Cancel | Link
