"""The first page of a batch in a report: its standing, counts, limits and release."""

from collections.abc import Iterable
from datetime import datetime

from reportlab.lib.styles import ParagraphStyle

from qcstation.exports.content.batch_summary import (
    Field,
    batch_fields,
    drawing_notes,
    judging_conventions,
    title_with_method,
)
from qcstation.exports.content.sampling_summary import (
    sampling_fields,
)
from qcstation.exports.pdf.page import (
    BAD,
    BODY,
    DOUBTFUL,
    GOOD,
    NOTE,
    STRONG,
    Cell,
    Document,
    swatch,
)
from qcstation.inspection.plan import Characteristic
from qcstation.inspection.verdicts import COUNTED_VERDICTS, Verdict
from qcstation.records.queries import Tally
from qcstation.records.standing import Standing, Tone
from qcstation.records.stored_batch import ReadingTotals, StoredBatch
from qcstation.text import count_of

TONES: dict[Tone, ParagraphStyle] = {"bad": BAD, "doubtful": DOUBTFUL, "good": GOOD}


def add_standing(document: Document, standing: Standing, *, large: bool = True) -> None:
    document.banner(standing.headline, standing.statement, TONES[standing.tone], large=large)


def add_result(document: Document, stored: StoredBatch, issue: list[Field]) -> None:
    document.fields(fields_text(batch_fields(stored) + issue), across=2)
    document.heading("Result")
    if stored.period:
        document.paragraph(
            f"The counts and figures are of the pieces from {stored.period}. The standing above,"
            " the retests and the release are those of the whole batch."
        )
    if stored.lot:
        document.paragraph(f"{stored.lot}.", TONES[stored.standing.tone])
    pieces, _, failed, undecided = counts_of(stored)
    outcomes = {"failed": failed, "stayed undecided": undecided}
    if found := " and ".join(f"{count} {what}" for what, count in outcomes.items() if count):
        text = f"Of {count_of(pieces, 'valid piece')}, {found}."
        document.paragraph(text, BAD if failed else DOUBTFUL)
    document.fields(sampling_fields(stored))
    counts = dict(
        zip(("Valid pieces", "Pass", "Fail", "Undecided"), counts_of(stored), strict=True)
    )
    counts |= {"Void or abandoned": stored.void_count, "Retests": stored.standing.retests}
    if stored.dispositions:
        counts["Scrap"] = stored.held_back("scrap").total()
        counts["Rework"] = stored.held_back("rework").total()
        counts["Concession"] = stored.conceded_count
    document.table(list(counts), [list(counts.values())], right=range(len(counts)))
    add_grades(document, stored, stored.tally)
    _add_limits(document, stored)
    _add_release(document, stored)


def add_grades(document: Document, stored: StoredBatch, tally: Tally) -> None:
    if not (sorting := stored.plan.sorting):
        return
    graded, sizes = tally.grades.total(), stored.size_formats[sorting.characteristic]
    document.table(
        ["Grade", "Colour", f"Range, {stored.plan.unit}", "Pieces", "Share"],
        (
            [
                Cell(grade.name, STRONG),
                swatch(grade.paints, grade.colour or ""),
                sizes.range_text(grade.range),
                tally.grades[grade.name],
                f"{100 * tally.grades[grade.name] / graded:.1f} %" if graded else "",
            ]
            for grade in sorting.grading.grades
        ),
        right=(3, 4),
        widths=[1] * 5,
    )


def limits_text(stored: StoredBatch, characteristic: Characteristic) -> str:
    if limits := characteristic.limits:
        return stored.size_formats[characteristic.name].range_text(limits)
    return "go / no-go" if characteristic.is_check else "none"


def totals_cells(stored: StoredBatch, totals: ReadingTotals) -> list[object]:
    """The count of a characteristic's readings, the smallest, the largest and those out."""
    limits, failed = totals.characteristic.limits, totals.verdicts[Verdict.FAIL]
    sizes = stored.size_formats[totals.characteristic.name]
    # A scheme that rounds before it judges can pass a size just beyond a limit.
    all_passed = totals.verdicts[Verdict.PASS] == totals.verdicts.total()

    def cell(size: int) -> Cell:
        return Cell(sizes.text(size), BODY if all_passed or not limits or size in limits else BAD)

    ends = ("" if end is None else cell(end) for end in (totals.smallest, totals.largest))
    return [totals.verdicts.total(), *ends, Cell(str(failed), BAD if failed else BODY)]


def signature_note(stored: StoredBatch) -> str:
    """What vouches for the name on a release or a rejection."""
    if signature := stored.signature:
        return f"{signature.name} signed this decision in the records, with key {signature.key_id}."
    return "The name was entered at the station. It is not an electronic signature."


def counts_of(stored: StoredBatch) -> list[int]:
    """The valid pieces, and those of each verdict."""
    tally = stored.tally
    return [tally.pieces, *(tally.verdicts[each] for each in COUNTED_VERDICTS)]


def fields_text(fields: Iterable[Field]) -> list[tuple[str, str]]:
    return [(k, f"{utc_text(v)} UTC" if isinstance(v, datetime) else v) for k, v in fields]


def utc_text(time: datetime | str) -> str:
    return str(time)[:19].replace("T", " ")


def _add_limits(document: Document, stored: StoredBatch) -> None:
    document.heading("Limits and readings")
    plan, rows = stored.plan, []
    for totals in stored.reading_totals():
        each = totals.characteristic
        source = each.limits.source if each.limits else ""
        about = [title_with_method(each), limits_text(stored, each), source]
        rows.append([*about, *totals_cells(stored, totals)])
    headings = ["Characteristic", f"Limits, {plan.unit}", "Source"]
    document.table([*headings, "Readings", "Smallest", "Largest", "Out"], rows, right=range(3, 7))
    if notes := list(drawing_notes(plan)):
        document.table(["Characteristic", "Details"], notes)
    document.paragraph(" ".join(judging_conventions(plan)), NOTE)


def _add_release(document: Document, stored: StoredBatch) -> None:
    document.heading("Release", room=120)
    standing = stored.standing
    fields: list[tuple[str, object]] = [("Standing", Cell(standing.headline, TONES[standing.tone]))]
    if not (decision := stored.decision):
        document.fields([*fields, ("State", f"The batch is {stored.state}.")])
        return
    fields += [("By", f"{decision.person}, {utc_text(decision.time)} UTC")]
    fields += [("Reason", decision.reason)] if decision.reason else []
    document.fields(fields)
    document.paragraph(signature_note(stored), NOTE)
    if not stored.signature:
        document.lines_to_fill_in("Validated by", "Role", "Date, signature")
