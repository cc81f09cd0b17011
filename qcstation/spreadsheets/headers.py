"""Finds the row of headings, and the wanted columns in it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from qcstation.spreadsheets.csv_source import NumberedRow, text_by_code_page
from qcstation.spreadsheets.numbers import is_number
from qcstation.spreadsheets.units import UNIT_HEADINGS, UNITS, is_unit, unit_among
from qcstation.spreadsheets.words import GO, NO_GO, normalise

MOST_TITLE_ROWS = 100

# Any table may have these, and they change what its rows mean.
COMMON_COLUMNS = {
    "unit": UNIT_HEADINGS,
    "status": ("status", "state", "validity", "piece status", "zustand", "статус"),
    "valid": ("valid", "is valid", "gültig"),
    "void": ("void", "voided", "invalid", "deleted", "excluded", "exclude", "ungültig"),
}

_FULL_WIDTH = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"(.+?)\s*[(\[{]\s*(?:in\s+)?([^()\[\]{}]*?)\s*[)\]}]")
_SUFFIXED = re.compile(r"(.+?)(?:\s+in)?[\s,/_-]+([^\s,/_-]+)")


@dataclass(frozen=True)
class Column:
    """A wanted column that was found. `note` is what follows its name, such as a unit."""

    name: str
    index: int
    heading: str
    note: str

    @classmethod
    def from_heading(cls, name: str, index: int, heading: str) -> "Column":
        """A column with a heading of any form, of which only a unit or a time zone matters."""
        note = split_heading(heading)[1]
        tells = is_unit(note) or unit_among(note) or name in ("time", "date")
        return cls(name, index, heading, note if note and tells else unit_among(heading))


@dataclass(frozen=True)
class Header:
    """A row of headings, the wanted columns that it has, and the required ones that it lacks."""

    row: int
    headings: list[str]
    columns: list[Column]
    missing: list[str]
    has_values: bool = False
    """Whether sizes stand below it."""

    @property
    def unread(self) -> dict[int, str]:
        """The headings of the other columns, by their index."""
        read = {column.index for column in self.columns}
        return {index: text for index, text in enumerate(self.headings) if index not in read}


@dataclass(frozen=True)
class Layout:
    """One way in which a table may be laid out: the columns that it has, and their headings."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    title: str = ""
    """What a user would call it, such as "a row a piece"."""
    advice: str = ""
    """What else to say when a column is missing."""
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Other headings for a column. A table may have only one of them."""
    guesses: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Headings that stand for a column only where it has no better one, the likeliest first."""
    fixed: Mapping[str, str] = field(default_factory=dict)
    """The only heading that a column has, in a file that a program writes."""
    sizes: Sequence[str] = ()
    """The columns that hold sizes or the answers of checks."""
    limits: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The limits of sizes by their names, in the usual unit. A row of them may have no label."""
    more_sizes: Callable[[Header], list[int]] | None = None
    """Picks the columns of sizes that have no fixed name. There must be some."""
    labels: Sequence[str] | None = ()
    """The columns that name a row, the chief one first. With None, no row is taken for odd."""
    transposed: bool = False
    """The headings run down a column. Limits and summaries are expected, and left out."""

    @property
    def common(self) -> list[str]:
        """The columns that any table may have, unless a size has the same name."""
        return [name for name in COMMON_COLUMNS if name not in self.sizes]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.required, *self.optional, *self.common]))


def split_heading(heading: str) -> tuple[str, str]:
    """A heading's stem, and its note in brackets or its closing unit, which may be empty."""
    heading = " ".join(heading.translate(_FULL_WIDTH).split())
    if (match := _BRACKETED.fullmatch(heading)) or (
        (match := _SUFFIXED.fullmatch(heading)) and (is_unit(match[2]) or match[2].lower() == "utc")
    ):
        return match[1], match[2]
    return heading, ""


