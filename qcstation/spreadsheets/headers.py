"""Finds the row of headings, and the wanted columns in it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from qcstation.lengths import Unit
from qcstation.spreadsheets.csv_source import NumberedRow, text_by_code_page
from qcstation.spreadsheets.numbers import OTHER_UNITS, UNITS

MOST_TITLE_ROWS = 100

_FULL_WIDTH = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"(.+?)\s*[(\[{]\s*(?:in\s+)?([^()\[\]{}]*?)\s*[)\]}]")
_SUFFIXED = re.compile(r"(.+?)(?:\s+in)?[\s,/_-]+([^\s,/_-]+)")
_SUFFIXES = {*UNITS, *OTHER_UNITS, "utc"}


@dataclass(frozen=True)
class Column:
    """A wanted column that was found. `note` is what follows its name, such as a unit."""

    name: str
    index: int
    heading: str
    note: str

    @cached_property
    def unit(self) -> Unit | None:
        return UNITS.get(self.note.casefold())


@dataclass(frozen=True)
class Header:
    """A row of headings, the wanted columns that it has, and the required ones that it lacks."""

    row: int
    headings: list[str]
    columns: list[Column]
    missing: list[str]


def normalise_heading(name: str) -> str:
    """A name without case, spaces or punctuation: `Di,ch` is `D_i_ch`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


class HeaderFinder:
    """Finds the columns that a command reads, by their names or their aliases."""

    def __init__(
        self, required: Sequence[str], optional: Sequence[str], aliases: Mapping[str, Sequence[str]]
    ) -> None:
        self.required = required
        self._names: dict[str, set[str]] = {}
        self._exact = {name: name for name in (*optional, *required)}
        own = {normalise_heading(name) for name in self._exact}
        for name in list(self._exact):
            self._names.setdefault(normalise_heading(name), set()).add(name)
            for alias in aliases.get(name, ()):
                self._exact.setdefault(alias, name)
                if normalise_heading(alias) not in own:
                    self._names.setdefault(normalise_heading(alias), set()).add(name)

    def find(self, rows: Sequence[NumberedRow], separator: str, *, unknown_page: bool) -> Header:
        """The first row with every required column, else the row that comes nearest."""
        best = Header(0, [], [], list(self.required))
        for number, cells in rows[: MOST_TITLE_ROWS + 1]:
            headings = [self._decode(cell) for cell in cells] if unknown_page else cells
            header = self._match_row(number, self._rejoin(headings, separator))
            if not best.missing and header.missing:
                return _merge_unit_row(best, number, cells)
            # Of two such rows together, the first is a title such as "Characteristic; s3".
            if not best.row or not header.missing or len(header.missing) < len(best.missing):
                best = header
        return best

    def _match_row(self, number: int, headings: list[str]) -> Header:
        columns = [
            Column(found[0], index, heading, found[1])
            for index, heading in enumerate(headings)
            if (found := self._match_heading(heading))
        ]
        names = {column.name for column in columns}
        return Header(number, headings, columns, [n for n in self.required if n not in names])

    def _match_heading(self, heading: str) -> tuple[str, str] | None:
        """The column that a heading names, and the heading's note."""
        if not 0 < len(heading) <= 200:
            return None
        heading = " ".join(heading.translate(_FULL_WIDTH).split())
        readings = [(heading, "")]
        if (match := _BRACKETED.fullmatch(heading)) or (
            (match := _SUFFIXED.fullmatch(heading)) and (match[2].casefold() in _SUFFIXES)
        ):
            readings.append((match[1], match[2]))
        for stem, note in readings:
            if stem in self._exact:
                return self._exact[stem], note
        # A note such as (") is all punctuation, so it goes before the whole heading.
        for stem, note in sorted(readings, key=lambda reading: reading[1] not in UNITS):
            names = self._names.get(normalise_heading(stem), set())
            if len(names) == 1:  # where a part has both d and D, case matters
                return min(names), note
        return None

    def _is_clear(self, heading: str) -> bool:
        """Whether a heading names a wanted column, with no note other than a unit."""
        found = self._match_heading(heading)
        return found is not None and (not found[1] or found[1].casefold() in UNITS)

    def _decode(self, heading: str) -> str:
        """Decodes a heading in the first code page in which it names a column, else as Western."""
        texts = list(text_by_code_page(heading).values())
        return next(filter(self._is_clear, texts), texts[0])

    def _rejoin(self, cells: list[str], separator: str) -> list[str]:
        """Mends headings such as `Di,ch` and `s3, mm`, which hold the separator unquoted."""
        if separator not in {",", " "}:
            return cells
        headings: list[str] = []
        for cell in cells:
            joined = (
                f"{headings[-1]}{separator}{cell}"
                if headings and normalise_heading(headings[-1])
                else ""
            )
            if normalise_heading(cell) and not self._match_heading(cell) and self._is_clear(joined):
                headings[-1] = joined
            else:
                headings.append(cell)
        return headings


def _merge_unit_row(header: Header, number: int, cells: list[str]) -> Header:
    """Gives the columns the units in the row below the headings, if that row holds units."""
    words = {index: cell.strip("()[] ") for index, cell in enumerate(cells)}
    noted = {
        c: words[c.index] for c in header.columns if words.get(c.index, "").casefold() in UNITS
    }
    agrees = all(not c.note or c.unit == UNITS[word.casefold()] for c, word in noted.items())
    if not noted or not agrees or any(map(str.isdigit, "".join(cells))):
        return header
    columns = [replace(c, note=noted.get(c, c.note)) for c in header.columns]
    return replace(header, row=number, columns=columns)
