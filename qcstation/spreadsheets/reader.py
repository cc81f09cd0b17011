"""The one reader of users' tables: CSV, TSV, xlsx, xls and DFQ, as people really save them.

    sets = Layout(["id", "housing", "journal"], sizes=["housing", "journal"], labels=["id"])
    with read_table(path, [sets], options) as table:
        for row in table:
            print(row.text("id"), row.length("housing"))

Whatever is missing, unreadable or could be read two ways is refused with its file, row and column.
A command offers the options of `qcstation.cli.options.spreadsheet`, since refusals name them as
the way out.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from io import BufferedReader
from operator import itemgetter
from pathlib import Path

from qcstation.errors import Refusal, refusals_at
from qcstation.lengths import Unit
from qcstation.spreadsheets.csv_source import NumberedRow
from qcstation.spreadsheets.headers import Layout
from qcstation.spreadsheets.numbers import is_number
from qcstation.spreadsheets.odd_rows import OddRows, is_summary
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.rows import Notation, Row, Value
from qcstation.spreadsheets.sources import SAMPLE_ROWS, TableSource, find_table
from qcstation.spreadsheets.summaries import EndRows
from qcstation.spreadsheets.table_units import ASSUMED, TableUnits, is_unit_row
from qcstation.spreadsheets.units import TitleUnits, is_unit, unit_name
from qcstation.spreadsheets.words import REJECTED, VOID, has_digit, is_rule, opening_word

ReportProgress = Callable[[float], None]
CheckAside = Callable[[int, Mapping[str, int]], None]
"""Checks a column that is not read. It gets the index, and cells with the first line of each."""

LARGEST_FILE = 200_000_000
MOST_NAMED = 50
"""A message names so many rows, and counts the rest."""
_MOST_CACHED = 5000
_BLOCK_ROWS = 200
_UNLIKE = "unlike the others"
_NOT_NUMBER = re.compile(r"[^-+0-9 .,:]")


class SheetTable:
    """The rows below a table's headings. They are streamed, and can be read more than once."""

    def __init__(
        self,
        file: BufferedReader,
        source: TableSource,
        hints: ReadOptions,
        usual_unit: Unit,
        progress: ReportProgress | None,
    ) -> None:
        self._file, self._hints, self._progress = file, hints, progress
        self.source, self.layout, self.place = source, source.layout, source.grid.place
        header = source.header
        self._width = len(header.headings)
        below = [
            (line, cells + [""] * (self._width - len(cells)))
            for line, cells in source.grid.top(SAMPLE_ROWS)
            if line > header.row and cells != header.headings and not all(map(is_rule, cells))
        ]
        self._odd = OddRows(source, [row for row in below if not is_unit_row(source, row[1])])
        unit_rows = self._unit_rows(below)
        self._repeats = [header.headings, *unit_rows]
        sample = [row for row in below if row[1] not in unit_rows]
        self._units = TableUnits(source, sample, unit_rows, hints, usual_unit)
        self._notation = Notation(source, sample, self._units, hints)
        self.columns = self._notation.columns
        self.sizes = source.sizes
        self.sample = [Row(self._notation, *r) for r in sample if self._odd.label(r[1]) is None]
        """The first rows, by which the whole table is judged."""
        self._left_out: dict[str, list[str]] = {}
        self._counts: Counter[str] = Counter()
        self._aside_checks: list[CheckAside] = [self._units.note_strays, self._check_unheaded]
        self._doubts: list[str] = []
        self.last_line = 0
        """The last row that was read."""
        self.notes: list[Row] = []
        """The rows with no sizes that were left out, such as the title of a second block."""

    def __contains__(self, name: str) -> bool:
        """Whether the table has this column."""
        return name in self.columns

    def __iter__(self) -> Iterator[Row]:
        """The rows that count. Void ones are left out."""
        return filter(self._counts_row, self.rows()) if self._notation.statuses else self.rows()

    def rows(self) -> Iterator[Row]:
        """The rows, void ones too. What only the whole table shows is refused at the end."""
        source, notation, width = self.source, self._notation, self._width
        first, size = source.header.row, self._file.seek(0, 2)
        odd_label = self._odd.label if self._odd.has_tests else None
        may_be_broken = source.grid.separator and not self.layout.transposed
        has_empty_heading, progress = not source.header.headings[-1], self._progress
        self._left_out.clear()
        self._counts.clear()
        self.notes.clear()
        limits = {column.index: self.layout.limits.get(column.name, {}) for column in self.sizes}
        ends = EndRows({} if self._odd.are_named or self._hints.odd_rows == "keep" else limits)
        block: list[Row] = []
        for count, (line, cells) in enumerate(self._source_rows()):
            if line <= first:
                continue
            row, text = Row(notation, line, cells), "".join(cells)
            if may_be_broken and (len(cells) != width or "\n" in text or has_empty_heading):
                self._check_cells(row)
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            if cells in self._repeats:
                continue
            if text[0] in "-–—=_[(" and is_rule(text):
                self.leave_out(line, "only dashes")
            elif not odd_label or (label := odd_label(cells)) is None or self._keeps(row, label):
                block.append(row)
                yield row
                if len(block) == _BLOCK_ROWS:
                    self._check_block(block, ends)
            if progress and not count % 1000:
                progress(self._file.tell() / size)
        self._check_block(block, ends)
        if _UNLIKE in self._counts:
            raise Refusal(
                f"{self.place}: Some rows are unlike the others, and may be a summary or a limit:"
                f" {self._rows_text(_UNLIKE)}. Delete them, or add --odd-rows skip to leave them"
                " out. If they do count, add --odd-rows keep."
            )
        self._units.check_strays()
        self._check_ends(ends)
        if progress:
            progress(1.0)

    def check_asides(self, check: CheckAside) -> None:
        """Checks the columns that are not read: the first rows now, and all as they are read."""
        self._aside_checks.append(check)
        self._check_asides(self.sample, [check])

    def cache_parser(self, name: str, parse: Callable[[Row], Value]) -> Callable[[Row], Value]:
        """Remembers what `parse` makes of a column's sizes. A gauge gives few different ones."""
        column, may_split = self.columns[name], self._notation.may_split
        key_of = itemgetter(column.index, *self._units.indexes(column))
        known: dict[object, Value] = {}

        def parse_once(row: Row) -> Value:
            if (value := known.get(key := key_of(row.cells))) is None:
                value = parse(row)
                if len(known) < _MOST_CACHED and not may_split(row.cells[column.index]):
                    known[key] = value
            return value

        return parse_once

    def leave_out(self, line: int, reason: str, label: str = "") -> None:
        """Notes a row that is not used, for `interpretation` to tell."""
        self._counts[reason] += 1
        named = self._left_out.setdefault(reason, [])
        place = self.source.position(line) + (f' ("{label[:40]}")' if label else "")
        if place in named[-1:]:  # the values of one line of a DFQ
            self._counts[reason] -= 1
        elif len(named) < MOST_NAMED:
            named.append(place)

    def interpretation(self) -> list[str]:
        """What the rows were taken to mean, in sentences. Call it after reading them."""
        source, units = self.source, self._units
        sheet = f', on the sheet "{source.grid.sheet}"' if source.grid.sheet else ""
        columns = (
            column.heading
            if column.name == column.heading or column.name not in self.layout.names
            else f'{column.name} from "{column.heading}"'
            for column in sorted(source.header.columns, key=lambda column: column.index)
            if any(row.cells[column.index] for row in self.sample)
        )
        used = (f"{unit_name(unit)} ({' or '.join(why)})" for unit, why in units.used.items())
        left_out = (f"{self._rows_text(reason)}, as {reason}" for reason in self._counts)
        lines = [
            f"Layout: {self.layout.title}{sheet}.",
            f"{source.column_noun.capitalize()}s: {', '.join(columns)}.",
            f"Unit: {' and '.join(used)}." if units.used else "",
            f"Left out: {'; '.join(left_out) or 'nothing'}.",
        ]
        read = {column.index for column in units.columns}
        unread = [text for index, text in source.header.unread.items() if index not in read]
        if any(unread) and not self.layout.fixed:
            lines.append(f"Headings that were not read: {', '.join(filter(None, unread))}.")
        if ASSUMED in units.used.get("in", ()):
            lines.append("Numbers that state no unit were read in inches.")
        return [*filter(None, lines), *self._doubts]

    @property
    def zone_assumed(self) -> bool:
        """Whether a time that was read so far was taken to be in this computer's zone."""
        return self._notation.zone_assumed

    def sha256(self) -> str:
        """The file's digest. It moves the file's position, so do not call it while reading rows."""
        self._file.seek(0)
        return hashlib.file_digest(self._file, "sha256").hexdigest()

    def no_rows(self) -> Refusal:
        """The refusal of a table that gave nothing."""
        if reasons := [f"{self._rows_text(reason)}, as {reason}" for reason in self._counts]:
            return Refusal(f"{self.place}: Every row was left out: {'; '.join(reasons)}.")
        return Refusal(f"{self.place}: There are no rows below the headings. Add some.")

    def _check_asides(self, block: Sequence[Row], checks: Sequence[CheckAside]) -> None:
        if self.layout.fixed or not block:
            return
        read = {column.index for column in self.source.header.columns}
        rows = [row.cells for row in block]
        for index in sorted(set(range(max(map(len, rows)))) - read):
            if index >= self._width:  # only some rows of a workbook reach so far
                block = [row for row in block if index < len(row.cells)]
                rows = [row.cells for row in block]
            if _NOT_NUMBER.search("".join(map(itemgetter(index), rows))):
                lines = {row.cells[index]: row.line for row in reversed(block)}
                for check in checks:
                    check(index, lines)

    def _check_unheaded(self, index: int, lines: Mapping[str, int]) -> None:
        """Refuses a verdict or a status to the right of the last heading."""
        for cell, line in lines.items() if index >= self._width else ():
            if (word := opening_word(cell)) in REJECTED or word in VOID:
                message = f'"{cell[:40]}" stands under no heading. Give its column one.'
                raise self.source.refusal(line, None, message)

    def _check_ends(self, ends: EndRows) -> None:
        """Refuses first or last rows that are surely summaries, and notes those that may be."""
        self._doubts.clear()
        if not (match := ends.match()):
            return
        position = self.source.position
        found = ", and ".join(f"{position(n)} equals the {name}" for n, name in match.names.items())
        if match.is_sure:
            raise Refusal(
                f"{self.place}: {_sentence(found)}, which is hardly by chance. Delete what was not"
                " measured, or add --odd-rows keep if it all was."
            )
        self._doubts.append(
            f"{_sentence(found)}, which may be by chance. Check that it was measured."
        )

    def _check_block(self, block: list[Row], ends: EndRows) -> None:
        """Checks rows together, which is quicker than one by one, and then empties the list."""
        if block:
            self.last_line = block[-1].line
            self._check_asides(block, self._aside_checks)
            ends.add(block)
            block.clear()

    def _source_rows(self) -> Iterator[NumberedRow]:
        with _translate_errors(self.place), closing(self.source.grid.rows()) as rows:
            yield from rows

    def _unit_rows(self, below: Sequence[NumberedRow]) -> list[list[str]]:
        """The rows of units that stand next to the headings, or among the limits below them."""
        source = self.source
        # "Unit; inch" above the headings is a title, which speaks for every column.
        above = [row for row in source.titles[-1:] if sum(map(is_unit, row)) > 1 or not row[0]]
        found = [row for row in above if is_unit_row(source, row)]
        for _, cells in below:
            if is_unit_row(source, cells):
                found.append(cells)
            elif not self.layout.transposed and self._odd.label(cells) is None:
                break
        return found

    def _counts_row(self, row: Row) -> bool:
        if is_void := row.is_void():
            self.leave_out(row.line, "void")
        return not is_void

    def _keeps(self, row: Row, label: str) -> bool:
        """Whether an odd row is to be read like the others. If not, it is noted."""
        if self._hints.odd_rows == "keep":
            return True
        has_sizes = any(has_digit(row.cells[column.index]) for column in self.sizes)
        stated = TitleUnits.of(["\t".join(filter(None, row.cells))]).stated
        if not has_sizes and stated - set(self._units.used):
            raise row.refusal(None, "It states a unit among the sizes. Move it to the top.")
        if self.layout.transposed and any(row.is_one_of(each.name, VOID) for each in self.sizes):
            raise row.refusal(None, "It marks a whole row of sizes as void. Delete or correct it.")
        if not has_sizes and len(self.notes) < SAMPLE_ROWS:
            self.notes.append(row)
        is_expected = self.layout.transposed or self.layout.more_sizes
        if self._hints.odd_rows == "skip" or (is_expected and (is_summary(label) or not has_sizes)):
            self.leave_out(row.line, "a limit, a summary or a note", label)
        else:
            self.leave_out(row.line, _UNLIKE, label)
        return False

    def _rows_text(self, reason: str) -> str:
        named = self._left_out[reason]
        more = self._counts[reason] - len(named)
        return ", ".join(named) + (f" and {more} more" if more else "")

    def _check_cells(self, row: Row) -> None:
        """Refuses a row whose cells may not lie under their headings."""
        cells, separator = row.cells, self.source.grid.separator
        headings = self.source.header.headings
        width = len(headings)
        while separator in ", " and not headings[width - 1]:
            width -= 1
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
        cells = line.split(self.source.grid.separator)
        return any(
            re.fullmatch(r'[\s"]*[+-]?[0-9]+([.,][0-9]+)?[\s"]*', cells[column.index])
            for column in self.columns.values()
            if column.index < len(cells)
        )


