"""Copies a station's new entries to the plant, and any that the plant has lost.

The plant's `head` says how far a station has come, and moves in the same transaction as the
entries. The bench keeps no note of its own, so there is nothing to fall out of step.
"""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, func, literal, select, union_all, update
from sqlalchemy.dialects.postgresql import insert
from sqlmodel import col

from qcstation.plant.histories import (
    HistoryConflict,
    divergence_message,
    hash_at,
    shared_entries,
)
from qcstation.plant.postgres import connect_for_sync, transaction
from qcstation.records import hash_chain
from qcstation.records.access import open_records
from qcstation.records.ledger import check_head
from qcstation.records.queries import Records
from qcstation.records.sqlite_file import RecordFailure
from qcstation.records.tables import ENTRIES, Batch, Head, table_of
from qcstation.text import count_of

ENTRIES_PER_TRANSACTION = 2000

_Entries = list[tuple[str, dict[str, Any]]]


@dataclass(frozen=True)
class SyncProgress:
    """How far a sync has come."""

    station: str
    sent: int
    """The new entries that this sync has sent so far."""
    held: int
    """All the entries that the plant has of this station."""
    behind: int
    """The entries that the plant still lacks."""
    resent: int = 0
    """The entries that had been removed from the plant, and were sent again."""
    lost: int = 0
    """The entries that had been removed from the plant, and that this bench cannot make good."""

    def removed_text(self) -> str:
        """What to tell of entries that had been removed from the plant, if any had."""
        if not (removed := self.resent + self.lost):
            return ""
        found = f"{count_of(removed, 'entry', 'entries')} had been removed from the plant."
        if self.lost:
            return (
                f"{found} This bench has no true copy of {self.lost} of them."
                " Run `qcstation verify`, here and with --plant."
            )
        return f"{found} This bench has sent its copy again. Tell the plant's administrator."


def sync(database: Path, url: str, *, find_gaps: bool = True) -> Iterator[SyncProgress]:
    """Sends all that the plant lacks, and yields after each commit, at least once.

    To `find_gaps` the plant has to count all that it holds of the station.
    """
    with open_records(database) as local:
        station = _local_head(local, database).station
    sent = resent = lost = 0
    with connect_for_sync(url) as plant:
        while True:
            with transaction(plant):
                held = lock_head(plant, station)
                # Read after taking the lock, or another sync's newer entries would look foreign.
                # Closed before sending, so that a slow network cannot hold up a checkpoint.
                with open_records(database) as local:
                    end = compare_histories(local, Records(plant), held, database)
                    entries = _entries_after(local, station, held.seq, ENTRIES_PER_TRANSACTION)
                if find_gaps:
                    resent, lost = _fill_gaps(plant, held, database)
                    find_gaps = False
                reached = _check_chain(entries, Records(plant), held, database)
                if entries:
                    _send(plant, entries)
                    _move_head(plant, reached)
            sent += len(entries)
            yield SyncProgress(station, sent, reached.seq, end.seq - reached.seq, resent, lost)
            if reached.seq == end.seq:
                return


def lock_head(plant: Connection, station: str) -> Head:
    """Locks and returns the plant's head of a station. Its other syncs wait until we commit.

    The insert is also what the plant takes for a sync: see migrations/002.postgresql.sql.
    """
    start = {"station": station, "seq": 0, "hash": hash_chain.origin(station)}
    plant.execute(insert(Head).values(start).on_conflict_do_nothing())
    query = select(table_of(Head)).where(col(Head.station) == station).with_for_update()
    held = Head(**plant.execute(query).mappings().one())
    if not held.seq:  # Either the station is new, or its head was removed and its entries remain.
        held.seq, held.hash = Records(plant).tip(station)
        if held.seq:
            _move_head(plant, held)
    return held


def compare_histories(local: Records, plant: Records, held: Head, database: Path) -> Head:
    """Gives the bench's head, if its history begins with all that the plant holds of it."""
    station, end = held.station, _local_head(local, database)
    if end.station != station:
        raise RecordFailure(f"{database} was replaced during the sync. Sync again.")
    if hash_at(local, station, held.seq) == held.hash:
        return end
    shared = shared_entries(local, plant, station, min(end.seq, held.seq))
    if shared == end.seq:
        raise HistoryConflict(
            f"SYNC REFUSED: {database} ends at entry {end.seq}, but the plant already holds"
            f" {held.seq} entries of its station ({station}). It is a restored backup, or a copy"
            " of it is in use elsewhere. Nothing was sent. Do not measure into it. If no other"
            " computer uses a copy, close the bench and run `qcstation restore --plant URL`,"
            " which fetches the rest."
        )
    raise HistoryConflict(
        f"SYNC REFUSED: {divergence_message(local, end, shared, database)} Nothing was sent."
    )


