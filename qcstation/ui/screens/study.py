"""The screen for a gauge study: what to measure next, and at the end, the verdict and figures."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll

from qcstation.bench.controller import Controller
from qcstation.bench.events import Notice
from qcstation.bench.machine.states import ReadingQueried
from qcstation.bench.study_job import StudyJob
from qcstation.bench.view import View
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import make_folder
from qcstation.lengths import length_text
from qcstation.records.event_details import Turn
from qcstation.records.studies import TITLES, Study
from qcstation.text import file_stem
from qcstation.ui.screens.base import JobScreen
from qcstation.ui.widgets.next_step import NextStep, NextStepPanel, StepKind, next_step
from qcstation.ui.widgets.panel import Phrase
from qcstation.ui.widgets.study_panels import ReportPanel, TurnsPanel
from qcstation.ui.widgets.tiles import stop_tile
from qcstation.ui.widgets.title_bar import Title
from qcstation.ui.widgets.verdict_tile import Tile, VerdictTile


class StudyScreen(JobScreen[StudyJob, View]):
    HELP = """\
Do what NEXT says. No value is shown until the end, so that none can
sway the next. Every reading is recorded at once, and F2 takes up a
study that was left. At the end, Up and Down scroll the figures."""

    BINDINGS = [
        JobScreen.REDO,
        JobScreen.MASTER,
        JobScreen.HISTORY,
        Binding("f8", "write_pdf", "Export", tooltip="write the result as a PDF"),
    ]

    def __init__(self, controller: Controller, app_status: Callable[[], Iterator[Phrase]]) -> None:
        super().__init__(controller, app_status)
        self._reported_study: int | None = None
        """The number of the study whose result is drawn, so that it is drawn only once."""

    def compose_body(self) -> ComposeResult:
        with Vertical(id="body"):
            with Horizontal(id="turn"):
                with Vertical(id="left"):
                    yield NextStepPanel()
                with Vertical(id="right"):
                    yield VerdictTile(id="turn-tile")
            yield TurnsPanel()
        with Vertical(id="result"):
            yield VerdictTile(id="result-tile")
            with VerticalScroll(id="report"):
                yield ReportPanel()

    def heading(self, job: StudyJob) -> Title:
        design = job.study.design
        measuring = f"{design.plan.part} {design.plan.characteristics[0].subject}"
        details = f"gauge {design.gauge.name}", job.operator, measuring
        return Title(f"{TITLES[design.kind]} study", details)

    def scan_hint(self, job: StudyJob, view: View) -> str:
        return "Enter is the foot switch." if job.study.turn else "Up and Down scroll the figures."

    def progress_marker(self, job: StudyJob, view: View) -> object:
        return len(job.study.readings)

    def draw_body(self, job: StudyJob, view: View) -> None:
        study = job.study
        self.set_class(not study.turn, "complete")
        if turn := study.turn:
            step = next_step(view, job.gauges, self.size_format(view))
            self.step_panel.show(_study_step(step, view, study, turn))
            self.query_one(TurnsPanel).show(study)
            self.query_one("#turn-tile", VerdictTile).show(_turn_tile(view, study, turn))
        elif self._reported_study != study.number:
            self._reported_study = study.number
            self._show_result(study)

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
        from qcstation.exports.content.selection import Issuer
        from qcstation.exports.pdf.study_report import write_study

        station, unit = self.controller.station, study.design.plan.unit
        folder, issuer = station.exports, Issuer.of(station)
        path = folder / f"{file_stem(f'study-{study.number}-{now():%Y%m%d-%H%M%S}')}.pdf"
        try:
            make_folder(folder, "Check `exports` in the station file.")
            write_study(study.result(), path, str(study), study.about(), unit, issuer=issuer)
        except Refusal as refusal:
            self.tell(Notice(str(refusal), "error"))
        else:
            self.tell(Notice(f"Written: {path}", "info"))

    def _show_result(self, study: Study) -> None:
        # Here, since scipy would double the time that the bench takes to start.
        from qcstation.ui.widgets.study_result import report_tables, result_tile

        result, report = study.result(), self.query_one("#report")
        self.query_one("#result-tile", VerdictTile).show(result_tile(study, result))
        self.query_one(ReportPanel).show(report_tables(study, result))
        self.query_one(ReportPanel).refresh(layout=True)
        report.scroll_home(animate=False)
        report.focus()
        self.refresh_bindings()


def _study_step(step: NextStep, view: View, study: Study, turn: Turn) -> NextStep:
    """The next step in terms of the study's turns, with no limit that could sway a reading."""
    step, design = replace(step, limits=""), study.design
    if step.kind not in (StepKind.NEXT, StepKind.AGAIN):
        return step
    if design.reference is None:
        title = f"{turn.appraiser}: part {turn.part}"
        hint = f"Trial {turn.trial} of {design.turns[-1].trial}. {step.hint}"
    else:
        unit = design.plan.unit
        title = f"The master of {length_text(design.reference, unit)} {unit}"
        hint = "Take it out of the gauge, put it back, and measure the same spot."
    is_queried = isinstance(view.phase, ReadingQueried)
    return replace(step, title=title, hint=step.hint if is_queried else hint)


def _turn_tile(view: View, study: Study, turn: Turn) -> Tile:
    if stop := stop_tile(view, "The readings so far are kept."):
        return stop
    if turn.part:
        return Tile(f"PART {turn.part}", (f"trial {turn.trial}",), banner=turn.appraiser)
    caption = f"reading {turn.trial} of {len(study.design.turns)}"
    return Tile(str(turn.trial), (caption,), banner="The master")
