"""The bench's application: it opens and closes benches, and moves between screens."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack

from textual.app import App
from textual.binding import Binding

from qcstation.bench.bench import Bench
from qcstation.bench.events import Notice
from qcstation.bench.metering import KEYBOARD
from qcstation.bench.opening import plan_notice, take_up
from qcstation.bench.syncing import background_sync
from qcstation.errors import Refusal
from qcstation.records.ledger import Ledger
from qcstation.records.tables import Batch
from qcstation.station import Station
from qcstation.text import entered
from qcstation.ui.bench_screen import BenchScreen
from qcstation.ui.help import BENCH, Help
from qcstation.ui.lists import Phrase
from qcstation.ui.start import Job, StartForm

DEAD_TIME = 0.25
_RESUMABLE = 30


class StationApp(App[Refusal | None]):
    """The look and the keys that every screen of the station shares."""

    CSS_PATH = "station.tcss"
    TITLE = "qcstation"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (100, "wide")]
    VERTICAL_BREAKPOINTS = [(0, "short"), (36, "tall")]
    BINDINGS = [
        Binding("ctrl+q", "quit", "Quit", priority=True),
        Binding("ctrl+l", "toggle_dark", show=False, priority=True),
    ]

    def __init__(self, station: Station, ledger: Ledger) -> None:
        super().__init__()
        self.station, self.ledger = station, ledger
        self.dead_time = DEAD_TIME if station.dead_time is None else station.dead_time
        self.set_class(any(g.protocol == KEYBOARD for g in station.gauges.values()), "gauges-type")

    def work(self) -> None:
        """Runs until the user quits. A refusal to start is raised once the screen is gone."""
        if refusal := self.run():
            raise refusal
        if self.return_code:
            raise SystemExit(self.return_code)


class BenchApp(StationApp):
    def __init__(self, station: Station, ledger: Ledger, job: Job) -> None:
        super().__init__(station, ledger)
        self.export_progress: float | None = None
        self.bench_screen = BenchScreen()
        self._job = job
        self._running_bench = ExitStack()
        self._syncing = ExitStack()
        self._sync_status = self._syncing.enter_context(background_sync(station))

    @property
    def bench(self) -> Bench | None:
        return self.bench_screen.bench

    async def on_mount(self) -> None:
        await self.push_screen(self.bench_screen)
        job = self._job
        if not (job.part and job.batch and job.operator):
            self._offer(job)
            return
        try:
            self.start(job)
        except Refusal as refusal:
            self.exit(refusal)

    def on_unmount(self) -> None:
        self._running_bench.close()
        self._syncing.close()

    def start(self, job: Job) -> None:
        operator = entered(job.operator, "operator's name")
        station, screen = self.station, self.bench_screen
        # One transaction, so that a batch is not left open on gauges that cannot record.
        with self.ledger.transaction():
            self._refuse_with_piece_in_hand()
            batch = take_up(station, self.ledger, job.part, job.batch, operator, job.order)
            bench = Bench(self.ledger, batch, station.gauges, operator, screen.tell, self.dead_time)
            if self.bench:
                self.bench.halt()
        self._running_bench.close()
        changed = plan_notice(station, batch)
        screen.follow(bench, Notice(changed) if changed else None)
        self._running_bench.enter_context(bench)

    def amend(self, batch: Batch, change: Callable[[Ledger], object]) -> None:
        """Changes a batch's records, and lets the bench catch up if it is on that batch."""
        with self.ledger.lock:
            running = self.bench is not None and self.bench.batch.seq == batch.seq
            if running:
                self._refuse_with_piece_in_hand()
            change(self.ledger)
            if self.bench:
                self.bench.reload()

    def status(self) -> Iterator[Phrase]:
        if self.export_progress is not None:
            yield f"export {self.export_progress:.0%}", "next"
        if sync := self._sync_status():
            yield str(sync), "fail" if sync.diverged else "undecided" if sync.problem else None

    def action_help(self) -> None:
        self.push_screen(Help(BENCH))

    def action_choose(self) -> None:
        bench = self.bench
        self._offer(Job(bench.plan.part, operator=bench.operator) if bench else self._job)

    def action_history(self) -> None:
        from qcstation.ui.history import HistoryScreen

        self.push_screen(HistoryScreen())

    def action_export(self) -> None:
        from qcstation.ui.exporting import export_form

        if self.bench:
            self.push_screen(export_form(self, self.bench.batch))

    def _offer(self, job: Job) -> None:
        with self.ledger.lock:
            records = self.ledger.records
            still_open = [
                b for b in records.batches(limit=_RESUMABLE) if records.state(b) == "open"
            ]
        self.push_screen(StartForm(self.station, still_open, job, self.start))

    def _refuse_with_piece_in_hand(self) -> None:
        view = self.bench.view() if self.bench else None
        if view and view.in_hand.piece and not view.halted:
            raise Refusal("A piece is in hand. Finish it, or end it with F3, first.")
