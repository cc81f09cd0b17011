"""Turns key strokes into lines, presses and form text, by what is open and how fast they came.

It has no screen and no clock. Its owner passes each key with its time, and calls `flush` at
`deadline`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from math import inf

from qcstation.bench.typed.lines import LIKE_A_READING, NUMBER, UNIT, LineKind
from qcstation.text import LONGEST_REASON, printable

ENTER, LINE_FEED, TAB, SPACE, BACKSPACE = "\r", "\n", "\t", " ", "\b"

BURST_GAP = 0.05
"""Keys that follow one another within this many seconds were typed by a device."""
SCAN_GAP = 0.12
"""An Enter or Space this close to a scan came with it, and is not the foot switch."""

_SHORTEST_SCAN = 2
"""Nobody types so many keys and then Enter at a device's speed."""


class Expects(Enum):
    """What belongs where the cursor is."""

    JOB_INPUT = auto()
    """Scans and readings."""
    WORDS = auto()
    """A person's name, a reason or a cause."""
    CODE = auto()
    """A batch, an order or a search, which may well be scanned."""
    NUMBER = auto()
    SECRET = auto()
    """Only a person's hands type it, and no message may quote it."""
    COMMAND = auto()
    """A choice from a list, which no scan may make."""


@dataclass(frozen=True)
class Focus:
    expects: Expects
    in_dialog: bool = False
    """A dialog edits its own text. On a job's screen the router keeps the line."""


@dataclass(frozen=True)
class Line:
    """A finished line of a job's screen."""

    text: str


@dataclass(frozen=True)
class FootPress:
    """An Enter or Space that came alone."""


@dataclass(frozen=True)
class DialogKeys:
    """Keys that are meant for the dialog."""

    keys: str


@dataclass(frozen=True)
class Refused:
    """Input that went nowhere, which the operator must hear of."""

    message: str


Routed = Line | FootPress | DialogKeys | Refused


