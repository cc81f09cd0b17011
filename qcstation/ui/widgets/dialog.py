"""The frame of every dialog."""

from collections.abc import Iterator

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Label

from qcstation.text import printable
from qcstation.ui.widgets.message_line import MessageLine


class Dialog(ModalScreen[bool]):
    """A frame with a heading around some widgets, above the line for the bench's messages."""

    AUTO_FOCUS = ".dialog"
    BINDINGS = [Binding("escape", "cancel", "Close")]

    def __init__(self, heading: str, *body: Widget) -> None:
        super().__init__()
        self._frame = VerticalScroll(classes="dialog")
        self._frame.border_title = Content(printable(heading))
        self._body = body

    def compose(self) -> ComposeResult:
        with self._frame:
            yield from self.compose_body()
        yield MessageLine(id="message")

    def compose_body(self) -> Iterator[Widget]:
        self._frame.border_subtitle = "Esc closes"
        yield from self._body

    def action_cancel(self) -> None:
        if self.is_active:  # A second Esc may have been waiting.
            self.dismiss(False)


def paragraph(text: str) -> Label:
    """Lines of plain text, which wrap."""
    return Label("\n".join(map(printable, text.splitlines())), classes="note", markup=False)
