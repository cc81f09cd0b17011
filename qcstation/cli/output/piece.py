"""The line that `record` and `import` print for a piece."""

import json
from collections.abc import Sequence

from qcstation.bench.events import FinishedPiece, Voided
from qcstation.inspection.plan import Plan
from qcstation.lengths import as_mm
from qcstation.records.as_text import inch_mark, size_text
from qcstation.text import printable


def piece_line(piece: FinishedPiece, *, as_json: bool, voided: Sequence[str] = ()) -> str:
    """A piece as JSON in mm, or as text in the unit of its part.

    `voided` are the serials whose earlier lines were taken back since the last one.
    """
    if as_json:
        return json.dumps(piece_json(piece) | {"voided": list(voided)})
    return _piece_text(piece) + "".join(printable(f"  (earlier {s} is void)") for s in voided)


def void_line(void: Voided, *, as_json: bool) -> str:
    if as_json:
        return json.dumps({"serial": void.serial, "verdict": "void", "reason": void.reason})
    return printable(f"{void.serial}  VOID  {void.reason}")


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
        "computed": {name: [*map(as_mm, sizes)] for name, sizes in piece.computed.items()},
    }


def _piece_text(piece: FinishedPiece) -> str:
    grade = piece.grade
    words = [
        piece.serial,
        piece.verdict.upper(),
        grade and f"grade {grade.name}, {grade.colour}",
        *(
            _sizes_text(piece.plan, name, sizes)
            for name, sizes in (piece.sizes | piece.computed).items()
        ),
        piece.reason,
        piece.flag and f"flagged: {piece.flag}",
    ]
    return printable("  ".join(word for word in words if word))


def _sizes_text(plan: Plan, name: str, sizes: Sequence[int]) -> str:
    return " ".join([name, *(size_text(plan, name, size) for size in sizes)]) + inch_mark(plan.unit)
