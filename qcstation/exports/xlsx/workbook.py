"""The xlsx export: summary, pieces, readings, audit trail, capability and fittings."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from qcstation.exports.content import fitting_rows, reading_rows
from qcstation.exports.content.audit_trail import event_lines, opening_line
from qcstation.exports.content.batch_summary import subtitle
from qcstation.exports.content.columns import CellFormats, CellType, TableColumn
from qcstation.exports.content.piece_status import flags_text, why_void
from qcstation.exports.content.pooled_capability import assess, pools
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.xlsx.capability_sheet import add_capability
from qcstation.exports.xlsx.lengths import SIZE_LOOKS, length_number, size_number
from qcstation.exports.xlsx.package import Workbook, open_workbook
from qcstation.exports.xlsx.styles import (
    DOUBTFUL,
    LENGTH,
    TIME,
    VERDICTS,
    VOID,
    WRAPPED,
    Column,
    Look,
    Styled,
    look,
    paint_look,
)
from qcstation.exports.xlsx.summary_sheet import add_summary
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import MM
from qcstation.records.as_text import reading_text
from qcstation.records.tables import identity

_CELL_FORMATS: CellFormats = dict.fromkeys(CellType, lambda value: value) | {
    CellType.LENGTH: length_number,
    CellType.TIME: datetime.fromisoformat,
}
_CENTRED, _RIGHT = look(align="center"), look(align="right")
_UNITS = {
    "_mm": " (mm)",
    "_c": " (°C)",
    "_expansion": " expansion (µm/m/K)",
    "time": "time (UTC)",
    "_n": " (N)",
}
_IN_INCHES = ("value", "lower", "upper")
"""The columns of the readings that are repeated in inches for a part drawn in inches."""


def write(selection: ExportSelection, path: Path) -> None:
    results = [assess(pool) for pool in pools(selection.batches)]
    with open_workbook(path, subtitle(selection)) as book:
        if selection.batches:
            add_summary(book, selection, results)
            _add_pieces(book, selection.stage(0.05, 0.35))
            _add_readings(book, selection.stage(0.35, 0.85))
            _add_trail(book, selection.stage(0.85, 0.9))
            add_capability(book, results)
        if selection.engines:
            _add_fittings(book, selection)


def _add_pieces(book: Workbook, selection: ExportSelection) -> None:
    plans = [stored.plan for stored in selection.batches]
    units = {_heading(point): plan.unit for plan in plans for point in plan.points}
    places = {heading: place for place, heading in enumerate(units)}

    def rows() -> Iterator[Sequence[object]]:
        for stored, stage in selection.each_batch():
            batch, plan = stored.batch, stored.plan
            own = {(p.characteristic.name, p.number): places[_heading(p)] for p in plan.points}
            paints = _paints(plan)
            for each in stage.pieces(stored):
                piece, flagged = each.piece, flags_text(each.piece.flag, each.flagged)
                void = why_void(piece.verdict, piece.reason, each.voided)
                values: list[object] = [None] * len(places)
                for reading in each.readings:
                    size = size_number(plan, reading.characteristic, reading.value)
                    value = reading_text(reading) if size is None else size
                    values[own[reading.characteristic, reading.point]] = _verdict_cell(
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
                yield _void_row(row) if void else row

    columns = [_batch_column(selection), Column("Serial")]
    columns += [Column(heading, 13, SIZE_LOOKS[unit] + _RIGHT) for heading, unit in units.items()]
    columns += [Column("Verdict", 12, _CENTRED), Column("Grade", 9, _CENTRED)]
    columns += [Column("Colour", 12, _CENTRED), Column("Status", 9, _CENTRED)]
    columns += [Column("Time (UTC)", 20, TIME), Column("Operator"), Column("Reason", 44)]
    columns += [Column("Flags", 40), Column("Part"), Column("Station"), Column("Piece id", 25)]
    book.table("Pieces", columns, rows(), frozen=2, printed=len(columns) - 3)


def _add_readings(book: Workbook, selection: ExportSelection) -> None:
    at = {column.name: place for place, column in enumerate(reading_rows.COLUMNS)}
    inches = _IN_INCHES if _has_inches(selection) else ()
    first = at["value_mm"]

    def in_inches(plan: Plan, cells: Sequence[Any]) -> list[object]:
        if plan.unit != "in":
            return [None] * len(inches)
        lengths = (cells[at[f"{name}_mm"]] for name in inches)
        size, *limits = (None if length is None else round(length * MM) for length in lengths)
        value = size_number(plan, cells[at["characteristic"]], size)
        return [
            _verdict_cell(value, cells[at["verdict"]]),
            *(length_number(end, "in") for end in limits),
        ]

    def rows() -> Iterator[Sequence[object]]:
        for stored, stage in selection.each_batch():
            paints = _paints(stored.plan)
            for cells in reading_rows.reading_rows(stage, stored, _CELL_FORMATS):
                added = in_inches(stored.plan, cells)
                if cells[at["status"]] == "void":
                    yield _void_row([*cells[:first], *added, *cells[first:]])
                    continue
                row = list(cells)
                verdict, piece_verdict = cells[at["verdict"]], cells[at["piece_verdict"]]
                colour = cells[at["colour"]]
                row[at["value_mm"]] = _verdict_cell(cells[at["value_mm"]], verdict)
                row[at["verdict"]] = _verdict_cell(verdict, verdict)
                row[at["piece_verdict"]] = _verdict_cell(piece_verdict, piece_verdict)
                row[at["colour"]] = colour and Styled(colour, paints[cells[at["grade"]]])
                row[first:first] = added
                yield row

    columns = [_batch_column(selection), *map(_sheet_column, reading_rows.COLUMNS[1:])]
    inch_look = SIZE_LOOKS["in"] + _RIGHT
    columns[first:first] = [Column(f"{name.capitalize()} (in)", 12, inch_look) for name in inches]
    book.table("Readings", columns, rows(), frozen=2, printed=at["flags"] + len(inches))


def _add_fittings(book: Workbook, selection: ExportSelection) -> None:
    status = [column.name for column in fitting_rows.COLUMNS].index("status")
    rows = fitting_rows.fitting_rows(selection, _CELL_FORMATS)
    shown = (_void_row(row) if row[status] == "void" else row for row in rows)
    columns = [*map(_sheet_column, fitting_rows.COLUMNS)]
    book.table("Fittings", columns, shown, frozen=2, printed=status + 1)


def _add_trail(book: Workbook, selection: ExportSelection) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for stored, _ in selection.each_batch():
            batch = stored.batch
            for line in (opening_line(batch), *event_lines(stored, stored.events())):
                what = (line.action, line.serial, line.person, line.reason, line.detail)
                yield batch.name, line.time, *what, batch.station_name, line.seq, line.hash

    columns = [Column("Batch", _batch_column(selection).width)]
    columns += [Column("Time (UTC)", 20, TIME), Column("What", 23)]
    columns += [Column("Serial", 12), Column("By", 16, WRAPPED)]
    detail = "Detail (a size with no unit is in mm)" if _has_inches(selection) else "Detail"
    columns += [Column("Reason", 44, WRAPPED), Column(detail, 50, WRAPPED)]
    columns += [Column("Station", 12), Column("Entry", 9, _CENTRED), Column("Hash", 68)]
    book.table("Audit trail", columns, rows(), frozen=1, printed=len(columns) - 1)


def _heading(point: Point) -> str:
    characteristic = point.characteristic
    return str(point) if characteristic.is_check else f"{point} ({characteristic.unit})"


def _has_inches(selection: ExportSelection) -> bool:
    return any(stored.plan.unit == "in" for stored in selection.batches)


def _batch_column(selection: ExportSelection) -> Column:
    return Column(
        "Batch", min(max(10, *(len(stored.batch.name) + 3 for stored in selection.batches)), 36)
    )


def _sheet_column(column: TableColumn[Any]) -> Column:
    """A column of the readings or fittings, with its name spelt out as a heading."""
    name = column.name
    ending = next((ending for ending in _UNITS if name.endswith(ending)), "")
    heading = (name.removesuffix(ending) + _UNITS.get(ending, "")).replace("_", " ")
    style = {CellType.LENGTH: LENGTH + _RIGHT, CellType.TIME: TIME}.get(column.type, ())
    if name.endswith(("point", "verdict", "grade", "colour", "gauge", "status", "choice")):
        style = _CENTRED
    return Column(heading[0].upper() + heading[1:], column.width, style)


def _paints(plan: Plan) -> dict[object, Look]:
    grades = plan.sorting.grading.grades if plan.sorting else ()
    return {grade.name: paint_look(grade.paints) for grade in grades}


def _verdict_cell(value: object, verdict: object) -> object:
    return value if verdict == Verdict.PASS else Styled(value, VERDICTS[str(verdict)])


def _void_row(row: Sequence[object]) -> list[object]:
    values = (cell.value if isinstance(cell, Styled) else cell for cell in row)
    return [None if value in (None, "") else Styled(value, VOID) for value in values]
