"""The screen that starts work: one search box, and the entries that the chosen work needs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Footer, Input

from qcstation.bench.controller import Controller, JobRequest
from qcstation.bench.job_search import Choice, Work, choices, search
from qcstation.bench.study_design import StudyRequest
from qcstation.bench.typed.keys import ENTER, Expects
from qcstation.bench.typed.labels import RouteCard, route_card_in
from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.inspection.sampling import parse_quantity
from qcstation.records.batches import Order
from qcstation.records.queries import plan_of
from qcstation.station.station_file import Station
from qcstation.text import printable
from qcstation.ui.screens.form import person_field
from qcstation.ui.widgets.fields import Field, Fields
from qcstation.ui.widgets.lines import BOLD
from qcstation.ui.widgets.listing import Column, Listing, Row
from qcstation.ui.widgets.message_line import MessageLine
from qcstation.ui.widgets.panel import Phrase, Tone
from qcstation.ui.widgets.plan_rows import PLAN_COLUMNS, plan_rows
from qcstation.ui.widgets.search_box import SearchBox
from qcstation.ui.widgets.title_bar import Title, TitleBar

_COLUMNS = (Column("Work"), Column("Name", least=24), Column("Description", least=16))
_ORDER_FIELDS = ("order", "lot", "customer", "quantity", "batch")


class ChooseJobScreen(Screen[None]):
    """Lists the work that can be started or resumed. `suggested` fills in what is known."""

    HELP = """\
Scan the route card, or type a few letters of a part, an open batch, an \
order, a drawing or an assembly. A whole name chooses its work. After a \
fragment, choose with the Down key, so that a scan that was cut short can \
never start the wrong part.

