"""The lists in a report that bear out a batch's result: pieces, events and gauges."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from itertools import islice
from typing import assert_never

from reportlab.lib.styles import ParagraphStyle

from qcstation.exports.content.audit_trail import event_lines, printed_reading
from qcstation.exports.content.batch_summary import (
    GaugeUsed,
    gauges_used,
    import_note,
)
from qcstation.exports.content.piece_status import disposition_text, flags_text
from qcstation.exports.pdf.batch_result import utc_text
from qcstation.exports.pdf.page import (
    BAD,
    BODY,
    DOUBTFUL,
    GOOD,
    NOTE,
    Cell,
    Document,
)
from qcstation.inspection.plan import Characteristic
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import UNIT_WORDS, deviation_text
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

_MOST_COLUMNS = 4
_STYLES: dict[str, ParagraphStyle] = {Verdict.PASS: GOOD, Verdict.FAIL: BAD}


class _Section(StrEnum):
    """The lists of events, by title, in the order in which they are printed."""

    CORRECTIONS = "Corrections"
    UNUSED_READINGS = "Readings that were doubted or not used"
    MASTERINGS = "Master checks"
    SIGNALS = "Signals at the bench"
    HISTORY = "Batch history"


def add_evidence(document: Document, stored: StoredBatch, most: int) -> None:
    """Adds the lists that bear on a batch's result, with at most `most` rows in each."""

    def piece_row(each: StoredPiece) -> list[object]:
        piece, disposal = each.piece, stored.dispositions.get(each.piece.piece)
        return [
            piece.serial,
            _verdict_cell(stored, each),
            _join(piece.reason, flags_text(piece.flag, each.flagged), disposition_text(disposal)),
            _readings_cell(stored, each, stored.plan.characteristics),
            utc_text(piece.measured or piece.time),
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
            _calibration_cell(stored, gauge),
            deviation_text(gauge.uncertainty, stored.plan.unit) if gauge.uncertainty else "",
        ]
        for gauge in gauges_used(stored)
    )
    empty = "No reading came from a gauge of this station."
    _add_list(document, "Gauges", headings, rows, most, empty=empty, warning=import_note(stored))


def _calibration_cell(stored: StoredBatch, gauge: GaugeUsed) -> Cell:
    if not gauge.due:
        return Cell("not recorded", DOUBTFUL)
    if stored.clock_went_back:
        return Cell(f"due {gauge.due}, but the clock was set back during this batch", DOUBTFUL)
    return Cell(f"valid, due {gauge.due}")


def _add_events(document: Document, stored: StoredBatch, most: int) -> None:
    sections: dict[_Section, list[Event]] = {section: [] for section in _Section}
    for row in stored.events():
        if section := _section_of(read_batch_event(row)):
            sections[section].append(row)
    headings = ["Time", "What", "Piece", "By", "Detail and reason"]
    for section, events in sections.items():
        rows = (
            [
                utc_text(line.time),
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


def add_pieces(document: Document, stored: StoredBatch, most: int) -> None:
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
            yield [
                piece.serial,
                *(_readings_cell(stored, each, column) for column in columns),
                _verdict_cell(stored, each),
                *([piece.grade] if graded else []),
                utc_text(piece.measured or piece.time),
                piece.operator,
            ]

    headings = ["Piece", *titles, "Verdict", *(["Grade"] if graded else []), "Time", "Operator"]
    title = f"Pieces, with sizes in {UNIT_WORDS[stored.plan.unit]}"
    _add_list(document, title, headings, rows(), most)


def _add_list(
    document: Document,
    title: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    most: int,
    *,
    empty: str = "",
    warning: str = "",
) -> None:
    """Adds a table of at most `most` rows. With none it adds `empty`, or if that is "", nothing."""
    listed = list(islice(rows, most + 1))
    if not (listed or empty):
        return
    document.heading(title)
    if warning:
        document.paragraph(warning, DOUBTFUL)
    if len(listed) > most:
        document.paragraph(f"Only the first {most} are listed. The xlsx export has all.", DOUBTFUL)
    if listed:
        document.table(headings, listed[:most])
    else:
        document.paragraph(empty)


def _readings_cell(
    stored: StoredBatch, piece: StoredPiece, characteristics: Sequence[Characteristic]
) -> Cell:
    lines, failed = [], False
    for each in characteristics:
        own = [reading for reading in piece.readings if reading.characteristic == each.name]
        failed |= any(reading.verdict == Verdict.FAIL for reading in own)
        own.sort(key=lambda reading: reading.point)
        texts = [printed_reading(stored, reading) for reading in own]
        if names := each.point_names:
            texts = [f"{names[r.point - 1]} {text}" for r, text in zip(own, texts, strict=True)]
        if values := ("\n" if names and len(characteristics) == 1 else "; ").join(texts):
            lines.append(
                f"{each.name}\N{NO-BREAK SPACE}{values}" if len(characteristics) > 1 else values
            )
    between = "\n" if len(lines) <= _MOST_COLUMNS else " · "
    return Cell(between.join(lines), BAD if failed and len(characteristics) == 1 else BODY)


def _verdict_cell(stored: StoredBatch, each: StoredPiece) -> Cell:
    """A verdict with all that qualifies it."""
    piece = each.piece
    disposal = stored.dispositions.get(piece.piece)
    marks: list[str] = [disposal.event.disposition] if disposal else []
    marks += ["flagged"] if each.flagged or (piece.flag and piece.verdict == Verdict.PASS) else []
    marks += ["imported"] if piece.piece in stored.imported_numbers else []
    if each.voided:
        return Cell(f"void ({', '.join([piece.verdict, *marks])})", NOTE)
    style = _STYLES.get(piece.verdict, DOUBTFUL)
    text = ", ".join([piece.verdict.upper(), *marks])
    return Cell(text, DOUBTFUL if marks and style is GOOD else style)


def _join(*texts: str | None) -> str:
    return " · ".join(filter(None, texts))
