"""The JSON archive: whole batches and engines with frames and hashes, checkable with no database.

Nothing in the file is taken on trust. Entries answer to their hashes, a summary to its
entries, and the checksum to the list of batches and engines.
"""

import io
import json
from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from hashlib import sha256
from operator import itemgetter
from pathlib import Path
from typing import Any

from sqlalchemy import select, union_all

from qcstation.audit.json_stream import JsonStream
from qcstation.audit.verify_ledger import Audit, verify_batch
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.json_archive_engines import EngineAccount, engine_entries
from qcstation.records import hash_chain
from qcstation.records.data_format import FORMAT
from qcstation.records.hash_chain import Values
from qcstation.records.queries import STATE_AFTER, Records, Tally
from qcstation.records.tables import ENTRIES, EventKind, table_of

_HEADER = {"archive": "qcstation", "version": FORMAT, "length_unit": "nm"}
_BLANK = {table_of(model).name: dict.fromkeys(table_of(model).columns.keys()) for model in ENTRIES}

_dumps = json.JSONEncoder(ensure_ascii=False, default=repr).encode
_canonical = json.JSONEncoder(sort_keys=True).encode


def write(extract: ExportSelection, path: Path) -> None:
    """Batches go in whole, whatever the period: a part of one could not prove itself."""
    records = extract.records
    heads: list[str] = []
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{_dumps(_HEADER)[:-1]}, "batches": [')

        def add(summary: object, entries: Iterable[object], first: bool) -> None:
            file.write(f'{"" if first else ","}\n{{"summary": {_dumps(summary)},\n"entries": [')
            for count, entry in enumerate(entries):
                file.write(f"{',' if count else ''}\n{_dumps(entry)}")
            file.write("\n]}")

        for batch, stage in extract.each():
            _, head = records.tip(batch.station, batch.seq)
            columns = {name: getattr(batch, name) for name in _BLANK["batch"]}
            summary = _summary(columns, records.state(batch), records.tally(batch), head)
            entries = _linked(records, batch.station, records.entries(batch.station, batch.seq))
            add(summary, stage.watched(batch, entries, itemgetter("seq")), first=not heads)
            heads.append(head)
        for count, engine in enumerate(extract.each_engine()):
            account = EngineAccount()
            events = [("event", entry) for entry in engine_entries(records, engine)]
            for table, entry in events:
                account.take(table, entry)
            file.write("" if count else '\n], "engines": [')
            add(account.summary(), _linked(records, engine.defined.station, events), not count)
            heads.append(account.head)
        file.write(f'\n], "checksum": "{_checksum(heads)}"}}\n')


def verify_archive(path: Path, head: str | None = None) -> Audit:
    """`head` is a hash, from a report, that must be among the file's entries."""
    check = _Check(head)
    try:
        with path.open("rb") as data:
            encoding = json.detect_encoding(data.peek(4)[:4])
            # A damaged byte then fails the hash of its own entry.
            check.archive(JsonStream(io.TextIOWrapper(data, encoding, errors="replace")))
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}. Check the name.") from None
    except ValueError as error:
        check.audit.problems.append(f"The file is unreadable after {check.place}: {error}.")
    if check.header.get("archive") != _HEADER["archive"] and not check.audit.entries:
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


def _linked(
    records: Records, station: str, entries: Iterable[tuple[str, Values]]
) -> Iterator[dict[str, Any]]:
    """Each with its table and the hash of the station's entry before, in whichever batch."""
    seq, previous = 0, hash_chain.origin(station)
    for table, entry in entries:
        if entry["seq"] != seq + 1:
            previous = _hash_of(records, station, entry["seq"] - 1)
        stated = {name: value for name, value in entry.items() if value is not None}
        yield {"table": table, **stated, "previous": previous}
        seq, previous = entry["seq"], entry["hash"]


def _hash_of(records: Records, station: str, seq: int) -> str:
    tables = (table_of(model).c for model in ENTRIES)
    query = union_all(*(select(c.hash).where(c.station == station, c.seq == seq) for c in tables))
    if found := records.connection.execute(query).scalar():
        return str(found)
    raise Refusal(f"Entry {seq} is missing from the records. Run `qcstation verify`.")


def _summary(batch: Values, state: str, tally: Tally, head: str) -> dict[str, object]:
    return {
        "batch": batch["name"],
        "part": batch["part"],
        "station": batch["station_name"],
        "opened": batch["time"],
        "state": state,
        "verdicts": dict(+tally.verdicts),
        "grades": dict(+tally.grades),
        "head": head,
    }


