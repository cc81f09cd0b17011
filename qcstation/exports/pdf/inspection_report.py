"""The inspection report, as a PDF."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from hashlib import sha256
from itertools import islice
from pathlib import Path
from typing import assert_never

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import PageBreak, Spacer

from qcstation.exports.content.audit_trail import event_lines
from qcstation.exports.content.batch_summary import (
    HEAD_NOTE,
    Field,
    batch_fields,
    drawing_notes,
    gauges_used,
    grade_counts,
    issue_fields,
    judging_conventions,
    subtitle,
    title_with_method,
)
from qcstation.exports.content.piece_status import flags_text
from qcstation.exports.content.sampling_summary import (
    acceptance_qualification,
    is_lot_in_question,
    is_partly_measured,
    sampling_fields,
    sampling_text,
)
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.pdf.capability_section import add_capability
from qcstation.exports.pdf.engine_report import add_engines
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
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.inspection.verdicts import COUNTED_VERDICTS, Verdict
from qcstation.lengths import deviation_text
from qcstation.records.as_text import range_text, reading_text, size_text
from qcstation.records.event_rows import read_batch_event
from qcstation.records.events import (
    BatchAmended,
    BatchClosed,
    BatchEvent,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    DecisionSigned,
    DoubtRaised,
    DoubtResolved,
    ExclusionWithdrawn,
    FileImported,
    GaugeMastered,
    GaugeSetUp,
    MasteringWithdrawn,
    PieceDisposed,
    PieceExcluded,
    PieceFlagged,
    PieceScanned,
    PieceVoided,
    ReadingWithdrawn,
    RemeasurementRequested,
    SamplesMissed,
    SignalAnswered,
    SignalRaised,
    StrayReading,
    WildConfirmed,
    WildReading,
)
from qcstation.records.queries import StoredPiece
from qcstation.records.stored_batch import StoredBatch
from qcstation.records.tables import Event
from qcstation.text import count_of

MOST_ROWS = 1000
"""The most rows in each kind of list, shared among the batches."""
MOST_BATCHES = 100
"""The most batches that get pages of their own."""

_MOST_COLUMNS = 4
_STYLES = {Verdict.PASS: GOOD, "released": GOOD, Verdict.FAIL: BAD, "rejected": BAD}


class _Section(StrEnum):
    """The lists of events, by title, in the order in which they are printed."""

    CORRECTIONS = "Corrections"
    UNUSED_READINGS = "Readings that were doubted or not used"
    MASTERINGS = "Master checks"
    SIGNALS = "Signals at the bench"
    HISTORY = "Batch history"


def write(selection: ExportSelection, path: Path) -> None:
    if not selection.batches:
        document = Document("Assembly record", subtitle=subtitle(selection), footer="Times are UTC")
        document.fields(_fields_text(issue_fields(selection)), across=2)
        add_engines(document, selection)
        document.save(path)
        return
    batches = selection.batches
    number = sha256(f"{selection.period}{[each.head for each in batches]}".encode()).hexdigest()[
        :10
    ]
    issue = [("Report", number.upper()), *issue_fields(selection)]
    footer = f"Report {number.upper()} · Times are UTC"
    footer += f" · Chain head {batches[0].head}" if len(batches) == 1 else ""
    document = Document("Inspection report", subtitle=subtitle(selection), footer=footer)

    if len(batches) == 1:
        _add_outcome(document, batches[0], issue)
        add_capability(document, selection.stage(0.1, 0.7))
        _add_evidence(document, batches[0], MOST_ROWS)
        _add_pieces(document, batches[0])
    else:
        document.fields(_fields_text(issue), across=2)
        _add_overview(document, batches)
        add_capability(document, selection.stage(0.1, 0.5))
        for done, stored in enumerate(batches if len(batches) <= MOST_BATCHES else ()):
            selection.progress(0.5 + 0.3 * done / len(batches))
            document.add(PageBreak())
            document.heading(f"Batch {stored.batch.name} at {stored.batch.station_name}")
            _add_outcome(document, stored, [])
            _add_evidence(document, stored, MOST_ROWS // len(batches))
    add_engines(document, selection)
    document.heading("Checking this report")
    document.table(
        ["Batch", "Station", "Chain head"],
        ([each.batch.name, each.batch.station_name, Cell(each.head, NOTE)] for each in batches),
        widths=[2, 2, 7],
    )
    document.paragraph(HEAD_NOTE, NOTE)
    document.save(path)


def _add_overview(document: Document, batches: Sequence[StoredBatch]) -> None:
    document.heading("Batches")
    rows: list[list[object]] = []
    for stored in batches:
        batch = stored.batch
        about = [
            batch.name,
            batch.station_name,
            batch.part,
            batch.time[:10],
            _status_cell(stored.state),
        ]
        rows.append([*about, *_counts(stored)])
    totals = [Cell(str(sum(column)), STRONG) for column in zip(*map(_counts, batches), strict=True)]
    document.table(
        ["Batch", "Station", "Part", "Opened", "State", "Pieces", "Pass", "Fail", "Undecided"],
        [*rows, ["All", "", "", "", "", *totals]],
        right=range(5, 9),
    )
    if sampled := [each for each in batches if each.lot or is_partly_measured(each)]:
        document.table(
            ["Batch", "Sampling"],
            ([each.batch.name, sampling_text(each)] for each in sampled),
            widths=[1, 5],
        )
    if len(batches) > MOST_BATCHES:
        document.paragraph(
            f"With more than {MOST_BATCHES} batches, none has pages of its own. Export a shorter"
            " period, or one batch, for its grades, rejects, gauges and release.",
            NOTE,
        )


def _add_outcome(document: Document, stored: StoredBatch, issue: list[Field]) -> None:
    document.fields(_fields_text(batch_fields(stored) + issue), across=2)
    document.heading("Result")
    if lot := stored.lot:
        style = {"accept": GOOD, "reject": BAD, None: DOUBTFUL}[lot.decision]
        document.paragraph(f"{lot}.", DOUBTFUL if acceptance_qualification(stored) else style)
    document.paragraph(*_result_sentence(stored))
    document.fields(sampling_fields(stored))
    if stored.flagged_count:
        flagged = count_of(stored.flagged_count, "piece is", "pieces are")
        document.paragraph(f"{flagged} flagged: see the list of flagged pieces.", DOUBTFUL)
    document.table(
        ["Valid pieces", "Pass", "Fail", "Undecided", "Void or abandoned"],
        [[*_counts(stored), stored.void_count]],
        right=range(5),
        widths=[1] * 5,
    )
    if grades := grade_counts(stored):
        passed, unit = stored.tally.grades.total(), stored.plan.unit
        document.table(
            ["Grade", "Colour", f"Range, {unit}", "Pieces", "Share"],
            (
                [
                    Cell(grade.name, STRONG),
                    swatch(grade.paints, grade.colour or ""),
                    range_text(grade.range, unit),
                    count,
                    f"{100 * count / passed:.1f} %" if passed else "",
                ]
                for grade, count in grades
            ),
            right=(3, 4),
            widths=[1] * 5,
        )
    _add_limits(document, stored)
    _add_release(document, stored)


def _result_sentence(stored: StoredBatch) -> tuple[str, ParagraphStyle]:
    pieces, _, failed, undecided = _counts(stored)
    scope = f" from {stored.period}" if stored.period else ""
    if not pieces:
        return f"There are no valid pieces{scope}.", DOUBTFUL
    if not failed and not undecided:
        if out := sum(found.verdicts[Verdict.FAIL] for found in stored.reading_totals()):
            words = f"The {count_of(pieces, 'valid piece')} measured{scope} passed by grade, with"
            return f"{words} {count_of(out, 'other reading')} outside the limits below.", DOUBTFUL
        words = f"Every valid piece{scope} conforms to the limits below."
        if is_partly_measured(stored):
            words = (
                f"The {count_of(pieces, 'valid piece')} measured{scope} met the limits below."
                " Nothing is claimed for the rest of the batch."
            )
        return words, DOUBTFUL if is_lot_in_question(stored) else GOOD
    outcomes = ((failed, "failed"), (undecided, "stayed undecided"))
    found = [f"{count} {outcome}" for count, outcome in outcomes if count]
    words = f"Of {count_of(pieces, 'valid piece')}{scope}, {' and '.join(found)}."
    return words, BAD if failed else DOUBTFUL


def _add_limits(document: Document, stored: StoredBatch) -> None:
    document.heading("Limits and readings")
    plan, rows = stored.plan, []
    for found in stored.reading_totals():
        each, failed = found.characteristic, found.verdicts[Verdict.FAIL]
        without_limits = "go / no-go" if each.is_check else "none"
        extremes = (found.smallest, found.largest)
        rows.append(
            [
                title_with_method(each),
                each.limits.text(plan.unit) if each.limits else without_limits,
                each.limits.source if each.limits else "",
                found.verdicts.total(),
                *("" if end is None else size_text(plan, each.name, end) for end in extremes),
                Cell(str(failed), BAD if failed else BODY),
            ]
        )
    headings = ["Characteristic", f"Limits, {plan.unit}", "Source"]
    document.table([*headings, "Readings", "Smallest", "Largest", "Out"], rows, right=range(3, 7))
    if notes := list(drawing_notes(plan)):
        document.table(["Characteristic", "How it is found"], notes)
    document.paragraph(" ".join(judging_conventions(plan)), NOTE)


def _add_release(document: Document, stored: StoredBatch) -> None:
    document.heading("Release", room=130)
    fields: list[tuple[str, object]] = [("State", _status_cell(stored.state))]
    if decision := stored.decision:
        fields += [("By", f"{decision.person}, {_time_text(decision.time)} UTC")]
        fields += [("Reason", decision.reason)] if decision.reason else []
    else:
        fields = [("State", Cell(f"NOT RELEASED: the batch is {stored.state}", DOUBTFUL))]
    if doubts := stored.doubts():
        fields.append(("The batch has", ", ".join(doubts)))
    document.fields(fields)
    document.add(Spacer(0, 14))
    document.fields([("Validated by", ""), ("Role", ""), ("Date, signature", "")], across=3)
    document.paragraph(
        "A release is a name entered at the station. This report is an inspection certificate only"
        " once an authorised inspection representative has validated it.",
        NOTE,
    )


def _add_evidence(document: Document, stored: StoredBatch, most: int) -> None:
    """Adds the lists that bear on a batch's result, with at most `most` rows in each."""

    def piece_row(each: StoredPiece) -> list[object]:
        piece = each.piece
        return [
            piece.serial,
            _status_cell(piece.verdict),
            _join(piece.reason, flags_text(piece.flag, each.flagged)),
            _readings_cell(stored.plan, each, stored.plan.characteristics),
            _time_text(piece.measured or piece.time),
        ]

    headings = ["Piece", "Verdict", "Why", f"Readings, {stored.plan.unit}", "Time"]
    rejects, flagged = map(piece_row, stored.rejects()), map(piece_row, stored.flagged_pieces())
    _add_list(document, "Rejects and undecided pieces", headings, rejects, most, empty="None.")
    _add_list(document, "Flagged pieces", headings, flagged, most)
    _add_events(document, stored, most)
    _add_gauges(document, stored, most)