class HeaderFinder:
    """Finds the columns of one layout, by their names, their aliases or the user's choice."""

    def __init__(self, layout: Layout, chosen: Mapping[str, str]) -> None:
        self.layout = layout
        chosen = {name: heading for name, heading in chosen.items() if name in layout.names}
        self._fixed = {**layout.fixed, **chosen}
        required = dict.fromkeys([*layout.required, *chosen])
        self.required = [
            name for name in required if chosen.get(name) != "" or name in layout.required
        ]
        self._names: dict[str, set[str]] = {}
        free = [name for name in layout.names if name not in self._fixed]
        guesses = {**{n: COMMON_COLUMNS[n] for n in layout.common}, **layout.guesses}
        self._guesses = {n: list(map(normalise, guesses[n])) for n in free if n in guesses}
        named = [name for name in free if name not in guesses.get(name, ())]
        self._exact = {name: name for name in named}
        own = set(map(normalise, named))
        for name in named:
            self._names.setdefault(normalise(name), set()).add(name)
            for alias in layout.aliases.get(name, ()):
                self._exact.setdefault(alias, name)
                if normalise(alias) not in own:
                    self._names.setdefault(normalise(alias), set()).add(name)
        self.match = lru_cache(maxsize=4096)(self._match)
        """The column that a heading names, and the heading's note."""

    def find(self, rows: Sequence[NumberedRow], separator: str, *, unknown_page: bool) -> Header:
        """The first row with every required column, else the row that comes nearest."""
        best = Header(0, [], [], self.required)
        for place, (number, cells) in enumerate(rows[: MOST_TITLE_ROWS + 1]):
            headings = [self.decode(cell) for cell in cells] if unknown_page else cells
            if self.layout.more_sizes and place and not headings[0]:
                # "Part" is often merged across the rows of the appraisers and of their trials.
                headings = [rows[place - 1][1][0], *headings[1:]]
            header = self._match_row(number, self._rejoin(headings, separator), rows[place + 1 :])
            if best.headings and not best.missing and header.missing:
                break
            if best.headings and not header.has_values and any(map(is_number, cells)):
                continue  # a row of readings, which may well name a characteristic
            # Of two such rows together, the first is a title such as "Characteristic; s3".
            if not header.missing or not best.headings or _nearness(header) > _nearness(best):
                best = header
        return best

    def heading_of(self, name: str) -> str:
        """A heading that would be taken for this column."""
        return self._fixed.get(name, name)

    def decode(self, heading: str) -> str:
        """Decodes a heading in the first code page in which it names a column, else as Western."""
        if heading.isascii():
            return heading
        texts = list(text_by_code_page(heading).values())
        return next(filter(self._is_clear, texts), next(filter(self._is_guess, texts), texts[0]))

    def _match_row(self, number: int, headings: list[str], below: Sequence[NumberedRow]) -> Header:
        columns = [
            Column(found[0], index, heading, found[1])
            for index, heading in enumerate(headings)
            if (found := self.match(heading))
        ]
        self._add_guesses(headings, columns)
        names = {column.name for column in columns}
        missing = [name for name in self.required if name not in names]
        sizes = [column.index for column in columns if column.name in self.layout.sizes]
        if pick := self.layout.more_sizes:
            sizes = [] if missing else pick(Header(number, headings, columns, missing))
            missing += [] if sizes else ["value"]
            columns += [Column.from_heading(f"column {i + 1}", i, headings[i]) for i in sizes]
        cells = (row[index] for _, row in below for index in sizes if index < len(row))
        return Header(number, headings, columns, missing, any(map(_is_value, cells)))

    def _match(self, heading: str) -> tuple[str, str] | None:
        if not 0 < len(heading) <= 200:
            return None
        stem, note = split_heading(heading)
        for name, fixed in self._fixed.items():
            if fixed and self._same(fixed, heading, stem):
                return name, Column.from_heading(name, 0, heading).note
        readings = [(" ".join(heading.split()), ""), (stem, note)]
        for stem, note in readings:
            if stem in self._exact:
                return self._exact[stem], note
        # A note such as (") is all punctuation, so it goes before the whole heading.
        for stem, note in sorted(readings, key=lambda reading: reading[1] not in UNITS):
            names = self._names.get(normalise(stem), set())
            if len(names) == 1:  # where a part has both d and D, case matters
                return min(names), note
        return None

    def _same(self, fixed: str, *spellings: str) -> bool:
        """Whether a heading is the one asked for. Case counts in one letter, as in d and D."""
        if len(fixed) == 1 or not normalise(fixed):
            return fixed in spellings
        return normalise(fixed) in map(normalise, spellings)

    def _add_guesses(self, headings: list[str], columns: list[Column]) -> None:
        """Takes unread headings for the columns that are not found. Units may have several."""
        for name, guesses in self._guesses.items():
            if any(column.name == name for column in columns):
                continue
            taken = {column.index for column in columns}
            found = sorted(
                (guesses.index(word), index)
                for index, heading in enumerate(headings)
                for word in _words(heading)
                if word in guesses and index not in taken
            )
            for index in list(dict.fromkeys(i for _, i in found))[: None if name == "unit" else 1]:
                columns.append(
                    Column(name, index, headings[index], split_heading(headings[index])[1])
                )

    def _is_guess(self, heading: str) -> bool:
        return any(word in each for word in _words(heading) for each in self._guesses.values())

    def _is_clear(self, heading: str) -> bool:
        """Whether a heading names a wanted column, with no note other than a unit."""
        found = self.match(heading)
        return found is not None and (not found[1] or found[1].casefold() in UNITS)

    def _rejoin(self, cells: list[str], separator: str) -> list[str]:
        """Mends headings such as `Di,ch` and `s3, mm`, which hold the separator unquoted."""
        if separator not in {",", " "}:
            return cells
        headings: list[str] = []
        for cell in cells:
            joined = (
                f"{headings[-1]}{separator}{cell}" if headings and normalise(headings[-1]) else ""
            )
            if normalise(cell) and not self.match(cell) and self._is_clear(joined):
                headings[-1] = joined
            else:
                headings.append(cell)
        return headings


@lru_cache(maxsize=4096)
def _words(heading: str) -> set[str]:
    """What a heading may say, with and without its note."""
    return (
        {normalise(heading), normalise(split_heading(heading)[0])} if len(heading) < 60 else set()
    )


def _nearness(header: Header) -> tuple[int, int]:
    return -len(header.missing), sum(map(bool, header.headings))


def _is_value(cell: str) -> bool:
    return is_number(cell) or normalise(cell) in GO or normalise(cell) in NO_GO
