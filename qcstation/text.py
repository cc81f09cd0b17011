"""Checks and escapes users' text, so that it is harmless in records, terminals and file names."""

import re
import unicodedata
from functools import lru_cache

from qcstation.errors import Refusal

LONGEST_NAME = 120
LONGEST_REASON = 1000

_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def printable(text: str) -> str:
    """Replaces each character that could move the cursor or recolour a terminal."""
    if text.isprintable():
        return text
    return "".join("�" if unicodedata.category(c) in _UNPRINTABLE else c for c in text)


def validate_name(text: str, what: str, longest: int = LONGEST_NAME) -> str:
    """Trims a name or reason, and refuses one that is empty, too long or not one printable line.

    `what` is the noun by which the refusal calls it.
    """
    text = text.strip()
    if not text:
        raise Refusal(f"The {what} is empty. Enter one.")
    if len(text) > longest:
        raise Refusal(f"The {what} has {len(text)} characters. Shorten it to {longest}.")
    if printable(text) != text:
        raise Refusal(f"The {what} {text!r} holds a control character. Enter it without.")
    return text


def validate_reason(reason: str | None) -> str:
    """Trims the reason for a change, and refuses one that is missing or unfit to record."""
    return validate_name(reason or "", "reason", LONGEST_REASON)


def file_stem(text: str) -> str:
    """A file name that resembles the text and is safe on every system, Windows included."""
    stem = re.sub(r"[^\w.+-]+", "_", text)[:60].strip("._-") or "unnamed"
    return f"_{stem}" if _WINDOWS_DEVICE.fullmatch(stem) else stem


def count_of(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun: "1 piece", "2 pieces"."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


@lru_cache(1024)
def escape_frame(frame: bytes) -> str:
    """A gauge's bytes as printable text with Python's escapes, which is how records store them."""
    return frame.decode("latin-1").encode("unicode_escape").decode("ascii")


def unescape_frame(raw: str) -> bytes:
    return raw.encode("ascii").decode("unicode_escape").encode("latin-1")
