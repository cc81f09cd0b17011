"""PPAP dimensional results: a form by balloon number, and the actual values of every piece.

Every valid piece is in it, rejects too, since it tells a customer what the process makes.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from qcstation import __version__
from qcstation.errors import Refusal
from qcstation.exports.content.batch_summary import (
    drawing_notes,
    judging_conventions,
    subtitle,
    temperature_text,
    title_with_method,
)
from qcstation.exports.content.piece_rows import PieceRow, piece_rows
from qcstation.exports.content.piece_status import disposition_text
from qcstation.exports.content.selection import ExportSelection, Issuer
from qcstation.exports.xlsx.lengths import Decimals, length_number
from qcstation.exports.xlsx.package import Workbook, open_workbook
from qcstation.exports.xlsx.page import Page
from qcstation.exports.xlsx.pieces_sheet import point_cells, point_heading
from qcstation.exports.xlsx.standing import add_banner, decision_text, headline
from qcstation.exports.xlsx.styles import (
    BAD,
    CENTRED,
    DOUBTFUL,
    GOOD,
    HEADLINE,
    LEFT,
    RIGHT,
    TIME,
    TITLE,
    VERDICTS,
    Column,
    Styled,
)
from qcstation.exports.xlsx.summary_sheet import add_gauges
from qcstation.exports.xlsx.worksheet import Layout
from qcstation.inspection.plan import Point
from qcstation.inspection.verdicts import Verdict
from qcstation.records.as_text import local_time
from qcstation.records.stored_batch import ListedReading, StoredBatch
from qcstation.text import count_of

_PIECES_ON_THE_FORM = 5
_WIDTHS = [19, 28, 10, 10, 13, 10, 10, 10, 10, 13, *[10] * _PIECES_ON_THE_FORM]


@dataclass
class _Results:
    """The readings of one point."""

    point: Point
    verdicts: Counter[str] = field(default_factory=Counter)
    smallest: ListedReading | None = None
    largest: ListedReading | None = None

    def add(self, reading: ListedReading) -> None:
        self.verdicts[reading.verdict] += 1
        if (size := reading.value) is None:
            return
        if not self.smallest or size < (self.smallest.value or 0):
            self.smallest = reading
        if not self.largest or size > (self.largest.value or 0):
            self.largest = reading

    @property
    def is_judged(self) -> bool:
        return bool(self.point.characteristic.limits or self.point.characteristic.is_check)

    @property
    def outcome(self) -> Styled:
        if not self.verdicts:
            return Styled("Not measured", DOUBTFUL)
        if self.verdicts[Verdict.FAIL]:
            return Styled("Not OK", BAD)
        if self.verdicts[Verdict.UNDECIDED]:
            return Styled("Undecided", DOUBTFUL)
        return Styled("OK", GOOD) if self.is_judged else Styled("Reference", ())


@dataclass(frozen=True)
class _Run:
    """What the form shows of a batch's valid pieces."""

    results: list[_Results]
    """In the order of the balloons."""
    first_pieces: list[PieceRow]
    days: str

    @property
    def warning(self) -> str:
        """A batch whose rejects were scrapped may conform, but the run that made it does not."""
        not_ok = sum(each.outcome.look in (BAD, DOUBTFUL) for each in self.results)
        return f"RESULTS THAT ARE NOT OK: {not_ok} OF {len(self.results)}" if not_ok else ""


def write(selection: ExportSelection, path: Path) -> None:
    [stored] = selection.batches
    if not stored.tally.pieces:
        raise Refusal(
            f'Batch "{stored.batch.name}" has no valid pieces, and PPAP needs actual values.'
            " Measure the run first."
        )
    points = sorted(stored.plan.points, key=_balloon_order)
    run = _read_run(_valid_pieces(selection.stage(0, 0.4), stored), points)
    header = " · ".join(filter(None, (run.warning, headline([stored]))))
    with open_workbook(path, subtitle(selection), header) as book:
        with book.sheet("Dimensional results", Layout(_WIDTHS)) as sheet:
            page = Page(sheet)
            page.paragraph("PPAP dimensional results", TITLE)
            if run.warning:
                page.paragraph(run.warning, BAD + HEADLINE)
            add_banner(page, [stored])
            page.line()
            page.fields_in_pairs(_fields(selection.issuer, stored, run))
            if decision := decision_text(stored):
                page.paragraph(decision, (), "Decision")
            _add_results(page, stored, points, run)
            _add_notes(page, stored, points)
            add_gauges(page, [stored], stored.plan.unit)
            page.lines_to_fill_in("Signature", "Title", "Date")
        _add_values(book, selection.stage(0.4, 1), stored, points)


def _read_run(pieces: Iterable[PieceRow], points: Sequence[Point]) -> _Run:
    results = {point.key: _Results(point) for point in points}
    first_pieces: list[PieceRow] = []
    minutes = set()
    for piece in pieces:
        minutes.add(piece.time[:16])
        if len(first_pieces) < _PIECES_ON_THE_FORM:
            first_pieces.append(piece)
        for reading in piece.readings:
            results[reading.characteristic, reading.point].add(reading)
    days = dict.fromkeys(local_time(f"{minute}Z")[:10] for minute in (min(minutes), max(minutes)))
    return _Run(list(results.values()), first_pieces, " to ".join(days))


