"""Reads a bench's gauges, with a thread for each port that reconnects by itself."""

import logging
import threading
from collections.abc import Callable, Iterable, Sequence
from time import perf_counter

from qcstation.gauges.config import line_of
from qcstation.gauges.driver import Line
from qcstation.gauges.events import GaugeEvent, Link
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.ports import RETRY, TICK, Connection, PortDown
from qcstation.gauges.request_reply import NO_DTR, PortState

Listener = Callable[[Sequence[GaugeEvent], float], None]
"""Takes the events of one read of a port, and the seconds for which they may have lain unread."""

STOP_WAIT = 2.0


class GaugePorts:
    """The ports of a set of gauges.

    From `start` to `stop` it calls the listener on the ports' threads, with no lock held.
    """

    def __init__(self, gauges: Iterable[Gauge], listener: Listener) -> None:
        sharing: dict[tuple[str, str], list[Gauge]] = {}
        for gauge in gauges:
            sharing.setdefault((gauge.port, "" if gauge.port else gauge.name), []).append(gauge)
        self._ports = [_PortThread(group, listener) for group in sharing.values()]
        self._port_of = {gauge.name: port for port in self._ports for gauge in port.gauges}

    def take_over_from(self, stopped: "GaugePorts") -> None:
        """Holds the parts that other ports captured and have not seen leave. Call it first."""
        for port in stopped._ports:
            for name, value in port.state.captured_parts().items():
                self.hold(name, value)

    def hold(self, name: str, value: int) -> None:
        """Says that a settle gauge has a measured part of this indicated value in it.

        The gauge captures nothing until it shows that part gone. Other gauges ignore this.
        """
        if name in self._port_of:
            self._port_of[name].hold(name, value)

    def release(self, name: str) -> None:
        """Takes back a `hold`: the part in the gauge is another one."""
        self._port_of[name].release(name)

    def sample(self, name: str, *, on: bool) -> None:
        """While this is on, each value of a settle gauge is an `Indication`, steady or not."""
        self._port_of[name].state.sample(name, on=on)

    def start(self) -> None:
        for port in self._ports:
            port.start()

    def stop(self) -> None:
        """Closes the ports. Requests that are still open get no outcome."""
        for port in self._ports:
            port.stop()
        deadline = perf_counter() + STOP_WAIT
        for port in self._ports:
            if port.is_alive() and port is not threading.current_thread():
                port.join(max(0.0, deadline - perf_counter()))

    def can_request(self, name: str) -> bool:
        return self._port_of[name].state.can_request(name)

    def request(self, name: str) -> None:
        """Asks for a value. One Indication or Trouble with `requested` set will follow."""
        self._port_of[name].request(name)


class _PortThread(threading.Thread):
    """The thread that reads one port, and opens it again whenever it is lost."""

    def __init__(self, gauges: list[Gauge], listener: Listener) -> None:
        super().__init__(name=f"port {gauges[0].port or gauges[0].name}", daemon=True)
        self.gauges = gauges
        self.state = PortState(gauges)
        self._line = line_of(gauges[0])
        self._listener = listener
        self._lock = threading.Lock()  # guards the state and sending
        self._connection: Connection | None = None
        self._up: bool | None = None
        self._wake = threading.Event()
        self._stopping = False

    def stop(self) -> None:
        self._stopping = True
        self._wake.set()

    def hold(self, name: str, value: int) -> None:
        with self._lock:
            self.state.hold(name, value)

    def release(self, name: str) -> None:
        with self._lock:
            self.state.release(name)

    def request(self, name: str) -> None:
        # Sent from the caller's thread, because the port's own may be waiting for a byte.
        with self._lock:
            self.state.queue_request(name)
            self._send_next()
        self._wake.set()

    def run(self) -> None:
        while not self._stopping:
            reason = ""
            if self._line:
                try:
                    self._read_port(self._line)
                except PortDown as down:
                    reason = str(down)
                except Exception as error:  # a dead thread would look like a quiet gauge
                    reason = (
                        f"Reading {self.gauges[0].port} failed ({error!r}). "
                        "If it recurs, report this message."
                    )
            self._announce_link(not reason, reason)
            self._wait_to_reopen(reason)

    def _read_port(self, line: Line) -> None:
        connection = Connection(self.gauges[0].port, line)
        try:
            connection.synchronise(self.state.framer)
            with self._lock:
                self.state.on_open(perf_counter())
                self._connection = connection
                self._send_next()
            self._announce_link(True)
            now = perf_counter()
            while not self._stopping:
                first = connection.wait()
                with self._lock:
                    last_read, now = now, perf_counter()
                    self.state.receive(first + connection.drain(), now)
                    self._send_next()
                    events = self.state.take_events()
                self._notify(events, max(0.0, now - last_read - TICK))
        finally:
            with self._lock:
                self._connection = None
            connection.close()

    def _wait_to_reopen(self, reason: str) -> None:
        """Waits for the next attempt to open, and meanwhile ends each request at once."""
        retry = perf_counter() + RETRY
        while not self._stopping and perf_counter() < retry:
            with self._lock:
                self.state.on_close(perf_counter(), reason)
                events = self.state.take_events()
            self._notify(events)
            self._wake.wait(max(0.0, retry - perf_counter()))
            self._wake.clear()

    def _send_next(self) -> None:
        if self._connection and self._connection.is_idle():
            now = perf_counter()
            command = self.state.next_command(now)
            if command and not self._connection.send(command):
                self.state.cancel_request(now, NO_DTR)

    def _announce_link(self, up: bool, message: str = "") -> None:
        if up != self._up:
            self._up = up
            self._notify([Link(gauge.name, up, message) for gauge in self.gauges])

    def _notify(self, events: Sequence[GaugeEvent], delay: float = 0.0) -> None:
        if events and not self._stopping:
            try:
                self._listener(events, delay)
            except (Exception, SystemExit):
                logging.getLogger(__name__).exception("The listener failed on %r", events)
