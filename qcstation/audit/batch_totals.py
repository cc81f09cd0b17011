"""What the entries of one batch add up to, worked out apart from the queries that reports use."""

from array import array
from bisect import bisect_left
from collections import Counter
from contextlib import suppress

from qcstation.audit.findings import ALTERED_VALUE, Entry
from qcstation.exports.json_archive import batch_summary
from qcstation.inspection.verdicts import Verdict
from qcstation.records.amendments import with_amendments
from qcstation.records.event_rows import read_as
from qcstation.records.events import BatchAmended, PieceVoided
from qcstation.records.queries import STATE_AFTER, State, Tally
from qcstation.records.tables import Batch, Event, Piece

_Outcome = tuple[str, str | None]
"""A piece's verdict and grade."""


class BatchTotals:
    """Takes the entries of one batch in order. Any other entry raises ValueError."""

    def __init__(self) -> None:
        self.head = ""
        self.state: State = "open"
        self.batch: Batch | None = None
        # Any piece may yet be voided, so each is remembered, in a few bytes.
        self._pieces = array("q")
        self._outcomes: list[_Outcome | None] = []
        self._shared: dict[_Outcome, _Outcome] = {}

    @property
    def name(self) -> str:
        return f'Batch "{self.batch.name}"' if self.batch else ""

    def take(self, entry: Entry) -> None:
        if not self.batch and (batch := entry.as_row(Batch)):
            self.batch = batch
        elif not self.batch or entry.as_row(Batch) or entry.batch != self.batch.seq:
            raise ValueError("the next entry is not of this batch")
        self.head = str(entry.hash)
        if piece := entry.as_row(Piece):
            self._count(piece)
        elif event := entry.as_row(Event):
            self.state = STATE_AFTER.get(event.kind, self.state)
            if event.kind == PieceVoided.kind and isinstance(event.piece, int):
                self._void(event.piece)
            elif event.kind == BatchAmended.kind:
                with suppress(*ALTERED_VALUE):  # The check of the verdicts reports that.
                    self.batch = with_amendments(
                        self.batch, [read_as(BatchAmended, event).amendment]
                    )

    def tally(self) -> Tally:
        tally = Tally(Counter(), Counter())
        for (verdict, grade), count in Counter(filter(None, self._outcomes)).items():
            tally = tally.plus(verdict, grade, count)
        return tally

    def summary(self) -> dict[str, object]:
        assert self.batch
        return batch_summary(self.batch, self.state, self.tally(), self.head)

    def _count(self, piece: Piece) -> None:
        fits = isinstance(piece.piece, int) and piece.piece.bit_length() <= 63
        if fits and piece.verdict != Verdict.ABANDONED:
            outcome = (str(piece.verdict), str(piece.grade) if piece.grade else None)
            self._pieces.append(piece.piece)
            self._outcomes.append(self._shared.setdefault(outcome, outcome))

    def _void(self, piece: int) -> None:
        place = bisect_left(self._pieces, piece)
        if piece in self._pieces[place : place + 1]:
            self._outcomes[place] = None
