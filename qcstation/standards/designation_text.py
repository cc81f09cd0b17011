"""The spelling of designations, as people type them or paste them from a drawing."""

import re
import unicodedata

from qcstation.text import validate_name

LONGEST_DESIGNATION = 200

# The look-ahead stops a pattern from splitting one number into two.
NUMBER = r"[0-9]{1,4}(?:[.,][0-9]{1,6})?(?![0-9]|[.,][0-9])"
DIAMETER_SIGN = "(?:[Ø⌀∅] ?)?"

_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТУХЅ×✕*−\N{SOFT HYPHEN}", "ABEKMHOPCTYXSXXX--")


def normalise_designation(designation: str) -> str:
    """A designation in capitals, with single spaces and one kind of dash.

    Cyrillic letters that look like Latin ones become those letters.
    """
    text = validate_name(" ".join(designation.split()), "designation", LONGEST_DESIGNATION)
    text = re.sub(r"[^ -~]", _tidy_character, text.upper().translate(_LOOK_ALIKES))
    return " ".join(text.split())


def _tidy_character(found: re.Match[str]) -> str:
    """Makes any dash a hyphen, and drops the zero-width marks that come with pasted text."""
    return {"Pd": "-", "Cf": ""}.get(unicodedata.category(found[0]), found[0])