def _add_gauges(document: Document, stored: StoredBatch, most: int) -> None:
    headings = ["Gauge", "Protocol", "Asset", "Certificate", "Calibration when used", "U (k = 2)"]
    rows = (
        [
            gauge.name,
            gauge.protocol,
            gauge.asset,
            gauge.certificate,
            f"valid, due {gauge.due}" if gauge.due else Cell("not recorded", DOUBTFUL),
            deviation_text(gauge.uncertainty, stored.plan.unit) if gauge.uncertainty else "",
        ]
        for gauge in gauges_used(stored)
    )
    empty = "No reading came from a gauge of this station."
    _add_list(document, "Gauges", headings, rows, most, empty=empty)


def _add_events(document: Document, stored: StoredBatch, most: int) -> None:
    sections: dict[_Section, list[Event]] = {section: [] for section in _Section}
    for row in stored.events():
        if section := _section_of(read_batch_event(row)):
            sections[section].append(row)
    headings = ["Time", "What", "Piece", "By", "Detail and reason"]
    for section, events in sections.items():
        rows = (
            [
                _time_text(line.time),
                line.action,
                line.serial,
                line.person,
                _join(line.detail, line.reason),
            ]
            for line in event_lines(stored, events)
        )
        empty = "None." if section is _Section.CORRECTIONS else ""
        _add_list(document, section.value, headings, rows, most, empty=empty)


