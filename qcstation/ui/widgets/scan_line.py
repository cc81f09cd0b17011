"""The one line that scanners, keyboard gauges and people type into."""

from collections.abc import Sequence

from rich.style import Style

from qcstation.text import printable
from qcstation.ui.widgets.panel import Line, Panel, Tone


class ScanLine(Panel[tuple[str, str]]):
    """Shows a prompt and what the router has gathered so far, or else a hint."""

    def __init__(self, hint: str) -> None:
        super().__init__()
        self._hint = hint

    def on_mount(self) -> None:
        self.show(("", ""))

    def draw(self, shown: tuple[str, str], width: int, height: int) -> Sequence[Line]:
        prompt, text = shown
        if not prompt and not text:
            return [[(self._hint, self.tone(Tone.MUTED))]]
        prompt = f"{prompt}> "
        room = max(width - len(prompt) - 1, 1)
        typed = printable(text)[-room:]
        return [[(prompt, self.tone(Tone.PRIMARY)), typed, (" ", Style(reverse=True))]]
