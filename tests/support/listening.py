"""Open gauge ports whose events a test can wait for."""

import queue
from contextlib import contextmanager

from qcstation.gauges.events import Empty, Link, Live
from qcstation.gauges.port_threads import GaugePorts


class EventQueue:
    def __init__(self, then=lambda event: None):
        self._events, self._then = queue.SimpleQueue(), then
        self.live = []

    def __call__(self, events, delay):
        for event in events:
            if isinstance(event, Live | Empty):
                self.live.append(event)
            else:
                self._events.put(event)
            self._then(event)

    def next(self):
        return self._events.get(timeout=10)

    def until(self, wanted):
        """Every event up to and including the first that `wanted` accepts."""
        events = [self.next()]
        while not wanted(events[-1]):
            events.append(self.next())
        return events

    def outcome(self):
        return self.until(lambda event: getattr(event, "requested", False))[-1]


@contextmanager
def open_ports(*gauges, up=True, then=lambda event: None):
    events = EventQueue(then)
    ports = GaugePorts(gauges, events)
    ports.start()
    try:
        for _ in gauges:
            link = events.next()
            assert isinstance(link, Link), link
            assert link.up == up, link
        yield ports, events
    finally:
        ports.stop()
