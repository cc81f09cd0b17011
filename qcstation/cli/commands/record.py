"""The bench on standard input and output."""

import signal
import sys
from contextlib import suppress
from threading import Event, Thread

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.events import BenchEvent, Changed, FinishedPiece, Notice, Stopped
from qcstation.cli.output.piece import piece_line
from qcstation.cli.output.terminal import warn
from qcstation.errors import Refusal
from qcstation.plant.background_sync import background_sync
from qcstation.records.ledger import Ledger
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station

_LONGEST_LINE = 4096
_HOW = {"master": "Type: master", "temperature": "Type, for instance: temperature 21.5", None: ""}


class Recorder:
    def __init__(
        self,
        station: Station,
        ledger: Ledger,
        batch: Batch,
        operator: str,
        dead_time: float,
        count: int | None,
        as_json: bool,
    ) -> None:
        self._bench = BatchJob(ledger, batch, station.gauges, operator, self._told, dead_time)
        self._station, self._left, self._as_json = station, count, as_json
        self._ready = False
        self._done = Event()
        self._failure: str | None = None

    def run(self) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with background_sync(self._station) as sync, self._bench, suppress(KeyboardInterrupt):
            if not self._bench.gauges:
                self._told(Changed())
            problem = None
            # A wait without a time-out is deaf to Ctrl+C on Windows.
            while not self._done.wait(0.5):
                if (status := sync()) and status.problem != problem:
                    problem = status.problem
                    warn(f"{status}. {problem or ''}")
        if self._failure:
            raise Refusal(self._failure)

    def _told(self, event: BenchEvent) -> None:
        match event:
            case FinishedPiece():
                self._print(event)
            case Notice():
                warn(event.message)
            case Stopped():
                self._failure = event.message
                self._done.set()
            case Changed() if not self._ready:
                self._announce_when_connected()

    def _print(self, piece: FinishedPiece) -> None:
        try:
            sys.stdout.write(piece_line(piece, self._as_json) + "\n")
            sys.stdout.flush()
        except OSError as error:
            self._failure = (
                f"Piece {piece.serial} is recorded, but its line cannot be printed"
                f" ({error.strerror}). Check what reads the output."
            )
        if self._left:
            self._left -= 1
        if self._left == 0 or self._failure:
            self._bench.halt()
            self._done.set()

    def _announce_when_connected(self) -> None:
        view = self._bench.view()
        if all(view.links.get(gauge) for gauge in self._bench.gauges):
            self._ready = True
            warn("ready")
            if view.obstacle:
                warn(f"{view.obstacle.message} {_HOW[view.obstacle.command]}")
            Thread(target=self._obey_input, name="standard input", daemon=True).start()

    def _obey_input(self) -> None:
        # Unbuffered, since a daemon thread that holds sys.stdin's lock aborts Python's exit.
        with suppress(OSError), open(0, "rb", buffering=0, closefd=False) as stdin:
            while line := stdin.readline(_LONGEST_LINE):
                self._obey(line.decode("utf-8-sig", errors="replace").strip())

    def _obey(self, line: str) -> None:
        bench = self._bench
        word, _, rest = line.partition(" ")
        match word.casefold(), rest:
            case "end", "":
                bench.end()
            case "redo", "":
                bench.redo()
            case "confirm", "":
                bench.confirm()
            case "master", "":
                bench.master()
            case ("go" | "no-go" | "nogo") as answer, "":
                bench.check(answer == "go")
            case "temperature", _:
                bench.set_temperatures(rest)
            case "answer", _:
                bench.answer(rest)
            case "serial", _:
                bench.scan(rest)
            case _:
                bench.enter(line)
