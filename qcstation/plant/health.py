"""Whether a bench's records are reaching the plant, for `doctor`."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

from sqlalchemy import Connection

from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.plant.background_sync import plant_url, sync_interval
from qcstation.plant.connection import connect
from qcstation.plant.postgres import format_of, name_of, needs_upgrade_message, ownership
from qcstation.plant.sync import compare_histories, lock_head
from qcstation.records.access import open_records
from qcstation.records.as_text import local_time
from qcstation.records.data_format import FORMAT
from qcstation.records.ledger import check_head
from qcstation.records.queries import Records
from qcstation.station.station_file import Station
from qcstation.text import count_of

Level = Literal["ok", "warning", "problem"]

# Beyond the interval between syncs, before entries that wait are worth a warning.
_GRACE = timedelta(minutes=1)


def examine_sync(station: Station) -> tuple[Level, str] | None:
    """Goes through a sync without sending anything. Gives None if the station names no plant."""
    if "plant" not in station.settings:
        return None
    try:
        url, every = plant_url(station), sync_interval(station)
        with connect(url) as plant:  # Nothing is committed.
            plant.exec_driver_sql("SET LOCAL lock_timeout = '20s'")
            return _examine(plant, station.database, timedelta(seconds=every) + _GRACE)
    except Refusal as refusal:
        return "problem", str(refusal)


def _examine(plant: Connection, database: Path, patience: timedelta) -> tuple[Level, str]:
    name, version = name_of(plant), format_of(plant)
    if 0 < version < FORMAT and not ownership(plant).is_ours:
        return "problem", needs_upgrade_message(plant, version)
    if not database.exists():
        return "ok", f"{name} answers."
    if not version:
        return "warning", f"{name} is empty. Run `qcstation sync`."
    with open_records(database) as local:
        station = check_head(local, database).station
    held = lock_head(plant, station)
    with open_records(database) as local:
        end = compare_histories(local, Records(plant), held, database)
        waiting = next(local.entries(station, after=held.seq), None)
    if not waiting:
        return "ok", f"{name} has all {count_of(end.seq, 'entry', 'entries')}."
    since = waiting[1]["time"]
    lacks = f"{name} lacks {count_of(end.seq - held.seq, 'entry', 'entries')}"
    if now() - datetime.fromisoformat(since) < patience:
        return "ok", f"{lacks} of the last moments."
    return "warning", f"{lacks}, from {local_time(since)} on. Run `qcstation sync`."
