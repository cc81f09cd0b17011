"""The dialogs about the bench itself, and not about one batch."""

from qcstation.bench.controller import Controller
from qcstation.clock import now
from qcstation.records.clock_answer import confirm_clock
from qcstation.records.people import Actor
from qcstation.ui.screens.form import DecisionForm, Form, Values, person_field
from qcstation.ui.widgets.wording import with_clock_remedy


class QuitDialog(Form):
    """Asks before the bench is closed on a piece in hand."""

    def __init__(self, in_hand: str) -> None:
        note = (
            f"{in_hand} If you quit, it stays unfinished. Its readings are kept, and a point that"
            " has failed still counts."
        )
        super().__init__("Quit?", "Quit", [], lambda _: self.app.exit(), note=note)


def operator_dialog(controller: Controller) -> Form:
    return Form(
        "Hand over",
        "Take over",
        [person_field(controller, "operator", "Operator")],
        lambda values: controller.change_operator(values["operator"]),
        note="The work goes on under the next operator's name.",
    )


def clock_dialog(controller: Controller, problem: str) -> DecisionForm:
    def submit(values: Values, person: Actor) -> None:
        confirm_clock(controller.ledger, person, values["reason"])

    problem = with_clock_remedy(problem, "below")
    note = f"{problem}\n\nConfirm only if it is {now().astimezone():%H:%M on %d %B %Y} now."
    return DecisionForm(controller, "Is the clock right?", "It is right", [], submit, note=note)
