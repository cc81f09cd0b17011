"""A gauge study on paper: the result, a plot, and every reading behind them."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import cycle
from pathlib import Path
from statistics import fmean
from typing import Any

from reportlab.graphics.charts.axes import YValueAxis
from reportlab.graphics.shapes import Circle, Drawing, Line, PolyLine, String
from reportlab.lib.colors import Color

from qcstation.exports.pdf.page import (
    ACCENT,
    AMBER,
    DOUBTFUL,
    FONT,
    GREY,
    NOTE,
    RED,
    RULE,
    Paper,
    legible,
)
from qcstation.lengths import UM, mm
from qcstation.statistics.as_text import Wording, describe
from qcstation.statistics.study_data import CrossedStudy, Type1Study
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import SHARE, Type1

_PLOT_HEIGHT = 130
_ACROSS = 10


def write_study(
    result: GaugeRR | Type1, path: Path, subject: str, about: Iterable[tuple[str, str]] = ()
) -> None:
    """`subject` names the file or the gauge. `about` adds rows, such as the scheme."""
    wording = describe(result)
    printed = f"Printed {datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    paper = Paper(wording.title, subtitle=subject, footer=printed)
    add_wording(paper, wording, about)
    if isinstance(result, GaugeRR):
        _add_crossed(paper, result.study)
    else:
        _add_type1(paper, result.study)
    paper.save(path)


def add_wording(paper: Paper, wording: Wording, about: Iterable[tuple[str, str]] = ()) -> None:
    paper.fields([*about, *wording.rows])
    for warning in wording.warnings:
        paper.paragraph(warning, DOUBTFUL)
    for table in wording.tables:
        paper.heading(table.title, level=2)
        paper.table(table.heading, table.rows, right=table.figures)
    paper.paragraph(wording.conventions, NOTE)


def _add_type1(paper: Paper, study: Type1Study) -> None:
    errors = [(value - study.reference) / UM for value in study.values]
    allowed = SHARE / 2 * study.tolerance / UM
    title = "Each reading less the reference, µm. The dashed lines are at 10 % of the tolerance."
    _add_plot(paper, title, [("", errors)], allowed)
    paper.heading("Readings, mm", level=2)
    cells = _aligned(study.values) + [""] * (-len(study.values) % _ACROSS)
    paper.table(
        ["From", *(f"+{offset}" for offset in range(_ACROSS))],
        ([start + 1, *cells[start : start + _ACROSS]] for start in range(0, len(cells), _ACROSS)),
        right=range(1, _ACROSS + 1),
    )


def _add_crossed(paper: Paper, study: CrossedStudy) -> None:
    cells, parts, appraisers = study.cells(), study.parts, study.appraisers
    means = {part: fmean(v for who in appraisers for v in cells[part, who]) for part in parts}
    panels = [
        (who, [(value - means[part]) / UM for part in parts for value in cells[part, who]])
        for who in appraisers
    ]
    _add_plot(paper, "Each reading less its part's mean, µm, by appraiser and part.", panels)
    paper.heading("Readings, mm", level=2)
    shown = dict(zip(study.values, _aligned(study.values), strict=True))
    paper.table(
        ["Part", "Appraiser", "Trials"],
        (
            [part, who, ";  ".join(shown[value] for value in cells[part, who])]
            for part in parts
            for who in appraisers
        ),
    )


def _aligned(values: Sequence[int]) -> list[str]:
    places = max(len(mm(value).partition(".")[2]) for value in values)
    return [mm(value, places) for value in values]


def _add_plot(
    paper: Paper, title: str, panels: Sequence[tuple[str, list[float]]], allowed: float = 0
) -> None:
    """Errors about zero, in labelled panels side by side."""
    paper.heading(title, level=2, room=_PLOT_HEIGHT + 60)
    drawing = Drawing(paper.width, _PLOT_HEIGHT + 24)
    left, right = 40, paper.width
    reach = 1.1 * max(allowed, *(abs(error) for _, errors in panels for error in errors)) or 1
    axis: Any = YValueAxis()  # The stubs lack its labels.
    axis.setPosition(left, 18, _PLOT_HEIGHT)
    axis.valueMin, axis.valueMax, axis.strokeColor = -reach, reach, GREY
    axis.labelTextFormat = lambda value: f"{value:zg}"
    axis.labels.fontName, axis.labels.fontSize = FONT, 7.5
    axis.configure([[-reach, reach]])
    drawing.add(axis)

    def rule(error: float, colour: Color, dashes: Sequence[int] = ()) -> None:
        y = axis.scale(error)
        drawing.add(Line(left, y, right, y, strokeColor=colour, strokeDashArray=dashes))

    rule(0, GREY)
    if allowed:
        rule(allowed, RED, [4, 3])
        rule(-allowed, RED, [4, 3])
    width = (right - left) / len(panels)
    for place, ((label, errors), colour) in enumerate(zip(panels, cycle([ACCENT, AMBER]))):
        start, pitch = left + place * width, width / (len(errors) + 1)
        spots = [(start + n * pitch, axis.scale(error)) for n, error in enumerate(errors, 1)]
        drawing.add(PolyLine([xy for spot in spots for xy in spot], strokeColor=RULE))
        for x, y in spots:
            drawing.add(Circle(x, y, 1.6, fillColor=colour, strokeColor=None))
        name = legible(label)[: int(width / 5)]
        drawing.add(
            String(start + width / 2, 5, name, fontName=FONT, fontSize=8, textAnchor="middle")
        )
    paper.add(drawing)
