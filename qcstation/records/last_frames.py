"""The last frame that a gauge sent into the records, whatever job it was for."""

from sqlmodel import col

from qcstation.records.event_rows import having
from qcstation.records.events import ReadingTaken
from qcstation.records.ledger import Ledger
from qcstation.records.tables import Event, Reading
from qcstation.text import unescape_frame

_RECENT_READINGS = 200
"""A part that is still in its gauge was among the last few, and no index finds older ones."""


def last_frame(ledger: Ledger, gauge: str) -> bytes | None:
    records, station = ledger.records, ledger.station
    in_batches = records.rows(
        Reading,
        col(Reading.station) == station,
        order=col(Reading.seq).desc(),
        limit=_RECENT_READINGS,
    )
    frames = [(reading.seq, reading.raw) for reading in in_batches if reading.gauge == gauge]
    for row, event in records.find_events(
        ReadingTaken,
        *having(ReadingTaken, gauge=gauge),
        col(Event.station) == station,
        order=col(Event.seq).desc(),
    ):
        frames.append((row.seq, event.reading.raw))
        break
    return unescape_frame(max(frames)[1]) if frames else None
