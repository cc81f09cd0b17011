"""The verdict, or the grade, to be read from a metre."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap

from rich.cells import cell_len
from rich.style import Style

from qcstation.bench.events import FinishedPiece
from qcstation.schemes.grading import Grade
from qcstation.ui.widgets.big_letters import large
from qcstation.ui.widgets.panel import BOLD, Line, Panel, painted

# Fixed, like the grades' paints: a verdict looks the same in every theme.
_PASS, _FAIL, _UNDECIDED = "#0a7a33", "#b3001b", "#ffb000"


@dataclass(frozen=True)
class Face:
    word: str
    captions: tuple[str, ...] = ()
    paints: tuple[str, ...] = ()
    """The first fills the tile, and each other one is a band."""
    alarm: bool = False
    """Hazard stripes, which no grade has, be it ever so red."""
    banner: str = ""


class Tile(Panel[Face]):
    def draw(self, shown: Face, width: int, height: int) -> Sequence[Line]:
        fill = (painted(shown.paints[0]) if shown.paints else Style()) + BOLD
        top: list[Line] = []
        bottom: list[Line] = [[(" " * width, painted(paint))] for paint in shown.paints[1:]]
        if shown.alarm:
            top = [[(("██  " * width)[:width], painted("#000000"))]]
            bottom = [[(("  ██" * width)[:width], painted("#000000"))]]
        if shown.banner:
            top = [[(_centred(shown.banner, width), Style(reverse=True, bold=True))]]

        room = height - len(top) - len(bottom)
        captions = [line for text in shown.captions for line in wrap(text, max(width - 2, 1))]
        captions = captions[: max(room - 4, 1)]
        word = large(shown.word, width - 2, room - len(captions) - (room > 9))
        gap = [""] if room > len(word) + len(captions) + 2 else []
        body = [*word, *gap, *captions]
        spare = room - len(body)
        body = [""] * (spare - spare // 2) + body + [""] * (spare // 2)
        return [*top, *([(_centred(line, width), fill)] for line in body), *bottom]


def grade_face(grade: Grade, banner: str, *captions: str) -> Face:
    named = f"grade {grade.name}, {grade.colour}"
    return Face(grade.name, (named, *captions), grade.paints, banner=banner)


def stop_face(why: str) -> Face:
    return Face("STOP", (why,), (_UNDECIDED,), alarm=True)


def verdict_face(piece: FinishedPiece) -> Face:
    said = f"{piece.verdict.upper()}  piece {piece.serial}"
    flag = (f"Flagged: {piece.flag}",) if piece.flag else ()
    if piece.void:
        return Face("VOID", (f"piece {piece.serial}",))
    if piece.verdict == "abandoned":
        return Face("-", ("piece abandoned",))
    if piece.grade:
        return grade_face(piece.grade, said, *flag)
    if piece.verdict == "pass":
        return Face("PASS", (said,), (_PASS,))
    reasons = map(str, piece.reasons)
    if piece.verdict == "fail":
        return Face("FAIL", (said, *reasons), (_FAIL,), alarm=True)
    return Face("HOLD", (said, *reasons), (_UNDECIDED,), alarm=True)


def _centred(text: str, width: int) -> str:
    spare = max(width - cell_len(text), 0)
    return " " * (spare // 2) + text + " " * (spare - spare // 2)
