"""The smaller displays of the bench: status, the piece's points, the tally and recent pieces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from textwrap import shorten, wrap

from rich.style import Style

from qcstation.bench.events import FinishedPiece, Notice
from qcstation.inspection.judging import Result
from qcstation.inspection.plan import Plan, Point
from qcstation.inspection.verdicts import COUNTED_VERDICTS, Verdict
from qcstation.lengths import Unit
from qcstation.records.queries import Tally
from qcstation.schemes.grading import Grade
from qcstation.text import count_of
from qcstation.ui.widgets.panel import (
    BOLD,
    VERDICT_MARKS,
    VERDICT_TONES,
    Line,
    Panel,
    Run,
    Tone,
    rounded_size,
    swatches,
)
from qcstation.ui.widgets.panel import Phrase as Phrase

_NOTICE_TONES = {"info": Tone.PRIMARY, "warning": Tone.WARNING, "error": Tone.ERROR}


class PhrasePanel(Panel[tuple[Phrase, ...]]):
    """A row of short texts."""

    def draw(self, shown: tuple[Phrase, ...], width: int, height: int) -> Sequence[Line]:
        return _flow(
            [[(text, self.tone(tone) if tone else Style())] for text, tone in shown], width
        )


class NoticePanel(Panel[tuple[Notice, ...]]):
    """Notices, one below another. Those that do not fit are cut off."""

    def draw(self, shown: tuple[Notice, ...], width: int, height: int) -> Sequence[Line]:
        return [
            [(line, self.tone(_NOTICE_TONES[notice.level]))]
            for notice in shown
            for line in wrap(notice.message, max(width, 1))
        ]


@dataclass(frozen=True)
class BatchTotals:
    """A batch's tally, the grades that it is sorted into, and its latest pieces."""

    tally: Tally
    grades: tuple[Grade, ...]
    recent: tuple[FinishedPiece, ...]
    unit: Unit


class BatchTotalsPanel(Panel[BatchTotals]):
    """The counts by verdict and by grade, above the latest pieces, newest first."""

    def draw(self, shown: BatchTotals, width: int, height: int) -> Sequence[Line]:
        tally = shown.tally
        counts: list[Line] = [[(count_of(tally.pieces, "piece"), BOLD)]]
        counts += [
            [f"{tally.verdicts[verdict]} {verdict}"]
            for verdict in COUNTED_VERDICTS
            if verdict is not Verdict.UNDECIDED or tally.verdicts[verdict]
        ]
        bins = [[*swatches(g), (f" {g.name} {tally.grades[g.name]}", BOLD)] for g in shown.grades]
        lines = [
            *_flow(counts, width),
            *_flow(bins, width),
            [("─" * width, self.tone(Tone.MUTED))],
        ]
        recent = shown.recent[::-1][: max(height - len(lines), 0)]
        serial_width = min(max((len(piece.serial) for piece in recent), default=0), width // 2)
        return [
            *lines,
            *(self._piece_line(piece, shown.unit, serial_width, width) for piece in recent),
        ]

    def _piece_line(self, piece: FinishedPiece, unit: Unit, serial_width: int, width: int) -> Line:
        serial = f"{piece.serial[-serial_width:]:>{serial_width}} "
        if piece.void or piece.verdict is Verdict.ABANDONED:
            return [(f"{serial}{'void' if piece.void else 'abandoned'}", self.tone(Tone.MUTED))]
        mark, tone = VERDICT_MARKS[piece.verdict], VERDICT_TONES[piece.verdict]
        outcome: Line = [(f"{mark} {piece.verdict}", self.tone(tone))]
        if piece.grade:
            flag = " !" if piece.flag else ""
            outcome = [*swatches(piece.grade), (f" {piece.grade.name}{flag}", BOLD)]
        sizes = " ".join(
            rounded_size(size, unit) for sizes in piece.sizes.values() for size in sizes
        )
        # Cut between words: half a number would read as another.
        room = max(width - _length([serial, *outcome]) - 1, 2)
        return [serial, *outcome, " ", shorten(piece.reason or sizes, room, placeholder=" …")]


def point_phrases(plan: Plan, results: Sequence[Result]) -> tuple[Phrase, ...]:
    """A phrase for each point of the plan: its size and verdict, or dots until it is read."""
    filled = {(r.point.characteristic.name, r.point.number): r for r in results}
    return tuple(
        _point_phrase(point, filled.get((point.characteristic.name, point.number)))
        for point in plan.points
    )


def _point_phrase(point: Point, result: Result | None) -> Phrase:
    name = f"{point.characteristic.name} " if point.number == 1 else ""
    if result is None:
        return f"{name}·····", Tone.MUTED
    own = point.characteristic
    size = "" if result.size is None else f"{rounded_size(result.size, own.unit, own.limits)} "
    if not own.limits and size:
        return f"{name}{size.rstrip()}", None
    return f"{name}{size}{VERDICT_MARKS[result.verdict]}", VERDICT_TONES[result.verdict]


def link_phrases(links: Mapping[str, bool]) -> Iterator[Phrase]:
    """Whether each gauge is connected, with those that are not first."""
    for gauge, up in sorted(links.items(), key=lambda link: (link[1], link[0])):
        yield (f"{gauge}: ok", Tone.SUCCESS) if up else (f"{gauge}: NOT CONNECTED", Tone.ERROR)


def _length(line: Line) -> int:
    return sum(len(run if isinstance(run, str) else run[0]) for run in line)


def _flow(items: Sequence[Line], width: int) -> list[Line]:
    """Sets items side by side, and begins a new line where the next would not fit."""
    lines: list[list[Run]] = []
    used = width
    for item in items:
        length = _length(item)
        if used + 2 + length > width:
            lines.append([*item])
            used = length
        else:
            lines[-1] += ["  ", *item]
            used += 2 + length
    return [*lines]
