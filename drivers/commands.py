"""Reads the requests and terminators that a station file spells out."""

import re

from qcstation.settings import Table

_ESCAPE = re.compile(r"\\(r|n|t|x[0-9a-fA-F]{2})")


def read_bytes(options: Table, key: str) -> bytes | None:
    """Returns a key's text as bytes. Escapes work in TOML's single quotes too."""
    if key not in options:
        return None
    text = _ESCAPE.sub(lambda found: found[0].encode().decode("unicode_escape"), options.text(key))
    if not 0 < len(text) <= 64 or max(text) > "\xff":
        raise options.refusal(key, r'Expected 1 to 64 plain characters, such as "R\r".')
    return text.encode("latin-1")
