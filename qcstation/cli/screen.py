"""Opens the operator's screen, for `bench`, `assemble` and `study`."""

from qcstation.bench.controller import JobRequest
from qcstation.cli.output.terminal import has_terminal
from qcstation.errors import Refusal
from qcstation.records.ledger import open_ledger
from qcstation.station.station_file import Station
from qcstation.ui.app import BenchApp


def run_screen(station: Station, request: JobRequest, *, without_terminal: str) -> None:
    """Runs the screen until it is closed. `without_terminal` is the remedy if there is none."""
    if not has_terminal():
        raise Refusal(f"The screen needs a terminal. {without_terminal}")
    with open_ledger(station.database) as ledger:
        BenchApp(station, ledger, request).run_until_quit()
