"""The one line that scanners, keyboard gauges and people type into."""

from collections.abc import Sequence
from dataclasses import dataclass

from qcstation.text import printable
from qcstation.ui.widgets.lines import BOLD, REVERSE, Line, flow, line_width, spread
from qcstation.ui.widgets.panel import Panel, Phrase, Tone


@dataclass(frozen=True)
class Entry:
    """A prompt and what is typed so far. While there is neither, a hint and the bench's status."""

    prompt: str = ""
    typed: str = ""
    hint: str = ""
    status: tuple[Phrase, ...] = ()


class ScanLine(Panel[Entry]):
    def draw(self, shown: Entry, width: int, height: int) -> Sequence[Line]:
        prompt = f"{shown.prompt} › ".lstrip(), self.tone(Tone.PRIMARY)
        if shown.prompt or shown.typed:
            room = max(width - line_width([prompt]) - 1, 1)
            return [[prompt, (printable(shown.typed)[-room:], BOLD), (" ", REVERSE)]]
        status = [[" ", *phrase] for phrase in self.phrases(shown.status)]
        right = flow(status, width - 2, gap=" ")[0] if status else ()
        return [spread([prompt, (shown.hint, self.tone(Tone.MUTED))], right, width)]
