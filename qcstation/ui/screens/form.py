"""A dialog of labelled fields, and one that ends with who answers for a change."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from textual.binding import Binding
from textual.containers import Horizontal
from textual.widget import Widget
from textual.widgets import Button

from qcstation.bench.controller import Controller
from qcstation.bench.typed.keys import ENTER, Expects
from qcstation.errors import Refusal
from qcstation.records.people import Actor
from qcstation.ui.background import in_thread
from qcstation.ui.widgets.dialog import Dialog, paragraph
from qcstation.ui.widgets.fields import Field, Fields
from qcstation.ui.widgets.message_line import MessageLine

Values = dict[str, str]
"""The text of each of a form's fields, by name."""

_ROOMY_FIELDS = 6
"""With more fields than this, a form gives up its margins on a short screen."""


class Form(Dialog):
    """A dialog that passes its values to `submit`, and stays open with the reason if that refuses.

    A foot switch or scanner types Enter into whatever is open, so a form that changes the records
    turns off `enter_submits`. A `slow` form calls `submit` on a thread.
    """

    CANCEL = "Cancel"
    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("f6", "submit", "Confirm", priority=True),
        Binding("down", "step(1)"),
        Binding("up", "step(-1)"),
        Binding("shift+tab", "step(-1)", priority=True),
    ]

    def __init__(
        self,
        heading: str,
        verb: str,
        fields: Sequence[Field],
        submit: Callable[[Values], object],
        *,
        note: str = "",
        enter_submits: bool = True,
        slow: bool = False,
    ) -> None:
        super().__init__(heading)
        self.fields, self._problem = Fields(fields), MessageLine(id="problem")
        self._verb, self._submit, self._note = verb, submit, note
        self._enter_submits, self._slow = enter_submits, slow
        self._waiting = False
        self._frame.can_focus = not fields
        self._frame.set_class(len(fields) > _ROOMY_FIELDS, "crowded")

    def compose_body(self) -> Iterator[Widget]:
        if self._note:
            yield paragraph(self._note)
        yield self.fields
        yield self._problem
        buttons = (
            Button(f"Esc  {self.CANCEL}", id="cancel", compact=True),
            Button(f"F6  {self._verb}", "primary", id="submit", compact=True),
        )
        for button in buttons:
            button.can_focus = False  # or a foot switch could press it
        yield Horizontal(*buttons, classes="buttons")

    def on_mount(self) -> None:
        if not self.fields.step(1):
            self._frame.focus()

    def expects_at_cursor(self) -> Expects:
        field = self.fields.at_cursor
        return field.expects if field and not field.choices else Expects.COMMAND

    def end_text(self, key: str) -> bool:
        """Enter and Tab go on to the next field. Enter also picks from a list that is open."""
        if key == ENTER and self.focused and not self.fields.at_cursor and self.fields.values:
            return False
        try:
            self.fields.accept()
        except Refusal as refusal:
            self.app.bell()
            self.show_problem(str(refusal))
        else:
            if self.fields.step(1):
                return True
            if key != ENTER:
                self.fields.step(1 - len(self.fields.values))
            elif self._enter_submits and self.fields.values:
                self.action_submit()
        return True

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "submit":
            self.action_submit()
        else:
            self.action_cancel()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "step" or bool(self.fields.at_cursor)

    def action_step(self, fields: int) -> None:
        self.fields.step(fields)

    def action_submit(self) -> None:
        if self._waiting or not self.is_active:
            return
        submit = partial(self._submit, self.fields.values)
        if self._slow:
            self._waiting = True
            self.inform("One moment…")
            in_thread(self, submit, self.finish_if_open, self.show_problem)
            return
        try:
            outcome = submit()
        except Refusal as refusal:
            self.show_problem(str(refusal))
        else:
            self.finish(outcome)

    def inform(self, text: str) -> None:
        self._problem.say(text, "information")

    def show_problem(self, text: str) -> None:
        self._waiting = False
        self._problem.say(text)
        self.call_after_refresh(self._frame.scroll_end, animate=False)

    def finish(self, outcome: object) -> None:
        """Closes the form, once `submit` has returned this."""
        self.dismiss(True)

    def finish_if_open(self, outcome: object) -> None:
        """Finishes after work on a thread. The form may have been closed or covered meanwhile."""
        if self in self.app.screen_stack:
            while not self.is_active:
                self.app.pop_screen()
            self.finish(outcome)


class DecisionForm(Form):
    """A form for a change to the records, which ends with who makes it and why.

    Where the station has people, a change `for_quality` takes a quality person's secret. `submit`
    gets the values, with `reason` among them, and the person. It is called on a thread.
    """

    def __init__(
        self,
        controller: Controller,
        heading: str,
        verb: str,
        fields: Sequence[Field],
        submit: Callable[[Values, Actor], object],
        *,
        note: str = "",
        for_quality: bool = True,
    ) -> None:
        needs_secret = for_quality and controller.has_people

        def sign_and_submit(values: Values) -> None:
            person: Actor = values["by"]
            if needs_secret:
                self._signed_in = False
                person = controller.sign_in(values["by"], values.pop("secret"))
                self._signed_in = True
            submit(values, person)

        self._signed_in = True
        own = [
            person_field(controller, "by", "Your name"),
            *([Field("secret", "Your secret", expects=Expects.SECRET)] if needs_secret else []),
            Field("reason", "Reason", expects=Expects.WORDS),
        ]
        super().__init__(
            heading,
            verb,
            [*fields, *own],
            sign_and_submit,
            note=note,
            enter_submits=False,
            slow=True,
        )

    def show_problem(self, text: str) -> None:
        if not self._signed_in:
            self._signed_in = True
            self.fields.set_value("secret", "")
            self.fields.go_to("secret" if self.fields.values["by"] else "by")
        super().show_problem(text)

    def action_cancel(self) -> None:
        if not self._waiting:  # It is too late to call the change off.
            super().action_cancel()


def person_field(controller: Controller, name: str, label: str, value: str = "") -> Field:
    """A field for a person's name. Where the station has people, one scan of a badge fills it."""
    if controller.has_people:
        hint = "badge or name"
        return Field(name, label, value, hint, complete=controller.person_named)
    return Field(name, label, value, "name", expects=Expects.WORDS)
