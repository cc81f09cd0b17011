"""Reads a Q-DAS transfer file (DFQ) as a table with a row for each value.

Its headings are the format's keys, so that the rest of the reader need not know the format.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import BinaryIO

from qcstation.errors import Refusal
from qcstation.spreadsheets.csv_source import NumberedRow, RowStream, text_lines, trim_cell
from qcstation.spreadsheets.numbers import cell_number

PIECE = "value number"
NOT_MEASURED = "not measured"
_DESCRIBED = ("K1001", "K1002", "K2001", "K2002", "K2142", "K2110", "K2111")
_MEASURED = ("K0001", "K0002", "K0004", "K0014")
# These are spare texts, which hold the station and the verdict only in qcstation's own files.
_OWN = ("K0057", "K0059")

_KEY_LINE = re.compile(r"(K[0-9]{4})(?:/([0-9]{1,5}))?(?:/([0-9]{1,9}))?(?:/[0-9/]*)?(?:\s(.*))?")
_BETWEEN_CHARACTERISTICS, _BETWEEN_FIELDS = "\x0f", "\x14"
_FIELDS = ("K0001", "K0002", "K0004")
_CHECK_FIELDS = ("K0020", "K0021", "unused", *_FIELDS[1:])
_OPENING_KEYS = {"K0001", "K0020", "K0021"}
_STATUSES = {"": "", "0": "", "129": "invalid", "290": "invalid"}
_STATUSES |= dict.fromkeys(("255", "256"), NOT_MEASURED)
_TIME = re.compile(
    r"([0-9]+)([-./])([0-9]+)\2([0-9]+)(?:[/ .T]([0-9]+):([0-9]+)(?::([0-9]+))?(.*))?"
)
_MOST_HELD = 20_000
"""So many values are kept back, since a later line may still describe them."""

_Fields = dict[str, str]


def is_dfq(file: BinaryIO, encoding: str) -> bool:
    """Whether a file has key lines at its top, below any title."""
    lines = zip(range(100), text_lines(file, encoding), strict=False)
    return any(re.match(r"K(0100 +[0-9]+\s*$|200[12](/[0-9]+)? \S)", line) for _, line in lines)


def is_own(file: BinaryIO) -> bool:
    """Whether qcstation wrote a file: it gives each piece's operator and station as spare texts."""
    file.seek(0)
    return bool(re.search(rb"\nK0056/0 .*\nK0057/0 ", file.read(1 << 20)))


def dfq_rows(file: BinaryIO, encoding: str, *, own: bool) -> RowStream:
    """The headings, and then the values of each piece in turn, each with its line's number."""
    parser = _Parser((*_MEASURED, *_OWN) if own else _MEASURED)
    yield 0, [PIECE, *_DESCRIBED, *parser.keys]
    for number, line in enumerate(text_lines(file, encoding), 1):
        try:
            parser.take(number, trim_cell(line))
        except Refusal as refusal:
            raise Refusal(f"line {number}: {refusal}") from None
        while len(parser.pieces) > 1 + _MOST_HELD // (len(parser.characteristics) or 1):
            yield from parser.pop_piece()
    if len(set(parser.counts.values())) > 1:
        raise Refusal(
            "Some characteristics have more values than others, so the pieces cannot be told"
            " apart. Have each missing value written with the attribute 255."
        )
    while parser.pieces:
        yield from parser.pop_piece()


