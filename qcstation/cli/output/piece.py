"""The line that `record` and `import` print for a piece."""

import json
from typing import TYPE_CHECKING

from qcstation.lengths import as_mm, mm
from qcstation.text import printable

if TYPE_CHECKING:
    from qcstation.bench.events import FinishedPiece


def piece_line(piece: "FinishedPiece", as_json: bool) -> str:
    grade = piece.grade
    if as_json:
        return json.dumps(
            {
                "serial": piece.serial,
                "verdict": piece.verdict,
                "grade": grade and grade.name,
                "colour": grade and grade.colour,
                "readings": {name: [*map(as_mm, sizes)] for name, sizes in piece.sizes.items()},
                "checks": piece.checks,
                "reason": piece.reason,
                "flag": piece.flag,
            }
        )
    words = [
        piece.serial,
        piece.verdict.upper(),
        grade and f"grade {grade.name}, {grade.colour}",
        *(" ".join([name, *map(mm, sizes)]) for name, sizes in piece.sizes.items()),
        piece.reason,
        piece.flag and f"flagged: {piece.flag}",
    ]
    return printable("  ".join(word for word in words if word))
