"""`qcstation demo`."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.output.terminal import has_terminal, say
from qcstation.cli.screen import run_app
from qcstation.demo import demo_bench, run_unattended
from qcstation.ui.demo_app import DemoApp


def demo(
    folder: Annotated[
        Path, typer.Option(help="Each run makes a new folder in this one.", readable=False)
    ] = Path("qcstation-demo"),
) -> None:
    """Run the bench on simulated gauges, with no set-up.

    Without a terminal it measures its batches unattended, writes their exports and exits.
    """
    with demo_bench(folder) as (station, ledger):
        if has_terminal():
            run_app(DemoApp(station, ledger))
        else:
            for line in run_unattended(station, ledger):
                say(line)
    say(f"The demo's records stay in {station.path.parent}. To audit them:")
    say(f'  qcstation verify --config "{station.path}"')
