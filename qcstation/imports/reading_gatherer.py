"""Gathers the rows of a table with a row for each reading into pieces."""

import re
from collections import OrderedDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from qcstation.errors import Refusal
from qcstation.imports.file_limits import FileLimits
from qcstation.imports.part_check import PartCheck
from qcstation.imports.reading_cells import Cell, cell_reader
from qcstation.imports.reading_layouts import (
    column_name,
    has_numbers_as_names,
    point_layout,
    surplus_message,
    surplus_points,
)
from qcstation.imports.stated_pieces import PieceReader, StatedPiece
from qcstation.inspection.plan import Plan, Point
from qcstation.spreadsheets.dfq_source import NOT_MEASURED
from qcstation.spreadsheets.headers import HeaderFinder
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.reader import MOST_NAMED, SheetTable, column_option
from qcstation.spreadsheets.rows import MISSING, Row
from qcstation.spreadsheets.words import VOID, is_rule, normalise
from qcstation.text import validate_name

MOST_WAITING = 100_000
"""The readings of one piece may lie so many readings apart."""
_NO_SERIALS = (
    "The rows do not say which piece they belong to, and their order does not show it. Add a column"
    " of serials, or name it with --column serial=HEADING."
)
_TITLE_SERIAL = re.compile(
    r"(?:^|\t)(?:part )?(?:serial(?:[ _]?(?:no|nr|number))?|s/?n|serien-?(?:nr|nummer))\.?"
    r" *[:=\t]\s*([^\t]*[0-9][^\t]*)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Target:
    """The points of the plan that a row may fill, by their index, each with its reader."""

    readers: dict[int, Callable[[Row], Cell | None]] = field(default_factory=dict)
    problem: str = ""
    """Why a row with this name cannot be taken."""

    @property
    def is_other(self) -> bool:
        """Whether the row is of a characteristic that the part does not have."""
        return not (self.readers or self.problem)


class ReadingGatherer(PieceReader):
    """Reads a table with a row for each reading, and gathers the rows of each piece."""

    _needs_time = False

    def __init__(self, table: SheetTable, plan: Plan, parts: PartCheck, hints: ReadOptions) -> None:
        super().__init__(table, plan, parts, hints)
        if not self.serial_column and parts.numbers_pieces:
            self.serial_column = "part"
        points = point_layout(plan, hints)
        several = [each for each in plan.characteristics if len(each.gauges) > 1]
        names = replace(
            points,
            optional=[*points.optional, *(each.name for each in several)],
            aliases={each.name: [each.title] for each in several} | {**points.aliases},
        )
        self._finder = HeaderFinder(names, dict(hints.columns))
        self._surplus = surplus_points(plan)
        self._targets: dict[tuple[str, str, str], _Target] = {}
        self._others: dict[str, None] = {}
        self._found: dict[str, None] = {}
        self._limits = FileLimits(table, hints.decimal)
        self._cached_reader = cache(self._value_reader)
        self._has_overflowed = False
        self._first_name = ""
        self._first_target: _Target | None = None
        is_unnamed = not self.serial_column and "serial" not in dict(hints.columns)
        titles = ("\t".join(row) for row in table.source.titles if is_unnamed)
        found = next(filter(None, map(_TITLE_SERIAL.search, titles)), None)
        self._title_serial = validate_name(found[1], "serial") if found else None
        """A measuring machine's report on one piece names it above the table."""

    def __iter__(self) -> Iterator[StatedPiece]:
        waiting: OrderedDict[object, StatedPiece] = OrderedDict()
        most = MOST_WAITING // len(self.plan.points)
        key_column = "piece" if "piece" in self.table else self.serial_column
        for row in self.table.rows():
            target = self._target(row)
            if target.is_other:
                self._parts.check(row)
                if row.is_one_of("status", VOID) or (key_column and key_column not in row):
                    continue
            if key_column:
                key: object = row.cell(key_column) or row.text(key_column)
            else:
                key = self._key_by_order(row, target, waiting)
            if key not in waiting:
                cells: list[Cell | None] = [None] * len(self.plan.points)
                waiting[key] = StatedPiece(row.line, self._title_serial, cells)
            if target.is_other:  # the piece may have failed on what this part does not measure
                self._add_rejection(waiting[key], row)
            else:
                self._add(waiting[key], row, target)
            if len(waiting) > most:
                self._has_overflowed = True
                yield waiting.popitem(last=False)[1]
        if self._found or not self._others:
            yield from waiting.values()

    def missing_reading(self, piece: StatedPiece, point: Point) -> Refusal:
        remedy = "Add it, or delete the piece's rows."
        if self._others:
            option = column_option(point.characteristic.name, "NAME")
            remedy += f" If it is one of {self._other_names()}, say which with {option}."
        if self._has_overflowed:
            remedy += " If its rows lie far apart, sort the file by serial."
        return self.refusal(piece, point, f"{_name_of(piece)} has no reading of {point}. {remedy}")

    def refusal(self, piece: StatedPiece, point: Point | None, message: str) -> Refusal:
        return self.table.source.refusal(piece.line, None, message)

    def no_pieces(self) -> Refusal:
        if self._found or not self._others:
            return super().no_pieces()
        names = [point.characteristic.name for point in self.plan.measured_points]
        options = " ".join(column_option(name, "NAME") for name in dict.fromkeys(names))
        return Refusal(
            f"{self.table.place}: It has no characteristic of part {self.plan.part}, but has"
            f" {self._other_names()}. Say which is which with {options}."
        )

    def interpretation(self) -> list[str]:
        lines = super().interpretation()
        lines.insert(2, f"Characteristics: {', '.join(list(self._found)[:MOST_NAMED])}.")
        if self._others:
            lines.append(f"Characteristics that were not read: {self._other_names()}.")
        return [*lines, *self._limits.differences()]

    def _add(self, piece: StatedPiece, row: Row, target: _Target) -> None:
        if row.is_void():
            piece.is_marked_incomplete = True
            if row.cell("status") != NOT_MEASURED:
                self.table.leave_out(row.line, "void")
            elif not self.is_own:  # an export has placeholders for other plans' points
                self.table.leave_out(row.line, NOT_MEASURED)
            return
        if target.problem:
            raise row.refusal("characteristic", target.problem)
        if self.serial_column and self.serial_column in row:
            serial = self._serial(row)
            if piece.serial not in (None, serial):
                raise row.refusal(
                    self.serial_column,
                    f'The values of one piece have the serials "{piece.serial}" and "{serial}".'
                    " Give every piece a value of each characteristic.",
                )
            piece.serial = serial
        self._add_details(piece, row)
        for index, read in target.readers.items():
            if not piece.cells[index]:
                if cell := read(row):
                    piece.cells[index] = cell
                    piece.is_outside_own_limits |= self._limits.is_outside(row, cell)
                elif not self.plan.points[index].characteristic.formula:
                    raise row.refusal("value", MISSING)
                return
        raise row.refusal(
            None,
            f"{_name_of(piece)} has more readings of {row.cell('characteristic')} than the"
            " part has points for it. Delete the one that does not count, or mark it as void in a"
            " column `status`.",
        )

    def _key_by_order(
        self, row: Row, target: _Target, waiting: OrderedDict[object, StatedPiece]
    ) -> object:
        """The line on which a row's piece begins, in a table with no column that names them."""
        name, piece = row.cell("characteristic"), next(reversed(waiting.values()), None)
        self._first_name = self._first_name or name
        is_blank = not piece or not (any(piece.cells) or piece.is_marked_incomplete)
        if target.is_other:
            is_next = name == self._first_name and not is_blank
        else:
            is_next = piece is not None and not is_blank and self._is_full(piece, target)
            if is_next or is_blank:
                self._check_opening(row, target)
        if piece and not is_next:
            return piece.line
        if piece and self._title_serial:
            raise row.refusal(
                None,
                f'A second piece begins here, and the title has the serial "{self._title_serial}".'
                " Add a column of serials, or add --column serial= to have the pieces numbered.",
            )
        return row.line

    def _check_opening(self, row: Row, target: _Target) -> None:
        """Refuses a piece's first reading, unless the order of the rows can be relied on."""
        self._first_target = self._first_target or target
        if target is not self._first_target or self._may_mix_pieces(row, target):
            raise row.refusal(None, _NO_SERIALS)

    def _may_mix_pieces(self, row: Row, target: _Target) -> bool:
        """Whether a void row breaks the order, or an unread column may name the pieces."""
        if len(target.readers) > 1 and any(self.table.source.header.unread.values()):
            return True
        return len(self.plan.measured_points) > 1 and row.is_void()

    def _is_full(self, piece: StatedPiece, target: _Target) -> bool:
        return piece.is_marked_incomplete or all(piece.cells[index] for index in target.readers)

    def _target(self, row: Row) -> _Target:
        key = row.cell("characteristic"), row.cell("number"), row.cell("point")
        if (target := self._targets.get(key)) is None:
            target = self._find_target(row)
            if len(self._targets) < MOST_WAITING:
                self._targets[key] = target
        return target

    def _find_target(self, row: Row) -> _Target:
        if "characteristic" not in row:
            return _Target(problem=MISSING)
        texts = [*row.spellings("characteristic"), row.cell("number")]
        if self.is_own:
            texts.append(texts[0].removeprefix("'"))
        name, unit = next(filter(None, map(self._finder.match, texts)), ("", ""))
        if name in self._surplus:
            return _Target(problem=surplus_message(f'"{texts[0]}"', self._surplus[name]))
        points = [p for p in self.plan.points if column_name(p) == name][:1]
        points = points or [p for p in self.plan.points if p.characteristic.name == name]
        if not points and len(self._others) < MOST_NAMED:
            self._others[texts[0][:40]] = None
        if points:
            self._found[name if texts[0] == name else f'{name} from "{texts[0][:40]}"'] = None
        if points[1:] and not is_rule(row.cell("point")):
            what = f'a point "{row.cell("point")[:40]}"'
            last, points = points[-1], [p for p in points if self._is_named(p, row)][:1]
            if not points:
                return _Target(problem=surplus_message(what, last))
        return _Target(
            {(i := self.plan.points.index(p)): self._cached_reader(i, unit) for p in points}
        )

    def _is_named(self, point: Point, row: Row) -> bool:
        """Whether a row's cell `point` has this point's number or name."""
        if self.is_own:
            return row.cell("point") == str(point.number)
        if has_numbers_as_names(point):
            return row.cell("point").strip("°+") == point.name.strip("°+")
        names = (str(point.number), f"p{point.number}", f"point{point.number}", point.name)
        return row.is_one_of("point", frozenset(map(normalise, names)))

    def _value_reader(self, index: int, unit: str) -> Callable[[Row], Cell | None]:
        point = self.plan.points[index]
        read = cell_reader(self.plan, point, "value", unit=unit, may_be_wild=self.is_own)
        if not point.characteristic.is_check:
            return self.table.cache_parser("value", read)
        # A check has no size, so its answer may stand among the verdicts.
        verdicts = next((n for n in ("answer", "verdict", "status") if n in self.table), "value")
        read_verdict = cell_reader(self.plan, point, verdicts)
        return lambda row: read(row) or read_verdict(row)

    def _other_names(self) -> str:
        return ", ".join(f'"{name}"' for name in self._others)


def _name_of(piece: StatedPiece) -> str:
    return f'Piece "{piece.serial}"' if piece.serial else "The piece here"
