"""The stations at the plant, and a bench's new login."""

import os
from collections.abc import Sequence
from datetime import datetime

from qcstation.cli.output.terminal import say, say_table, warn
from qcstation.clock import now
from qcstation.plant.logins import Login
from qcstation.plant.stations import StationStatus
from qcstation.records.as_text import local_time
from qcstation.station.station_file import Station
from qcstation.text import count_of

_SECONDS_IN = {"day": 86400, "hour": 3600, "minute": 60}


def stations_json(stations: Sequence[StationStatus]) -> dict[str, object]:
    return {
        "stations": [
            {
                "station": station.name,
                "identity": station.head.station,
                "entries": station.head.seq,
                "last_entry": station.last_entry,
                "last_sync": station.last_sync,
                "login": station.login,
            }
            for station in stations
        ]
    }


def say_stations(stations: Sequence[StationStatus]) -> None:
    rows = [
        (
            station.name,
            station.head.station,
            station.head.seq,
            local_time(station.last_entry)[:16] if station.last_entry else "none",
            _age(station.last_sync) if station.last_sync else "unknown",
            station.login or "none",
        )
        for station in stations
    ]
    say_table([("Station", "Identity", "Entries", "Last entry", "Last sync", "Login"), *rows])


def login_json(login: Login) -> dict[str, object]:
    return {"login": login.name, "url": login.url, "password_file": str(login.password_file)}


def say_login(login: Login, station: Station) -> None:
    say(
        f"{station.name} has the login {login.name}. Its password is in {login.password_file}.\n"
        f'Put this in {station.path}:\n\n[plant]\nurl = "{login.url}"'
    )
    if os.environ.get("PGPASSWORD"):
        warn("PGPASSWORD overrides the password file. Start the bench without it.")


def _age(time: str) -> str:
    seconds = (now() - datetime.fromisoformat(time)).total_seconds()
    for unit, length in _SECONDS_IN.items():
        if seconds >= length:
            return f"{count_of(int(seconds // length), unit)} ago"
    return "just now"
