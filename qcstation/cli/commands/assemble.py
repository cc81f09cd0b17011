"""`qcstation assemble`."""

from typing import Annotated

import typer

from qcstation.bench.controller import JobRequest
from qcstation.cli.options.common import Config, Operator
from qcstation.cli.screen import run_screen
from qcstation.station.station_file import load_station


def assemble(
    assembly: Annotated[
        str, typer.Option(metavar="NAME", help="The kind of engine, as the station file names it.")
    ] = "",
    engine: Annotated[
        str,
        typer.Option(
            metavar="SERIAL", help="The engine to build. Default: the last, if unfinished."
        ),
    ] = "",
    operator: Operator = "",
    config: Config = None,
) -> None:
    """Open the screen that picks half bearings for engines."""
    station = load_station(config)
    if not station.assemblies:
        raise station.settings.refusal(
            "assemblies",
            "There are none. Add [assemblies.NAME] with"
            ' bearings.main = { count = 5, shells = "PART" }.',
        )
    first, *others = station.assemblies
    if assembly or not others:
        assembly = station.proven_assembly(assembly or first).name
    request = JobRequest(operator=operator, assembly=assembly, engine=engine)
    run_screen(station, request, without_terminal="`qcstation select` picks a pair without one.")
