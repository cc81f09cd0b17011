"""Watches that a settle gauge keeps sending, and picks which of its faults are worth reporting."""

from math import inf

from qcstation.gauges.driver import OFF_SCALE, Fault
from qcstation.gauges.events import GaugeEvent, Indication, Link
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.settle_trigger import LONGEST_GAP, SettleTrigger

SILENT = Fault("silent", "No values are coming. Check that the gauge is on and plugged in.")


class Stream:
    """The values of one settle gauge, whether it sends them by itself or is polled."""

    def __init__(self, gauge: Gauge, can_poll: bool) -> None:
        self.trigger = SettleTrigger(gauge)
        self._name = gauge.name
        # A gauge that can be polled is not to blame for a silence until it has been asked.
        self._patience = inf if can_poll else LONGEST_GAP
        self._deadline = inf
        self._up = True
        self._last_fault: Fault | None = None

    def on_open(self, now: float) -> None:
        """Starts the watch. The port announces the link itself."""
        self._up = True
        self._note_working(now)

    def expect_value(self, now: float) -> None:
        """Starts the wait after which the link counts as down, unless it has started."""
        self._deadline = min(self._deadline, now + LONGEST_GAP)

    def on_value(self, indication: Indication, now: float) -> None:
        self._note_working(now)
        self.trigger.follow(indication, now)

    def on_fault(self, fault: Fault, now: float) -> bool:
        """Returns whether it is news. A stream may repeat a fault a hundred times a second."""
        if fault.code in OFF_SCALE:
            # Only where the empty gauge shows a value does this hint at a part out of range.
            is_news = self.trigger.rests_in_range
            self._note_working(now)
            self.trigger.off_scale()
            return is_news
        if fault.answers:  # noise between steady values must not put a capture off for ever
            self.trigger.interrupt()
        self.expect_value(now)
        last, self._last_fault = self._last_fault, fault
        return fault != last

    def events(self, now: float) -> list[GaugeEvent]:
        events: list[GaugeEvent] = []
        up = now <= self._deadline
        if up != self._up:
            self._up = up
            message = "" if up else (self._last_fault or SILENT).message
            events.append(Link(self._name, up, message))
        return [*events, *self.trigger.events(now)]

    def _note_working(self, now: float) -> None:
        self._deadline, self._last_fault = now + self._patience, None
