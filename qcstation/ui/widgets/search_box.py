"""The box that a screen's searches are typed or scanned into."""

from textual.containers import Horizontal
from textual.widgets import Input, Label


class SearchBox(Horizontal):
    """A label and a field, whose `id` is "search"."""

    def __init__(self, hint: str) -> None:
        self._input = Input(placeholder=hint, select_on_focus=False, id="search", compact=True)
        super().__init__(Label("Find"), self._input)

    @property
    def text(self) -> str:
        return self._input.value

    @text.setter
    def text(self, text: str) -> None:
        self._input.value = text

    @property
    def is_finished(self) -> bool:
        """Whether nothing has been typed since `finish`."""
        return self._input.selected_text == self.text

    def finish(self) -> None:
        """Takes the cursor, and lets whatever is typed or scanned next replace the text."""
        self.screen.set_focus(self._input)
        self._input.select_all()
