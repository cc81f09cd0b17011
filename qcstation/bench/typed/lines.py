"""Says whether a typed line is a keyboard gauge's reading or a scan, or that it cannot tell."""

import re
from collections.abc import Callable
from enum import Enum, auto

_UNIT = r"(?i:mm|[uµμ]m|in|inch)"
UNIT = re.compile(_UNIT)
NUMBER = re.compile(rf"[+\-−]? *(\d+[.,]?\d*|[.,]\d+)\s*{_UNIT}?")
"""A whole reading, if it is one."""
LIKE_A_READING = re.compile(rf"[+\-−]\s*[\d.,]|\d*[.,]\d|\d+[.,]$|\d+\s*{_UNIT}$")
"""The start of a line that is meant as a reading, by its sign, its decimal mark or its unit."""

_DOTTED_SERIAL = re.compile(r"\d+(\.\d+){2,}")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_WHOLE_NUMBER = re.compile(r"0|[1-9]\d{0,6}")
_OTHER_LAYOUT = re.compile(
    # Another sign, another decimal mark, or a row of digits that needs Shift.
    rf"([^A-Za-z\d] *\d*[.,]\d+|[^A-Za-z\d]?\d+[^\x00-\x7f\w]\d+|\W?\d+[çюб]\d+"
    rf"|[^A-Za-z\d]+[.,:;][^A-Za-z\d]+)\s*{_UNIT}?"
)

CouldBeReading = Callable[[str], bool]
"""Whether a number would be a plausible size on the keyboard gauge that is due."""


class LineKind(Enum):
    READING = auto()
    SCAN = auto()
    UNCLEAR = auto()
    """A whole number that would do as either."""
    GARBLED = auto()
    """A gauge typed it, but no value can be trusted from it."""


def classify(line: str, could_be_reading: CouldBeReading) -> LineKind:
    """What a line is at a station with a keyboard gauge. At any other, each line is a scan."""
    if _is_two_readings(line) or UNIT.fullmatch(line):
        return LineKind.GARBLED
    if _DOTTED_SERIAL.fullmatch(line):
        return LineKind.SCAN
    if LIKE_A_READING.match(line):
        return LineKind.READING
    if _WHOLE_NUMBER.fullmatch(line) and could_be_reading(line):
        return LineKind.UNCLEAR
    if _OTHER_LAYOUT.fullmatch(line) or _ends_in_a_reading(line, could_be_reading):
        return LineKind.GARBLED
    return LineKind.SCAN


def why_garbled(line: str) -> str:
    """The cause and the remedy, for a line that `classify` calls garbled."""
    if UNIT.fullmatch(line):
        return f'The unit "{line}" came apart from its number. Set the gauge to type no unit.'
    if _OTHER_LAYOUT.fullmatch(line):
        return (
            f'"{line}" looks like a reading typed with another keyboard layout, and was not used.'
            " Set the gauge and this computer to the same layout."
        )
    return (
        f'"{line}" looks like two entries run together, and was not used. Set the scanner and the'
        " gauge to end with Enter."
    )


def _is_two_readings(line: str) -> bool:
    half = len(line) // 2
    return len(line) % 2 == 0 and all(map(_DECIMAL.fullmatch, (line[:half], line[half:])))


def _ends_in_a_reading(line: str, could_be_reading: CouldBeReading) -> bool:
    """Whether a scan with no Enter may have run into a reading."""
    found = re.search(r"(\d{1,4})([.,]\d{2,})$", line)
    if not found:
        return False
    whole, decimals = found.groups()
    return any(could_be_reading(whole[start:] + decimals) for start in range(len(whole)))
