"""Users' text, kept as text."""

import re
import unicodedata

from qcstation.errors import Refusal

LONGEST_NAME = 120
LONGEST_REASON = 1000

_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def printable(text: str) -> str:
    """Text that cannot move the cursor or recolour a terminal."""
    if text.isprintable():
        return text
    return "".join("�" if unicodedata.category(c) in _UNPRINTABLE else c for c in text)


def validate_name(text: str, what: str, longest: int = LONGEST_NAME) -> str:
    """A name or reason that is fit to record: one line, not empty, not endless."""
    text = text.strip()
    if not text:
        raise Refusal(f"The {what} is empty. Enter one.")
    if len(text) > longest:
        raise Refusal(f"The {what} has {len(text)} characters. Shorten it to {longest}.")
    if printable(text) != text:
        raise Refusal(f"The {what} {text!r} holds a control character. Enter it without.")
    return text


def file_stem(text: str) -> str:
    """One harmless file name, on Windows too, that still resembles the text."""
    stem = re.sub(r"[^\w.+-]+", "_", text)[:60].strip("._-") or "unnamed"
    return f"_{stem}" if _WINDOWS_DEVICE.fullmatch(stem) else stem


def count_of(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def escape_frame(frame: bytes) -> str:
    """Bytes as harmless text, with Python's escapes. Records store frames so."""
    return frame.decode("latin-1").encode("unicode_escape").decode("ascii")


def unescape_frame(raw: str) -> bytes:
    return raw.encode("ascii").decode("unicode_escape").encode("latin-1")
