"""The bench's application, with a simulated operator who presses the foot switch."""

from collections.abc import Iterator

from textual.binding import Binding

from qcstation.bench.batch_job import BatchJob
from qcstation.bench.controller import JobRequest
from qcstation.bench.engine_job import EngineJob
from qcstation.demo import OPERATOR, next_engine
from qcstation.records.ledger import Ledger
from qcstation.station.station_file import Station
from qcstation.ui.app import BenchApp
from qcstation.ui.widgets.panel import Phrase, Tone

_TICK_SECONDS = 0.45
# How long the operator waits, so that a viewer can read the screen.
_TICKS_ON_A_VERDICT = 2
_TICKS_ON_A_PAIR = 6


class DemoApp(BenchApp):
    """Begins with the demo's first batch, and measures by itself until it is paused."""

    BINDINGS = [Binding("f12", "pause", show=False, tooltip="pause or run the demo")]

    def __init__(self, station: Station, ledger: Ledger) -> None:
        first = ledger.records.batches()[-1]
        super().__init__(station, ledger, JobRequest(first.part, first.name, OPERATOR))
        self._paused = False
        self._ticks_waited = 0

    def on_ready(self) -> None:
        self.set_interval(_TICK_SECONDS, self._tick)

    def action_pause(self) -> None:
        self._paused = not self._paused

    def status(self) -> Iterator[Phrase]:
        yield from super().status()
        yield f"DEMO: F12 {'runs' if self._paused else 'pauses'}", Tone.WARNING

    def _tick(self) -> None:
        if self._paused:
            return
        match self.controller.job:
            case BatchJob() as job:
                self._measure(job)
            case EngineJob() as job if self.job_screen.is_active:
                self._assemble(job)

    def _measure(self, job: BatchJob) -> None:
        between_pieces = not job.view().in_hand.begun
        self._ticks_waited = self._ticks_waited + 1 if between_pieces else 0
        rested = self._ticks_waited > _TICKS_ON_A_VERDICT
        # Under a dialog it finishes the piece in hand and rests, as an operator would.
        if not between_pieces or (self.job_screen.is_active and rested):
            job.press()

    def _assemble(self, job: EngineJob) -> None:
        progress = job.progress
        self._ticks_waited = 0 if progress.due and not progress.refused else self._ticks_waited + 1
        if 0 < self._ticks_waited <= _TICKS_ON_A_PAIR:
            return
        self._ticks_waited = 0
        if progress.position:
            job.press()
        else:
            job.enter(next_engine(self.controller.ledger))
