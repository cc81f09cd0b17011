"""The operator's screen for assembly: two tiles that say which shells to pick."""

from collections.abc import Iterator
from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from qcstation.bench.engine_job import EngineJob, EngineProgress
from qcstation.bench.events import Notice
from qcstation.bench.view import View
from qcstation.errors import Refusal
from qcstation.records.stock import StockItem, adjust
from qcstation.schemes.scheme import pair_text
from qcstation.ui.screens.base import WorkScreen
from qcstation.ui.screens.form import Field, Form
from qcstation.ui.screens.help import ASSEMBLY
from qcstation.ui.widgets.engine_panels import Build, BuildPanel, OffersPanel
from qcstation.ui.widgets.next_step import NextStep, StepPanel, step_of
from qcstation.ui.widgets.status_lines import Phrase
from qcstation.ui.widgets.verdict_tile import Face, Tile, grade_face, stop_face

_HALVES = ("upper", "lower")


class AssemblyScreen(WorkScreen[EngineJob, View]):
    BINDINGS = [
        Binding("f3", "work('end')", "Aside"),
        WorkScreen.REDO,
        WorkScreen.MASTER,
        Binding("f7", "take_back", "Take back"),
        Binding("f8", "stock", "Stock"),
        Binding("f9,down", "work('choose', 1)", "Other"),
        Binding("up", "work('choose', -1)", show=False),
    ]

    def __init__(self) -> None:
        super().__init__(ASSEMBLY, "Scan or type here. Enter is the foot switch.")

    def body(self) -> ComposeResult:
        with Horizontal(id="shells"):
            yield from (Tile(id=half) for half in _HALVES)
        with Horizontal(id="below"):
            yield StepPanel()
            yield OffersPanel()
            yield BuildPanel()

    def heading(self, work: EngineJob) -> tuple[str, ...]:
        engine, assembly = work.progress.engine, work.progress.assembly
        serial = f"engine {engine.serial}" if engine else ""
        return assembly.name, serial, work.operator, assembly.description

    def progress(self, work: EngineJob, view: View) -> object:
        progress = work.progress
        return view.results, progress.engine and progress.engine.serial, progress.known

    def status(self, work: EngineJob, view: View) -> Iterator[Phrase]:
        if engine := work.progress.engine:
            yield f"{len(engine.standing)} of {len(engine.assembly.positions)} fitted", "next"
        yield from super().status(work, view)

    def draw_body(self, work: EngineJob, view: View) -> None:
        with self.app.ledger.lock:
            view, progress = work.view(), work.progress
            stock = work.shells(progress.bearings)
        for half in range(len(_HALVES)):
            self.query_one(f"#{_HALVES[half]}", Tile).show(_face(view, progress, half))
        offering = bool(progress.offers) and not (view.halted or view.mastering)
        self.query_one(StepPanel).display = not offering
        self.query_one(StepPanel).show(_step(view, progress))
        self.query_one(OffersPanel).display = offering
        self.query_one(OffersPanel).show(progress)
        self.query_one(BuildPanel).show(Build(progress, stock))

    def action_take_back(self) -> None:
        work = self.work
        if not (work and (engine := work.progress.engine) and engine.standing):
            self.tell(Notice("Nothing is fitted to take back. Scan the engine's serial."))
            return
        fitted = {
            position: f"{position}: {pair_text(each.fitting.pair)}"
            for position, each in reversed(engine.standing.items())
        }

        def submit(values: dict[str, str]) -> None:
            work.take_back(values["position"], values["by"], values["reason"])

        fields = [Field("position", "Journal", choices=fitted), *_signed(work)]
        note = "The original stays on record, and its shells go back into stock."
        heading = f"Take back a pair of engine {engine.serial}"
        self.app.push_screen(Form(heading, "Take back", fields, submit, note, grave=True))

    def action_stock(self) -> None:
        if not (work := self.work):
            return
        bearings = work.progress.bearings
        if not bearings.shells:
            self.tell(Notice(f"No stock is kept for the {bearings.name} bearings."))
            return
        shelf = StockItem(bearings.shells, bearings.scheme.name, bearings.scheme.wall)
        held = work.shells(bearings) or {}
        grades = {
            grade.name: f"{grade.name}, {grade.colour}: {held.get(grade.name, 0)} on record"
            for grade in shelf.grading.grades
        }

        def submit(values: dict[str, str]) -> None:
            count, signed = values["count"], (values["by"], values["reason"])
            if not (count.isascii() and count.isdigit() and len(count) < 12):
                raise Refusal("Enter how many half bearings are on the shelf, such as 40.")
            adjust(self.app.ledger, shelf, values["grade"], int(count), *signed, counted=True)
            work.reload()

        fields = [Field("grade", "Grade", choices=grades), Field("count", "On the shelf")]
        heading = f"Correct the stock of {shelf.part}"
        self.app.push_screen(Form(heading, "Correct", fields + _signed(work), submit, grave=True))


def _signed(work: EngineJob) -> list[Field]:
    return [Field("by", "Your name", work.operator), Field("reason", "Reason")]


def _face(view: View, progress: EngineProgress, half: int) -> Face:
    if view.halted:
        return stop_face("Fit nothing.")
    if progress.refused:
        return Face("OUT", (progress.refused if half else "No pair",), alarm=True)
    if progress.engine and not progress.position:
        return Face("DONE", (f"engine {progress.engine.serial} is complete",))
    banner = f"{_HALVES[half].upper()}  {progress.position or ''}".strip()
    if not progress.offers:
        return Face("", ("No pair yet",), banner=banner)
    offer = progress.offers[progress.chosen]
    grade = progress.bearings.scheme.wall[offer.pair[half]]
    return grade_face(grade, banner, *["SHORT in stock"] * (grade.name in offer.short))


def _step(view: View, progress: EngineProgress) -> NextStep:
    step, position, due = step_of(view), progress.position, progress.due
    if step.lead not in ("NEXT", "AGAIN"):
        return step
    if not due:
        return NextStep("NEXT", "Engine", "Scan or type its serial.")
    housing = f"Housing {progress.known[0]}. " if progress.known else ""
    if view.in_hand.plan.gauges:
        return replace(step, title=f"{position}: {step.title}", hint=housing + step.hint)
    stamps = ", ".join(grade.name for grade in progress.bearings.scheme.grading(due).grades)
    hint = f"{housing}Type the {due}'s stamp ({stamps}), or its diameter in mm."
    return NextStep("NEXT", f"{position}: {due.capitalize()}", hint)
