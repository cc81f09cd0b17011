"""`qcstation record`: the bench on standard input and output."""

import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import Annotated

import typer

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.daily_backup import daily_backup
from qcstation.bench.events import BenchEvent, Changed, FinishedPiece, Notice, Stopped, Voided
from qcstation.bench.open_batch import open_or_resume, plan_notice
from qcstation.bench.setup import BenchSetup
from qcstation.cli.options.common import (
    AsJson,
    BatchName,
    Config,
    Customer,
    Lot,
    Operator,
    OrderNumber,
    Part,
    Quantity,
)
from qcstation.cli.output.piece import piece_line, void_line
from qcstation.cli.output.terminal import printable_lines, warn
from qcstation.cli.streams import LinePrinter, decode_input, is_output_closed
from qcstation.errors import Refusal
from qcstation.plant.background_sync import SyncStatus, background_sync
from qcstation.records.access import open_bench_ledger
from qcstation.records.batches import Order
from qcstation.records.ledger import Ledger
from qcstation.records.lots import sampling_of
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station, load_station
from qcstation.text import count_of

_LONGEST_LINE = 4096
_STALLED = "Nothing is reading the output. Recording goes on, and the lines are held."
_REMEDIES = {
    "mastering": "Type: master",
    "drift": "Type: master",
    "temperature": "Type, for instance: temperature 21.5",
}


