"""One batch as the bench knows it: its tally, serials, charts and latest pieces."""

from collections import deque
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import replace

from qcstation.bench.events import FinishedPiece, finished_piece
from qcstation.inspection.judging import chart_value, is_charted
from qcstation.inspection.patrol_samples import PatrolSamples
from qcstation.inspection.piece_in_hand import PieceInHand
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.records.chart_series import charted_sizes
from qcstation.records.event_details import BrokenRule
from qcstation.records.events import SignalAnswered, SignalRaised
from qcstation.records.ledger import Ledger
from qcstation.records.patrols import patrol_samples
from qcstation.records.pieces import PieceWriter
from qcstation.records.queries import Tally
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
        self._monitors_before: dict[str, LiveChart] = {}
        """The charts without the last piece, so that a redo need not replay the batch."""
        self._last_plotted: tuple[FinishedPiece, int | None] | None = None
        self._replay_charts(patrol_samples(records, batch))

        answered = max((row.seq for row, _ in records.events_of(batch, SignalAnswered)), default=0)
        signals = records.events_of(batch, SignalRaised)
        self.signals = {row.seq: signal.reason for row, signal in signals if row.seq > answered}
        """Those that still lack a cause or action."""

        pieces = latest_pieces(records, batch, limit=RECENT_PIECES)[::-1]
        self.recent = deque((finished_piece(plan, piece) for piece in pieces), maxlen=RECENT_PIECES)
        self.read_drift_flags()

    def read_drift_flags(self) -> None:
        self.drift_flags = frozenset(self._ledger.records.corrections(self._batch).drift_flags)

    def finish(self, entry: int, piece: PieceInHand) -> FinishedPiece:
        """Judges and writes a piece, inside a transaction."""
        results = piece.all_results
        serial, judgement = self._writer.write(entry, results, piece.serial, doubts=piece.doubts)
        return FinishedPiece.of(self._plan, entry, serial, judgement, results)

    def count(self, piece: FinishedPiece) -> None:
        """Adds a piece to the tally and the latest pieces, once it is committed."""
        self.recent.append(piece)
        if piece.verdict is not Verdict.ABANDONED:
            self.tally = self.tally.plus(piece.verdict, piece.grade.name if piece.grade else None)

    def void_last(self, samples: PatrolSamples | None) -> None:
        """Follows the void of the piece that was just finished, which `samples` already has."""
        piece = self.recent[-1] = replace(self.recent[-1], void=True)
        grade = piece.grade.name if piece.grade else None
        tally = self.tally.plus(piece.verdict, grade, -1)
        self.tally = Tally(+tally.verdicts, +tally.grades)
        self._writer.note_void(piece.piece, piece.serial, grade)
        if self._last_plotted:
            self.monitors, self._last_plotted = deepcopy(self._monitors_before), None
        else:
            self._replay_charts(samples)

    def reread_supply(self) -> None:
        self._writer.reread_supply()

    def answer(self, action: str) -> None:
        action = validate_name(action, "cause or action", LONGEST_REASON)
        with self._ledger.transaction():
            for signal in self.signals:
                self._ledger.record(SignalAnswered(signal, action), self._operator, self._batch)
        self.signals = {}

    def chart(self, piece: FinishedPiece, samples: PatrolSamples | None) -> list[str]:
        """Charts a piece that `samples` already holds, and records the signals it raises."""
        if piece.verdict is Verdict.ABANDONED:
            return []
        if samples and samples.sample_of[piece.piece] < len(samples.counts) - 1:
            self._replay_charts(samples)  # It was measured again, and belongs to an earlier point.
            return []
        if self._last_plotted:
            list(self._plot(self._monitors_before, *self._last_plotted))
        self._last_plotted = piece, samples.counts[-1] if samples else None
        messages = []
        for name, signal in self._plot(self.monitors, *self._last_plotted):
            message = signal.message
            if signal.rule == WEAR and (samples or self._plan.sampling.acceptance):
                message += ", counting only sampled ones"
            event = SignalRaised(piece.piece, name, BrokenRule(signal.rule, signal.point), message)
            self.signals[self._ledger.record(event, self._operator, self._batch)] = message
            messages.append(message)
        return messages

    def _plot(
        self, monitors: dict[str, LiveChart], piece: FinishedPiece, place_in_sample: int | None
    ) -> Iterator[tuple[str, Signal]]:
        """Adds a piece to each chart, and gives each signal with its characteristic."""
        for characteristic in (each for each in self._plan.characteristics if each.limits):
            name, monitor = characteristic.name, monitors[characteristic.name]
            signals = monitor.end_subgroup() if place_in_sample == 1 else []
            sizes = (piece.sizes | piece.computed).get(name, ())
            if is_charted(characteristic, sizes):
                signals += monitor.add(chart_value(self._plan, characteristic, sizes), sizes)
            if place_in_sample == monitor.subgroup:
                signals += monitor.end_subgroup()
            yield from ((name, signal) for signal in signals)

    def _replay_charts(self, samples: PatrolSamples | None) -> None:
        charted = (each for each in self._plan.characteristics if each.limits)
        self.monitors = {each.name: self._replay_chart(each, samples) for each in charted}
        self._monitors_before, self._last_plotted = deepcopy(self.monitors), None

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
            find_step=lambda pieces: reading_step(*source, pieces),  # a partial is copied deeply
        )
        pieces = charted_sizes(self._ledger.records, self._batch, characteristic)
        groups: list[Iterable[list[int]]] = [(sizes for _, sizes in pieces)]
        if samples:
            by_sample: list[list[list[int]]] = [[] for _ in samples.counts]
            for piece, sizes in pieces:
                by_sample[samples.sample_of[piece]].append(sizes)
            groups = [*by_sample]
        for group in groups:
            monitor.end_subgroup()
            for sizes in group:
                monitor.add(chart_value(self._plan, characteristic, sizes), sizes)
        if samples and samples.counts[-1:] == [monitor.subgroup]:
            monitor.end_subgroup()
        return monitor
