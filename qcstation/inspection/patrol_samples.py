"""Which sample of a patrol plan each piece belongs to, and when the next sample is due."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from qcstation.inspection.sampling import Patrol


@dataclass(frozen=True)
class MissedSamples:
    """Samples in a row that were not taken. It is stored, so the fields are a data format."""

    count: int
    first_due: datetime
    last_due: datetime

    def __str__(self) -> str:
        first, last = (f"{t.astimezone():%Y-%m-%d %H:%M}" for t in (self.first_due, self.last_due))
        if self.count == 1:
            return f"the sample due at {first}"
        return f"{self.count} samples due from {first} to {last}"


@dataclass(frozen=True)
class PatrolStatus:
    """A patrol plan at one moment."""

    size: int
    taken: int
    """The pieces of the latest sample. It is 0 once an unfinished one has run out of time."""
    due: datetime | None
    """When the next sample is due. There is no such time until the first has begun."""
    is_due: bool
    missed: int


class PatrolSamples:
    """Follows a batch's pieces, voids and missed samples in the order that they were recorded.

    Half an interval is the one tolerance: a longer pause ends a sample short, and a sample that is
    later than that is missed.
    """

    def __init__(self, patrol: Patrol) -> None:
        self._size, self._interval = patrol.size, timedelta(minutes=patrol.every_minutes)
        self.counts: list[int] = []
        """The valid pieces of each sample."""
        self.sample_of: dict[int | None, int] = {}
        """Each piece's index in `counts`."""
        self.missed = 0
        self._last_piece_time: datetime | None = None
        self._due: datetime | None = None
        self._missed_since_due = 0

    @property
    def is_lapsed(self) -> bool:
        """Whether a sample has been missed since the last one."""
        return self._missed_since_due > 0

    def add(self, piece: int, time: datetime, replaces: int | None, *, imported: bool) -> int:
        """Takes a piece, and gives its sample. One that is measured again returns to its own."""
        sample = self.sample_of.get(replaces)
        if sample is None or self.counts[sample] == self._size:
            if not self._has_room(time):
                self.counts.append(0)
                if not imported:
                    self._due, self._missed_since_due = time + self._interval, 0
            sample, self._last_piece_time = len(self.counts) - 1, time
        self.counts[sample] += 1
        self.sample_of[piece] = sample
        return sample

    def void(self, piece: int) -> None:
        self.counts[self.sample_of[piece]] -= 1

    def note_missed(self, missed: MissedSamples) -> None:
        self.missed += missed.count
        self._missed_since_due += missed.count

    def stop_clock(self) -> None:
        """No sample is due until the next one begins."""
        self._due, self._last_piece_time, self._missed_since_due = None, None, 0

    def newly_missed(self, now: datetime) -> MissedSamples | None:
        """The samples that have been missed by now, and not yet noted."""
        if not self._due or self._has_room(now):
            return None
        first = self._due + self._missed_since_due * self._interval
        count = (now - first + self._interval / 2) // self._interval
        if count < 1:
            return None
        return MissedSamples(count, first, first + (count - 1) * self._interval)

    def status(self, now: datetime) -> PatrolStatus:
        is_due = not self._due or now >= self._due
        complete = self.counts[-1:] == [self._size]
        taken = self.counts[-1] if self._has_room(now) or (complete and not is_due) else 0
        return PatrolStatus(self._size, taken, self._due, is_due, self.missed)

    def _has_room(self, time: datetime) -> bool:
        """Whether a piece at this time would join the latest sample."""
        last = self._last_piece_time
        return bool(last and self.counts[-1] < self._size and abs(time - last) < self._interval / 2)
