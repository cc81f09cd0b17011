"""Walks through a JSON text that is too large to hold, however it is laid out."""

import json
import re
from collections.abc import Iterator
from typing import Any, TextIO

LONGEST_VALUE = 8_000_000

_CHUNK = 1 << 18
_SPACE = re.compile(r"[ \t\r\n]*")


class JsonStream:
    """Reads JSON piece by piece. The caller takes each member or item with `value`, or descends.

    Anything but strict JSON raises ValueError. So does a repeated key, which could show a reader
    one value and a program another.
    """

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._decode = json.JSONDecoder(object_pairs_hook=_refuse_repeated_keys).raw_decode
        self._text = ""
        self._at = 0

    def members(self) -> Iterator[str]:
        keys = set()
        for _ in self._within("{", "}"):
            key = self.value()
            if not isinstance(key, str) or key in keys:
                raise ValueError("a key is repeated or malformed")
            keys.add(key)
            self._take(":")
            yield key

    def items(self) -> Iterator[None]:
        return self._within("[", "]")

    def value(self) -> Any:
        self._peek()
        while True:
            try:
                value, end = self._decode(self._text, self._at)
            except (json.JSONDecodeError, RecursionError):
                if not self._read_on():
                    raise ValueError("it is cut short, or is not JSON") from None
            else:
                # A number at the very end may go on in the next chunk.
                if end < len(self._text) or not self._read_on():
                    self._at = end
                    return value

    def end(self) -> None:
        if self._peek():
            raise ValueError("text follows its end")

    def _within(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        if self._peek() != closing:
            yield
            while self._peek() == ",":
                self._at += 1
                yield
        self._take(closing)

    def _take(self, mark: str) -> None:
        if self._peek() != mark:
            raise ValueError(f'it is cut short, or lacks a "{mark}"')
        self._at += 1

    def _peek(self) -> str:
        while True:
            space = _SPACE.match(self._text, self._at)
            self._at = space.end() if space else self._at
            if self._at < len(self._text) or not self._read_on():
                return self._text[self._at : self._at + 1]

    def _read_on(self) -> bool:
        more = self._file.read(_CHUNK) if len(self._text) - self._at < LONGEST_VALUE else ""
        if more:
            self._text, self._at = self._text[self._at :] + more, 0
        return bool(more)


def _refuse_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a key is repeated")
    return members
