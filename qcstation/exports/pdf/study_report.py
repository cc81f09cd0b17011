"""A gauge study as a PDF: the result, a plot, and every reading behind them."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import cycle
from pathlib import Path
from statistics import fmean
from typing import Any

from reportlab.graphics.charts.axes import YValueAxis
from reportlab.graphics.shapes import Circle, Drawing, Line, PolyLine, String
from reportlab.lib.colors import Color
from reportlab.platypus import Spacer

from qcstation.exports.content.selection import NO_ISSUER, Issuer
from qcstation.exports.pdf.lettering import FONT
from qcstation.exports.pdf.page import (
    ACCENT,
    AMBER,
    BAD,
    DOUBTFUL,
    GOOD,
    GREY,
    NOTE,
    RED,
    RULE,
    Cell,
    Document,
)
from qcstation.lengths import NANOMETRES, UM, Unit, length_text
from qcstation.statistics.as_text import ResultText, describe
from qcstation.statistics.study_data import CrossedStudy, Type1Study
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import SHARE, Type1Result
from qcstation.statistics.study_verdict import judge_study

_PLOT_HEIGHT = 130
_ACROSS = 10
_SUBJECT = ("Gauge", "Measuring", "Measured")
"""The rows that say what a study is of. A file holds none of them."""
_ERROR_UNITS: dict[Unit, tuple[str, float]] = {
    "mm": ("µm", UM),
    "in": ("µin", NANOMETRES["in"] / 10**6),
}
"""The name and nanometres of the unit that errors are plotted in."""


def write_study(
    result: GaugeRR | Type1Result,
    path: Path,
    subject: str,
    about: Iterable[tuple[str, str]] = (),
    unit: Unit = "mm",
    issuer: Issuer = NO_ISSUER,
) -> None:
    """Writes the report. `subject` names the file or the gauge, and `about` adds labelled rows."""
    wording = describe(result)
    printed = f"Printed {datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    document = Document(wording.title, subtitle=subject, footer=printed, issuer=issuer)
    rows = list(about)
    doubts = [text for label, text in rows if label == "In doubt"]
    _add_verdict(document, result, wording, doubts)
    stated = dict(rows)
    unstated = [(label, Cell("not stated", NOTE)) for label in _SUBJECT if label not in stated]
    document.fields([*unstated, *(row for row in rows if row[0] != "Approver"), *wording.rows])
    document.add(Spacer(0, 14))
    document.fields([("Approver", stated.get("Approver", "")), ("Date, signature", "")], across=2)
    _add_wording(document, wording)
    if isinstance(result, GaugeRR):
        _add_crossed(document, result.study, unit)
    else:
        _add_type1(document, result.study, unit)
    document.save(path)


def _add_verdict(
    document: Document, result: GaugeRR | Type1Result, wording: ResultText, doubts: list[str]
) -> None:
    """A banner with the verdict, the figures that decide it and any doubts."""
    verdict = judge_study(result, doubts)
    figures = (row for row in wording.rows if row[0].startswith(("GRR of", "Distinct", "Cg")))
    text = " ".join([*(f"{label}: {value}." for label, value in figures), *doubts])
    if verdict.has_reservations and wording.warnings:
        text += " See the warnings below."
    tone = GOOD if verdict.is_good else BAD if verdict.is_bad else DOUBTFUL
    document.banner(str(verdict).upper(), text, tone)


def _add_wording(document: Document, wording: ResultText) -> None:
    for warning in wording.warnings:
        document.paragraph(warning, DOUBTFUL)
    for table in wording.tables:
        document.heading(table.title, level=2)
        document.table(table.heading, table.rows, right=table.figures)
    document.paragraph(wording.conventions, NOTE)


def _add_type1(document: Document, study: Type1Study, unit: Unit) -> None:
    error_unit, step = _ERROR_UNITS[unit]
    errors = [(value - study.reference) / step for value in study.values]
    allowed = SHARE / 2 * study.tolerance / step
    title = f"Each reading less the reference, {error_unit}."
    title += " The dashed lines are at 10 % of the tolerance."
    _add_plot(document, title, [("", errors)], allowed)
    document.heading(f"Readings, {unit}", level=2)
    cells = _with_equal_decimals(study.values, unit) + [""] * (-len(study.values) % _ACROSS)
    document.table(
        ["From", *(f"+{offset}" for offset in range(_ACROSS))],
        ([start + 1, *cells[start : start + _ACROSS]] for start in range(0, len(cells), _ACROSS)),
        right=range(1, _ACROSS + 1),
    )


def _add_crossed(document: Document, study: CrossedStudy, unit: Unit) -> None:
    error_unit, step = _ERROR_UNITS[unit]
    cells, parts, appraisers = study.cells(), study.parts, study.appraisers
    means = {part: fmean(v for who in appraisers for v in cells[part, who]) for part in parts}
    panels = [
        (who, [(value - means[part]) / step for part in parts for value in cells[part, who]])
        for who in appraisers
    ]
    title = f"Each reading less its part's mean, {error_unit}, by appraiser and part."
    _add_plot(document, title, panels)
    document.heading(f"Readings, {unit}", level=2)
    shown = dict(zip(study.values, _with_equal_decimals(study.values, unit), strict=True))
    document.table(
        ["Part", "Appraiser", "Trials"],
        (
            [part, who, ";  ".join(shown[value] for value in cells[part, who])]
            for part in parts
            for who in appraisers
        ),
    )


def _with_equal_decimals(values: Sequence[int], unit: Unit) -> list[str]:
    texts = [length_text(value, unit).partition(".") for value in values]
    places = max(len(decimals) for _, _, decimals in texts)
    return [f"{whole}.{decimals:0<{places}}" for whole, _, decimals in texts]


def _add_plot(
    document: Document, title: str, panels: Sequence[tuple[str, list[float]]], allowed: float = 0
) -> None:
    """Plots errors about zero, in labelled panels side by side."""
    document.heading(title, level=2, room=_PLOT_HEIGHT + 60)
    drawing = Drawing(document.width, _PLOT_HEIGHT + 24)
    left, right = 40, document.width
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
        name, font = document.lettering.in_one_font(label[: int(width / 5)])
        drawing.add(
            String(start + width / 2, 5, name, fontName=font, fontSize=8, textAnchor="middle")
        )
    document.add(drawing)
