"""`qcstation restore`."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.audit.verify_ledger import verify
from qcstation.cli.options.common import AsJson, Config
from qcstation.cli.options.plant_password import ask_for_password
from qcstation.cli.output.restore import restoration_json, say_restoration
from qcstation.cli.output.terminal import progress_bar, say_json, warn
from qcstation.errors import Refusal
from qcstation.plant.restore import Sources
from qcstation.plant.restore import restore as restore_bench
from qcstation.records.queries import Records
from qcstation.station.station_file import load_station

_PROBLEMS_SHOWN = 10


def restore(
    backup: Annotated[Path | None, typer.Argument(help="A file that `backup` made.")] = None,
    plant: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Fetch from the plant's PostgreSQL what is missing."),
    ] = None,
    station: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="At the plant: this bench's name or identity."),
    ] = None,
    rebuild: Annotated[
        bool,
        typer.Option("--rebuild", help="Take everything from the plant, and nothing from here."),
    ] = False,
    accept_problems: Annotated[
        bool,
        typer.Option("--accept-problems", help="Go on even if the records do not verify."),
    ] = False,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Bring the records back from a backup or from the plant."""
    if plant is None and not backup:
        raise Refusal("Give a backup to put in place, or --plant URL, or both.")
    if plant is None and station:
        raise Refusal("--station chooses among the stations of a plant. Add --plant URL.")
    if rebuild and backup:
        raise Refusal("--rebuild takes everything from the plant. Leave out the backup.")
    bench = load_station(config)
    problems: list[str] = []

    def check(records: Records) -> None:
        with progress_bar("Verifying") as progress:
            problems.extend(verify(records, progress=progress).problems)
        for problem in problems[:_PROBLEMS_SHOWN]:
            warn(problem)
        if problems and not accept_problems:
            raise Refusal(
                "The restored records would be NOT INTACT, so nothing was changed. Try another"
                " backup, or the plant alone with --rebuild. If there is no better copy, add"
                " --accept-problems."
            )

    url = None if plant is None else ask_for_password(plant)
    restoration = restore_bench(bench, Sources(backup, url, station, rebuild=rebuild), check)
    if as_json:
        say_json(restoration_json(restoration, bench, problems))
    else:
        say_restoration(restoration, bench, with_plant=plant is not None)
    if problems:
        raise typer.Exit(1)
