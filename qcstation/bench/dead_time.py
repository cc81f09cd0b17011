"""Tells the bounce of a foot switch or a key from a new press."""

from collections.abc import Callable

FOOT = "foot"


class DeadTime:
    def __init__(self, seconds: float, monotonic: Callable[[], float]) -> None:
        self._seconds, self._monotonic = seconds, monotonic
        self._last: dict[str, float] = {}

    def is_bounce(self, switch: str) -> bool:
        """Whether this comes too soon after the last. A switch held down never comes clear."""
        last = self._last.get(switch)
        self.restart(switch)
        return last is not None and self._last[switch] - last < self._seconds

    def restart(self, switch: str) -> None:
        """Counts from now, as if the switch had just been pressed."""
        self._last[switch] = self._monotonic()
