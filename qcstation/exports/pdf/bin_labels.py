"""Bin labels: eight to an A4 sheet, each 99.1 by 67.7 mm."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from reportlab.graphics.barcode.code128 import Code128
from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.colors import HexColor, black
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph

from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.batch_summary import subtitle
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.pdf.lettering import BOLD, FONT, Lettering
from qcstation.exports.pdf.page import GREY, RULE
from qcstation.inspection.verdicts import Verdict
from qcstation.records.stored_batch import StoredBatch
from qcstation.text import count_of, printable

_ACROSS, _DOWN = 2, 4
_WIDTH, _HEIGHT, _GAP, _PADDING = 99.1 * mm, 67.7 * mm, 2.5 * mm, 5 * mm
_ROOM = _WIDTH - 2 * _PADDING
_SMALLEST_FOR_A_WORD = 9
_THINNEST_BAR, _THICKEST_BAR = 0.25 * mm, 0.4 * mm


@dataclass(frozen=True)
class _Bin:
    """What one label is for: a grade, the passed pieces, some that are held back, or a lot."""

    name: str
    """What the barcode holds after the batch's name."""
    count: int | None
    remark: str
    title: str = ""
    """What is printed large, all in one size, where the name alone would claim too much."""
    colour: str = ""
    paints: tuple[str, ...] = ()


class _Box(NamedTuple):
    """A place on a label, in millimetres from the lower left corner of its printed area."""

    left: float
    top: float
    width: float
    height: float


def write(selection: ExportSelection, path: Path) -> None:
    labels = [(stored, each) for stored in selection.batches for each in _bins(stored)]
    lettering, company = Lettering(selection.issuer.font), selection.issuer.company
    left = (A4[0] - _ACROSS * _WIDTH - (_ACROSS - 1) * _GAP) / 2
    top = (A4[1] + _DOWN * _HEIGHT) / 2
    with atomic_write(path) as draft:
        canvas = Canvas(str(draft), pagesize=A4, initialFontName=FONT)  # type: ignore[arg-type]
        canvas.setTitle(printable(f"Bin labels · {subtitle(selection)}"))
        canvas.setAuthor(company)
        canvas.setSubject("")
        for done, (stored, each) in enumerate(labels):
            selection.progress(done / len(labels))
            row, column = divmod(done % (_ACROSS * _DOWN), _ACROSS)
            if done and not (row or column):
                canvas.showPage()
            canvas.saveState()
            canvas.translate(left + column * (_WIDTH + _GAP), top - (row + 1) * _HEIGHT)
            _draw_label(canvas, lettering, stored, each, company)
            canvas.restoreState()
        canvas.save()


def _bins(stored: StoredBatch) -> list[_Bin]:
    """The bins that hold pieces. A batch with none yet gets labels for its empty bins."""
    good, conceded, undisposed = _good_bins(stored), stored.conceded_count, stored.held_back(None)
    concession = _Bin("CONCESSION", conceded, "Did not pass, and accepted by concession")
    held = [
        _Bin("REJECT", undisposed[Verdict.FAIL], "Do not use"),
        _Bin("UNDECIDED", undisposed[Verdict.UNDECIDED], "Hold for a decision"),
        _Bin("REWORK", stored.held_back("rework").total(), "To be reworked and measured again"),
        _Bin("SCRAP", stored.held_back("scrap").total(), "Do not use"),
    ]
    filled = [each for each in (*good, concession) if each.count]
    held = [each for each in held if each.count]
    deliverable = [*_lot_bin(stored), *(filled if filled or held else good)]
    return [*(_with_standing(stored, each) for each in deliverable), *held]


def _good_bins(stored: StoredBatch) -> list[_Bin]:
    plan, delivery = stored.plan, stored.delivery
    bins = [_Bin("PASS", delivery.verdicts[Verdict.PASS], "Within limits")]
    if sorting := plan.sorting:
        sizes = stored.size_formats[sorting.characteristic]
        bins = [
            _Bin(
                grade.name,
                delivery.grades[grade.name],
                f"{sizes.range_text(grade.range)} {plan.unit}",
                colour=grade.colour or "",
                paints=grade.paints,
            )
            for grade in sorting.grading.grades
        ]
    if stored.standing.unmeasured == 0:
        return bins
    return [_of_sample(stored, each) for each in bins]


def _of_sample(stored: StoredBatch, contents: _Bin) -> _Bin:
    """A bin that cannot be taken for the rest of its batch, or for the decision on its lot."""
    title = f"SAMPLE: {contents.name}"
    if stored.lot and stored.lot.decision != "accept" and not stored.plan.sorting:
        title = "GOOD PIECES OF SAMPLE"
    return replace(contents, title=title, remark=f"{contents.remark}, measured pieces only")


def _lot_bin(stored: StoredBatch) -> list[_Bin]:
    """The label for the whole of a lot that has a plan."""
    if not (lot := stored.lot):
        return []
    remark = stored.plan.sampling.lot_text or ""
    return [_Bin("LOT", stored.standing.quantity, remark, title=f"LOT {lot.outcome.upper()}")]


