"""Matches the frames on one port to its gauges, and to the requests that they answer.

It has no port, thread or clock of its own.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import inf
from typing import TypeGuard

from qcstation.gauges.decoding import NO_UNIT, empty_lines, to_indication
from qcstation.gauges.driver import Fault, Message, Pulse, Value, Withdrawal
from qcstation.gauges.driver_calls import request_for
from qcstation.gauges.events import Cancel, GaugeEvent, Indication, Trouble
from qcstation.gauges.framing import (
    FRAMES_RECALLED,
    INCOMPLETE,
    MALFORMED,
    NOISE,
    SKIPPED,
    Frame,
    Framer,
    diagnose,
)
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.plugins import channel_of, driver_for
from qcstation.gauges.stream import Stream

POLL_INTERVAL = 0.1
STREAM_WAIT = 0.5
"""A settle gauge that has sent nothing by itself for this long is polled."""
RELEASE_DELAY = 0.25
"""A frozen display is released once the line, which is half duplex, has been quiet this long."""
RELEASE_WAIT = 0.3
"""Any value this soon after a release is its answer. Later, only the frozen value is."""

TIMEOUT = Fault("timeout", "No answer. Check that the gauge is on and plugged in, then try again.")
LATE = Fault(
    "late", "A reply came too late and was ignored. Measure again; if it recurs, raise the timeout."
)
UNASKED = Fault("unasked", "A value came unasked and was ignored. Use the foot switch.")
UNUSED = Fault("unused_channel", "No gauge in use is on this channel. Use another gauge.")
NO_DTR = Fault("no_dtr", "This port has no DTR line to ask with. Use the gauge's button.")
CANNOT_ASK = Fault("cannot_request", "This gauge cannot be asked. Send the value from the gauge.")


@dataclass
class _Channel:
    """One gauge on the port."""

    gauge: Gauge
    number: int | None
    command: bytes | Pulse | None
    refusal: Fault | None
    """Why it cannot be asked for a value."""
    stream: Stream | None
    to_indication: Callable[[Value, bytes], Indication | None]
    poll_at: float = inf
    """When to ask for a value that nobody waits for: to follow a stream, or release a display."""
    frozen: Value | None = None
    """The value that its display may have held since its button was pressed."""
    sampled: bool = False
    """Every value of its stream is passed on."""


@dataclass
class _Request:
    """The request that has been sent. A port has at most one."""

    channel: _Channel
    requested: bool
    """Someone waits for its outcome. A poll's outcome is nobody's."""
    sent: float
    deadline: float
    garbled: tuple[Fault, bytes] | None = None
    overdue: bool = False
    """It has ended, but its reply may still come, so the next request is held."""


class PortState:
    """Takes one port's bytes and requests, and gives the commands to send and the events."""

    def __init__(self, gauges: Sequence[Gauge]) -> None:
        self._driver = driver_for(gauges[0])
        self.framer = Framer(self._driver, empty_lines(gauges, self._driver))
        self._by_name = {gauge.name: self._create_channel(gauge) for gauge in gauges}
        self._by_number = {channel.number: channel for channel in self._by_name.values()}
        self._streams = {name: each.stream for name, each in self._by_name.items() if each.stream}
        self._queue: deque[_Channel] = deque()
        self._request: _Request | None = None
        self._events: list[GaugeEvent] = []

    def can_request(self, name: str) -> bool:
        return self._by_name[name].refusal is not CANNOT_ASK

    def captured_parts(self) -> dict[str, int]:
        """Returns the value of each captured part that is still in its settle gauge."""
        values = {name: stream.trigger.captured for name, stream in self._streams.items()}
        return {name: value for name, value in values.items() if value is not None}

    def hold(self, name: str, value: int) -> None:
        if name in self._streams:
            self._streams[name].trigger.hold(value)

    def release(self, name: str) -> None:
        self._streams[name].trigger.release()

    def sample(self, name: str, *, on: bool) -> None:
        self._by_name[name].sampled = on

    def queue_request(self, name: str) -> None:
        channel = self._by_name[name]
        if fault := channel.refusal:
            self._events.append(Trouble(name, fault.code, fault.message, requested=True))
        else:
            self._queue.append(channel)

    def next_command(self, now: float) -> bytes | Pulse | None:
        """Returns what to send now, if anything. Every waiting byte must be received first."""
        if self._request:
            return None
        if requested := bool(self._queue):
            channel = self._queue.popleft()
        elif due := [c for c in self._by_name.values() if c.command and c.poll_at <= now]:
            channel = min(due, key=lambda each: each.poll_at)
        else:
            return None
        sent = now + (channel.command.seconds if isinstance(channel.command, Pulse) else 0)
        if channel.stream:
            channel.stream.expect_value(sent)
            channel.poll_at = max(channel.poll_at, sent + POLL_INTERVAL)
        else:
            channel.poll_at = inf
        wait = channel.gauge.timeout if requested or channel.stream else RELEASE_WAIT
        self._request = _Request(channel, requested, now, sent + wait)
        self.framer.expect_frame()
        return channel.command

    def receive(self, data: bytes, now: float) -> None:
        """Takes all that came before `now`, and only then decides what failed to come."""
        for frame in self.framer.feed(data, now) + self.framer.expire(now):
            self._route(frame, now)
        request = self._request
        if request and now >= request.deadline:
            fragment = self.framer.fragment
            cut_off = (diagnose(fragment, INCOMPLETE), fragment) if fragment else None
            if request.overdue:
                self._request = None
                # The head of this reply must not be joined to the tail of the next.
                self._drop_fragment(now)
            else:
                self._fail_request(now, *(request.garbled or cut_off or (TIMEOUT, b"")))
        for stream in self._streams.values():
            self._events += stream.events(now)

    def cancel_request(self, now: float, fault: Fault) -> None:
        """Ends a request that was not sent. No reply can come, so the next value is a press."""
        self._fail_request(now, fault)
        self._request = None

    def on_open(self, now: float) -> None:
        for name, stream in self._streams.items():
            self._by_name[name].poll_at = now + STREAM_WAIT
            stream.on_open(now)

    def on_close(self, now: float, reason: str) -> None:
        """Ends every request, since the port is down."""
        self._drop_fragment(now)
        down = Fault("disconnected", reason)
        self._fail_request(now, down)
        while self._queue:
            self._report(self._queue.popleft(), down, b"", now, requested=True)
        for stream in self._streams.values():
            stream.trigger.interrupt()

    def take_events(self) -> list[GaugeEvent]:
        events, self._events = self._events, []
        return events

    def _create_channel(self, gauge: Gauge) -> _Channel:
        number = channel_of(gauge, self._driver)
        command = request_for(self._driver, number)
        settles = gauge.trigger == "settle"
        # A stream needs no command: its next value is the answer.
        refusal = None if command or settles else CANNOT_ASK
        if isinstance(command, Fault):
            command, refusal = None, command
        stream = Stream(gauge, can_poll=bool(command)) if settles else None
        convert = lru_cache(FRAMES_RECALLED)(partial(to_indication, gauge, self._driver))
        return _Channel(gauge, number, command, refusal, stream, convert)

    def _fail_request(self, now: float, fault: Fault, raw: bytes = b"") -> None:
        """Ends the request that is out, and holds the next one in case its reply still comes."""
        request = self._request
        if not request or request.overdue:
            return
        channel = request.channel
        request.overdue, request.deadline = True, now + 2 * channel.gauge.timeout
        if request.requested:
            self._report(channel, fault, raw, now, requested=True)
        elif channel.stream:
            channel.stream.on_fault(fault, now)  # if polls keep failing, the link goes down
        if channel.stream:
            # A dead gauge's polls must leave room for the others on its port.
            channel.poll_at = request.deadline + STREAM_WAIT

    def _drop_fragment(self, now: float) -> None:
        for frame in self.framer.drop():
            self._route(frame, now)

    def _route(self, frame: Frame, now: float) -> None:
        request = self._request
        if request and frame.began > request.sent:
            for message in frame.messages:
                if _is_reply(message, request.channel):
                    # Any other channels in this frame are by-products that nobody asked for.
                    self._request = None
                    self._handle_reply(request, message, frame.raw, now)
                    return
                if isinstance(message, Fault) and message.channel is None:
                    request.garbled = message, frame.raw
        wanted = [message for message in frame.messages if message.channel in self._by_number]
        for message in wanted or frame.messages[:1]:
            self._handle_unasked(message, frame.raw, now)

    def _handle_reply(
        self, request: _Request, message: Value | Fault, raw: bytes, now: float
    ) -> None:
        channel = request.channel
        requested = request.requested and not request.overdue
        is_release = not (request.requested or channel.stream)
        is_frozen, channel.frozen = message == channel.frozen, None
        if is_release and not request.overdue:
            return
        if is_release and not is_frozen:
            self._handle_unasked(message, raw, now)
        elif isinstance(message, Fault):
            self._report(channel, message, raw, now, requested=requested)
        elif request.overdue and not channel.stream:
            # A press looks just the same, but a reply could be of a part that has left the gauge.
            channel.frozen = message if self._driver.holds_after_button else None
            self._report(channel, LATE, raw, now)
        elif is_frozen:
            self._queue.appendleft(channel)  # this request has only released the display
        else:
            self._accept(channel, message, raw, now, requested=requested)

    def _handle_unasked(self, message: Message, raw: bytes, now: float) -> None:
        channel = self._by_number.get(message.channel)
        if channel is None and message.channel is None and len(self._by_name) == 1:
            [only] = self._by_name.values()
            channel = only if isinstance(message, Fault) else None
        if channel is None:
            self._report_stray(message, raw)
        elif isinstance(message, Fault):
            self._report(channel, message, raw, now)
        elif isinstance(message, Withdrawal):
            self._events.append(Cancel(channel.gauge.name))
        else:
            self._handle_unasked_value(channel, message, raw, now)

    def _handle_unasked_value(
        self, channel: _Channel, value: Value, raw: bytes, now: float
    ) -> None:
        if channel.stream:
            channel.poll_at = now + STREAM_WAIT
        elif self._driver.holds_after_button:
            channel.frozen = value
            if channel.gauge.trigger == "button":
                channel.poll_at = now + RELEASE_DELAY
        if channel.gauge.trigger == "request" and not value.pressed:
            self._report(channel, UNASKED, raw, now)
        else:
            self._accept(channel, value, raw, now)

    def _accept(
        self, channel: _Channel, value: Value, raw: bytes, now: float, *, requested: bool = False
    ) -> None:
        found = channel.to_indication(value, raw)
        if found is None:
            self._report(channel, NO_UNIT, raw, now, requested=requested)
            return
        if stream := channel.stream:
            if not found.wrong_mode:
                stream.on_value(found, now)
            elif not requested:
                # A held value shows neither that a part has come nor that one has left.
                self._report(channel, _wrong_mode(channel.gauge, found.wrong_mode), raw, now)
            if not (requested or channel.sampled):
                return
            found = replace(found, unmoved=stream.trigger.captured is not None)
            if not found.wrong_mode:
                stream.trigger.hold(found.value)
            self._events += stream.events(now)  # a link comes up before its first reading
        self._events.append(replace(found, requested=True) if requested else found)

    def _report(
        self, channel: _Channel, fault: Fault, raw: bytes, now: float, *, requested: bool = False
    ) -> None:
        is_news = channel.stream.on_fault(fault, now) if channel.stream else True
        if requested:
            name = channel.gauge.name
            self._events.append(Trouble(name, fault.code, fault.message, raw, requested=True))
        elif is_news:
            self._events.append(self._trouble(channel.gauge.name, fault, raw))

    def _report_stray(self, message: Message, raw: bytes) -> None:
        """Reports what belongs to no gauge, or to a shared port as a whole."""
        port = next(iter(self._by_name.values())).gauge.port
        place = port if message.channel is None else f"{port}, channel {message.channel}"
        trouble = self._trouble("", message if isinstance(message, Fault) else UNUSED, raw)
        suspects = frozenset(self._by_name if message.channel is None else ())
        text = f"{place}: {trouble.message}"
        self._events.append(replace(trouble, message=text, suspects=suspects))

    def _trouble(self, name: str, fault: Fault, raw: bytes) -> Trouble:
        """Describes a fault that ends no request. Among streams, a garbled frame is only noise."""
        if fault in (MALFORMED, INCOMPLETE, SKIPPED) and len(self._streams) == len(self._by_name):
            fault = NOISE
        return Trouble(name, fault.code, fault.message, raw, harmless=fault is NOISE)


def _wrong_mode(gauge: Gauge, mode: str) -> Fault:
    return Fault(
        "wrong_mode",
        f"The gauge sends its {mode} value, so no part is taken. Set it to its {gauge.mode} value.",
    )


def _is_reply(message: Message, channel: _Channel) -> TypeGuard[Value | Fault]:
    """Whether a message answers a request. Noise does not: the reply may be right behind it."""
    if isinstance(message, Fault):
        return message.answers and message.channel in (channel.number, None)
    return isinstance(message, Value) and message.channel == channel.number and not message.pressed
