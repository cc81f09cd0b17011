"""Checks a ledger's chain, and judges every piece and fitting again from its raw frames."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial

from qcstation.audit.verify_fittings import Engines, fitting_problems
from qcstation.errors import Refusal
from qcstation.gauges.decoding import decode
from qcstation.inspection.judging import Result, judge, judge_check, judge_point
from qcstation.inspection.metrology import size_of
from qcstation.inspection.plan import Plan, Point
from qcstation.lengths import NANOMETRES, mm, parse_length
from qcstation.records import hash_chain
from qcstation.records.engines import Fitting, definition_in
from qcstation.records.event_details import Setup, from_json
from qcstation.records.hash_chain import Values
from qcstation.records.queries import Records
from qcstation.records.studies import StudyDesign
from qcstation.records.tables import ENTRIES, EventKind, table_of
from qcstation.records.unbatched_readings import UnbatchedReading
from qcstation.text import unescape_frame

MOST_PROBLEMS = 200

# What a value that was altered by hand can raise on its way through code that trusts it.
_NONSENSE = (Refusal, ValueError, TypeError, LookupError, AttributeError, ArithmeticError)

_Piece = tuple[object, object]
"""A batch's number and a piece's, or None and an engine's serial or a study's number."""


@dataclass
class Audit:
    problems: list[str] = field(default_factory=list)
    entries: int = 0
    pieces: int = 0
    fittings: int = 0
    heads: dict[str, str] = field(default_factory=dict)
    """The last hash of each station."""

    @property
    def ok(self) -> bool:
        return not self.problems


def verify(
    records: Records, head: str | None = None, progress: Callable[[float], None] | None = None
) -> Audit:
    """Every station of a database. `head` is a hash, from a report, that must be in the chain."""
    audit = Audit()
    seen = head is None
    if records.connection.dialect.name == "sqlite":
        # A damaged index could hide a row from a report, although the chain still holds it.
        [finding] = records.connection.exec_driver_sql("PRAGMA integrity_check(1)").one()
        if finding != "ok":
            audit.problems.append(f"The database file is damaged: {finding.splitlines()[-1]}.")
    heads = records.heads()
    total = sum(end.seq for end in heads if isinstance(end.seq, int))
    for end in heads:
        replay = Replay(audit)
        seq, previous = 0, hash_chain.origin(str(end.station))
        for table, entry in records.entries(end.station):
            whole = entry["seq"] == seq + 1
            if not whole:
                replay.gap(seq, table, entry)
            replay.take(table, entry, previous if whole else None)
            if isinstance(entry["seq"], int):
                seq, previous = entry["seq"], entry["hash"]
            seen = seen or previous == head
            if progress and not audit.entries % 5000:
                progress(audit.entries / max(total, audit.entries))
        replay.finish()
        audit.heads[str(end.station)] = str(previous)
        if (end.seq, end.hash) != (seq, previous):
            audit.problems.append(
                f"The chain of station {end.station} should end at entry {end.seq} but ends at"
                f" {seq}, or with another hash: its last entries were removed, added or changed."
            )

    known = [end.station for end in heads]
    for model in ENTRIES:
        for row in records.rows(model, table_of(model).c.station.not_in(known), limit=5):
            audit.problems.append(
                f"{model.__name__} entry {row.seq} belongs to no known station: it was inserted or"
                " changed, or the chain's head was."
            )
    if not heads and records.connection.dialect.name == "sqlite":
        audit.problems.append("The chain's head was removed.")
    if not seen:
        audit.problems.append(
            f"No entry has the hash {head}: these are other records, or they were rewritten or cut"
            " short after that head was taken."
        )
    return audit


class Replay:
    """Follows the entries of one station, or of one of its batches or engines, in order."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self._tips: dict[object, str] = {}
        self._batches: dict[object, Values] = {}
        self._setups: dict[object, str] = {}
        self._definitions: dict[object, Values] = {}
        """The entries that hold the plans of assemblies and studies."""
        self._engines = Engines()
        self._in_hand: dict[_Piece, dict[object, Result | None]] = {}
        self._last_serial: dict[object, object] = {}
        self._found: list[tuple[_Piece, str]] = []
        self._serials: dict[_Piece, object] = {}
        self._unlisted = 0

    def take(self, table: str, entry: Values, previous: str | None) -> None:
        """`previous` is the hash of the station's entry before, unless that one is missing."""
        self._audit.entries += 1
        batch = hash_chain.batch_of(table, entry)
        if previous is not None:
            due = hash_chain.digest(table, entry, previous, self._tips.get(batch, ""))
            if due != entry.get("hash"):
                self._problem(
                    table, entry, "does not match its hash: it, or the entry before, was changed"
                )
        if batch is not None:
            self._tips[batch] = entry.get("hash", "")
        try:
            self._follow(table, entry)
        except _NONSENSE:
            self._problem(table, entry, "cannot be judged again from what is stored")
        key = (batch, entry.get("piece"))
        if batch and entry.get("serial") and any(key == piece for piece, _ in self._found):
            self._serials[key] = entry["serial"]

    def gap(self, last: int, table: str, entry: Values) -> None:
        self._problem(table, entry, f"follows entry {last}: entries were removed or inserted")

    def finish(self) -> None:
        for (batch, piece), problem in self._found:
            place = []
            if batch is not None:
                place.append(f'Batch "{self._batches.get(batch, {}).get("name", batch)}"')
            if (batch, piece) in self._serials:
                place.append(f"piece {self._serials[batch, piece]}")
            elif batch is None and piece is not None:
                place.append(f'Engine "{piece}"' if isinstance(piece, str) else f"Study {piece}")
            elif piece is not None:
                place.append(f"the piece that begins at entry {piece}")
            self._audit.problems.append(f"{', '.join(place) or 'Station'}: {problem}.")
        if self._unlisted:
            self._audit.problems.append(f"And {self._unlisted} more problems.")

    def _follow(self, table: str, entry: Values) -> None:
        if table == "batch":
            self._batches[entry["seq"]] = entry
            _plan(entry["plan"])
            return
        key = (entry["batch"], entry["piece"])
        if table == "event":
            if entry["kind"] == EventKind.SETUP:
                self._setups[entry["seq"]] = entry["detail"]
                self._check_zero(entry)
            elif entry["batch"] is None:
                for problem in self._outside_batches(entry):
                    self._problem(table, entry, problem)
            elif entry["kind"] == EventKind.WITHDRAWN:
                del self._in_hand[key][entry["refers"]]
            return

        for other in [other for other in self._in_hand if other != key]:
            del self._in_hand[other]
            after = self._last_serial.get(other[0])
            where = f"after piece {after}" if after else "first in the batch"
            self._note(other, f"its readings, {where}, have no verdict: the piece was removed")
        plan = _plan(self._batches[entry["batch"]]["plan"])
        if table == "reading":
            readings = self._in_hand.setdefault(key, {})
            readings[entry["seq"]] = None
            readings[entry["seq"]] = self._result(plan, entry)
        else:
            self._audit.pieces += 1
            self._last_serial[entry["batch"]] = entry["serial"]
            self._judge(plan, entry, [r for r in self._in_hand.pop(key).values() if r])

    def _outside_batches(self, entry: Values) -> Iterator[str]:
        match entry["kind"]:
            case EventKind.ASSEMBLY | EventKind.STUDY:
                self._definitions[entry["seq"]] = entry
                _plans(entry["kind"], entry["detail"])
            case EventKind.GAUGED:
                defined, gauged = (
                    self._definitions[entry["refers"]],
                    from_json(UnbatchedReading, entry["detail"]),
                )
                self._reread(entry, _plans(defined["kind"], defined["detail"])[gauged.part], gauged)
            case EventKind.FITTED:
                self._audit.fittings += 1
                fitting = from_json(Fitting, entry["detail"])
                yield from self._engines.fit(entry, fitting)
                defined = self._definitions[entry["refers"]]
                yield from fitting_problems(entry, fitting, defined, partial(self._reread, entry))
            case EventKind.UNFITTED:
                yield from self._engines.unfit(entry)

    def _reread(self, entry: Values, plan: Plan, gauged: UnbatchedReading) -> Result:
        return self._result(plan, {**entry, **vars(gauged)})

    def _check_zero(self, entry: Values) -> None:
        setup = _setup(entry["detail"])
        frame = setup.zero_frame
        if setup.conditions.zero != (
            decode(setup.gauge, unescape_frame(frame)).value if frame else 0
        ):
            self._problem("event", entry, "has a zero that the master's frame does not give")

    def _result(self, plan: Plan, entry: Values) -> Result:
        [point] = (
            point
            for point in plan.points
            if point.number == entry["point"]
            and point.characteristic.name == entry["characteristic"]
        )
        if point.characteristic.limits:
            result = judge_point(plan, point, self._size(plan, point, entry))
        else:
            result = judge_check(point, {"go": True, "no-go": False}[entry["raw"]])
        if (result.size, result.verdict) != (entry["value"], entry["verdict"]):
            size = "" if result.size is None else f"{mm(result.size)} mm, "
            self._problem(
                "reading", entry, f"differs from its raw frame, which gives {size}{result.verdict}"
            )
        return result

    def _size(self, plan: Plan, point: Point, entry: Values) -> int:
        if entry["source"] == "imported":
            number, unit = entry["raw"].split()
            [known] = (name for name in NANOMETRES if name == unit)
            return parse_length(number, known)
        setup = _setup(self._setups[entry["setup"]])
        indicated = decode(setup.gauge, unescape_frame(entry["raw"])).value
        return size_of(plan, point.characteristic, indicated, setup.conditions)

    def _judge(self, plan: Plan, entry: Values, results: list[Result]) -> None:
        if entry["verdict"] == "abandoned" and len(results) < len(plan.points):
            return
        again = judge(plan, results, json.loads(entry["supply"] or "null"))
        grade = (again.grade.name, again.grade.colour) if again.grade else (None, None)
        stored = (entry["verdict"], entry["grade"], entry["colour"], bool(entry["flag"]))
        if (again.verdict, *grade, bool(again.flags)) != stored:
            outcome = again.verdict + (f", grade {grade[0]}" if again.grade else "")
            self._problem("piece", entry, f"differs from its readings, which give {outcome}")

    def _problem(self, table: str, entry: Values, what: str) -> None:
        batch, piece = hash_chain.batch_of(table, entry), entry.get("piece")
        key = (batch, entry.get("serial") or piece if batch is None else piece)
        self._note(key, f"{table} entry {entry.get('seq')} {what}")

    def _note(self, piece: _Piece, problem: str) -> None:
        if len(self._found) < MOST_PROBLEMS:
            self._found.append((piece, problem))
        else:
            self._unlisted += 1


def verify_batch(entries: Iterable[tuple[str, Values, str]], audit: Audit) -> None:
    """A batch or engine away from its database: each entry's table, columns and previous hash."""
    replay = Replay(audit)
    try:
        for table, entry, previous in entries:
            replay.take(table, entry, previous)
            audit.heads[str(entry["station"])] = str(entry["hash"])
    finally:  # what was found stands, even if the rest cannot be read
        replay.finish()


@lru_cache(maxsize=16)
def _plan(text: str) -> Plan:
    return from_json(Plan, text)


@lru_cache(maxsize=16)
def _plans(kind: str, detail: str) -> dict[str, Plan]:
    """Of a study or an assembly, by part."""
    if kind == EventKind.STUDY:
        plan = from_json(StudyDesign, detail).plan
        return {plan.part: plan}
    return {plan.part: plan for plan in definition_in(detail).assembly.plans}


@lru_cache(maxsize=256)
def _setup(text: str) -> Setup:
    return from_json(Setup, text)
