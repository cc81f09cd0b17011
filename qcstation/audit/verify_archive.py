"""Checks a JSON archive with no database.

Nothing in the file is taken on trust. Entries answer to their hashes, a summary to its entries,
and the checksum to the list of batches and engines. So the state and tally of a batch are worked
out here on purpose, apart from the queries that wrote them.
"""

import io
import json
from array import array
from bisect import bisect_left
from collections import Counter
from pathlib import Path

from qcstation.audit.findings import Audit, Entry
from qcstation.audit.json_stream import JsonStream
from qcstation.audit.verify_ledger import EntryChecks
from qcstation.errors import Refusal
from qcstation.exports.json_archive import HEADER, batch_summary, checksum, engine_summary
from qcstation.inspection.verdicts import Verdict
from qcstation.records.data_format import FORMAT
from qcstation.records.events import PairFitted, PairTakenBack, PieceVoided
from qcstation.records.queries import STATE_AFTER, Tally
from qcstation.records.tables import ENTRIES, Batch, Event, Piece, table_of

_NULLS = {table_of(model).name: dict.fromkeys(table_of(model).columns.keys()) for model in ENTRIES}

_canonical = json.JSONEncoder(sort_keys=True).encode

_Outcome = tuple[str, str | None]
"""A piece's verdict and grade."""


def verify_archive(path: Path, head: str | None = None) -> Audit:
    """Checks a file. `head`, a hash from a report, must be among its entries."""
    check = _ArchiveCheck(head)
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


class _BatchTotals:
    """What the entries of one batch add up to."""

    def __init__(self) -> None:
        self.name = self.head = ""
        self._batch: Batch | None = None
        self._state = "open"
        # Any piece may yet be voided, so each is remembered, in a few bytes.
        self._pieces = array("q")
        self._outcomes: list[_Outcome | None] = []
        self._shared: dict[_Outcome, _Outcome] = {}

    def take(self, entry: Entry) -> None:
        if not self._batch and (batch := entry.as_row(Batch)):
            self._batch, self.name = batch, f'Batch "{batch.name}"'
        elif not self._batch or entry.as_row(Batch) or entry.batch != self._batch.seq:
            raise ValueError("the next entry is not of this batch")
        self.head = str(entry.hash)
        if piece := entry.as_row(Piece):
            self._count(piece)
        elif event := entry.as_row(Event):
            self._state = STATE_AFTER.get(event.kind, self._state)
            if event.kind == PieceVoided.kind and isinstance(event.piece, int):
                self._void(event.piece)

    def summary(self) -> dict[str, object]:
        assert self._batch
        tally = Tally(Counter(), Counter())
        for (verdict, grade), count in Counter(filter(None, self._outcomes)).items():
            tally = tally.plus(verdict, grade, count)
        return batch_summary(self._batch, self._state, tally, self.head)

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

    def __init__(self, head: str | None) -> None:
        self.audit = Audit()
        self.header: dict[str, object] = {}
        self.place = "its start"
        self._missing_head = head

    def read(self, stream: JsonStream) -> None:
        lists: dict[str, list[str]] = {}
        for key in stream.members():
            if key in ("batches", "engines"):
                totals = _BatchTotals if key == "batches" else _EngineTotals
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
        if self._missing_head is not None:
            self.audit.problems.append(
                f"No entry has the hash {self._missing_head}: this is another batch or an earlier"
                " export, or it was rewritten or cut short."
            )

    def _read_member(self, stream: JsonStream, totals: _BatchTotals | _EngineTotals) -> str:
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

    def _read_entries(self, stream: JsonStream, totals: _BatchTotals | _EngineTotals) -> None:
        checks = EntryChecks(self.audit)
        try:
            for _ in stream.items():
                entry, previous = _parse_entry(stream.value())
                totals.take(entry)
                self.place = f"entry {entry.seq}"
                if entry.hash == self._missing_head:
                    self._missing_head = None
                checks.take(entry, previous)
                self.audit.heads[str(entry.columns["station"])] = str(entry.hash)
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
