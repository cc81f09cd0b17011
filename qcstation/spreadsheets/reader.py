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
from qcstation.spreadsheets.csv_source import NumberedRow, RowStream
from qcstation.spreadsheets.headers import Header, HeaderFinder, normalise_heading
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.rows import Row, TableLayout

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
class _TableSource:
    """A place where the table may be: one sheet, or the text split at one separator."""

    place: str
    separator: str
    rows: Callable[[], RowStream]
    header: Header


class SheetTable:
    """The rows below a table's headings. They are streamed, and can be read more than once."""

    def __init__(
        self,
        file: BufferedReader,
        source: _TableSource,
        layout: TableLayout,
        progress: ReportProgress | None,
        *,
        may_be_empty: bool,
    ) -> None:
        self._may_be_empty = may_be_empty
        self._file, self._source, self._layout, self._progress = file, source, layout, progress
        self.place = source.place
        self.columns = layout.columns
        self._indexes = {column.index for column in self.columns.values()}
        headings = source.header.headings
        read = {*self._indexes, *layout.unit_columns}
        self.ignored = [text for index, text in enumerate(headings) if text and index not in read]
        self._last_heading = max(index for index, heading in enumerate(headings) if heading)

    def __contains__(self, name: str) -> bool:
        """Whether the table has this column."""
        return name in self.columns

    def __iter__(self) -> Iterator[Row]:
        header = self._source.header
        size = self._file.seek(0, 2)
        count = 0
        for number, cells in self._rows():
            if number <= header.row or cells == header.headings:
                continue
            row = Row(self._layout, number, cells)
            self._check_row(row)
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
        """The file's digest. It moves the file's position, so do not call it while reading rows."""
        self._file.seek(0)
        return hashlib.file_digest(self._file, "sha256").hexdigest()

    def _rows(self) -> Iterator[NumberedRow]:
        with _translate_errors(self.place), closing(self._source.rows()) as rows:
            yield from rows

    def _check_row(self, row: Row) -> None:
        """Refuses a row whose cells may not lie under their headings, or that is a summary."""
        cells, separator = row.cells, self._source.separator
        label = next(filter(None, cells))
        if not label[0].isdigit() and _SUMMARY.fullmatch(normalise_heading(label)):
            raise row.refusal(None, f'"{label}" marks a summary or a limit. Delete the row.')
        if not separator:
            return
        width = self._last_heading + 1 if separator in ", " else len(self._source.header.headings)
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
        """Whether a line inside a quoted cell has a number where a wanted column would be."""
        cells = line.split(self._source.separator)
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
    finder = HeaderFinder(required, optional, aliases or {})
    with ExitStack() as stack:
        with _translate_errors(str(path)):
            file = stack.enter_context(_open_file(path))
            if file.read(4) == b"PK\3\4":
                source, unknown_page = _find_in_workbook(path, file, finder, hints), False
            else:
                encoding = csv_source.detect_encoding(file, hints.encoding)
                unknown_page = encoding == csv_source.UNKNOWN_PAGE
                source = _find_in_text(path, file, finder, encoding)
        with _translate_errors(source.place):
            _check_header(source.header, required)
            sample = [line for line in _first_rows(source.rows) if line[0] > source.header.row]
            layout = TableLayout(
                source.place,
                source.header,
                source.separator,
                hints,
                sample,
                unknown_page=unknown_page,
            )
        yield SheetTable(file, source, layout, progress, may_be_empty=may_be_empty)


@contextmanager
def _translate_errors(place: str) -> Iterator[None]:
    """Puts the place before any refusal, and turns a system error into one."""
    try:
        with refusals_at(place):
            yield
    except OSError as error:
        raise Refusal(
            f"{place}: Cannot read it: {error.strerror}. Close any program that has it open,"
            " or copy it to this computer."
        ) from None


def _open_file(path: Path) -> BufferedReader:
    if not path.is_file():
        cause = "It is not a file" if path.exists() else "There is no such file"
        raise Refusal(f"{cause}. Give the name of a CSV, TSV or xlsx file.")
    if path.stat().st_size > LARGEST_FILE:
        raise Refusal(f"It is larger than the limit of {LARGEST_FILE // 10**6} MB. Split it.")
    with path.open("rb") as file:
        if file.read(4) == b"\xd0\xcf\x11\xe0":
            raise Refusal("It is an old xls workbook, or has a password. Save it as xlsx or CSV.")
    return path.open("rb")


def _first_rows(rows: Callable[[], RowStream], count: int = _SAMPLE_ROWS) -> list[NumberedRow]:
    with closing(rows()) as stream:
        return list(islice(stream, count))


def _header_score(source: _TableSource) -> tuple[int, int, int]:
    """Ranks a source: by fewest columns missing, then most columns found, then most headings."""
    header = source.header
    return -len(header.missing), len(header.columns), len(header.headings)


def _find_in_text(
    path: Path, file: BufferedReader, finder: HeaderFinder, encoding: str
) -> _TableSource:
    """Splits a text file at the separator that gives the best row of headings."""

    def split_at(separator: str) -> _TableSource:
        rows = partial(csv_source.csv_rows, file, encoding, separator)
        header = finder.find(
            _first_rows(rows, 101), separator, unknown_page=encoding == csv_source.UNKNOWN_PAGE
        )
        return _TableSource(str(path), separator, rows, header)

    file.seek(0)
    if sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 20), b"")) > MOST_LINES:
        raise Refusal(f"It has more than the limit of {MOST_LINES:,} lines. Split it.")
    best = max(map(split_at, csv_source.SEPARATORS), key=_header_score)
    # Spaces come last, since they also part the words of a title.
    if best.header.missing and not best.header.columns:
        spaced = split_at(" ")
        if len(spaced.header.columns) > 1:
            return spaced
    return best


def _find_in_workbook(
    path: Path, file: BufferedReader, finder: HeaderFinder, hints: ReadOptions
) -> _TableSource:
    """Picks the sheet with the best row of headings. It refuses if several have every column."""
    book = xlsx_source.open_sheets(file)
    names = [n for n in book if not hints.sheet or n.casefold() == hints.sheet.casefold()]
    if not names:
        raise Refusal(
            f'It shows no sheet "{hints.sheet or ""}". {suggest(hints.sheet or "", book)}'
        )
    found = {}
    for name in names:
        rows = partial(xlsx_source.sheet_rows, book[name])
        header = finder.find(_first_rows(rows, 101), "", unknown_page=False)
        found[name] = _TableSource(f'{path}, sheet "{name}"', "", rows, header)
    fitting = [name for name, source in found.items() if not source.header.missing]
    if len(fitting) > 1:
        raise Refusal(f"Several sheets would do. Add --sheet with one of: {', '.join(fitting)}.")
    return max(found.values(), key=_header_score)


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
