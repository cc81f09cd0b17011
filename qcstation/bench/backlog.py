"""A job's inputs, in the order and with the times at which they came.

They wait here while another program has the records locked. If their threads waited instead, the
ports would go unread, and a scan could overtake the reading before it. That still happens if the
whole program stands still, so such a pause is noticed here too.
"""

from collections import deque
from collections.abc import Callable
from math import inf

from qcstation.bench.mastering import Obstacle
from qcstation.gauges.events import GaugeEvent, Indication

Input = GaugeEvent | Callable[[], None]
"""A gauge's event, or a command."""

NOTICEABLE = 0.5
"""A wait of this many seconds for the records is announced."""
PAUSE = 1.5
"""In this many seconds an operator can change the part."""
_AFTER_A_PAUSE = 0.3
"""Seconds within which every thread has brought in what came during a pause."""

HELD_UP = Obstacle(
    "The records are locked. Stop, and keep the parts in order. Another program is writing.",
    "locked",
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
        """The operator is being told to wait."""
        self._was_announced = False
        self.last_active = inf
        """When the job last ran. It has a value once a thread keeps it running while idle."""
        self._pause = inf, inf

    @property
    def age(self) -> float:
        """The seconds for which the oldest work has waited."""
        return self._monotonic() - (self.inputs[0][0] if self.inputs else self.time)

    @property
    def is_unordered(self) -> bool:
        """Whether the input that was last taken may have come at any moment of a pause."""
        return self._pause[0] <= self.time <= self._pause[1]

    @property
    def is_late(self) -> bool:
        """Whether the input that was last taken came while the bench did not answer."""
        return self._was_announced or self.is_unordered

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
        self.is_held = True
        is_news = not self.is_announced and self.age >= NOTICEABLE
        if is_news:
            self.is_announced = self._was_announced = True
        return is_news

    def release(self) -> None:
        """Notes that nothing waits any more."""
        self.is_held = self._was_announced = False

    def note_activity(self) -> bool:
        """Notes that the job is running, and says whether it has just stood still."""
        if self.last_active == inf:
            return False
        before, self.last_active = self.last_active, self._monotonic()
        if has_paused := self.last_active - before > PAUSE:
            self._pause = before, self.last_active + _AFTER_A_PAUSE
        return has_paused
