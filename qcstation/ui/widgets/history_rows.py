"""Batches and pieces from the records, as the rows of lists and as lines of text."""

from collections.abc import Iterator, Mapping, Sequence

from textual.content import Content

from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Verdict
from qcstation.records.as_text import local_time, reading_text, with_reason
from qcstation.records.history import BatchHistory
from qcstation.records.queries import StoredPiece
from qcstation.records.standing import Standing
from qcstation.records.tables import Batch, Event, Reading
from qcstation.text import count_of, printable
from qcstation.ui.widgets.lines import BOLD
from qcstation.ui.widgets.listing import Cell, Column, Row
from qcstation.ui.widgets.panel import VERDICT_MARKS, VERDICT_TONES, Phrase, Tone, grade_chip
from qcstation.ui.widgets.wording import PlanSizeFormat, in_shop_words, point_name, subject

BATCH_COLUMNS = (
    Column("Standing"),
    Column("Batch", least=14),
    Column("Part", least=10),
    Column("State"),
    Column("Pieces", figures=True),
    Column("Opened"),
    Column("Order", least=10),
    Column("Customer", least=10),
)
READING_COLUMNS = (
    Column("Point", least=12),
    Column("Value  ", figures=True),
    Column("Lower", figures=True),
    Column("Upper", figures=True),
    Column("Gauge", least=6),
)
_DAMAGED = "DAMAGED: run qcstation verify", Tone.ERROR


def batch_row(batch: Batch, standings: Mapping[int, Standing | None]) -> Row:
    """A row of `BATCH_COLUMNS`."""
    standing = standings.get(batch.seq)
    lack = _DAMAGED if batch.seq in standings else ("reading…", Tone.MUTED)
    return (
        _headline(standing) if standing else lack,
        (batch.name, BOLD),
        batch.part,
        standing.state if standing else "",
        f"{standing.measured:,}" if standing else "",
        (local_time(batch.time)[:16], Tone.MUTED),
        batch.order_number or "",
        batch.customer or "",
    )


def standing_text(history: BatchHistory) -> Content:
    """The headline and what follows from it."""
    return _chip(_headline(history.standing)) + f" {printable(history.standing.statement)}"


def verdict_text(stored: StoredPiece) -> Content:
    piece, (verdict, tone) = stored.piece, _verdict(stored)
    grade = f" grade {piece.grade}, {piece.colour}" if piece.grade and stored.valid else ""
    return _chip((verdict.upper(), tone)) + printable(grade)


def totals(history: BatchHistory) -> Iterator[str]:
    tally = history.tally
    yield f"{count_of(tally.pieces, 'piece')}: {tally}"
    if tally.grades:
        yield ", ".join(f"{count} of grade {name}" for name, count in sorted(tally.grades.items()))
    if lot := history.standing.lot:
        yield str(lot)


def summary_text(history: BatchHistory) -> str:
    """A line with a batch's totals and the latest decision on it."""
    counts, *rest = totals(history)
    return join_phrases(counts, *map(event_text, history.decisions[:1]), *rest)


def order_details(history: BatchHistory) -> Iterator[str]:
    """What a batch was opened with, as it has been amended."""
    batch = history.batch
    labelled = {
        "order": batch.order_number,
        "material lot": batch.material_lot,
        "customer": batch.customer,
        "quantity": history.plan.sampling.quantity,
    }
    yield from (f"{label} {value}" for label, value in labelled.items() if value)
    yield f"opened by {batch.operator}, {local_time(batch.time)[:16]}"


def piece_table(history: BatchHistory) -> tuple[list[Column], list[Row]]:
    """The columns and rows of a batch's pieces, with a column for each point."""
    plan, pieces = history.plan, history.pieces
    table: list[tuple[Column, Sequence[Cell]]] = [
        (Column("Verdict"), [_verdict(each) for each in pieces]),
        (Column("Serial", least=14), [(each.piece.serial, BOLD) for each in pieces]),
    ]
    if plan.sorting:
        table.append((Column("Grade"), [_grade(plan, each) for each in pieces]))
    notes = [_note(history, each) for each in pieces]
    if any(text for text, _ in notes):
        table.append((Column("Note"), notes))
    readings = [{(r.characteristic, r.point): r for r in each.readings} for each in pieces]
    sizes = PlanSizeFormat(plan, history.size_formats)
    for point in plan.points:
        heading = f"{subject(point.characteristic)} {point.name.removeprefix('point ')}".strip()
        cells = [_value(sizes, point, each.get(point.key)) for each in readings]
        table.append((Column(f"{heading}  ", figures=True), cells))
    times = [(local_time(each.piece.measured or each.piece.time), Tone.MUTED) for each in pieces]
    table.append((Column("Measured"), times))
    columns, cells_by_column = zip(*table, strict=True)
    return list(columns), list(zip(*cells_by_column, strict=True))