Enter then goes through the entries one by one, and starts at the last."""

    BINDINGS = [
        Binding("f1", "app.help", "Help", tooltip="this help"),
        Binding("f6", "start", "Start", priority=True, tooltip="start the chosen work"),
        Binding("f7", "app.history", "History", tooltip="history, release, export"),
        Binding("escape", "back", "Back", priority=True, tooltip="back"),
        Binding("ctrl+f", "find", "Find", priority=True, tooltip="search again"),
        Binding("down", "move(1)", show=False, priority=True, tooltip="choose the next"),
        Binding("up", "move(-1)", show=False, priority=True, tooltip="choose the one before"),
        Binding("shift+tab", "move(-1)", show=False, priority=True),
        Binding("pagedown", "page(1)", show=False, priority=True),
        Binding("pageup", "page(-1)", show=False, priority=True),
    ]

    def __init__(
        self,
        controller: Controller,
        suggested: JobRequest,
        start: Callable[[JobRequest], None],
        app_status: Callable[[], Iterator[Phrase]],
    ) -> None:
        super().__init__()
        self._controller, self._suggested = controller, suggested
        self._start, self._app_status = start, app_status
        self._listed: Station | None = None
        """The station whose work is in the list. None once the list may be out of date."""
        self._last_card = RouteCard(())
        self._search = SearchBox("Scan the route card, or type a part, batch, order or drawing")
        self._list, self._plan = Listing(), Listing(id="plan")
        self._fields = Fields(_fields(controller, suggested))
        self._message = MessageLine(id="message")
        self._choices: list[Choice] = []
        self._found: list[Choice] = []
        self._searched: str | None = None

    def compose(self) -> ComposeResult:
        yield TitleBar()
        with Vertical(id="finder", classes="card"):
            yield self._search
            yield self._list
        with Vertical(id="entries", classes="card"):
            yield self._plan
            yield self._fields
        yield self._message
        yield Footer(compact=True)

    def on_mount(self) -> None:
        asked = self._suggested
        if not self._controller.job:
            self._search.text = asked.part or asked.assembly or asked.batch
        self._search.finish()
        self._follow_station()
        self.set_interval(1, self._follow_station)

    def on_screen_suspend(self) -> None:
        self._listed = None  # The history can close or reopen a batch.

    def on_screen_resume(self) -> None:
        self._follow_station()

    def _reload(self) -> None:
        """Lists the work afresh. What was chosen stays chosen, if it is still there."""
        chosen, entering = self._chosen, bool(self._fields.at_cursor)
        try:
            self._choices = choices(self._controller, self._suggested)
        except Refusal as refusal:
            self._message.say(str(refusal))
        self._show_matches(keep=chosen)
        if entering and not self._chosen:
            self.action_find()

    def expects_at_cursor(self) -> Expects:
        return field.expects if (field := self._fields.at_cursor) else Expects.CODE

    def end_text(self, key: str) -> bool:
        field = self._fields.at_cursor
        try:
            if self._take_badge(field):
                return True
            if not field:
                self._take_search()
                return True
            self._take_entry(field)
            if not self._fields.step(1) and key == ENTER:
                self.action_start()
        except Refusal as refusal:
            self._refuse(refusal)
        return True

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input.id == "search":
            self._follow_search()

    def on_descendant_focus(self) -> None:
        entering = bool(self._fields.at_cursor)
        self.query_one("#finder").set_class(not entering, "chosen")
        self.query_one("#entries").set_class(entering, "chosen")

    def on_listing_clicked(self, event: Listing.Clicked) -> None:
        if event.listing is self._list:
            self._show_chosen()
            self.action_find()
            if event.twice:
                self.end_text(ENTER)

    def action_find(self) -> None:
        self._search.finish()

    def action_move(self, step: int) -> None:
        if not self._fields.at_cursor:
            self._follow_search()
            self._list.move(step)
            self._message.say("")
            self._show_chosen()
        elif not self._fields.step(step) and step < 0:
            self.action_find()

    def action_page(self, step: int) -> None:
        if not self._fields.at_cursor:
            self.action_move(step * self._list.page)

    def action_back(self) -> None:
        self._message.say("")
        if self._controller.job:
            self.dismiss()
        elif self._fields.at_cursor:
            self.action_find()
        else:
            self._search.text = ""

    def action_start(self) -> None:
        self._follow_search()
        try:
            self._start(self._request())
        except Refusal as refusal:
            self._refuse(refusal)

    @property
    def _chosen(self) -> Choice | None:
        return None if self._list.cursor is None else self._found[self._list.cursor]

    @property
    def _card(self) -> RouteCard:
        return route_card_in(self._search.text, self._controller.station.group_separator)

    def _follow_search(self) -> None:
        if self._search.text != self._searched:
            self._message.say("")
            self._show_matches()

    def _show_matches(self, keep: Choice | None = None) -> None:
        self._searched = self._search.text
        self._found, certain = search(self._choices, self._card.names)
        cursor = 0 if certain else None
        if keep:
            same = (
                n for n, c in enumerate(self._found) if (c.work, c.name) == (keep.work, keep.name)
            )
            cursor = next(same, None)
        self._list.fill(_COLUMNS, list(map(_row, self._found)), cursor, "Nothing here matches.")
        count = f"{len(self._found):,} of {len(self._choices):,}"
        self.query_one("#finder").border_subtitle = count
        self._show_chosen()

    def _show_chosen(self) -> None:
        chosen, entries = self._chosen, self.query_one("#entries")
        heading = (
            f"{chosen.work}: {chosen.name}"
            if chosen
            else "Choose with Down and Up, then press Enter"
        )
        entries.border_title = Content(printable(heading))
        work = chosen.work if chosen else Work.NEW_BATCH
        own = {Work.NEW_BATCH: _ORDER_FIELDS, Work.STUDY: ("part",)}.get(work, ())
        self._fields.show_only(*own, "operator")
        plan = self._plan_of(chosen) if chosen else None
        about = chosen.about if chosen else "What is to be measured will appear here."
        self._plan.fill(PLAN_COLUMNS, plan_rows(plan) if plan else (), None, about)

    def _plan_of(self, choice: Choice) -> Plan | None:
        """The plan that a batch would be measured to. Starting refuses one that is unreadable."""
        if not choice.batch:
            return self._controller.station.plans.get(choice.request.part)
        with suppress(Refusal):
            return plan_of(choice.batch)
        return None

    def _take_search(self) -> None:
        self._follow_search()
        self._search.finish()
        card = self._card
        if not self._chosen:
            name = card.names[0]
            if not self._found:
                raise Refusal(f'There is no part, open batch or assembly "{name}" at this station.')
            cause = f'"{name}" is not one whole name. ' if name else ""
            self.app.bell()
            self._message.say(f"{cause}Choose with Down, then press Enter.", "warning")
            return
        # What an earlier card filled in goes with that card.
        for name, value in card.entries.items():
            if value or self._fields.values[name] == self._last_card.entries[name]:
                self._fields.set_value(name, value)
        self._last_card = card
        self._message.say("")
        self._fields.step(1)

    def _take_badge(self, field: Field | None) -> bool:
        """Signs in the holder of a badge, wherever it was scanned, and says whether it was one."""
        text = self._fields.values[field.name] if field else self._search.text
        if (field and field.name == "operator") or not (
            name := self._controller.badge_holder(text)
        ):
            return False
        if field:
            self._fields.set_value(field.name, "")
        else:
            self._search.text = ""
            self._follow_search()
        self._fields.set_value("operator", name)
        self._message.say(f"{name} is signed in.", "information")
        return True

    def _take_entry(self, field: Field) -> None:
        """Refuses an entry that is wrong, such as the route card of another part."""
        text, chosen = self._fields.values[field.name], self._chosen
        is_part = (
            field.name in ("order", "lot", "customer") and text in self._controller.station.plans
        )
        if is_part and chosen and text != chosen.name:
            self._fields.set_value(field.name, "")
            raise Refusal(f'"{text}" is another part. To measure it, press Ctrl+F and scan again.')
        self._fields.accept()
        self._message.say("")

    def _request(self) -> JobRequest:
        if not (chosen := self._chosen):
            self.action_find()
            raise Refusal("No work is chosen. Scan its name, or choose it with the Down key.")
        values = self._fields.values
        request = replace(chosen.request, operator=values["operator"])
        if chosen.work is Work.NEW_BATCH:
            if not values["batch"]:
                self._fields.go_to("batch")
            quantity = parse_quantity(values["quantity"])
            order = Order(values["order"], values["lot"], values["customer"], quantity)
            return replace(request, batch=values["batch"], order=order)
        if isinstance(study := request.study, StudyRequest):
            part = (
                self._controller.station.proven_plan(values["part"]).part if values["part"] else ""
            )
            return replace(request, study=replace(study, part=part))
        same_assembly = self._suggested.assembly in ("", request.assembly)
        return replace(request, engine=self._suggested.engine if same_assembly else "")

    def _refuse(self, refusal: Refusal) -> None:
        self.app.bell()
        self._message.say(str(refusal))

    def _follow_station(self) -> None:
        station = self._controller.station
        if station is not self._listed and (self.is_active or not self._choices):
            self._listed = station
            self._reload()
        title = Title("Start work", (station.name, station.site), tuple(self._app_status()))
        self.query_one(TitleBar).show(title)


def _fields(controller: Controller, suggested: JobRequest) -> list[Field]:
    order = suggested.order
    return [
        Field("order", "Order", order.number or "", "optional"),
        Field("lot", "Material lot", order.material_lot or "", "optional"),
        Field("customer", "Customer", order.customer or "", "optional"),
        Field(
            "quantity",
            "Quantity",
            str(order.quantity or ""),
            "pieces in the lot",
            complete=parse_quantity,
        ),
        Field("batch", "Batch", suggested.batch, "its name or number"),
        Field("part", "Part", suggested.part, "whose limits apply"),
        person_field(controller, "operator", "Operator", suggested.operator),
    ]


def _row(choice: Choice) -> Row:
    tone = Tone.PRIMARY if choice.work is Work.RESUME else Tone.MUTED
    return (choice.work, tone), (choice.name, BOLD), choice.about
