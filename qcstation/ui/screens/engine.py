"""The operator's screen for an engine: two tiles that say which shells to pick."""

from collections.abc import Iterator
from dataclasses import replace

from textual.app import ComposeResult, SystemCommand
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from qcstation.bench.engine_job import EngineJob
from qcstation.bench.engine_progress import DIAMETERS, EngineProgress
from qcstation.bench.events import Notice
from qcstation.bench.typed.keys import Expects
from qcstation.bench.view import View
from qcstation.errors import Refusal
from qcstation.records.people import Actor
from qcstation.schemes.grading import HALVES, Grading, grade_names, name_and_colour
from qcstation.schemes.scheme import pair_text
from qcstation.ui.screens.base import JobScreen
from qcstation.ui.screens.form import DecisionForm, Values
from qcstation.ui.widgets.engine_panels import EngineAndStock, EnginePanel, OffersPanel
from qcstation.ui.widgets.fields import Field
from qcstation.ui.widgets.next_step import NextStep, NextStepPanel, StepKind, next_step
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.points_table import PiecePoints, PointsTable
from qcstation.ui.widgets.tiles import grade_tile, stop_tile
from qcstation.ui.widgets.title_bar import Title
from qcstation.ui.widgets.verdict_tile import RED, Tile, VerdictTile
from qcstation.ui.widgets.wording import in_shop_words


class EngineScreen(JobScreen[EngineJob, View]):
    HELP = """\
Scan the engine's serial. For each journal, gauge the housing and the
journal, or type their stamps or diameters. Fit the shells that the
tiles show, then press the foot switch, which records them as fitted.
To go on with an engine that was put aside, scan its serial again.

[b]SHORT[/]  The records show too few of this grade. A pair that is in
       stock is offered first. Either can be fitted.
[b]OUT[/]    The scheme has no pair for this part. Fit nothing."""

    BINDINGS = [
        Binding("f3", "put_aside", "End", tooltip="put the engine aside"),
        JobScreen.REDO,
        JobScreen.MASTER,
        JobScreen.HISTORY,
        Binding("down", "choose_pair(1)", "Next pair", show=False, tooltip="the next pair"),
        Binding("up", "choose_pair(-1)", "Pair before", show=False, tooltip="the pair before"),
    ]

    def compose_body(self) -> ComposeResult:
        with Horizontal(id="shells"):
            yield from (VerdictTile(id=half) for half in HALVES)
        with Horizontal(id="body"):
            with Vertical(id="left"):
                yield NextStepPanel()
                yield PointsTable()
                yield OffersPanel()
            with Vertical(id="right"):
                yield EnginePanel()

    def heading(self, job: EngineJob) -> Title:
        engine, assembly = job.progress.engine, job.progress.assembly
        serial = f"engine {engine.serial}" if engine else ""
        return Title(assembly.name, (serial, job.operator, assembly.description))

    def scan_hint(self, job: EngineJob, view: View) -> str:
        return "Scan or type here. Enter is the foot switch."

    def progress_marker(self, job: EngineJob, view: View) -> object:
        progress = job.progress
        return view.results, progress.engine and progress.engine.serial, progress.known

    def commands(self) -> Iterator[SystemCommand]:
        """What the palette offers."""
        yield SystemCommand("Take back a pair", "Of the engine in hand", self._take_back)
        yield SystemCommand("Correct the stock", "Enter what is on the shelf", self._correct_stock)

    def draw_body(self, job: EngineJob, view: View) -> None:
        # The view is taken again, so that it is of the same moment as the progress and the stock.
        with self.controller.lock:
            view, progress = job.view(), job.progress
            stock = job.shells(progress.bearings)
        plan = view.in_hand.plan
        is_gauged = bool(progress.due and plan.gauges)
        if not is_gauged:  # A lost gauge holds nothing up.
            view = replace(view, links={})

        tiles = _tiles(view, progress)
        self.query_one("#lower").display = len(tiles) > 1
        for half, tile in zip(HALVES, tiles, strict=False):
            self.query_one(f"#{half}", VerdictTile).show(tile)
        sizes = self.size_format(view)
        self.show_step(_engine_step(next_step(view, job.gauges, sizes), progress))

        table, offers = self.query_one(PointsTable), self.query_one(OffersPanel)
        table.display, offers.display = is_gauged, not is_gauged
        title = f"{(progress.due or '').capitalize()} of {progress.position}"
        table.show(PiecePoints(title, sizes, view.results, view.in_hand.next_point))
        offers.show(progress if len(tiles) > 1 else replace(progress, offers=()))
        self.query_one(EnginePanel).show(EngineAndStock(progress, stock))

    def action_put_aside(self) -> None:
        if self.job:
            self.job.end()

    def action_choose_pair(self, step: int) -> None:
        if self.job:
            self.job.choose(step)

    def _take_back(self) -> None:
        job = self.job
        if not (job and (engine := job.progress.engine) and engine.standing):
            self.tell(Notice("Nothing is fitted to take back. Scan the engine's serial."))
            return
        positions = {
            position: f"{position}: {pair_text(fitted.fitting.pair)}"
            for position, fitted in reversed(engine.standing.items())
        }

        def submit(values: Values, person: Actor) -> None:
            job.take_back(values["position"], person, values["reason"])

        fields = [Field("position", "Journal", choices=positions)]
        note = "The original stays on record, and its shells go back into stock."
        heading = f"Take back a pair of engine {engine.serial}"
        form = DecisionForm(self.controller, heading, "Take back", fields, submit, note=note)
        self.app.push_screen(form)

    def _correct_stock(self) -> None:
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

        def submit(values: Values, person: Actor) -> None:
            count = values["count"]
            if not (count.isascii() and count.isdigit() and len(count) < 12):
                raise Refusal("Enter how many half bearings are on the shelf, such as 40.")
            item, grade = shells[values["grade"]]
            self.controller.correct_stock(
                item, grade.name, int(count), person=person, reason=values["reason"]
            )

        fields = [
            Field("grade", "Grade", choices=grades),
            Field("count", "On the shelf", expects=Expects.NUMBER),
        ]
        heading = f"Correct the stock of {' or '.join(bearings.shell_parts)}"
        self.app.push_screen(DecisionForm(self.controller, heading, "Correct", fields, submit))


