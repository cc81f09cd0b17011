"""Cuts a stream of bytes into frames, so that no part of one passes for a whole."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from qcstation.gauges.driver import Driver, Fault, Message, Value

LONGEST_FRAME = 256
PAUSE = 0.1
"""After this many seconds, what comes may be a new frame as well as the rest of the last."""
SILENCE = 0.75
"""After this many seconds, a fragment is dropped."""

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

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self._piece = re.compile(b"[^%s]*.?" % re.escape(driver.ends + _CR_WITH_PARITY), re.DOTALL)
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
        self._dropped = self._take()
        return [Frame(self._dropped, [diagnose(self._dropped, INCOMPLETE)], self._began)]

    def _take(self) -> bytes:
        raw, self.fragment, self._restart, self._headless = self.fragment, b"", (0, 0.0), False
        return raw

    def _trim_excess(self) -> Iterator[Frame]:
        while len(self.fragment) > 2 * LONGEST_FRAME:
            excess, self.fragment = self.fragment[:LONGEST_FRAME], self.fragment[LONGEST_FRAME:]
            if not self._headless:
                yield self._garbled_frame(excess)
            self._restart, self._headless = (0, 0.0), True

    def _finish_frame(self) -> list[Frame]:
        (restart, resumed), headless, start = self._restart, self._headless, self.driver.start
        raw, dropped, self._dropped = self._take(), self._dropped, b""
        if not raw.strip(b"\r\n"):
            return []
        if (headless and not start) or self._is_tail_of(dropped, raw):
            return [Frame(raw, [INCOMPLETE], self._began)]
        if messages := self._parse(raw):
            return [Frame(raw, messages, self._began)]
        if start:
            # Only the first start counts: two frames run together are not to be trusted.
            found = start.search(raw)
            for cut, began in (restart, resumed), (found.start() if found else 0, self._began):
                if cut and (messages := self._parse(raw[cut:])):
                    return [self._garbled_frame(raw[:cut]), Frame(raw[cut:], messages, began)]
        return [self._garbled_frame(raw)]

    def _is_tail_of(self, dropped: bytes, raw: bytes) -> bool:
        """Whether this could be the tail of a value whose head was dropped."""
        return any(
            isinstance(message, Value)
            for head in range(len(dropped))
            for message in self._parse(dropped[head:] + raw)
        )

    def _parse(self, raw: bytes) -> Sequence[Message]:
        try:
            return self.driver.parse(raw.rstrip(b"\r\n"))
        except Exception as error:  # another package's mistake must not silence the port
            return [Fault("driver_error", f"The driver failed ({error!r}). Tell its author.")]

    def _garbled_frame(self, raw: bytes) -> Frame:
        return Frame(raw, [diagnose(raw, MALFORMED)], self._began)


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
