"""A station of simulated gauges in a folder of its own, and a shift on it with nobody there."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from queue import SimpleQueue

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.engine_job import EngineJob
from qcstation.bench.engine_progress import EngineProgress
from qcstation.bench.events import BenchEvent, GaugeRead, Stopped
from qcstation.bench.open_batch import open_or_resume
from qcstation.bench.setup import BenchSetup
from qcstation.clock import now
from qcstation.errors import Refusal
from qcstation.exports.content.selection import Issuer
from qcstation.exports.formats import FORMATS, export
from qcstation.gauges.plugins import load
from qcstation.records.access import open_bench_ledger
from qcstation.records.batches import Order
from qcstation.records.engines import find_engines
from qcstation.records.events import SignalRaised
from qcstation.records.ledger import Ledger
from qcstation.records.stock import Stock, adjust
from qcstation.records.tables import Batch
from qcstation.records.writer import create_database
from qcstation.schemes.scheme import pair_text
from qcstation.station.station_file import Station, load_station
from qcstation.text import count_of

OPERATOR = "op 14"
PIECES = 60
ENGINES = 3
_OPENING_STOCK = 8
_TIMEOUT_SECONDS = 60


@contextmanager
def demo_bench(parent: Path) -> Iterator[tuple[Station, Ledger]]:
    """Opens a demo station in a new folder, so that it can meet no database but its own."""
    prefix = f"{now():%Y%m%d-%H%M%S}-"
    try:
        parent.mkdir(parents=True, exist_ok=True)
        folder = tempfile.mkdtemp(prefix=prefix, dir=parent)
    except OSError:
        folder = tempfile.mkdtemp(prefix=f"qcstation-demo-{prefix}")
    with load("qcstation.demos", "bench")(Path(folder)) as path:
        station = load_station(path)
        create_database(station.database)
        with open_bench_ledger(station.database) as ledger:
            assembled = {plan.part for each in station.assemblies.values() for plan in each.plans}
            parts = [part for part in station.plans if part not in assembled]
            for number, part in enumerate(parts, 1):
                order = Order(f"WO-100{number}", f"LOT-7{number}", "Demo customer")
                open_or_resume(station, ledger, part, f"DEMO-{number}", OPERATOR, order)
            for item in Stock(ledger.records).items():
                for grade in item.grading.grades:
                    adjust(ledger, item, grade.name, _OPENING_STOCK, OPERATOR, "opening stock")
            yield station, ledger


def next_engine(ledger: Ledger) -> str:
    """The serial of the demo's next engine."""
    with ledger.lock:
        return f"ENG-{1001 + len(find_engines(ledger.records))}"


def run_unattended(station: Station, ledger: Ledger) -> Iterator[str]:
    """Measures and exports each batch, builds engines, and gives the lines of a summary."""
    records = ledger.records
    station.exports.mkdir()
    for batch in records.batches()[::-1]:
        _measure(station, ledger, batch)
        tally = records.tally(batch)
        yield f"{batch.name}  {batch.part}  {station.plans[batch.part].description}"
        yield f"  {count_of(tally.pieces, 'piece')}: {tally}"
        if tally.grades:
            yield "  grades " + ", ".join(f"{g} {n}" for g, n in sorted(tally.grades.items()))
        serials = {each.piece.piece: each.piece.serial for each in records.stored_pieces(batch)}
        for _, signal in records.events_of(batch, SignalRaised):
            yield f"  signal: {signal.reason} (piece {serials[signal.piece]})"
        for format in (FORMATS["csv"], FORMATS["xlsx"], FORMATS["pdf"]):
            path = station.exports / format.file_name(batch.name)
            export(records, [batch], format, path, issuer=Issuer.of(station))
            yield f"  wrote {path}"
    for name, assembly in station.assemblies.items():
        yield f"{name}  {assembly.description}"
        yield from _assemble(station, ledger, name)


def _measure(station: Station, ledger: Ledger, batch: Batch) -> None:
    events: SimpleQueue[BenchEvent] = SimpleQueue()
    with BatchJob(BenchSetup(ledger, station.gauges, OPERATOR, events.put), batch) as job:
        _wait_until(events, lambda: sum(job.view().links.values()) == len(job.gauges))
        for _ in range(PIECES * len(job.plan.measured_points)):
            job.press()
            while not isinstance(_next_event(events), GaugeRead):
                pass


def _assemble(station: Station, ledger: Ledger, name: str) -> Iterator[str]:
    events: SimpleQueue[BenchEvent] = SimpleQueue()
    setup = BenchSetup(ledger, station.gauges, OPERATOR, events.put)
    with EngineJob(setup, station, name) as job:

        def has_moved_from(before: EngineProgress) -> bool:
            with ledger.lock:
                return job.progress is not before

        def press_and_wait() -> None:
            before = job.progress
            job.press()
            _wait_until(events, lambda: has_moved_from(before))

        _wait_until(events, lambda: sum(job.view().links.values()) == len(job.gauges))
        for _ in range(ENGINES):
            job.enter(next_engine(ledger))
            while job.progress.position:
                press_and_wait()
            engine = job.progress.engine
            assert engine
            pairs = "  ".join(pair_text(each.fitting.pair) for each in engine.standing.values())
            yield f"  engine {engine.serial} {engine.progress}: {pairs}"
        left = sorted((job.shells(job.progress.bearings) or {}).items())
        yield "  left in stock " + ", ".join(f"{grade} {count}" for grade, count in left)


def _wait_until(events: SimpleQueue[BenchEvent], condition: Callable[[], object]) -> None:
    while not condition():
        _next_event(events)


def _next_event(events: SimpleQueue[BenchEvent]) -> BenchEvent:
    if isinstance(event := events.get(timeout=_TIMEOUT_SECONDS), Stopped):
        raise Refusal(event.message)
    return event
