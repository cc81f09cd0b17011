"""Copies a station's new entries to the plant.

The plant's `head` says how far a station has come, and moves in the same transaction as the
entries. The bench keeps no note of its own, so there is nothing to fall out of step.
"""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, select, update
from sqlalchemy.dialects.postgresql import insert
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.plant.postgres import connect_for_sync, transaction
from qcstation.records import hash_chain
from qcstation.records.ledger import check_head, open_records
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import RecordFailure
from qcstation.records.tables import ENTRIES, Batch, Head, table_of
from qcstation.text import count_of

ENTRIES_PER_TRANSACTION = 2000

_Entries = list[tuple[str, dict[str, Any]]]

_START_A_NEW_DATABASE = (
    "keep this file, and give `database` in the station file a new name: the bench then syncs as"
    " a new station, and the plant keeps all that it has."
)


class HistoryConflict(Refusal):
    """The station's history is not the one that the plant holds."""


@dataclass(frozen=True)
class SyncProgress:
    """How far a sync has come."""

    station: str
    sent: int
    """The entries that this sync has sent so far."""
    held: int
    """All the entries that the plant has of this station."""
    behind: int
    """The entries that the plant still lacks."""


def sync(database: Path, url: str) -> Iterator[SyncProgress]:
    """Sends all that the plant lacks, and yields after each commit, at least once."""
    with open_records(database) as local:
        station = _local_head(local, database).station
    sent = 0
    with connect_for_sync(url) as plant:
        while True:
            with transaction(plant):
                held = _lock_head(plant, station)
                # Read after taking the lock, or another sync's newer entries would look foreign.
                # Closed before sending, so that a slow network cannot hold up a checkpoint.
                with open_records(database) as local:
                    end = _local_head(local, database)
                    _compare_histories(local, end, Records(plant), held, database)
                    entries = _next_entries(local, held)
                reached = _check_chain(entries, Records(plant), held, database)
                if entries:
                    _send(plant, entries, reached)
            sent += len(entries)
            yield SyncProgress(station, sent, reached.seq, end.seq - reached.seq)
            if reached.seq == end.seq:
                return


def _local_head(local: Records, database: Path) -> Head:
    try:
        return check_head(local, database)
    except RecordFailure:
        raise _broken_chain(database, "its end") from None


def _lock_head(plant: Connection, station: str) -> Head:
    """Locks and returns the plant's head of a station. Its other syncs wait until we commit."""
    start = {"station": station, "seq": 0, "hash": hash_chain.origin(station)}
    plant.execute(insert(Head).values(start).on_conflict_do_nothing())
    query = select(table_of(Head)).where(col(Head.station) == station).with_for_update()
    return Head(**plant.execute(query).mappings().one())


def _compare_histories(
    local: Records, end: Head, plant: Records, held: Head, database: Path
) -> None:
    """Refuses a bench whose history does not begin with all that the plant holds of it.

    A hash covers all before it, so one that matches vouches for the whole history.
    """
    station = held.station
    if end.station != station:
        raise RecordFailure(f"{database} was replaced during the sync. Sync again.")
    if _hash_at(local, station, held.seq) == held.hash:
        return
    if end.seq < held.seq and _hash_at(plant, station, end.seq) == end.hash:
        raise HistoryConflict(
            f"SYNC REFUSED: {database} ends at entry {end.seq}, but the plant already holds"
            f" {held.seq} entries of its station ({station}). It is a restored backup, or a copy"
            " of it is in use elsewhere. Nothing was sent. Do not measure into it. Put back the"
            f" newest database if it still exists. Otherwise {_START_A_NEW_DATABASE}"
        )
    shared = bisect_left(
        range(1, min(end.seq, held.seq) + 1),
        True,
        key=lambda seq: _hash_at(local, station, seq) != _hash_at(plant, station, seq),
    )
    raise HistoryConflict(
        f"SYNC REFUSED: from entry {shared + 1} on, {database} differs from what the plant holds"
        f" of its station ({station}). It is a restored backup or a cloned station, or was"
        f" altered. Nothing was sent. Only this file has its last"
        f" {count_of(end.seq - shared, 'entry', 'entries')}"
        f" (batches: {_batches_after(local, shared) or 'none'}). Export those batches,"
        f" {_START_A_NEW_DATABASE}"
    )


def _next_entries(local: Records, held: Head) -> _Entries:
    return list(islice(local.entries(held.station, after=held.seq), ENTRIES_PER_TRANSACTION))


def _hash_at(records: Records, station: str, seq: int) -> str | None:
    for model in ENTRIES:
        if entry := records.first(model, col(model.station) == station, col(model.seq) == seq):
            return entry.hash
    return None if seq else hash_chain.origin(station)


def _batches_after(local: Records, seq: int) -> str:
    """The names of the latest batches that have entries after `seq`, for a message."""
    touched = (batch for batch in local.batches() if local.tip(batch.station, batch.seq)[0] > seq)
    names = [f'"{batch.name}"' for batch in islice(touched, 21)]
    return ", ".join(names[:20]) + (" and earlier ones" if names[20:] else "")


def _check_chain(entries: _Entries, plant: Records, held: Head, database: Path) -> Head:
    """Checks that the entries follow from what the plant holds, and returns the new head."""
    seq, previous = held.seq, held.hash
    tips: dict[int | None, str] = {}
    for table, entry in entries:
        seq += 1
        batch = hash_chain.batch_of(table, entry)
        if batch is None or table == table_of(Batch).name:
            in_batch = ""
        elif isinstance(batch, int):
            in_batch = tips.get(batch) or plant.tip(held.station, batch)[1]
        else:
            raise _broken_chain(database, f"entry {seq}")
        due = hash_chain.digest(table, entry, previous, in_batch)
        if entry["seq"] != seq or entry["hash"] != due:
            raise _broken_chain(database, f"entry {seq}")
        previous = tips[batch] = entry["hash"]
    return Head(station=held.station, seq=seq, hash=previous)


def _send(plant: Connection, entries: _Entries, reached: Head) -> None:
    with closing(plant.connection.cursor()) as cursor:
        # Batches come first, as the other tables refer to them.
        for table in map(table_of, ENTRIES):
            if rows := [tuple(entry.values()) for name, entry in entries if name == table.name]:
                columns = ", ".join(f'"{column.name}"' for column in table.columns)
                with cursor.copy(f"COPY {table.name} ({columns}) FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
    move = update(Head).where(col(Head.station) == reached.station)
    plant.execute(move.values(seq=reached.seq, hash=reached.hash))


def _broken_chain(database: Path, where: str) -> HistoryConflict:
    return HistoryConflict(
        f"SYNC REFUSED: the chain of {database} is broken at {where}: records were changed or"
        " removed. Nothing from there on was sent. Run `qcstation verify`, here and with --plant."
    )
