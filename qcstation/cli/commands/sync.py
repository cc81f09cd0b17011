"""`qcstation sync`."""

import sys
from typing import Annotated

import typer

from qcstation.cli.output.terminal import AsJson, Config, say, say_json
from qcstation.errors import Refusal
from qcstation.text import count_of

commands = typer.Typer()


# Stray arguments are refused here, since the usual message would repeat them, password and all.
@commands.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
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
    from qcstation.plant import sync as records
    from qcstation.plant.background_sync import plant_table
    from qcstation.station.station_file import load_station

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
    url = plant_table(station).text("url") if to is None else to
    for progress in records.sync(station.database, url):
        if sys.stderr.isatty():
            left = f"{progress.behind} entries to go" if progress.behind else ""
            print(f"{left:30}", end="\r", file=sys.stderr, flush=True)
    if as_json:
        say_json({"sent": progress.sent, "held": progress.held, "station": progress.station})
    else:
        say(
            f"Sent {count_of(progress.sent, 'entry', 'entries')}. The plant is up to date, with"
            f" {progress.held} from {station.name} ({progress.station})."
        )
