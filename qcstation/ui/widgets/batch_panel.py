"""How a batch is doing: its yield, pace, bins and capability, and its latest pieces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from textwrap import shorten

from qcstation.bench.events import FinishedPiece
from qcstation.inspection.plan import Point
from qcstation.inspection.verdicts import Verdict
from qcstation.records.queries import Tally
from qcstation.records.standing import Standing
from qcstation.text import count_of
from qcstation.ui.batch_review import FEWEST_PIECES, WorstIndex
from qcstation.ui.widgets.lines import BOLD, Line, Run, columns, fit, flow, line_width, wrap_text
from qcstation.ui.widgets.panel import (
    CARD_SIDES,
    VERDICT_MARKS,
    VERDICT_TONES,
    Panel,
    Phrase,
    Tone,
    grade_chip,
)
from qcstation.ui.widgets.wording import (
    PlanSizeFormat,
    reason_text,
    short_serial,
    shorten_name,
    subject,
)

_LIST_ROWS = 6
"""The least height of the list of pieces, with its frame and headings."""
_FEWEST_FOR_PACE, _IDLE_SECONDS = 4, 600


@dataclass(frozen=True)
class BatchFigures:
    """What is known of a batch. The standing and the index may be a few pieces behind."""

    sizes: PlanSizeFormat
    tally: Tally
    recent: tuple[FinishedPiece, ...]
    drift_flags: frozenset[int]
    pieces_an_hour: int | None
    standing: Standing | None
    index: WorstIndex | None

    @property
    def cautions(self) -> list[str]:
        """What a count of passes would hide."""
        retests = self.standing.retests if self.standing else 0
        drift = [f"{len(self.drift_flags)} flagged for drift"] if self.drift_flags else []
        return [*drift, *([count_of(retests, "retest")] if retests else [])]


class BatchPanel(Panel[BatchFigures]):
    """A card of totals, above a list of the latest pieces if there is room for one."""

    def draw(self, shown: BatchFigures, width: int, height: int) -> Sequence[Line]:
        muted, room = self.tone(Tone.MUTED), width - CARD_SIDES
        lines = [*self._totals(shown, room), *self._capability(shown, room)]
        lines += self._standing(shown.standing, room)
        title = [(count_of(shown.tally.pieces, "piece"), BOLD)]
        pace = [(f"{shown.pieces_an_hour} an hour", muted)] if shown.pieces_an_hour else []
        has_list = height >= 2 * _LIST_ROWS
        rows = min(len(lines) + 2, height - _LIST_ROWS) if has_list else height
        if len(lines) > rows - 2 > 0:
            lines[rows - 3] = [*lines[rows - 3], (" …", muted)]
        if not has_list:
            last = [("last ", muted), *self._last_piece(shown)] if shown.recent else []
            return self.card(lines, (width, height), title, corner=pace, footer=last)
        pieces = self._piece_list(shown, room, height - rows - 3)
        return [
            *self.card(lines, (width, rows), title, corner=pace),
            *self.card(pieces, (width, height - rows), [("Last pieces", BOLD)]),
        ]

    def _totals(self, shown: BatchFigures, width: int) -> Iterator[Line]:
        tally, sorting = shown.tally, shown.sizes.plan.sorting
        passed = tally.verdicts[Verdict.PASS]
        if tally.pieces:
            # Rounded down, so that a batch with a reject never shows 100 %.
            share = f"{1000 * passed // tally.pieces / 10:.1f} % yield "
            tone = Tone.WARNING if shown.drift_flags else Tone.SUCCESS
            yield [(share, BOLD), *self._meter(passed / tally.pieces, width - len(share), tone)]
        counts: list[Phrase] = [(f"{passed} pass", None)]
        for verdict in (Verdict.FAIL, Verdict.UNDECIDED):
            if (count := tally.verdicts[verdict]) or verdict is Verdict.FAIL:
                counts.append((f"{count} {verdict}", VERDICT_TONES[verdict] if count else None))
        counts += [(caution, Tone.WARNING) for caution in shown.cautions]
        yield from flow(self.phrases(counts), width)
        grades = sorting.grading.grades if sorting else ()
        bins = ([*grade_chip(each), (str(tally.grades[each.name]), BOLD)] for each in grades)
        yield from flow(bins, width, gap=" ")

    def _meter(self, share: float, width: int, tone: Tone) -> list[Run]:
        filled = int(share * width)
        return [("━" * filled, self.tone(tone)), ("─" * (width - filled), self.tone(Tone.ERROR))]

    def _capability(self, shown: BatchFigures, width: int) -> Iterator[Line]:
        """The lowest Ppk. Its first line is true alone, since the others may be cut off."""
        muted, tally = self.tone(Tone.MUTED), shown.tally
        if not any(each.limits for each in shown.sizes.plan.characteristics):
            return
        if tally.pieces < FEWEST_PIECES or not (index := shown.index):
            wait = f"after {FEWEST_PIECES} pieces" if tally.pieces < FEWEST_PIECES else "to come"
            yield [(f"Ppk {wait}", muted)]
            return
        has_rejects = tally.verdicts[Verdict.PASS] < tally.pieces
        if index.ppk is None:
            words, tone = "No Ppk", Tone.MUTED
        elif index.capable is False:
            words, tone = f"Ppk {index.ppk:.2f} not capable", Tone.ERROR
        elif index.doubts or has_rejects or shown.cautions:
            words, tone = f"Ppk {index.ppk:.2f} with reservations", Tone.WARNING
        else:
            words = f"Ppk {index.ppk:.2f}{' capable' if index.capable else ''}"
            tone = Tone.SUCCESS if index.capable else Tone.PRIMARY
        yield [(words, self.tone(tone) + BOLD)]
        basis = f"{index.subject}, {count_of(index.pieces, 'piece')}"
        yield from (
            [(line, muted)] for text in (basis, *index.doubts) for line in wrap_text(text, width)
        )

    def _standing(self, standing: Standing | None, width: int) -> Iterator[Line]:
        if standing and standing.state != "open":
            yield from ([(line, BOLD)] for line in wrap_text(standing.headline, width))
        elif standing and standing.measured and standing.doubts:
            text = f"Before release: {'; '.join(standing.doubts)}"
            yield from ([(line, self.tone(Tone.MUTED))] for line in wrap_text(text, width))

    def _last_piece(self, shown: BatchFigures) -> Line:
        piece = shown.recent[-1]
        return [f"{short_serial(piece.serial, 10)} ".lstrip(), *self._outcome(piece, shown)]

    def _piece_list(self, shown: BatchFigures, width: int, count: int) -> list[Line]:
        """The latest pieces, newest first: a good one with its sizes, another with its reason."""
        muted, pieces = self.tone(Tone.MUTED), shown.recent[::-1][:count]
        rows: list[list[Line]] = [[[("Piece", muted)], [("Verdict", muted)]]]
        rows += [[[short_serial(p.serial, width // 3)], self._outcome(p, shown)] for p in pieces]
        starts = columns(rows, figures=range(1))
        room = width - line_width(starts[0])

        sizes, limited = (
            shown.sizes,
            [p for p in shown.sizes.plan.points if p.characteristic.limits],
        )
        cell = 2 + max(
            (len(sizes.limits(p.characteristic).split()[-1]) for p in limited), default=0
        )
        points = limited[: room // cell]
        heads = [run for p in points for run in fit([(_head(p, cell - 1), muted)], cell, "right")]
        ends: list[Line] = [heads]
        for piece in pieces:
            found = piece.sizes | piece.computed
            if reasons := (*piece.reasons, *piece.flags):
                # Cut between words, since half a number would read as another.
                text = "; ".join(map(reason_text, reasons))
                ends.append(["  ", shorten(text, max(room - 2, 2), placeholder=" …")])
            elif piece.verdict is Verdict.PASS and not piece.void:
                read = (
                    sizes.reading(p, found[p.characteristic.name][p.number - 1]) for p in points
                )
                ends.append([f"{text:>{cell}}" for text in read])
            else:
                ends.append(())
        return [[*start, *end] for start, end in zip(starts, ends, strict=True)]

    def _outcome(self, piece: FinishedPiece, shown: BatchFigures) -> Line:
        if piece.void or piece.verdict is Verdict.ABANDONED:
            return [("void" if piece.void else "ended", self.tone(Tone.MUTED))]
        if piece.verdict is Verdict.PASS and piece.piece in shown.drift_flags:
            return [("! drift", self.tone(Tone.WARNING))]
        if piece.grade:
            return [*grade_chip(piece.grade), ("!" if piece.flags else "", self.tone(Tone.WARNING))]
        word = "hold" if piece.verdict is Verdict.UNDECIDED else piece.verdict
        return [(f"{VERDICT_MARKS[piece.verdict]} {word}", self.tone(VERDICT_TONES[piece.verdict]))]


def pieces_an_hour(times: Sequence[float], now: float) -> int | None:
    """The pace of verdicts at these times, by their median gap, so that no break counts."""
    if len(times) < _FEWEST_FOR_PACE or now - times[-1] > _IDLE_SECONDS:
        return None
    return round(3600 / max(median(later - earlier for earlier, later in pairwise(times)), 0.1))


def _head(point: Point, width: int) -> str:
    """The heading of a point's column: its own name if that fits, or else its number."""
    own = point.characteristic
    if own.point_names and len(point.name) <= width:
        return point.name
    number, name = f" {point.number}" if point.name else "", subject(own)
    if len(name + number) > width:
        name = name.removesuffix(" diameter")
    return shorten_name(name, number, width)