def _tiles(view: View, progress: EngineProgress) -> list[Tile]:
    """A tile for each shell of the chosen pair, or else one that says why there is none."""
    engine, position = progress.engine, progress.position
    if stop := stop_tile(view, "Fit nothing." if view.halted else "Fit nothing yet."):
        return [stop]
    if progress.refused:
        why = in_shop_words(progress.refused)
        return [Tile("OUT", (why,), (RED,), banner=f"No pair for {position}", alarm=True)]
    if not engine:
        return [Tile("SCAN", ("the engine's serial",), banner="No engine", tone=Tone.PRIMARY)]
    if not position:
        caption = f"engine {engine.serial} is complete"
        return [Tile("DONE", (caption,), banner=f"engine {engine.serial}", tone=Tone.SUCCESS)]
    if not progress.offers:
        return [Tile(position, _diameter_lines(progress), banner="No pair yet")]

    offer, bearings, tiles = progress.offers[progress.chosen], progress.bearings, []
    for place, grade in enumerate(bearings.scheme.grades_of(offer.pair)):
        half = HALVES[place]
        part = f"  {bearings.shell_parts[place]}" if bearings.lower_shells else ""
        is_short = bearings.scheme.shell_name(half, grade.name) in offer.short
        tile = grade_tile(grade, f"{half.upper()}  {position}{part}")
        if is_short:
            tile = replace(tile, captions=(f"{tile.captions[0]} · SHORT in stock",))
        tiles.append(tile)
    return tiles


def _diameter_lines(progress: EngineProgress) -> tuple[str, ...]:
    known = zip(DIAMETERS, progress.known, strict=False)
    return tuple(f"{of.capitalize()} {diameter}." for of, diameter in known)


def _engine_step(step: NextStep, progress: EngineProgress) -> NextStep:
    """The next step, in terms of the engine and its journal."""
    position, due = progress.position, progress.due
    if step.kind not in (StepKind.NEXT, StepKind.AGAIN):
        return step
    if progress.offers:
        title = f"{position}, then press the foot switch"
        return NextStep(StepKind.FIT, title, " ".join(_diameter_lines(progress)))
    if not due:
        return NextStep(StepKind.NEXT, "Engine", how="Scan or type its serial.")
    if progress.plan.gauges:
        return replace(step, title=f"{position}: {step.title}")
    table = progress.bearings.scheme.tables[due]
    or_size = ", or its diameter in mm" if isinstance(table, Grading) else ""
    how = f"Type the {due}'s stamp ({', '.join(grade_names(table))}){or_size}."
    return NextStep(StepKind.NEXT, f"{position}: {due.capitalize()}", how=how)
