"""The part of a report that gives each characteristic's capability and charts."""

from dataclasses import replace

from reportlab.platypus import Spacer

from qcstation.exports.content.capability_wording import (
    conventions,
    detail_tables,
    figure_rows,
    remarks,
    result_text,
    signal_table,
    warnings,
)
from qcstation.exports.content.pooled_capability import Assessment, assess, pools
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.pdf import plots
from qcstation.exports.pdf.page import BAD, BODY, DOUBTFUL, GOOD, NOTE, Document
from qcstation.statistics.capability import Capability


def add_capability(document: Document, selection: ExportSelection) -> None:
    found, used, several = pools(selection.batches), set(), len(selection.batches) > 1
    for done, pool in enumerate(found):
        selection.progress(done / len(found))
        assessment = assess(pool)
        if not assessment.every_piece.pieces:
            continue
        part = f" of {pool.plan.part}" if several else ""
        document.heading(f"{pool.characteristic.title}{part}", room=plots.HEIGHT + 200)
        _add_result(document, assessment)
        if several:
            document.paragraph(f"Batches: {pool.batch_names}.", NOTE)
        _add_figures(document, assessment)
        _add_control_chart(document, assessment)
        used.add(conventions(assessment))
    for convention in sorted(used):
        document.paragraph(convention, NOTE)


def _add_result(document: Document, assessment: Assessment) -> None:
    verdict, text = assessment.figures.verdict, result_text(assessment)
    style = BODY
    if verdict:
        unqualified = verdict.capable and text == str(verdict)
        style = BAD if verdict.capable is False else GOOD if unqualified else DOUBTFUL
    document.paragraph(f"{text[0].upper()}{text[1:]}.", style)


def _add_figures(document: Document, assessment: Assessment) -> None:
    figures = assessment.figures
    shown = figures.worst.capability
    if figures.points[1:]:
        document.paragraph(f"Worst point: {figures.worst.name}")
        # Signals are about the charted value, so a point's own run has no control limits.
        shown = replace(shown, chart=replace(shown.chart, control=None))
    _add_plot(document, assessment, shown)
    document.fields(figure_rows(assessment), across=2)
    for warning in warnings(assessment):
        document.paragraph(warning, DOUBTFUL)
    for table in detail_tables(assessment):
        document.heading(table.title, level=2)
        document.table(table.heading, table.rows, right=table.figures)


def _add_control_chart(document: Document, assessment: Assessment) -> None:
    """Adds the signals, under a chart of their own where that is not the worst point's."""
    charted = assessment.figures.charted
    if assessment.figures.points[1:] and charted.n:
        title = f"Control chart of {assessment.pool.charted}"
        document.heading(title, level=2, room=plots.HEIGHT + 40)
        _add_plot(document, assessment, charted)
    signals = signal_table(assessment)
    if signals.rows:
        each = signals.heading[0].lower()
        listed = "; ".join(f"{signal} ({each} {number})" for number, signal in signals.rows)
        document.paragraph(f"{signals.title}: {listed}.", NOTE)
    for remark in remarks(assessment):
        document.paragraph(remark, NOTE)


def _add_plot(document: Document, assessment: Assessment, series: Capability) -> None:
    if series.n:
        document.add(plots.plot(series, document.width, assessment.pool.plan.unit))
        document.add(Spacer(0, 6))
