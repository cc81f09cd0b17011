"""The verdict, or the grade, to be read from a metre."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap

from rich.cells import cell_len
from rich.style import Style

from qcstation.bench.events import FinishedPiece
from qcstation.inspection.verdicts import Verdict
from qcstation.schemes.grading import AnyGrade, name_and_colour
from qcstation.ui.widgets.big_letters import big_letters
from qcstation.ui.widgets.panel import BOLD, Line, Panel, paint_style

# Fixed, like the grades' paints: a verdict looks the same in every theme.
_GREEN, _RED, _AMBER = "#0a7a33", "#b3001b", "#ffb000"


@dataclass(frozen=True)
class TileContent:
    """A word in big letters, with captions below it and perhaps a banner above."""

    word: str
    captions: tuple[str, ...] = ()
    paints: tuple[str, ...] = ()
    """The first fills the tile, and each other one is a band."""
    alarm: bool = False
    """Adds hazard stripes, so that a reject cannot be taken for a red grade."""
    banner: str = ""


class VerdictTile(Panel[TileContent]):
    def draw(self, shown: TileContent, width: int, height: int) -> Sequence[Line]:
        fill = (paint_style(shown.paints[0]) if shown.paints else Style()) + BOLD
        top: list[Line] = []
        bottom: list[Line] = [[(" " * width, paint_style(paint))] for paint in shown.paints[1:]]
        if shown.alarm:
            top = [[(("██  " * width)[:width], paint_style("#000000"))]]
            bottom = [[(("  ██" * width)[:width], paint_style("#000000"))]]
        if shown.banner:
            top = [[(_centred(shown.banner, width), Style(reverse=True, bold=True))]]

        room = height - len(top) - len(bottom)
        captions = [line for text in shown.captions for line in wrap(text, max(width - 2, 1))]
        captions = captions[: max(room - 4, 1)]
        margin = 1 if room > 9 else 0
        word = big_letters(shown.word, width - 2, room - len(captions) - margin)
        gap = [""] if room > len(word) + len(captions) + 2 else []
        body = [*word, *gap, *captions]
        spare = room - len(body)
        body = [""] * (spare - spare // 2) + body + [""] * (spare // 2)
        return [*top, *([(_centred(line, width), fill)] for line in body), *bottom]


def grade_tile(grade: AnyGrade, banner: str, remark: str | None) -> TileContent:
    """A grade's name on its colours."""
    caption = f"grade {name_and_colour(grade)}"
    captions = (caption, remark) if remark else (caption,)
    return TileContent(grade.name, captions, grade.paints, banner=banner)


def stop_tile(caption: str) -> TileContent:
    """What a halted job shows in place of a verdict."""
    return TileContent("STOP", (caption,), (_AMBER,), alarm=True)


def question_tile(caption: str, word: str = "CHECK") -> TileContent:
    """What shows while the bench cannot be sure which part it has, and waits for an answer."""
    return TileContent(word, (caption,), (_AMBER,), alarm=True)


def verdict_tile(piece: FinishedPiece) -> TileContent:
    """A finished piece's grade, or else its verdict with the reasons."""
    summary = f"{piece.verdict.upper()}  piece {piece.serial}"
    if piece.void:
        return TileContent("VOID", (f"piece {piece.serial}",))
    if piece.verdict is Verdict.ABANDONED:
        return TileContent("-", ("piece abandoned",))
    if piece.grade:
        return grade_tile(piece.grade, summary, f"Flagged: {piece.flag}" if piece.flag else None)
    if piece.verdict is Verdict.PASS:
        return TileContent("PASS", (summary,), (_GREEN,))
    reasons = map(str, piece.reasons)
    if piece.verdict is Verdict.FAIL:
        return TileContent("FAIL", (summary, *reasons), (_RED,), alarm=True)
    return TileContent("HOLD", (summary, *reasons), (_AMBER,), alarm=True)


def _centred(text: str, width: int) -> str:
    spare = max(width - cell_len(text), 0)
    return " " * (spare // 2) + text + " " * (spare - spare // 2)
