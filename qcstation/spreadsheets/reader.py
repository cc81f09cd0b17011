"""The one reader of users' tables: CSV, TSV and xlsx, as people really save them.

    with read_table(path, ["id", "housing", "journal"], hints=options) as table:
        for row in table:
            print(row.text("id"), row.length("housing"))

`Row` also has `integer`, `number`, `quantity`, `time` and `refusal`. Whatever is missing,
unreadable or could be read two ways is refused with its file, row and column. A command offers
the options of `qcstation.cli.options.spreadsheet` (at least encoding, sheet and decimal), since
refusals name them as the way out.
"""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from io import BufferedReader
from itertools import islice
from pathlib import Path

from qcstation.errors import Refusal, refusals_at, suggest
from qcstation.spreadsheets import csv_source, xlsx_source
from qcstation.spreadsheets.csv_source import Line, Lines
from qcstation.spreadsheets.headers import Header, Wanted, normalise
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.rows import Layout, Row

__all__ = ["ReadOptions", "Row", "SheetTable", "read_table"]

ReportProgress = Callable[[float], None]

LARGEST_FILE = 200_000_000
MOST_LINES = 5_000_000
_SAMPLE_ROWS = 1000
_SUMMARY = re.compile(
    "average|avg|mean|median|minimum|maximum|range|stde?v|stddev|standarddeviation|sum|"
    "(sub|grand)?totals?|nominal|tolerance|[ul]sl|(upper|lower)limit|"
    "mittelwert|summe|gesamt|moyenne|итого|среднее"
)


@dataclass(frozen=True)
class _Grid:
    """One way to see the file: a sheet, or the text split at one separator."""

    place: str
    separator: str
    lines: Callable[[], Lines]
    header: Header


class SheetTable:
    """The rows below the headings. It streams, and can be gone through more than once."""

    def __init__(
        self,
        file: BufferedReader,
        grid: _Grid,
        layout: Layout,
        progress: ReportProgress | None,
        may_be_empty: bool,
    ) -> None:
        self._may_be_empty = may_be_empty
        self._file, self._grid, self._layout, self._progress = file, grid, layout, progress
        self.place = grid.place
        self.columns = layout.columns
        self._indexes = {column.index for column in self.columns.values()}
        headings = grid.header.headings
        read = {*self._indexes, *layout.unit_columns}
        self.ignored = [text for index, text in enumerate(headings) if text and index not in read]
        self._last_heading = max(index for index, heading in enumerate(headings) if heading)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __iter__(self) -> Iterator[Row]:
        header = self._grid.header
        size = self._file.seek(0, 2)
        count = 0
        for number, cells in self._lines():
            if number <= header.row or cells == header.headings:
                continue
            row = Row(self._layout, number, cells)
            self._check(row)
            yield row
            count += 1
            if self._progress and count % 1000 == 0:
                self._progress(self._file.tell() / size)
        if not (count or self._may_be_empty):
            raise Refusal(f"{self.place}: There are no rows below the headings. Add some.")
        if self._progress:
            self._progress(1.0)

    @property
    def zone_assumed(self) -> bool:
        """Whether a time that was read so far was taken to be in this computer's zone."""
        return self._layout.zone_assumed

    def sha256(self) -> str:
        """The file's digest. Ask before or after going through the rows."""
        self._file.seek(0)
        return hashlib.file_digest(self._file, "sha256").hexdigest()

    def _lines(self) -> Iterator[Line]:
        with _reading(self.place), closing(self._grid.lines()) as lines:
            yield from lines

    def _check(self, row: Row) -> None:
        """Refuses a row whose cells may not lie under their headings, or that is no item."""
        cells, separator = row.cells, self._grid.separator
        label = next(filter(None, cells))
        if not label[0].isdigit() and _SUMMARY.fullmatch(normalise(label)):
            raise row.refusal(None, f'"{label}" marks a summary or a limit. Delete the row.')
        if not separator:
            return
        width = self._last_heading + 1 if separator in ", " else len(self._grid.header.headings)
        if any(cells[width:]) or (separator == " " and len(cells) < width):
            remedy = {
                ",": "If numbers have decimal commas, save the file with semicolons or tabs.",
                " ": "Save the file with semicolons or tabs between the cells.",
            }.get(separator, f"Put quotation marks round text that holds {separator!r}.")
            raise row.refusal(None, f"It has {len(cells)} cells for {width} headings. {remedy}")
        for cell in cells:
            if "\n" in cell and any(map(self._looks_like_row, cell.split("\n")[1:])):
                raise row.refusal(None, "A quotation mark swallows the rows below. Remove it.")

    def _looks_like_row(self, line: str) -> bool:
        cells = line.split(self._grid.separator)
        return any(
            re.fullmatch(r'[\s"]*[+-]?[0-9]+([.,][0-9]+)?[\s"]*', cell)
            for index, cell in enumerate(cells)
            if index in self._indexes
        )


