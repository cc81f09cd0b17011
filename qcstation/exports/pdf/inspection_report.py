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
from sqlmodel import col

from qcstation.exports.content.audit_trail import steps
from qcstation.exports.content.batch_summary import (
    HEAD_NOTE,
    BatchSummary,
    Field,
    dossiers,
    issue_fields,
    subject,
)
from qcstation.exports.content.pooled_capability import assess, pools
from qcstation.exports.content.selection import ExportSelection, flags
from qcstation.exports.pdf import plots
from qcstation.exports.pdf.engine_report import add_engines
from qcstation.exports.pdf.page import BAD, BODY, DOUBTFUL, GOOD, NOTE, STRONG, Cell, Paper, swatch
from qcstation.inspection.plan import Characteristic
from qcstation.inspection.verdicts import COUNTED_VERDICTS
from qcstation.lengths import mm, um
from qcstation.records.batches import open_doubts
from qcstation.records.event_details import reading_text
from qcstation.records.event_rows import read_batch_event
from qcstation.records.events import (
    BatchClosed,
    BatchEvent,
    BatchRejected,
    BatchReleased,
    BatchReopened,
    FileImported,
    GaugeMastered,
    GaugeSetUp,
    PieceFlagged,
    PieceScanned,
    PieceVoided,
    ReadingWithdrawn,
    RemeasurementRequested,
    SignalAnswered,
    SignalRaised,
    StrayReading,
    WildConfirmed,
    WildReading,
)
from qcstation.records.queries import StoredPiece
from qcstation.records.tables import Event, Piece
from qcstation.statistics.as_text import describe
from qcstation.text import count_of

MOST_ROWS = 1000
"""In each kind of list, shared among the batches."""
MOST_BATCHES = 100
"""That get pages of their own."""

_MOST_COLUMNS = 4
_STYLES = {"pass": GOOD, "released": GOOD, "fail": BAD, "rejected": BAD}


class _Section(StrEnum):
    """The lists of events, by title, in the order in which they are printed."""

    CORRECTIONS = "Corrections"
    UNUSED_READINGS = "Readings that were doubted or not used"
    MASTERINGS = "Master checks"
    SIGNALS = "Signals at the bench"
    HISTORY = "Batch history"