def _fields(issuer: Issuer, stored: StoredBatch, run: _Run) -> list[tuple[str, str]]:
    batch, plan = stored.batch, stored.plan
    # The form always asks for these, so an unknown one is left blank, to be filled in.
    asked = {
        "Organisation": ", ".join(filter(None, (issuer.company, issuer.address))),
        "Supplier code": issuer.supplier_code,
        "Inspection facility": ", ".join(filter(None, (issuer.site, batch.station_name))),
        "Part number": plan.customer_part or batch.part,
        "Part name": batch.part if plan.description == batch.scheme else plan.description,
        "Drawing": plan.drawing,
        "Change level": plan.revision,
        "Batch": batch.name,
        "Test date": run.days,
    }
    further = {
        "Supplier's part": plan.customer_part and batch.part,
        "Customer": batch.customer,
        "Order": batch.order_number,
        "Material lot": batch.material_lot,
        "Quantity": str(plan.sampling.quantity or ""),
        "Part temperature": temperature_text(stored),
        "Issued": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC, with qcstation {__version__}",
    }
    return [*asked.items(), *((label, value) for label, value in further.items() if value)]


def _add_results(page: Page, stored: StoredBatch, points: Sequence[Point], run: _Run) -> None:
    plan, columns = stored.plan, _decimals(stored, points)
    actual = zip(*map(point_cells(plan, columns), run.first_pieces), strict=True)

    def row(found: _Results, values: Sequence[object]) -> Sequence[object]:
        point, own = found.point, found.point.characteristic
        decimals, limits = columns[point_heading(point)], own.limits
        drawn = (limits.nominal, limits.lower, limits.upper) if limits else (None,) * 3
        ends = (
            end and decimals.cell(plan, own.name, end.value, end.verdict)
            for end in (found.smallest, found.largest)
        )
        shown = [
            Styled(cell.value, decimals.look + cell.look) if isinstance(cell, Styled) else cell
            for cell in (*ends, *values)
        ]
        return (
            own.balloon,
            ", ".join(filter(None, (title_with_method(own), point.name))),
            *(Styled(length_number(size, plan.unit), decimals.exact_look) for size in drawn),
            found.verdicts.total(),
            *shown[:2],
            found.verdicts[Verdict.FAIL] if found.is_judged else None,
            found.outcome,
            *shown[2:],
        )

    sizes = [f"{name} ({plan.unit})" for name in ("Nominal", "Lower limit", "Upper limit")]
    page.table(
        "Results",
        {"Balloon": LEFT, "Characteristic": LEFT}
        | dict.fromkeys([*sizes, "Quantity tested", "Smallest", "Largest", "Out"], RIGHT)
        | {"Result": CENTRED}
        | {f"Piece {each.piece.serial}": RIGHT for each in run.first_pieces},
        map(row, run.results, actual),
    )


def _add_notes(page: Page, stored: StoredBatch, points: Sequence[Point]) -> None:
    page.paragraph(
        f"The results are of {count_of(stored.tally.pieces, 'valid piece')}, with any rejects, and"
        " the sheet Actual values has each of them. Only what the bench measures is listed. Any"
        " other item of the drawing needs results from elsewhere."
    )
    if unnumbered := [
        each.characteristic.name for each in points if not each.characteristic.balloon
    ]:
        page.paragraph(f"No balloon number is recorded for {', '.join(dict.fromkeys(unnumbered))}.")
    for title, note in drawing_notes(stored.plan):
        if not re.fullmatch(r"balloon [^;]*", note):
            page.paragraph(f"{title}: {note}.")
    page.paragraph(" ".join(judging_conventions(stored.plan)))


def _add_values(
    book: Workbook, selection: ExportSelection, stored: StoredBatch, points: Sequence[Point]
) -> None:
    decimals = _decimals(stored, points)
    values = point_cells(stored.plan, decimals)
    rows = (
        (
            each.piece.serial,
            *values(each),
            Styled(each.piece.verdict, VERDICTS[each.piece.verdict]),
            datetime.fromisoformat(each.time),
            Styled("imported", DOUBTFUL) if each.imported else "bench",
            disposition_text(stored.dispositions.get(each.piece.piece)),
            each.flags and Styled(each.flags, DOUBTFUL),
        )
        for each in _valid_pieces(selection, stored)
    )
    columns = [Column("Serial", 14)]
    for point, (heading, own) in zip(points, decimals.items(), strict=True):
        balloon = point.characteristic.balloon
        columns.append(Column(f"{balloon}: {heading}" if balloon else heading, 14, own.look))
    columns += [Column("Verdict", 12, CENTRED), Column("Time (UTC)", 20, TIME)]
    columns += [Column("Source", 10, CENTRED), Column("Disposition", 36), Column("Flags", 40)]
    book.table("Actual values", columns, rows, frozen=1, printed=len(columns))


def _valid_pieces(selection: ExportSelection, stored: StoredBatch) -> Iterator[PieceRow]:
    return (each for each in piece_rows(selection, stored) if not each.void_reason)


def _decimals(stored: StoredBatch, points: Sequence[Point]) -> dict[str, Decimals]:
    formats = ((point, stored.size_formats[point.characteristic.name]) for point in points)
    return {point_heading(point): Decimals(own.unit, own.places) for point, own in formats}


def _balloon_order(point: Point) -> tuple[bool, list[tuple[int, str]]]:
    """Sorts 2 before 10, 4.2 before 4.10, and those with no number last."""
    balloon = point.characteristic.balloon
    parts = re.findall(r"([0-9]+)|([^0-9]+)", balloon)
    return not balloon, [(int(digits or 0), text) for digits, text in parts]
