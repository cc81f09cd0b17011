"""Why a piece does not count, or is in doubt, in the words of every export."""

from qcstation.inspection.verdicts import Verdict
from qcstation.records.event_rows import StoredEvent
from qcstation.records.events import PieceDisposed
from qcstation.records.tables import Event


def why_void(verdict: str, reason: str | None, voided: Event | None) -> str:
    """Why a piece is void or abandoned. It is empty for a piece that counts."""
    if voided:
        return f"voided by {voided.person}: {voided.reason}"
    if verdict == Verdict.ABANDONED:
        return f"abandoned: {reason or 'ended before every point was read'}"
    return ""


def flags_text(flag: str | None, drift: Event | None) -> str:
    """The doubts that left a verdict as it was: a low crown reading, or a gauge that drifted."""
    return "; ".join(filter(None, (flag, drift.reason))) if drift else flag or ""


def disposition_text(disposal: StoredEvent[PieceDisposed] | None) -> str:
    if not disposal:
        return ""
    row, event = disposal
    return f"{event.disposition} by {row.person}: {event.reason}"
