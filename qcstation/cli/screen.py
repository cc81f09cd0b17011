"""Opens the operator's screen, for `bench`, `assemble`, `study` and `demo`."""

from typing import TypeVar

from qcstation.bench.controller import JobRequest
from qcstation.bench.events import Notice
from qcstation.cli.output.terminal import has_terminal
from qcstation.cli.shutdown import quit_screen_on_shutdown
from qcstation.errors import Refusal
from qcstation.records.access import open_bench_ledger
from qcstation.records.backups import has_been_used
from qcstation.records.sqlite_file import format_of, translate_errors
from qcstation.records.writer import new_database_notice
from qcstation.station.station_file import Station
from qcstation.ui.app import BenchApp
from qcstation.ui.base_app import BaseApp

Outcome = TypeVar("Outcome")


def run_screen(
    station: Station, request: JobRequest, *, without_terminal: str, news: Notice | None = None
) -> None:
    """Runs the screen until it is closed. `without_terminal` is the remedy if there is none."""
    if not has_terminal():
        raise Refusal(f"The screen needs a terminal. {without_terminal}")
    with translate_errors(station.database):
        if not format_of(station.database):
            was_used = has_been_used(station.database)
            notice = new_database_notice(station.database, was_used=was_used)
            news = Notice(notice, "warning" if was_used else "info")
    with open_bench_ledger(station.database) as ledger:
        run_app(BenchApp(station, ledger, request, news=news))


def run_app(app: BaseApp[Outcome]) -> Outcome | None:
    """Runs an application until the user quits, or the computer shuts down."""
    with quit_screen_on_shutdown(lambda: app.call_later(app.exit)):
        return app.run_until_quit()
