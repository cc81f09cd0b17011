"""Runs the checks of the chain and of the verdicts over a database, or over part of one."""

from collections.abc import Callable

from qcstation.audit.findings import Audit, Entry, Problems
from qcstation.audit.verify_chain import HashCheck, SequenceCheck, file_problems, head_problems
from qcstation.audit.verify_verdicts import VerdictCheck
from qcstation.records.queries import Records

_PROGRESS_EVERY = 5000


class EntryChecks:
    """Every check of the entries of one station, or of one of its batches or engines."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self.problems = Problems()
        self._hashes = HashCheck(self.problems)
        self._verdicts = VerdictCheck(audit, self.problems)

    def take(self, entry: Entry, previous: object) -> None:
        """`previous` is the hash of the station's entry before, or None if that one is missing."""
        self._audit.entries += 1
        self._hashes.take(entry, previous)
        self._verdicts.take(entry)
        self.problems.learn_names(entry)


def verify(
    records: Records, head: str | None = None, progress: Callable[[float], None] | None = None
) -> Audit:
    """Checks every station of a database. `head`, a hash from a report, must be in a chain."""
    audit = Audit(problems=list(file_problems(records)))
    head_found = head is None
    ends = records.heads()
    total = sum(end.seq for end in ends if isinstance(end.seq, int))
    for end in ends:
        checks = EntryChecks(audit)
        sequence = SequenceCheck(end, checks.problems)
        for entry in map(Entry._make, records.entries(end.station)):
            checks.take(entry, previous=sequence.take(entry))
            head_found = head_found or sequence.last_hash == head
            if progress and not audit.entries % _PROGRESS_EVERY:
                progress(audit.entries / max(total, audit.entries))
        audit.problems += [*checks.problems.sentences(), *sequence.end_problems()]
        audit.heads[str(end.station)] = str(sequence.last_hash)
    audit.problems += head_problems(records, ends)
    if not head_found:
        audit.problems.append(
            f"No entry has the hash {head}: these are other records, or they were rewritten or cut"
            " short after that head was taken."
        )
    return audit