def _checksum(heads: list[str]) -> str:
    return sha256(" ".join(heads).encode(errors="replace")).hexdigest()


class _Check:
    """One pass through an archive, whose keys may come in any order."""

    def __init__(self, head: str | None) -> None:
        self.audit = Audit()
        self.header: dict[str, Any] = {}
        self.place = "its start"
        self._wanted = head

    def archive(self, stream: JsonStream) -> None:
        lists: dict[str, list[str]] = {}
        for key in stream.members():
            if key in ("batches", "engines"):
                kind = _Account if key == "batches" else EngineAccount
                lists[key] = [self._member(stream, kind()) for _ in stream.items()]
            else:
                self.header[key] = stream.value()
        stream.end()
        heads = [*lists.get("batches", ()), *lists.get("engines", ())]
        whole = heads and "batches" in lists and lists.get("engines") != []
        due = {**_HEADER, "checksum": _checksum(heads)}
        if type(version := self.header.get("version")) is int and 1 <= version <= FORMAT:
            due["version"] = version
        if not whole or _canonical(self.header) != _canonical(due):
            self.audit.problems.append(
                "The file does not match its header and checksum: they were changed, or a batch"
                " or engine was added, removed or cut short."
            )
        if self._wanted is not None:
            self.audit.problems.append(
                f"No entry has the hash {self._wanted}: this is another batch or an earlier"
                " export, or it was rewritten or cut short."
            )

    def _member(self, stream: JsonStream, account: "_Account | EngineAccount") -> str:
        """Checks a batch or an engine, and gives its head."""
        stated = {}
        for key in stream.members():
            if key == "entries":
                verify_batch(self._entries(stream, account), self.audit)
            else:
                stated[key] = stream.value()
        if not account.head:
            raise ValueError("a batch or engine has no entries")
        if _canonical(stated) != _canonical({"summary": account.summary()}):
            self.audit.problems.append(
                f"{account.name}: its summary differs from its entries. The"
                " summary was changed, or entries were changed or removed."
            )
        return account.head

    def _entries(
        self, stream: JsonStream, account: "_Account | EngineAccount"
    ) -> Iterator[tuple[str, Values, str]]:
        for _ in stream.items():
            table, entry, previous = _unpacked(stream.value())
            account.take(table, entry)
            self.place = f"entry {entry['seq']}"
            if entry["hash"] == self._wanted:
                self._wanted = None
            yield table, entry, previous


def _unpacked(stated: object) -> tuple[str, Values, str]:
    # A null would slip past the hash, which leaves nulls out.
    if not isinstance(stated, dict) or not {str, int}.issuperset(map(type, stated.values())):
        raise ValueError("an entry holds more than text and whole numbers")
    table, previous = stated.pop("table", None), stated.pop("previous", None)
    if table not in _BLANK or not isinstance(previous, str):
        raise ValueError("an entry lacks its table or the hash before it")
    return table, _BLANK[table] | stated, previous


class _Account:
    """What the entries of one batch add up to."""

    def __init__(self) -> None:
        self.batch: Values = {}
        self.head = ""
        self._state = "open"
        # Any piece may yet be voided, so each is remembered, in a few bytes.
        self._pieces = array("q")
        self._outcomes: list[tuple[str, str | None] | None] = []
        self._shared: dict[object, tuple[str, str | None]] = {}

    @property
    def name(self) -> str:
        return f'Batch "{self.batch["name"]}"'

    def take(self, table: str, entry: Values) -> None:
        if not self.batch and table == "batch":
            self.batch = entry
        elif table == "batch" or not self.batch or entry["batch"] != self.batch["seq"]:
            raise ValueError("the next entry is not of this batch")
        self.head = str(entry["hash"])
        self._state = STATE_AFTER.get(str(entry.get("kind")), self._state)
        piece = entry.get("piece")
        if not isinstance(piece, int) or piece.bit_length() > 63:
            return
        if table == "piece" and entry["verdict"] != "abandoned":
            outcome = (str(entry["verdict"]), str(entry["grade"]) if entry["grade"] else None)
            self._pieces.append(piece)
            self._outcomes.append(self._shared.setdefault(outcome, outcome))
        elif table == "event" and entry["kind"] == EventKind.VOIDED:
            place = bisect_left(self._pieces, piece)
            if piece in self._pieces[place : place + 1]:
                self._outcomes[place] = None

    def summary(self) -> dict[str, object]:
        tally = Tally(Counter(), Counter())
        for (verdict, grade), count in Counter(filter(None, self._outcomes)).items():
            tally = tally.plus(verdict, grade, count)
        return _summary(self.batch, self._state, tally, self.head)
