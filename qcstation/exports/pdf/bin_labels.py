"""Bin labels: eight to an A4 sheet, each 99.1 by 67.7 mm."""

from dataclasses import dataclass, replace
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.graphics.barcode.code128 import Code128
from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.colors import HexColor, black
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph

from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.batch_summary import grade_counts, subtitle
from qcstation.exports.content.sampling_summary import (
    acceptance_qualification,
    is_lot_in_question,
    is_partly_measured,
)
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.pdf.page import BOLD, FONT, GREY, RULE, legible
from qcstation.inspection.verdicts import Verdict
from qcstation.records.as_text import range_text
from qcstation.records.stored_batch import StoredBatch
from qcstation.text import count_of

_ACROSS, _DOWN = 2, 4
_WIDTH, _HEIGHT, _GAP, _PADDING = 99.1 * mm, 67.7 * mm, 2.5 * mm, 5 * mm
_ROOM = _WIDTH - 2 * _PADDING
_THINNEST_BAR, _THICKEST_BAR = 0.25 * mm, 0.4 * mm


@dataclass(frozen=True)
class _Bin:
    """What one label is for: a grade, the passed pieces, the rejects, the undecided or a lot."""

    name: str
    count: int | None
    remark: str
    colour: str = ""
    paints: tuple[str, ...] = ()
    good: bool = True
    title: str = ""
    """What is printed large, where the name alone would claim too much."""


def write(selection: ExportSelection, path: Path) -> None:
    labels = [(stored, each) for stored in selection.batches for each in _bins(stored)]
    left = (A4[0] - _ACROSS * _WIDTH - (_ACROSS - 1) * _GAP) / 2
    top = (A4[1] + _DOWN * _HEIGHT) / 2
    with atomic_write(path) as draft:
        canvas = Canvas(str(draft), pagesize=A4, initialFontName=FONT)  # type: ignore[arg-type]
        canvas.setTitle(legible(f"Bin labels · {subtitle(selection)}"))
        canvas.setAuthor("")
        canvas.setSubject("")
        for done, (stored, each) in enumerate(labels):
            selection.progress(done / len(labels))
            row, column = divmod(done % (_ACROSS * _DOWN), _ACROSS)
            if done and not (row or column):
                canvas.showPage()
            canvas.saveState()
            canvas.translate(left + column * (_WIDTH + _GAP), top - (row + 1) * _HEIGHT)
            _draw_label(canvas, stored, each)
            canvas.restoreState()
        canvas.save()


def _bins(stored: StoredBatch) -> list[_Bin]:
    """The bins that hold pieces. A batch with none yet gets labels for its empty bins."""
    verdicts, unit = stored.tally.verdicts, stored.plan.unit
    good = [
        _Bin(
            grade.name,
            count,
            f"{range_text(grade.range, unit)} {unit}",
            grade.colour or "",
            grade.paints,
        )
        for grade, count in grade_counts(stored)
    ] or [_Bin("PASS", verdicts[Verdict.PASS], "Within limits")]
    held = [
        _Bin("REJECT", verdicts[Verdict.FAIL], "Do not use", good=False),
        _Bin("UNDECIDED", verdicts[Verdict.UNDECIDED], "Hold for a decision", good=False),
    ]
    if is_partly_measured(stored) or is_lot_in_question(stored):
        good = [_as_sample(stored, each) for each in good]
    return [*_lot_bin(stored), *([each for each in good + held if each.count] or good)]


def _as_sample(stored: StoredBatch, contents: _Bin) -> _Bin:
    """A bin of good pieces, marked so that it cannot be taken for the rest of its batch."""
    name = contents.name if stored.plan.sorting else f"SAMPLE: {contents.name}"
    if stored.lot and is_lot_in_question(stored):
        name += f"\nLOT {stored.lot.outcome.upper()}"
    remark = f"{contents.remark} · measured pieces only"
    if patrol := stored.plan.sampling.patrol:
        remark += f"\nSampled: {patrol}"
    return replace(contents, title=name, remark=remark)