def _local_head(local: Records, database: Path) -> Head:
    try:
        return check_head(local, database)
    except RecordFailure:
        raise _broken_chain(database, "its end") from None


def _entries_after(local: Records, station: str, seq: int, most: int) -> _Entries:
    return list(islice(local.entries(station, after=seq), most))


def _fill_gaps(plant: Connection, held: Head, database: Path) -> tuple[int, int]:
    """Sends again what was removed from the plant. Counts what it sent, and what it could not."""
    resent = lost = 0
    for gap in _gaps(plant, held):
        try:
            with plant.begin_nested():
                _fill_gap(plant, held, gap, database)
            resent += len(gap)
        except HistoryConflict:
            lost += len(gap)
    return resent, lost


def _gaps(plant: Connection, held: Head) -> list[range]:
    """The runs of a station's entries, up to its head, that are not at the plant."""
    tables = [table_of(model).c for model in ENTRIES]
    present = union_all(
        *(
            select(c.seq).where(c.station == held.station, c.seq.between(1, held.seq))
            for c in tables
        ),
        select(literal(held.seq + 1)),
    ).subquery()
    # Counting is several times cheaper than the sorting that follows.
    if plant.scalar(select(func.count()).select_from(present)) == held.seq + 1:
        return []
    before = func.coalesce(func.lag(present.c.seq).over(order_by=present.c.seq), 0)
    steps = select((before + 1).label("start"), present.c.seq).subquery()
    found = select(steps).where(steps.c.start < steps.c.seq).order_by(steps.c.seq)
    return [range(start, stop) for start, stop in plant.execute(found)]


def _fill_gap(plant: Connection, held: Head, gap: range, database: Path) -> None:
    """Sends the entries of a gap, and refuses unless they are the very ones that were removed."""
    station, records = held.station, Records(plant)
    previous = hash_at(records, station, gap.start - 1) or ""
    reached = Head(station=station, seq=gap.start - 1, hash=previous)
    for start in gap[::ENTRIES_PER_TRANSACTION]:
        with open_records(database) as local:
            most = min(ENTRIES_PER_TRANSACTION, gap.stop - start)
            entries = _entries_after(local, station, start - 1, most)
        reached = _check_chain(entries, records, reached, database)
        _send(plant, entries)
    # What follows the gap vouches for it: the plant's next entry, or else its head.
    if gap.stop <= held.seq:
        _check_chain(_entries_after(records, station, gap[-1], 1), records, reached, database)
    elif (reached.seq, reached.hash) != (held.seq, held.hash):
        raise _broken_chain(database, f"entry {held.seq}")


def _check_chain(entries: _Entries, plant: Records, start: Head, database: Path) -> Head:
    """Checks that the entries follow the plant's entry `start`, and says where they end."""
    seq, previous = start.seq, start.hash
    tips: dict[int | None, str] = {}
    for table, entry in entries:
        seq += 1
        batch = hash_chain.batch_of(table, entry)
        if batch is None or table == table_of(Batch).name:
            in_batch = ""
        elif isinstance(batch, int):
            in_batch = tips.get(batch) or _batch_tip(plant, batch, start)
        else:
            raise _broken_chain(database, f"entry {seq}")
        due = hash_chain.digest(table, entry, previous, in_batch)
        if entry["seq"] != seq or entry["hash"] != due:
            raise _broken_chain(database, f"entry {seq}")
        previous = tips[batch] = entry["hash"]
    return Head(station=start.station, seq=seq, hash=previous)


def _batch_tip(plant: Records, batch: int, until: Head) -> str:
    """The hash of a batch's last entry, up to the entry `until`."""
    tips = [(0, "")]
    for model in ENTRIES:
        c = table_of(model).c
        where = c.station == until.station, c["seq" if model is Batch else "batch"] == batch
        if last := plant.first(model, *where, c.seq <= until.seq, order=c.seq.desc()):
            tips.append((last.seq, last.hash))
    return max(tips)[1]


def _send(plant: Connection, entries: _Entries) -> None:
    with closing(plant.connection.cursor()) as cursor:
        # Batches come first, as the other tables refer to them.
        for table in map(table_of, ENTRIES):
            if rows := [tuple(entry.values()) for name, entry in entries if name == table.name]:
                columns = ", ".join(f'"{column.name}"' for column in table.columns)
                with cursor.copy(f"COPY {table.name} ({columns}) FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)


def _move_head(plant: Connection, reached: Head) -> None:
    move = update(Head).where(col(Head.station) == reached.station)
    plant.execute(move.values(seq=reached.seq, hash=reached.hash))


def _broken_chain(database: Path, where: str) -> HistoryConflict:
    return HistoryConflict(
        f"SYNC REFUSED: the chain of {database} is broken at {where}: records were changed or"
        " removed. Nothing from there on was sent. Run `qcstation verify`, here and with --plant."
    )
