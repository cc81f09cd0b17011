"""`qcstation backup`."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.audit.findings import Audit
from qcstation.audit.verify_ledger import verify
from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.output.audit import backup_json, say_backup
from qcstation.cli.output.terminal import progress_bar, say_json
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import make_folder
from qcstation.records.access import open_records
from qcstation.records.backups import DailyBackups, GoodBackup, note_good_backup, require_disk
from qcstation.records.private_keys import copy_keys
from qcstation.records.sqlite_file import draft_copy, put_in_place, snapshot_name, translate_errors
from qcstation.station.station_file import Station, load_station


def backup(
    destination: Annotated[
        Path | None,
        typer.Argument(
            help="A new file, or a folder. Default: the station file's `backups`, or else a folder"
            " of that name beside the database."
        ),
    ] = None,
    daily: Annotated[
        bool, typer.Option("--daily", help="Make today's daily copy, and delete the oldest ones.")
    ] = False,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Make a checked copy of the records, also while the bench runs."""
    station = load_station(config)
    with open_records(station.database) as records:
        identity = "".join(head.station for head in records.heads()[:1])
    place = destination or station.backups or station.database.parent / "backups"
    with translate_errors(place):
        is_folder = not destination or not place.suffix or place.is_dir()
    if daily and not is_folder:
        raise Refusal(f"--daily names its own files, and {place} is no folder. Give a folder.")
    folder = place if is_folder else place.parent
    require_disk(folder, station.database)
    if is_folder:
        make_folder(folder, "Choose another folder.")
    elif not folder.exists():
        raise Refusal(f"{folder} is not there. Plug in the stick, or make that folder.")

    started = now()
    if daily:
        copy, audit = _copy_daily(station, DailyBackups(folder, station.name, identity))
    else:
        copy = folder / snapshot_name(station.database) if is_folder else place
        audit = _copy(station, copy, if_not_intact=copy)
    if audit.ok:
        good = GoodBackup(copy.absolute(), started, identity, audit.entries)
        note_good_backup(station.database, good)

    if as_json:
        say_json(backup_json(copy, audit))
    else:
        say_backup(copy, audit)
    if not audit.ok:
        raise typer.Exit(1)


def _copy_daily(station: Station, backups: DailyBackups) -> tuple[Path, Audit]:
    today = now().date()
    good, bad = backups.file(today), backups.file(today, intact=False)
    backups.prune(today)  # first too, since a draft that was cut off may fill the disk
    audit = _copy(station, good, if_not_intact=bad)
    backups.prune(today)
    return good if audit.ok else bad, audit


def _copy(station: Station, copy: Path, *, if_not_intact: Path) -> Audit:
    """Copies the records, and gives the copy its name only once it has been verified."""
    with draft_copy(station.database, copy) as draft:
        with open_records(draft) as records, progress_bar("Verifying") as progress:
            audit = verify(records, None, progress)
        name = copy if audit.ok else if_not_intact
        copy_keys(station.database, name)
        put_in_place(draft, name)
    return audit
