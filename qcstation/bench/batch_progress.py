"""One batch as the bench knows it: its tally, serials, charts and latest pieces."""

from collections import deque
from collections.abc import Iterator
from functools import partial

from qcstation.bench.events import FinishedPiece, finished_piece
from qcstation.inspection.judging import chart_value, is_charted
from qcstation.inspection.patrol_samples import PatrolSamples
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.chart_series import chart_series, sample_series
from qcstation.records.event_details import BrokenRule
from qcstation.records.events import SignalAnswered, SignalRaised
from qcstation.records.ledger import Ledger
from qcstation.records.patrols import patrol_samples
from qcstation.records.pieces import PieceWriter
from qcstation.records.reading_step import reading_step
from qcstation.records.search import latest_pieces
from qcstation.records.tables import Batch
from qcstation.statistics.live_chart import LiveChart
from qcstation.statistics.run_rules import WEAR, Signal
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
        self.monitors: dict[str, LiveChart] = {}
        self._replay_charts(patrol_samples(records, batch))

        answered = max((row.seq for row, _ in records.events_of(batch, SignalAnswered)), default=0)
        signals = records.events_of(batch, SignalRaised)
        self.signals = {row.seq: signal.reason for row, signal in signals if row.seq > answered}
        """Those that still lack a cause or action."""

        pieces = latest_pieces(records, batch, limit=RECENT_PIECES)[::-1]
        self.recent = deque((finished_piece(plan, piece) for piece in pieces), maxlen=RECENT_PIECES)

    def finish(self, entry: int, piece: PieceInHand) -> FinishedPiece:
        """Judges and writes a piece, inside a transaction."""
        results = piece.all_results
        serial, judgement = self._writer.write(entry, results, piece.serial, doubts=piece.doubts)
        finished = FinishedPiece.of(self._plan, entry, serial, judgement, results)
        self.recent.append(finished)
        if judgement.verdict is not Verdict.ABANDONED:
            grade = judgement.grade.name if judgement.grade else None
            self.tally = self.tally.plus(judgement.verdict, grade)
        return finished

    def answer(self, action: str) -> None:
        action = validate_name(action, "cause or action", LONGEST_REASON)
        with self._ledger.transaction():
            for signal in self.signals:
                self._ledger.record(SignalAnswered(signal, action), self._operator, self._batch)
        self.signals = {}

    def chart(self, piece: FinishedPiece, samples: PatrolSamples | None) -> list[str]:
        """Charts a valid piece that `samples` already holds, and records the signals it raises."""
        if samples and samples.sample_of[piece.piece] < len(samples.counts) - 1:
            self._replay_charts(samples)  # It was measured again, and belongs to an earlier point.
            return []
        messages = []
        for characteristic in self._plan.characteristics:
            for signal in (
                self._plot(characteristic, piece, samples) if characteristic.limits else ()
            ):
                message = signal.message
                if signal.rule == WEAR and (samples or self._plan.sampling.acceptance):
                    message += ", counting only sampled ones"
                rule = BrokenRule(signal.rule, signal.point)
                event = SignalRaised(piece.piece, characteristic.name, rule, message)
                self.signals[self._ledger.record(event, self._operator, self._batch)] = message
                messages.append(message)
        return messages

    def _plot(
        self, characteristic: Characteristic, piece: FinishedPiece, samples: PatrolSamples | None
    ) -> Iterator[Signal]:
        monitor = self.monitors[characteristic.name]
        if samples and samples.counts[-1] == 1:
            yield from monitor.end_subgroup()
        sizes = (piece.sizes | piece.computed).get(characteristic.name, ())
        if is_charted(characteristic, sizes):
            yield from monitor.add(chart_value(self._plan, characteristic, sizes))
        if samples and samples.counts[-1] == monitor.subgroup:
            yield from monitor.end_subgroup()

    def _replay_charts(self, samples: PatrolSamples | None) -> None:
        charted = (each for each in self._plan.characteristics if each.limits)
        self.monitors = {each.name: self._replay_chart(each, samples) for each in charted}

    def _replay_chart(
        self, characteristic: Characteristic, samples: PatrolSamples | None
    ) -> LiveChart:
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
        for values in sample_series(*source, samples) if samples else [chart_series(*source)]:
            monitor.end_subgroup()
            for value in values:
                monitor.add(value)
        if samples and samples.counts[-1:] == [monitor.subgroup]:
            monitor.end_subgroup()
        return monitor
