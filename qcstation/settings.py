"""Reads TOML files written by people, and says where a mistake is and how to mend it."""

import codecs
import re
import sys
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, TypeVar

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Range, Unit, nm
from qcstation.mistakes import Collector, Mistake, Mistakes, mistakes_in
from qcstation.text import LONGEST_NAME

LARGEST_FILE = 1_000_000
_LARGEST_NUMBER = 10**9
_MOST_SYNTAX_ERRORS = 20
_LONG_LINE = 200
# tomllib needs gigabytes for a key of thousands of parts, and Python will not print such a number.
_ENDLESS_KEY_OR_NUMBER = re.compile(
    r"""(?:\.\s*+(?:[\w-]++|"(?:[^"\\]|\\.)*+"|'[^']*+')\s*+){50}|\b\d[\dA-Fa-fox_]{1000}"""
)
_GIVEN_TWICE = re.compile("overwrite|twice|Duplicate")
_MAY_HOLD_PASSWORD = re.compile(r"postgres|passw|^\W*(plant|url)\b|:.*@", re.IGNORECASE)

Word = TypeVar("Word", bound=str)
Read = TypeVar("Read")


@dataclass(frozen=True)
class Table:
    """One TOML table, with the file and key to name in a refusal.

    A getter with no default refuses a missing key, so test for optional keys with `in`.
    """

    file: str
    place: str
    values: Mapping[str, Any] = field(repr=False)  # A crash report must not show a password.
    unit: Unit = "mm"
    """The unit of its lengths, and of those in its sub-tables."""

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def refusal(self, key: str, message: str) -> Refusal:
        """An error at a key, or at the table itself when the key is empty."""
        return Mistakes([Mistake(self.file, self._place_of(key), message)])

    @contextmanager
    def blame(self, key: str = "") -> Iterator[None]:
        """Adds this file and key to a refusal from code that knows neither."""
        try:
            yield
        except Refusal as error:
            raise Mistakes(
                each if each.file else Mistake(self.file, self._place_of(key), each.message)
                for each in mistakes_in(error)
            ) from None

    def allow(self, *keys: str) -> None:
        """Refuses every key but these, and suggests the nearest."""
        if unknown := [key for key in self.values if key not in keys]:
            collector = Collector()
            for key in unknown:
                with collector:
                    if key[:1].isdigit() or len(unknown) == len(self.values):
                        self._refuse_unquoted_names(key, keys)
                    raise self.refusal(key, f"Unknown key. {suggest(key, keys)}")
            collector.raise_any()

    def table(self, key: str) -> "Table":
        """A sub-table, empty if absent."""
        values = self._get(key, dict, "a table, such as { key = value }", {})
        return Table(self.file, self._place_of(key), values, self.unit)

    def tables(self, key: str) -> dict[str, "Table"]:
        """The sub-tables of a key by name, such as each `[parts.NAME]` of "parts"."""
        parent = self.table(key)
        return {name: parent.table(name) for name in parent}

    def read_each(self, key: str, read: Callable[[str, "Table"], Read]) -> dict[str, Read]:
        """Calls `read` with each sub-table of a key and its name. It refuses all their mistakes."""
        parent, collector, found = self.table(key), Collector(), {}
        for name in parent:
            with collector, parent.blame(name):
                found[name] = read(name, parent.table(name))
        collector.raise_any()
        return found

    def text(self, key: str, default: str | None = None) -> str:
        return str(self._get(key, str, 'text in quotes, such as "abc"', default))

    def texts(self, key: str) -> tuple[str, ...]:
        """A list of texts, or a single one."""
        wanted = 'text or a list of texts, such as ["a", "b"]'
        value = self._get(key, (str, list), wanted)
        items = [value] if isinstance(value, str) else value
        if not items or not all(isinstance(item, str) for item in items):
            raise self.refusal(key, f"Expected {wanted}.")
        return tuple(items)

    def choice(self, key: str, choices: Collection[Word], default: Word | None = None) -> Word:
        """One of `choices`, which the file may write in any letter case."""
        wanted = f"one of {', '.join(choices)}, in quotes"
        word = str(self._get(key, (str, int), wanted, default))
        for choice in choices:
            if choice.casefold() == word.strip().casefold():
                return choice
        raise self.refusal(key, f'"{word}" is unknown. {suggest(word, choices)}')

    def flag(self, key: str, default: bool = False) -> bool:
        return bool(self._get(key, bool, "true or false", default))

    def integer(self, key: str, least: int, most: int, default: int | None = None) -> int:
        wanted = f"a whole number from {least} to {most}"
        value = int(self._get(key, int, wanted, default))
        if not least <= value <= most:
            raise self.refusal(key, f"Expected {wanted}, not {value}.")
        return value

    def number(self, key: str, default: Decimal | int | None = None) -> Decimal:
        wanted = "a number with a decimal point and no quotes, such as 1.994"
        value = Decimal(self._get(key, (int, Decimal), wanted, default))
        if not value.is_finite() or abs(value.adjusted()) > 30 or abs(value) >= _LARGEST_NUMBER:
            raise self.refusal(key, f"Expected {wanted}, not {value}.")
        return value

    def positive(self, key: str, default: Decimal | int | None = None) -> Decimal:
        """A number above zero."""
        value = self.number(key, default)
        if value <= 0:
            raise self.refusal(key, f"Expected a number above zero, not {value}.")
        return value

    def length(self, key: str) -> int:
        """The nanometres in a length that the file gives in the unit of this table."""
        return nm(self.number(key), self.unit)

    def range(self, *other_keys: str) -> Range:
        """Reads this table as `{ lower = ..., upper = ... }`, and allows `other_keys` too."""
        self.allow("lower", "upper", *other_keys)
        with self.blame():
            return Range(self.length("lower"), self.length("upper"))

    def date(self, key: str) -> date:
        value: date = self._get(key, date, "a date without quotes, such as 2027-03-31")
        return value.date() if isinstance(value, datetime) else value

    def _place_of(self, key: str) -> str:
        if "." in key and key in self.values:
            key = f'"{key}"'
        return f"{self.place}.{key}" if self.place and key else self.place or key

    def _refuse_unquoted_names(self, key: str, keys: Collection[str]) -> None:
        """Refuses a name such as parts.06A.105.561, which TOML splits into tables at each dot."""
        parent, _, start = self.place.rpartition(".")
        if not parent or '"' in start:
            return
        names = [f"{start}.{rest}" for rest in _paths_to(keys, key, self.values[key])]
        message = "A name with a dot needs quotes, or the dot starts a new table. Write"
        if names:
            raise Mistakes(
                Mistake(self.file, f"{parent}.{name}", f'{message} [{parent}."{name}"].')
                for name in names
            )

    def _get(
        self, key: str, kind: type | tuple[type, ...], wanted: str, default: object = None
    ) -> Any:
        value = self.values.get(key, default)
        if type(value) is kind:
            return value
        if value is None:
            for other in self.values:
                if other[:1].isdigit():
                    self._refuse_unquoted_names(other, [key])
            raise self.refusal(key, f"This key is missing. Add it, as {wanted}.")
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            found = f'"{value}"' if isinstance(value, str) else str(value)
            if any(map(_MAY_HOLD_PASSWORD.search, (self._place_of(key), found))):
                raise self.refusal(key, f"Expected {wanted}.")
            raise self.refusal(key, f"Expected {wanted}, not {found[:60]}.")
        return value


