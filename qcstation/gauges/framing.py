"""Cuts a stream of bytes into frames, so that no part of one passes for a whole."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from qcstation.gauges.driver import Driver, Fault, Message, Value
from qcstation.gauges.driver_calls import parse_frame

LONGEST_FRAME = 256
PAUSE = 0.1
"""After this many seconds, what comes may be a new frame as well as the rest of the last."""
SILENCE = 0.75
"""After this many seconds, a fragment is dropped."""
FRAMES_RECALLED = 1024
"""A gauge sends the same few frames all day, so the meaning of this many is kept."""

MALFORMED = Fault(
    "malformed",
    "A garbled frame was ignored. Measure again; if it recurs, check the cable and the protocol.",
    answers=False,
)
INCOMPLETE = Fault(
    "incomplete",
    "Only part of a frame came. Measure again; if it recurs, check the cable.",
    answers=False,
)
NOISE = Fault(
    "malformed", "Noise on the line was ignored. If it recurs, check the cable.", answers=False
)
SKIPPED = Fault(
    "malformed",
    "A garbled frame was ignored, but the next was read. If it recurs, check the cable.",
    answers=False,
)

_CR_WITH_PARITY = b"\x8d"
_TEXT = frozenset(range(0x20, 0x7F)) | frozenset(b"\r\n")


@dataclass(frozen=True)
class Frame:
    raw: bytes
    messages: Sequence[Message]
    began: float
    """When its first byte was read."""


class Framer:
    """Cuts one port's bytes into frames. The caller supplies the time, in seconds."""

    def __init__(self, driver: Driver, fixed_lines: Mapping[bytes, Fault] | None = None) -> None:
        """`fixed_lines` gives the meaning of lines that the driver is not asked about."""
        self.driver = driver
        self._fixed_lines = fixed_lines or {}
        self._piece = re.compile(b"[^%s]*.?" % re.escape(driver.ends + _CR_WITH_PARITY), re.DOTALL)
        self._parse = lru_cache(FRAMES_RECALLED)(self._messages_in)
        self.fragment = b""
        self._began = self._received = 0.0
        self._restart = 0, 0.0  # where and when a new frame may have begun within the fragment
        self._restart_due = False
        self._dropped = b""
        self._headless = False

    def join(self, data: bytes, now: float) -> None:
        """Discards what came as the port opened, and the rest of the frame that it ends in."""
        self.feed(data, now)
        self._headless = bool(self.fragment)

    def expect_frame(self) -> None:
        """Notes that a request went out, whose reply may follow a fragment with no pause."""
        self._restart_due = True

    def feed(self, data: bytes, now: float) -> list[Frame]:
        """Takes bytes from the port, and returns the frames that they complete."""
        if not data:
            return []
        if self.fragment and (self._restart_due or now - self._received > PAUSE):
            self._restart = len(self.fragment), now
        self._restart_due, self._received = False, now
        frames: list[Frame] = []
        for piece in self._piece.findall(data):
            if not self.fragment:
                piece, self._began = piece.lstrip(b"\n"), now
            if not piece:
                continue
            self.fragment += piece
            while len(self.fragment) > 2 * LONGEST_FRAME:
                frames += self._trim_excess()
            if piece[-1] in self.driver.ends or (
                piece.endswith(_CR_WITH_PARITY) and seven_bit_parity(self.fragment)
            ):
                frames += self._finish_frame()
        return frames

    def expire(self, now: float) -> list[Frame]:
        """Drops a fragment after a silence. Every byte before `now` must have been fed."""
        return self.drop() if now - self._received > SILENCE else []

    def drop(self) -> list[Frame]:
        """Discards the unfinished frame, and returns it as a fault."""
        if not self.fragment:
            return []
        raw = self._dropped = self._take()
        return [] if _is_filler(raw) else [Frame(raw, [diagnose(raw, INCOMPLETE)], self._began)]

    def _take(self) -> bytes:
        raw, self.fragment, self._restart, self._headless = self.fragment, b"", (0, 0.0), False
        return raw

    def _trim_excess(self) -> list[Frame]:
        excess, self.fragment = self.fragment[:LONGEST_FRAME], self.fragment[LONGEST_FRAME:]
        frames = [] if self._headless else [self._garbled_frame(excess)]
        self._restart, self._headless = (0, 0.0), True
        return frames

    def _finish_frame(self) -> list[Frame]:
        (restart, resumed), headless, start = self._restart, self._headless, self.driver.start
        raw, dropped, self._dropped = self._take(), self._dropped, b""
        if _is_filler(raw):
            return []
        if (headless and not start) or (dropped and self._is_tail_of(dropped, raw)):
            return [Frame(raw, [INCOMPLETE], self._began)]
        if messages := self._parse(raw):
            return [Frame(raw, messages, self._began)]
        bare = raw.lstrip(b"\0\n")
        # A damaged byte is read as a NUL, so one is skipped only where no sign or digit could be.
        if bare != raw and not any(self._parse(lost + bare) for lost in (b"-", b"1")):
            began = resumed if 0 < restart <= len(raw) - len(bare) else self._began
            if messages := self._parse(bare):
                return [Frame(bare, messages, began)]
        if start:
            # Only the first start counts: two frames run together are not to be trusted.
            found = start.search(raw)
            for cut, began in (restart, resumed), (found.start() if found else 0, self._began):
                if cut and (messages := self._parse(raw[cut:])):
                    return [*self._skipped_frame(raw[:cut]), Frame(raw[cut:], messages, began)]
        return [self._garbled_frame(raw)]

    def _is_tail_of(self, dropped: bytes, raw: bytes) -> bool:
        """Whether this could be the tail of a value whose head was dropped."""
        return any(
            isinstance(message, Value)
            for head in range(len(dropped))
            for message in self._parse(dropped[head:] + raw)
        )

    def _messages_in(self, raw: bytes) -> Sequence[Message]:
        if fault := self._fixed_lines.get(raw.rstrip(self.driver.ends).strip()):
            return [fault]
        return parse_frame(self.driver, raw)

    def _skipped_frame(self, raw: bytes) -> list[Frame]:
        """Reports the bytes before a whole frame. With no digit, they held no reading."""
        if _is_filler(raw):
            return []
        return [Frame(raw, [SKIPPED if re.search(rb"\d", raw) else NOISE], self._began)]

    def _garbled_frame(self, raw: bytes) -> Frame:
        return Frame(raw, [diagnose(raw, MALFORMED)], self._began)


