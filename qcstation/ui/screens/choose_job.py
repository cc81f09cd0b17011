"""The dialog that chooses the job and its operator: a batch, an assembly or a study."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from textual import events
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, OptionList

from qcstation.bench.controller import Controller, JobRequest
from qcstation.bench.study_design import StudyRequest, subjects
from qcstation.bench.typed.keys import Expects
from qcstation.errors import Refusal
from qcstation.inspection.sampling import parse_quantity
from qcstation.records.as_text import local_time
from qcstation.records.batches import Order
from qcstation.records.studies import TITLES, Study
from qcstation.text import printable
from qcstation.ui.screens.form import Field, Form


@dataclass(frozen=True)
class _Choice:
    """A line of the list, and the request that the dialog's fields complete."""

    label: str
    request: JobRequest

    @property
    def is_new_batch(self) -> bool:
        return bool(self.request.part and not self.request.batch)

    @property
    def name(self) -> str:
        """What to type for it: the name of its batch, part or assembly."""
        return self.request.batch or self.request.part or self.request.assembly


class ChooseJobDialog(Form):
    """Lists the jobs that can be started or resumed. `suggested` fills in what is known."""

    AUTO_FOCUS = "OptionList"

    def __init__(
        self, controller: Controller, suggested: JobRequest, start: Callable[[JobRequest], None]
    ) -> None:
        fields = [
            Field("order", "Order", suggested.order.number or "", "optional"),
            Field("lot", "Material lot", suggested.order.material_lot or "", "optional"),
            Field("customer", "Customer", suggested.order.customer or "", "optional"),
            Field("quantity", "Quantity", str(suggested.order.quantity or ""), "pieces in the lot"),
            Field("batch", "Batch", suggested.batch),
            Field("operator", "Operator", suggested.operator, expects=Expects.WORDS),
        ]
        super().__init__("Choose a job", "Start", fields, self._start_chosen)
        self._choices = list(_choices(controller, suggested.engine))
        self._suggested, self._start = suggested, start
        self._plans = controller.station.plans
        self._typed = ""

    def compose_top(self) -> Iterator[Widget]:
        labels = (Content(printable(choice.label)) for choice in self._choices)
        yield OptionList(*labels, compact=True)

    def on_mount(self) -> None:
        self.query_one(OptionList).highlighted = _closest_choice(self._choices, self._suggested)

    def on_key(self, event: events.Key) -> None:
        """Chooses the job whose name is typed or scanned into the list, or else none."""
        jobs, typed = self.query_one(OptionList), self._typed
        self._typed = ""
        if self.focused is not jobs:
            return
        if event.key in ("enter", "tab") and typed:
            if jobs.highlighted is None:
                self.show_problem(f'There is no part, open batch or assembly "{typed}".')
                self.app.bell()
            else:
                self._focus_first_field(jobs.highlighted)
        elif event.is_printable or (event.key == "backspace" and typed):
            self._typed = typed + (event.character or "") if event.is_printable else typed[:-1]
            jobs.highlighted = _choice_named(self._choices, self._typed.strip())
            self.show_problem(f"Find: {self._typed}")
        else:
            return
        event.stop()
        event.prevent_default()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        new_batch = self._choices[event.option_index].is_new_batch
        for row in self.query(".field"):
            row.disabled = not new_batch and row.query_one(Input).name != "operator"

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._focus_first_field(event.option_index)

    def _focus_first_field(self, index: int) -> None:
        self.show_problem("")
        choice = self._choices[index]
        if not choice.is_new_batch:
            self.query_one("#operator").focus()
        elif self._plans[choice.request.part].sampling.acceptance:
            self.query_one("#quantity").focus()
        else:
            self.query_one("#batch").focus()

    def _start_chosen(self, values: dict[str, str]) -> None:
        if (index := self.query_one(OptionList).highlighted) is None:
            raise Refusal("No job is chosen. Type its name in the list, or use the arrow keys.")
        choice = self._choices[index]
        request = replace(choice.request, operator=values["operator"])
        if choice.is_new_batch:
            order = Order(
                values["order"],
                values["lot"],
                values["customer"],
                parse_quantity(values["quantity"]),
            )
            request = replace(request, batch=values["batch"], order=order)
        self._start(request)


def _choices(controller: Controller, engine: str) -> Iterator[_Choice]:
    station = controller.station
    for batch in controller.resumable_batches():
        label = f"Resume  {batch.name}  ({batch.part}, opened {local_time(batch.time)[:10]})"
        yield _Choice(label, JobRequest(batch.part, batch.name))
    for plan in station.plans.values():
        yield _Choice(f"New     {plan.part}  {plan.description}", JobRequest(plan.part))
    for name, assembly in station.assemblies.items():
        label = f"Fit     {name}  {assembly.description}"
        yield _Choice(label, JobRequest(assembly=name, engine=engine))
    for study in controller.resumable_studies():
        yield _Choice(f"Resume  {study} ({study.progress})", JobRequest(study=study))
    if subjects(station):
        for kind, title in TITLES.items():
            yield _Choice(f"Study   a gauge: {title}", JobRequest(study=StudyRequest(kind)))


def _choice_named(choices: Sequence[_Choice], typed: str) -> int | None:
    """The index of the choice with this whole name. Letter case counts only between equals."""
    matches = [i for i, c in enumerate(choices) if c.name and c.name.casefold() == typed.casefold()]
    return min(matches, key=lambda index: choices[index].name != typed, default=None)


def _closest_choice(choices: Sequence[_Choice], wanted: JobRequest) -> int:
    """The index of the wanted assembly or study, or else of the batch most like the wanted one."""
    requests = [choice.request for choice in choices]
    for index, request in enumerate(requests):
        same_assembly = request.assembly and request.assembly == wanted.assembly
        if same_assembly or (isinstance(request.study, Study) and request.study == wanted.study):
            return index

    def likeness(index: int) -> tuple[bool, bool]:
        """Whether it is of the wanted part, and whether it has or can take the wanted name."""
        request = requests[index]
        if not request.batch:
            return request.part == wanted.part, bool(wanted.batch)
        same_name = request.batch == wanted.batch
        return (request.part == wanted.part if wanted.part else same_name), same_name

    batches = (index for index, request in enumerate(requests) if request.part)
    return max(batches, key=likeness, default=0)