@dataclass
class _Parser:
    """Gathers the description and the values of a file, line by line."""

    keys: tuple[str, ...]
    """The fields of a value that go into its row."""
    characteristics: dict[int, _Fields] = field(default_factory=dict)
    pieces: dict[int, dict[int, tuple[int, _Fields]]] = field(default_factory=dict)
    """By value number and characteristic: the line that opened a value, and its fields."""
    counts: dict[int, int] = field(default_factory=dict)
    """The number of each characteristic's latest value."""
    _common: _Fields = field(default_factory=dict)
    _parts: dict[int, _Fields] = field(default_factory=dict)
    _part: int = 1
    _latest: int = 0
    _described: dict[int, list[str]] = field(default_factory=dict)

    def take(self, line: int, text: str) -> None:
        if not (match := _KEY_LINE.fullmatch(text)):
            if text and self.characteristics:
                self._take_value_line(line, text)
            return
        key, index, number, content = match.groups("")
        contents = content.split(_BETWEEN_CHARACTERISTICS)
        for each, part in [(int(index), content)] if index else enumerate(contents, 1):
            if key < "K0100":
                self._take_value_key(line, key, each, int(number or 0), part.strip())
            elif key < "K3000":
                self._describe(key, each, part.strip())

    def pop_piece(self) -> Iterator[NumberedRow]:
        """The rows of the earliest piece that is held."""
        number = next(iter(self.pieces))
        for index, (line, fields) in self.pieces.pop(number).items():
            if index not in self._described:
                self._described[index] = self._description_cells(index)
            texts = _value_texts(fields)
            cells = [texts.get(key, "") for key in self.keys]
            yield line, [str(number), *self._described[index], *cells]

    def _describe(self, key: str, index: int, content: str) -> None:
        if not index:
            self._common[key] = content
        elif key >= "K2000":
            self.characteristics.setdefault(index, {"part": str(self._part)})[key] = content
        elif key >= "K1000":
            self._part = index
            self._parts.setdefault(index, {})[key] = content

    def _take_value_line(self, line: int, text: str) -> None:
        number = self._latest = max(self.counts.values(), default=0) + 1
        self.counts = dict.fromkeys(self.characteristics, number)
        piece = self.pieces[number] = {}
        slots = text.removesuffix(_BETWEEN_CHARACTERISTICS).split(_BETWEEN_CHARACTERISTICS)
        for index, slot in enumerate(slots, 1):
            kind = self._characteristic(index).get("K2004") or self._common.get("K2004")
            keys = _CHECK_FIELDS if kind in ("1", "5", "6") else _FIELDS
            texts = map(str.strip, slot.split(_BETWEEN_FIELDS))
            piece[index] = line, dict(zip(keys, texts, strict=False))

    def _take_value_key(self, line: int, key: str, index: int, number: int, content: str) -> None:
        if not index:
            values = list(self.pieces.get(number or self._latest, {}).values())
        else:
            self._characteristic(index)
            latest = self.counts.get(index, 0)
            value = self.pieces.get(number or latest, {}).get(index)
            is_next = number in (0, latest + 1)
            if key in _OPENING_KEYS and is_next and (not value or key in value[1]):
                self._latest = self.counts[index] = latest + 1
                value = self.pieces.setdefault(latest + 1, {})[index] = line, {}
            values = [value] if value else []
        if not values and (key in self.keys or key in _OPENING_KEYS):
            raise Refusal(f"{key} describes no value just before it. Move it below its value.")
        for _, fields in values:
            if index or fields.get(key, "") in ("", "0"):
                fields[key] = content

    def _characteristic(self, index: int) -> _Fields:
        if index not in self.characteristics:
            raise Refusal(
                f"It has a value of characteristic {index}, which no K2001 or K2002 describes."
                " Export the file again, as one DFQ."
            )
        return self.characteristics[index]

    def _description_cells(self, index: int) -> list[str]:
        own = self.characteristics[index]
        keys = self._common | self._parts.get(int(own["part"]), {}) | own
        keys = _with_whole_texts(_with_whole_texts(keys, "K1900"), "K2900")
        keys["K2110"] = _limit(keys, "K2110", "K2112", "K2120")
        keys["K2111"] = _limit(keys, "K2111", "K2113", "K2121")
        keys["K2002"] = keys.get("K2002") or keys.get("K2001", "")
        return [keys.get(key, "") for key in _DESCRIBED]


def _limit(keys: _Fields, limit: str, allowance: str, kind: str) -> str:
    """A specification limit, given as it is or from the nominal. A natural boundary is none."""
    if keys.get(kind) in ("0", "2"):
        return ""
    if not keys.get(limit):
        with suppress(KeyError, Refusal):
            return f"{cell_number(keys['K2101']) + cell_number(keys[allowance]):f}"
    return keys.get(limit, "").replace(",", ".")


def _with_whole_texts(fields: _Fields, remark: str) -> _Fields:
    """Puts back the texts that qcstation's export has shortened, and kept whole in a remark."""
    whole = dict(fields)
    for key, text in re.findall(r"(?:^|\|)(K[0-9]{4})=([^|]*)", fields.get(remark, "")):
        if fields.get(key, "").endswith(f"~{sha256(text.encode()).hexdigest()[:6]}"):
            whole[key] = text
    return whole


def _value_texts(fields: _Fields) -> _Fields:
    """A value's fields, as a table would write them."""
    texts = _with_whole_texts(fields, "K0009")
    value, attribute = texts.get("K0001", "").replace(",", "."), texts.get("K0002", "")
    if defects := texts.get("K0021"):
        sample = texts.get("K0020", "1000")  # in thousandths
        answer = {"0": "go", "1": "no-go"}.get(defects) if sample in ("1", "1000") else None
        value = answer or f"{defects} defects in {sample.removesuffix('000')} pieces"
    status = texts["K0002"] = _STATUSES.get(attribute, attribute) if value else NOT_MEASURED
    texts["K0001"] = "" if status == NOT_MEASURED else value  # a placeholder's 0 is no size
    texts["K0004"] = _iso_time(texts.get("K0004", ""))
    return texts


@lru_cache(maxsize=16)
def _iso_time(text: str) -> str:
    """A date with dots has its day first, one with slashes its month, one with hyphens its year."""
    if not (match := _TIME.fullmatch(text)):
        return text
    first, mark, second, third, hour, minute, seconds, rest = match.groups("")
    order = {".": (third, second, first), "/": (third, first, second), "-": (first, second, third)}
    year, month, day = order[mark]
    if len(year) == 2:
        year = str(1970 + (int(year) - 70) % 100)
    return f"{year}-{month}-{day} {hour or 0}:{minute:0>2}:{seconds:0>2}{rest}"
