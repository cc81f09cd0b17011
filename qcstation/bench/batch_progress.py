"""One batch as the bench knows it: its tally, serials, charts and latest pieces."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from qcstation.bench.events import FinishedPiece, finished_piece
from qcstation.inspection.judging import Judgement, Result, chart_value, is_charted, judge
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.chart_series import chart_series
from qcstation.records.ledger import Ledger
from qcstation.records.pieces import Serials, write_piece
from qcstation.records.search import latest_pieces
from qcstation.records.stock import supply_for
from qcstation.records.tables import Batch, EventKind
from qcstation.statistics.live_chart import LiveChart
from qcstation.text import LONGEST_REASON, validate_name

RECENT_PIECES = 40


@dataclass(frozen=True)
class _Signalled:
    rule: str
    point: int


class BatchProgress:
    """Read from the records once, then kept in step, so a piece costs the same in any batch.

    After a failed commit it is out of step, which is one reason that the bench then stops.
    """

    def __init__(self, ledger: Ledger, batch: Batch, plan: Plan, operator: str) -> None:
        self._ledger, self._batch, self._plan, self._operator = ledger, batch, plan, operator
        records = ledger.records
        self.tally = records.tally(batch)
        self.serials = Serials(records, batch)
        self._supply = supply_for(records, plan)
        self.monitors = {c.name: self._replayed(c) for c in plan.characteristics if c.limits}

        events = records.events(batch, EventKind.SIGNAL, EventKind.ANSWERED)
        answered = max(
            (event.seq for event in events if event.kind == EventKind.ANSWERED), default=0
        )
        self.signals = {event.seq: event.reason or "" for event in events if event.seq > answered}
        """Those that still lack a cause or action."""

        pieces = latest_pieces(records, batch, limit=RECENT_PIECES)[::-1]
        self.recent = deque((finished_piece(plan, piece) for piece in pieces), maxlen=RECENT_PIECES)

    def finish(
        self, piece: int, results: Sequence[Result], scanned: str | None, abandon: bool = False
    ) -> tuple[FinishedPiece, list[str]]:
        """Judges and writes a piece, inside a transaction. Gives it with the signals it raised."""
        judgement = (
            Judgement(Verdict.ABANDONED) if abandon else judge(self._plan, results, self._supply)
        )
        counts = judgement.verdict != "abandoned"
        serial = scanned or (self.serials.next() if counts else "")
        write_piece(
            self._ledger,
            self._batch,
            piece,
            serial,
            judgement,
            self._operator,
            supply=self._supply,
            replaces=self.serials.replaced_by(serial) if counts else None,
        )
        finished = FinishedPiece.of(self._plan, piece, serial, judgement, results)
        self.recent.append(finished)
        if not counts:
            return finished, []
        grade = judgement.grade.name if judgement.grade else None
        self.serials.take(serial)
        self.tally = self.tally.plus(judgement.verdict, grade)
        if grade and self._supply is not None:
            self._supply[grade] += 1
        return finished, self._chart(finished)

    def answer(self, action: str) -> None:
        action = validate_name(action, "cause or action", LONGEST_REASON)
        with self._ledger.transaction():
            for signal in self.signals:
                self._ledger.event(
                    EventKind.ANSWERED, self._batch, self._operator, refers=signal, reason=action
                )
        self.signals = {}

    def _chart(self, piece: FinishedPiece) -> list[str]:
        messages = []
        for characteristic in self._plan.characteristics:
            sizes = piece.sizes.get(characteristic.name, ())
            if not is_charted(characteristic, sizes):
                continue
            value = chart_value(self._plan, characteristic, sizes)
            for signal in self.monitors[characteristic.name].add(value):
                seq = self._ledger.event(
                    EventKind.SIGNAL,
                    self._batch,
                    self._operator,
                    _Signalled(signal.rule, signal.point),
                    piece=piece.piece,
                    subject=characteristic.name,
                    reason=signal.message,
                )
                self.signals[seq] = signal.message
                messages.append(signal.message)
        return messages

    def _replayed(self, characteristic: Characteristic) -> LiveChart:
        charting = self._plan.charting
        control = charting.controls.get(characteristic.name)
        monitor = LiveChart(characteristic.subject, charting.subgroup, charting.rules, control)
        for value in chart_series(self._ledger.records, self._batch, self._plan, characteristic):
            monitor.add(value)
        return monitor
