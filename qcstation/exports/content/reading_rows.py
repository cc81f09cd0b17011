"""A row for each reading, the same in a CSV file and in a workbook."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from qcstation.errors import Refusal
from qcstation.exports.content.columns import (
    LENGTH,
    NUMBER,
    TEXT,
    TIME,
    WORD,
    CellFormats,
    Row,
    TableColumn,
)
from qcstation.exports.content.piece_status import flags_text, why_void
from qcstation.exports.content.selection import ExportSelection
from qcstation.gauges.decoding import decode
from qcstation.inspection.metrology import Conditions
from qcstation.inspection.plan import Characteristic, Master, Plan
from qcstation.lengths import Limits
from qcstation.records.as_text import decimal_gain
from qcstation.records.event_details import Setup
from qcstation.records.standing import Standing
from qcstation.records.stored_batch import ListedPiece, ListedReading, StoredBatch
from qcstation.records.tables import Batch
from qcstation.text import unescape_frame

_CACHED = 4096
_GAIN_PLACES = 12
"""The decimals of a gain: enough to work a size out again to the nanometre."""


class _ReadingContext(NamedTuple):
    """The columns that a reading has in common with many others."""

    characteristic: str
    point: int
    verdict: str
    gauge: str | None
    operator: str
    source: str
    setup: int | None


_context_of = attrgetter(*_ReadingContext._fields)


@dataclass(frozen=True)
class _Shared:
    """What a row has in common with many others, so that its cells can be made once."""

    batch: Batch
    plan: Plan
    characteristic: Characteristic
    limits: Limits | None
    reading: _ReadingContext
    conditions: Conditions | None
    """None unless the size differs from what the gauge indicated."""
    master: Master | None
    second_master: Master | None
    piece_verdict: str
    grade: str | None
    colour: str | None
    void_reason: str
    flags: str
    disposition: str | None
    standing: Standing

    @property
    def point_name(self) -> str | None:
        names = self.characteristic.point_names
        return names[self.reading.point - 1] if names else None

    @property
    def gain(self) -> Decimal | None:
        on = self.conditions
        return decimal_gain(self.characteristic, on, _GAIN_PLACES) if on else None

    @property
    def gauge_temperature(self) -> Decimal | None:
        on = self.conditions
        return on.master_temperature if on and on.gauge_expansion is not None else None

    def expansion_of(self, master: Master | None) -> Decimal | None:
        return master.expansion if master and self.plan.expansion is not None else None


@dataclass(slots=True)
class _Own:
    """What differs from row to row. It is not frozen, which would slow a large export."""

    station: str
    piece: ListedPiece
    reading: ListedReading
    indicated: int | None


class _SharedColumn(TableColumn[_Shared]):
    pass


class _OwnColumn(TableColumn[_Own]):
    pass


# Scripts rely on these names and their order. A new column goes at the end.
COLUMNS: tuple[_SharedColumn | _OwnColumn, ...] = (
    _SharedColumn("batch", TEXT, lambda r: r.batch.name),
    _OwnColumn("serial", TEXT, lambda r: r.piece.serial),
    _SharedColumn("characteristic", TEXT, lambda r: r.characteristic.name, width=16),
    _SharedColumn("point", NUMBER, lambda r: r.reading.point, width=8),
    _OwnColumn("value_mm", LENGTH, lambda r: r.reading.value),
    _SharedColumn("lower_mm", LENGTH, lambda r: r.limits and r.limits.lower),
    _SharedColumn("upper_mm", LENGTH, lambda r: r.limits and r.limits.upper),
    _SharedColumn("verdict", WORD, lambda r: r.reading.verdict),
    _SharedColumn("piece_verdict", WORD, lambda r: r.piece_verdict),
    _SharedColumn("grade", TEXT, lambda r: r.grade),
    _SharedColumn("colour", TEXT, lambda r: r.colour),
    _SharedColumn("gauge", TEXT, lambda r: r.reading.gauge),
    _SharedColumn("operator", TEXT, lambda r: r.reading.operator),
    _OwnColumn("time", TIME, lambda r: r.piece.measured or r.reading.time, width=20),
    _SharedColumn("status", WORD, lambda r: "void" if r.void_reason else "valid"),
    _SharedColumn("void_reason", TEXT, lambda r: r.void_reason, width=36),
    _SharedColumn("flags", TEXT, lambda r: r.flags, width=30),
    _SharedColumn("part", TEXT, lambda r: r.batch.part),
    _SharedColumn("station", TEXT, lambda r: r.batch.station_name),
    _OwnColumn("piece_id", WORD, lambda r: f"{r.station}-{r.piece.piece}", width=25),
    _SharedColumn("source", WORD, lambda r: r.reading.source),
    _OwnColumn("raw", TEXT, lambda r: r.reading.raw, width=18),
    _SharedColumn("limits_source", TEXT, lambda r: r.limits and r.limits.source, width=30),
    _SharedColumn("method", TEXT, lambda r: r.characteristic.method),
    _OwnColumn("indicated_mm", LENGTH, lambda r: r.indicated),
    _SharedColumn("reversed", TEXT, lambda r: r.conditions and _yes_no(r.conditions.reversed)),
    _SharedColumn("zero_mm", LENGTH, lambda r: r.conditions and r.conditions.zero),
    _SharedColumn("master", TEXT, lambda r: r.master and r.master.name),
    _SharedColumn("master_mm", LENGTH, lambda r: r.master and r.master.size),
    _SharedColumn(
        "part_temperature_c",
        NUMBER,
        lambda r: r.conditions and r.conditions.part_temperature,
        width=17,
    ),
    _SharedColumn(
        "master_temperature_c",
        NUMBER,
        lambda r: r.master and r.conditions and r.conditions.master_temperature,
        width=19,
    ),
    _SharedColumn("part_expansion", NUMBER, lambda r: r.conditions and r.plan.expansion, width=17),
    _SharedColumn("master_expansion", NUMBER, lambda r: r.expansion_of(r.master), width=19),
    _SharedColumn("point_name", TEXT, lambda r: r.point_name),
    _SharedColumn("balloon", TEXT, lambda r: r.characteristic.balloon),
    _SharedColumn("formula", TEXT, lambda r: r.characteristic.formula, width=24),
    _SharedColumn("drawing_unit", WORD, lambda r: r.plan.unit),
    _SharedColumn("load_n", NUMBER, lambda r: r.characteristic.clamping.load),
    _SharedColumn("block", TEXT, lambda r: r.characteristic.clamping.block),
    _SharedColumn(
        "block_diameter_mm", LENGTH, lambda r: r.characteristic.clamping.diameter, width=15
    ),
    _SharedColumn("gain", NUMBER, lambda r: r.gain),
    _SharedColumn("second_master", TEXT, lambda r: r.second_master and r.second_master.name),
    _SharedColumn(
        "second_master_mm", LENGTH, lambda r: r.second_master and r.second_master.size, width=15
    ),
    _SharedColumn(
        "second_indicated_mm", LENGTH, lambda r: r.conditions and r.conditions.second, width=17
    ),
    _SharedColumn(
        "second_master_expansion", NUMBER, lambda r: r.expansion_of(r.second_master), width=22
    ),
    _SharedColumn("gauge_temperature_c", NUMBER, lambda r: r.gauge_temperature, width=19),
    _SharedColumn(
        "gauge_expansion", NUMBER, lambda r: r.conditions and r.conditions.gauge_expansion, width=19
    ),
    _SharedColumn("nominal_mm", LENGTH, lambda r: r.limits and r.limits.nominal),
    _SharedColumn("revision", TEXT, lambda r: r.plan.revision),
    _SharedColumn("disposition", TEXT, lambda r: r.disposition),
    _SharedColumn("batch_state", WORD, lambda r: r.standing.state),
    _SharedColumn("batch_standing", WORD, lambda r: r.standing.conformity, width=15),
    _SharedColumn(
        "batch_reservations",
        TEXT,
        lambda r: "; ".join(each.text for each in r.standing.reservations),
        width=40,
    ),
)


def reading_rows(
    selection: ExportSelection, stored: StoredBatch, formats: CellFormats
) -> Iterator[Row]:
    """Streams the cells of each reading of a batch, void and withdrawn ones too."""
    # Even sizes and frames repeat, and the loop below may run a million times.
    formats = {**formats, **{each: lru_cache(_CACHED)(formats[each]) for each in (TEXT, LENGTH)}}
    own_columns = [
        (place, column.value, formats[column.type])
        for place, column in enumerate(COLUMNS)
        if isinstance(column, _OwnColumn)
    ]
    batch, plan, setups = stored.batch, stored.plan, stored.setups()
    standing, dispositions = stored.standing, stored.dispositions
    characteristics = {each.name: each for each in plan.characteristics}

    @lru_cache(_CACHED)
    def shared(
        context: tuple[object, ...],
        outcome: tuple[str, str | None, str | None],
        void: str,
        flags: str,
        disposition: str | None,
    ) -> tuple[list[object], Conditions | None]:
        reading = _ReadingContext._make(context)
        characteristic, (verdict, grade, colour) = characteristics[reading.characteristic], outcome
        setup = None if reading.setup is None else setups[reading.setup]
        conditions = _conditions_that_matter(plan, characteristic, setup)
        row = _Shared(
            batch=batch,
            plan=plan,
            characteristic=characteristic,
            limits=characteristic.limits,
            reading=reading,
            conditions=conditions,
            master=characteristic.master if conditions else None,
            second_master=characteristic.second_master if conditions else None,
            piece_verdict=verdict,
            grade=grade,
            colour=colour,
            void_reason=void,
            flags=flags,
            disposition=disposition,
            standing=standing,
        )
        cells = [
            formats[column.type](column.value(row)) if isinstance(column, _SharedColumn) else None
            for column in COLUMNS
        ]
        return cells, conditions

    indication = lru_cache(_CACHED)(lambda setup, raw: _indicated(setups[setup], raw))
    station, corrections = batch.station, stored.corrections()
    pieces = selection.with_progress(stored, stored.readings_by_piece(), lambda each: each[0].piece)
    for piece, readings in pieces:
        outcome = (piece.verdict, piece.grade, piece.colour)
        piece_void = why_void(piece.verdict, piece.reason, corrections.voids.get(piece.piece))
        flags = flags_text(piece.flag, corrections.drift_flags.get(piece.piece))
        disposal = dispositions.get(piece.piece)
        disposition = disposal.event.disposition if disposal else None
        for reading in readings:
            void = piece_void
            if withdrawal := corrections.withdrawals.get(reading.seq):
                void = f"withdrawn by {withdrawal.person}: {withdrawal.reason}"
            cells, conditions = shared(_context_of(reading), outcome, void, flags, disposition)
            indicated = indication(reading.setup, reading.raw) if conditions else None
            own, row = _Own(station, piece, reading, indicated), cells.copy()
            for place, value, to_cell in own_columns:
                row[place] = to_cell(value(own))
            yield row


def _conditions_that_matter(
    plan: Plan, characteristic: Characteristic, setup: Setup | None
) -> Conditions | None:
    """The conditions of a reading, if its size is not simply what the gauge indicated."""
    if setup and (characteristic.master or setup.conditions.reversed or plan.expansion is not None):
        return setup.conditions
    return None


def _indicated(setup: Setup, raw: str) -> int | None:
    try:
        return decode(setup.gauge, unescape_frame(raw)).value
    except Refusal:  # a third party's driver, which this computer lacks
        return None


def _yes_no(answer: bool) -> str:
    return "yes" if answer else "no"
