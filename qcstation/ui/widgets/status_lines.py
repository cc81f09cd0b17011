"""The smaller displays of the bench: status, the piece's points, the tally and recent pieces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from textwrap import shorten, wrap

from rich.style import Style

from qcstation.bench.events import FinishedPiece, Notice
from qcstation.inspection.judging import Result
from qcstation.inspection.plan import Plan
from qcstation.records.queries import Tally
from qcstation.schemes.grading import Grade
from qcstation.text import count_of
from qcstation.ui.widgets.panel import BOLD, MARKS, Line, Panel, Run, brief, chips

Phrase = tuple[str, str | None]
"""Text, and its tone."""

_TONES = {"info": "next", "warning": "undecided", "error": "fail"}


class Phrases(Panel[tuple[Phrase, ...]]):
    """A row of short texts."""

    def draw(self, shown: tuple[Phrase, ...], width: int, height: int) -> Sequence[Line]:
        return _flowed(
            [[(text, self.tone(tone) if tone else Style())] for text, tone in shown], width
        )


class Notices(Panel[tuple[Notice, ...]]):
    """The first has the most right to the room."""

    def draw(self, shown: tuple[Notice, ...], width: int, height: int) -> Sequence[Line]:
        return [
            [(line, self.tone(_TONES[notice.level]))]
            for notice in shown
            for line in wrap(notice.message, max(width, 1))
        ]


@dataclass(frozen=True)
class BatchTotals:
    tally: Tally
    grades: tuple[Grade, ...]
    recent: tuple[FinishedPiece, ...]


class ProgressPanel(Panel[BatchTotals]):
    def draw(self, shown: BatchTotals, width: int, height: int) -> Sequence[Line]:
        tally = shown.tally
        counts: list[Line] = [[(count_of(tally.pieces, "piece"), BOLD)]]
        counts += [[count] for count in str(tally).split(", ")]
        bins = [[*chips(g), (f" {g.name} {tally.grades[g.name]}", BOLD)] for g in shown.grades]
        lines = [
            *_flowed(counts, width),
            *_flowed(bins, width),
            [("─" * width, self.tone("muted"))],
        ]
        recent = shown.recent[::-1][: max(height - len(lines), 0)]
        serials = min(max((len(piece.serial) for piece in recent), default=0), width // 2)
        return [*lines, *(self._piece(piece, serials, width) for piece in recent)]

    def _piece(self, piece: FinishedPiece, serials: int, width: int) -> Line:
        serial = f"{piece.serial[-serials:]:>{serials}} "
        if piece.void or piece.verdict == "abandoned":
            return [(f"{serial}{'void' if piece.void else 'abandoned'}", self.tone("muted"))]
        outcome: Line = [(f"{MARKS[piece.verdict]} {piece.verdict}", self.tone(piece.verdict))]
        if piece.grade:
            outcome = [*chips(piece.grade), (f" {piece.grade.name}{' !' * bool(piece.flag)}", BOLD)]
        sizes = " ".join(brief(size) for sizes in piece.sizes.values() for size in sizes)
        # Cut between words: half a number would read as another.
        room = max(width - _length([serial, *outcome]) - 1, 2)
        return [serial, *outcome, " ", shorten(piece.reason or sizes, room, placeholder=" …")]


def point_phrases(plan: Plan, results: Sequence[Result]) -> tuple[Phrase, ...]:
    filled = {(r.point.characteristic.name, r.point.number): r for r in results}

    def phrases() -> Iterator[Phrase]:
        for point in plan.points:
            name = f"{point.characteristic.name} " if point.number == 1 else ""
            result = filled.get((point.characteristic.name, point.number))
            if result is None:
                yield f"{name}·····", "muted"
            else:
                value = (
                    ""
                    if result.size is None
                    else f"{brief(result.size, point.characteristic.limits)} "
                )
                yield f"{name}{value}{MARKS[result.verdict]}", result.verdict

    return tuple(phrases())


def link_phrases(links: Mapping[str, bool]) -> Iterator[Phrase]:
    for gauge, up in sorted(links.items(), key=lambda link: (link[1], link[0])):
        yield (f"{gauge}: ok", "pass") if up else (f"{gauge}: NOT CONNECTED", "fail")


def _length(line: Line) -> int:
    return sum(len(run if isinstance(run, str) else run[0]) for run in line)


def _flowed(items: Sequence[Line], width: int) -> list[Line]:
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
