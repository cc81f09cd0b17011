"""Labelled fields, one below another."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from textual import events, on
from textual.app import ComposeResult
from textual.containers import Container, Horizontal
from textual.content import Content
from textual.widgets import Input, Label, Select

from qcstation.bench.typed.keys import Expects
from qcstation.text import printable


@dataclass(frozen=True)
class Field:
    """A line of a form: text to type, or one of `choices`."""

    name: str
    label: str
    value: str = ""
    placeholder: str = ""
    choices: Mapping[str, str] | None = None
    """Each value, and how it is shown."""
    expects: Expects = Expects.CODE
    complete: Callable[[str], object] | None = None
    """Refuses a text as the cursor leaves it, or gives what is to stand in its place."""


class Fields(Container):
    """A form's fields. The cursor moves at once, since a scanner's next key does not wait."""

    def __init__(self, fields: Sequence[Field]) -> None:
        super().__init__()
        self._fields = {field.name: field for field in fields}
        self._editors = {field.name: _editor_for(field) for field in fields}
        self._rows = {
            name: Horizontal(Label(field.label, markup=False), self._editors[name], classes="field")
            for name, field in self._fields.items()
        }

    def compose(self) -> ComposeResult:
        yield from self._rows.values()

    @property
    def values(self) -> dict[str, str]:
        """The text of each field. Only a secret keeps the spaces around it."""
        return {
            name: str(editor.value) if self._is_secret(name) else str(editor.value).strip()
            for name, editor in self._editors.items()
        }

    @property
    def at_cursor(self) -> Field | None:
        focused = self.screen.focused
        return next((self._fields[n] for n, e in self._editors.items() if e is focused), None)

    @on(events.DescendantFocus)
    @on(events.DescendantBlur)
    def _mark_current_row(self) -> None:
        # The style for :focus-within falls behind when the cursor moves twice in one turn.
        for name, row in self._rows.items():
            row.set_class(self._editors[name].has_focus_within, "current")

    def set_value(self, name: str, value: str) -> None:
        self._editors[name].value = value

    def show_only(self, *names: str) -> None:
        for name, row in self._rows.items():
            row.display = name in names

    def go_to(self, name: str) -> None:
        """Puts the cursor in a field, where what is typed next replaces its text."""
        editor = self._editors[name]
        self.screen.set_focus(editor)
        if isinstance(editor, Input):
            editor.select_all()

    def accept(self) -> None:
        """Completes the text at the cursor. If that is refused, the next entry replaces it."""
        if (field := self.at_cursor) and field.complete and (text := self.values[field.name]):
            self.go_to(field.name)
            self.set_value(field.name, str(field.complete(text)))

    def step(self, fields: int) -> bool:
        """Moves on or back, or from elsewhere to the first field. False if there is no such one."""
        names = [name for name, row in self._rows.items() if row.display]
        index = names.index(field.name) + fields if (field := self.at_cursor) else 0
        if found := 0 <= index < len(names):
            self.go_to(names[index])
        return found

    def _is_secret(self, name: str) -> bool:
        return self._fields[name].expects is Expects.SECRET


def _editor_for(field: Field) -> Input | Select[str]:
    if field.choices is None:
        return Input(
            printable(field.value),
            field.placeholder,
            password=field.expects is Expects.SECRET,
            select_on_focus=False,
            compact=True,
        )
    options = [(Content(printable(shown)), value) for value, shown in field.choices.items()]
    value = field.value if field.value in field.choices else options[0][1]
    return Select(options, value=value, allow_blank=False, compact=True)
