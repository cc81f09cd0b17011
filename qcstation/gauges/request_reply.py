"""Matches the frames on one port to its gauges, and to the requests that they answer.

It has no port, thread or clock of its own.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from qcstation.gauges.decoding import NO_UNIT, to_indication
from qcstation.gauges.driver import OFF_SCALE, Fault, Message, Pulse, Value, Withdrawal
from qcstation.gauges.events import Cancel, GaugeEvent, Trouble
from qcstation.gauges.framing import INCOMPLETE, Frame, Framer, diagnose
from qcstation.gauges.gauge import Gauge
from qcstation.gauges.plugins import channel_of, driver_for
from qcstation.gauges.settle_trigger import LONGEST_GAP, SettleTrigger

POLL_INTERVAL = 0.1
STREAM_WAIT = 0.5
"""A settle gauge that has sent nothing by itself for this long is polled."""

TIMEOUT = Fault("timeout", "No answer. Check that the gauge is on and plugged in, then try again.")
LATE = Fault("late", "A reply came too late and was ignored. If it recurs, raise the timeout.")
UNASKED = Fault("unasked", "A value came unasked and was ignored. Use the foot switch.")
SILENT = Fault("silent", "No values are coming. Check that the gauge is on and plugged in.")
NO_DTR = Fault("no_dtr", "This port has no DTR line to ask with. Use the gauge's button.")
CANNOT_ASK = Fault("cannot_request", "This gauge cannot be asked. Send the value from the gauge.")


@dataclass
class _Channel:
    """One gauge on the port."""

    gauge: Gauge
    number: int | None
    command: bytes | Pulse | None
    settle: SettleTrigger | None
    poll_at: float = 0.0
    received_at: float = inf
    last_fault: str = ""
    """The fault last reported of a stream, which may repeat it a hundred times a second."""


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
        driver = driver_for(gauges[0])
        self.framer = Framer(driver)
        self._by_name: dict[str, _Channel] = {}
        for gauge in gauges:
            number = channel_of(gauge, driver)
            settle = SettleTrigger(gauge.settle) if gauge.trigger == "settle" else None
            self._by_name[gauge.name] = _Channel(gauge, number, driver.request(number), settle)
        self._by_number = {channel.number: channel for channel in self._by_name.values()}
        self._streams = [channel for channel in self._by_name.values() if channel.settle]
        self._queue: deque[_Channel] = deque()
        self._request: _Request | None = None
        self._events: list[GaugeEvent] = []

    def can_request(self, name: str) -> bool:
        """Whether a gauge can be asked. A stream needs no command: its next value answers."""
        channel = self._by_name[name]
        return channel.command is not None or channel.settle is not None

    @property
    def settle_triggers(self) -> dict[str, SettleTrigger]:
        return {name: each.settle for name, each in self._by_name.items() if each.settle}

    def queue_request(self, name: str) -> None:
        if self.can_request(name):
            self._queue.append(self._by_name[name])
        else:
            self._report(self._by_name[name], CANNOT_ASK, requested=True)

    def next_command(self, now: float) -> bytes | Pulse | None:
        """Returns what to send now, if anything. Every waiting byte must be received first."""
        if self._request:
            return None
        if requested := bool(self._queue):
            channel = self._queue.popleft()
        elif due := [each for each in self._streams if each.command and each.poll_at <= now]:
            channel = min(due, key=lambda each: each.poll_at)
        else:
            return None
        pulse = channel.command.seconds if isinstance(channel.command, Pulse) else 0
        channel.poll_at = max(channel.poll_at, now + pulse + POLL_INTERVAL)
        self._request = _Request(channel, requested, now, now + pulse + channel.gauge.timeout)
        self.framer.expect_frame()
        return channel.command

    def receive(self, data: bytes, now: float) -> None:
        """Takes all that came before `now`, and only then decides what failed to come."""
        for frame in self.framer.feed(data, now) + self.framer.expire(now):
            self._route(frame, now)
        request = self._request
        if request and now >= request.deadline:
            fragment = self.framer.fragment
            partial = (diagnose(fragment, INCOMPLETE), fragment) if fragment else None
            if request.overdue:
                self._request = None
                # The head of this reply must not be joined to the tail of the next.
                self._drop_fragment(now)
            else:
                self.fail_request(now, *(request.garbled or partial or (TIMEOUT, b"")))
        for channel in self._streams:
            if channel.settle:
                self._events += channel.settle.events(now)
            if not channel.command and now - channel.received_at > LONGEST_GAP:
                self._report(channel, SILENT)

    def fail_request(self, now: float, fault: Fault, raw: bytes = b"") -> None:
        """Ends the request that is out, and holds the next one in case its reply still comes."""
        request = self._request
        if request and not request.overdue:
            self._report(request.channel, fault, raw, request.requested)
            request.overdue, request.deadline = True, now + 2 * request.channel.gauge.timeout
            # A dead gauge's polls must leave room for the others on its port.
            request.channel.poll_at = request.deadline + STREAM_WAIT

    def on_open(self, now: float) -> None:
        for channel in self._streams:
            channel.poll_at, channel.received_at = now + STREAM_WAIT, now

    def on_close(self, now: float, reason: str) -> None:
        """Ends every request, since the port is down."""
        self._drop_fragment(now)
        down = Fault("disconnected", reason)
        self.fail_request(now, down)
        while self._queue:
            self._report(self._queue.popleft(), down, requested=True)
        for channel in self._streams:
            if channel.settle:
                channel.settle.interrupt()

    def take_events(self) -> list[GaugeEvent]:
        events, self._events = self._events, []
        return events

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

    def _handle_reply(self, request: _Request, message: Message, raw: bytes, now: float) -> None:
        channel = request.channel
        requested = request.requested and not request.overdue
        if isinstance(message, Fault):
            self._report(channel, message, raw, requested)
        elif request.overdue and not channel.settle:
            self._report(channel, LATE, raw)
        elif isinstance(message, Value):
            self._accept(channel, message, raw, now, requested)

    def _handle_unasked(self, message: Message, raw: bytes, now: float) -> None:
        channel = self._by_number.get(message.channel)
        if channel is None and message.channel is None and len(self._by_name) == 1:
            [only] = self._by_name.values()
            channel = only if isinstance(message, Fault) else None
        if channel is None:
            self._report_stray(message, raw)
        elif isinstance(message, Fault):
            self._report(channel, message, raw)
        elif isinstance(message, Withdrawal):
            self._events.append(Cancel(channel.gauge.name))
        elif channel.gauge.trigger == "request":
            self._report(channel, UNASKED, raw)
        else:
            channel.poll_at = now + STREAM_WAIT
            self._accept(channel, message, raw, now, requested=False)

    def _report_stray(self, message: Message, raw: bytes) -> None:
        """Reports what belongs to no gauge, or to a shared port as a whole."""
        port = next(iter(self._by_name.values())).gauge.port
        place = port if message.channel is None else f"{port}, channel {message.channel}"
        if isinstance(message, Fault):
            code, text = message.code, message.message
        else:
            code, text = "unused_channel", "No gauge in use is on this channel. Use another gauge."
        self._events.append(Trouble("", code, f"{place}: {text}", raw))

    def _accept(
        self, channel: _Channel, value: Value, raw: bytes, now: float, requested: bool
    ) -> None:
        found = to_indication(channel.gauge, value, raw)
        if found is None:
            self._report(channel, NO_UNIT, raw, requested)
            return
        channel.received_at, channel.last_fault = now, ""
        if channel.settle:
            channel.settle.follow(found, now)
            if not requested:
                return
            found = replace(found, unmoved=channel.settle.captured is not None)
            channel.settle.hold(found.value)
        self._events.append(replace(found, requested=True) if requested else found)

    def _report(
        self, channel: _Channel, fault: Fault, raw: bytes = b"", requested: bool = False
    ) -> None:
        if settle := channel.settle:
            expected = fault.code == channel.last_fault
            channel.last_fault = fault.code
            if fault.code in OFF_SCALE:
                expected |= settle.captured is not None
                settle.off_scale()
            else:
                settle.interrupt()
            if raw:
                channel.received_at = inf
            if expected and not requested:
                return
        self._events.append(Trouble(channel.gauge.name, fault.code, fault.message, raw, requested))


def _is_reply(message: Message, channel: _Channel) -> bool:
    """Whether a message answers a request. Noise does not: the reply may be right behind it."""
    if isinstance(message, Fault):
        return message.answers and message.channel in (channel.number, None)
    return isinstance(message, Value) and message.channel == channel.number
