"""Restoring a bench: from a backup, from the plant, or from both."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.plant.histories import (
    HistoryConflict,
    describe_last_entries,
    divergence_message,
    shared_entries,
)
from qcstation.plant.postgres import open_plant
from qcstation.plant.stations import find_station, station_name
from qcstation.records.access import open_records
from qcstation.records.ledger import check_head
from qcstation.records.people import roster_of
from qcstation.records.private_keys import copy_keys
from qcstation.records.queries import Records
from qcstation.records.replacement import (
    check_backup,
    extend_draft,
    is_sound,
    replace_database,
    reserve_draft,
    start_draft,
)
from qcstation.records.sqlite_file import RecordFailure, back_up, key_folder, translate_errors
from qcstation.records.tables import Head
from qcstation.station.station_file import Station


@dataclass(frozen=True)
class Sources:
    """What to restore from: a backup, the plant, or both."""

    backup: Path | None = None
    plant: str | None = None
    """Its URL."""
    station: str | None = None
    """The name or identity at the plant. By default it is that of the backup, or of this bench."""
    rebuild: bool = False
    """Take nothing from the bench's present database, even if it is the station's own."""


@dataclass(frozen=True)
class Restoration:
    """What a restore did."""

    name: str
    head: Head
    fetched: int
    """The entries that came from the plant."""
    is_changed: bool
    kept: Path | None
    """Where the database that it replaced is now."""
    left_behind: str | None
    """What only that one holds, if it can be read and holds anything more."""
    without_keys: list[str]
    """The quality people whose key files are not on this computer."""
    has_lost_people: bool
    """Whether the station has had people, and the restored records are from before that."""


def restore(station: Station, sources: Sources, check: Callable[[Records], None]) -> Restoration:
    """Replaces a bench's database. `check` sees the new one first, and may refuse it."""
    database, backup = station.database, sources.backup
    if backup:
        with translate_errors(backup):
            check_backup(backup, database)
    with reserve_draft(database) as draft:
        was_sound = is_sound(database)
        base, fetched = backup, 0
        if sources.plant is not None:
            with open_plant(sources.plant) as plant:
                if backup:
                    held = _station_of_backup(plant, backup, sources.station)
                else:
                    own = _readable_head(database) if was_sound else None
                    held = _station_of_bench(plant, own, sources.station, station.name)
                    if own and own.station == held.station and not sources.rebuild:
                        base = database
                fetched = _draft_with_plant(draft, base, plant, held)
        elif backup:
            back_up(backup, draft, "quick_check")

        with open_records(draft) as records:
            check(records)
            head = check_head(records, base or draft)
            name, people = station_name(records, head.station), roster_of(records).people
        if backup:
            copy_keys(backup, database)
        is_changed = base != database or fetched > 0
        kept = replace_database(database, draft, was_sound=was_sound) if is_changed else None
        left_behind = _only_in(kept, database, head) if kept and was_sound else None
    keys = {file.name for file in key_folder(database).glob("*.key")}
    return Restoration(
        name=name,
        head=head,
        fetched=fetched,
        is_changed=is_changed,
        kept=kept,
        left_behind=left_behind,
        without_keys=[
            person.name
            for person in people.values()
            if person.may_sign and person.account.key_file not in keys
        ],
        has_lost_people=bool(keys) and not people,
    )


def _station_of_backup(plant: Records, backup: Path, wanted: str | None) -> Head:
    """The plant's head of a backup's station."""
    with open_records(backup) as local:
        own = check_head(local, backup)
        name = station_name(local, own.station)
    if wanted not in (None, name, own.station):
        raise Refusal(
            f'{backup} is a backup of {name} ({own.station}), and not of "{wanted}".'
            " Choose another backup, or leave out --station."
        )
    if held := plant.first(Head, col(Head.station) == own.station):
        return held
    raise Refusal(
        f"The plant has nothing of {name} ({own.station}), whose backup this is. Correct the URL,"
        " or restore the backup without --plant."
    )


def _station_of_bench(plant: Records, own: Head | None, wanted: str | None, name: str) -> Head:
    """The plant's head of the station that is wanted, else of this bench by identity or by name."""
    if own and not wanted:
        held = plant.first(Head, col(Head.station) == own.station)
        if held and held.seq:
            return held
    return find_station(plant, wanted or name)


def _draft_with_plant(draft: Path, base: Path | None, plant: Records, held: Head) -> int:
    """Copies a database, if one is given, and adds what the plant has beyond it. Counts that."""
    if base:
        back_up(base, draft, "quick_check")
    else:
        start_draft(draft, held.station)
    with open_records(draft) as local:
        end = check_head(local, base or draft)
        both = min(end.seq, held.seq)
        if (shared := shared_entries(local, plant, end.station, both)) < both:
            parted = divergence_message(local, end, shared, base or draft)
            raise HistoryConflict(f"RESTORE REFUSED: {parted} Nothing was changed.")
    if held.seq > end.seq:
        extend_draft(draft, plant, held, after=end.seq)
    return held.seq - both


def _readable_head(database: Path) -> Head | None:
    with suppress(RecordFailure), open_records(database) as records:
        return check_head(records, database)
    return None


def _only_in(kept: Path, database: Path, head: Head) -> str | None:
    """Describes the entries of a replaced database that the restored one lacks."""
    if not (end := _readable_head(kept)):
        return None
    with open_records(kept) as old, open_records(database) as new:
        both = min(end.seq, head.seq) if end.station == head.station else 0
        shared = shared_entries(old, new, end.station, both)
        return describe_last_entries(old, end, shared) if shared < end.seq else None
