"""A foot switch: its bounce, and its presses while gauges are still answering."""

from collections.abc import Iterable
from time import monotonic

from qcstation.gauges.port_threads import GaugePorts

FOOT = "foot"


class DeadTime:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._last: dict[str, float] = {}

    def bounced(self, source: str) -> bool:
        """Whether this comes too soon after the last. A switch held down never comes clear."""
        last = self._last.get(source)
        self._last[source] = monotonic()
        return last is not None and self._last[source] - last < self._seconds

    def restart(self, source: str) -> None:
        """Counts from now, as if `source` had just been heard."""
        self._last[source] = monotonic()


class Requests:
    """A press waits until the one before it is answered, since that decides what it reads."""

    def __init__(self, rig: GaugePorts) -> None:
        self._rig = rig
        self._presses = 0
        self._wanted: dict[str, bool] = {}

    def press(self) -> None:
        self._presses += 1

    def take_press(self) -> bool:
        if self._wanted or not self._presses:
            return False
        self._presses -= 1
        return True

    def send(self, gauges: Iterable[str]) -> None:
        for gauge in gauges:
            self._wanted[gauge] = True
            self._rig.request(gauge)

    def answered(self, gauge: str) -> bool:
        """Whether the answer is still wanted."""
        return self._wanted.pop(gauge, False)

    def disown(self) -> None:
        """What was asked for one piece must not land in the next."""
        self._presses = 0
        self._wanted = dict.fromkeys(self._wanted, False)
