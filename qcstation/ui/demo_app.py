"""The bench with a simulated operator's foot on the switch."""

from collections.abc import Iterator

from textual.binding import Binding

from qcstation.bench.engine_job import EngineJob
from qcstation.demo import OPERATOR, next_engine
from qcstation.records.ledger import Ledger
from qcstation.station.station_file import Station
from qcstation.ui.app import BenchApp
from qcstation.ui.screens.choose_job import JobRequest
from qcstation.ui.widgets.status_lines import Phrase

_PRESS_EVERY = 0.45
_VERDICT_BEATS = 2
_FITTING_BEATS = 6


class DemoApp(BenchApp):
    BINDINGS = [Binding("ctrl+p", "pause", show=False)]

    def __init__(self, station: Station, ledger: Ledger) -> None:
        first = ledger.records.batches()[-1]
        super().__init__(station, ledger, JobRequest(first.part, first.name, OPERATOR))
        self._paused = False
        self._beats = 0

    def on_ready(self) -> None:
        self.set_interval(_PRESS_EVERY, self._tread)

    def action_pause(self) -> None:
        self._paused = not self._paused

    def status(self) -> Iterator[Phrase]:
        yield from super().status()
        yield f"DEMO: F2 more, Ctrl+P {'runs' if self._paused else 'pauses'}", "undecided"

    def _tread(self) -> None:
        if self._paused:
            return
        if self.assembly_screen.work and self.assembly_screen.is_active:
            self._assemble(self.assembly_screen.work)
        if not self.bench:
            return
        between_pieces = self.bench.view().in_hand.piece is None
        self._beats = self._beats + 1 if between_pieces else 0
        # Under a dialog it finishes the piece in hand and rests, as an operator would.
        if not between_pieces or (self.bench_screen.is_active and self._beats > _VERDICT_BEATS):
            self.bench.press()

    def _assemble(self, assembler: EngineJob) -> None:
        progress = assembler.progress
        self._beats = 0 if progress.due and not progress.refused else self._beats + 1
        if 0 < self._beats <= _FITTING_BEATS:
            return
        self._beats = 0
        if progress.position:
            assembler.press()
        else:
            assembler.enter(next_engine(self.ledger))
