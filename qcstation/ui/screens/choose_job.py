"""The dialog that chooses the job and its operator: a batch, an assembly or a study."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, OptionList

from qcstation.bench.controller import Controller, JobRequest
from qcstation.bench.study_design import StudyRequest, subjects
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
            Field("batch", "Batch", suggested.batch),
            Field("operator", "Operator", suggested.operator),
        ]
        super().__init__("Choose a batch or other work", "Start", fields, self._start_chosen)
        self._choices = list(_choices(controller, suggested.engine))
        self._suggested, self._start = suggested, start

    def compose_top(self) -> Iterator[Widget]:
        labels = (Content(printable(choice.label)) for choice in self._choices)
        yield OptionList(*labels, compact=True)

    def on_mount(self) -> None:
        self.query_one(OptionList).highlighted = _closest_choice(self._choices, self._suggested)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        new_batch = self._choices[event.option_index].is_new_batch
        for row in self.query(".field"):
            row.disabled = not new_batch and row.query_one(Input).name != "operator"

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        new_batch = self._choices[event.option_index].is_new_batch
        self.query_one("#batch" if new_batch else "#operator").focus()

    def _start_chosen(self, values: dict[str, str]) -> None:
        choice = self._choices[self.query_one(OptionList).highlighted or 0]
        request = replace(choice.request, operator=values["operator"])
        if choice.is_new_batch:
            order = Order(values["order"], values["lot"], values["customer"])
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
