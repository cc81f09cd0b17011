"""Chooses the work and the operator: an open batch, a new one, an assembly or a study."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, OptionList

from qcstation.bench.study_design import StudyRequest
from qcstation.records.batches import Order
from qcstation.records.event_details import local_time
from qcstation.records.studies import Study
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station
from qcstation.text import printable
from qcstation.ui.screens.form import Field, Form


@dataclass(frozen=True)
class JobRequest:
    """A batch, unless it names an assembly or a study."""

    part: str = ""
    batch: str = ""
    operator: str = ""
    order: Order = field(default_factory=Order)
    assembly: str = ""
    engine: str = ""
    study: StudyRequest | Study | None = None

    @property
    def complete(self) -> bool:
        """Nothing needs to be asked for."""
        if isinstance(brief := self.study, StudyRequest):
            return all(
                (brief.part or brief.gauge, brief.reference or brief.appraisers, self.operator)
            )
        return bool(self.operator and ((self.part and self.batch) or self.assembly or self.study))


@dataclass(frozen=True)
class Task:
    """Other work than a batch."""

    label: str
    begin: Callable[[str], None]
    """Takes the operator's name."""
    suggested: bool = False


class StartForm(Form):
    AUTO_FOCUS = "OptionList"

    def __init__(
        self,
        station: Station,
        open_batches: Sequence[Batch],
        tasks: Sequence[Task],
        given: JobRequest,
        start: Callable[[JobRequest], None],
    ) -> None:
        self._choices = [
            (b.part, b.name, f"Resume  {b.name}  ({b.part}, opened {local_time(b.time)[:10]})")
            for b in open_batches
        ] + [(p.part, "", f"New     {p.part}  {p.description}") for p in station.plans.values()]
        self._tasks, self._given, self._start = tasks, given, start
        fields = [
            Field("order", "Order", given.order.number or "", "optional"),
            Field("lot", "Material lot", given.order.material_lot or "", "optional"),
            Field("customer", "Customer", given.order.customer or "", "optional"),
            Field("batch", "Batch", given.batch),
            Field("operator", "Operator", given.operator),
        ]
        super().__init__("Choose a batch or other work", "Start", fields, self._submit_job)

    def preamble(self) -> Iterator[Widget]:
        labels = [text for _, _, text in self._choices] + [task.label for task in self._tasks]
        yield OptionList(*(Content(printable(label)) for label in labels), compact=True)

    def on_mount(self) -> None:
        def fit(index: int) -> tuple[bool, bool]:
            part, batch, _ = self._choices[index]
            given = self._given
            named = batch == given.batch if batch else bool(given.batch)
            return part == given.part or (not given.part and bool(batch) and named), named

        best = max(range(len(self._choices)), key=fit, default=0)
        tasks = enumerate(self._tasks, len(self._choices))
        self.query_one(OptionList).highlighted = next((n for n, t in tasks if t.suggested), best)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        new = self._is_new_batch(event.option_index)
        for row in self.query(".field"):
            row.disabled = not new and row.query_one(Input).name != "operator"

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.query_one("#batch" if self._is_new_batch(event.option_index) else "#operator").focus()

    def _is_new_batch(self, index: int) -> bool:
        return index < len(self._choices) and not self._choices[index][1]

    def _submit_job(self, values: dict[str, str]) -> None:
        index = self.query_one(OptionList).highlighted or 0
        if index >= len(self._choices):
            self._tasks[index - len(self._choices)].begin(values["operator"])
            return
        part, batch, _ = self._choices[index]
        order = Order() if batch else Order(values["order"], values["lot"], values["customer"])
        self._start(JobRequest(part, batch or values["batch"], values["operator"], order))
