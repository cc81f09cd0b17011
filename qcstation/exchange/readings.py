"""A row for each reading, the same in a CSV file and in a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from operator import attrgetter

from qcstation.errors import Refusal
from qcstation.exchange.extract import Extract, flags, why_void
from qcstation.gauges.decoding import decode
from qcstation.records.details import Setup, from_json, unescaped
from qcstation.records.queries import plan_of
from qcstation.records.tables import Batch, Event, Kind, identity

# Scripts rely on these names and their order. A new column goes at the end.
# fmt: off
COLUMNS = (
    "batch", "serial", "characteristic", "point", "value_mm", "lower_mm", "upper_mm", "verdict",
    "piece_verdict", "grade", "colour", "gauge", "operator", "time", "status", "void_reason",
    "flags", "part", "station", "piece_id", "source", "raw", "limits_source", "method",
    "indicated_mm", "reversed", "zero_mm", "master", "master_mm", "part_temperature_c",
    "master_temperature_c", "part_expansion", "master_expansion",
)
# fmt: on
_AS_INDICATED = (None,) * (len(COLUMNS) - COLUMNS.index("indicated_mm"))

Row = tuple[object, ...]


@dataclass(frozen=True)
class Spelling:
    """How a format wants each kind of value. None is an empty cell."""

    text: Callable[[str | None], object]
    length: Callable[[int | None], object]
    number: Callable[[Decimal | None], object]
    time: Callable[[str], object]


def reading_rows(extract: Extract, batch: Batch, spelling: Spelling) -> Iterator[Row]:
    # Most cells repeat, and this loop may run a million times.
    text, length = lru_cache(4096)(spelling.text), lru_cache(4096)(spelling.length)
    events = extract.records.events(batch, Kind.SETUP, Kind.WITHDRAWN)
    withdrawals = {event.refers: event for event in events if event.kind == Kind.WITHDRAWN}
    working = _working(batch, {event.seq: event for event in events}, spelling)
    name, part, station = text(batch.name), text(batch.part), text(batch.station_name)
    planned = {
        each.name: (
            text(each.name),
            length(each.limits.lower if each.limits else None),
            length(each.limits.upper if each.limits else None),
            text(each.limits.source if each.limits else None),
            each.method,
        )
        for each in plan_of(batch).characteristics
    }

    for inspected in extract.pieces(batch):
        piece, readings = inspected.piece, inspected.readings
        if inspected.withdrawn:
            readings = sorted(readings + inspected.withdrawn, key=attrgetter("seq"))
        serial, piece_id, measured = spelling.text(piece.serial), identity(piece), piece.measured
        verdict, grade, colour = piece.verdict, text(piece.grade), text(piece.colour)
        piece_void, flagged = why_void(inspected), text(flags(inspected))
        for reading in readings:
            void, raw = piece_void, reading.raw
            if withdrawals and (withdrawal := withdrawals.get(reading.seq)):
                void = f"withdrawn by {withdrawal.person}: {withdrawal.reason}"
            characteristic, lower, upper, source, method = planned[reading.characteristic]
            yield (
                name,
                serial,
                characteristic,
                reading.point,
                length(reading.value),
                lower,
                upper,
                reading.verdict,
                verdict,
                grade,
                colour,
                text(reading.gauge),
                text(reading.operator),
                spelling.time(measured or reading.time),
                "void" if void else "valid",
                text(void),
                flagged,
                part,
                station,
                piece_id,
                reading.source,
                text(raw),
                source,
                method,
                *working(reading.characteristic, reading.setup, raw),
            )


def _working(
    batch: Batch, setups: dict[int, Event], spelling: Spelling
) -> Callable[[str, int | None, str], Row]:
    """Gives the cells that lead from a frame to a size, where the two are not the same."""
    plan = plan_of(batch)
    masters = {each.name: each.master for each in plan.characteristics}
    setup_of = cache(lambda seq: from_json(Setup, setups[seq].detail))

    @lru_cache(4096)
    def cells(characteristic: str, seq: int | None, raw: str) -> Row:
        if seq is None:
            return _AS_INDICATED
        setup, master = setup_of(seq), masters[characteristic]
        on = setup.conditions
        if not (master or on.reversed or plan.expansion is not None):
            return _AS_INDICATED
        return (
            spelling.length(_indicated(setup, raw)),
            "yes" if on.reversed else "no",
            spelling.length(on.zero),
            spelling.text(master.name if master else None),
            spelling.length(master.size if master else None),
            spelling.number(on.part_temperature),
            spelling.number(on.master_temperature if master else None),
            spelling.number(plan.expansion),
            spelling.number(master.expansion if master and plan.expansion is not None else None),
        )

    return cells


def _indicated(setup: Setup, raw: str) -> int | None:
    try:
        return decode(setup.gauge, unescaped(raw)).value
    except Refusal:  # a third party's driver, which this computer lacks
        return None
