"""`qcstation demo`, `bench` and `record`: the bench, with a screen and without."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.options.common import BatchName, Customer, Lot, Operator, OrderNumber, Part
from qcstation.cli.output.terminal import AsJson, Config, need_terminal, say

commands = typer.Typer()


@commands.command()
def demo(
    folder: Annotated[
        Path, typer.Option(help="Each run makes a new folder in this one.", readable=False)
    ] = Path("qcstation-demo"),
) -> None:
    """Run the bench on simulated gauges, with no set-up.

    Without a terminal it measures its batches unattended, writes their exports and exits.
    """
    from qcstation.demo import demo_bench, run_unattended

    with demo_bench(folder) as (station, ledger):
        if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
            from qcstation.ui.demo_app import DemoApp

            DemoApp(station, ledger).work()
        else:
            for line in run_unattended(station, ledger):
                say(line)
    say(f"The demo's records stay in {station.path.parent}. To audit them:")
    say(f'  qcstation verify --config "{station.path}"')


@commands.command()
def bench(
    part: Part = "",
    batch: BatchName = "",
    operator: Operator = "",
    order: OrderNumber = None,
    lot: Lot = None,
    customer: Customer = None,
    config: Config = None,
) -> None:
    """Open the operator's screen. It asks for whatever is not given."""
    from qcstation.records.batches import Order
    from qcstation.records.ledger import open_ledger
    from qcstation.station.station_file import load_station
    from qcstation.ui.app import BenchApp
    from qcstation.ui.screens.choose_job import JobRequest

    station = load_station(config)
    station.check(part if not batch else "")
    need_terminal("`qcstation record` is the bench without one.")
    with open_ledger(station.database) as ledger:
        BenchApp(
            station, ledger, JobRequest(part, batch, operator, Order(order, lot, customer))
        ).work()


@commands.command()
def record(
    part: Part,
    batch: BatchName,
    operator: Operator,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many pieces.")] = None,
    order: OrderNumber = None,
    lot: Lot = None,
    customer: Customer = None,
    dead_time: Annotated[
        float | None,
        typer.Option(min=0, max=60, metavar="SECONDS", help="Ignore a press this soon after one."),
    ] = None,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Run the bench with no screen, and print each piece once it is committed.

    \b
    Lines on standard input:
      (empty)              the foot switch
      end, redo, confirm   as the screen's keys
      go, no-go            answer a check
      master               take the next readings as the masters'
      temperature 23 21.5  of the parts, and of the master if it differs
      answer TEXT          the cause of a signal, or the action taken
      serial TEXT          name the piece; so does any other text
      1.994                a reading of a keyboard gauge
    """
    from qcstation.bench.open_batch import open_or_resume, plan_notice
    from qcstation.cli.commands.record import Recorder
    from qcstation.cli.output.terminal import warn
    from qcstation.records.batches import Order
    from qcstation.records.ledger import open_ledger
    from qcstation.station.station_file import load_station

    station = load_station(config)
    station.check()
    pause = (station.dead_time or 0.0) if dead_time is None else dead_time
    with open_ledger(station.database) as ledger:
        with ledger.transaction():
            opened = open_or_resume(
                station, ledger, part, batch, operator, Order(order, lot, customer)
            )
            recorder = Recorder(station, ledger, opened, operator, pause, count, as_json)
        if notice := plan_notice(station, opened):
            warn(notice)
        recorder.run()
