"""The xlsx export: summary, pieces, readings, audit trail, capability and fittings."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from itertools import chain, starmap
from operator import itemgetter
from pathlib import Path
from typing import Any

from qcstation.exports.content import fitting_rows, reading_rows
from qcstation.exports.content.audit_trail import event_lines, opening_line
from qcstation.exports.content.batch_summary import subtitle
from qcstation.exports.content.columns import CellFormats, CellType, TableColumn
from qcstation.exports.content.pooled_capability import assess, pools
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.xlsx.capability_sheet import add_capability
from qcstation.exports.xlsx.lengths import Decimals, length_number
from qcstation.exports.xlsx.package import Workbook, open_workbook
from qcstation.exports.xlsx.pieces_sheet import (
    SIZES_REMEMBERED,
    add_pieces,
    batch_cell,
    batch_column,
    paints_of,
    void_row,
)
from qcstation.exports.xlsx.standing import headline
from qcstation.exports.xlsx.styles import CENTRED, TIME, VERDICTS, WRAPPED, Column, Styled
from qcstation.exports.xlsx.summary_sheet import add_summary
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import MM
from qcstation.records.as_text import characteristic_named
from qcstation.records.stored_batch import StoredBatch

_CELL_FORMATS: CellFormats = dict.fromkeys(CellType, lambda value: value) | {
    CellType.LENGTH: length_number,
    CellType.TIME: datetime.fromisoformat,
}
_NOT_PASSED = {each: Styled(each, VERDICTS[each]) for each in (Verdict.FAIL, Verdict.UNDECIDED)}
_SHORT_WORDS = ("point", "verdict", "grade", "colour", "gauge", "status", "choice")
_UNITS = {
    "_mm": " (mm)",
    "_c": " (°C)",
    "_expansion": " expansion (µm/m/K)",
    "time": "time (UTC)",
    "_n": " (N)",
}


def write(selection: ExportSelection, path: Path) -> None:
    results = [assess(pool) for pool in pools(selection.batches)]
    with open_workbook(path, subtitle(selection), headline(selection.batches)) as book:
        if selection.batches:
            add_summary(book, selection, results)
            add_pieces(book, selection.stage(0.05, 0.35))
            _add_readings(book, selection.stage(0.35, 0.85))
            _add_trail(book, selection.stage(0.85, 0.9))
            add_capability(book, results)
        if selection.engines:
            _add_fittings(book, selection)


def _add_readings(book: Workbook, selection: ExportSelection) -> None:
    at = {column.name: place for place, column in enumerate(reading_rows.COLUMNS)}
    value_at, verdict_at, piece_verdict_at = at["value_mm"], at["verdict"], at["piece_verdict"]
    colour_at, grade_at, status_at = at["colour"], at["grade"], at["status"]
    size_of = itemgetter(at["characteristic"], value_at, verdict_at)
    formats = [each for stored in selection.batches for each in stored.size_formats.values()]
    in_mm = Decimals.of(formats, "mm")
    in_inches = Decimals.of((each for each in formats if each.unit == "in"), "in")
    inches = [Column("Value (in)", 12, in_inches.look)]
    inches += [Column(f"{side} (in)", 12, in_inches.exact_look) for side in ("Lower", "Upper")]
    inches = inches if _has_inches(selection) else []

    def rows(stored: StoredBatch, stage: ExportSelection) -> Iterator[Sequence[object]]:
        plan, paints, name = stored.plan, paints_of(stored.plan), batch_cell(stored)

        @lru_cache(SIZES_REMEMBERED)
        def value_cells(characteristic: str, value: float | None, verdict: str) -> list[object]:
            """The value in mm, after it and its limits in inches if the sheet has those."""
            size = None if value is None else round(value * MM)
            before: list[object] = [None] * len(inches)
            if plan.unit == "in":
                limits = characteristic_named(plan, characteristic).limits
                ends = (limits.lower, limits.upper) if limits else (None, None)
                before = [in_inches.cell(plan, characteristic, size, verdict)]
                before += [length_number(end, "in") for end in ends]
            return [*before, in_mm.cell(plan, characteristic, size, verdict)]

        for cells in reading_rows.reading_rows(stage, stored, _CELL_FORMATS):
            row = list(cells)
            row[0] = name
            for place in (verdict_at, piece_verdict_at):
                row[place] = _NOT_PASSED.get(row[place], row[place])
            if colour := row[colour_at]:
                row[colour_at] = Styled(colour, paints[row[grade_at]])
            row[value_at : value_at + 1] = value_cells(*size_of(cells))
            yield void_row(row) if cells[status_at] == "void" else row

    columns = [batch_column(selection), *_sheet_columns(reading_rows.COLUMNS[1:], in_mm)]
    columns[value_at : value_at + 1] = [*inches, replace(columns[value_at], look=in_mm.look)]
    every_row = chain.from_iterable(starmap(rows, selection.each_batch()))
    book.table("Readings", columns, every_row, frozen=2, printed=at["flags"] + len(inches))


def _add_fittings(book: Workbook, selection: ExportSelection) -> None:
    status = [column.name for column in fitting_rows.COLUMNS].index("status")
    rows = fitting_rows.fitting_rows(selection, _CELL_FORMATS)
    shown = (void_row(row) if row[status] == "void" else row for row in rows)
    columns = [*_sheet_columns(fitting_rows.COLUMNS, Decimals.of((), "mm"))]
    book.table("Fittings", columns, shown, frozen=2, printed=status + 1)


def _add_trail(book: Workbook, selection: ExportSelection) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for stored, _ in selection.each_batch():
            batch = stored.batch
            for line in (opening_line(batch), *event_lines(stored, stored.events())):
                what = (line.action, line.serial, line.person, line.reason, line.detail)
                yield batch.name, line.time, *what, batch.station_name, line.seq, line.hash

    columns = [Column("Batch", batch_column(selection).width)]
    columns += [Column("Time (UTC)", 20, TIME), Column("What", 23)]
    columns += [Column("Serial", 12), Column("By", 16, WRAPPED)]
    detail = "Detail (a size with no unit is in mm)" if _has_inches(selection) else "Detail"
    columns += [Column("Reason", 44, WRAPPED), Column(detail, 50, WRAPPED)]
    columns += [Column("Station", 12), Column("Entry", 9, CENTRED), Column("Hash", 68)]
    book.table("Audit trail", columns, rows(), frozen=1, printed=len(columns) - 1)


def _has_inches(selection: ExportSelection) -> bool:
    return any(stored.plan.unit == "in" for stored in selection.batches)


def _sheet_columns(columns: Iterable[TableColumn[Any]], decimals: Decimals) -> Iterator[Column]:
    """The columns of the readings or fittings, with their names spelt out as headings."""
    looks = {CellType.LENGTH: decimals.exact_look, CellType.TIME: TIME}
    for column in columns:
        name = column.name
        ending = next((ending for ending in _UNITS if name.endswith(ending)), "")
        heading = (name.removesuffix(ending) + _UNITS.get(ending, "")).replace("_", " ")
        style = CENTRED if name.endswith(_SHORT_WORDS) else looks.get(column.type, ())
        yield Column(heading[0].upper() + heading[1:], column.width, style)
