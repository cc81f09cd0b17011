"""The settle trigger: follows a moving value, and captures each part once."""

from dataclasses import dataclass
from math import inf

from qcstation.gauges.events import Indication, Live
from qcstation.gauges.gauge import Settle

LIVE_INTERVAL = 0.1
LONGEST_GAP = 2.0
"""A value is not steady across a longer silence."""
STEADY_VALUES = 3
LEAVING_VALUES = 2
"""One corrupted digit must not pass for a change of parts."""


@dataclass(frozen=True)
class _Run:
    """Successive values that all lie within the band."""

    least: int
    most: int
    began: float
    ended: float
    count: int
    last: Indication


class SettleTrigger:
    """The state of one settle gauge. The caller supplies the time, in seconds."""

    def __init__(self, settle: Settle) -> None:
        self._settle = settle
        self._run: _Run | None = None
        self.captured: int | None = None
        """The value of a part that has been captured and is still in the gauge."""
        self._values_away = 0
        self._pending_live: Live | None = None
        self._shown_at = -inf

    def follow(self, indication: Indication, now: float) -> None:
        """Takes the gauge's next value."""
        value, run = indication.value, self._run
        self._pending_live = Live(indication.gauge, value)
        if self.captured is not None and abs(value - self.captured) > self._settle.leave:
            self._count_away()
        else:
            self._values_away = 0
        if run and now - run.ended <= LONGEST_GAP:
            least, most = min(run.least, value), max(run.most, value)
            if most - least <= self._settle.band:
                self._run = _Run(least, most, run.began, now, run.count + 1, indication)
                return
        self._run = _Run(value, value, now, now, 1, indication)

    def off_scale(self) -> None:
        """Takes a frame that says the gauge is out of range, as a sign that the part left."""
        self.interrupt()
        self._count_away()

    def interrupt(self) -> None:
        """Notes that values were lost, which proves the part neither steady nor gone."""
        self._run = None

    def hold(self, value: int) -> None:
        """Notes a measured part, which must leave before the next capture."""
        self.captured, self._values_away = value, 0

    def events(self, now: float) -> list[Live | Indication]:
        """Returns what is due. Follow a backlog to its end first, or its start looks steady."""
        events: list[Live | Indication] = []
        if self._pending_live and now - self._shown_at >= LIVE_INTERVAL:
            events.append(self._pending_live)
            self._pending_live, self._shown_at = None, now
        run = self._run
        if (
            run
            and self.captured is None
            and run.count >= STEADY_VALUES
            and run.ended - run.began >= self._settle.seconds
            and self._is_part(run.last.value)
        ):
            self.hold(run.last.value)
            events.append(run.last)
        return events

    def _count_away(self) -> None:
        self._values_away += 1
        if self._values_away >= LEAVING_VALUES:
            self.captured = None

    def _is_part(self, value: int) -> bool:
        lower, upper = self._settle.lower, self._settle.upper
        if lower is None and upper is None:
            return abs(value) > self._settle.leave
        return (lower is None or lower <= value) and (upper is None or value <= upper)
