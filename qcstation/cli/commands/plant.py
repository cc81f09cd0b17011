"""`qcstation plant status` and `plant login`."""

from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.options.plant_password import ask_for_password
from qcstation.cli.output.plant import login_json, say_login, say_stations, stations_json
from qcstation.cli.output.terminal import say_json
from qcstation.errors import Refusal
from qcstation.plant.background_sync import plant_url
from qcstation.plant.logins import give_login
from qcstation.plant.postgres import open_plant
from qcstation.plant.stations import list_stations
from qcstation.station.station_file import load_station


def status(
    plant: Annotated[
        str | None,
        typer.Option(metavar="URL", help="The plant. By default, the station file's plant.url."),
    ] = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Show each bench's last entry and last sync."""
    if plant is None:
        station = load_station(config)
        if "plant" not in station.settings:
            raise Refusal(f"{station.path} names no plant. Give --plant URL.")
        plant = plant_url(station)
    with open_plant(ask_for_password(plant)) as records:
        stations = list_stations(records)
    if as_json:
        say_json(stations_json(stations))
    else:
        say_stations(stations)


def login(
    plant: Annotated[
        str, typer.Option(metavar="URL", help="The plant, with its administrator as the user.")
    ],
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Give this bench a login that may write its own records only."""
    station = load_station(config)
    given = give_login(ask_for_password(plant), station.database)
    if as_json:
        say_json(login_json(given))
    else:
        say_login(given, station)
