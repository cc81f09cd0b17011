"""The masterings of a gauge, and the work that falls into doubt when one finds drift."""

from collections.abc import Collection

from sqlmodel import col

from qcstation.records.event_rows import StoredEvent, having
from qcstation.records.events import (
    GaugeMastered,
    MasteringWithdrawn,
    PieceFlagged,
    ReadingTaken,
    Work,
    WorkFlagged,
)
from qcstation.records.ledger import Ledger
from qcstation.records.queries import valid_pieces
from qcstation.records.tables import Batch, Event, Piece
from qcstation.text import count_of


def last_good_mastering(
    ledger: Ledger, gauge: str, master: str, masters_in_use: Collection[str]
) -> StoredEvent[GaugeMastered] | None:
    """The last accepted mastering of a gauge on a master, in whichever batch or shift.

    There is none if the gauge was since set for another part, on a master that is not in use.
    """
    withdrawals = ledger.records.find_events(
        MasteringWithdrawn,
        *having(MasteringWithdrawn, gauge=gauge),
        col(Event.station) == ledger.station,
    )
    withdrawn = {event.mastering for _, event in withdrawals}
    for stored in ledger.records.find_events(
        GaugeMastered,
        *having(GaugeMastered, gauge=gauge),
        col(Event.station) == ledger.station,
        order=col(Event.seq).desc(),
    ):
        mastering = stored.event.mastering
        if stored.row.seq in withdrawn:
            continue
        if mastering.master not in masters_in_use:
            break
        if mastering.accepted and mastering.master == master:
            return stored
    return None


def flag_work_since(
    ledger: Ledger, good: StoredEvent[GaugeMastered], drifted: int, reason: str, person: str
) -> str:
    """Flags what was measured between a good mastering and the entry of one that found drift.

    Nothing is flagged twice. Gives the amount that is in doubt, such as "3 pieces".
    """
    records, (row, mastered) = ledger.records, good
    batch = None if row.batch is None else records.batch_of(row.station, row.batch)
    flags: list[PieceFlagged | WorkFlagged]
    if batch:
        pieces, flagged = _pieces_since(ledger, batch, row), records.corrections(batch).drift_flags
        flags = [
            PieceFlagged(piece.piece, piece.serial, drifted, reason)
            for piece in pieces
            if piece.piece not in flagged
        ]
        amount = count_of(len(pieces), "piece")
    else:
        read, already = (
            _work_since(ledger, good, ReadingTaken),
            _work_since(ledger, good, WorkFlagged),
        )
        flags = [
            WorkFlagged(work, mastered.gauge, drifted, reason)
            for work in read
            if work not in already
        ]
        amount = _amount_of(read)
    for flag in flags:
        ledger.record(flag, person, batch)
    return amount


def _pieces_since(ledger: Ledger, batch: Batch, good: Event) -> list[Piece]:
    return list(ledger.records.rows(Piece, *valid_pieces(batch), col(Piece.seq) > good.seq))


def _work_since(
    ledger: Ledger,
    good: StoredEvent[GaugeMastered],
    event_type: type[ReadingTaken] | type[WorkFlagged],
) -> dict[Work, None]:
    """The engines and studies that have such an event of the mastered gauge, in order."""
    events = ledger.records.find_events(
        event_type,
        *having(event_type, gauge=good.event.gauge),
        col(Event.station) == good.row.station,
        col(Event.seq) > good.row.seq,
        order=col(Event.seq).asc(),
    )
    return dict.fromkeys(event.work for _, event in events)


def _amount_of(doubtful: Collection[Work]) -> str:
    if any(work.study for work in doubtful):
        return count_of(len(doubtful), "study", "studies")
    return count_of(len(doubtful), "engine" if doubtful else "piece")
