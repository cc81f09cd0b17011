"""The top line of every screen."""

from collections.abc import Sequence
from dataclasses import dataclass

from qcstation.ui.widgets.lines import BOLD, Line, Run, line_width, spread
from qcstation.ui.widgets.panel import Panel, Phrase, Tone


@dataclass(frozen=True)
class Title:
    """What a screen is about, and the state of things around it."""

    name: str
    details: tuple[str, ...] = ()
    """The most important first, since the last give way to the status. Empty ones are left out."""
    status: tuple[Phrase, ...] = ()


class TitleBar(Panel[Title]):
    """The name and its details at the left, and the status at the right."""

    def draw(self, shown: Title, width: int, height: int) -> Sequence[Line]:
        left: list[Run] = [(f" {shown.name} ", self.tone(Tone.PRIMARY))]
        right = [(f" {text} ", self.tone(tone or Tone.MUTED)) for text, tone in shown.status]
        for number, detail in enumerate(filter(None, shown.details)):
            runs: Line = (
                [(" · ", self.tone(Tone.MUTED)), detail] if number else [" ", (detail, BOLD)]
            )
            if number and line_width([*left, *runs, *right]) >= width:
                break
            left += runs
        return [spread(left, right, width)]
