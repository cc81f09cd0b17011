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

from qcstation.bench.events import Notice
from qcstation.bench.study_design import StudyRequest, matching_subjects, names_of, subjects
from qcstation.bench.study_job import StudyJob
from qcstation.bench.view import View
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import make_folder
from qcstation.lengths import mm
from qcstation.records.studies import TITLES, Study
from qcstation.station.station_file import Station
from qcstation.text import file_stem, printable
from qcstation.ui.screens.base import WorkScreen
from qcstation.ui.screens.form import Field, Form
from qcstation.ui.screens.help import STUDY
from qcstation.ui.widgets.next_step import NextStep, StepPanel, step_of
from qcstation.ui.widgets.status_lines import Phrase
from qcstation.ui.widgets.verdict_tile import Face, Tile, stop_face


class StudyScreen(WorkScreen[StudyJob, View]):
    BINDINGS = [WorkScreen.REDO, WorkScreen.MASTER, Binding("f8", "print", "PDF")]

    def __init__(self) -> None:
        super().__init__(STUDY, "Enter is the foot switch.")
        self._reported: int | None = None

    def body(self) -> ComposeResult:
        with Horizontal(id="turn"):
            yield StepPanel()
            yield Tile()
        with VerticalScroll(id="result"):
            yield Static()

    def heading(self, work: StudyJob) -> tuple[str, ...]:
        return str(work.study), work.study.design.subject, work.operator

    def progress(self, work: StudyJob, view: View) -> object:
        return len(work.study.readings)

    def status(self, work: StudyJob, view: View) -> Iterator[Phrase]:
        yield f"{len(work.study.readings)} of {len(work.study.design.turns)} read", "next"
        yield from super().status(work, view)

    def draw_body(self, work: StudyJob, view: View) -> None:
        study, result = work.study, self.query_one("#result")
        self.query_one("#turn").display, result.display = bool(study.turn), not study.turn
        if study.turn:
            self.query_one(StepPanel).show(_step(view, study, work.in_doubt))
            self.query_one(Tile).show(_face(view, study))
        elif self._reported != study.number:
            self._reported = study.number
            result.query_one(Static).update(Group(*_report(study)))
            result.scroll_home(animate=False)
            result.focus()
            self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        complete = bool(self.work and not self.work.study.turn)
        if action == "print":
            return complete
        return not (complete and action == "work") and super().check_action(action, parameters)

    def action_print(self) -> None:
        if self.work:
            self.run_worker(partial(self._print, self.work.study), thread=True)

    def _print(self, study: Study) -> None:
        from qcstation.exports.pdf.study_report import write_study

        folder = self.app.station.exports
        path = folder / f"{file_stem(f'study-{study.number}-{now():%Y%m%d-%H%M%S}')}.pdf"
        try:
            make_folder(folder, "Check `exports` in the station file.")
            write_study(study.result(), path, str(study), study.about())
        except Refusal as refusal:
            self.tell(Notice(str(refusal), "error"))
        else:
            self.tell(Notice(f"Written: {path}", "info"))


class _SizesForm(Form):
    def _refuse_reading(self, field: Field, value: str) -> None:
        if field.name not in ("reference", "tolerance"):
            super()._refuse_reading(field, value)


def study_form(
    station: Station, brief: StudyRequest, operator: str, begin: Callable[[StudyRequest, str], None]
) -> Form:
    """Asks for what a brief and an operator leave open."""
    every = subjects(station)

    def submit(values: dict[str, str]) -> None:
        part, characteristic, gauge = names_of(every[int(values.pop("subject"))])
        leader = values.pop("operator")
        begin(StudyRequest(brief.kind, part, characteristic, gauge, **values), leader)

    choices = {str(n): "{2}: {0} {1}".format(*names_of(plan)) for n, plan in enumerate(every)}
    if brief.kind == "rr":
        own = [
            Field("appraisers", "Appraisers", brief.appraisers, "names, with commas between"),
            Field("parts", "Parts", brief.parts),
            Field("trials", "Trials", brief.trials),
        ]
        note = "Number the parts from 1. They should span the sizes that are made."
    else:
        own = [
            Field("reference", "Reference", brief.reference, "the master's true size, mm"),
            Field("readings", "Readings", brief.readings),
        ]
        note = "One master of known size is measured again and again."
    fields = [
        Field(
            "subject",
            "Gauge",
            str(every.index(matching_subjects(station, brief)[0])),
            choices=choices,
        ),
        *own,
        Field("tolerance", "Tolerance", brief.tolerance, "mm; the part's, if left empty"),
        Field("operator", "Operator", operator),
    ]
    return _SizesForm(f"{TITLES[brief.kind]} study", "Begin", fields, submit, note)


def _step(view: View, study: Study, in_doubt: bool) -> NextStep:
    step, turn, design = step_of(view), study.turn, study.design
    if step.lead != "NEXT" or not turn:
        return step
    if design.reference is None:
        title = f"{turn.appraiser}: part {turn.part}"
        hint = f"Trial {turn.trial} of {design.turns[-1].trial}. {step.hint}"
    else:
        title = f"The master of {mm(design.reference)} mm"
        hint = "Take it out of the gauge, put it back, and measure the same spot."
    if in_doubt:
        return NextStep(
            "AGAIN", title, "That reading is unlikely. Measure again, or F6 if it is real."
        )
    return replace(step, title=title, hint=f"{hint} No value is shown until the end.", limits=None)


def _face(view: View, study: Study) -> Face:
    turn = study.turn
    if view.halted or not turn:
        return stop_face("The readings so far are kept.")
    if turn.part:
        return Face(turn.part, (f"part {turn.part}",), banner=turn.appraiser)
    return Face(str(turn.trial), (f"reading {turn.trial} of {len(study.design.turns)}",))


def _report(study: Study) -> Iterator[RenderableType]:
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
    yield table(study.about())
    for each in wording.tables:
        yield from ("", table(each.rows, *each.heading))
    yield from ("", Text(wording.conventions))
