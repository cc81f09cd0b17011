"""The one line that scanners, keyboard gauges and foot switches type into."""

from collections.abc import Callable, Sequence

from rich.style import Style
from textual import events

from qcstation.text import LONGEST_REASON
from qcstation.ui.widgets.panel import Line, Panel

_END_A_SCAN = ("enter", "tab", "ctrl+j")
_FOOT_SWITCH = ("enter", "space")


class ScanLine(Panel[tuple[str, str]]):
    """Takes keys in the order they came. In a stock Input, a fast scan overtakes an Enter."""

    def __init__(self, idle: str, entered: Callable[[str], None]) -> None:
        super().__init__()
        self.idle = idle
        self._entered = entered
        self._asking: tuple[str, Callable[[str], None]] | None = None
        self._text = ""

    def on_mount(self) -> None:
        self._show()

    def ask(self, prompt: str, answered: Callable[[str], None]) -> None:
        """Sends the next line elsewhere. A bare Enter is still the foot switch meanwhile."""
        self._asking, self._text = (prompt, answered), ""
        self._show()

    def take(self, event: events.Key | events.Paste) -> None:
        if isinstance(event, events.Paste):
            self._text += "".join(event.text.splitlines()[:1])
        elif event.key in (_END_A_SCAN if self._text else _FOOT_SWITCH):
            self._submit()
        elif event.key == "backspace":
            self._text = self._text[:-1]
        elif event.key == "escape":
            self._asking, self._text = None, ""
        elif event.is_printable:
            self._text += event.character or ""
        else:
            return
        event.stop()
        self._text = self._text[: LONGEST_REASON + 1]
        self._show()

    def draw(self, shown: tuple[str, str], width: int, height: int) -> Sequence[Line]:
        prompt, text = shown
        if not prompt and not text:
            return [[(self.idle, self.tone("muted"))]]
        prompt = f"{prompt}> "
        room = max(width - len(prompt) - 1, 1)
        return [[(prompt, self.tone("next")), text[-room:], (" ", Style(reverse=True))]]

    def _submit(self) -> None:
        text, self._text = self._text, ""
        if self._asking and text:
            (_, answered), self._asking = self._asking, None
            answered(text)
        else:
            self._entered(text)

    def _show(self) -> None:
        self.show((self._asking[0] if self._asking else "", self._text))
