"""A row for each reading, the same in a CSV file and in a workbook."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import ColumnElement, select

from qcstation.errors import Refusal
from qcstation.exports.content.selection import ExportSelection, flags, why_void
from qcstation.gauges.decoding import decode
from qcstation.records.event_details import Setup
from qcstation.records.events import GaugeSetUp
from qcstation.records.queries import in_batch, plan_of
from qcstation.records.tables import Batch, LedgerEntry, Piece, Reading, table_of
from qcstation.text import unescape_frame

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

Row = tuple[Any, ...]


@dataclass(frozen=True)
class Spelling:
    """How a format wants each kind of value, and an empty cell for None."""

    text: Callable[[str | None], object]
    length: Callable[[int | None], object]
    number: Callable[[Decimal | int | None], object]
    time: Callable[[str], object]


def reading_rows(extract: ExportSelection, batch: Batch, spelling: Spelling) -> Iterator[Row]:
    # Most cells repeat, and this loop may run a million times.
    text, length = lru_cache(4096)(spelling.text), lru_cache(4096)(spelling.length)
    numeral = cache(spelling.number)
    corrections = extract.records.corrections(batch)
    withdrawals, voids, drifts = corrections.withdrawals, corrections.voids, corrections.drift_flags
    setups = {row.seq: event.setup for row, event in extract.records.events_of(batch, GaugeSetUp)}
    working = _working(batch, setups, spelling)
    name, part, station = text(batch.name), text(batch.part), text(batch.station_name)
    prefix = f"{batch.station}-"
    planned = {
        each.name: (
            text(each.name),
            length(each.limits.lower if each.limits else None),
            length(each.limits.upper if each.limits else None),
            text(each.limits.source if each.limits else None),
            text(each.method),
        )
        for each in plan_of(batch).characteristics
    }

    for piece, readings in _pieces(extract, batch):
        number, serial, outcome, grade, colour, reason, flag, measured = piece
        piece_void = why_void(outcome, reason, voids.get(number))
        flagged = text(flags(flag, drifts.get(number)))
        for _, seq, of, point, size, verdict, gauge, operator, time, source, raw, setup in readings:
            void = piece_void
            if withdrawal := withdrawals.get(seq):
                void = f"withdrawn by {withdrawal.person}: {withdrawal.reason}"
            characteristic, lower, upper, limits_source, method = planned[of]
            yield (
                name,
                spelling.text(serial),
                characteristic,
                numeral(point),
                length(size),
                lower,
                upper,
                verdict,
                outcome,
                text(grade),
                text(colour),
                text(gauge),
                text(operator),
                spelling.time(measured or time),
                "void" if void else "valid",
                text(void),
                flagged,
                part,
                station,
                f"{prefix}{number}",
                source,
                text(raw),
                limits_source,
                method,
                *working(of, setup, raw),
            )


def _pieces(extract: ExportSelection, batch: Batch) -> Iterator[tuple[Any, Iterable[Any]]]:
    """Each with its readings, as bare tuples: `Records.inspected` would take twice the time."""

    def stream(model: type[LedgerEntry], names: str, *where: ColumnElement[bool]) -> Iterator[Any]:
        columns = table_of(model).c
        query = select(*(columns[name] for name in names.split())).order_by(columns.seq)
        query = query.where(*in_batch(model, batch), *where).execution_options(yield_per=250)
        with extract.records.connection.execute(query) as rows:
            yield from chain.from_iterable(rows.partitions())

    pieces = stream(
        Piece, "piece serial verdict grade colour reason flag measured", *extract.period.pieces()
    )
    readings = stream(
        Reading, "piece seq characteristic point value verdict gauge operator time source raw setup"
    )
    groups = groupby(readings, itemgetter(0))
    for piece in extract.watched(batch, pieces, itemgetter(0)):
        for number, own in groups:
            if number == piece[0]:
                yield piece, own
                break
        else:
            raise Refusal(f'Batch "{batch.name}" has lost readings. Run `qcstation verify`.')


def _working(
    batch: Batch, setups: dict[int, Setup], spelling: Spelling
) -> Callable[[str, int | None, str], Row]:
    """Gives the cells that lead from a frame to a size, where the two are not the same."""
    plan = plan_of(batch)
    masters = {each.name: each.master for each in plan.characteristics}
    as_indicated = (spelling.text(None),) * len(COLUMNS[COLUMNS.index("indicated_mm") :])

    @lru_cache(4096)
    def cells(characteristic: str, seq: int | None, raw: str) -> Row:
        if seq is None:
            return as_indicated
        setup, master = setups[seq], masters[characteristic]
        on = setup.conditions
        if not (master or on.reversed or plan.expansion is not None):
            return as_indicated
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
        return decode(setup.gauge, unescape_frame(raw)).value
    except Refusal:  # a third party's driver, which this computer lacks
        return None
