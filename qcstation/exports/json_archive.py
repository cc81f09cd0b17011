"""The JSON archive: whole batches and engines with frames and hashes, checkable with no database.

`audit/verify_archive.py` checks such a file.
"""

import json
from collections.abc import Iterable
from hashlib import sha256
from pathlib import Path
from typing import TextIO

from qcstation.exports.atomic_file import atomic_write
from qcstation.exports.content.selection import ExportSelection
from qcstation.records.data_format import FORMAT
from qcstation.records.hash_chain import LinkedEntry
from qcstation.records.queries import Tally
from qcstation.records.tables import Batch

HEADER = {"archive": "qcstation", "version": FORMAT, "length_unit": "nm"}

_dumps = json.JSONEncoder(ensure_ascii=False, default=repr).encode


def write(selection: ExportSelection, path: Path) -> None:
    """Writes batches whole, whatever the period: a part of one could not prove itself."""
    heads: list[str] = []
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{_dumps(HEADER)[:-1]}, "batches": [')
        for in_period, stage in selection.each_batch():
            stored = in_period.whole()
            summary = batch_summary(stored.batch, stored.state, stored.tally, stored.head)
            entries = stage.with_progress(stored, stored.entries(), lambda each: each.values["seq"])
            file.write("," if heads else "")
            _write_member(file, summary, entries)
            heads.append(stored.head)
        for count, engine in enumerate(selection.each_engine()):
            events = selection.engines.entries(engine)
            fitted = sum(not each.taken_back for each in engine.fitted)
            summary = engine_summary(engine.serial, fitted, len(events), engine.head)
            file.write("," if count else '\n], "engines": [')
            _write_member(file, summary, events)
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


def _write_member(file: TextIO, summary: object, entries: Iterable[LinkedEntry]) -> None:
    file.write(f'\n{{"summary": {_dumps(summary)},\n"entries": [')
    for count, (table, values, previous) in enumerate(entries):
        stated = {name: value for name, value in values.items() if value is not None}
        entry = {"table": table, **stated, "previous": previous}
        file.write(f"{',' if count else ''}\n{_dumps(entry)}")
    file.write("\n]}")