def reading_rows(history: BatchHistory, stored: StoredPiece) -> list[Row]:
    """A row of `READING_COLUMNS` for each reading of a piece, and then for those taken back."""
    points = {point.key: point for point in history.plan.points}
    sizes = PlanSizeFormat(history.plan, history.size_formats)

    def row(reading: Reading, note: str) -> Row:
        point = points[reading.characteristic, reading.point]
        limits = ((end, Tone.MUTED) for end in sizes.limit_texts(point.characteristic))
        name: Cell = [point_name(point), (note, Tone.WARNING)]
        return (
            name,
            _value(sizes, point, reading),
            *limits,
            (reading.gauge or reading.source, Tone.MUTED),
        )

    withdrawn = (row(reading, " (taken back)") for reading in stored.withdrawn)
    return [*(row(reading, "") for reading in stored.readings), *withdrawn]


def piece_remarks(history: BatchHistory, stored: StoredPiece) -> Iterator[str]:
    """What was said of a piece, the weightiest first, and who measured it."""
    piece = stored.piece
    yield from (event_text(event) for event in (stored.voided, stored.flagged) if event)
    if disposed := history.dispositions.get(piece.piece):
        yield event_text(disposed.row, disposed.event.disposition)
    findings = filter(None, (piece.reason, piece.flag and f"flagged: {piece.flag}"))
    yield from map(in_shop_words, findings)
    again = " again" if piece.replaces else ""
    yield f"measured{again} by {piece.operator}, {local_time(piece.measured or piece.time)}"


def event_text(event: Event, what: str = "") -> str:
    return with_reason(
        f"{what or event.kind} by {event.person}, {local_time(event.time)[:16]}", event
    )


def join_phrases(*parts: str | None) -> str:
    """Some phrases on one line, without those that are empty."""
    return printable(" · ".join(filter(None, parts)))


def _headline(standing: Standing) -> Phrase:
    """Only a release with no reservation is green."""
    if standing.conformity == "conforming":
        return standing.headline, Tone.SUCCESS if standing.released else None
    return standing.headline, Tone.ERROR if standing.conformity == "rejected" else Tone.WARNING


def _chip(phrase: Phrase) -> Content:
    text, tone = phrase
    colour = f" $text-{tone}" if tone else ""
    return Content.styled(f" {text} ", f"bold reverse{colour}")


def _verdict(stored: StoredPiece) -> Phrase:
    verdict = Verdict(stored.piece.verdict)
    if not stored.valid:
        return f"- void {verdict}" if stored.voided else f"- {verdict}", Tone.MUTED
    in_question = verdict is Verdict.PASS and (stored.flagged or stored.piece.flag)
    tone = Tone.WARNING if in_question else VERDICT_TONES[verdict]
    return f"{VERDICT_MARKS[verdict]} {verdict}", tone


def _grade(plan: Plan, stored: StoredPiece) -> Cell:
    name = (stored.valid and stored.piece.grade) or ""
    grade = plan.sorting.grading.named(name) if plan.sorting and name else None
    return [*grade_chip(grade), (f" {stored.piece.colour}", Tone.MUTED)] if grade else name


def _note(history: BatchHistory, stored: StoredPiece) -> Phrase:
    if not stored.valid:
        return "", None
    if disposed := history.dispositions.get(stored.piece.piece):
        return disposed.event.disposition, None
    return "drift" if stored.flagged else "flagged" if stored.piece.flag else "", Tone.WARNING


def _value(sizes: PlanSizeFormat, point: Point, reading: Reading | None) -> Cell:
    """A reading. One that did not pass has a mark as well as a colour."""
    if not reading:
        return ""
    text = reading_text(reading) if reading.value is None else sizes.reading(point, reading.value)
    if (verdict := Verdict(reading.verdict)) in (Verdict.FAIL, Verdict.UNDECIDED):
        return f"{text} {VERDICT_MARKS[verdict]}", VERDICT_TONES[verdict]
    return f"{text}  "
