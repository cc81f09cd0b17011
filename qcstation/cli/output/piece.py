"""The line that `record` and `import` print for a piece."""

import json

from qcstation.bench.events import FinishedPiece
from qcstation.lengths import as_mm, mm
from qcstation.text import printable


def piece_line(piece: FinishedPiece, *, as_json: bool) -> str:
    return json.dumps(piece_json(piece)) if as_json else _piece_text(piece)


def piece_json(piece: FinishedPiece) -> dict[str, object]:
    return {
        "serial": piece.serial,
        "verdict": piece.verdict,
        "grade": piece.grade and piece.grade.name,
        "colour": piece.grade and piece.grade.colour,
        "readings": {name: [*map(as_mm, sizes)] for name, sizes in piece.sizes.items()},
        "checks": piece.checks,
        "reason": piece.reason,
        "flag": piece.flag,
    }


def _piece_text(piece: FinishedPiece) -> str:
    grade = piece.grade
    words = [
        piece.serial,
        piece.verdict.upper(),
        grade and f"grade {grade.name}, {grade.colour}",
        *(" ".join([name, *map(mm, sizes)]) for name, sizes in piece.sizes.items()),
        piece.reason,
        piece.flag and f"flagged: {piece.flag}",
    ]
    return printable("  ".join(word for word in words if word))