@contextmanager
def read_table(
    path: Path,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    aliases: Mapping[str, Sequence[str]] | None = None,
    hints: ReadOptions = NO_OPTIONS,
    progress: ReportProgress | None = None,
    may_be_empty: bool = False,
) -> Iterator[SheetTable]:
    """Opens the table that has the `required` columns. Columns not asked for are ignored.

    `aliases` gives other headings for a column. `progress` is told the share read, 0 to 1.
    """
    wanted = Wanted(required, optional, aliases or {})
    with ExitStack() as stack:
        with _reading(str(path)):
            file = stack.enter_context(_opened(path))
            if file.read(4) == b"PK\3\4":
                grid, unknown_page = _sheet(path, file, wanted, hints), False
            else:
                encoding = csv_source.encoding_of(file, hints.encoding)
                unknown_page = encoding == csv_source.UNKNOWN_PAGE
                grid = _text(path, file, wanted, encoding)
        with _reading(grid.place):
            _check_header(grid.header, required)
            sample = [line for line in _head(grid.lines) if line[0] > grid.header.row]
            layout = Layout(grid.place, grid.header, grid.separator, unknown_page, hints, sample)
        yield SheetTable(file, grid, layout, progress, may_be_empty)


@contextmanager
def _reading(place: str) -> Iterator[None]:
    try:
        with refusals_at(place):
            yield
    except OSError as error:
        raise Refusal(
            f"{place}: Cannot read it: {error.strerror}. Close any program that has it open,"
            " or copy it to this computer."
        ) from None


def _opened(path: Path) -> BufferedReader:
    if not path.is_file():
        cause = "It is not a file" if path.exists() else "There is no such file"
        raise Refusal(f"{cause}. Give the name of a CSV, TSV or xlsx file.")
    if path.stat().st_size > LARGEST_FILE:
        raise Refusal(f"It is larger than the limit of {LARGEST_FILE // 10**6} MB. Split it.")
    with path.open("rb") as file:
        if file.read(4) == b"\xd0\xcf\x11\xe0":
            raise Refusal("It is an old xls workbook, or has a password. Save it as xlsx or CSV.")
    return path.open("rb")


def _head(lines: Callable[[], Lines], count: int = _SAMPLE_ROWS) -> list[Line]:
    with closing(lines()) as stream:
        return list(islice(stream, count))


def _fit(grid: _Grid) -> tuple[int, int, int]:
    header = grid.header
    return -len(header.missing), len(header.columns), len(header.headings)


def _text(path: Path, file: BufferedReader, wanted: Wanted, encoding: str) -> _Grid:
    def split_at(separator: str) -> _Grid:
        lines = partial(csv_source.text_lines, file, encoding, separator)
        header = wanted.header(_head(lines, 101), separator, encoding == csv_source.UNKNOWN_PAGE)
        return _Grid(str(path), separator, lines, header)

    file.seek(0)
    if sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 20), b"")) > MOST_LINES:
        raise Refusal(f"It has more than the limit of {MOST_LINES:,} lines. Split it.")
    best = max(map(split_at, csv_source.SEPARATORS), key=_fit)
    # Spaces come last, since they also part the words of a title.
    if best.header.missing and not best.header.columns:
        spaced = split_at(" ")
        if len(spaced.header.columns) > 1:
            return spaced
    return best


def _sheet(path: Path, file: BufferedReader, wanted: Wanted, hints: ReadOptions) -> _Grid:
    book = xlsx_source.open_sheets(file)
    names = [n for n in book if not hints.sheet or n.casefold() == hints.sheet.casefold()]
    if not names:
        raise Refusal(
            f'It shows no sheet "{hints.sheet or ""}". {suggest(hints.sheet or "", book)}'
        )
    found = {}
    for name in names:
        lines = partial(xlsx_source.sheet_lines, book[name])
        header = wanted.header(_head(lines, 101), "", unknown_page=False)
        found[name] = _Grid(f'{path}, sheet "{name}"', "", lines, header)
    fitting = [name for name, grid in found.items() if not grid.header.missing]
    if len(fitting) > 1:
        raise Refusal(f"Several sheets would do. Add --sheet with one of: {', '.join(fitting)}.")
    return max(found.values(), key=_fit)


def _check_header(header: Header, required: Sequence[str]) -> None:
    if not header.row:
        raise Refusal(f"It is empty. It needs the columns {', '.join(required)}.")
    if header.missing:
        seen = ", ".join(f'"{heading[:40]}"' for heading in header.headings[:20] if heading)
        raise Refusal(
            f"There is no column {' or '.join(header.missing)}. Row {header.row} has {seen}."
            f" Give the table a row of headings with {', '.join(required)}."
        )
    first = {column.name: column for column in reversed(header.columns)}
    for column in header.columns:
        if (other := first[column.name]) is not column:
            raise Refusal(
                f'Row {header.row} has the column {column.name} twice: "{other.heading}" in column'
                f' {other.index + 1} and "{column.heading}" in column {column.index + 1}.'
                " Rename or delete one."
            )