def _lot_bin(stored: StoredBatch) -> list[_Bin]:
    """The label for the whole of a lot that has a plan."""
    if not (lot := stored.lot):
        return []
    title = f"LOT {lot.outcome.upper()}"
    if qualification := acceptance_qualification(stored):
        title += f"\n{qualification.upper()}"
    remark = f"{stored.plan.sampling.lot_text}\n{lot.findings}"
    return [_Bin("LOT", lot.quantity, remark, title=title)]


def _draw_label(canvas: Canvas, stored: StoredBatch, contents: _Bin) -> None:
    batch = stored.batch
    canvas.setStrokeColor(RULE)
    canvas.setLineWidth(0.3)
    canvas.roundRect(0, 0, _WIDTH, _HEIGHT, 2 * mm)
    canvas.translate(_PADDING, _PADDING)

    beside = 36 * mm if contents.colour else 0
    canvas.setStrokeColor(GREY)
    for place, paint in enumerate(contents.paints):
        stripe = 32 * mm / len(contents.paints)
        canvas.setFillColor(HexColor(paint))
        canvas.rect(place * stripe, 40 * mm, stripe, 17.5 * mm, fill=1)
    _draw_text(canvas, contents.colour, (0, 39 * mm, 34 * mm, 6 * mm), 13, BOLD)
    title, rise = contents.title or contents.name, 4 * mm if "\n" in contents.remark else 0
    _draw_text(canvas, title, (beside, 59 * mm, _ROOM - beside, 18 * mm - rise), 44, BOLD)
    _draw_text(canvas, contents.remark, (beside, 39 * mm + rise, _ROOM - beside, 6 * mm + rise), 11)

    half = _ROOM / 2
    count = "" if contents.count is None else count_of(contents.count, "piece")
    _draw_text(canvas, count, (0, 32 * mm, 34 * mm, 8 * mm), 17, BOLD)
    if contents.good:  # a bin of rejects must never read "released"
        state = f"Batch {stored.state if stored.decision else 'not released'}".upper()
        state += f"\n{stored.flagged_count} flagged in the batch" if stored.flagged_count else ""
        _draw_text(canvas, state, (0, 24.5 * mm, 34 * mm, 7 * mm), 8, BOLD)
    origin = f"Part {batch.part}\nBatch {batch.name}\nStation {batch.station_name}"
    origin += f"\nPieces from {stored.period}" if stored.period else ""
    _draw_text(canvas, origin, (36 * mm, 32 * mm, _ROOM - 36 * mm, 14 * mm), 10)

    code = f"{batch.name}/{contents.name}"
    canvas.setFillColor(black)
    if bars := _barcode(code):
        bars.drawOn(canvas, half - bars.width / 2, 4 * mm)
        _draw_text(
            canvas, code, (half - bars.width / 2, 3.5 * mm, half + bars.width / 2, 4 * mm), 8
        )
    else:
        side = 21 * mm
        QrCode(code, width=side, height=side).drawOn(canvas, -2 * mm, -3 * mm)
        _draw_text(canvas, code, (side, 14 * mm, _ROOM - side, 14 * mm), 8)


def _barcode(code: str) -> Code128 | None:
    """Code 128, which every scanner reads, if it can spell the text and fit on the label."""
    if not code.isascii():
        return None
    modules = Code128(code, barWidth=1, quiet=False).width + 20  # with its quiet zones
    bar = min(_ROOM / modules, _THICKEST_BAR)
    fits = bar >= _THINNEST_BAR
    return Code128(code, barWidth=bar, barHeight=12 * mm, quiet=False) if fits else None


def _draw_text(
    canvas: Canvas, text: str, box: tuple[float, float, float, float], size: float, font: str = FONT
) -> None:
    """Draws all of a text, as large as fits a box given by its left, top, width and height."""
    left, top, width, height = box
    markup = escape(legible(text)).replace("\n", "<br/>")
    while True:
        paragraph = Paragraph(
            markup, ParagraphStyle("label", fontName=font, fontSize=size, leading=1.15 * size)
        )
        if (used := paragraph.wrap(width, height)[1]) <= height:
            return paragraph.drawOn(canvas, left, top - used)
        size *= 0.92
