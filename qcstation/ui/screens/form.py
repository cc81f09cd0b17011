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

from qcstation.bench.job import LIKE_A_READING
from qcstation.errors import Refusal
from qcstation.text import printable


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    value: str = ""
    placeholder: str = ""
    choices: Mapping[str, str] | None = None
    """Each value, and how it is shown."""


class Form(ModalScreen[bool]):
    """Stays open, with the reason, for as long as `submit` refuses.

    A foot switch or scanner types Enter into whatever is open, so it never submits a `grave` one.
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
        note: str = "",
        grave: bool = False,
    ) -> None:
        super().__init__()
        self._heading, self._verb, self._fields = heading, verb, fields
        self._submit, self._note, self._grave = submit, note, grave

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog", can_focus=False) as dialog:
            dialog.border_title = Content(printable(self._heading))
            yield from self.preamble()
            for field in self._fields:
                with Horizontal(classes="field"):
                    yield Label(field.label)
                    yield _control(field)
            yield Label(id="problem", markup=False)
            with Horizontal(classes="buttons"):
                yield Button("Cancel (Esc)", id="cancel", compact=True)
                yield Button(f"{self._verb} (Ctrl+S)", "primary", id="submit", compact=True)

    def preamble(self) -> Iterator[Widget]:
        if self._note:
            yield Label(printable(self._note), classes="note", markup=False)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.input.name != self._fields[-1].name:
            self.focus_next()
        elif not self._grave:
            self.action_submit()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "submit":
            self.action_submit()
        else:
            self.dismiss(False)

    def action_submit(self) -> None:
        values = {field.name: self.value_of(field.name) for field in self._fields}
        try:
            for field in self._fields:
                if not field.choices and values[field.name] != field.value:
                    self._refuse_reading(field, values[field.name])
            self._submit(values)
        except Refusal as refusal:
            self.query_one("#problem", Label).update(printable(str(refusal)))
        else:
            self.dismiss(True)

    def value_of(self, name: str) -> str:
        control = self.query_one(f"#{name}")
        assert isinstance(control, Input | Select)
        return str(control.value).strip()

    def _refuse_reading(self, field: Field, value: str) -> None:
        """A keyboard gauge types into whichever field has the cursor."""
        if self.app.has_class("gauges-type") and LIKE_A_READING.match(value):
            raise Refusal(f'{field.label}: "{value}" looks like a reading that a gauge typed.')


def _control(field: Field) -> Widget:
    if field.choices is None:
        return Input(field.value, field.placeholder, name=field.name, id=field.name, compact=True)
    options = [(Content(printable(shown)), value) for value, shown in field.choices.items()]
    value = field.value if field.value in field.choices else options[0][1]
    return Select(options, value=value, allow_blank=False, id=field.name, compact=True)
