"""Checks a JSON archive with no database.

Nothing in the file is taken on trust. Entries answer to their hashes, a summary to its entries,
and the checksum to the list of batches and engines.
"""

import io
import json
from collections.abc import Sequence
from pathlib import Path

from qcstation.audit.batch_totals import BatchTotals
from qcstation.audit.findings import Audit, Entry
from qcstation.audit.json_stream import JsonStream
from qcstation.audit.verify_head import HeadSearch
from qcstation.audit.verify_ledger import EntryChecks
from qcstation.audit.verify_signatures import AuditorKeys
from qcstation.errors import Refusal
from qcstation.exports.json_archive import HEADER, checksum, engine_summary
from qcstation.records.data_format import FORMAT
from qcstation.records.events import PairFitted, PairTakenBack
from qcstation.records.public_keys import TrustedKey
from qcstation.records.tables import ENTRIES, Event, table_of

_NULLS = {table_of(model).name: dict.fromkeys(table_of(model).columns.keys()) for model in ENTRIES}

_canonical = json.JSONEncoder(sort_keys=True).encode


def verify_archive(path: Path, head: str | None = None, keys: Sequence[TrustedKey] = ()) -> Audit:
    """Checks a file. `head`, a hash from a report, must be among its entries."""
    check = _ArchiveCheck(head, AuditorKeys(keys))
    try:
        with path.open("rb") as data:
            encoding = json.detect_encoding(data.peek(4)[:4])
            # A damaged byte then fails the hash of its own entry.
            check.read(JsonStream(io.TextIOWrapper(data, encoding, errors="replace")))
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}. Check the name.") from None
    except ValueError as error:
        check.audit.problems.append(f"The file is unreadable after {check.place}: {error}.")
    if check.header.get("archive") != HEADER["archive"] and not check.audit.entries:
        raise Refusal(
            f"{path} is not a qcstation archive. Make one with"
            " `qcstation export BATCH --format json`."
        )
    if isinstance(version := check.header.get("version"), int) and version > FORMAT:
        raise Refusal(
            f"{path} is an archive of version {version}, and this qcstation reads up to version"
            f" {FORMAT}. Upgrade qcstation."
        )
    return check.audit


class _EngineTotals:
    """What the entries of one engine add up to."""

    def __init__(self) -> None:
        self.head = ""
        self._serial: str | None = None
        self._seq = self._entries = self._fitted = 0

    @property
    def name(self) -> str:
        return f'Engine "{self._serial}"'

    def take(self, entry: Entry) -> None:
        row = entry.as_row(Event)
        if not row or not self._comes_next(row):
            raise ValueError("the next entry is not of this engine")
        self._serial, self._seq = self._serial or row.serial, row.seq
        self._entries += 1
        if change := {PairFitted.kind: 1, PairTakenBack.kind: -1}.get(row.kind):
            self.head = str(row.hash)
            self._fitted += change

    def summary(self) -> dict[str, object]:
        return engine_summary(self._serial, self._fitted, self._entries, self.head)

    def _comes_next(self, row: Event) -> bool:
        ours = not self._serial or row.serial in (None, self._serial)
        return ours and isinstance(row.seq, int) and row.seq > self._seq


class _ArchiveCheck:
    """One pass through an archive, whose keys may come in any order."""

    def __init__(self, head: str | None, keys: AuditorKeys) -> None:
        self.audit = Audit()
        self.header: dict[str, object] = {}
        self.place = "its start"
        self._head, self._keys = head, keys

    def read(self, stream: JsonStream) -> None:
        lists: dict[str, list[str]] = {}
        for key in stream.members():
            if key in ("batches", "engines"):
                totals = BatchTotals if key == "batches" else _EngineTotals
                lists[key] = [self._read_member(stream, totals()) for _ in stream.items()]
            else:
                self.header[key] = stream.value()
        stream.end()
        heads = [*lists.get("batches", ()), *lists.get("engines", ())]
        whole = heads and "batches" in lists and lists.get("engines") != []
        due = {**HEADER, "checksum": checksum(heads)}
        if type(version := self.header.get("version")) is int and 1 <= version <= FORMAT:
            due["version"] = version
        if not whole or _canonical(self.header) != _canonical(due):
            self.audit.problems.append(
                "The file does not match its header and checksum: they were changed, or a batch"
                " or engine was added, removed or cut short."
            )
        self.audit.problems += self._keys.problems(has_people_entries=False)
        if self._head and not self.audit.head:
            self.audit.problems.append(
                f"No entry has the hash {self._head}: this is another batch or an earlier"
                " export, or it was rewritten or cut short."
            )

    def _read_member(self, stream: JsonStream, totals: BatchTotals | _EngineTotals) -> str:
        """Checks a batch or an engine, and gives its head."""
        stated = {}
        for key in stream.members():
            if key == "entries":
                self._read_entries(stream, totals)
            else:
                stated[key] = stream.value()
        if not totals.head:
            raise ValueError("a batch or engine has no entries")
        if _canonical(stated) != _canonical({"summary": totals.summary()}):
            self.audit.problems.append(
                f"{totals.name}: its summary differs from its entries. The"
                " summary was changed, or entries were changed or removed."
            )
        return totals.head

    def _read_entries(self, stream: JsonStream, totals: BatchTotals | _EngineTotals) -> None:
        checks = EntryChecks(self.audit, self._keys, whole_station=False)
        search = HeadSearch(self._head, totals if isinstance(totals, BatchTotals) else None)
        try:
            for _ in stream.items():
                entry, previous = _parse_entry(stream.value())
                totals.take(entry)
                self.place = f"entry {entry.seq}"
                search.take(entry)
                checks.take(entry, previous)
                self.audit.heads[str(entry.columns["station"])] = str(entry.hash)
            checks.finish()
            self.audit.head = self.audit.head or search.place()
        finally:  # what was found stands, even if the rest cannot be read
            self.audit.problems += checks.problems.sentences()


def _parse_entry(stated: object) -> tuple[Entry, str]:
    """An entry of the file, and the hash that it states of the entry before."""
    # A null would slip past the hash, which leaves nulls out.
    if not isinstance(stated, dict) or not {str, int}.issuperset(map(type, stated.values())):
        raise ValueError("an entry holds more than text and whole numbers")
    table, previous = stated.pop("table", None), stated.pop("previous", None)
    if table not in _NULLS or not isinstance(previous, str):
        raise ValueError("an entry lacks its table or the hash before it")
    return Entry(table, _NULLS[table] | stated), previous