@contextmanager
def read_table(
    path: Path,
    layouts: Sequence[Layout],
    hints: ReadOptions = NO_OPTIONS,
    *,
    usual_unit: Unit = "mm",
    progress: ReportProgress | None = None,
) -> Iterator[SheetTable]:
    """Opens the table in the first of the layouts that it has.

    `progress` is told the share read, from 0 to 1.
    """
    with ExitStack() as stack:
        with _translate_errors(str(path)):
            file = stack.enter_context(_open_file(path))
            source = find_table(path, file, layouts, hints)
        with _translate_errors(source.grid.place):
            _check_header(source, hints)
            table = SheetTable(file, source, hints, usual_unit, progress)
        yield table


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
        raise Refusal(f"{cause}. Give the name of a CSV file, a workbook or a DFQ.")
    if path.stat().st_size > LARGEST_FILE:
        raise Refusal(f"It is larger than the limit of {LARGEST_FILE // 10**6} MB. Split it.")
    return path.open("rb")


def _check_header(source: TableSource, hints: ReadOptions) -> None:
    header, chosen = source.header, dict(hints.columns)
    if not header.headings:
        raise Refusal(f"It is empty. It needs the columns {', '.join(header.missing)}.")
    if header.missing and all(map(is_number, header.headings)):
        # To name a size as a heading would lose its row.
        needed = ", ".join(source.layout.required)
        raise Refusal(f"It has no headings. Add a row of them at the top, with {needed}.")
    if header.missing:
        wanted = (f'"{chosen[name]}"' if chosen.get(name) else name for name in header.missing)
        seen = ", ".join(f'"{heading[:40]}"' for heading in header.headings[:30] if heading)
        options = " ".join(column_option(name) for name in header.missing)
        raise Refusal(
            f"There is no {source.column_noun} {' or '.join(wanted)}."
            f" {_sentence(source.position(header.row))} has {seen}. Say which is which with"
            f" {options}. {source.layout.advice}".strip()
        )
    first = {column.name: column for column in reversed(header.columns)}
    for column in header.columns:
        if (other := first[column.name]) is not column and column.name != "unit":
            raise Refusal(
                f"{_sentence(source.position(header.row))} has {column.name} twice:"
                f' "{other.heading}" and "{column.heading}". Rename or delete one, or choose with'
                f" {column_option(column.name)}."
            )


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def column_option(name: str, blank: str = "HEADING") -> str:
    """The option that gives a column's heading, as it is typed."""
    return f'--column "{name}={blank}"' if re.search(r"\W", name) else f"--column {name}={blank}"
