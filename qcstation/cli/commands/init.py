"""`qcstation init`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.output.terminal import say
from qcstation.errors import Refusal


def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path(),
    examples: Annotated[
        bool,
        typer.Option("--examples", help="Write examples.toml: a part of each kind of drawing."),
    ] = False,
) -> None:
    """Write a commented station file to start from."""
    path = folder / ("examples.toml" if examples else "station.toml")
    example = files("qcstation.config").joinpath(path.name).read_text("utf-8")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if path.exists():
            raise Refusal(f"{path} exists and was left as it is. Name another folder.")
        path.write_text(example, encoding="utf-8")
    except OSError as error:
        raise Refusal(f"Cannot write {path} ({error.strerror}). Name another folder.") from None
    if examples:
        say(f'Wrote {path}. Try its parts with `qcstation bench --config "{path}"`.')
        return
    say(f"Wrote {path}. Put in your ports and parts, check it with `qcstation doctor`,")
    say("then run `qcstation bench`. `qcstation gauge list` shows the ports.")
