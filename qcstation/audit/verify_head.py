"""Says what a report's hash stands for: which batch, its counts then, and what came after."""

from collections import Counter

from qcstation.audit.batch_totals import BatchTotals
from qcstation.audit.findings import BatchAtHead, Entry, HeadPlace, time_text
from qcstation.records.as_text import with_reason
from qcstation.records.events import (
    BatchAmended,
    DecisionSigned,
    PieceDisposed,
    PieceExcluded,
    PieceFlagged,
    PieceVoided,
)
from qcstation.records.queries import STATE_AFTER
from qcstation.records.tables import Event
from qcstation.text import count_of

_TOLD_ONE_BY_ONE = {*STATE_AFTER, BatchAmended.kind, DecisionSigned.kind}
_DONE_TO_PIECES = {
    PieceVoided.kind: "voided",
    PieceFlagged.kind: "flagged for gauge drift",
    PieceDisposed.kind: "disposed of",
    PieceExcluded.kind: "left out of the indices",
}


class HeadSearch:
    """Looks for a hash among the entries of one batch or engine."""

    def __init__(self, head: str | None, totals: BatchTotals | None) -> None:
        """`totals` are those of the batch, and have to take each entry before this does."""
        self._head, self._totals = head, totals
        self._found: Entry | None = None
        self._then: BatchAtHead | None = None
        self._steps: list[str] = []
        self._pieces: Counter[str] = Counter()
        self._others = 0

    def take(self, entry: Entry) -> None:
        if self._found:
            self._note(entry)
        elif self._head and entry.hash == self._head:
            self._found, self._then = entry, self._batch_as_it_is()

    def place(self) -> HeadPlace | None:
        if not (entry := self._found):
            return None
        counts = (f"{count_of(count, 'piece')} {what}" for what, count in self._pieces.items())
        since = [*self._steps, *counts]
        if self._others:
            since.append(count_of(self._others, "other entry", "other entries"))
        return HeadPlace(
            entry=entry.seq,
            time=str(entry.columns["time"]),
            engine=entry.columns.get("serial") if entry.batch is None else None,
            then=self._then,
            since=since,
            now=self._batch_as_it_is(),
        )

    def _note(self, entry: Entry) -> None:
        row = entry.as_row(Event)
        if entry.table == "piece":
            self._pieces["measured"] += 1
        elif row and row.kind in _TOLD_ONE_BY_ONE:
            step = f"{row.kind} by {row.person}, {time_text(row.time)}"
            self._steps.append(with_reason(step, row))
        elif row and row.kind in _DONE_TO_PIECES:
            self._pieces[_DONE_TO_PIECES[row.kind]] += 1
        else:
            self._others += 1

    def _batch_as_it_is(self) -> BatchAtHead | None:
        if not self._totals or not (batch := self._totals.batch):
            return None
        return BatchAtHead(str(batch.name), self._totals.state, self._totals.tally())
