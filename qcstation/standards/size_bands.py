"""Looks up a size in a table whose rows are bands of sizes."""

from collections.abc import Mapping
from typing import TypeVar

from qcstation.lengths import MM

Entry = TypeVar("Entry")


def band_entry(table: Mapping[int, Entry], size: int) -> Entry:
    """A table's entry for a size that it covers.

    The keys are the bands' upper ends in mm, rising. A band runs from over the key before it,
    up to and including its own.
    """
    return table[next(end for end in table if size <= end * MM)]


def covers(table: Mapping[int, object], size: int) -> bool:
    """Whether a size is within the table's last band, or below it."""
    return size <= max(table) * MM