def write(extract: ExportSelection, path: Path) -> None:
    if not extract.batches:
        paper = Paper("Assembly record", subtitle=subject(extract), footer="Times are UTC")
        paper.fields(_in_words(issue_fields(extract)), across=2)
        add_engines(paper, extract)
        paper.save(path)
        return
    every = dossiers(extract)
    number = sha256(f"{extract.period}{[each.head for each in every]}".encode()).hexdigest()[:10]
    issue = [("Report", number.upper()), *issue_fields(extract)]
    footer = f"Report {number.upper()} · Times are UTC"
    footer += f" · Chain head {every[0].head}" if len(every) == 1 else ""
    paper = Paper("Inspection report", subtitle=subject(extract), footer=footer)

    if len(every) == 1:
        _add_outcome(paper, every[0], issue)
        _add_capability(paper, extract.stage(0.1, 0.7))
        _add_evidence(paper, every[0], MOST_ROWS)
        _add_pieces(paper, every[0])
    else:
        paper.fields(_in_words(issue), across=2)
        _add_overview(paper, every)
        _add_capability(paper, extract.stage(0.1, 0.5))
        for done, dossier in enumerate(every if len(every) <= MOST_BATCHES else ()):
            extract.progress(0.5 + 0.3 * done / len(every))
            paper.add(PageBreak())
            paper.heading(f"Batch {dossier.batch.name} at {dossier.batch.station_name}")
            _add_outcome(paper, dossier, [])
            _add_evidence(paper, dossier, MOST_ROWS // len(every))
    add_engines(paper, extract)
    paper.heading("Checking this report")
    paper.table(
        ["Batch", "Station", "Chain head"],
        ([each.batch.name, each.batch.station_name, Cell(each.head, NOTE)] for each in every),
        widths=[2, 2, 7],
    )
    paper.paragraph(HEAD_NOTE.replace("`", '"'), NOTE)
    paper.save(path)


def _add_overview(paper: Paper, every: Sequence[BatchSummary]) -> None:
    paper.heading("Batches")
    rows: list[list[object]] = [
        [batch.name, batch.station_name, batch.part, batch.time[:10], _marked(each.state)]
        for each in every
        for batch in [each.batch]
    ]
    counts = [_counts(each) for each in every]
    totals = [Cell(str(sum(column)), STRONG) for column in zip(*counts, strict=True)]
    paper.table(
        ["Batch", "Station", "Part", "Opened", "State", "Pieces", "Pass", "Fail", "Undecided"],
        [*([*a, *b] for a, b in zip(rows, counts, strict=True)), ["All", "", "", "", "", *totals]],
        right=range(5, 9),
    )
    if len(every) > MOST_BATCHES:
        paper.paragraph(
            f"With more than {MOST_BATCHES} batches, none has pages of its own. Export a shorter"
            " period, or one batch, for its grades, rejects, gauges and release.",
            NOTE,
        )


def _add_outcome(paper: Paper, dossier: BatchSummary, issue: list[Field]) -> None:
    paper.fields(_in_words(dossier.fields() + issue), across=2)
    paper.heading("Result")
    paper.paragraph(*_statement(dossier))
    if dossier.flagged:
        flagged = count_of(dossier.flagged, "piece is", "pieces are")
        paper.paragraph(f"{flagged} flagged: see the list of flagged pieces.", DOUBTFUL)
    paper.table(
        ["Valid pieces", "Pass", "Fail", "Undecided", "Void or abandoned"],
        [[*_counts(dossier), dossier.void]],
        right=range(5),
        widths=[1] * 5,
    )
    if dossier.grades:
        passed = dossier.tally.grades.total()
        paper.table(
            ["Grade", "Colour", "Range, mm", "Pieces", "Share"],
            (
                [
                    Cell(grade.name, STRONG),
                    swatch(grade.paints, grade.colour or ""),
                    grade.range,
                    count,
                    f"{100 * count / passed:.1f} %" if passed else "",
                ]
                for grade, count in dossier.grades
            ),
            right=(3, 4),
            widths=[1] * 5,
        )
    _add_limits(paper, dossier)
    _add_release(paper, dossier)


def _statement(dossier: BatchSummary) -> tuple[str, ParagraphStyle]:
    pieces, _, failed, undecided = _counts(dossier)
    scope = f" from {dossier.period}" if dossier.period else ""
    if not pieces:
        return f"There are no valid pieces{scope}.", DOUBTFUL
    if not failed and not undecided:
        return f"Every valid piece{scope} conforms to the limits below.", GOOD
    found = [f"{failed} failed"] * bool(failed) + [f"{undecided} stayed undecided"] * bool(
        undecided
    )
    words = f"Of {count_of(pieces, 'valid piece')}{scope}, {' and '.join(found)}."
    return words, BAD if failed else DOUBTFUL


def _add_limits(paper: Paper, dossier: BatchSummary) -> None:
    paper.heading("Limits and readings")
    rows = []
    for found in dossier.findings():
        each, failed = found.characteristic, found.verdicts["fail"]
        rows.append(
            [
                _titled(each),
                each.limits or "go / no-go",
                each.limits.source if each.limits else "",
                found.verdicts.total(),
                *("" if end is None else mm(end) for end in (found.smallest, found.largest)),
                Cell(str(failed), BAD if failed else BODY),
            ]
        )
    headings = ["Characteristic", "Limits, mm", "Source", "Readings", "Smallest", "Largest", "Out"]
    paper.table(headings, rows, right=range(3, 7))
    paper.paragraph(" ".join(dossier.conventions()), NOTE)


def _add_release(paper: Paper, dossier: BatchSummary) -> None:
    paper.heading("Release", room=130)
    fields: list[tuple[str, object]] = [("State", _marked(dossier.state))]
    if decision := dossier.decision:
        fields += [("By", f"{decision.person}, {_when(decision.time)} UTC")]
        fields += [("Reason", decision.reason)] if decision.reason else []
    else:
        fields = [("State", Cell(f"NOT RELEASED: the batch is {dossier.state}", DOUBTFUL))]
    if doubts := open_doubts(dossier.records, dossier.batch):
        fields.append(("The batch has", ", ".join(doubts)))
    paper.fields(fields)
    paper.add(Spacer(0, 14))
    paper.fields([("Validated by", ""), ("Role", ""), ("Date, signature", "")], across=3)
    paper.paragraph(
        "A release is a name entered at the station. This report is an inspection certificate only"
        " once an authorised inspection representative has validated it.",
        NOTE,
    )


def _add_capability(paper: Paper, extract: ExportSelection) -> None:
    found, conventions = pools(extract.batches), set()
    for done, pool in enumerate(found):
        extract.progress(done / len(found))
        result = assess(extract.records, pool, extract.period)
        if not result.capability.n:
            continue
        wording, several = describe(result.capability), len(extract.batches) > 1
        part = f" of {pool.plan.part}" if several else ""
        paper.heading(f"{pool.characteristic.title}{part}", room=plots.HEIGHT + 200)
        pooled = f", in {pool.batch_names}" if several else ""
        paper.paragraph(" ".join([f"Charted: {pool.charted}{pooled}.", *result.remarks]), NOTE)
        paper.add(plots.plot(result.capability, paper.width))
        paper.add(Spacer(0, 6))
        paper.fields(wording.rows, across=2)
        for warning in wording.warnings:
            paper.paragraph(warning, DOUBTFUL)
        for table in wording.tables:
            listed = "; ".join(f"{signal} (point {point})" for point, signal in table.rows)
            paper.paragraph(f"{table.title}: {listed}.", NOTE)
        conventions.add(wording.conventions)
    for convention in sorted(conventions):
        paper.paragraph(convention, NOTE)


def _add_evidence(paper: Paper, dossier: BatchSummary, most: int) -> None:
    records, batch = dossier.records, dossier.batch
    for title, which, empty in (
        ("Rejects and undecided pieces", col(Piece.verdict).in_(["fail", "undecided"]), "None."),
        ("Flagged pieces", dossier.is_flagged(), ""),
    ):
        _add_list(
            paper,
            title,
            ["Piece", "Verdict", "Why", "Readings, mm", "Time"],
            (
                [
                    each.piece.serial,
                    _marked(each.piece.verdict),
                    _joined(each.piece.reason, flags(each.piece.flag, each.flagged)),
                    _values(each, dossier.plan.characteristics),
                    _when(each.piece.measured or each.piece.time),
                ]
                for each in records.inspected(batch, which, *dossier.period.pieces())
                if each.valid
            ),
            most,
            empty,
        )
    sections: dict[_Section, list[Event]] = {section: [] for section in _Section}
    for row in records.events(batch):
        if section := _section_of(read_batch_event(row)):
            sections[section].append(row)
    for section, rows in sections.items():
        _add_list(
            paper,
            section.value,
            ["Time", "What", "Piece", "By", "Detail and reason"],
            (
                [_when(s.time), s.action, s.serial, s.person, _joined(s.detail, s.reason)]
                for s in steps(records, batch, rows)
            ),
            most,
            empty="None." if section is _Section.CORRECTIONS else "",
        )
    _add_list(
        paper,
        "Gauges",
        ["Gauge", "Protocol", "Asset", "Certificate", "Calibration when used", "U (k = 2)"],
        (
            [
                gauge.name,
                gauge.protocol,
                gauge.asset,
                gauge.certificate,
                f"valid, due {gauge.due}" if gauge.due else Cell("not recorded", DOUBTFUL),
                f"{um(gauge.uncertainty)} µm" if gauge.uncertainty else "",
            ]
            for gauge in dossier.gauges()
        ),
        most,
        empty="No reading came from a gauge of this station.",
    )


def _section_of(event: BatchEvent) -> _Section | None:
    match event:
        case PieceVoided() | ReadingWithdrawn():
            return _Section.CORRECTIONS
        case WildReading() | WildConfirmed() | StrayReading():
            return _Section.UNUSED_READINGS
        case GaugeMastered():
            return _Section.MASTERINGS
        case SignalRaised() | SignalAnswered():
            return _Section.SIGNALS
        case FileImported() | BatchClosed() | BatchReopened() | BatchReleased() | BatchRejected():
            return _Section.HISTORY
        case PieceScanned() | RemeasurementRequested() | PieceFlagged() | GaugeSetUp():
            return None  # shown by the lists of pieces, corrections, flagged pieces and gauges
        case _:
            assert_never(event)


def _add_pieces(paper: Paper, dossier: BatchSummary) -> None:
    every, graded = dossier.plan.characteristics, bool(dossier.plan.sorting)
    columns = [[each] for each in every] if len(every) <= _MOST_COLUMNS else [list(every)]
    titles = [column[0].name if len(column) == 1 else "Readings" for column in columns]

    def rows() -> Iterator[list[object]]:
        for each in dossier.records.inspected(dossier.batch, *dossier.period.pieces()):
            piece = each.piece
            verdict = Cell(f"void ({piece.verdict})", NOTE) if each.voided else None
            yield [
                piece.serial,
                *(_values(each, column) for column in columns),
                verdict or _marked(piece.verdict),
                *([piece.grade] if graded else []),
                _when(piece.measured or piece.time),
                piece.operator,
            ]

    headings = ["Piece", *titles, "Verdict", *(["Grade"] if graded else []), "Time", "Operator"]
    _add_list(paper, "Pieces, with sizes in mm", headings, rows(), MOST_ROWS)


def _add_list(
    paper: Paper,
    title: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    most: int,
    empty: str = "",
) -> None:
    """A list with nothing in it is left out, unless there are words for that."""
    listed = list(islice(rows, most + 1))
    if not (listed or empty):
        return
    paper.heading(title)
    if len(listed) > most:
        paper.paragraph(f"Only the first {most} are listed. The xlsx export has all.", DOUBTFUL)
    if listed:
        paper.table(headings, listed[:most])
    else:
        paper.paragraph(empty)


def _values(inspected: StoredPiece, characteristics: Sequence[Characteristic]) -> Cell:
    lines, failed = [], False
    for each in characteristics:
        own = [reading for reading in inspected.readings if reading.characteristic == each.name]
        failed |= any(reading.verdict == "fail" for reading in own)
        if values := "; ".join(map(reading_text, sorted(own, key=lambda reading: reading.point))):
            lines.append(f"{each.name} {values}" if len(characteristics) > 1 else values)
    return Cell("\n".join(lines), BAD if failed and len(characteristics) == 1 else BODY)


def _counts(dossier: BatchSummary) -> list[int]:
    tally = dossier.tally
    return [tally.pieces, *(tally.verdicts[each] for each in COUNTED_VERDICTS)]


def _titled(characteristic: Characteristic) -> str:
    method = characteristic.method
    test = f", {method if method == 'visual' else f'test {method}'}" if method else ""
    return characteristic.title + test


def _joined(*texts: str | None) -> str:
    return " · ".join(filter(None, texts))


def _marked(word: str) -> Cell:
    return Cell(word.upper(), _STYLES.get(word, DOUBTFUL))


def _in_words(fields: Iterable[Field]) -> list[tuple[str, str]]:
    return [(k, f"{_when(v)} UTC" if isinstance(v, datetime) else v) for k, v in fields]


def _when(time: datetime | str) -> str:
    return str(time)[:19].replace("T", " ")