def record(
    part: Part,
    batch: BatchName,
    operator: Operator,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many pieces.")] = None,
    order: OrderNumber = None,
    lot: Lot = None,
    customer: Customer = None,
    quantity: Quantity = None,
    dead_time: Annotated[
        float | None,
        typer.Option(min=0, max=60, metavar="SECONDS", help="Ignore a press this soon after one."),
    ] = None,
    voids: Annotated[
        bool, typer.Option("--voids", help="Also print a line when redo voids a piece.")
    ] = False,
    as_json: AsJson = False,
    config: Config = None,
) -> None:
    """Run the bench with no screen. It prints each piece once that is on disk.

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
    if is_output_closed():
        raise Refusal("Standard output is closed, so no verdict could be shown. Leave it open.")
    station = load_station(config)
    station.check()
    if dead_time is None:
        dead_time = station.dead_time or 0.0
    with open_bench_ledger(station.database) as ledger:
        with ledger.transaction():
            opened = open_or_resume(
                station, ledger, part, batch, operator, Order(order, lot, customer, quantity)
            )
            recorder = Recorder(
                station,
                ledger,
                opened,
                operator,
                dead_time=dead_time,
                count=count,
                voids=voids,
                as_json=as_json,
            )
        if notice := plan_notice(station, opened):
            warn(notice)
        if lot_plan := sampling_of(opened).lot_text:
            warn(f"{lot_plan}.")
        recorder.run()
    recorder.finish()


class Recorder:
    """Runs a batch: lines of standard input are its commands, and each piece is printed."""

    def __init__(
        self,
        station: Station,
        ledger: Ledger,
        batch: Batch,
        operator: str,
        *,
        dead_time: float,
        count: int | None,
        voids: bool,
        as_json: bool,
    ) -> None:
        setup = BenchSetup(
            ledger,
            station.gauges,
            operator,
            self._on_event,
            dead_time=dead_time,
            double_press=station.double_press or 0.0,
            group_separator=station.group_separator,
        )
        self._job = BatchJob(setup, batch)
        self._station, self._pieces_left, self._as_json = station, count, as_json
        self._identity = ledger.station
        self._output, self._messages = LinePrinter(sys.stdout), LinePrinter(sys.stderr)
        self._last_serial = ""
        self._print_voids = voids
        self._voided: list[str] = []
        """The serials that were voided since the last piece's line."""
        self._never_connected = set(self._job.gauges)
        self._ready = False
        self._done = Event()
        self._interrupted = False
        self._failure: str | None = None

    def run(self) -> None:
        """Records until the count is reached, no reading can come, or it is stopped or fails."""
        station = self._station
        with (
            background_sync(station) as sync,
            daily_backup(station, self._identity) as backup_problem,
            self._job,
        ):
            try:
                self._report_until_done(sync, backup_problem)
            except KeyboardInterrupt:
                self._interrupted = True

    def finish(self) -> None:
        """Waits for the lines that are held, until it is told to stop, and reports a failure."""
        with suppress(KeyboardInterrupt):
            while not self._output.wait(0.5) and not self._interrupted:
                pass
        if self._output.failure or self._output.lines_held:
            self._failure = self._failure or (
                f"Every piece up to {self._last_serial} is recorded, but not every line could be"
                f" printed ({self._output.failure or 'nothing is reading them'}). Check what reads"
                " the output."
            )
        if self._failure:
            self._warn(f"qcstation: {self._failure}")  # standard error may have stalled too
        self._messages.wait(0.5)
        if self._failure:
            raise typer.Exit(2)

    def _report_until_done(
        self, sync: Callable[[], SyncStatus | None], backup_problem: Callable[[], str | None]
    ) -> None:
        """Tells of each trouble beside the job as it begins."""
        sync_problem, told = None, set[str | None]()
        # A wait without a time-out is deaf to Ctrl+C on Windows.
        while not (self._done.wait(0.5) or self._output.failure):
            if (status := sync()) and status.problem != sync_problem:
                sync_problem = status.problem
                self._warn(f"{status}. {sync_problem or ''}")
            troubles = {backup_problem(), _STALLED if self._output.seconds_stalled > 1 else None}
            for trouble in filter(None, troubles - told):
                self._warn(trouble)
            told = troubles

    def _on_event(self, event: BenchEvent) -> None:
        match event:
            case FinishedPiece():
                self._print_piece(event)
            case Voided():
                self._note_void(event)
            case Notice():
                self._warn(event.message)
            case Stopped():
                self._failure = event.message
                self._done.set()
            case Changed() if not self._ready:
                self._announce_when_connected()

    def _print_piece(self, piece: FinishedPiece) -> None:
        voided, self._voided = self._voided, []
        if self._pieces_left:
            self._pieces_left -= 1
        self._print(piece_line(piece, as_json=self._as_json, voided=voided), piece.serial)

    def _note_void(self, void: Voided) -> None:
        self._voided.append(void.serial)
        if self._pieces_left:
            self._pieces_left += 1
        if self._print_voids:
            self._print(void_line(void, as_json=self._as_json), void.serial)

    def _print(self, line: str, serial: str) -> None:
        self._last_serial = serial
        self._output.print(line)
        if self._pieces_left == 0 or self._output.failure:
            self._job.halt()
            self._done.set()

    def _warn(self, message: str) -> None:
        self._messages.print(printable_lines(message))

    def _announce_when_connected(self) -> None:
        view = self._job.view()
        # A settle gauge's link drops again until its stream begins, which may wait for "ready".
        self._never_connected -= {gauge for gauge, up in view.links.items() if up}
        if not self._never_connected:
            self._ready = True
            self._warn("ready")
            if view.obstacle:
                self._warn(f"{view.obstacle.message} {_REMEDIES.get(view.obstacle.cause, '')}")
            Thread(target=self._read_input, name="standard input", daemon=True).start()

    def _read_input(self) -> None:
        # Unbuffered, since a daemon thread that holds sys.stdin's lock aborts Python's exit.
        with suppress(OSError), open(0, "rb", buffering=0, closefd=False) as stdin:
            while line := stdin.readline(_LONGEST_LINE):
                if (text := decode_input(line)) is None:
                    self._job.note_lost_input("A line of input was not used: send it as UTF-8.")
                else:
                    self._run_line(text.strip())
        if not (self._done.is_set() or any(gauge.port for gauge in self._job.gauges.values())):
            self._end_with_input()

    def _end_with_input(self) -> None:
        """Stops, since every reading is typed and no more can come."""
        self._job.halt("The input has ended.")
        if self._pieces_left and not self._failure:
            short = count_of(self._pieces_left, "piece")
            self._failure = f"The input ended {short} short of --count."
        self._done.set()

    def _run_line(self, line: str) -> None:
        job = self._job
        word, _, rest = line.partition(" ")
        match word.casefold(), rest:
            case "end", "":
                job.end()
            case "redo", "":
                job.redo()
            case "confirm", "":
                job.confirm()
            case "master", "":
                job.master()
            case ("go" | "no-go" | "nogo") as answer, "":
                job.check(answer == "go")
            case "temperature", _:
                job.set_temperatures(rest)
            case "answer", _:
                job.answer(rest)
            case "serial", _:
                job.scan(rest)
            case _:
                job.enter(line)
