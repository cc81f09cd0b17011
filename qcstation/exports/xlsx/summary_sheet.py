"""The first sheet of the workbook: what a reader who opens no other must know."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from qcstation.exports.content.batch_summary import (
    HEAD_NOTE,
    batch_fields,
    drawing_notes,
    gauges_used,
    grade_counts,
    import_note,
    issue_fields,
    judging_conventions,
    subtitle,
)
from qcstation.exports.content.capability_wording import result_text, warnings
from qcstation.exports.content.daily_yield import daily_yield
from qcstation.exports.content.pooled_capability import Assessment
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.xlsx.lengths import Decimals, length_number
from qcstation.exports.xlsx.package import Workbook
from qcstation.exports.xlsx.page import Page
from qcstation.exports.xlsx.standing import add_banner, decision_text, standing_look
from qcstation.exports.xlsx.styles import (
    BAD,
    DAY,
    DOUBTFUL,
    LEFT,
    RIGHT,
    SHARE,
    TITLE,
    Styled,
    look,
    paint_look,
)
from qcstation.exports.xlsx.worksheet import Layout
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import Unit
from qcstation.records.stored_batch import StoredBatch
from qcstation.schemes.grading import Grade
from qcstation.statistics.capability_text import distribution_text, size_scale, spread_scale
from qcstation.text import count_of

_WIDTHS = [22, 22, 13, *[11] * 7]
_UNITS: tuple[Unit, ...] = ("mm", "in")
_INDEX = look(num_format="0.00") + RIGHT


def add_summary(book: Workbook, selection: ExportSelection, results: Sequence[Assessment]) -> None:
    with book.sheet("Summary", Layout(_WIDTHS, landscape=False)) as sheet:
        _fill(Page(sheet), selection, results)


def _fill(page: Page, selection: ExportSelection, results: Sequence[Assessment]) -> None:
    batches = selection.batches
    page.paragraph("Inspection record", TITLE)
    page.paragraph(subtitle(selection))
    add_banner(page, batches)
    if selection.period:
        page.paragraph("A standing is that of the whole batch. The counts are those of the period.")
    page.line()
    page.fields(
        [*(batch_fields(batches[0]) if len(batches) == 1 else ()), *issue_fields(selection)]
    )
    _add_results(page, batches)
    _add_delivery(page, batches)
    # A table has one unit, which its headings name.
    by_unit = {unit: [each for each in batches if each.plan.unit == unit] for unit in _UNITS}
    for unit, own in by_unit.items():
        _add_grades(page, own, unit)
        _add_limits(page, own, unit)
        _add_capability(page, [each for each in results if each.pool.plan.unit == unit], unit)
    page.table(
        "Yield by day",
        {"Day": DAY, "Part": LEFT}
        | dict.fromkeys(["Pieces", "Pass", "Fail", "Undecided"], RIGHT)
        | {"Yield": SHARE + RIGHT},
        ([date.fromisoformat(day), *rest] for day, *rest in daily_yield(batches).to_numpy()),
    )
    for unit, own in by_unit.items():
        add_gauges(page, own, unit)
    page.section("Chain heads")
    page.fields((_batch_label(each), each.head) for each in batches)
    page.paragraph(HEAD_NOTE)


def _add_results(page: Page, batches: Sequence[StoredBatch]) -> None:
    def row(each: StoredBatch) -> Sequence[object]:
        batch, pieces, verdicts = each.batch, each.tally.pieces, each.tally.verdicts
        return (
            *(batch.name, batch.part, batch.station_name),
            Styled(each.state, standing_look(each.standing)),
            *(
                pieces,
                verdicts[Verdict.PASS],
                _reject_count_cell(verdicts[Verdict.FAIL]),
                verdicts[Verdict.UNDECIDED],
            ),
            *(each.void_count, verdicts[Verdict.PASS] / pieces if pieces else None),
        )

    counts = ["Valid pieces", "Pass", "Fail", "Undecided", "Void or abandoned"]
    columns = dict.fromkeys(["Batch", "Part", "Station", "State"], LEFT)
    columns |= dict.fromkeys(counts, RIGHT) | {"Yield": SHARE + RIGHT}
    page.table("Result", columns, map(row, batches))
    for each in batches:
        # The banner of a lone batch has its standing.
        words = [str(each.standing) if batches[1:] else "", decision_text(each)]
        if each.flagged_count:
            words.append(f"Flagged on the Pieces sheet: {count_of(each.flagged_count, 'piece')}.")
        if any(words):
            style = standing_look(each.standing) if batches[1:] else ()
            page.paragraph(" ".join(filter(None, words)), style, _batch_label(each))


def _add_delivery(page: Page, batches: Sequence[StoredBatch]) -> None:
    def row(each: StoredBatch) -> Sequence[object]:
        whole, standing = each.whole() if each.period else each, each.standing
        conceded, held_back = 0, [0, 0, standing.measured - standing.delivered]
        if each.dispositions:
            conceded = whole.conceded_count
            held_back = [whole.held_back(what).total() for what in ("scrap", "rework", None)]
        quantity = "not recorded" if standing.quantity is None else standing.quantity
        return (
            *(each.batch.name, each.batch.order_number, each.plan.sampling.quantity),
            0 if standing.conformity == "rejected" else quantity,
            *(conceded, *held_back, standing.retests, each.imported_count),
        )

    counts = ["Lot size", "For delivery", "Concession", "Scrap", "Rework", "Still open"]
    columns = dict.fromkeys(["Batch", "Order"], LEFT)
    columns |= dict.fromkeys([*counts, "Retests", "Imported"], RIGHT)
    page.table("Quantities", columns, map(row, batches))


def _add_grades(page: Page, batches: Sequence[StoredBatch], unit: Unit) -> None:
    counts: Counter[tuple[str, Grade]] = Counter()
    for each in batches:
        counts.update({(each.batch.part, grade): count for grade, count in grade_counts(each)})
    columns = dict.fromkeys(["Part", "Grade", "Colour"], LEFT)
    columns |= dict.fromkeys(
        [f"From ({unit})", f"To ({unit})"], _decimals(batches, unit).exact_look
    )
    page.table(
        "Grades",
        columns | {"Pieces": RIGHT},
        (
            (
                part,
                grade.name,
                Styled(grade.colour, paint_look(grade.paints)),
                length_number(grade.range.lower, unit),
                length_number(grade.range.upper, unit),
                count,
            )
            for (part, grade), count in counts.items()
        ),
    )
    if any(each.standing.conformity == "rejected" and each.tally.grades for each in batches):
        page.paragraph("These counts include the pieces of a rejected batch.", BAD)


def _add_limits(page: Page, batches: Sequence[StoredBatch], unit: Unit) -> None:
    rows, sources, decimals = [], [], _decimals(batches, unit)
    for each in batches:
        for found in each.reading_totals():
            title, limits = found.characteristic.title, found.characteristic.limits
            ends = (limits.lower, limits.upper) if limits else (None, None)
            sizes: list[object] = [length_number(end, unit) for end in ends]
            for size in (found.smallest, found.largest):
                out = size is not None and limits and size not in limits
                verdict = Verdict.FAIL if out else Verdict.PASS
                sizes.append(decimals.cell(each.plan, found.characteristic.name, size, verdict))
            counts = (found.verdicts.total(), _reject_count_cell(found.verdicts[Verdict.FAIL]))
            rows.append((_batch_label(each), title, *sizes, *counts))
            if limits:
                source = f"{title}, {limits.text(unit)} {unit}: {limits.source}"
                sources.append((each.batch.part, source))
        sources += [(each.batch.part, ": ".join(note)) for note in drawing_notes(each.plan)]
    columns = dict.fromkeys(["Batch", "Characteristic"], LEFT)
    columns |= dict.fromkeys([f"Lower ({unit})", f"Upper ({unit})"], decimals.exact_look)
    columns |= dict.fromkeys(["Smallest", "Largest"], decimals.look)
    page.table("Limits and readings", columns | {"Readings": RIGHT, "Out": RIGHT}, rows)
    conventions = [(each.batch.part, " ".join(judging_conventions(each.plan))) for each in batches]
    for part, note in sorted(dict.fromkeys(sources + conventions), key=lambda pair: pair[0]):
        page.paragraph(note, label=part)


def _add_capability(page: Page, results: Sequence[Assessment], unit: Unit) -> None:
    size, spread = size_scale(unit), spread_scale(unit)

    def rows(result: Assessment) -> Iterator[Sequence[object]]:
        """A row for each point, the worst first, and one for each bench."""
        pool, figures = result.pool, result.figures
        limits = pool.limits.text(unit) if pool.split else ""
        named = [(point.name, point) for point in figures.worst_first]
        named += [(bench.at_worst_point(name), bench.worst) for name, bench in result.benches]
        if result.left_out:
            named.append(
                (result.every_piece.at_worst_point("every piece"), result.every_piece.worst)
            )
        for name, point in named:
            own = point.capability
            yield (
                pool.plan.part,
                ", ".join(filter(None, [pool.characteristic.title, limits, name])),
                own.n,
                size.of(own.mean),
                *(spread.of(sigma) for sigma in (own.sigma_within, own.sigma_overall)),
                *(index and index.value for index in (own.cp, own.cpk, own.pp, own.ppk)),
            )

    columns = {"Part": LEFT, "Characteristic": LEFT, "Values": RIGHT}
    columns[f"Mean ({unit})"] = look(num_format=f"{0:.{size.places}f}") + RIGHT
    sigma_look = look(num_format=f"{0:.{spread.places - 1}f}") + RIGHT
    columns |= {f"Sigma {kind} ({spread.symbol})": sigma_look for kind in ("within", "overall")}
    columns |= dict.fromkeys(["Cp", "Cpk", "Pp", "Ppk"], _INDEX)
    page.table("Capability", columns, (row for result in results for row in rows(result)))
    for result in results:
        pool, every_piece = result.pool, result.every_piece
        words = [
            f"Result: {result_text(result)}.",
            f"Distribution: {distribution_text(result.figures.worst.capability, unit)}.",
            f"Pieces with a reading out of limits: {every_piece.below + every_piece.above}.",
            *warnings(result),
        ]
        page.paragraph(" ".join(words), (), f"{pool.plan.part} {pool.characteristic.name}")
    if results:
        page.paragraph("The Capability sheet has intervals, expected rejects and signals.")


def add_gauges(page: Page, batches: Sequence[StoredBatch], unit: Unit) -> None:
    used = {
        (each.batch.station_name, gauge): None for each in batches for gauge in gauges_used(each)
    }
    columns = dict.fromkeys(["Gauge", "Certificate", "Station", "Asset"], LEFT)
    page.table(
        "Gauges",
        columns | {"Calibration due": DAY, f"U ({spread_scale(unit).symbol})": RIGHT},
        (
            (
                gauge.name,
                gauge.certificate,
                station,
                gauge.asset,
                gauge.due or "not recorded",
                gauge.uncertainty and round(gauge.uncertainty / spread_scale(unit).nanometres, 7),
            )
            for station, gauge in used
        ),
    )
    if imported := [each for each in batches if each.imported_count]:
        if not used:
            page.section("Gauges")
        for each in imported:
            page.paragraph(import_note(each), DOUBTFUL, _batch_label(each))


def _decimals(batches: Sequence[StoredBatch], unit: Unit) -> Decimals:
    return Decimals.of((each for stored in batches for each in stored.size_formats.values()), unit)


def _batch_label(stored: StoredBatch) -> str:
    return f"{stored.batch.name} at {stored.batch.station_name}"


def _reject_count_cell(count: int) -> Styled:
    return Styled(count, BAD if count else ())