def _is_filler(raw: bytes) -> bool:
    """Whether this is only line ends and a stray NUL or two. More NULs mean a wrong baud rate."""
    return not raw.strip(b"\r\n\0") and raw.count(0) <= 2


def seven_bit_parity(raw: bytes) -> str | None:
    """The parity of seven-bit text that was read as eight bits, if that is what this is."""
    if len(raw) < 4 or raw.isascii() or any(byte & 0x7F not in _TEXT for byte in raw):
        return None
    parities = {byte.bit_count() % 2 for byte in raw}
    if len(parities) == 1:
        return "odd" if parities.pop() else "even"
    return "none" if min(raw) > 0x7F else None


def diagnose(raw: bytes, otherwise: Fault) -> Fault:
    """Returns a fault that names wrong line settings, if the bytes show any, or `otherwise`."""
    if parity := seven_bit_parity(raw):
        message = f'The gauge sends seven data bits. Set bits = 7 and parity = "{parity}".'
    elif len(raw) >= 3 and 3 * sum(byte not in _TEXT for byte in raw) > len(raw):
        message = (
            "The bytes are not text. If it recurs, the baud rate is wrong: "
            "run `qcstation gauge probe` on this port."
        )
    else:
        return otherwise
    return Fault("line_settings", message, answers=False)
