"""`qcstation init` and `doctor`."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.output.terminal import AsJson, Config, say, say_json, say_table
from qcstation.errors import Refusal

commands = typer.Typer()


@commands.command()
def init(folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path()) -> None:
    """Write a commented station file to start from."""
    from importlib.resources import files

    path = folder / "station.toml"
    example = files("qcstation.config").joinpath("station.toml").read_text("utf-8")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if path.exists():
            raise Refusal(f"{path} exists and was left as it is. Name another folder.")
        path.write_text(example, encoding="utf-8")
    except OSError as error:
        raise Refusal(f"Cannot write {path} ({error.strerror}). Name another folder.") from None
    say(f"Wrote {path}. Put in your ports and parts, check it with `qcstation doctor`,")
    say("then run `qcstation bench`. `qcstation gauge list` shows the ports.")


@commands.command()
def doctor(as_json: AsJson = False, config: Config = None) -> None:
    """Check the station file, ports, calibration and database. It changes nothing."""
    from qcstation.bench.doctor import examine
    from qcstation.station.station_file import load_station

    station = load_station(config)
    station.check()
    findings = list(examine(station))
    problems = [f"{f.subject}: {f.message}" for f in findings if f.level == "problem"]
    if as_json:
        say_json({"ok": not problems, "problems": problems, "findings": [*map(vars, findings)]})
    else:
        say_table((f.level.replace("problem", "PROBLEM"), f.subject, f.message) for f in findings)
    if problems:
        raise typer.Exit(1)
