"""One batch as the bench knows it: its tally, serials, charts and latest pieces."""

from collections import deque
from functools import partial

from qcstation.bench.events import FinishedPiece, finished_piece
from qcstation.inspection.judging import chart_value, is_charted
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.chart_series import chart_series
from qcstation.records.event_details import BrokenRule
from qcstation.records.events import SignalAnswered, SignalRaised
from qcstation.records.ledger import Ledger
from qcstation.records.pieces import PieceWriter
from qcstation.records.reading_step import reading_step
from qcstation.records.search import latest_pieces
from qcstation.records.tables import Batch
from qcstation.statistics.live_chart import LiveChart
from qcstation.text import LONGEST_REASON, validate_name

RECENT_PIECES = 40


class BatchProgress:
    """Read from the records once, then kept in step, so a piece costs the same in any batch.

    After a failed commit it is out of step, which is one reason that the bench then stops.
    """

    def __init__(self, ledger: Ledger, batch: Batch, plan: Plan, operator: str) -> None:
        self._ledger, self._batch, self._plan, self._operator = ledger, batch, plan, operator
        records = ledger.records
        self.tally = records.tally(batch)
        self._writer = PieceWriter(ledger, batch, plan, operator)
        self.serials = self._writer.serials
        self.monitors = {c.name: self._replay_chart(c) for c in plan.characteristics if c.limits}

        answered = max((row.seq for row, _ in records.events_of(batch, SignalAnswered)), default=0)
        signals = records.events_of(batch, SignalRaised)
        self.signals = {row.seq: signal.reason for row, signal in signals if row.seq > answered}
        """Those that still lack a cause or action."""

        pieces = latest_pieces(records, batch, limit=RECENT_PIECES)[::-1]
        self.recent = deque((finished_piece(plan, piece) for piece in pieces), maxlen=RECENT_PIECES)

    def finish(self, entry: int, piece: PieceInHand) -> tuple[FinishedPiece, list[str]]:
        """Judges and writes a piece, inside a transaction. Gives it with the signals it raised."""
        results = piece.all_results
        serial, judgement = self._writer.write(entry, results, piece.serial, doubts=piece.doubts)
        finished = FinishedPiece.of(self._plan, entry, serial, judgement, results)
        self.recent.append(finished)
        if judgement.verdict is Verdict.ABANDONED:
            return finished, []
        grade = judgement.grade.name if judgement.grade else None
        self.tally = self.tally.plus(judgement.verdict, grade)
        return finished, self._chart(finished)

    def answer(self, action: str) -> None:
        action = validate_name(action, "cause or action", LONGEST_REASON)
        with self._ledger.transaction():
            for signal in self.signals:
                self._ledger.record(SignalAnswered(signal, action), self._operator, self._batch)
        self.signals = {}

    def _chart(self, piece: FinishedPiece) -> list[str]:
        messages = []
        for characteristic in self._plan.characteristics:
            sizes = (piece.sizes | piece.computed).get(characteristic.name, ())
            if not is_charted(characteristic, sizes):
                continue
            value = chart_value(self._plan, characteristic, sizes)
            for signal in self.monitors[characteristic.name].add(value):
                rule = BrokenRule(signal.rule, signal.point)
                event = SignalRaised(piece.piece, characteristic.name, rule, signal.message)
                seq = self._ledger.record(event, self._operator, self._batch)
                self.signals[seq] = signal.message
                messages.append(signal.message)
        return messages

    def _replay_chart(self, characteristic: Characteristic) -> LiveChart:
        charting = self._plan.charting
        control = charting.controls.get(characteristic.name)
        source = self._ledger.records, self._batch, self._plan, characteristic
        monitor = LiveChart(
            characteristic.subject,
            charting.subgroup,
            charting.rules,
            control,
            limits=characteristic.limits,
            find_step=partial(reading_step, *source),
        )
        for value in chart_series(*source):
            monitor.add(value)
        return monitor