def _paths_to(keys: Collection[str], path: str, value: object) -> Iterator[str]:
    """The dotted paths of the tables, at or below `path`, that hold one of `keys`."""
    if not isinstance(value, dict) or len(path) > LONGEST_NAME:
        return
    if any(key in value for key in keys):
        yield path
    else:
        for name, inner in value.items():
            yield from _paths_to(keys, f"{path}.{name}", inner)


def read_settings(path: Path) -> Table:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise _file_refusal(path, f"Cannot read it ({error.strerror}). Check the path.") from None
    if len(data) > LARGEST_FILE:
        raise _file_refusal(path, "It is over the 1 MB limit. Check that it is the right file.")
    return parse_settings(_decode(data, path), str(path))


def parse_settings(text: str, file: str) -> Table:
    """The top-level table of TOML text. `file` is the name that refusals give it."""
    lines = re.sub(r"\r\n?", "\n", text).split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > _LONG_LINE and _ENDLESS_KEY_OR_NUMBER.search(line):
            message = "A key or a number here is far too long. Check that this is the right file."
            raise Mistakes([Mistake(file, f"line {number}", message)])
    mistakes: list[Mistake] = []
    while len(mistakes) < _MOST_SYNTAX_ERRORS:
        try:
            values = tomllib.loads("\n".join(lines), parse_float=_parse_float)
        except (ValueError, RecursionError) as error:
            found = re.search(r"at line (\d+)", str(error))
            number = int(found[1]) if found else len(lines)
            mistakes.append(Mistake(file, *_explain_syntax_error(str(error), lines, number)))
            if (stand_in := _stand_in(str(error), lines[number - 1], number)) is None:
                break
            lines[number - 1] = stand_in
        else:
            if not mistakes:
                return Table(file, "", values)
            break
    raise Mistakes(mistakes)


