"""Finds a table in a file: its sheet or separator, its layout and its row of headings."""

import re
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from io import BufferedReader
from itertools import count, islice, pairwise, takewhile, zip_longest
from pathlib import Path

from qcstation.errors import Refusal, suggest
from qcstation.spreadsheets import csv_source, dfq_source, workbook_source
from qcstation.spreadsheets.csv_source import NumberedRow, RowStream
from qcstation.spreadsheets.headers import MOST_TITLE_ROWS, Column, Header, HeaderFinder, Layout
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.words import is_rule

MOST_LINES = 5_000_000
MOST_TRANSPOSED_CELLS = 1_000_000
SAMPLE_ROWS = 1000

_FRACTION = re.compile(r"-?[0-9]+[.,][0-9]{2,}")
_CORNER = re.compile("$|char|feat|dim|merk|piece|sample|n[or]", re.IGNORECASE)
_WORKBOOKS = {
    b"PK\3\4": workbook_source.xlsx_sheets,
    b"\xd0\xcf\x11\xe0": workbook_source.xls_sheets,
}


@dataclass(frozen=True)
class Grid:
    """Rows in which a table may be: one sheet, a DFQ, or a text split at one separator."""

    place: str
    rows: Callable[[], RowStream]
    separator: str = ""
    sheet: str = ""
    unknown_page: bool = False
    is_dfq: bool = False

    def spellings(self, text: str) -> list[str]:
        """What a text says in each code page that the file may be in."""
        if self.unknown_page and not text.isascii():
            return list(csv_source.text_by_code_page(text).values())
        return [text]

    def top(self, rows: int) -> list[NumberedRow]:
        with closing(self.rows()) as stream:
            return list(islice(stream, rows))


@dataclass(frozen=True)
class TableSource:
    """A grid read in one layout."""

    grid: Grid
    layout: Layout
    header: Header
    titles: list[list[str]]
    """The rows above the headings."""

    @cached_property
    def sizes(self) -> list[Column]:
        """The columns that hold sizes or the answers of checks."""
        others = set(self.layout.names) - set(self.layout.sizes)
        return [column for column in self.header.columns if column.name not in others]

    @property
    def title_fields(self) -> list[tuple[str, str]]:
        """Each cell of the titles with the one below it, since a value may stand under its name."""
        return [pair for rows in pairwise(self.titles) for pair in zip(*rows, strict=False)]

    @property
    def fits(self) -> bool:
        header, layout = self.header, self.layout
        return not header.missing and (header.has_values or bool(layout.fixed) or not self.sizes)

    @property
    def column_noun(self) -> str:
        """What a user sees a column as."""
        return "field" if self.grid.is_dfq else "row" if self.layout.transposed else "column"

    def position(self, line: int) -> str:
        """Where a row is in the file, as in "row 7"."""
        if not self.layout.transposed:
            return f"{'line' if self.grid.is_dfq else 'row'} {line}"
        from openpyxl.utils import get_column_letter

        return f"column {get_column_letter(line) if self.grid.sheet else line}"

    def refusal(self, line: int, heading: str | None, message: str) -> Refusal:
        cell = f', {self.column_noun} "{heading}"' if heading else ""
        return Refusal(f"{self.grid.place}: {self.position(line)}{cell}: {message}")


def find_table(
    path: Path, file: BufferedReader, layouts: Sequence[Layout], hints: ReadOptions
) -> TableSource:
    """The first of the layouts that the file has, else the one that it comes nearest to."""
    grids = _grids(path, file, hints)
    top = cache(_top_rows)
    nearest: list[TableSource] = []
    for layout in layouts:
        finder = HeaderFinder(layout, dict(hints.columns))
        read = _read_transposed if layout.transposed else _read_upright
        found = [source for grid in grids if (source := read(grid, top(grid), finder))]
        # Spaces also part the words of a title, so they must earn their place.
        if found and found[-1].grid.separator == " ":
            others_fit = any(not source.header.missing for source in found[:-1])
            if others_fit or len(found[-1].header.columns) < 2:
                found.pop()
        fitting = [source for source in found if source.fits]
        if len(sheets := [source.grid.sheet for source in fitting if source.grid.sheet]) > 1:
            raise Refusal(f"Several sheets would do. Add --sheet with one of: {', '.join(sheets)}.")
        if fitting:
            return max(fitting, key=_nearness)
        if found and not layout.more_sizes:
            best = max(found, key=_nearness)
            if not layout.fixed or not best.header.missing:
                nearest.append(best)
    return max(nearest, key=_partial_fit)


def _top_rows(grid: Grid) -> list[NumberedRow]:
    """The rows in which to look for headings, and for sizes below them."""
    try:
        return grid.top(2 * MOST_TITLE_ROWS)
    except Refusal:
        if grid.separator == " ":  # an inch mark after a space seems to open a quotation
            return []
        raise


