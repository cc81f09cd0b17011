"""The JSON archive: whole batches and engines with frames and hashes, checkable with no database.

`audit/verify_archive.py` checks such a file.
"""

import json
from collections.abc import Iterable, Iterator
from hashlib import sha256
from operator import itemgetter
from pathlib import Path
from typing import Any, TextIO

from qcstation.errors import Refusal
from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.selection import ExportSelection
from qcstation.records import hash_chain
from qcstation.records.data_format import FORMAT
from qcstation.records.engines import rows_to_verify
from qcstation.records.hash_chain import Values
from qcstation.records.queries import Records, Tally
from qcstation.records.tables import Batch, Event, values_of

HEADER = {"archive": "qcstation", "version": FORMAT, "length_unit": "nm"}

_dumps = json.JSONEncoder(ensure_ascii=False, default=repr).encode


def write(extract: ExportSelection, path: Path) -> None:
    """Batches go in whole, whatever the period: a part of one could not prove itself."""
    records = extract.records
    heads: list[str] = []
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{_dumps(HEADER)[:-1]}, "batches": [')
        for batch, stage in extract.each():
            _, head = records.tip(batch.station, batch.seq)
            summary = batch_summary(batch, records.state(batch), records.tally(batch), head)
            entries = _linked(records, batch.station, records.entries(batch.station, batch.seq))
            file.write("," if heads else "")
            _write_member(file, summary, stage.watched(batch, entries, itemgetter("seq")))
            heads.append(head)
        for count, engine in enumerate(extract.each_engine()):
            events = [("event", values_of(Event, row)) for row in rows_to_verify(records, engine)]
            fitted = sum(not each.taken_back for each in engine.fitted)
            summary = engine_summary(engine.serial, fitted, len(events), engine.head)
            file.write("," if count else '\n], "engines": [')
            _write_member(file, summary, _linked(records, engine.defined.station, events))
            heads.append(engine.head)
        file.write(f'\n], "checksum": "{checksum(heads)}"}}\n')


def batch_summary(batch: Batch, state: str, tally: Tally, head: str) -> dict[str, object]:
    return {
        "batch": batch.name,
        "part": batch.part,
        "station": batch.station_name,
        "opened": batch.time,
        "state": state,
        "verdicts": dict(+tally.verdicts),
        "grades": dict(+tally.grades),
        "head": head,
    }


def engine_summary(serial: str | None, fitted: int, entries: int, head: str) -> dict[str, object]:
    return {"engine": serial, "fitted": fitted, "entries": entries, "head": head}


def checksum(heads: list[str]) -> str:
    """Covers the list of batches and engines, so that none can be added or removed unnoticed."""
    return sha256(" ".join(heads).encode(errors="replace")).hexdigest()


def _write_member(file: TextIO, summary: object, entries: Iterable[object]) -> None:
    file.write(f'\n{{"summary": {_dumps(summary)},\n"entries": [')
    for count, entry in enumerate(entries):
        file.write(f"{',' if count else ''}\n{_dumps(entry)}")
    file.write("\n]}")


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
    if found := records.hash_at(station, seq):
        return str(found)
    raise Refusal(f"Entry {seq} is missing from the records. Run `qcstation verify`.")
