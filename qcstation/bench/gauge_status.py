"""What a job knows of its gauges between readings: their links, and what they show live."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from qcstation.bench.events import Notice
from qcstation.errors import Refusal
from qcstation.gauges.decoding import decode
from qcstation.gauges.events import Empty, Link, Live
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.port_threads import GaugePorts
from qcstation.records.last_frames import last_frame
from qcstation.records.ledger import Ledger

_SAME_PART_BANDS = 3
"""A part that stayed in a settle gauge through a restart reads within this many of its `band`."""


class GaugeStatus:
    def __init__(self, ports: GaugePorts, gauges: Mapping[str, Gauge]) -> None:
        self._ports, self._gauges = ports, gauges
        self.links: dict[str, bool] = {}
        self.live: dict[str, int] = {}
        self._unseen = {name for name, gauge in gauges.items() if gauge.trigger == "settle"}
        """The settle gauges that no earlier job of this program has watched."""
        self._held: dict[str, int] = {}
        self._sampled: str | None = None

    def take_over_from(self, other: "GaugeStatus") -> None:
        self._ports.take_over_from(other._ports)
        self._unseen -= other._gauges.keys()

    def hold_last_parts(self, ledger: Ledger) -> None:
        """Keeps a settle gauge from measuring again a part that was in it at the last stop."""
        for name in self._unseen:
            if frame := last_frame(ledger, name):
                with suppress(Refusal):  # its protocol has changed since
                    self._held[name] = decode(self._gauges[name], frame).value
                    self._ports.hold(name, self._held[name])

    def sample(self, name: str | None) -> None:
        """Has this gauge, and no other, pass on every value of its stream."""
        if name != self._sampled:
            for gauge in filter(None, (self._sampled, name)):
                self._ports.sample(gauge, on=gauge == name)
            self._sampled = name

    def follow(self, event: Live | Empty | Link) -> Iterator[Notice]:
        name = event.gauge
        if isinstance(event, Link):
            was_up, self.links[name] = self.links.get(name), event.up
            self.live.pop(name, None)
            if not event.up:
                yield Notice(f"Gauge {name}: {event.message}", "error")
            elif was_up is False:
                yield Notice(f"Gauge {name} is connected.", "info")
            return
        held = self._held.pop(name, None)
        if isinstance(event, Empty):
            self.live.pop(name, None)
            return
        self.live[name] = event.value
        if held is None:
            return
        if abs(event.value - held) > _SAME_PART_BANDS * self._gauges[name].settle.band:
            self._ports.release(name)
        else:
            yield Notice(f"Gauge {name} still shows the last part measured. Take it out first.")
