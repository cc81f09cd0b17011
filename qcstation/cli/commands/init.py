"""`qcstation init`."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.output.terminal import say
from qcstation.station.new_file import example, write_new


def init(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="The folder to write the file in.")
    ] = Path(),
    examples: Annotated[
        bool,
        typer.Option("--examples", help="Write examples.toml: a part of each kind of drawing."),
    ] = False,
) -> None:
    """Write a commented station file to start from."""
    path = folder / ("examples.toml" if examples else "station.toml")
    write_new(path, example(path.name))
    if examples:
        say(f'Wrote {path}. Try its parts with `qcstation bench --config "{path}"`.')
        return
    say(f"Wrote {path}. Put in your ports and parts, check it with `qcstation doctor`,")
    say("then run `qcstation bench`. `qcstation gauge list` shows the ports.")
