"""Works out what is on a port, by listening and asking with each driver's line settings."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from time import perf_counter

from qcstation.errors import Refusal
from qcstation.gauges.driver import Driver, Fault, Line, Message, Pulse, Value
from qcstation.gauges.driver_calls import request_for
from qcstation.gauges.framing import Framer, seven_bit_parity
from qcstation.gauges.gauge import Gauge, Option
from qcstation.gauges.plugins import driver_for, protocols
from qcstation.gauges.ports import Connection, is_virtual
from qcstation.text import escape_frame

OTHER_BAUDS = (9600, 4800, 2400, 19200, 38400, 57600, 115200, 1200)
REPLY_WAIT = 0.25
LISTENING = 0.6
_ASKED_CHANNELS = 8
_STREAM_FRAMES = 4
_UNIT_REMARK = '  # the frames do not say: check the display ("mm", "um" or "in")'
_SEVEN_BITS = bytes(byte & 0x7F for byte in range(256))


@dataclass(frozen=True)
class ProbeMatch:
    """The protocol and settings that made sense of a frame."""

    protocol: str
    frame: bytes
    value: Value
    keys: dict[str, Option]
    """The station file's keys, other than protocol and port."""

    def toml(self, port: str) -> str:
        lines = ["[gauges.wall]"]
        for key, value in {"protocol": self.protocol, "port": port, **self.keys}.items():
            remark = _UNIT_REMARK if key == "unit" else ""
            lines.append(f"{key} = {json.dumps(value, ensure_ascii=False)}{remark}")
        return "\n".join(lines)


@dataclass(frozen=True)
class _Candidate:
    protocol: str
    options: dict[str, Option]
    driver: Driver
    line: Line

    @property
    def commands(self) -> list[bytes | Pulse]:
        channels: Sequence[int | None] = self.driver.channels[:_ASKED_CHANNELS] or [None]
        commands = [request_for(self.driver, channel) for channel in channels]
        return [command for command in commands if command and not isinstance(command, Fault)]


def probe(port: str, seconds: float, ready: Callable[[], None]) -> ProbeMatch:
    """Finds a port's protocol. It sends nothing but the drivers' requests for a value."""
    candidates = list(_candidates())
    deadline, unknown = perf_counter() + seconds, b""
    for attempt, line in enumerate(_lines_to_try(candidates)):
        with closing(Connection(port, line)) as connection:
            if attempt == 0:
                ready()
            # First in silence, which tells a button or a stream from a reply.
            commands = [each.commands for each in candidates if _could_answer(each.line, line)]
            heard, proven = b"", None if is_virtual(port) else line
            for command in [None, *_interleave(commands)]:
                heard += _listen(connection, command)
                if found := _recognise(heard, candidates, proven, asked=command is not None):
                    return found
                unknown = heard[-60:] or unknown
                if perf_counter() > deadline:
                    break
        if perf_counter() > deadline:
            break
    if unknown:
        raise Refusal(
            f'{port} sent "{escape_frame(unknown)}", which is no known reading. Look at it with '
            '`qcstation gauge read --raw`, and describe it with protocol = "pattern".'
        )
    raise Refusal(
        f"Nothing came from {port}. Switch the gauge on, check its cable, and press its data "
        "button about once a second while the probe runs."
    )


def _candidates() -> Iterator[_Candidate]:
    for protocol in protocols():
        # A driver that needs options, or does not load, cannot be guessed.
        with suppress(Refusal):
            for options in [{}, *driver_for(Gauge("", protocol)).variants]:
                driver = driver_for(Gauge("", protocol, options=options))
                if driver.line:
                    yield _Candidate(protocol, options, driver, driver.line)


def _lines_to_try(candidates: list[_Candidate]) -> Iterator[Line]:
    """Yields the drivers' own settings, commonest first, then other rates, over and over."""
    own = [candidate.line for candidate in candidates]
    lines = sorted(own, key=own.count, reverse=True) + [Line(baud) for baud in OTHER_BAUDS]
    while True:
        yield from dict.fromkeys(lines)


def _could_answer(own: Line, line: Line) -> bool:
    return own == line or (own.baud != line.baud and replace(own, baud=line.baud) == line)


def _interleave(commands: list[list[bytes | Pulse]]) -> list[bytes | Pulse]:
    """Orders requests so that every family's first channel precedes any family's second."""
    turns = [(turn, command) for own in commands for turn, command in enumerate(own)]
    return list(dict.fromkeys(command for _, command in sorted(turns, key=lambda each: each[0])))


def _listen(connection: Connection, command: bytes | Pulse | None) -> bytes:
    if command and not connection.send(command):
        return b""
    pulse = command.seconds if isinstance(command, Pulse) else 0
    data, until = b"", perf_counter() + pulse + (REPLY_WAIT if command else LISTENING)
    latest = until + LISTENING
    while perf_counter() < min(until, latest):
        if first := connection.wait():
            data = (data + first + connection.drain())[-4096:]
            until = max(until, perf_counter() + 0.1)
    return data


def _recognise(
    heard: bytes, candidates: list[_Candidate], line: Line | None, asked: bool
) -> ProbeMatch | None:
    """Returns the best match for the bytes. `line` is None where any settings would work."""
    if parity := seven_bit_parity(heard):
        heard = heard.translate(_SEVEN_BITS)
    matches = []
    for candidate in candidates:
        frames = Framer(candidate.driver).feed(heard, 0)
        values = [(frame.raw, each) for frame in frames for each in _first_value(frame.messages)]
        if values:
            streams = not asked and len(frames) >= _STREAM_FRAMES
            overrides = _line_overrides(candidate.line, line or candidate.line, parity)
            keys = _station_keys(candidate, values[-1][1], streams) | overrides
            rank = -len(values), len(overrides)
            matches.append((rank, ProbeMatch(candidate.protocol, *values[-1], keys)))
    return min(matches, key=lambda each: each[0])[1] if matches else None


def _first_value(messages: Sequence[Message]) -> list[Value]:
    return [message for message in messages if isinstance(message, Value)][:1]


def _station_keys(candidate: _Candidate, value: Value, streams: bool) -> dict[str, Option]:
    keys = dict(candidate.options)
    if value.channel is not None:
        keys["channel"] = value.channel
    if value.unit is None:
        keys["unit"] = "mm"
    if streams and "settle" in candidate.driver.triggers:
        keys["trigger"] = "settle"
    return keys


def _line_overrides(own: Line, heard_with: Line, parity: str | None) -> dict[str, Option]:
    # A receiver cannot count stop bits, so the driver's stand.
    line = replace(heard_with, stop_bits=own.stop_bits)
    if parity:
        line = replace(line, bits=7, parity=parity)
    return {key: setting for key, setting in vars(line).items() if vars(own)[key] != setting}
