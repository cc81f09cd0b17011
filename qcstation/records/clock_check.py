"""Whether this computer's clock is behind the records, which nothing true can be."""

from datetime import datetime, timedelta

from qcstation.records.events import ClockConfirmed
from qcstation.records.queries import Records

CLOCK_TOLERANCE = timedelta(minutes=5)
"""How far a clock may be set back, as a time server does, before that needs an answer."""

# No batch is opened and no reading taken while the clock is behind, so the last of each has a true
# time. A bench that waits for its clock still logs events, so every event since then counts.
_LATEST = """
    WITH checked AS (
        SELECT * FROM (SELECT seq, time FROM batch WHERE station = :at ORDER BY seq DESC LIMIT 1)
        UNION ALL
        SELECT * FROM (SELECT seq, time FROM reading WHERE station = :at ORDER BY seq DESC LIMIT 1)
    ), answer AS (
        SELECT coalesce(max(seq), 0) AS seq FROM event
        WHERE kind = :confirmed AND subject IS NULL AND station = :at
    )
    SELECT seq, time FROM checked WHERE seq >= (SELECT seq FROM answer)
    UNION ALL
    SELECT seq, time FROM event WHERE station = :at AND seq >= (
        SELECT max(seq) FROM (SELECT seq FROM checked UNION ALL SELECT seq FROM answer)
    )
    ORDER BY time DESC, seq DESC LIMIT 1
"""
# No entry after a `seq` can give `_LATEST` a later time than this, which is quicker to ask.
NEWEST_TIME_SINCE = """
    SELECT max(
        coalesce((SELECT max(+time) FROM event WHERE seq > :seq), ''),
        coalesce((SELECT time FROM reading ORDER BY seq DESC LIMIT 1), ''),
        coalesce((SELECT time FROM batch WHERE seq > :seq ORDER BY seq DESC LIMIT 1), '')
    )
"""


def latest_entry(records: Records, station: str) -> tuple[int, str] | None:
    """The `seq` and time of a bench's latest entry, since someone last answered for its clock."""
    values = {"at": station, "confirmed": ClockConfirmed.kind}
    latest: tuple[int, str] | None = records.first_at_bench(_LATEST, values)
    return latest


def clock_problem(records: Records, station: str, now: datetime) -> str | None:
    """What to tell someone whose clock is behind a bench's records."""
    if not (latest := latest_entry(records, station)):
        return None
    try:
        recorded = datetime.fromisoformat(latest[1])
        if recorded - now <= CLOCK_TOLERANCE:
            return None
    except (TypeError, ValueError):
        return None  # an altered time is for `verify` to report
    return (
        f"The clock says {now.astimezone():%Y-%m-%d %H:%M}, but the records reach"
        f" {recorded.astimezone():%Y-%m-%d %H:%M}. Set this computer's clock. If it is right, and"
        " was ahead before, say so with `qcstation clock --by NAME --reason REASON`."
    )