def _section_of(event: BatchEvent) -> _Section | None:
    match event:
        case PieceVoided() | ReadingWithdrawn() | DoubtRaised() | DoubtResolved():
            return _Section.CORRECTIONS
        case PieceExcluded() | ExclusionWithdrawn() | PieceDisposed():
            return _Section.CORRECTIONS
        case WildReading() | WildConfirmed() | StrayReading():
            return _Section.UNUSED_READINGS
        case GaugeMastered() | MasteringWithdrawn():
            return _Section.MASTERINGS
        case GaugeSetUp() if event.setup.conditions.second is not None:
            return _Section.MASTERINGS  # for the gain that the two masters gave
        case SignalRaised() | SignalAnswered():
            return _Section.SIGNALS
        case FileImported() | BatchClosed() | BatchReopened() | BatchReleased() | BatchRejected():
            return _Section.HISTORY
        case SamplesMissed() | BatchAmended() | DecisionSigned():
            return _Section.HISTORY
        case PieceScanned() | RemeasurementRequested() | PieceFlagged() | GaugeSetUp():
            return None  # shown by the lists of pieces, corrections, flagged pieces and gauges
        case _:
            assert_never(event)


def _add_pieces(document: Document, stored: StoredBatch) -> None:
    characteristics, graded = stored.plan.characteristics, bool(stored.plan.sorting)
    columns = (
        [[each] for each in characteristics]
        if len(characteristics) <= _MOST_COLUMNS
        else [list(characteristics)]
    )
    titles = [column[0].name if len(column) == 1 else "Readings" for column in columns]

    def rows() -> Iterator[list[object]]:
        for each in stored.pieces():
            piece = each.piece
            verdict = Cell(f"void ({piece.verdict})", NOTE) if each.voided else None
            yield [
                piece.serial,
                *(_readings_cell(stored.plan, each, column) for column in columns),
                verdict or _status_cell(piece.verdict),
                *([piece.grade] if graded else []),
                _time_text(piece.measured or piece.time),
                piece.operator,
            ]

    headings = ["Piece", *titles, "Verdict", *(["Grade"] if graded else []), "Time", "Operator"]
    _add_list(document, f"Pieces, with sizes in {stored.plan.unit}", headings, rows(), MOST_ROWS)


