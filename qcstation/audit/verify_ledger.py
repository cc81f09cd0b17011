"""Runs every check over a database, or over part of one."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from sqlmodel import col

from qcstation.audit.batch_totals import BatchTotals
from qcstation.audit.findings import Audit, Entry, HeadPlace, Place, Problems
from qcstation.audit.verify_chain import HashCheck, SequenceCheck, file_problems, head_problems
from qcstation.audit.verify_head import HeadSearch
from qcstation.audit.verify_signatures import AuditorKeys, SignatureCheck
from qcstation.audit.verify_verdicts import VerdictCheck
from qcstation.audit.verify_warnings import ClockCheck, ImportCheck
from qcstation.records.public_keys import TrustedKey
from qcstation.records.queries import Records
from qcstation.records.stock_totals import checkpoint_problems
from qcstation.records.tables import Event, values_of

_PROGRESS_EVERY = 5000


class EntryChecks:
    """Every check of the entries of one station, or of one of its batches or engines."""

    def __init__(self, audit: Audit, keys: AuditorKeys, *, whole_station: bool) -> None:
        self._audit = audit
        self.problems = Problems()
        self._signatures = SignatureCheck(audit, self.problems, keys, whole_station=whole_station)
        self._hashes = HashCheck(self.problems)
        self._clock, self._imports = ClockCheck(audit), ImportCheck()
        self._verdicts = VerdictCheck(audit, self.problems)

    def take(self, entry: Entry, previous: object) -> None:
        """`previous` is the hash of the station's entry before, or None if that one is missing."""
        self._audit.entries += 1
        self._hashes.take(entry, previous)
        self._verdicts.take(entry)
        self._signatures.take(entry)
        self._clock.take(entry)
        self._imports.take(entry)
        self.problems.learn_names(entry)

    def finish(self, *, one_of_many: bool = False) -> None:
        """Makes the checks that need every entry. At a plant, a station is `one_of_many`."""
        self._signatures.finish(one_of_many=one_of_many)
        for batch, progress in self._imports.unfinished().items():
            self._audit.notes.append(
                f"{self.problems.name_of(Place(batch, None))} has {progress}: that import is under"
                " way, or was cut off."
            )


def verify(
    records: Records,
    head: str | None = None,
    progress: Callable[[float], None] | None = None,
    keys: Sequence[TrustedKey] = (),
) -> Audit:
    """Checks every station of a database. `head`, a hash from a report, must be in a chain."""
    audit, auditor_keys = Audit(problems=list(file_problems(records))), AuditorKeys(keys)
    ends = records.heads()
    total = sum(end.seq for end in ends if isinstance(end.seq, int))
    for end in ends:
        checks = EntryChecks(audit, auditor_keys, whole_station=True)
        sequence, at_head = SequenceCheck(end, checks.problems), None
        for entry in map(Entry._make, records.entries(end.station)):
            checks.take(entry, previous=sequence.take(entry))
            if head and sequence.last_hash == head:
                at_head = entry
            if progress and not audit.entries % _PROGRESS_EVERY:
                progress(audit.entries / max(total, audit.entries))
        checks.finish(one_of_many=len(ends) > 1)
        audit.problems += [*checks.problems.sentences(), *sequence.end_problems()]
        audit.heads[str(end.station)] = str(sequence.last_hash)
        if at_head:
            audit.head = _place_of(records, end.station, at_head)
    audit.problems += head_problems(records, ends)
    audit.problems += auditor_keys.problems(has_people_entries=True)
    if head and not audit.head:
        audit.problems.append(
            f"No entry has the hash {head}: these are other records, or they were rewritten or cut"
            " short after that head was taken."
        )
    if not audit.problems:  # Only sound entries can be added up.
        for end in ends:
            audit.problems += checkpoint_problems(records, end.station)
    return audit


def _place_of(records: Records, station: str, head: Entry) -> HeadPlace | None:
    """Reads the entries of the head's batch or engine once more, to say what it stands for."""
    totals = BatchTotals() if head.batch is not None else None
    search = HeadSearch(str(head.hash), totals)
    for entry in _entries_around(records, station, head):
        if totals:
            with suppress(ValueError):  # The batch's opening is lost, which has been reported.
                totals.take(entry)
        search.take(entry)
    return search.place()


def _entries_around(records: Records, station: str, head: Entry) -> Iterable[Entry]:
    if isinstance(head.batch, int):
        return map(Entry._make, records.entries(station, head.batch))
    if isinstance(serial := head.columns.get("serial"), str):
        of_engine = col(Event.station) == station, col(Event.serial) == serial
        rows = records.rows(Event, *of_engine, order=col(Event.seq).asc())
        return [Entry("event", values_of(Event, row)) for row in rows if row.batch is None]
    return [head]
