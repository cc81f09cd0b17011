"""Writes readings and pieces, and gives pieces their serials."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from sqlalchemy import select
from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.inspection.judging import Judgement, Result, judge
from qcstation.inspection.plan import JUDGING_RULES, Plan
from qcstation.inspection.verdicts import Reason, Verdict, reasons_text
from qcstation.records.event_details import UnbatchedReading
from qcstation.records.events import DoubtRaised, Work
from qcstation.records.ledger import Ledger
from qcstation.records.queries import Records, in_batch
from qcstation.records.rejects import awaiting_remeasurement
from qcstation.records.stock import supply_for
from qcstation.records.tables import Batch, Piece, Reading
from qcstation.text import validate_name

_MOST_RECALLED = 500


@dataclass(frozen=True)
class Origin:
    """Where a reading came from."""

    source: Literal["gauge", "typed", "imported", "computed"]
    raw: str
    gauge: str | None = None
    setup: int | None = None


class Serials:
    """The serials of one batch: which are taken, which may be measured again, which comes next."""

    def __init__(self, records: Records, batch: Batch) -> None:
        query = select(col(Piece.serial), col(Piece.piece)).where(
            *in_batch(Piece, batch), col(Piece.verdict) != Verdict.ABANDONED.value
        )
        voids = records.corrections(batch).voids
        self._batch = batch.name
        self._count = 1
        """The next free number. The taken ones below it are not kept, so they cost no memory."""
        self._taken: set[str] = set()
        self._by_folded_case: dict[str, str] = {}
        self._unfolded: list[str] = []
        """The serials that are not yet in `_by_folded_case`, which an import has no memory for."""
        self._void: dict[str, int] = {}
        for serial, piece in records.connection.execute(query.order_by(col(Piece.seq))):
            self._add(serial)
            self._void.pop(serial, None)
            if piece in voids:
                self._void[serial] = piece
        self._fold()
        self._awaited = [event.serial for event in awaiting_remeasurement(records, batch)]

    def next(self) -> str:
        """The serial of a piece that is not scanned: one due again, else the next free number."""
        return self._awaited[0] if self._awaited else self.next_number()

    def next_number(self) -> str:
        return str(self._count)

    def validate(self, serial: str) -> str:
        """A serial that is fit to record and free for a new piece. Any other is refused."""
        serial = validate_name(serial, "serial")
        if self._is_taken(serial) and serial not in self._void:
            raise Refusal(
                f'Serial "{serial}" is already in batch "{self._batch}".'
                " To measure that piece again, void or re-measure it first."
            )
        return serial

    def taken_as(self, serial: str) -> str | None:
        """The serial of a valid piece that equals this one, if need be in another letter case."""
        self._fold()
        taken = serial if self._is_taken(serial) else self._by_folded_case.get(serial.casefold())
        return None if taken in self._void else taken

    def put_aside(self, serials: Collection[str]) -> None:
        """Keeps these serials from pieces that are not scanned, though they are due again."""
        self._awaited = [serial for serial in self._awaited if serial not in serials]

    def replaced_by(self, serial: str) -> int | None:
        """The void piece that a new piece of this serial measures again."""
        return self._void.get(serial)

    def take(self, serial: str) -> None:
        """Notes that a piece which counts has this serial."""
        self._add(serial)
        if self._void.pop(serial, None) and serial in self._awaited:
            self._awaited.remove(serial)

    def give_back(self, serial: str, piece: int) -> None:
        """Notes that a piece is void, and due to be measured again."""
        self._void[serial] = piece
        self._awaited.append(serial)

    def _is_taken(self, serial: str) -> bool:
        is_number = serial.isdecimal() and serial.isascii() and serial[0] != "0"
        return serial in self._taken or (is_number and int(serial) < self._count)

    def _fold(self) -> None:
        self._by_folded_case.update((serial.casefold(), serial) for serial in self._unfolded)
        self._unfolded.clear()

    def _add(self, serial: str) -> None:
        self._taken.add(serial)
        if not serial.isdigit():
            self._unfolded.append(serial)
        while (number := str(self._count)) in self._taken:
            self._taken.remove(number)
            self._count += 1


def write_reading(
    ledger: Ledger, batch: Batch, piece: int | None, result: Result, origin: Origin, operator: str
) -> int:
    """Appends a reading and gives its `seq`. A piece's first (`piece=None`) gives it its number."""
    return ledger.append(
        Reading,
        batch=batch.seq,
        piece=piece or ledger.seq + 1,
        characteristic=result.point.characteristic.name,
        point=result.point.number,
        value=result.size,
        verdict=str(result.verdict),  # an enum is slow to store
        source=origin.source,
        gauge=origin.gauge,
        raw=origin.raw,
        setup=origin.setup,
        operator=operator,
    )


