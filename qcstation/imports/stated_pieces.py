"""Turns a table in any layout into the same stream of pieces, as the file states them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from qcstation.errors import Refusal
from qcstation.imports.part_check import PartCheck
from qcstation.imports.reading_cells import Cell, cell_reader
from qcstation.imports.reading_layouts import (
    column_name,
    surplus_message,
    surplus_points,
)
from qcstation.imports.rejections import Rejections
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import Verdict
from qcstation.records.encoding import timestamp
from qcstation.spreadsheets.headers import split_heading
from qcstation.spreadsheets.odd_rows import is_summary
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.reader import SheetTable, column_option
from qcstation.spreadsheets.rows import MISSING, Row

_DECIMALS = re.compile("[0-9][.,][0-9]|^[.,][0-9]")


@dataclass(slots=True)
class StatedPiece:
    """A piece as a file states it, with a cell for each point of the plan that it has."""

    line: int
    serial: str | None
    cells: list[Cell | None]
    measured: str | None = None
    rejection: str = ""
    """The file's word for a piece that did not pass."""
    is_outside_own_limits: bool = False
    """A size is beyond the limits that the file gives, which explains a rejection."""
    is_marked_incomplete: bool = False
    """The file marks one of its readings as void, or as not measured."""


class PieceReader:
    """Reads a table with a row for each piece."""

    _needs_time = True
    """Whether every row must fill a column of times."""

    def __init__(self, table: SheetTable, plan: Plan, parts: PartCheck, hints: ReadOptions) -> None:
        self.table, self.plan, self._parts = table, plan, parts
        labels = table.columns.keys() - {column.name for column in table.sizes}
        self.serial_column = "serial" if "serial" in labels else None
        self._times = [name for name in ("time", "date") if name in labels]
        self._rejections = Rejections(table, hints)
        self._chosen = dict(hints.columns)
        # A day's grace, for a measuring machine whose clock or zone is wrong.
        self._latest = datetime.now(UTC) + timedelta(days=1)
        self._last_time: tuple[list[str], str] = [], ""

    @property
    def is_own(self) -> bool:
        """Whether the file is qcstation's export, whose sizes were checked when they were read."""
        return "piece" in self.table and (
            "station" in self.table or not self.table.source.grid.is_dfq
        )

    def __iter__(self) -> Iterator[StatedPiece]:
        table = self.table
        for name, last in surplus_points(self.plan).items():
            if name in table:
                what = f'a column "{table.columns[name].heading}"'
                raise Refusal(f"{table.place}: {surplus_message(what, last)}")
        readers = [self._reader_of(point) for point in self.plan.points]
        has_details = self._times or self._rejections.tests or self._parts.columns
        siblings = self._siblings()
        for row in table:
            serial = self._serial(row) if self.serial_column else None
            piece = StatedPiece(row.line, serial, [read(row) for read in readers])
            if has_details:
                self._add_details(piece, row)
            for place, index in siblings:
                self._check_sibling(piece, row, place, index, readers[place])
            yield piece

    def missing_reading(self, piece: StatedPiece, point: Point) -> Refusal:
        """The refusal of a piece that lacks a reading."""
        return self.refusal(piece, point, MISSING)

    def refusal(self, piece: StatedPiece, point: Point | None, message: str) -> Refusal:
        column = self.table.columns.get(column_name(point) if point else "")
        return self.table.source.refusal(piece.line, column.heading if column else None, message)

    def no_pieces(self) -> Refusal:
        return self.table.no_rows()

    def interpretation(self) -> list[str]:
        """What the file was taken to mean, once its pieces are read."""
        return [*self.table.interpretation(), *self._rejections.notices()]

    def _reader_of(self, point: Point) -> Callable[[Row], Cell | None]:
        name = column_name(point)
        first = next(each for each in self.plan.points if column_name(each) == name)
        if name not in self.table or first is not point:
            return lambda row: None
        return self.table.cache_parser(
            name, cell_reader(self.plan, point, name, may_be_wild=self.is_own)
        )

    def _siblings(self) -> list[tuple[int, int]]:
        """Each column such as "D max" or "D recheck": the place of its point, and its own index."""
        table, found = self.table, []
        for place, point in enumerate(self.plan.measured_points):
            name = column_name(point)
            if table.layout.fixed or name in self._chosen or point.characteristic.is_check:
                continue
            stem = re.escape(split_heading(table.columns[name].heading)[0])
            for index, heading in table.source.header.unread.items():
                match = re.fullmatch(rf"{stem}[\W_]+(.+)", split_heading(heading)[0])
                if match and (not is_summary(match[1]) or match[1][:3].lower() in ("min", "max")):
                    found.append((place, index))
        return found

    def _check_sibling(
        self,
        piece: StatedPiece,
        row: Row,
        place: int,
        index: int,
        read: Callable[[Row], Cell | None],
    ) -> None:
        """Refuses a piece whose size passes, while a column named after that size has a failure."""
        own, text = piece.cells[place], row.cells[index]
        if not own or own.result.verdict is Verdict.FAIL or not _DECIMALS.search(text):
            return
        column = self.table.columns[column_name(own.result.point)]
        cells = row.cells.copy()
        cells[column.index] = text
        try:
            other = read(replace(row, cells=cells))
        except Refusal:  # so it is no such size
            return
        if other and other.result.verdict is Verdict.FAIL:
            raise self.table.source.refusal(
                row.line,
                self.table.source.header.headings[index],
                f'{text} would fail as {column.name}, which passes in "{column.heading}". Say which'
                f" of the two counts with {column_option(column.name)}.",
            )

    def _serial(self, row: Row) -> str | None:
        if not self.serial_column:
            return None
        serial = row.text(self.serial_column)
        # The CSV export puts an apostrophe before text that a spreadsheet would take for a formula.
        if serial[0] == "'" and self.is_own and self.table.source.grid.separator:
            return serial[1:]
        return serial

    def _add_details(self, piece: StatedPiece, row: Row) -> None:
        """Adds a row's time and verdict to its piece, and checks its part."""
        if self._parts.columns:
            self._parts.check(row)
        self._add_rejection(piece, row)
        if self._times and (self._needs_time or any(map(row.cell, self._times))):
            piece.measured = self._time(row)

    def _add_rejection(self, piece: StatedPiece, row: Row) -> None:
        piece.rejection = self._rejections.find(row) or piece.rejection

    def _time(self, row: Row) -> str:
        cells = [row.cell(name) for name in self._times]
        if cells != self._last_time[0]:
            column = self._times[0]
            time = row.time(column, day="date" if "date" in self._times else None)
            if time > self._latest:
                raise row.refusal(
                    column,
                    f"{time:%d %B %Y} is in the future. Correct it, or this computer's clock.",
                )
            self._last_time = cells, timestamp(time)
        return self._last_time[1]