def _add_list(
    document: Document,
    title: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    most: int,
    *,
    empty: str = "",
) -> None:
    """Adds a table of at most `most` rows. With none it adds `empty`, or if that is "", nothing."""
    listed = list(islice(rows, most + 1))
    if not (listed or empty):
        return
    document.heading(title)
    if len(listed) > most:
        document.paragraph(f"Only the first {most} are listed. The xlsx export has all.", DOUBTFUL)
    if listed:
        document.table(headings, listed[:most])
    else:
        document.paragraph(empty)


def _readings_cell(
    plan: Plan, stored: StoredPiece, characteristics: Sequence[Characteristic]
) -> Cell:
    lines, failed = [], False
    for each in characteristics:
        own = [reading for reading in stored.readings if reading.characteristic == each.name]
        failed |= any(reading.verdict == Verdict.FAIL for reading in own)
        own.sort(key=lambda reading: reading.point)
        texts = [reading_text(reading, plan) for reading in own]
        if names := each.point_names:
            texts = [f"{names[r.point - 1]} {text}" for r, text in zip(own, texts, strict=True)]
        if values := ("\n" if names and len(characteristics) == 1 else "; ").join(texts):
            lines.append(f"{each.name} {values}" if len(characteristics) > 1 else values)
    return Cell("\n".join(lines), BAD if failed and len(characteristics) == 1 else BODY)


def _counts(stored: StoredBatch) -> list[int]:
    tally = stored.tally
    return [tally.pieces, *(tally.verdicts[each] for each in COUNTED_VERDICTS)]


def _join(*texts: str | None) -> str:
    return " · ".join(filter(None, texts))


def _status_cell(word: str) -> Cell:
    return Cell(word.upper(), _STYLES.get(word, DOUBTFUL))


def _fields_text(fields: Iterable[Field]) -> list[tuple[str, str]]:
    return [(k, f"{_time_text(v)} UTC" if isinstance(v, datetime) else v) for k, v in fields]


def _time_text(time: datetime | str) -> str:
    return str(time)[:19].replace("T", " ")
