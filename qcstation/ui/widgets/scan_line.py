"""The one line that scanners, keyboard gauges and foot switches type into."""

from collections.abc import Callable, Sequence

from rich.style import Style
from textual import events

from qcstation.text import LONGEST_REASON
from qcstation.ui.widgets.panel import Line, Panel, Tone

_END_A_SCAN = ("enter", "tab", "ctrl+j")
_FOOT_SWITCH = ("enter", "space")


class ScanLine(Panel[tuple[str, str]]):
    """Gathers keys into lines, in the order they came. In an Input, a scan overtakes an Enter."""

    def __init__(self, hint: str, on_line: Callable[[str], None]) -> None:
        super().__init__()
        self._hint = hint
        self._on_line = on_line
        self._question: tuple[str, Callable[[str], None]] | None = None
        self._text = ""

    def on_mount(self) -> None:
        self._show()

    def ask(self, prompt: str, on_answer: Callable[[str], None]) -> None:
        """Shows a prompt, and passes on the next line as its answer. A bare Enter is no answer."""
        self._question, self._text = (prompt, on_answer), ""
        self._show()

    def take(self, event: events.Key | events.Paste) -> None:
        """Takes a key or pasted text. A key that is not for the line goes on to the bindings."""
        if isinstance(event, events.Paste):
            self._text += "".join(event.text.splitlines()[:1])
        elif event.key in (_END_A_SCAN if self._text else _FOOT_SWITCH):
            self._submit()
        elif event.key == "backspace":
            self._text = self._text[:-1]
        elif event.key == "escape":
            self._question, self._text = None, ""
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
            return [[(self._hint, self.tone(Tone.MUTED))]]
        prompt = f"{prompt}> "
        room = max(width - len(prompt) - 1, 1)
        return [[(prompt, self.tone(Tone.PRIMARY)), text[-room:], (" ", Style(reverse=True))]]

    def _submit(self) -> None:
        text, self._text = self._text, ""
        if self._question and text:
            (_, on_answer), self._question = self._question, None
            on_answer(text)
        else:
            self._on_line(text)

    def _show(self) -> None:
        self.show((self._question[0] if self._question else "", self._text))