def _parse_float(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:  # its exponent is out of range, which a getter refuses with the key
        return text


def _stand_in(error: str, line: str, number: int) -> str | None:
    """What can replace a line in error, so that later errors are found.

    It is None unless the line stands alone and the fault is its own, as the errors after an
    unclosed bracket or quote would be false.
    """
    unclosed = line.count("[") != line.count("]") or line.count("{") != line.count("}")
    if unclosed or '"""' in line or "'''" in line:
        return None
    if not _GIVEN_TWICE.search(error):
        with suppress(ValueError, RecursionError):
            tomllib.loads(line)
            return None
    if re.match(r"\s*[\w\"'][^=\[{]*=", line):
        return ""
    # The heading's text stays, since it tells whether the lines below may hold a password.
    return f"[{line.strip()!r}.line-{number}]" if re.fullmatch(r"\[[^,'\\]*\]\s*", line) else None


def _file_refusal(path: Path, message: str) -> Refusal:
    return Mistakes([Mistake(str(path), "", message)])


def _decode(data: bytes, path: Path) -> str:
    """Decodes a file in any of the encodings that Notepad offers."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", *_ansi_encodings(data)]
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise _file_refusal(path, "Its encoding cannot be told. Save it again as UTF-8.")


def _ansi_encodings(data: bytes) -> list[str]:
    """The encoding to try for Notepad's "ANSI", or none if it might garble a name."""
    if not data.decode(errors="ignore").isascii():
        return []  # part of it is UTF-8
    if sys.platform == "win32":
        return ["mbcs"]
    # Western text has an accent here and there. Other scripts have whole words of such bytes.
    return [] if re.search(rb"(?m)^[^#\n]*[\x80-\xff]{3}", data) else ["cp1252"]


def _explain_syntax_error(error: str, lines: list[str], number: int) -> tuple[str, str]:
    """The place of a TOML error, and its cause and remedy. No possible password is quoted."""
    line = lines[number - 1].strip()
    place = f"line {number}, `{line[:100]}`"
    headings = [above for above in lines[:number] if above.lstrip().startswith("[")]
    if any(map(_MAY_HOLD_PASSWORD.search, [line, *headings[-1:]])):
        place = f"line {number} (not shown, as it may hold a password)"
    elif comma := re.search(r"([\w.-]+)\s*=\s*([+-]?\d+),(\d+)", line):
        key, whole, decimals = comma.groups()
        return place, f"{key} has a decimal comma. Write {whole}.{decimals}, with a point."
    if "\\" in line:
        remedy = "Put text that holds a backslash in single quotes: 'C:\\folder\\file'."
    elif re.search("[“”„‘’«»]", line):
        remedy = 'Replace the typographic quotes with plain ones: ".'
    elif re.search(r"[^\S \t]|\u200b", lines[number - 1]):
        remedy = "It holds a special space, as pasted text can. Type its spaces again."
    elif _GIVEN_TWICE.search(error):
        remedy = "This name is given twice. Remove or rename one."
    else:
        remedy = 'Write key = value, with text in "quotes" and every bracket closed.'
    return place, f"{error.split(' (at ')[0]}. {remedy}"
