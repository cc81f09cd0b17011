"""Reads TOML files written by people, and says where a mistake is and how to mend it."""

import codecs
import re
import sys
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Range, nm

LARGEST_FILE = 1_000_000
_LARGEST_NUMBER = 10**9
_MAY_HOLD_PASSWORD = re.compile(r"postgres|passw|^\W*(plant|url)\b|:.*@", re.IGNORECASE)

Word = TypeVar("Word", bound=str)


@dataclass(frozen=True)
class Table:
    """One TOML table, with the file and key to name in a refusal.

    A getter with no default refuses a missing key, so test for optional keys with `in`.
    """

    file: str
    place: str
    values: Mapping[str, Any] = field(repr=False)  # A crash report must not show a password.

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def refusal(self, key: str, message: str) -> Refusal:
        """An error at a key, or at the table itself when the key is empty."""
        place = self._place_of(key)
        return Refusal(f"{self.file}: {place}: {message}" if place else f"{self.file}: {message}")

    @contextmanager
    def blame(self, key: str = "") -> Iterator[None]:
        """Adds this file and key to a refusal from code that knows neither."""
        try:
            yield
        except Refusal as error:
            if str(error).startswith(f"{self.file}: "):
                raise
            raise self.refusal(key, str(error)) from None

    def allow(self, *keys: str) -> None:
        """Refuses every key but these, and suggests the nearest."""
        for key in self:
            if key not in keys:
                raise self.refusal(key, f"Unknown key. {suggest(key, keys)}")

    def table(self, key: str) -> "Table":
        """A sub-table, empty if absent."""
        values = self._get(key, dict, "a table, such as { key = value }", {})
        return Table(self.file, self._place_of(key), values)

    def tables(self, key: str) -> dict[str, "Table"]:
        """The sub-tables of a key by name, such as each `[parts.NAME]` of "parts"."""
        parent = self.table(key)
        return {name: parent.table(name) for name in parent}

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
        """The nanometres in a length that the file gives in millimetres."""
        return nm(self.number(key))

    def range(self, *other_keys: str) -> Range:
        """Reads this table as `{ lower = ..., upper = ... }`, and allows `other_keys` too."""
        self.allow("lower", "upper", *other_keys)
        with self.blame():
            return Range(self.length("lower"), self.length("upper"))

    def date(self, key: str) -> date:
        value: date = self._get(key, date, "a date without quotes, such as 2027-03-31")
        return value.date() if isinstance(value, datetime) else value

    def _place_of(self, key: str) -> str:
        return ".".join(filter(None, (self.place, key)))

    def _get(
        self, key: str, kind: type | tuple[type, ...], wanted: str, default: object = None
    ) -> Any:
        value = self.values.get(key, default)
        if value is None:
            raise self.refusal(key, f"This key is missing. Add it, as {wanted}.")
        if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
            found = f'"{value}"' if isinstance(value, str) else str(value)
            if any(map(_MAY_HOLD_PASSWORD.search, (self._place_of(key), found))):
                raise self.refusal(key, f"Expected {wanted}.")
            raise self.refusal(key, f"Expected {wanted}, not {found[:60]}.")
        return value


def read_settings(path: Path) -> Table:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise Refusal(f"{path}: Cannot read it ({error.strerror}). Check the path.") from None
    if len(data) > LARGEST_FILE:
        raise Refusal(f"{path}: It is over the 1 MB limit. Check that it is the right file.")
    return parse_settings(_decode(data, path), str(path))


def parse_settings(text: str, file: str) -> Table:
    """The top-level table of TOML text. `file` is the name that refusals give it."""
    text = re.sub(r"\r\n?", "\n", text)
    try:
        return Table(file, "", tomllib.loads(text, parse_float=Decimal))
    except (ValueError, RecursionError) as error:
        raise Refusal(f"{file}: {_explain_syntax_error(str(error), text)}") from None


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
    raise Refusal(f"{path}: Its encoding cannot be told. Save it again as UTF-8.")


def _ansi_encodings(data: bytes) -> list[str]:
    """The encoding to try for Notepad's "ANSI", or none if it might garble a name."""
    if not data.decode(errors="ignore").isascii():
        return []  # part of it is UTF-8
    if sys.platform == "win32":
        return ["mbcs"]
    # Western text has an accent here and there. Other scripts have whole words of such bytes.
    return [] if re.search(rb"(?m)^[^#\n]*[\x80-\xff]{3}", data) else ["cp1252"]


def _explain_syntax_error(error: str, text: str) -> str:
    """A TOML error with its line and a remedy. A line that may hold a password is not quoted."""
    found = re.search(r"at line (\d+)", error)
    lines = text.split("\n")
    number = int(found[1]) if found else len(lines)
    line = lines[number - 1].strip()
    place = f"line {number}, `{line[:100]}`"
    headings = [above for above in lines[:number] if above.lstrip().startswith("[")]
    if any(map(_MAY_HOLD_PASSWORD.search, [line, *headings[-1:]])):
        place = f"line {number} (not shown, as it may hold a password)"
    elif comma := re.search(r"([\w.-]+)\s*=\s*([+-]?\d+),(\d+)", line):
        key, whole, decimals = comma.groups()
        return f"{place}: {key} has a decimal comma. Write {whole}.{decimals}, with a point."
    if "\\" in line:
        remedy = "Put text that holds a backslash in single quotes: 'C:\\folder\\file'."
    elif re.search("[“”„‘’«»]", line):
        remedy = 'Replace the typographic quotes with plain ones: ".'
    elif "overwrite" in error or "twice" in error or "Duplicate" in error:
        remedy = "This name is given twice. Remove or rename one."
    else:
        remedy = 'Write key = value, with text in "quotes" and every bracket closed.'
    return f"{place}: {error.split(' (at ')[0]}. {remedy}"
