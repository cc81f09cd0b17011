"""The settle trigger: follows a moving value, and captures each part once."""

from dataclasses import dataclass
from math import inf

from qcstation.gauges.events import Empty, Indication, Live
from qcstation.gauges.gauge import Gauge

LIVE_INTERVAL = 0.1
LONGEST_GAP = 2.0
"""A value is not steady across a longer silence."""
STEADY_VALUES = 3
LEAVING_VALUES = 2
"""One corrupted digit must not pass for a change of parts."""
ARRIVAL = 0.1
"""A probe that sweeps through the sizes of parts in less time than this has met none."""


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

    def __init__(self, gauge: Gauge) -> None:
        self._gauge, self._settle = gauge, gauge.settle
        self._run: _Run | None = None
        self.captured: int | None = None
        """The value of a part that has been captured and is still in the gauge."""
        self.rests_in_range = False
        """Since its last part, the empty gauge has shown a steady value."""
        self._values_away = 0
        self._emptied = True  # until then, the values may be those of the last part leaving
        self._arrived_at = inf
        self._display: Live | Empty | None = None
        self._display_due = False
        self._shown_at = -inf

    def follow(self, indication: Indication, now: float) -> None:
        """Takes the gauge's next value."""
        value = indication.value
        if self.captured is not None and abs(value - self.captured) > self._settle.leave:
            self._count_away()
        else:
            self._values_away = 0
        if not self._is_part(value):
            self._note_empty()
        elif self._emptied:
            self._arrived_at = min(self._arrived_at, now)
        self._show(Live(self._gauge.name, value, occupied=now - self._arrived_at >= ARRIVAL))
        self._extend_run(indication, now)

    def off_scale(self) -> None:
        """Takes a frame that says the gauge is out of range, as a sign that the part left."""
        self.interrupt()
        self._count_away()
        self._note_empty()
        self.rests_in_range = False
        if not isinstance(self._display, Empty):
            self._show(Empty(self._gauge.name))

    def interrupt(self) -> None:
        """Notes that values were lost, which proves the part neither steady nor gone."""
        self._run = None

    def hold(self, value: int) -> None:
        """Notes a measured part, which must leave before the next capture."""
        self.captured, self._values_away = value, 0
        self.rests_in_range = self._emptied = False
        self._arrived_at = inf
        if isinstance(self._display, Live):
            # A value that still waits to be shown must not announce this part as the next.
            self._display = Live(self._gauge.name, self._display.value)

    def release(self) -> None:
        """Takes back a `hold`, since the part in the gauge is another one."""
        self.captured, self._emptied = None, True

    def events(self, now: float) -> list[Live | Empty | Indication]:
        """Returns what is due. Follow a backlog to its end first, or its start looks steady."""
        events: list[Live | Empty | Indication] = []
        if self._display and self._display_due and now - self._shown_at >= LIVE_INTERVAL:
            events.append(self._display)
            self._display_due, self._shown_at = False, now
        run = self._run
        if (
            run
            and self.captured is None
            and run.count >= STEADY_VALUES
            and run.ended - run.began >= self._settle.seconds
        ):
            if self._is_part(run.last.value):
                self.hold(run.last.value)
                events.append(run.last)
            else:
                self.rests_in_range = True
        return events

    def _extend_run(self, indication: Indication, now: float) -> None:
        value, run = indication.value, self._run
        if run and now - run.ended <= LONGEST_GAP:
            least, most = min(run.least, value), max(run.most, value)
            if most - least <= self._settle.band:
                self._run = _Run(least, most, run.began, now, run.count + 1, indication)
                return
        self._run = _Run(value, value, now, now, 1, indication)

    def _show(self, display: Live | Empty) -> None:
        self._display, self._display_due = display, True

    def _count_away(self) -> None:
        self._values_away += 1
        if self._values_away >= LEAVING_VALUES:
            self.captured = None

    def _note_empty(self) -> None:
        self._emptied, self._arrived_at = self.captured is None, inf

    def _is_part(self, value: int) -> bool:
        lower, upper = self._settle.lower, self._settle.upper
        if lower is None and upper is None and not self._gauge.empty:
            return abs(value) > self._settle.leave
        return (lower is None or lower <= value) and (upper is None or value <= upper)