def _grids(path: Path, file: BufferedReader, hints: ReadOptions) -> list[Grid]:
    if open_sheets := _WORKBOOKS.get(file.read(4)):
        book, wanted = open_sheets(file), hints.sheet or ""
        names = [name for name in book if wanted.casefold() in ("", name.casefold())]
        if not names:
            raise Refusal(f'It shows no sheet "{wanted}". {suggest(wanted, book)}')
        return [Grid(f'{path}, sheet "{name}"', book[name], sheet=name) for name in names]

    encoding = csv_source.detect_encoding(file, hints.encoding)
    unknown_page = encoding == csv_source.UNKNOWN_PAGE
    if dfq_source.is_dfq(file, encoding):
        own = dfq_source.is_own(file)
        encoding = "cp1252" if own and unknown_page else encoding
        rows = partial(dfq_source.dfq_rows, file, encoding, own=own)
        return [Grid(str(path), rows, unknown_page=unknown_page and not own, is_dfq=True)]
    file.seek(0)
    if sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 20), b"")) > MOST_LINES:
        raise Refusal(f"It has more than the limit of {MOST_LINES:,} lines. Split it.")
    split = partial(csv_source.csv_rows, file, encoding)
    return [
        Grid(str(path), partial(split, separator), separator, unknown_page=unknown_page)
        for separator in csv_source.SEPARATORS
    ]


def _read_upright(grid: Grid, top: list[NumberedRow], finder: HeaderFinder) -> TableSource:
    header = finder.find(top, grid.separator, unknown_page=grid.unknown_page)
    titles = [cells for number, cells in top if number < header.row]
    return TableSource(grid, finder.layout, header, titles)


def _read_transposed(
    grid: Grid, top: list[NumberedRow], finder: HeaderFinder
) -> TableSource | None:
    """The grid with its columns as rows, if the headings of sizes run down one of them."""
    layout = finder.layout

    def name(cell: str) -> str | None:
        found = finder.match(finder.decode(cell) if grid.unknown_page else cell)
        return found[0] if found else None

    ends = [max(index for index, cell in enumerate(cells) if cell) for _, cells in top]
    sized = (
        (place, index)
        for place, (_, cells) in enumerate(top)
        for index, cell in enumerate(cells[: ends[place]])
        if name(cell) in layout.sizes
    )
    # The widest, since a title such as "Characteristic; s3; mm" may name one too.
    widest, across = max(sized, key=lambda at: ends[at[0]], default=(0, None))
    if across is None or not layout.labels:
        return None
    rows = [cells for _, cells in grid.top(SAMPLE_ROWS + 1)]
    if len(rows) > SAMPLE_ROWS or len(rows) * max(map(len, rows)) > MOST_TRANSPOSED_CELLS:
        return None
    first = widest
    while first and ends[first - 1] >= min(ends[widest], across + 2):
        first -= 1
    columns = [list(cells) for cells in zip_longest(*rows[first:], fillvalue="")]
    titles, label, headings = rows[:first], layout.labels[0], columns[across]
    if any(name(column[0]) == label for column in columns if column is not headings):
        return None  # the pieces are named down a column, so a row is a reading
    if any(_FRACTION.fullmatch(cell) for cell in rows[widest][:across]):
        return None  # sizes before their headings would be taken for a title
    if label not in map(name, headings):
        above = takewhile(lambda index: name(headings[index]) not in layout.sizes, count())
        unnamed = [index for index in above if not name(headings[index])]
        if (index := _row_of_names(columns[across : ends[widest] + 1], unnamed)) is not None:
            titles.append([headings[index]])
            headings[index] = finder.heading_of(label)
    numbered = [(number, cells) for number, cells in enumerate(columns, 1) if any(cells)]

    def turned() -> RowStream:
        yield from ((number, cells.copy()) for number, cells in numbered)

    source = _read_upright(replace(grid, rows=turned), numbered, finder)
    return replace(source, titles=titles + source.titles)


def _row_of_names(columns: list[list[str]], rows: list[int]) -> int | None:
    """Which of these rows names the columns that follow the first, whatever is in its corner."""
    corners, *others = columns
    filled = [row for row in rows if not is_rule(others[-1][row])]
    if len(others) == 1:  # so a title such as "Operator; Jo" is as wide as the table
        return next((row for row in filled if _CORNER.match(corners[row])), None)
    return max(filled, key=lambda row: len({column[row] for column in others}), default=None)


def _nearness(source: TableSource) -> tuple[int, int, int]:
    """Ranks a source: by fewest columns missing, then most columns found, then most headings."""
    header = source.header
    return -len(header.missing), len(header.columns), len(header.headings)


def _partial_fit(source: TableSource) -> tuple[bool, bool, int]:
    """Ranks layouts that do not fit: by whether they find sizes, any column, and it higher up."""
    header = source.header
    begun = any(column.name in source.layout.required for column in header.columns)
    return header.has_values, begun, -header.row if begun else 0
