"""`qcstation sync`."""

from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.options.plant_password import ask_for_password
from qcstation.cli.output.sync import say_sync, show_entries_left, sync_json
from qcstation.cli.output.terminal import say_json, warn
from qcstation.errors import Refusal
from qcstation.plant.background_sync import plant_url
from qcstation.plant.sync import sync as sync_records
from qcstation.station.station_file import load_station


def sync(
    context: typer.Context,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="postgresql://user@host/database. By default, the station file's plant.url.",
        ),
    ] = None,
    config: Config = None,
    as_json: AsJson = False,
) -> None:
    """Copy new records to the plant's PostgreSQL."""
    if context.args:
        raise Refusal(
            "sync takes only --to URL, --config FILE and --json."
            ' Put the URL in quotes: --to "postgresql://user@host/database".'
        )
    station = load_station(config)
    if to is None and "plant" not in station.settings:
        raise Refusal(
            f"{station.path} names no plant. Give --to postgresql://user@host/database,"
            " or put that as `url` in a [plant] table."
        )
    url = plant_url(station) if to is None else ask_for_password(to)
    for progress in sync_records(station.database, url):
        show_entries_left(progress)
    if as_json:
        say_json(sync_json(progress))
    else:
        say_sync(progress, station.name)
    if removed := progress.removed_text():
        warn(removed)
    if progress.lost:
        raise typer.Exit(1)
