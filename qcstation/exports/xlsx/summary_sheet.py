"""The first sheet of the workbook: what a reader who opens no other must know."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from qcstation.exports.content.batch_summary import (
    HEAD_NOTE,
    BatchSummary,
    dossiers,
    issue_fields,
    subject,
)
from qcstation.exports.content.daily_yield import daily_yield
from qcstation.exports.content.pooled_capability import Assessment
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.xlsx.styles import (
    BAD,
    DAY,
    DOUBTFUL,
    HEADING,
    LENGTH,
    QUIET,
    SECTION,
    SHARE,
    TIME,
    TITLE,
    VERDICTS,
    WRAPPED,
    Book,
    Look,
    Styled,
    look,
    make_room,
    painted,
)
from qcstation.lengths import UM, as_mm
from qcstation.records.batches import open_doubts
from qcstation.schemes.grading import Grade
from qcstation.text import count_of

_WIDTHS = [22, 22, 13, *[11] * 7]
_CELL = WRAPPED + look(bottom=1, bottom_color="#cdd3db")
_TEXT, _COUNT = look(align="left"), look(align="right")
_SIZE, _INDEX = LENGTH + _COUNT, look(num_format="0.00") + _COUNT


def in_mm(length: int | None) -> float | None:
    return None if length is None else as_mm(length)


class _Page:
    """Blocks, one under another."""

    def __init__(self, sheets: Book) -> None:
        self._sheets, self._sheet, self._row = sheets, sheets.sheet("Summary", _WIDTHS), 0
        self._sheet.hide_gridlines(2)
        self._sheet.set_portrait()

    def line(self, *cells: object, looks: Sequence[Look] = ()) -> None:
        self._sheets.write(self._sheet, self._row, cells, looks)
        self._row += 1

    def paragraph(self, text: str, style: Look = QUIET, label: str = "") -> None:
        first = 1 if label else 0
        make_room(self._sheet, self._row, [label, text], [_WIDTHS[0], sum(_WIDTHS[first:])])
        self._sheet.merge_range(self._row, first, self._row, len(_WIDTHS) - 1, "")
        self.line(*[Styled(label, QUIET + WRAPPED)] * first, Styled(text, style + WRAPPED))

    def fields(self, pairs: Iterable[tuple[str, str | datetime]]) -> None:
        for label, value in pairs:
            if isinstance(value, datetime):
                self.line(Styled(f"{label} (UTC)", QUIET), Styled(value, TIME))
            else:
                self.paragraph(value, (), label)

    def section(self, title: str) -> None:
        self.line()
        self.line(Styled(title, SECTION))

    def table(self, title: str, columns: dict[str, Look], rows: Iterable[Sequence[object]]) -> None:
        if not (rows := list(rows)):
            return
        self.section(title)
        make_room(self._sheet, self._row, columns, _WIDTHS)
        self.line(*(Styled(heading, style + HEADING) for heading, style in columns.items()))
        for row in rows:
            make_room(self._sheet, self._row, row, _WIDTHS)
            cells = (cell if isinstance(cell, Styled) else Styled(cell, ()) for cell in row)
            self.line(*cells, looks=[_CELL + style for style in columns.values()])


def add_summary(sheets: Book, extract: ExportSelection, results: Sequence[Assessment]) -> None:
    page, every = _Page(sheets), dossiers(extract)
    page.line(Styled("Inspection record", TITLE))
    page.paragraph(subject(extract))
    page.line()
    page.fields([*(every[0].fields() if len(every) == 1 else ()), *issue_fields(extract)])
    _add_results(page, every)
    _add_grades(page, every)
    _add_limits(page, every)
    _add_capability(page, results)
    page.table(
        "Yield by day",
        {"Day": DAY, "Part": _TEXT}
        | dict.fromkeys(["Pieces", "Pass", "Fail", "Undecided"], _COUNT)
        | {"Yield": SHARE + _COUNT},
        ([date.fromisoformat(day), *rest] for day, *rest in daily_yield(extract).to_numpy()),
    )
    _add_gauges(page, every)
    page.section("Chain heads")
    page.fields((_named(each), each.head) for each in every)
    page.paragraph(HEAD_NOTE.replace("`", '"'))


def _add_results(page: _Page, every: Sequence[BatchSummary]) -> None:
    def row(each: BatchSummary) -> Sequence[object]:
        batch, pieces, verdicts = each.batch, each.tally.pieces, each.tally.verdicts
        return (
            *(batch.name, batch.part, batch.station_name),
            Styled(each.state, VERDICTS.get(each.state, DOUBTFUL)),
            *(pieces, verdicts["pass"], _rejects(verdicts["fail"]), verdicts["undecided"]),
            *(each.void, verdicts["pass"] / pieces if pieces else None),
        )

    counts = ["Valid pieces", "Pass", "Fail", "Undecided", "Void or abandoned"]
    columns = dict.fromkeys(["Batch", "Part", "Station", "State"], _TEXT)
    columns |= dict.fromkeys(counts, _COUNT) | {"Yield": SHARE + _COUNT}
    page.table("Result", columns, map(row, every))
    for each in every:
        words = []
        if decision := each.decision:
            reason = f": {decision.reason}" if decision.reason else ""
            when = decision.time[:16].replace("T", " ")
            words.append(f"{each.state.capitalize()} by {decision.person}, {when} UTC{reason}.")
        if doubts := open_doubts(each.records, each.batch):
            words.append(f"The batch has {', '.join(doubts)}.")
        if each.flagged:
            words.append(f"Flagged on the Pieces sheet: {count_of(each.flagged, 'piece')}.")
        if words:
            page.paragraph(" ".join(words), (), _named(each))


def _add_grades(page: _Page, every: Sequence[BatchSummary]) -> None:
    counts: Counter[tuple[str, Grade]] = Counter()
    for each in every:
        counts.update({(each.batch.part, grade): count for grade, count in each.grades})
    columns = dict.fromkeys(["Part", "Grade", "Colour"], _TEXT)
    page.table(
        "Grades",
        columns | {"From (mm)": _SIZE, "To (mm)": _SIZE, "Pieces": _COUNT},
        (
            (part, grade.name, Styled(grade.colour, painted(grade.paints)), *ends, count)
            for (part, grade), count in counts.items()
            for ends in [(in_mm(grade.range.lower), in_mm(grade.range.upper))]
        ),
    )


def _add_limits(page: _Page, every: Sequence[BatchSummary]) -> None:
    rows, sources = [], []
    for each in every:
        for found in each.findings():
            title, limits = found.characteristic.title, found.characteristic.limits
            ends = (limits.lower, limits.upper) if limits else (None, None)
            sizes = map(in_mm, (*ends, found.smallest, found.largest))
            counts = (found.verdicts.total(), _rejects(found.verdicts["fail"]))
            rows.append((_named(each), title, *sizes, *counts))
            if limits:
                sources.append((each.batch.part, f"{title}, {limits} mm: {limits.source}"))
    columns = dict.fromkeys(["Batch", "Characteristic"], _TEXT)
    columns |= dict.fromkeys(["Lower (mm)", "Upper (mm)", "Smallest", "Largest"], _SIZE)
    page.table("Limits and readings", columns | {"Readings": _COUNT, "Out": _COUNT}, rows)
    conventions = [(each.batch.part, " ".join(each.conventions())) for each in every]
    for part, note in sorted(dict.fromkeys(sources + conventions), key=lambda pair: pair[0]):
        page.paragraph(note, label=part)


def _add_capability(page: _Page, results: Sequence[Assessment]) -> None:
    def row(result: Assessment) -> Sequence[object]:
        pool, figures = result.pool, result.capability
        sigmas = (figures.sigma_within, figures.sigma_overall)
        return (
            pool.plan.part,
            pool.characteristic.title + (f", {pool.limits}" if pool.split else ""),
            *(figures.n, None if figures.mean is None else figures.mean / 1e6),
            *(None if sigma is None else sigma / UM for sigma in sigmas),
            *(
                index and index.value
                for index in (figures.cp, figures.cpk, figures.pp, figures.ppk)
            ),
        )

    columns = {"Part": _TEXT, "Characteristic": _TEXT, "Values": _COUNT}
    columns["Mean (mm)"] = look(num_format="0.00000") + _COUNT
    figures = ["Sigma within (µm)", "Sigma overall (µm)", "Cp", "Cpk", "Pp", "Ppk"]
    page.table("Capability", columns | dict.fromkeys(figures, _INDEX), map(row, results))
    for result in results:
        pool, found = result.pool, result.capability
        words = [f"Charted: {pool.charted}.", *found.reasons, *found.warnings]
        page.paragraph(" ".join(words), label=f"{pool.plan.part} {pool.characteristic.name}")
    if results:
        page.paragraph("The Capability sheet has intervals, expected rejects and signals.")


def _add_gauges(page: _Page, every: Sequence[BatchSummary]) -> None:
    used = {(each.batch.station_name, gauge): None for each in every for gauge in each.gauges()}
    columns = dict.fromkeys(["Gauge", "Certificate", "Station", "Asset"], _TEXT)
    page.table(
        "Gauges",
        columns | {"Calibration due": DAY, "U (µm)": _COUNT},
        (
            (g.name, g.certificate, station, g.asset, g.due or "not recorded", uncertainty)
            for station, g in used
            for uncertainty in [g.uncertainty and g.uncertainty / UM]
        ),
    )


def _named(dossier: BatchSummary) -> str:
    return f"{dossier.batch.name} at {dossier.batch.station_name}"


def _rejects(count: int) -> Styled:
    return Styled(count, BAD if count else ())
