"""The line for messages on every screen and dialog but a job's own."""

from textual.notifications import SeverityLevel
from textual.widgets import Static

from qcstation.text import printable

_MARKS = {"information": "", "warning": "! ", "error": "✗ "}


class MessageLine(Static):
    """The latest message. It takes room of its own, so that it covers nothing."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id, markup=False)
        self.message = ""

    def say(self, message: str, severity: SeverityLevel = "error") -> None:
        """Shows a message in place of the last one. An empty one hides the line."""
        if message or self.message:
            self.message = message
            self.set_classes(severity if message else "")
            self.update(_MARKS[severity] + "\n".join(map(printable, message.splitlines())))