class KeyRouter:
    def __init__(self, classify: Callable[[str], LineKind], fits: Callable[[str], bool]) -> None:
        """`fits` says whether a number could be a reading of the keyboard gauge that is due."""
        self._classify, self._fits = classify, fits
        self._focus = Focus(Expects.JOB_INPUT)
        self._text = ""
        """All that was typed since the last end of a line."""
        self._burst = ""
        """The end of the text that came at a device's speed. A dialog has not had it yet."""
        self._presses = 0
        self._last_key = self._line_ended = -inf
        self._interrupted = False
        self._last_refused = ""
        """What was kept out of the line before. Entering it again can vouch for it."""
        self._swallowing = False
        """The last line of a dialog was a scan, so the rest of its suffix is dropped."""

    @property
    def line(self) -> str:
        """What a job's screen shows as typed."""
        return "" if self._focus.in_dialog else self._text

    @property
    def deadline(self) -> float | None:
        """When `flush` has something to do, if no other key comes."""
        if self._focus.in_dialog:
            return self._last_key + BURST_GAP if self._burst else None
        waiting = self._presses or self._interrupted or self._text.endswith(TAB)
        return self._last_key + SCAN_GAP if waiting else None

    def key(self, key: str, time: float, focus: Focus) -> list[Routed]:
        """Takes a character, `ENTER`, `LINE_FEED`, `TAB` or `BACKSPACE`."""
        if key == LINE_FEED:
            return self.key(ENTER, time, focus) if self._text else []
        routed = self.flush(time)
        if focus != self._focus:
            routed += self.clear()
            self._focus = focus
        if time - self._last_key > BURST_GAP:
            self._burst = ""
        self._last_key, self._interrupted = time, False
        return routed + (self._dialog_key(key) if focus.in_dialog else self._line_key(key))

    def flush(self, time: float = inf) -> list[Routed]:
        """Lets go of what was held back to see whether more keys would follow."""
        deadline = self.deadline
        if deadline is None or time < deadline:
            return []
        if self._focus.in_dialog:
            held, self._burst = self._burst, ""
            return [DialogKeys(held)]
        if self._text.endswith(TAB):
            return self._end_line()
        if self._interrupted:
            text, self._text, self._interrupted = printable(self._text), "", False
            advice = "Set the scanner to end with Enter, and scan again."
            return [Refused(f'"{text}" was not ended with Enter, and names no piece. {advice}')]
        presses, self._presses = self._presses, 0
        return [FootPress()] * presses

    def clear(self) -> list[Routed]:
        """Forgets the line, as when Esc is pressed or the cursor moves."""
        routed = self.flush()
        self._text = self._burst = ""
        return routed

    def note_reading(self) -> None:
        """A gauge has read a part. A scan that is still unfinished must not run into the next."""
        self._interrupted = bool(self._text) and self._focus.expects is Expects.JOB_INPUT

    def _line_key(self, key: str) -> list[Routed]:
        if key == BACKSPACE:
            self._text, self._burst = self._text[:-1], ""
            return []
        if not self._text and key in (ENTER, SPACE, TAB):
            if key != TAB and self._last_key - self._line_ended > SCAN_GAP:
                self._presses += 1
            return []
        # Some gauges type a Tab between the number and its unit.
        may_lack_unit = key == TAB and NUMBER.fullmatch(self._text)
        if key == ENTER or (key == TAB and not may_lack_unit):
            return self._end_line()
        routed = self._end_line() if self._text.endswith(TAB) and not key.isalpha() else []
        self._presses = 0
        self._text = (self._text + key)[: LONGEST_REASON + 1]
        self._burst = (self._burst + key)[: LONGEST_REASON + 1]
        return routed

    def _end_line(self) -> list[Routed]:
        self._line_ended = self._last_key
        if refused := self._refuse():
            return [refused]
        first, _, rest = self._text.strip(TAB).partition(TAB)
        self._text = self._burst = ""
        lines = [f"{first} {rest}"] if UNIT.fullmatch(rest) else [first, rest]
        return [Line(line) for line in lines if line]

    def _dialog_key(self, key: str) -> list[Routed]:
        if key not in (ENTER, TAB, BACKSPACE):
            self._text, self._burst = self._text[-LONGEST_REASON:] + key, self._burst + key
            return []
        if key == BACKSPACE:
            held, self._text, self._burst = self._burst, self._text[:-1], ""
            return [DialogKeys(held + key)]
        if not self._text and self._last_key - self._line_ended <= SCAN_GAP and self._swallowing:
            return []
        self._line_ended = self._last_key
        held, shown = self._burst, len(self._text) - len(self._burst)
        refused = self._refuse()
        # A slow gauge's reading has already reached the field, and is taken out again.
        erase = BACKSPACE * (shown - len(self._text))
        self._text = self._burst = ""
        self._swallowing = bool(refused) or len(held) >= _SHORTEST_SCAN
        return [DialogKeys(erase), refused] if refused else [DialogKeys(held + key)]

    def _refuse(self) -> Refused | None:
        """Keeps a gauge's reading or a stray scan out of a field, and takes it off the line."""
        expects, burst = self._focus.expects, self._burst.strip()
        if expects is Expects.JOB_INPUT:
            return None
        if expects is Expects.SECRET:
            return self._refuse_as_secret()
        refused_before, self._last_refused = self._last_refused, ""
        if typed := self._reading_at_end():
            why = "looks like a reading. It was not recorded: close this, and measure again."
            if expects is Expects.CODE and not self._fits(typed):  # such as the order 4500.10
                if typed == refused_before and typed != burst:
                    return None
                why = "looks like a reading, and was not used. If it belongs here, type it again."
        elif expects is Expects.COMMAND and len(burst) >= _SHORTEST_SCAN:
            typed, why = burst, "was scanned, and names no piece here. Close this, and scan again."
        elif expects is Expects.WORDS and self._ends_in_a_serial() and burst != refused_before:
            typed = burst
            why = "was scanned, and names no piece here. If it belongs here, scan it again."
        else:
            return None
        self._text, self._burst = self._text[: self._text.rindex(typed)], ""
        self._last_refused = typed
        return Refused(f'"{printable(typed)}" {why}')

    def _reading_at_end(self) -> str:
        """The end of the line, if a gauge may have typed it."""
        line, burst = self._text.strip(), self._burst.strip()
        if self._focus.expects is Expects.NUMBER:
            return burst if len(burst) > 4 and self._fits(burst) else ""
        if self._is_reading(burst) and (
            len(burst) > 3 or UNIT.fullmatch(burst) or self._fits(burst)
        ):
            return burst
        return line if LIKE_A_READING.match(line) and self._is_reading(line) else ""

    def _ends_in_a_serial(self) -> bool:
        """Whether a device typed one word that is not all letters."""
        burst = self._burst.strip()
        # A quick typist can run the last two keys of a line into its Enter.
        shortest = _SHORTEST_SCAN if burst == self._text.strip() else _SHORTEST_SCAN + 1
        return len(burst) >= shortest and SPACE not in burst and not burst.isalpha()

    def _refuse_as_secret(self) -> Refused | None:
        text = self._text.strip()
        if len(self._burst) < _SHORTEST_SCAN and not (NUMBER.fullmatch(text) and self._fits(text)):
            return None
        self._text = self._burst = ""
        return Refused("A scanner or a gauge typed into the secret. It was not used or recorded.")

    def _is_reading(self, text: str) -> bool:
        """A text that only begins with a number, as a reason or a drawing's may, is none."""
        kind = self._classify(text) if text else LineKind.SCAN
        return bool(NUMBER.fullmatch(text)) if kind is LineKind.READING else kind != LineKind.SCAN
