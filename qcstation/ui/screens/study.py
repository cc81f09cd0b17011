"""The screen for a gauge study: what to measure next, and at the end, the result."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Static

from qcstation.bench.controller import Controller
from qcstation.bench.events import Notice
from qcstation.bench.machine.states import ReadingQueried
from qcstation.bench.study_job import StudyJob
from qcstation.bench.view import View
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import make_folder
from qcstation.lengths import length_text
from qcstation.records.studies import Study
from qcstation.text import file_stem, printable
from qcstation.ui.screens.base import JobScreen
from qcstation.ui.screens.help import STUDY_HELP
from qcstation.ui.widgets.next_step import NextStep, NextStepPanel, StepKind, next_step
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.status_lines import Phrase
from qcstation.ui.widgets.verdict_tile import TileContent, VerdictTile, stop_tile


class StudyScreen(JobScreen[StudyJob, View]):
    HELP_TEXT = STUDY_HELP
    SCAN_HINT = "Enter is the foot switch."
    BINDINGS = [JobScreen.REDO, JobScreen.MASTER, Binding("f8", "write_pdf", "PDF")]

    def __init__(self, controller: Controller, app_status: Callable[[], Iterator[Phrase]]) -> None:
        super().__init__(controller, app_status)
        self._reported_study: int | None = None
        """The number of the study whose result is drawn, so that it is drawn only once."""

    def compose_body(self) -> ComposeResult:
        with Horizontal(id="turn"):
            yield NextStepPanel()
            yield VerdictTile()
        with VerticalScroll(id="result"):
            yield Static()

    def heading(self, job: StudyJob) -> tuple[str, ...]:
        return str(job.study), job.study.design.subject, job.operator

    def progress_marker(self, job: StudyJob, view: View) -> object:
        return len(job.study.readings)

    def status(self, job: StudyJob, view: View) -> Iterator[Phrase]:
        yield f"{len(job.study.readings)} of {len(job.study.design.turns)} read", Tone.PRIMARY
        yield from super().status(job, view)

    def draw_body(self, job: StudyJob, view: View) -> None:
        study, result = job.study, self.query_one("#result")
        self.query_one("#turn").display, result.display = bool(study.turn), not study.turn
        if study.turn:
            self.query_one(NextStepPanel).show(_study_step(view, study))
            self.query_one(VerdictTile).show(_tile_content(view, study))
        elif self._reported_study != study.number:
            self._reported_study = study.number
            result.query_one(Static).update(Group(*_report(study)))
            result.scroll_home(animate=False)
            result.focus()
            self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        complete = bool(self.job and not self.job.study.turn)
        if action == "write_pdf":
            return complete
        if complete and action in ("redo", "master", "confirm"):
            return False
        return super().check_action(action, parameters)

    def action_write_pdf(self) -> None:
        if self.job:
            self.run_worker(partial(self._write_pdf, self.job.study), thread=True)

    def _write_pdf(self, study: Study) -> None:
        from qcstation.exports.pdf.study_report import write_study

        folder = self.controller.station.exports
        path = folder / f"{file_stem(f'study-{study.number}-{now():%Y%m%d-%H%M%S}')}.pdf"
        try:
            make_folder(folder, "Check `exports` in the station file.")
            write_study(study.result(), path, str(study), study.about(), study.design.plan.unit)
        except Refusal as refusal:
            self.tell(Notice(str(refusal), "error"))
        else:
            self.tell(Notice(f"Written: {path}", "info"))


def _study_step(view: View, study: Study) -> NextStep:
    """The next step in terms of the study's turns, with no size that could sway a reading."""
    step, turn, design = next_step(view), study.turn, study.design
    if step.kind not in (StepKind.NEXT, StepKind.AGAIN) or not turn:
        return step
    unit = design.plan.unit
    if design.reference is None:
        title = f"{turn.appraiser}: part {turn.part}"
        hint = f"Trial {turn.trial} of {design.turns[-1].trial}. {step.hint}"
    else:
        title = f"The master of {length_text(design.reference, unit)} {unit}"
        hint = "Take it out of the gauge, put it back, and measure the same spot."
    if isinstance(view.phase, ReadingQueried):
        return replace(step, title=title)
    return replace(step, title=title, hint=f"{hint} No value is shown until the end.", limits=None)


def _tile_content(view: View, study: Study) -> TileContent:
    turn = study.turn
    if view.halted or not turn:
        return stop_tile("The readings so far are kept.")
    if turn.part:
        return TileContent(turn.part, (f"part {turn.part}",), banner=turn.appraiser)
    return TileContent(str(turn.trial), (f"reading {turn.trial} of {len(study.design.turns)}",))


def _report(study: Study) -> Iterator[RenderableType]:
    """The result of a complete study, as lines and tables."""
    from qcstation.statistics.as_text import describe

    def table(rows: tuple[tuple[str, ...], ...], *heading: str) -> Table:
        grid = Table(*heading, box=None, show_header=bool(heading), padding=(0, 2, 0, 0))
        for row in rows:
            grid.add_row(*(Text(printable(cell)) for cell in row))
        return grid

    wording = describe(study.result())
    yield Text(wording.title, "bold")
    yield from (Text(f"In doubt: {printable(flag)}.", "bold") for flag in study.flags)
    yield table(wording.rows)
    yield from (Text(f"Warning: {warning}", "bold") for warning in wording.warnings)
    yield ""
    yield table(study.about(), study.design.plan.unit)
    for each in wording.tables:
        yield from ("", table(each.rows, *each.heading))
    yield from ("", Text(wording.conventions))
