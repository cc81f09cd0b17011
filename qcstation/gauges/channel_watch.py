"""Watches every channel of a port, for setting up. Nothing here makes a record."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from math import inf
from time import perf_counter, sleep

from qcstation.errors import Refusal
from qcstation.gauges.driver import Driver, Fault, Line, Pulse
from qcstation.gauges.framing import Frame, Framer
from qcstation.gauges.ports import RETRY, Connection, PortDown
from qcstation.gauges.request_reply import NO_DTR, TIMEOUT

ASKING_INTERVAL = 1.0


def watch_port(
    port: str, line: Line, driver: Driver, command: bytes | Pulse | None, ready: Callable[[], None]
) -> Generator[Frame, None, None]:
    """Yields a port's frames for ever. It refuses an absent port, but waits for a lost one."""
    connection = Connection(port, line)
    while True:
        framer = Framer(driver)
        with closing(connection):
            connection.synchronise(framer)
            ready()
            try:
                yield from _read_frames(connection, framer, command)
            except PortDown as down:
                yield from framer.drop()
                yield Frame(b"", [Fault("disconnected", str(down))], perf_counter())
        connection = _reopen(port, line)


def _read_frames(
    connection: Connection, framer: Framer, command: bytes | Pulse | None
) -> Iterator[Frame]:
    asked, answered = -inf, True
    while True:
        now = perf_counter()
        if command and now - asked >= ASKING_INTERVAL:
            if not answered:
                yield Frame(b"", [TIMEOUT], now)
            if not connection.send(command):
                raise Refusal(NO_DTR.message)
            asked, answered = now, False
        first = connection.wait()
        now = perf_counter()
        frames = framer.feed(first + connection.drain(), now) + framer.expire(now)
        answered |= bool(frames)
        yield from frames


def _reopen(port: str, line: Line) -> Connection:
    while True:
        sleep(RETRY)
        with suppress(PortDown):
            return Connection(port, line)
