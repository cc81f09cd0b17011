"""The operator's screen for an engine: two tiles that say which shells to pick."""

from collections.abc import Iterator
from dataclasses import replace

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from qcstation.bench.engine_job import EngineJob
from qcstation.bench.engine_progress import EngineProgress
from qcstation.bench.events import Notice
from qcstation.bench.typed.keys import Expects
from qcstation.bench.view import View
from qcstation.errors import Refusal
from qcstation.schemes.grading import HALVES, Grading, grade_names, name_and_colour
from qcstation.schemes.scheme import pair_text
from qcstation.ui.screens.base import JobScreen
from qcstation.ui.screens.form import Field, Form, signature_fields
from qcstation.ui.screens.help import ENGINE_HELP
from qcstation.ui.widgets.engine_panels import EngineAndStock, EnginePanel, OffersPanel
from qcstation.ui.widgets.next_step import NextStep, NextStepPanel, StepKind, next_step
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.status_lines import Phrase
from qcstation.ui.widgets.verdict_tile import (
    TileContent,
    VerdictTile,
    grade_tile,
    question_tile,
    stop_tile,
)


class EngineScreen(JobScreen[EngineJob, View]):
    HELP_TEXT = ENGINE_HELP
    SCAN_HINT = "Scan or type here. Enter is the foot switch."
    BINDINGS = [
        Binding("f3", "put_aside", "Aside"),
        JobScreen.REDO,
        JobScreen.MASTER,
        Binding("f7", "take_back", "Take back"),
        Binding("f8", "correct_stock", "Stock"),
        Binding("f9,down", "choose_pair(1)", "Other"),
        Binding("up", "choose_pair(-1)", show=False),
    ]

    def compose_body(self) -> ComposeResult:
        with Horizontal(id="shells"):
            yield from (VerdictTile(id=half) for half in HALVES)
        with Horizontal(id="below"):
            yield NextStepPanel()
            yield OffersPanel()
            yield EnginePanel()

    def heading(self, job: EngineJob) -> tuple[str, ...]:
        engine, assembly = job.progress.engine, job.progress.assembly
        serial = f"engine {engine.serial}" if engine else ""
        return assembly.name, serial, job.operator, assembly.description

    def progress_marker(self, job: EngineJob, view: View) -> object:
        progress = job.progress
        return view.results, progress.engine and progress.engine.serial, progress.known

    def status(self, job: EngineJob, view: View) -> Iterator[Phrase]:
        if engine := job.progress.engine:
            yield f"{len(engine.standing)} of {len(engine.assembly.positions)} fitted", Tone.PRIMARY
        yield from super().status(job, view)

    def draw_body(self, job: EngineJob, view: View) -> None:
        # The view is taken again, so that it is of the same moment as the progress and the stock.
        with self.controller.lock:
            view, progress = job.view(), job.progress
            stock = job.shells(progress.bearings)
        for half, name in enumerate(HALVES):
            self.query_one(f"#{name}", VerdictTile).show(_tile_content(view, progress, half))
        offering = bool(progress.offers) and not (
            view.halted or view.mastering or view.in_hand.doubts
        )
        self.query_one(NextStepPanel).display = not offering
        self.query_one(NextStepPanel).show(_engine_step(view, progress))
        self.query_one(OffersPanel).display = offering
        self.query_one(OffersPanel).show(progress)
        self.query_one(EnginePanel).show(EngineAndStock(progress, stock))

    def action_put_aside(self) -> None:
        if self.job:
            self.job.end()

    def action_choose_pair(self, step: int) -> None:
        if self.job:
            self.job.choose(step)

    def action_take_back(self) -> None:
        job = self.job
        if not (job and (engine := job.progress.engine) and engine.standing):
            self.tell(Notice("Nothing is fitted to take back. Scan the engine's serial."))
            return
        positions = {
            position: f"{position}: {pair_text(fitted.fitting.pair)}"
            for position, fitted in reversed(engine.standing.items())
        }

        def submit(values: dict[str, str]) -> None:
            job.take_back(values["position"], values["by"], values["reason"])

        fields = [Field("position", "Journal", choices=positions), *signature_fields(job.operator)]
        note = "The original stays on record, and its shells go back into stock."
        heading = f"Take back a pair of engine {engine.serial}"
        form = Form(heading, "Take back", fields, submit, note=note, enter_submits=False)
        self.app.push_screen(form)

    def action_correct_stock(self) -> None:
        if not (job := self.job):
            return
        bearings = job.progress.bearings
        if not bearings.shells:
            self.tell(Notice(f"No stock is kept for the {bearings.name} bearings."))
            return
        stock = job.shells(bearings) or {}
        shells = {
            bearings.scheme.shell_name(half, grade.name): (item, grade)
            for half, item in bearings.stock_items.items()
            for grade in item.grading.grades
        }
        grades = {
            name: f"{f'{item.part} ' if bearings.lower_shells else ''}{name_and_colour(grade)}:"
            f" {stock.get(name, 0)} on record"
            for name, (item, grade) in shells.items()
        }

        def submit(values: dict[str, str]) -> None:
            count = values["count"]
            if not (count.isascii() and count.isdigit() and len(count) < 12):
                raise Refusal("Enter how many half bearings are on the shelf, such as 40.")
            item, grade = shells[values["grade"]]
            self.controller.correct_stock(
                item, grade.name, int(count), person=values["by"], reason=values["reason"]
            )

        fields = [
            Field("grade", "Grade", choices=grades),
            Field("count", "On the shelf", expects=Expects.NUMBER),
            *signature_fields(job.operator),
        ]
        heading = f"Correct the stock of {' or '.join(bearings.shell_parts)}"
        self.app.push_screen(Form(heading, "Correct", fields, submit, enter_submits=False))


def _tile_content(view: View, progress: EngineProgress, half: int) -> TileContent:
    if view.halted:
        return stop_tile("Fit nothing.")
    if view.in_hand.doubts:
        return question_tile("Fit nothing yet.")
    if progress.refused:
        return TileContent("OUT", (progress.refused if half else "No pair",), alarm=True)
    if progress.engine and not progress.position:
        return TileContent("DONE", (f"engine {progress.engine.serial} is complete",))
    banner = f"{HALVES[half].upper()}  {progress.position or ''}".strip()
    if not progress.offers:
        return TileContent("", ("No pair yet",), banner=banner)
    offer = progress.offers[progress.chosen]
    scheme = progress.bearings.scheme
    grade = scheme.grades_of(offer.pair)[half]
    if progress.bearings.lower_shells:
        banner += f"  {progress.bearings.shell_parts[half]}"
    short = scheme.shell_name(HALVES[half], grade.name) in offer.short
    return grade_tile(grade, banner, "SHORT in stock" if short else None)


def _engine_step(view: View, progress: EngineProgress) -> NextStep:
    """The next step, in terms of the engine and its journal."""
    step, position, due = next_step(view), progress.position, progress.due
    if step.kind not in (StepKind.NEXT, StepKind.AGAIN):
        return step
    if not due:
        return NextStep(StepKind.NEXT, "Engine", "Scan or type its serial.")
    housing = f"Housing {progress.known[0]}. " if progress.known else ""
    if view.in_hand.plan.gauges:
        return replace(step, title=f"{position}: {step.title}", hint=housing + step.hint)
    table = progress.bearings.scheme.tables[due]
    or_size = ", or its diameter in mm" if isinstance(table, Grading) else ""
    hint = f"{housing}Type the {due}'s stamp ({', '.join(grade_names(table))}){or_size}."
    return NextStep(StepKind.NEXT, f"{position}: {due.capitalize()}", hint)
