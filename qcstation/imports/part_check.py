"""Refuses a file whose rows or title name another part."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.reader import SheetTable
from qcstation.spreadsheets.rows import Row
from qcstation.spreadsheets.words import is_rule, normalise

_TITLE = re.compile(
    r"(?:^|[\t,;] *)(?:part|teil|artikel|article|sach)[ -]?(?:no|nr|number|nummer|name)?\.?"
    r" *[:=\t;,][\s;,]*([^\t,;]+)",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(\D*)([0-9]{1,9})")
_REMEDY = "add --column part= if it is this part under another name"


class PartCheck:
    """Compares the part that a file names with the plan's."""

    def __init__(
        self, table: SheetTable, plan: Plan, parts: Collection[str], hints: ReadOptions
    ) -> None:
        self._table, self._part = table, plan.part
        names = filter(None, (plan.part, plan.customer_part, plan.drawing, plan.description))
        endings = ("", plan.revision, f"rev{plan.revision}")
        self._own = {normalise(name + ending) for name in names for ending in endings}
        self._others = {name.casefold() for name in parts} - {plan.part.casefold()}
        self._is_off = dict(hints.columns).get("part") == ""
        named = [n for n in ("part", "part_name") if n in table and n not in table.layout.sizes]
        self.numbers_pieces = "part" in named and self._is_numbering()
        """The column `part` has 1, 2, 3, and so names pieces and not a kind of part."""
        self.columns = [] if self._is_off else named[1:] if self.numbers_pieces else named
        self._passed: set[tuple[str, ...]] = set()

    def check(self, row: Row) -> None:
        cells = tuple(map(row.cell, self.columns))
        if cells in self._passed:
            return
        named = [name for name in self.columns if not is_rule(row.cell(name))]
        foreign = [name for name in named if row.cell(name).casefold() in self._others]
        is_ours = any(normalise(text) in self._own for n in named for text in row.spellings(n))
        if foreign or (named and not is_ours):
            name = (foreign or named)[0]
            message, heading = self._message(row.cell(name)), self._table.columns[name].heading
            if not (foreign or "serial" in self._table or self._table.layout.fixed):
                message += f' If the column names the pieces, add --column serial="{heading}".'
            raise row.refusal(name, message)
        self._passed.add(cells)

    def check_surroundings(self) -> Iterator[str]:
        """Refuses a title or an unread column that names another of the station's parts.

        It gives a notice for a title that names a part which the station does not know.
        """
        if self._is_off:
            return
        source = self._table.source
        self._table.check_asides(self._check_aside)
        beside, below = _named_parts(source.titles), _named_parts(source.title_fields)
        # Where a column is a piece, a column of parts comes before the headings, as a title does.
        width = len(source.header.headings) if source.layout.transposed else 0
        columns = _named_parts(
            row
            for row in source.titles
            if len(row) == width > 2 and len(set(row[1:])) == 1 and all(row)
        )
        for name in (*beside, *below):
            is_foreign = name in columns and normalise(name) not in self._own
            if is_foreign or name.casefold() in self._others:
                raise Refusal(
                    f'{self._table.place}: Its title names part "{name}", and the batch is of'
                    f" {self._part}. Correct --part, or {_REMEDY}."
                )
        if beside and self._own.isdisjoint(map(normalise, (*beside, *below))):
            yield f'The title names the part "{beside[0][:40]}", which was taken for {self._part}.'

    def check_notes(self) -> None:
        """Refuses a note among the rows that names another part. Call it after reading them."""
        for row in () if self._is_off else self._table.notes:
            for name in _named_parts([row.cells]):
                is_title = row.line < self._table.last_line and normalise(name) not in self._own
                if is_title or name.casefold() in self._others:
                    raise row.refusal(None, self._message(name))

    def _check_aside(self, index: int, lines: Mapping[str, int]) -> None:
        source = self._table.source
        for cell, line in lines.items():
            # A short name or a number is more likely a shift or a count.
            if cell.casefold() in self._others and len(cell) > 2 and not cell.isdigit():
                raise source.refusal(line, source.header.unread.get(index), self._message(cell))

    def _message(self, other: str) -> str:
        return (
            f'It is of part "{other[:40]}", and the batch is of {self._part}. Import each part on'
            f" its own, or {_REMEDY}."
        )

    def _is_numbering(self) -> bool:
        cells = [row.cell("part") for row in self._table.sample if "part" in row]
        names = set(cells)
        if self._table.layout.fixed or not names:
            return False
        if any(name.casefold() in self._others or normalise(name) in self._own for name in names):
            return False
        if len(names) == len(cells) > 2:
            return True
        found = [match for name in names if (match := _NUMBERED.fullmatch(name))]
        if len(found) < len(names) or len({match[1] for match in found}) > 1:
            return False
        numbers = [int(match[2]) for match in found]
        if len(numbers) == 1:
            return numbers[0] == 1 or (len(cells) == 1 and not found[0][1] and numbers[0] < 100)
        return max(numbers) - min(numbers) < 2 * len(numbers)


def _named_parts(rows: Iterable[Sequence[str]]) -> list[str]:
    """What follows a word such as "Part" in the rows of a title."""
    return [name.strip() for row in rows for name in _TITLE.findall("\t".join(row))]
