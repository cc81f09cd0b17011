"""A sheet with a row for each piece, and a column for each point."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import lru_cache

from qcstation.exports.content.piece_rows import PieceRow, piece_rows
from qcstation.exports.content.piece_status import disposition_text
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.xlsx.lengths import Decimals
from qcstation.exports.xlsx.package import Workbook
from qcstation.exports.xlsx.standing import standing_look
from qcstation.exports.xlsx.styles import (
    CENTRED,
    DOUBTFUL,
    TIME,
    VERDICTS,
    VOID,
    Column,
    Look,
    Styled,
    paint_look,
)
from qcstation.inspection.plan import Plan, Point
from qcstation.records.size_format import SizeFormat
from qcstation.records.stored_batch import ListedReading, StoredBatch

SIZES_REMEMBERED = 4096
"""How many cells of sizes are cached, since sizes repeat."""

_VERDICT_CELLS = {verdict: Styled(verdict, style) for verdict, style in VERDICTS.items()}
_IMPORTED = Styled("imported", DOUBTFUL)


def add_pieces(book: Workbook, selection: ExportSelection) -> None:
    formats: dict[str, list[SizeFormat]] = defaultdict(list)
    for stored in selection.batches:
        for point in stored.plan.points:
            formats[point_heading(point)].append(stored.size_formats[point.characteristic.name])
    points = {heading: Decimals.of(own, own[0].unit) for heading, own in formats.items()}

    def rows() -> Iterator[Sequence[object]]:
        for stored, stage in selection.each_batch():
            batch, paints, disposals = stored.batch, paints_of(stored.plan), stored.dispositions
            name, values = batch_cell(stored), point_cells(stored.plan, points)
            standing = Styled(stored.standing.headline, standing_look(stored.standing))
            part, station_name, station = batch.part, batch.station_name, batch.station
            for each in piece_rows(stage, stored):
                piece = each.piece
                row = [
                    name,
                    piece.serial,
                    *values(each),
                    _VERDICT_CELLS.get(piece.verdict, piece.verdict),
                    piece.grade,
                    piece.colour and Styled(piece.colour, paints[piece.grade]),
                    each.status,
                    datetime.fromisoformat(each.time),
                    piece.operator,
                    each.void_reason or piece.reason,
                    each.flags and Styled(each.flags, DOUBTFUL),
                    each.disposition and disposition_text(disposals[piece.piece]),
                    _IMPORTED if each.imported else "bench",
                    part,
                    station_name,
                    f"{station}-{piece.piece}",
                    standing,
                ]
                yield void_row(row) if each.void_reason else row

    columns = [batch_column(selection), Column("Serial")]
    columns += [Column(heading, 13, decimals.look) for heading, decimals in points.items()]
    columns += [Column("Verdict", 12, CENTRED), Column("Grade", 9, CENTRED)]
    columns += [Column("Colour", 12, CENTRED), Column("Status", 9, CENTRED)]
    columns += [Column("Time (UTC)", 20, TIME), Column("Operator"), Column("Reason", 44)]
    columns += [Column("Flags", 40), Column("Disposition", 36), Column("Source", 10, CENTRED)]
    unprinted = [Column("Part"), Column("Station"), Column("Piece id", 25)]
    unprinted += [Column("Batch standing", 34)]
    book.table("Pieces", columns + unprinted, rows(), frozen=2, printed=len(columns))


def point_heading(point: Point) -> str:
    characteristic = point.characteristic
    return str(point) if characteristic.is_check else f"{point} ({characteristic.unit})"


def point_cells(plan: Plan, columns: dict[str, Decimals]) -> Callable[[PieceRow], list[object]]:
    """Gives a function that puts a piece's readings into columns, by their `point_heading`."""
    places = {heading: place for place, heading in enumerate(columns)}
    headings = {point.key: point_heading(point) for point in plan.points}

    @lru_cache(SIZES_REMEMBERED)
    def placed(name: str, point: int, size: int | None, verdict: str) -> tuple[int, Styled]:
        heading = headings[name, point]
        return places[heading], columns[heading].cell(plan, name, size, verdict)

    def cells(piece: PieceRow) -> list[object]:
        row: list[object] = [None] * len(places)
        for each in piece.readings:
            place, cell = placed(each.characteristic, each.point, each.value, each.verdict)
            row[place] = Styled(_answer(each), cell.look) if each.value is None else cell
        return row

    return cells


def batch_column(selection: ExportSelection) -> Column:
    longest = max(len(stored.batch.name) for stored in selection.batches)
    return Column("Batch", min(max(10, longest + 3), 36))


def batch_cell(stored: StoredBatch) -> Styled:
    """A batch's name in the colour of its standing, which then stays in view beside every pass."""
    return Styled(stored.batch.name, standing_look(stored.standing))


def paints_of(plan: Plan) -> dict[object, Look]:
    grades = plan.sorting.grading.grades if plan.sorting else ()
    return {grade.name: paint_look(grade.paints) for grade in grades}


def void_row(row: Sequence[object]) -> list[object]:
    values = (cell.value if isinstance(cell, Styled) else cell for cell in row)
    return [None if value in (None, "") else Styled(value, VOID) for value in values]


def _answer(reading: ListedReading) -> str:
    return "no value" if reading.source == "computed" else reading.raw
