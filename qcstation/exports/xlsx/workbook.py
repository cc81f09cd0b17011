"""The xlsx export: summary, pieces, readings, audit trail, capability and fittings."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

from qcstation.exports.content import fitting_rows
from qcstation.exports.content.audit_trail import opening, steps
from qcstation.exports.content.batch_summary import subject
from qcstation.exports.content.pooled_capability import Assessment, assess, pools
from qcstation.exports.content.reading_rows import COLUMNS, Spelling, reading_rows
from qcstation.exports.content.selection import ExportSelection, flags, why_void
from qcstation.exports.xlsx.styles import (
    DOUBTFUL,
    LENGTH,
    TIME,
    VERDICTS,
    VOID,
    WRAPPED,
    Book,
    Column,
    Look,
    Styled,
    book,
    look,
    painted,
)
from qcstation.exports.xlsx.summary_sheet import add_summary, in_mm
from qcstation.inspection.plan import Plan, Point
from qcstation.records.queries import plan_of
from qcstation.records.tables import identity
from qcstation.statistics.as_text import LISTED_SIGNALS, describe
from qcstation.text import printable

_SPELLING = Spelling(lambda text: text, in_mm, lambda number: number, datetime.fromisoformat)
_CENTRED, _RIGHT = look(align="center"), look(align="right")
_UNITS = {"_mm": " (mm)", "_c": " (°C)", "_expansion": " expansion (µm/m/K)", "time": "time (UTC)"}
# fmt: off
_WIDTHS = {
    "characteristic": 16, "point": 8, "time": 20, "void_reason": 36, "flags": 30, "piece_id": 25,
    "raw": 18, "limits_source": 30, "part_temperature_c": 17, "master_temperature_c": 19,
    "part_expansion": 17, "master_expansion": 19, "engine": 18, "scheme": 40, "housing_raw": 18,
    "journal_raw": 18,
}
# fmt: on


def write(extract: ExportSelection, path: Path) -> None:
    results = [assess(extract.records, pool, extract.period) for pool in pools(extract.batches)]
    with book(path, {"title": printable(subject(extract))}) as sheets:
        if extract.batches:
            add_summary(sheets, extract, results)
            _add_pieces(sheets, extract.stage(0.05, 0.35))
            _add_readings(sheets, extract.stage(0.35, 0.85))
            _add_trail(sheets, extract.stage(0.85, 0.9))
            _add_capability(sheets, results)
        if extract.engines:
            _add_fittings(sheets, extract)


def _add_pieces(sheets: Book, extract: ExportSelection) -> None:
    plans = [plan_of(batch) for batch in extract.batches]
    points = {_heading(point): None for plan in plans for point in plan.points}
    places = {heading: place for place, heading in enumerate(points)}

    def rows() -> Iterator[Sequence[object]]:
        for (batch, stage), plan in zip(extract.each(), plans, strict=True):
            own = {(p.characteristic.name, p.number): places[_heading(p)] for p in plan.points}
            paints = _paints(plan)
            for each in stage.pieces(batch):
                piece, flagged = each.piece, flags(each.piece.flag, each.flagged)
                void = why_void(piece.verdict, piece.reason, each.voided)
                values: list[object] = [None] * len(places)
                for reading in each.readings:
                    value = reading.raw if reading.value is None else in_mm(reading.value)
                    values[own[reading.characteristic, reading.point]] = _judged(
                        value, reading.verdict
                    )
                row = [
                    batch.name,
                    piece.serial,
                    *values,
                    Styled(piece.verdict, VERDICTS.get(piece.verdict, ())),
                    piece.grade,
                    piece.colour and Styled(piece.colour, paints[piece.grade]),
                    "void" if void else "valid",
                    datetime.fromisoformat(piece.measured or piece.time),
                    piece.operator,
                    void or piece.reason,
                    flagged and Styled(flagged, DOUBTFUL),
                    batch.part,
                    batch.station_name,
                    identity(piece),
                ]
                yield _greyed(row) if void else row

    columns = [_batch_column(extract), Column("Serial")]
    columns += [Column(heading, 13, LENGTH + _RIGHT) for heading in places]
    columns += [Column("Verdict", 12, _CENTRED), Column("Grade", 9, _CENTRED)]
    columns += [Column("Colour", 12, _CENTRED), Column("Status", 9, _CENTRED)]
    columns += [Column("Time (UTC)", 20, TIME), Column("Operator"), Column("Reason", 44)]
    columns += [Column("Flags", 40), Column("Part"), Column("Station"), Column("Piece id", 25)]
    sheets.table("Pieces", columns, rows(), frozen=2, printed=len(columns) - 3)


def _add_readings(sheets: Book, extract: ExportSelection) -> None:
    at = {name: place for place, name in enumerate(COLUMNS)}

    def rows() -> Iterator[Sequence[object]]:
        for batch, stage in extract.each():
            paints = _paints(plan_of(batch))
            for cells in reading_rows(stage, batch, _SPELLING):
                if cells[at["status"]] == "void":
                    yield _greyed(cells)
                    continue
                row = list(cells)
                verdict, colour = cells[at["verdict"]], cells[at["colour"]]
                row[at["value_mm"]] = _judged(cells[at["value_mm"]], verdict)
                row[at["verdict"]] = _judged(verdict, verdict)
                row[at["piece_verdict"]] = _judged(*[cells[at["piece_verdict"]]] * 2)
                row[at["colour"]] = colour and Styled(colour, paints[cells[at["grade"]]])
                yield row

    columns = [_batch_column(extract), *map(_reading_column, COLUMNS[1:])]
    sheets.table("Readings", columns, rows(), frozen=2, printed=at["flags"])


def _add_fittings(sheets: Book, extract: ExportSelection) -> None:
    status = fitting_rows.COLUMNS.index("status")
    rows = fitting_rows.fitting_rows(extract, _SPELLING)
    shown = (_greyed(row) if row[status] == "void" else row for row in rows)
    columns = [*map(_reading_column, fitting_rows.COLUMNS)]
    sheets.table("Fittings", columns, shown, frozen=2, printed=status + 1)


def _add_trail(sheets: Book, extract: ExportSelection) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for batch, _ in extract.each():
            events = extract.records.events(batch)
            for step in (opening(batch), *steps(extract.records, batch, events)):
                what = (step.action, step.serial, step.person, step.reason, step.detail)
                yield batch.name, step.time, *what, batch.station_name, step.seq, step.hash

    columns = [Column("Batch", _batch_column(extract).width)]
    columns += [Column("Time (UTC)", 20, TIME), Column("What", 23)]
    columns += [Column("Serial", 12), Column("By", 16, WRAPPED)]
    columns += [Column("Reason", 44, WRAPPED), Column("Detail", 50, WRAPPED)]
    columns += [Column("Station", 12), Column("Entry", 9, _CENTRED), Column("Hash", 68)]
    sheets.table("Audit trail", columns, rows(), frozen=1, printed=len(columns) - 1)


def _add_capability(sheets: Book, results: Sequence[Assessment]) -> None:
    """A row a figure, so that the sheet can be filtered and pivoted."""

    def rows() -> Iterator[Sequence[object]]:
        for result in results:
            about = (result.pool.plan.part, result.pool.characteristic.title)
            yield from ((*about, *figure) for figure in _figures(result))

    columns = [Column("Part", 14), Column("Characteristic", 22), Column("Figure", 32)]
    columns += [Column(heading, 12, _RIGHT) for heading in ("Value", "95 % from", "95 % to")]
    columns += [Column("Note", 70, WRAPPED + look(align="left", indent=1))]
    sheets.table("Capability", columns, rows(), frozen=2, printed=len(columns))


def _figures(result: Assessment) -> Iterator[Sequence[object]]:
    figures, wording = result.capability, describe(result.capability)

    def number(value: float | None, places: int, scale: float = 1) -> Styled | None:
        return None if value is None else Styled(value * scale, look(num_format=f"{0:.{places}f}"))

    def note(label: str, text: object) -> Sequence[object]:
        return label, None, None, None, text

    yield note("Batches", result.pool.batch_names)
    yield "Values", figures.n, None, None, result.pool.charted
    for side, limit in (("Lower", figures.limits.lower), ("Upper", figures.limits.upper)):
        yield f"{side} limit (mm)", Styled(in_mm(limit), LENGTH)
    yield "Mean (mm)", number(figures.mean, 5, 1e-6)
    yield "Sigma within (µm)", number(figures.sigma_within, 3, 1e-3)
    yield "Sigma overall (µm)", number(figures.sigma_overall, 3, 1e-3)
    indices = {"Cp": figures.cp, "Cpk": figures.cpk, "Pp": figures.pp, "Ppk": figures.ppk}
    for name, index in indices.items():
        ends = (index.value, index.lower, index.upper) if index else ()
        yield name, *(number(end, 3) for end in ends)
    yield "Expected rejects, within (ppm)", number(figures.expected_within, 1, 1e6)
    yield "Expected rejects, overall (ppm)", number(figures.expected_overall, 1, 1e6)
    yield "Observed rejects, below", figures.below
    yield "Observed rejects, above", figures.above
    unlisted = len(figures.chart.signals) > LISTED_SIGNALS
    listed = f"The last {LISTED_SIGNALS} follow." if unlisted else None
    yield "Signals", len(figures.chart.signals), None, None, listed
    for table in wording.tables:
        yield from (note(f"Signal at point {at}", signal) for at, signal in table.rows)
    yield from (note("Warning", Styled(warning, DOUBTFUL)) for warning in wording.warnings)
    yield note("Conventions", " ".join([*result.remarks, wording.conventions]))


def _heading(point: Point) -> str:
    return f"{point} (mm)" if point.gauge else str(point)


def _batch_column(extract: ExportSelection) -> Column:
    return Column("Batch", min(max(10, *(len(batch.name) + 3 for batch in extract.batches)), 36))


def _reading_column(name: str) -> Column:
    ending = next((ending for ending in _UNITS if name.endswith(ending)), "")
    heading = (name.removesuffix(ending) + _UNITS.get(ending, "")).replace("_", " ")
    style = {"_mm": LENGTH + _RIGHT, "time": TIME}.get(ending, ())
    centred = name.endswith(("point", "verdict", "grade", "colour", "gauge", "status", "choice"))
    return Column(
        heading[0].upper() + heading[1:], _WIDTHS.get(name, 12), _CENTRED * centred + style
    )


def _paints(plan: Plan) -> dict[object, Look]:
    grades = plan.sorting.grading.grades if plan.sorting else ()
    return {grade.name: painted(grade.paints) for grade in grades}


def _judged(value: object, verdict: object) -> object:
    return value if verdict == "pass" else Styled(value, VERDICTS[str(verdict)])


def _greyed(row: Sequence[object]) -> list[object]:
    values = (cell.value if isinstance(cell, Styled) else cell for cell in row)
    return [None if value in (None, "") else Styled(value, VOID) for value in values]
