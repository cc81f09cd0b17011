"""A station in a folder, with a real database and a multiplexer on a pseudo-terminal."""

import queue
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.events import Changed, FinishedPiece, Notice
from qcstation.bench.open_batch import open_or_resume
from qcstation.bench.setup import BenchSetup
from qcstation.records.access import open_bench_ledger, open_records
from qcstation.records.batches import Order
from qcstation.station.station_file import load_station

from support.wire import Wire

PATIENCE = 20

GAUGES = """
[station]
name = "bench-1"
database = "records.db"
dead_time = 0

[gauges.wall]
protocol = "mitutoyo-mux"
port = "{port}"
channel = 1
unit = "mm"
{wall}

[gauges.block]
protocol = "mitutoyo-mux"
port = "{port}"
channel = 2
unit = "mm"
{block}

[gauges.hand]
protocol = "keyboard"
unit = "mm"
"""

PARTS = """
[parts.ONE]
designation = "30 A 34 x 20 - S5"
measure.s3 = { gauge = "wall", points = 1 }

[parts.B30A]
designation = "ISO 3547 - 30 A 34 x 20 - S5"
measure.s3 = { gauge = "wall", points = 2 }
measure.D_o = { gauge = "block" }

[parts.MAIN]
scheme = "iso13778-5"
measure.s3 = { gauge = "wall", points = 2 }
"""


def frame(value, channel=1):
    """A reading in the 01A layout. The value is text, so that its decimals are the test's."""
    sign, digits = ("-", value[1:]) if value.startswith("-") else ("+", value)
    return f"0{channel}A{sign}{digits:0>8}\r".encode()


class Shop(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = Path(folder)
        self.config = self.folder / "station.toml"
        self.database = self.folder / "records.db"
        self.wire = self.enter_context(Wire())
        self.configure()

    def configure(self, parts="", wall="", block=""):
        """Writes the station file, with more tables, and more keys for the two gauges."""
        gauges = GAUGES.format(port=self.wire.port, wall=wall, block=block)
        self.config.write_text(gauges + PARTS + parts, encoding="utf-8")

    @contextmanager
    def bench(self, part, batch="L1", operator="op 14", order=None, also_tell=None, **options):
        station = load_station(self.config)
        with open_bench_ledger(station.database) as ledger:
            opened = open_or_resume(station, ledger, part, batch, operator, order or Order())
            events = queue.SimpleQueue()

            def tell(event):
                if also_tell:
                    also_tell(event)
                events.put(event)

            setup = BenchSetup(ledger, station.gauges, operator, tell, **options)
            with BatchJob(setup, opened) as bench:
                running = Running(bench, ledger, self.wire, events)
                running.until(lambda: len(bench.view().links) == len(bench.gauges))
                yield running

    def measure(self, part, batch, *pieces, **options):
        """Records pieces, each a text of values in the order of the plan: "1.99 1.99 34.06"."""
        with self.bench(part, batch, **options) as running:
            return [running.piece(piece) for piece in pieces]

    def records(self):
        return open_records(self.database)


class Running:
    def __init__(self, bench, ledger, wire, events):
        self.bench, self.ledger, self.wire, self._events = bench, ledger, wire, events
        self._heard = []

    @property
    def pieces(self):
        return [event for event in self._drained() if isinstance(event, FinishedPiece)]

    @property
    def notices(self):
        return [event.message for event in self._drained() if isinstance(event, Notice)]

    @property
    def events(self):
        return self._drained()

    def send(self, data):
        """Sends bytes, and waits until the bench has dealt with the event that they make."""
        self._drained()
        self.wire.send(data)
        while not isinstance(self._next(), Changed):
            pass

    def read(self, *values, channel=1):
        for value in values:
            self.send(frame(value, channel))

    def stream(self, value, until=lambda: False, seconds=None):
        """Sends a value 100 times a second, until a condition holds or for a while."""
        deadline = time.monotonic() + (seconds or PATIENCE)
        while not until() and time.monotonic() < deadline:
            self.wire.send(frame(value))
            time.sleep(0.01)
        assert seconds or until()

    def piece(self, values):
        before = len(self.pieces)
        for point, value in zip(self.bench.plan.measured_points, values.split(), strict=True):
            if not point.gauge:
                self.bench.check(go={"go": True, "no-go": False}[value])
            elif point.gauge == "hand":
                self.bench.enter(value)
            else:
                self.read(value, channel=self.bench.gauges[point.gauge].channel)
        [piece] = self.pieces[before:]
        return piece

    def until(self, condition):
        while not condition():
            self._next()

    def _next(self):
        self._heard.append(self._events.get(timeout=PATIENCE))
        return self._heard[-1]

    def _drained(self):
        with self.ledger.lock:
            while not self._events.empty():
                self._next()
        return self._heard
