"""Where backups may go, what the daily ones are called, and which was the last good one."""

import glob
import os
import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.records.encoding import from_json, to_json
from qcstation.records.lock_file import lock_path
from qcstation.records.sqlite_file import delete_drafts, key_folder, translate_errors
from qcstation.text import file_stem

DAILY_BACKUPS_KEPT = 14
MOUNT_FOLDERS = tuple(map(Path, ("/media", "/mnt", "/run/media", "/Volumes")))
"""Where Linux and macOS show a stick or a share. Without it, its path leads to the local disk."""

_NOT_INTACT = "-NOT-INTACT"


@dataclass(frozen=True)
class GoodBackup:
    """A backup that passed `verify`."""

    file: Path
    time: datetime
    station: str
    entries: int


@dataclass(frozen=True)
class DailyBackups:
    """One database's daily copies. Benches may share a folder, so names hold the identity."""

    folder: Path
    station_name: str
    identity: str

    def file(self, day: date, *, intact: bool = True) -> Path:
        ending = "" if intact else _NOT_INTACT
        return self.folder / f"{file_stem(self.station_name)}-{self.identity}-{day}{ending}.db"

    def prune(self, today: date) -> None:
        """Deletes drafts and surplus copies. One that fails `verify` never displaces a good one."""
        ours = f"*-{glob.escape(self.identity)}-????-??-??"
        delete_drafts(self.folder, f"{ours}.db.*")
        for ending in (".db", f"{_NOT_INTACT}.db"):
            ages = {}
            for file in self.folder.glob(ours + ending):
                with suppress(ValueError):
                    day = date.fromisoformat(file.name.removesuffix(ending)[-10:])
                    ages[file] = abs(today - day)  # a wrong clock may have dated it ahead
            for file in sorted(ages, key=ages.__getitem__)[DAILY_BACKUPS_KEPT:]:
                with translate_errors(file):
                    file.unlink(missing_ok=True)
                shutil.rmtree(key_folder(file), ignore_errors=True)


def require_disk(folder: Path, database: Path) -> None:
    """Refuses a folder on a stick or a share that is not there. Only its last part may be new."""
    folder = Path(os.path.realpath(folder))
    for mounts in () if folder.is_relative_to(database.parent) else MOUNT_FOLDERS:
        within = [place for place in (folder, *folder.parents) if place.is_relative_to(mounts)]
        if within and not any(map(os.path.ismount, within)):
            raise Refusal(f"No stick or share is mounted at {folder}. Plug it in or connect it.")
    if not os.path.isdir(folder.parent):  # noqa: PTH112 - never raises
        raise Refusal(
            f"{folder.parent} is not there. Plug in the stick or connect the share, or else make"
            " that folder."
        )


def note_good_backup(database: Path, backup: GoodBackup) -> None:
    """Notes a backup beside the database, since the stick that it is on may be taken away."""
    with suppress(OSError, ValueError):  # records on a read-only disk can still be backed up
        _note_of(database).write_text(to_json(backup), encoding="utf-8")


def last_good_backup(database: Path, station: str) -> GoodBackup | None:
    """The last backup that was noted for the database with this identity."""
    try:
        backup = from_json(GoodBackup, _note_of(database).read_text("utf-8"))
    except (OSError, ValueError):
        return None
    return backup if backup.station == station else None


def has_been_used(database: Path) -> bool:
    """Whether any file shows that there has been a database here. Ask before taking its lock."""
    traces = database, lock_path(database), key_folder(database), _note_of(database)
    return any(map(os.path.exists, traces))


def _note_of(database: Path) -> Path:
    return Path(f"{database}.last-backup")
