"""A bench in simulated time: the real job, records and frames, with no port and no thread.

Each frame ends in the number of the part that was really in the gauge. The pattern passes over it,
but the raw frame is recorded, so the records themselves show which parts a piece was read from.
"""

import heapq
import itertools
from contextlib import ExitStack
from dataclasses import dataclass

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.events import FinishedPiece, Notice, Stopped, Voided
from qcstation.bench.open_batch import open_or_resume
from qcstation.bench.setup import BenchSetup
from qcstation.gauges.events import Link
from qcstation.gauges.request_reply import PortState
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order
from qcstation.station.station_file import load_station

CHANNELS = {"wall": 1, "side": 2, "block": 3}
WILD, ERROR, GARBLED, SILENT = "wild", "error", "garbled", "silent"
"""What a badly seated probe can give."""

_GAUGE = r"""
[gauges.{name}]
protocol = "pattern"
port = "simulated"
channel = {channel}
unit = "mm"
trigger = "{trigger}"
pattern = '(?P<channel>\d) (?P<value>[+-]\d+\.\d{{3}}) #\d+'
error = '(?P<channel>\d) E'
"""
_TRIGGER_KEYS = {
    "button": "",
    "request": "request = '{channel}'",
    "settle": "settle = { seconds = 0.25, band = 0.001 }",
}
_EMPTY = 0
_FRAME_GAP = 0.125


@dataclass(frozen=True)
class Layout:
    """A station, and how it is worked."""

    part: str
    """The keys of its one part."""
    trigger: str = "button"
    fixture: bool = False
    """The gauges `wall` and `side` are read at one press."""
    scans: bool = False
    on_screen: bool = True
    """With the screen's dead time and double press, which `record` goes without."""
    double_press: float = 1.0
    drift: bool = True
    """The master has a limit on drift."""

    def station_file(self):
        gauges = (
            _GAUGE.format(name=name, channel=channel, trigger=self.trigger)
            + _TRIGGER_KEYS[self.trigger]
            + ('\nfixture = "nest"\n' if self.fixture and name != "block" else "\n")
            for name, channel in CHANNELS.items()
        )
        masters = "[masters.RING]\nsize = 30\nevery_pieces = 7\n"
        masters += "drift = 0.002\n" if self.drift else ""
        return f"{''.join(gauges)}{masters}[parts.P]\nrules = 'none'\n{self.part}"


class SimulatedBench(ExitStack):
    """Also stands in for the job's `GaugePorts`, around the real state of a port."""

    def __init__(self, layout, folder):
        super().__init__()
        (folder / "station.toml").write_text(layout.station_file())
        self.layout, self._station = layout, load_station(folder)
        self.ledger = self.enter_context(open_ledger(self._station.database))
        # No test here cuts the power, and waiting for the disk would be most of the time.
        self.ledger._connection.execute("PRAGMA synchronous = OFF")
        self.batch = open_or_resume(self._station, self.ledger, "P", "L1", "op 14", Order())
        self.now, self.plugged, self.asleep = 0.0, True, False
        self.seated = {}
        """By gauge: the number of the part in it, and its size in µm or a fault."""
        self.alarms, self.verdicts, self.voids = [], [], []
        self._timers, self._timer_order = [], itertools.count()
        self.start_job()

    def start_job(self):
        on_screen = {"dead_time": 0.25, "double_press": self.layout.double_press}
        setup = BenchSetup(
            self.ledger,
            self._station.gauges,
            "op 14",
            self._on_event,
            monotonic=lambda: self.now,
            call_later=self._call_later,
            poll_interval=0,
            ports=self._open_port,
            **on_screen if self.layout.on_screen else {},
        )
        self._timers.clear()
        self.job = BatchJob(setup, self.batch).__enter__()

    def trigger(self, gauges):
        """Takes a reading in the station's way: a button, the foot switch, or holding still."""
        if self.layout.trigger == "button":
            self._receive(b"".join(map(self._frame, gauges)))
        elif self.layout.trigger == "request":
            self.job.press()
            self._receive(b"")
        else:
            self.stream(4)

    def lift_part(self):
        self.seated = {}
        if self.layout.trigger == "settle":
            self.stream(2)

    def stream(self, frames):
        for _ in range(frames):
            self.now += _FRAME_GAP
            self._receive(b"".join(map(self._frame, self.job.gauges)))

    def wait(self, seconds):
        """Lets time pass. Settle gauges go on sending, though less often than real ones."""
        end = self.now + seconds
        while self.now < end:
            self.now = min(self.now + 0.6, end)
            streams = self.job.gauges if self.layout.trigger == "settle" else ()
            self._receive(b"".join(map(self._frame, streams)))

    def unplug(self):
        self.plugged = False
        self._announce(up=False)

    def plug(self):
        self.plugged = True
        self.start()

    # What the job asks of its ports

    def start(self):
        self._port.on_open(self.now)
        self._announce(up=True)

    def stop(self):
        pass

    def request(self, name):
        self._port.queue_request(name)

    def _open_port(self, gauges, listener):
        self._gauges, self._listener = list(gauges), listener
        port = self._port = PortState(self._gauges)
        self.can_request, self.hold, self.release = port.can_request, port.hold, port.release
        return self

    def _announce(self, up):
        self._listener([Link(gauge.name, up, "The cable is out.") for gauge in self._gauges], 0)

    def _frame(self, gauge):
        part, size = self.seated.get(gauge, (0, _EMPTY))
        if size == SILENT or self.asleep:
            return b""
        if size == ERROR:
            return b"%d E\r" % CHANNELS[gauge]
        if size == GARBLED:
            return b"? +1.9#0\r"
        microns = 99_999 if size == WILD else size
        return b"%d %+.3f #%d\r" % (CHANNELS[gauge], microns / 1000, part)

    def _receive(self, data):
        """Passes bytes to the port, and answers each request that it then sends."""
        while self._timers and self._timers[0][0] <= self.now:
            heapq.heappop(self._timers)[-1]()
        while True:
            self.now += 0.001
            if self.plugged:
                self._port.receive(data, self.now)
            else:
                self._port.on_close(self.now, "The cable is out.")
            self._listener(self._port.take_events(), 0)
            if not (command := self.plugged and self._port.next_command(self.now)):
                return
            [gauge] = (name for name, channel in CHANNELS.items() if channel == int(command))
            data = self._frame(gauge)

    def _call_later(self, seconds, function):
        heapq.heappush(self._timers, (self.now + seconds, next(self._timer_order), function))

    def _on_event(self, event):
        assert not isinstance(event, Stopped), event
        if isinstance(event, FinishedPiece):
            self.verdicts.append(event)
        elif isinstance(event, Voided):
            self.voids.append(event)
        elif isinstance(event, Notice) and event.level == "error":
            self.alarms.append(event.message)