def unbatched_reading(plan: Plan, result: Result, origin: Origin) -> UnbatchedReading:
    """A reading as it is recorded for an engine or a study."""
    assert result.size is not None
    assert origin.setup
    return UnbatchedReading(
        part=plan.part,
        characteristic=result.point.characteristic.name,
        point=result.point.number,
        value=result.size,
        verdict=result.verdict,
        source=origin.source,
        gauge=result.point.gauge,
        raw=origin.raw,
        setup=origin.setup,
    )


class PieceWriter:
    """Judges and writes the pieces of one batch, for the bench and for an import alike.

    It reads the serials and the supply of each grade once, and keeps them in step with what it
    writes. After a transaction has failed they are out of step, so it must not be used again.
    """

    def __init__(self, ledger: Ledger, batch: Batch, plan: Plan, operator: str) -> None:
        self._ledger, self._batch, self._plan, self._operator = ledger, batch, plan, operator
        self.serials = Serials(ledger.records, batch)
        self._supply = supply_for(ledger.records, plan)
        self._judged: dict[tuple[int, ...], tuple[Judgement, tuple[Result, ...]]] = {}

    def write(
        self,
        piece: int,
        results: Sequence[Result],
        serial: str | None,
        *,
        doubts: Sequence[Reason] = (),
        measured: str | None = None,
    ) -> tuple[str, Judgement]:
        """Ends a piece whose readings are written, inside a transaction.

        Its computed points, which `results` must hold too, are written here. Gives its serial
        and its judgement. With no `serial`, a piece that counts takes the next.
        """
        for result in results:
            if formula := result.point.characteristic.formula:
                origin = Origin("computed", formula)
                write_reading(self._ledger, self._batch, piece, result, origin, self._operator)
        supply = self._supply
        judgement = self._judge(results, doubts)
        if judgement.verdict is Verdict.PASS and self._plan.judging_rules < JUDGING_RULES:
            judgement = self._apply_latest_rules(piece, results) or judgement
        grade, counts = judgement.grade, judgement.verdict is not Verdict.ABANDONED
        serial = serial or (self.serials.next() if counts else "")
        self._ledger.append(
            Piece,
            batch=self._batch.seq,
            piece=piece,
            serial=serial,
            verdict=str(judgement.verdict),
            grade=grade.name if grade else None,
            colour=grade.colour if grade else None,
            reason=reasons_text(judgement.reasons) if judgement.reasons else None,
            flag=reasons_text(judgement.flags) if judgement.flags else None,
            supply=json.dumps(supply) if grade and supply is not None else None,
            replaces=self.serials.replaced_by(serial) if counts else None,
            measured=measured,
            operator=self._operator,
        )
        if counts:
            self.serials.take(serial)
        if grade and supply is not None:
            supply[grade.name] += 1
        return serial, judgement

    def note_void(self, piece: int, serial: str, grade: str | None) -> None:
        """Follows the void of a piece that is to be measured again."""
        self.serials.give_back(serial, piece)
        if grade and self._supply is not None:
            self._supply[grade] -= 1

    def reread_supply(self) -> None:
        self._supply = supply_for(self._ledger.records, self._plan)

    def _judge(self, results: Sequence[Result], doubts: Sequence[Reason]) -> Judgement:
        """Judges a piece, or recalls its judgement: an import reuses the result of each size."""
        if doubts or self._supply is not None:
            return judge(self._plan, results, self._supply, doubts)
        key = tuple(map(id, results))
        if not (known := self._judged.get(key)):
            # The results are kept with it, so that no others can take their ids.
            known = judge(self._plan, results), tuple(results)
            if len(self._judged) < _MOST_RECALLED:
                self._judged[key] = known
        return known[0]

    def _apply_latest_rules(self, piece: int, results: Sequence[Result]) -> Judgement | None:
        """A batch keeps its rules, but a piece that the latest would not pass is put in doubt."""
        reasons = judge(replace(self._plan, judging_rules=JUDGING_RULES), results).reasons
        for reason in reasons:
            doubt = DoubtRaised(Work(piece=piece), str(reason))
            self._ledger.record(doubt, self._operator, self._batch)
        return judge(self._plan, results, doubts=reasons) if reasons else None
