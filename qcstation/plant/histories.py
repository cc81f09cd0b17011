"""Comparing a bench's history with the one that the plant holds of it."""

from bisect import bisect_left
from itertools import islice
from pathlib import Path

from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.records import events, hash_chain
from qcstation.records.queries import Records, valid_pieces
from qcstation.records.tables import Event, Head, Piece
from qcstation.text import count_of

_MOST_BATCHES = 20
_DECISIONS = {
    events.BatchReleased.kind: "release",
    events.BatchRejected.kind: "rejection",
    events.BatchAmended.kind: "amendment",
    events.PieceVoided.kind: "void",
    events.PieceFlagged.kind: "drift flag",
    events.PieceDisposed.kind: "disposition",
    events.PairFitted.kind: "fitted pair",
    events.StockAdjusted.kind: "stock adjustment",
}
"""The events that measuring the pieces again would not bring back."""


class HistoryConflict(Refusal):
    """The station's history is not the one that the plant holds."""


def hash_at(records: Records, station: str, seq: int) -> str | None:
    """The hash of a station's chain after `seq` entries, or None if that entry is missing."""
    return records.hash_at(station, seq) if seq else hash_chain.origin(station)


def shared_entries(one: Records, other: Records, station: str, most: int) -> int:
    """How many of a station's first `most` entries are the same in both records.

    A hash covers all before it, so one that matches vouches for the whole history.
    """

    def differs(seq: int) -> bool:
        return hash_at(one, station, seq) != hash_at(other, station, seq)

    return bisect_left(range(1, most + 1), True, key=differs) if differs(most) else most


def divergence_message(local: Records, end: Head, shared: int, database: Path) -> str:
    """Explains a history that parts from the plant's after `shared` entries, and the ways on."""
    return (
        f"from entry {shared + 1} on, {database} differs from what the plant holds of its station"
        f" ({end.station}). It is a restored backup or a cloned station, or was altered. Only this"
        f" file has its last {describe_last_entries(local, end, shared)}. Export those batches."
        " If another computer goes on as this station, give `database` and `name` in the station"
        " file new values. Otherwise run `qcstation restore --plant URL --rebuild`, which keeps"
        " this file and goes on from the plant's records."
    )


def describe_last_entries(records: Records, end: Head, after: int) -> str:
    """Says how many entries follow `after`, and which batches, pieces and decisions they hold."""
    station = end.station
    touched = (batch for batch in records.batches() if records.tip(station, batch.seq)[0] > after)
    described = []
    for batch in islice(touched, _MOST_BATCHES):
        later = (*valid_pieces(batch), col(Piece.seq) > after)
        pieces = count_of(records.count(*later), "piece")
        if first := records.first(Piece, *later, order=col(Piece.seq).asc()):
            pieces += f" from serial {first.serial} on"
        described.append(f'batch "{batch.name}": {pieces}')
    if next(touched, None):
        described.append("and earlier batches")
    entries = count_of(end.seq - after, "entry", "entries")
    text = f"{entries} ({'; '.join(described) or 'in no batch'})"
    decisions = _decisions_after(records, station, after)
    return f"{text}, among them {', '.join(decisions)}" if decisions else text


def _decisions_after(records: Records, station: str, after: int) -> list[str]:
    later = col(Event.station) == station, col(Event.seq) > after
    return [
        count_of(count, noun)
        for kind, noun in _DECISIONS.items()
        if (count := records.count(*later, col(Event.kind) == kind))
    ]
