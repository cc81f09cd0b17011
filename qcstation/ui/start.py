"""Chooses the part, batch and operator: a new batch, or one that is still open."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, OptionList

from qcstation.records.batches import Order
from qcstation.records.details import local
from qcstation.records.tables import Batch
from qcstation.station import Station
from qcstation.text import printable
from qcstation.ui.form import Field, Form


@dataclass(frozen=True)
class Job:
    part: str = ""
    batch: str = ""
    operator: str = ""
    order: Order = field(default_factory=Order)


class StartForm(Form):
    AUTO_FOCUS = "OptionList"

    def __init__(
        self,
        station: Station,
        open_batches: Sequence[Batch],
        given: Job,
        start: Callable[[Job], None],
    ) -> None:
        self._choices = [
            (b.part, b.name, f"Resume  {b.name}  ({b.part}, opened {local(b.time)[:10]})")
            for b in open_batches
        ] + [(p.part, "", f"New     {p.part}  {p.description}") for p in station.plans.values()]
        self._given, self._start = given, start
        fields = [
            Field("order", "Order", given.order.number or "", "optional"),
            Field("lot", "Material lot", given.order.material_lot or "", "optional"),
            Field("customer", "Customer", given.order.customer or "", "optional"),
            Field("batch", "Batch", given.batch),
            Field("operator", "Operator", given.operator),
        ]
        super().__init__("Choose a batch", "Start", fields, self._submit_job)

    def preamble(self) -> Iterator[Widget]:
        yield OptionList(*(Content(printable(text)) for _, _, text in self._choices), compact=True)

    def on_mount(self) -> None:
        def fit(index: int) -> tuple[bool, bool]:
            part, batch, _ = self._choices[index]
            given = self._given
            named = batch == given.batch if batch else bool(given.batch)
            return part == given.part or (not given.part and bool(batch) and named), named

        self.query_one(OptionList).highlighted = max(range(len(self._choices)), key=fit)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        resuming = bool(self._choices[event.option_index][1])
        for row in self.query(".field"):
            row.disabled = resuming and row.query_one(Input).name != "operator"

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.query_one("#operator" if self._choices[event.option_index][1] else "#batch").focus()

    def _submit_job(self, values: dict[str, str]) -> None:
        part, batch, _ = self._choices[self.query_one(OptionList).highlighted or 0]
        order = Order() if batch else Order(values["order"], values["lot"], values["customer"])
        self._start(Job(part, batch or values["batch"], values["operator"], order))
