"""A job's inputs, in the order and with the times at which they came.

They wait here while another program has the records locked. If their threads waited instead, the
ports would go unread, and a scan could overtake the reading before it.
"""

from collections import deque
from collections.abc import Callable

from qcstation.bench.events import Notice
from qcstation.bench.mastering import Obstacle
from qcstation.gauges.events import GaugeEvent, Indication

Input = GaugeEvent | Callable[[], None]
"""A gauge's event, or a command."""

NOTICEABLE = 0.5
"""A wait of this many seconds is announced."""

HELD_UP = Obstacle(
    "The records are locked. Another program is writing to them, and verdicts follow once it has"
    " finished. Keep the parts in order. If that program is paused, resume it.",
    "locked",
)
MISSED_PART = Notice(
    "The bench was held up, and may have missed a part. Measure the last one again.", "error"
)


class Backlog:
    def __init__(self, monotonic: Callable[[], float]) -> None:
        self._monotonic = monotonic
        self.inputs: deque[tuple[float, Input]] = deque()
        self.time = monotonic()
        """When the input that was last taken came."""
        self.is_held = False
        """The records were found locked, and not all that waited has been done."""
        self.is_announced = False

    @property
    def age(self) -> float:
        """The seconds for which the oldest work has waited."""
        return self._monotonic() - (self.inputs[0][0] if self.inputs else self.time)

    @property
    def is_late(self) -> bool:
        """Whether the input that was last taken had to wait noticeably for the records."""
        return self.is_held and self._monotonic() - self.time >= NOTICEABLE

    def take(self) -> Input:
        self.time, taken = self.inputs.popleft()
        return taken

    def take_reading(self) -> Indication | None:
        """Takes the next input only if it is a gauge's value."""
        if self.inputs and isinstance(reading := self.inputs[0][1], Indication):
            self.take()
            return reading
        return None

    def hold(self) -> bool:
        """Notes that the records are locked, and says whether that is now to be announced."""
        was_announced, self.is_held = self.is_announced, True
        self.is_announced = was_announced or self.age >= NOTICEABLE
        return self.is_announced and not was_announced
