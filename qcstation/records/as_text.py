"""Stored values as people read them."""

from datetime import datetime

from qcstation.lengths import mm
from qcstation.records.tables import Event, Reading


def local_time(stamped: str) -> str:
    """A stored time as this computer's clock would have shown it."""
    return f"{datetime.fromisoformat(stamped).astimezone():%Y-%m-%d %H:%M:%S}"


def reading_text(reading: Reading) -> str:
    """A reading's size, or "go" or "no-go"."""
    return reading.raw if reading.value is None else mm(reading.value)


def with_reason(text: str, event: Event) -> str:
    """Text about an event, followed by the event's reason if it has one."""
    return f"{text}: {event.reason}" if event.reason else text
