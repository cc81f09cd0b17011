"""The bench on one batch: sizes in, committed verdicts out."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Self

from qcstation.bench import events
from qcstation.bench.batch_progress import BatchProgress
from qcstation.bench.events import FinishedPiece, Notice, Voided
from qcstation.bench.job import Job
from qcstation.bench.machine import actions, inputs
from qcstation.bench.machine.states import LineQueried, Stopped, VerdictShown
from qcstation.bench.mastering import Obstacle
from qcstation.bench.sampling_progress import SamplingProgress
from qcstation.bench.setup import BenchSetup
from qcstation.bench.step_runner import command
from qcstation.bench.typed.labels import serial_in
from qcstation.bench.view import BatchView
from qcstation.errors import Refusal
from qcstation.gauges.events import Indication
from qcstation.inspection.judging import Result
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import NO_GAUGE
from qcstation.inspection.verdicts import Verdict
from qcstation.records import batches
from qcstation.records.events import PieceScanned, PieceVoided, RemeasurementRequested, Work
from qcstation.records.imports import (
    UnfinishedImport,
    require_no_unfinished_import,
    unfinished_import,
)
from qcstation.records.pieces import Origin, write_reading
from qcstation.records.queries import plan_of
from qcstation.records.sqlite_file import RecordFailure
from qcstation.records.tables import Batch
from qcstation.records.unfinished_piece import abandon_interrupted_piece, unfinished_reading
from qcstation.statistics.live_chart import ChartSnapshot
from qcstation.text import validate_name

_CLOCK_CHECK = 5.0
"""Seconds between looks at the clock under a patrol plan. One long timer would miss a sleep."""


class BatchJob(Job):
    """After a verdict, `redo` voids that piece, to measure it again."""

    def __init__(self, setup: BenchSetup, batch: Batch) -> None:
        self.batch, self.plan = batch, plan_of(batch)
        self._dropped_serials: set[str] = set()
        with setup.ledger.transaction():
            batches.require_state(setup.ledger.records, batch, "open")
            require_no_unfinished_import(setup.ledger.records, batch)
            abandon_interrupted_piece(setup.ledger, batch)
            super().__init__(setup, batch, [self.plan])
            self._progress = self._read_progress()
            self._sampling = SamplingProgress(setup, batch, self.operator)
        self._piece_entry: int | None = None
        """The first reading of the piece in hand, by which the records know it."""
        self._last_piece: FinishedPiece | None = None
        self._redoable: FinishedPiece | None = None
        self._unseen_rejects: list[str] = []
        self._import: UnfinishedImport | None = None
        if (due := self._progress.serials.next()) != self._progress.serials.next_number():
            self._tell(_due_again(due))
        elif self._progress.recent and self._progress.recent[-1].verdict is Verdict.ABANDONED:
            self._tell(Notice("The last piece was not finished. Measure it from its first point."))

    def __enter__(self) -> Self:
        if self.plan.sampling.patrol:
            self._setup.call_later(_CLOCK_CHECK, self._check_clock)
        return super().__enter__()

    def view(self) -> BatchView:
        with self._ledger.lock:
            view = super().view()
            shown = self._last_piece if isinstance(view.phase, VerdictShown) else None
            return BatchView(
                **vars(replace(view, results=shown.results) if shown else view),
                serial=view.in_hand.serial or self._progress.serials.next(),
                verdict=shown,
                recent=tuple(self._progress.recent),
                tally=self._progress.tally,
                signals=tuple(self._progress.signals.values()),
                lot=self._sampling.lot,
                patrol=self._sampling.patrol_status(),
                drift_flags=self._progress.drift_flags,
            )

    def chart(self, characteristic: str) -> ChartSnapshot:
        with self._ledger.lock:
            return self._progress.monitors[characteristic].snapshot()

    @command
    def scan(self, serial: str) -> None:
        """Takes a text as a serial, whatever it looks like."""
        self._take_text(serial)

    @command
    def scan_queried_line(self) -> None:
        """Answers that the line which could also be a reading was a serial."""
        if isinstance(phase := self._state.phase, LineQueried):
            self._take_text(phase.text)

    @command
    def check(self, go: bool) -> None:
        """Answers a go / no-go check. To the machine that is a reading of 1 or 0."""
        if not any(characteristic.is_check for characteristic in self.plan.characteristics):
            raise Refusal("No go / no-go check is waiting.")
        answer = Indication(NO_GAUGE, int(go), b"go" if go else b"no-go", step=0)
        self._on_switch("check", inputs.Reading(answer, self._backlog.time))

    @command
    def end(self) -> None:
        """Ends the piece early: failed if a point has failed, otherwise abandoned."""
        self._apply(inputs.End())

    @command
    def answer(self, action: str) -> None:
        """Records the cause of the open signals, or what was done about them."""
        self._require_running()
        if not self._progress.signals:
            raise Refusal("No signal is waiting for a cause or action.")
        self._progress.answer(action)

    def _catch_up(self, since: int) -> None:
        records = self._ledger.records
        if self._ledger.last_of_batch(self.batch.seq)[0] <= since:
            self._progress.reread_supply()
            return
        self.batch = records.batch_of(self.batch.station, self.batch.seq)
        self._redoable, self._import = None, unfinished_import(records, self.batch)
        self._check_piece_in_hand()
        if not self._import:  # whose every transaction would have the batch read again
            self._progress = self._read_progress()
            self._untold += self._sampling.reread(self.batch)
            self._check_serial()
            self._check_verdict()
        is_running = not isinstance(self._state.phase, Stopped)
        if is_running and (state := records.state(self.batch)) != "open":
            why = f'Batch "{self.batch.name}" is {state}.'
            self._apply(inputs.Close(why))
            self._tell(events.Stopped(why))

    def _check_piece_in_hand(self) -> None:
        """Without the lock file, another program can take this bench for one that has crashed."""
        reading = unfinished_reading(self._ledger.records, self.batch)
        if reading and reading.piece != self._piece_entry:
            raise RecordFailure(f'Another bench is measuring batch "{self.batch.name}". Close it.')
        if self._piece_entry and not reading:
            self._piece_entry = None
            self._apply(inputs.Expect(self.plan))
            self._tell(
                Notice("Another program ended the piece in hand. Measure it again.", "error")
            )

    def _check_serial(self) -> None:
        """Queries the scan for the next piece again, if an import has taken its serial."""
        piece = self._state.piece
        if piece.serial and not piece.begun and self._progress.serials.taken_as(piece.serial):
            self._apply(inputs.Expect(self.plan))
            self._take_serial(piece.serial)

    def _check_verdict(self) -> None:
        """Takes the last verdict off the screen if its piece is void, and says what is due."""
        last, serials = self._last_piece, self._progress.serials
        is_due = serials.next() != serials.next_number()
        is_void = last and last.serial and serials.replaced_by(last.serial) == last.piece
        if isinstance(self._state.phase, VerdictShown) and (is_void or is_due):
            self._apply(inputs.Expect(self.plan))
        if is_due and (scanned := self._state.piece.serial) != serials.next():
            self._tell(_due_again(serials.next(), after=scanned))

    def _opening_notices(self) -> Iterable[Notice]:
        return [*self._sampling.opening_notices(), *super()._opening_notices()]

    def _obstacle(self, piece: PieceInHand) -> Obstacle | None:
        return Obstacle(str(self._import), "import") if self._import else super()._obstacle(piece)

    def _check_clock(self) -> None:
        with self._ledger.lock:
            if isinstance(self._state.phase, Stopped):
                return
            self._run(lambda: self._untold.extend(self._sampling.check_clock()))
        self._setup.call_later(_CLOCK_CHECK, self._check_clock)

    def _perform(self, action: actions.Action) -> None:
        super()._perform(action)
        if isinstance(action, actions.RecordMastering):  # It may have flagged pieces for drift.
            self._progress.read_drift_flags()
            self._untold += self._sampling.reread_lot()
        elif isinstance(action, actions.WithdrawReading):
            self._sampling.note_correction()

    def _take_text(self, line: str) -> None:
        try:
            serial = validate_name(serial_in(line, self._setup.group_separator), "serial")
        except Refusal as refusal:
            self._apply(inputs.Scan("an unreadable label", str(refusal), usable=False))
        else:
            self._take_serial(serial)

    def _take_serial(self, serial: str) -> None:
        taken, problem = self._progress.serials.taken_as(serial), None
        if taken:
            spelling = "" if taken == serial else f', as "{taken}"'
            problem = (
                f'Serial "{serial}" is already in batch "{self.batch.name}"{spelling}.'
                " To measure that piece again, void it first."
            )
        elif self._backlog.is_unordered and any(gauge.port for gauge in self.gauges.values()):
            problem = f'"{serial}" was scanned while the bench was held up.'
        self._apply(inputs.Scan(serial, problem, usable=taken != serial))

    def _record_reading(self, result: Result, origin: Origin) -> int:
        piece = self._piece_entry
        entry = write_reading(self._ledger, self.batch, piece, result, origin, self.operator)
        self._piece_entry, self._redoable = piece or entry, None
        return entry

    def _record_serial(self, serial: str) -> None:
        assert self._piece_entry
        self._record(PieceScanned(self._piece_entry, serial))

    def _drop_serial(self, serial: str) -> None:
        self._dropped_serials.add(serial)
        self._progress.serials.put_aside(self._dropped_serials)

    def _finish(self, piece: PieceInHand) -> None:
        assert self._piece_entry
        missed, serials = self._sampling.record_missed(), self._progress.serials
        if serials.replaced_by(piece.serial or serials.next()) is not None:
            self._sampling.note_correction()
        finished = self._progress.finish(self._piece_entry, piece)
        self._piece_entry, self._last_piece = None, finished
        self._readiness.count_piece()
        if finished.verdict is Verdict.ABANDONED:
            self._tell(Notice("The piece is abandoned. Its readings are kept.", "info"))
        else:
            self._redoable = finished
            self._tell(finished)
        notices = [*missed, *self._sampling.add(finished), *self._name_unseen_rejects(finished)]
        self._after_telling.append(partial(self._follow_up, self._progress, finished, notices))

    def _name_unseen_rejects(self, piece: FinishedPiece) -> list[Notice]:
        """After a wait, verdicts follow one another too fast to be seen."""
        if not self._backlog.is_late:
            self._unseen_rejects.clear()
        elif piece.verdict in (Verdict.FAIL, Verdict.UNDECIDED):
            self._unseen_rejects.append(piece.serial)
        if not self._unseen_rejects:
            return []
        return [Notice(f"Not passed during the wait: {', '.join(self._unseen_rejects)}.", "error")]

    def _follow_up(
        self, progress: BatchProgress, piece: FinishedPiece, notices: list[Notice]
    ) -> None:
        """Counts and charts a committed piece, and tells its signals before its other notices."""
        if progress is self._progress:  # or else the batch has been read again, with this piece
            progress.count(piece)
            for signal in progress.chart(piece, self._sampling.samples):
                self._tell(Notice(f"Signal: {signal}.", is_signal=True))
        self._untold += notices

    def _undo(self, reason: str, gauge: str | None) -> None:
        if not (piece := self._redoable):
            raise Refusal("There is nothing to redo. Earlier pieces are voided with a reason.")
        self._record(PieceVoided(piece.piece, piece.serial, reason))
        self._record(RemeasurementRequested(piece.piece, piece.serial, reason))
        self._redoable = None
        self._untold += self._sampling.void(piece)
        self._progress.void_last(self._sampling.samples)
        self._progress.serials.put_aside(self._dropped_serials)
        self._apply(inputs.Expect(self.plan, piece.serial))
        self._tell(Voided(piece.serial, reason))
        self._tell(Notice(f"Piece {piece.serial} is void. Measure all its points again.", "info"))

    @property
    def _work(self) -> Work:
        return Work(piece=self._piece_entry)

    def _read_progress(self) -> BatchProgress:
        progress = BatchProgress(self._ledger, self.batch, self.plan, self.operator)
        progress.serials.put_aside(self._dropped_serials)
        return progress


def _due_again(serial: str, after: str | None = None) -> Notice:
    part = f"The part after {after}" if after else "The next part"
    return Notice(f"Piece {serial} is due again. {part} takes its serial.", "error")
