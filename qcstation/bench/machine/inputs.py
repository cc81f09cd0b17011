"""Everything that can happen to the machine. Times are seconds on a monotonic clock."""

from dataclasses import dataclass

from qcstation.gauges.events import Cancel, Indication, Trouble
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Doubt


@dataclass(frozen=True)
class Reading:
    """A value from a gauge, a typed one, or the answer to a go / no-go check."""

    indication: Indication
    time: float


@dataclass(frozen=True)
class Fault:
    """A gauge sent something other than a value, or failed to answer."""

    trouble: Trouble
    time: float


@dataclass(frozen=True)
class Interruption:
    """The bench could not ask its gauges for a while, so presses and a sweep come to nothing."""


@dataclass(frozen=True)
class LateRead:
    """The values that were given the time `earliest` may have come as late as `latest`."""

    earliest: float
    latest: float


@dataclass(frozen=True)
class LinkLost:
    """A gauge was unplugged, or has stopped sending."""


@dataclass(frozen=True)
class PartArrived:
    """A settle gauge shows a part that it has not captured yet."""

    gauge: str


@dataclass(frozen=True)
class TimePassed:
    time: float


@dataclass(frozen=True)
class FootSwitch:
    """A press that asks for the next point."""


@dataclass(frozen=True)
class ServePress:
    """The turn of a press that has waited for the gauges to answer the one before."""

    time: float


@dataclass(frozen=True)
class Scan:
    serial: str
    problem: str | None = None
    """Why it cannot simply name a piece."""
    usable: bool = True
    """Whether it can name one all the same, if the operator confirms it."""


@dataclass(frozen=True)
class UnclearLine:
    """A typed line that could be a serial or a keyboard gauge's reading."""

    text: str
    indication: Indication


@dataclass(frozen=True)
class Confirm:
    """The operator vouches for what the bench has queried."""


@dataclass(frozen=True)
class Redo:
    """The operator takes back the last thing that happened."""


@dataclass(frozen=True)
class End:
    """The operator ends the piece in hand early."""


@dataclass(frozen=True)
class Master:
    """The operator begins mastering, or calls it off."""


@dataclass(frozen=True)
class Expect:
    """The job says what is measured next: an engine's journal, or a voided piece again."""

    plan: Plan
    serial: str | None = None
    doubts: tuple[Doubt, ...] = ()
    """Doubts that are still open, and concern it too."""
    keep_presses: bool = False


@dataclass(frozen=True)
class Close:
    """The bench closes in good order."""

    why: str


Input = (
    Reading
    | Fault
    | Interruption
    | LateRead
    | LinkLost
    | PartArrived
    | Cancel
    | TimePassed
    | FootSwitch
    | ServePress
    | Scan
    | UnclearLine
    | Confirm
    | Redo
    | End
    | Master
    | Expect
    | Close
)
