"""The lines of an import's pieces, which wait until the pieces are committed."""

import json
import zlib
from collections import Counter
from collections.abc import Iterator

from qcstation.bench.events import FinishedPiece
from qcstation.cli.output.piece import piece_line
from qcstation.imports.readings import ImportedPiece
from qcstation.inspection.verdicts import Verdict

_BLOCK = 1000
_MOST_CACHED = 5000
_STAND_IN = "SERIAL"
_to_json = json.JSONEncoder().encode


class ImportedLines:
    """Holds a line for each piece. Packed, a million of them take a few megabytes."""

    def __init__(self, *, as_json: bool) -> None:
        self.verdicts: Counter[Verdict] = Counter()
        self._as_json = as_json
        self._packed: list[bytes] = []
        self._lines: list[str] = []
        self._known: dict[object, tuple[str, str]] = {}
        """What stands before and after the serial. A gauge gives few different sizes."""

    def add(self, piece: ImportedPiece) -> None:
        plan, serial, judgement, results = piece
        self.verdicts[judgement.verdict] += 1
        # The sizes settle the whole line, unless the piece has reasons or a choice of grades.
        key = judgement.grade and judgement.grade.name, *[result.size for result in results]
        if judgement.reasons or not (around := self._known.get(key)):
            finished = FinishedPiece.of(plan, 0, _STAND_IN, judgement, results)
            before, _, after = piece_line(finished, as_json=self._as_json).partition(_STAND_IN)
            around = before, after
            if not judgement.reasons and len(self._known) < _MOST_CACHED:
                self._known[key] = around
        shown = _to_json(serial)[1:-1] if self._as_json else serial
        self._lines.append(f"{around[0]}{shown}{around[1]}\n")
        if len(self._lines) == _BLOCK:
            self._packed.append(zlib.compress("".join(self._lines).encode(), 1))
            self._lines.clear()

    def blocks(self) -> Iterator[str]:
        yield from (zlib.decompress(block).decode() for block in self._packed)
        yield "".join(self._lines)
