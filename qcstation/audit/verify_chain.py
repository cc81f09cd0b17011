"""Checks that no entry was changed, removed or inserted since it was written."""

from collections.abc import Iterator

from qcstation.audit.findings import Entry, Problems
from qcstation.records import hash_chain
from qcstation.records.queries import Records
from qcstation.records.tables import ENTRIES, Head, table_of


class HashCheck:
    """Works out the hash of each entry again. Entries come in order."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems
        self._batch_tips: dict[object, object] = {}

    def take(self, entry: Entry, previous: object) -> None:
        """`previous` is the hash of the station's entry before, or None if that one is missing."""
        batch = entry.batch
        if previous is not None:
            in_batch = self._batch_tips.get(batch, "")
            if entry.hash != hash_chain.digest(entry.table, entry.columns, previous, in_batch):
                self._problems.add(
                    entry, "does not match its hash: it, or the entry before, was changed"
                )
        if batch is not None:
            self._batch_tips[batch] = entry.hash


class SequenceCheck:
    """Checks that the entries of a station have no gap, and end where its head says."""

    def __init__(self, head: Head, problems: Problems) -> None:
        self._head, self._problems = head, problems
        self._last_seq = 0
        self.last_hash: object = hash_chain.origin(str(head.station))

    def take(self, entry: Entry) -> object:
        """Gives the hash of the entry before this one, or None if there is a gap."""
        previous = self.last_hash
        if entry.seq != self._last_seq + 1:
            gap = f"follows entry {self._last_seq}: entries were removed or inserted"
            self._problems.add(entry, gap)
            previous = None
        if isinstance(seq := entry.seq, int):
            self._last_seq, self.last_hash = seq, entry.hash
        return previous

    def end_problems(self) -> Iterator[str]:
        head = self._head
        if (head.seq, head.hash) != (self._last_seq, self.last_hash):
            yield (
                f"The chain of station {head.station} should end at entry {head.seq} but ends at"
                f" {self._last_seq}, or with another hash: its last entries were removed, added or"
                " changed."
            )


def file_problems(records: Records) -> Iterator[str]:
    """Damage to a bench's file. A broken index could hide a row that the chain still holds."""
    if records.is_bench:
        [finding] = records.connection.exec_driver_sql("PRAGMA integrity_check(1)").one()
        if finding != "ok":
            yield f"The database file is damaged: {finding.splitlines()[-1]}."


def head_problems(records: Records, heads: list[Head]) -> Iterator[str]:
    """Entries that no head leads to, and a bench with no head."""
    stations = [head.station for head in heads]
    for model in ENTRIES:
        for row in records.rows(model, table_of(model).c.station.not_in(stations), limit=5):
            yield (
                f"{model.__name__} entry {row.seq} belongs to no known station: it was inserted or"
                " changed, or the chain's head was."
            )
    if records.is_bench and not heads:
        yield "The chain's head was removed."