def _with_standing(stored: StoredBatch, contents: _Bin) -> _Bin:
    """A bin that could be delivered, with its batch's standing as large as its name."""
    standing = stored.standing.of_delivery()
    if standing.conformity == "rejected":
        what = f"Sorted as {contents.name}" if stored.plan.sorting else ""
        what = contents.remark if contents.name == "LOT" else what
        remark = ". ".join(filter(None, ["Do not use", what, standing.reservations_text]))
        return _Bin("REJECTED", contents.count, remark, title=standing.headline)
    title = contents.title or contents.name
    if standing.released and not standing.reservations:
        return replace(contents, title=title, remark=f"{contents.remark}\n{standing.headline}")
    if len(title) <= 2:  # a grade's letter, which would be lost among the words
        title = f"GRADE {title}"
    remark = f"{contents.remark}. {standing.reservations_text}"
    return replace(contents, title=f"{title}\n{standing.headline}", remark=remark)


def _facts(stored: StoredBatch) -> tuple[str, str]:
    """What the pieces are, and where they come from, as two columns of lines."""
    batch, plan = stored.batch, stored.plan
    what = {
        "Part": batch.part,
        "Customer's part": plan.customer_part,
        "Drawing": plan.drawing,
        "Revision": plan.revision,
    }
    origin = {
        "Batch": batch.name,
        "Material lot": batch.material_lot,
        "Pieces from": str(stored.period) if stored.period else None,
        "Station": batch.station_name,
        "Printed": f"{datetime.now(UTC).astimezone():%Y-%m-%d}",
    }
    left, right = (
        "\n".join(f"{label} {value}" for label, value in column.items() if value)
        for column in (what, origin)
    )
    return left, right


def _draw_label(
    canvas: Canvas, lettering: Lettering, stored: StoredBatch, contents: _Bin, company: str
) -> None:
    write_text = partial(_draw_text, canvas, lettering)
    canvas.setStrokeColor(RULE)
    canvas.setLineWidth(0.3)
    canvas.roundRect(0, 0, _WIDTH, _HEIGHT, 2 * mm)
    canvas.translate(_PADDING, _PADDING)

    room, beside = _ROOM / mm, 26 if contents.colour else 0
    canvas.setStrokeColor(GREY)
    for place, paint in enumerate(contents.paints):
        stripe = 23 * mm / len(contents.paints)
        canvas.setFillColor(HexColor(paint))
        canvas.rect(place * stripe, 43 * mm, stripe, 14.7 * mm, fill=1)
    title = contents.title or contents.name
    size = write_text(title, _Box(beside, 59.5, room - beside, 17), 44, BOLD)
    write_text(contents.colour, _Box(0, 42.5, 24, 6), min(13, size), BOLD)
    write_text(contents.remark, _Box(beside, 42.5, room - beside, 8), min(9, size))

    count = "" if contents.count is None else count_of(contents.count, "piece")
    half, (what, origin) = room / 2, _facts(stored)
    write_text(count, _Box(0, 34.5, half - 2, 6.2), min(15, size), BOLD)
    write_text(company, _Box(half, 33, half, 4.5), min(9, size), BOLD)
    write_text(what, _Box(0, 28, half - 2, 13), min(8, size))
    write_text(origin, _Box(half, 28, half, 13), min(8, size))

    code = f"{stored.batch.name}/{contents.name}"
    canvas.setFillColor(black)
    if bars := _barcode(code):
        margin = (_ROOM - bars.width) / 2
        bars.drawOn(canvas, margin, 4 * mm)
        write_text(code, _Box(margin / mm, 3.5, room - margin / mm, 4), 8)
    else:
        QrCode(code, width=19 * mm, height=19 * mm).drawOn(canvas, -2 * mm, -3 * mm)
        write_text(code, _Box(19, 13, room - 19, 13), 8)


def _barcode(code: str) -> Code128 | None:
    """Code 128, which every scanner reads, if it can spell the text and fit on the label."""
    if not code.isascii():
        return None
    modules = Code128(code, barWidth=1, quiet=False).width + 20  # with its quiet zones
    bar = min(_ROOM / modules, _THICKEST_BAR)
    fits = bar >= _THINNEST_BAR
    return Code128(code, barWidth=bar, barHeight=10 * mm, quiet=False) if fits else None


def _draw_text(
    canvas: Canvas, lettering: Lettering, text: str, box: _Box, size: float, font: str = FONT
) -> float:
    """Draws all of a text as large as fits a box, with no word split if that can be helped.

    It gives the size of the type.
    """
    width, height, markup = box.width * mm, box.height * mm, lettering.markup(text)
    longest = max((lettering.width(word, font, 1) for word in text.split()), default=1)
    size = min(size, max(width / longest, _SMALLEST_FOR_A_WORD))
    while True:
        style = ParagraphStyle("label", fontName=font, fontSize=size, leading=1.15 * size)
        paragraph = Paragraph(markup, style)
        if (used := paragraph.wrap(width, height)[1]) <= height:
            paragraph.drawOn(canvas, box.left * mm, box.top * mm - used)
            return size
        size *= 0.92
