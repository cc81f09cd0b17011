"""Works out the unit of each size in a table, from wherever the table states it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from qcstation.errors import Refusal
from qcstation.lengths import Unit
from qcstation.spreadsheets.csv_source import NumberedRow, text_by_code_page
from qcstation.spreadsheets.headers import Column, split_heading
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.sources import TableSource
from qcstation.spreadsheets.units import (
    AMBIGUOUS,
    OTHER_UNITS,
    UNITS,
    TitleUnits,
    is_unit,
    parse_unit,
    unit_among,
    unit_name,
)
from qcstation.spreadsheets.words import has_digit, is_rule, normalise

ASSUMED = "the file states none"
_OPTION, _TITLE = "--unit gives it", "the title gives it"


@dataclass(frozen=True)
class _UnitColumn:
    """A column of units. `is_known` if its heading says so, and not only its cells."""

    index: int
    heading: str
    is_known: bool
    words: frozenset[str]


class TableUnits:
    """The units of a table's sizes.

    A cell, its heading, a row of units and a column of units must agree. Where all are silent,
    `--unit` counts, then a title, then the `usual` unit.
    """

    def __init__(
        self,
        source: TableSource,
        sample: Sequence[NumberedRow],
        unit_rows: Sequence[list[str]],
        hints: ReadOptions,
        usual: Unit,
    ) -> None:
        self._header, self._unit_rows = source.header, unit_rows
        self._option, self._usual = hints.unit, usual
        self._spellings = source.grid.spellings
        self._in_or_out: set[int] = set()
        self._sizes = [column.index for column in source.sizes]
        self.used: dict[Unit, dict[str, None]] = {}
        """The units that were read so far, each with what gave it."""
        self.columns = [
            self._unit_column(column.index, sample, is_known=True)
            for column in self._header.columns
            if column.name == "unit" and "unit" in source.layout.common
        ]
        if "unit" not in dict(hints.columns):
            others = (self._unit_column(i, sample, is_known=False) for i in self._header.unread)
            self.columns += [each for each in others if any(map(_is_telling, each.words))]
        joint = " " if source.grid.separator == " " else "\t"
        titles = [joint.join(filter(None, row)) for row in source.titles if row not in unit_rows]
        labels = [text for i, text in enumerate(self._header.headings) if i not in self._sizes]
        sized = (cells for _, cells in sample if any(cells[index] for index in self._sizes))
        remarked = self._header.unread.keys() - {each.index for each in self.columns}
        self._titles = TitleUnits.of(
            (text for title in titles for text in self._spellings(title)),
            [*labels, *map(": ".join, source.title_fields)],
            {cells[index] for cells in sized for index in remarked},
        )
        self._source, self._has_columns = source, "unit" not in dict(hints.columns)
        self._strays: dict[str, tuple[int, str]] = {}
        self._columns_of = cache(self._find_columns_of)
        self._headed = cache(self._find_headed)

    def indexes(self, column: Column) -> list[int]:
        """Where a row has the units of a column."""
        return [each.index for each in self._columns_of(column.index, column.note)]

    def unit(self, column: Column, cells: list[str], *own: str) -> tuple[Unit, bool]:
        """The unit of a cell that has these words for it, if any, and whether it was assumed."""
        stated = dict(self._headed(column.index, column.note))
        for word in filter(None, own):
            stated[parse_unit(word)] = "the cells give it"
        for each in self._columns_of(column.index, column.note):
            if unit := self._unit_in(each, cells[each.index], has_other=bool(stated)):
                stated[unit] = f'"{each.heading}" gives it'
        if len(stated) > 1:
            both = " and in ".join(sorted(stated))
            raise Refusal(f'"{cells[column.index]}" is given in {both}. Keep one unit.')
        if stated:
            unit, reason = stated.popitem()
        elif self._option:
            unit, reason = self._option, _OPTION
        elif titled := self._titles.unit(self._usual):
            unit, reason = titled, _TITLE
        else:
            unit, reason = self._usual, ASSUMED
        self.used.setdefault(unit, {})[reason] = None
        return unit, reason == ASSUMED

    def note_strays(self, index: int, lines: Mapping[str, int]) -> None:
        """Notes the units in a column that is not read, where the first rows showed none."""
        if any(each.index == index for each in self.columns):
            return
        words = {_bare(text).casefold(): cell for cell in lines for text in self._spellings(cell)}
        if self._has_columns and index not in self._in_or_out and "out" not in words:
            for word in filter(_is_telling, words.keys() & {*UNITS, *OTHER_UNITS}):
                self._strays.setdefault(UNITS.get(word, word), (lines[words[word]], words[word]))
        if not self._option and TitleUnits.of((), (), lines).mentioned:
            for cell, line in lines.items():
                for unit in TitleUnits.of((), (), [cell]).mentioned:
                    self._strays.setdefault(unit, (line, cell))

    def check_strays(self) -> None:
        """Refuses a stray unit that is not the one in which bare numbers were read."""
        bare = {unit for unit, why in self.used.items() if why.keys() & {ASSUMED, _OPTION, _TITLE}}
        for unit, (line, cell) in self._strays.items():
            if bare - {unit}:
                raise self._source.refusal(
                    line,
                    None,
                    f'It has "{cell[:40]}", and its sizes would be read in {unit_name(min(bare))}.'
                    " Put every row's unit in a column headed Unit, or delete the cell.",
                )

    def _find_headed(self, index: int, note: str) -> dict[Unit, str]:
        words = [note, *(_bare(row[index]) for row in self._unit_rows if index < len(row))]
        return {self._parse(word): "the headings give it" for word in words if not is_rule(word)}

    def _find_columns_of(self, index: int, note: str) -> list[_UnitColumn]:
        own = [each for each in self.columns if self._owner(each) == index]
        shared = [each for each in self.columns if self._owner(each) is None]
        return [each for each in own or shared if each.is_known or own or not note]

    def _owner(self, units: _UnitColumn) -> int | None:
        """The one column that a column of units belongs to, if it is not the whole row's."""
        stems = {
            index: normalise(split_heading(heading)[0])
            for index, heading in enumerate(self._header.headings)
            if index != units.index
        }
        named = [
            index
            for index, stem in stems.items()
            if stem and normalise(units.heading) in (f"{stem}unit", f"{stem}units", f"{stem}uom")
        ]
        if named:
            return named[0]
        if len(self.columns) == 1 or len(self._sizes) == 1:
            return None
        # Each of several stands beside its sizes, on the side that the first shows.
        step = 1 if min(each.index for each in self.columns) < min(self._sizes) else -1
        return units.index + step if units.index + step in self._sizes else None

    def _unit_in(self, column: _UnitColumn, cell: str, *, has_other: bool) -> Unit | None:
        word = _bare(cell)
        if any(map(is_unit, self._spellings(word))) and (column.is_known or _is_telling(word)):
            if not column.is_known and word.casefold() in AMBIGUOUS - {"um"}:
                raise Refusal(
                    f'The column "{column.heading}" has {word}, which may be its unit. Add'
                    f' --column unit="{column.heading}" if it is, or --column unit= if not.'
                )
            return self._parse(word)
        units = {UNITS[each.casefold()] for each in column.words if each.casefold() in UNITS}
        if is_rule(word) or not column.is_known:
            if units - {self._option or self._usual} and not has_other:
                raise Refusal(
                    f'Its unit is missing in the column "{column.heading}", where other rows have'
                    " one. Fill it in."
                )
        elif units or unit_among(word) or not (has_other or has_digit(word)):
            raise Refusal(
                f'"{word[:40]}" is not a unit here. Use mm, µm or in, or add --column unit= if'
                f' the column "{column.heading}" holds something else.'
            )
        return None

    def _unit_column(
        self, index: int, sample: Sequence[NumberedRow], *, is_known: bool
    ) -> _UnitColumn:
        words = frozenset(_bare(cells[index]) for _, cells in sample)
        if not is_known and "out" in map(str.casefold, words):
            words = frozenset()  # in or out of tolerance
            self._in_or_out.add(index)
        return _UnitColumn(index, self._header.headings[index], is_known, words)

    def _parse(self, word: str) -> Unit:
        spellings = self._spellings(word) if word.isascii() or max(word) <= "\xff" else []
        return parse_unit(next(filter(is_unit, spellings), word))


def is_unit_row(source: TableSource, cells: list[str]) -> bool:
    """Whether a row has units, and no numbers, where the others have sizes."""
    words = [_bare(cells[c.index]) for c in source.sizes if c.index < len(cells)]
    if source.grid.unknown_page:
        words = [next(filter(is_unit, text_by_code_page(w).values()), w) for w in words]
    units = [word for word in words if not is_rule(word)]
    return bool(units) and all(map(is_unit, units)) and not has_digit("".join(cells))


def _bare(cell: str) -> str:
    return cell.strip("()[] ")


def _is_telling(word: str) -> bool:
    """Whether a word could be a unit though its column's heading does not say so."""
    return is_unit(word) and word.casefold() not in {"m", "nm", "micrometer", "mikrometer"}
