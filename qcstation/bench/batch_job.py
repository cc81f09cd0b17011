"""The bench on one batch: sizes in, committed verdicts out."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from qcstation.bench.batch_progress import BatchProgress
from qcstation.bench.events import FinishedPiece, Notice
from qcstation.bench.job import Job, Tell
from qcstation.bench.view import BatchView
from qcstation.clock import Clock, now
from qcstation.errors import Refusal
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.judging import Result, judge_check
from qcstation.inspection.piece_in_hand import InHand
from qcstation.records import batches
from qcstation.records.events import PieceScanned, Work
from qcstation.records.ledger import Ledger, abandon_interrupted_piece
from qcstation.records.pieces import Origin, write_reading
from qcstation.records.queries import plan_of
from qcstation.records.tables import Batch
from qcstation.statistics.live_chart import ChartSnapshot


class BatchJob(Job):
    """After a verdict, `redo` voids that piece, to measure it again."""

    def __init__(
        self,
        ledger: Ledger,
        batch: Batch,
        gauges: Mapping[str, Gauge],
        operator: str,
        tell: Tell,
        dead_time: float = 0.0,
        clock: Clock = now,
    ) -> None:
        self.batch, self.plan = batch, plan_of(batch)
        with ledger.lock:
            batches.require_state(ledger.records, batch, "open")
            abandon_interrupted_piece(ledger)
            super().__init__(ledger, batch, [self.plan], gauges, operator, tell, dead_time, clock)
            self._shift = BatchProgress(ledger, batch, self.plan, self.operator)
        self._finished = self._in_hand
        self._scanned: str | None = None
        self._redoable: FinishedPiece | None = None

    def view(self) -> BatchView:
        with self._ledger.lock:
            between, recent = self._in_hand.piece is None, tuple(self._shift.recent)
            current = between and not (self._halted or self._moved_on)
            results = tuple((self._finished if between else self._in_hand).results)
            return BatchView(
                **vars(replace(super().view(), results=results)),
                serial=self._scanned or self._shift.serials.next(),
                verdict=recent[-1] if recent and current else None,
                recent=recent,
                tally=self._shift.tally,
                signals=tuple(self._shift.signals.values()),
            )

    def chart(self, characteristic: str) -> ChartSnapshot:
        with self._ledger.lock:
            return self._shift.monitors[characteristic].snapshot()

    def scan(self, serial: str) -> None:
        self._do(lambda: self._text(serial))

    def check(self, go: bool) -> None:
        def answer() -> None:
            point = self._in_hand.next_point("")
            if not point:
                raise Refusal("No go / no-go check is waiting.")
            if why := self._not_now():
                raise Refusal(why)
            self._fill(judge_check(point, go), lambda: Origin("typed", "go" if go else "no-go"))

        self._do(answer, switch="check")

    def end(self) -> None:
        """Ends the piece early: failed if a point has failed, otherwise abandoned."""

        def end_early() -> None:
            if self._in_hand.piece is None:
                raise Refusal("No piece is in hand.")
            self._end()

        self._do(end_early)

    def answer(self, action: str) -> None:
        """Records the cause of the open signals, or what was done about them."""

        def note() -> None:
            if not self._shift.signals:
                raise Refusal("No signal is waiting for a cause or action.")
            self._shift.answer(action)

        self._do(note)

    def reload(self) -> None:
        """Catches up with a change that was made to the batch through the same ledger."""

        def catch_up() -> None:
            self._redoable = None
            self._shift = BatchProgress(self._ledger, self.batch, self.plan, self.operator)
            if (state := self._ledger.records.state(self.batch)) != "open":
                self.halt(f'Batch "{self.batch.name}" is {state}.')

        self._do(catch_up)

    def halt(self, why: str = "The bench is closed.") -> None:
        """Takes no more readings. A piece in hand is abandoned, with its readings kept."""

        def close() -> None:
            if self._in_hand.piece:
                self._end(abandon=True)
            self._halted = why

        self._do(close)

    def _text(self, line: str) -> None:
        if not self._in_hand.piece:
            # If this scan is refused, an earlier one must not name the part that was scanned.
            self._scanned = None
        self._scanned = self._shift.serials.checked(line)
        if self._in_hand.piece:
            self._note_serial(self._in_hand.piece)
        which = "in hand" if self._in_hand.piece else "that comes next"
        self._tell(Notice(f"The piece {which} is {self._scanned}.", "info"))

    def _fill(self, result: Result, origin: Callable[[], Origin]) -> None:
        with self._ledger.transaction():
            reading = write_reading(
                self._ledger, self.batch, self._in_hand.piece, result, origin(), self.operator
            )
            in_hand = self._in_hand.with_reading(reading, result)
            assert in_hand.piece
            finished = None
            if in_hand.complete:
                finished = self._shift.finish(in_hand.piece, in_hand.results, self._scanned)
            elif self._scanned and not self._in_hand.piece:
                self._note_serial(in_hand.piece)
        self._in_hand, self._wild, self._redoable = in_hand, None, None
        self._last_from[result.point.gauge] = reading
        if finished:
            self._announce(*finished)
        elif result.verdict != "pass":
            self._tell(Notice(f"{result.reason}."))

    def _note_serial(self, piece: int) -> None:
        """So that a piece cut off by a crash can still be traced."""
        assert self._scanned
        self._record(PieceScanned(piece, self._scanned))

    def _end(self, abandon: bool = False) -> None:
        self._requests.disown()
        assert self._in_hand.piece
        with self._ledger.transaction():
            finished = self._shift.finish(
                self._in_hand.piece, self._in_hand.results, self._scanned, abandon
            )
        self._announce(*finished)

    def _announce(self, piece: FinishedPiece, signals: list[str]) -> None:
        self._finished, self._in_hand = self._in_hand, InHand(self.plan)
        self._scanned, self._wild, self._moved_on = None, None, False
        self._metering.count_piece()
        if piece.verdict == "abandoned":
            self._tell(Notice("The piece is abandoned. Its readings are kept.", "info"))
            return
        self._redoable = piece
        self._tell(piece)
        for signal in signals:
            self._tell(Notice(f"Signal: {signal}.", is_signal=True))

    def _was_last(self, reading: int) -> bool:
        # A piece is numbered after its first reading.
        return self._redoable is not None and reading >= self._redoable.piece

    def _undo(self, reason: str) -> None:
        if not (piece := self._redoable):
            raise Refusal("There is nothing to redo. Earlier pieces are voided with a reason.")
        batches.void(self._ledger, self.batch, piece.serial, self.operator, reason, remeasure=True)
        self._shift = BatchProgress(self._ledger, self.batch, self.plan, self.operator)
        self._redoable, self._scanned, self._finished = None, piece.serial, InHand(self.plan)
        self._tell(Notice(f"Piece {piece.serial} is void. Measure all its points again.", "info"))

    @property
    def _work(self) -> Work:
        return Work(piece=self._in_hand.piece)
