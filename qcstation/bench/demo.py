"""A station of simulated gauges in a folder of its own, and a shift on it with nobody there."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from queue import SimpleQueue

from qcstation.bench.bench import Bench
from qcstation.bench.events import BenchEvent, Judged, Stopped
from qcstation.bench.metering import now
from qcstation.bench.opening import take_up
from qcstation.errors import Refusal
from qcstation.gauges.plugins import load
from qcstation.records.batches import Order
from qcstation.records.ledger import Ledger, open_ledger
from qcstation.records.tables import Batch, Kind
from qcstation.station import Station, load_station
from qcstation.text import counted

OPERATOR = "op 14"
PIECES = 60
_PATIENCE = 60


@contextmanager
def demo_bench(parent: Path) -> Iterator[tuple[Station, Ledger]]:
    """Every run has a new folder, so the demo can meet no database but its own."""
    prefix = f"{now():%Y%m%d-%H%M%S}-"
    try:
        parent.mkdir(parents=True, exist_ok=True)
        folder = tempfile.mkdtemp(prefix=prefix, dir=parent)
    except OSError:
        folder = tempfile.mkdtemp(prefix=f"qcstation-demo-{prefix}")
    with load("qcstation.demos", "bench")(Path(folder)) as path:
        station = load_station(path)
        with open_ledger(station.database) as ledger:
            for number, part in enumerate(station.plans, 1):
                order = Order(f"WO-100{number}", f"LOT-7{number}", "Demo customer")
                take_up(station, ledger, part, f"DEMO-{number}", OPERATOR, order)
            yield station, ledger


def run_unattended(station: Station, ledger: Ledger) -> Iterator[str]:
    """Measures and exports each batch, and gives the lines of a summary."""
    from qcstation.exchange.export import export, file_name

    records = ledger.records
    station.exports.mkdir()
    for batch in records.batches()[::-1]:
        _measure(station, ledger, batch)
        tally = records.tally(batch)
        yield f"{batch.name}  {batch.part}  {station.plans[batch.part].description}"
        yield f"  {counted(tally.pieces, 'piece')}: {tally}"
        if tally.grades:
            yield "  grades " + ", ".join(f"{g} {n}" for g, n in sorted(tally.grades.items()))
        for signal in records.events(batch, Kind.SIGNAL)[:3]:
            yield f"  signal: {signal.reason}"
        for format in ("csv", "xlsx", "pdf"):
            path = station.exports / file_name(batch.name, format)
            export(records, [batch], format, path, site=station.site)
            yield f"  wrote {path}"


def _measure(station: Station, ledger: Ledger, batch: Batch) -> None:
    events: SimpleQueue[BenchEvent] = SimpleQueue()
    with Bench(ledger, batch, station.gauges, OPERATOR, events.put) as bench:
        while sum(bench.view().links.values()) < len(bench.gauges):
            events.get(timeout=_PATIENCE)
        for _ in range(PIECES):
            for _ in bench.plan.points:
                bench.press()
            while not isinstance(event := events.get(timeout=_PATIENCE), Judged):
                if isinstance(event, Stopped):
                    raise Refusal(event.message)
