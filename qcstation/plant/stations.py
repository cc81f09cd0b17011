"""The stations that the plant holds records of, and how each one stands."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import text
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.plant.postgres import format_of
from qcstation.records.encoding import timestamp
from qcstation.records.event_rows import of_kind, read_event
from qcstation.records.events import AssemblyDefined, StudyBegun
from qcstation.records.queries import Records
from qcstation.records.tables import Batch, Event, Head


@dataclass(frozen=True)
class StationStatus:
    """A station, as the plant knows it."""

    name: str
    head: Head
    last_entry: str | None
    """When its last entry was recorded, by the bench's clock."""
    last_sync: str | None
    """When it last synced, with or without new entries, by the server's clock."""
    login: str | None
    """The login that may write its records, beside the owner of the tables."""

    def __str__(self) -> str:
        return f"{self.name} ({self.head.station})"


def list_stations(plant: Records) -> list[StationStatus]:
    """Every station that has synced, by name. A plant of format 1 knows no syncs or logins."""
    syncs: dict[str, tuple[datetime | None, str | None]] = {}
    if format_of(plant.connection) > 1:
        rows = plant.connection.execute(text("SELECT * FROM qcstation_sync"))
        syncs = {row.station: (row.last_sync, row.login) for row in rows}
    stations = []
    for head in plant.heads():
        last_sync, login = syncs.get(head.station, (None, None))
        last = next(plant.entries(head.station, after=head.seq - 1), None)
        stations.append(
            StationStatus(
                name=station_name(plant, head.station),
                head=head,
                last_entry=last[1]["time"] if last else None,
                last_sync=timestamp(last_sync) if last_sync else None,
                login=login,
            )
        )
    return sorted(stations, key=lambda station: (station.name, station.last_entry or ""))


def find_station(plant: Records, name: str) -> Head:
    """The head of the station that has this name or identity."""
    stations = list_stations(plant)
    found = [each for each in stations if name.strip() in (each.name, each.head.station)]
    if len(found) == 1:
        return found[0].head
    if found:
        raise Refusal(
            f'The plant has several stations named "{name}": {", ".join(map(str, found))}.'
            " `qcstation plant status` shows when each last synced. Give --station the identity."
        )
    raise Refusal(
        f'The plant has no station "{name}". Give --station one of these names or identities:'
        f" {', '.join(map(str, stations)) or 'it has none'}."
    )


def station_name(records: Records, station: str) -> str:
    """The name in a station's latest batch, else in its engines or studies, else its identity."""
    if batch := records.first(Batch, col(Batch.station) == station, order=col(Batch.seq).desc()):
        return batch.station_name
    named = of_kind(AssemblyDefined, StudyBegun), col(Event.station) == station
    row = records.first(Event, *named, order=col(Event.seq).desc())
    match read_event(row) if row else None:
        case AssemblyDefined(definition=detail):
            return detail.station_name
        case StudyBegun(design=design):
            return design.station_name
        case _:
            return station
