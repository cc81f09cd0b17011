"""The figures of a batch that take long to work out, and so are read beside the bench."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from pathlib import Path
from time import monotonic, thread_time
from typing import Generic, TypeVar

from textual.dom import DOMNode

from qcstation.records.access import open_records
from qcstation.records.events import FileImported
from qcstation.records.queries import Records
from qcstation.records.stored_batch import StoredBatch
from qcstation.records.tables import Batch
from qcstation.text import count_of
from qcstation.ui.background import in_thread
from qcstation.ui.garbage import freeze_once

T = TypeVar("T")

FEWEST_PIECES = 30
"""The fewest pieces for an index. With fewer it is too rough to show without its interval."""

_REST_FACTOR = 20
"""A review rests this many times as long as it ran, since it would slow a verdict."""


@dataclass(frozen=True)
class WorstIndex:
    """The lowest Ppk among the points of a batch, as `qcstation stats` gives it."""

    ppk: float | None
    subject: str
    pieces: int
    capable: bool | None
    """Whether every point reaches the part's target. None without one, or if data cannot tell."""
    doubts: tuple[str, ...]


class Review(Generic[T]):
    """Keeps one answer about a batch up to date, on a thread and a connection of its own."""

    def __init__(
        self,
        database: Path,
        batch: Batch,
        question: Callable[[Records, Batch], T | None],
        owner: DOMNode,
    ) -> None:
        self.answer: T | None = None
        self._database, self._batch, self._question, self._owner = database, batch, question, owner
        self._answered_for: object = None
        self._next_time = 0.0

    def update(self, state: object) -> None:
        """Asks again, if the batch's `state` is another and the last rest is over."""
        if state != self._answered_for and monotonic() > self._next_time:
            self._answered_for, self._next_time = state, inf
            # The job reports records that cannot be read. Here an old answer must only not stay.
            in_thread(self._owner, self._ask, self._take, lambda _: self._take((None, 0)))

    def _ask(self) -> tuple[T | None, float]:
        start = thread_time()
        with open_records(self._database) as records:
            return self._question(records, self._batch), thread_time() - start

    def _take(self, outcome: tuple[T | None, float]) -> None:
        self.answer, seconds = outcome
        # The first run loads libraries, which says nothing of how long the next will take.
        was_first = freeze_once(self._question)
        self._next_time = monotonic() + (0 if was_first else _REST_FACTOR * seconds)


def worst_index(records: Records, batch: Batch) -> WorstIndex | None:
    """The lowest Ppk of a batch, with the doubts of all its characteristics."""
    # Here, since scipy would double the time that the bench takes to start.
    from qcstation.exports.content.pooled_capability import assess, pools

    assessments = [assess(pool) for pool in pools([StoredBatch(records, batch)])]
    if not assessments:
        return None
    indices = [each.figures.worst.capability.ppk for each in assessments]
    values = [index.value if index else inf for index in indices]
    worst = assessments[values.index(min(values))]
    point, doubts = worst.figures.worst, []
    for each in assessments:
        caveats = (caveat for p in each.figures.points for caveat in p.capability.caveats)
        doubts += [caveat.doubt for caveat in caveats if caveat.doubt]
        name = each.pool.characteristic.subject
        if outside := each.every_piece.below + each.every_piece.above:
            doubts.append(f"{name}: {outside} out of limits")
        if each.left_out:
            doubts.append(f"{count_of(len(each.left_out), 'piece')} left out")
        if not each.figures.worst.capability.ppk:
            doubts.append(f"no index for {name}")
    if records.events_of(batch, FileImported):
        doubts.append("pieces imported from a file")

    verdicts = [each.figures.verdict for each in assessments if each.figures.verdict]
    decisive = min(verdicts, key=lambda v: (False, None, True).index(v.capable), default=None)
    if decisive and decisive.capable is None and not doubts:
        doubts.append(decisive.reason)
    subject = worst.pool.characteristic.subject
    return WorstIndex(
        ppk=min(values) if any(indices) else None,
        subject=worst.figures.at_worst_point(subject),
        pieces=point.capability.n,
        capable=decisive.capable if decisive else None,
        doubts=tuple(dict.fromkeys(doubts)),
    )
