"""A small dialog of labelled fields."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Button, Input, Label, Select

from qcstation.bench.typed.keys import Expects
from qcstation.errors import Refusal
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


class Form(ModalScreen[bool]):
    """A dialog that passes its values to `submit`, and stays open with the reason if that refuses.

    A foot switch or scanner types Enter into whatever is open, so a form that changes the records
    turns off `enter_submits`.
    """

    AUTO_FOCUS = "Input, Select"
    BINDINGS = [
        Binding("escape", "dismiss(False)", "Cancel"),
        Binding("ctrl+s", "submit", "Confirm"),
    ]

    def __init__(
        self,
        heading: str,
        verb: str,
        fields: Sequence[Field],
        submit: Callable[[dict[str, str]], None],
        *,
        note: str = "",
        enter_submits: bool = True,
    ) -> None:
        super().__init__()
        self._heading, self._verb, self._fields = heading, verb, fields
        self._submit, self._note, self._enter_submits = submit, note, enter_submits

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog", can_focus=False) as dialog:
            dialog.border_title = Content(printable(self._heading))
            yield from self.compose_top()
            for field in self._fields:
                with Horizontal(classes="field"):
                    yield Label(field.label)
                    yield _field_widget(field)
            yield Label(id="problem", markup=False)
            with Horizontal(classes="buttons"):
                yield Button("Cancel (Esc)", id="cancel", compact=True)
                yield Button(f"{self._verb} (Ctrl+S)", "primary", id="submit", compact=True)

    def compose_top(self) -> Iterator[Widget]:
        """The widgets above the fields."""
        if self._note:
            yield Label(printable(self._note), classes="note", markup=False)

    def expects_at_cursor(self) -> Expects:
        name = self.focused.id if self.focused else None
        return next((field.expects for field in self._fields if field.name == name), Expects.CODE)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input.name != self._fields[-1].name:
            self.focus_next()
        elif self._enter_submits:
            self.action_submit()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "submit":
            self.action_submit()
        else:
            self.dismiss(False)

    def action_submit(self) -> None:
        values = {field.name: self._value_of(field.name) for field in self._fields}
        try:
            self._submit(values)
        except Refusal as refusal:
            self.show_problem(str(refusal))
        else:
            self.dismiss(True)

    def show_problem(self, text: str) -> None:
        self.query_one("#problem", Label).update(printable(text))

    def _value_of(self, name: str) -> str:
        widget = self.query_one(f"#{name}")
        assert isinstance(widget, Input | Select)
        return str(widget.value).strip()


def signature_fields(person: str = "") -> list[Field]:
    """The fields `by` and `reason`, which every change to the records asks for."""
    return [
        Field("by", "Your name", person, expects=Expects.WORDS),
        Field("reason", "Reason", expects=Expects.WORDS),
    ]


def _field_widget(field: Field) -> Widget:
    if field.choices is None:
        return Input(field.value, field.placeholder, name=field.name, id=field.name, compact=True)
    options = [(Content(printable(shown)), value) for value, shown in field.choices.items()]
    value = field.value if field.value in field.choices else options[0][1]
    return Select(options, value=value, allow_blank=False, id=field.name, compact=True)
