"""Finds the words and marks with which a file says that a piece did not pass."""

from collections.abc import Callable
from functools import lru_cache

from qcstation.spreadsheets import words
from qcstation.spreadsheets.numbers import is_number
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.reader import SheetTable
from qcstation.spreadsheets.rows import Row
from qcstation.spreadsheets.words import is_rule, normalise, opening_word

Test = Callable[[str], bool]

# A 0 is as often the code for "no fault".
_IN_VERDICT = words.NOT_PASSED | words.VOID | (words.NO - {"0"})
_FAULTS = words.REJECTED | {"error", "alarm", "fault", "defect", "fehler"}
_HARMLESS = words.VALID | {"p", "na", "none", "inspec", "withintolerance"}
_KNOWN = _IN_VERDICT | _HARMLESS | words.YES


class Rejections:
    """Looks for a rejection in a column of verdicts or statuses, and in any that is not read."""

    def __init__(self, table: SheetTable, hints: ReadOptions) -> None:
        header, is_fixed = table.source.header, bool(table.layout.fixed)
        self._headings, self._sample = header.headings, table.sample
        self._spellings = table.source.grid.spellings
        labels = {c.name: c.index for c in header.columns if c not in table.sizes}
        tests: dict[int, Test] = {}
        if not is_fixed and "verdict" not in dict(hints.columns):
            for index, heading in header.unread.items():
                if not words.PEOPLE.search(heading.casefold()):
                    tests[index] = self._aside_test(index)
        self._asides = set(tests)
        if (verdict := labels.get("verdict")) is not None:
            # Where passes are named, whatever else stands there is no pass.
            is_open = not is_fixed and bool(self._words(verdict) & words.GO)
            tests[verdict] = lambda cell: (
                opening_word(cell) in _IN_VERDICT or (is_open and _is_remark(cell))
            )
        if "status" in labels:
            tests[labels["status"]] = lambda cell: normalise(cell) in words.NOT_PASSED
        self.tests = [(index, self._cached(test)) for index, test in tests.items()]
        self._rejecting: dict[str, None] = {}

    def find(self, row: Row) -> str:
        """The file's word for a row that did not pass. It is empty for any other."""
        found = ""
        for index, rejects in self.tests:
            # A figure other than 0 or 1 says nothing, and would crowd the cache.
            cell = row.cells[index]
            if cell and not (cell[1:] and cell[0].isdigit()) and rejects(cell):
                found = cell
                if index in self._asides:
                    heading = self._headings[index]
                    self._rejecting[heading] = None
                    found = cell if opening_word(cell) in words.REJECTED else f"{heading}: {cell}"
        return found[:60]

    def notices(self) -> list[str]:
        return [
            f'The column "{heading}" rejects some pieces, so they do not pass. Add --column'
            " verdict= if it means something else."
            for heading in self._rejecting
        ]

    def _aside_test(self, index: int) -> Test:
        """A column headed Scrap or OK holds marks, unless it has figures. Any other has remarks."""
        heading = normalise(self._headings[index])
        figures = {row.cells[index] for row in self._sample if is_number(row.cells[index])}
        if heading in _FAULTS and figures <= {"0", "1"}:
            return lambda cell: cell == "1" or (_is_remark(cell, words.NO))
        marks = words.NO if heading in words.GO and figures <= {"0", "1"} else frozenset()
        return lambda cell: (
            (bool(marks) or cell[:1].isalpha())
            and (opening_word(cell) in words.REJECTED or normalise(cell) in marks)
        )

    def _words(self, index: int) -> set[str]:
        return {opening_word(row.cells[index]) for row in self._sample}

    def _cached(self, test: Test) -> Test:
        return lru_cache(maxsize=1024)(lambda cell: test(self._decode(cell)))

    def _decode(self, cell: str) -> str:
        """A cell in the code page in which it is a known word, if there is one."""
        texts = self._spellings(cell)
        return next((text for text in texts if opening_word(text) in _KNOWN), texts[0])


def _is_remark(cell: str, harmless: frozenset[str] = words.YES) -> bool:
    """Whether a cell says something other than that all is well."""
    word = opening_word(cell)
    return not (
        is_rule(cell.strip("✓✔")) or is_number(cell) or word in _HARMLESS or word in harmless
    )
