"""The readings and the pieces of some batches, as pandas DataFrames."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import Any, NamedTuple

import pandas as pd

from qcstation.errors import Refusal, suggest
from qcstation.exports.content import reading_rows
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
from qcstation.exports.content.piece_rows import PieceRow, piece_rows
from qcstation.exports.content.selection import NO_ISSUER, ExportSelection
from qcstation.lengths import as_mm
from qcstation.records.engines import StoredEngines
from qcstation.records.listings import batches_in
from qcstation.records.period import Period
from qcstation.records.queries import Records
from qcstation.records.stored_batch import StoredBatch

_ROWS_AT_A_TIME = 20_000
"""How many rows are converted at once. As Python objects they take many times the memory."""
_WHOLE_NUMBERS = ("point", "quantity")
_DTYPES = {
    TEXT: "string",
    WORD: "string",
    LENGTH: "Float64",
    NUMBER: "Float64",
    TIME: "datetime64[us, UTC]",
}
_FORMATS: CellFormats = {
    TEXT: lambda text: text or None,
    WORD: lambda word: str(word) if word else None,
    LENGTH: lambda length: None if length is None else as_mm(length),
    NUMBER: lambda number: None if number is None else float(number),
    TIME: datetime.fromisoformat,
}


class _Piece(NamedTuple):
    stored: StoredBatch
    row: PieceRow


_Column = TableColumn[_Piece]

# Scripts rely on these names and their order. A new column goes at the end.
_PIECE_COLUMNS = (
    _Column("batch", TEXT, lambda p: p.stored.batch.name),
    _Column("serial", TEXT, lambda p: p.row.piece.serial),
    _Column("verdict", WORD, lambda p: p.row.piece.verdict),
    _Column("grade", TEXT, lambda p: p.row.piece.grade),
    _Column("colour", TEXT, lambda p: p.row.piece.colour),
    _Column("reason", TEXT, lambda p: p.row.piece.reason),
    _Column("operator", TEXT, lambda p: p.row.piece.operator),
    _Column("time", TIME, lambda p: p.row.time),
    _Column("status", WORD, lambda p: p.row.status),
    _Column("void_reason", TEXT, lambda p: p.row.void_reason),
    _Column("flags", TEXT, lambda p: p.row.flags),
    _Column("disposition", WORD, lambda p: p.row.disposition),
    _Column("source", WORD, lambda p: "imported" if p.row.imported else "bench"),
    _Column("part", TEXT, lambda p: p.stored.batch.part),
    _Column("station", TEXT, lambda p: p.stored.batch.station_name),
    _Column("piece_id", WORD, lambda p: f"{p.stored.batch.station}-{p.row.piece.piece}"),
    _Column("order", TEXT, lambda p: p.stored.batch.order_number),
    _Column("material_lot", TEXT, lambda p: p.stored.batch.material_lot),
    _Column("customer", TEXT, lambda p: p.stored.batch.customer),
    _Column("batch_state", WORD, lambda p: p.stored.state),
)


def select_batches(
    records: Records,
    names: Sequence[str] | None,
    period: Period,
    part: str | None,
    station: str | None,
) -> ExportSelection:
    """The batches that meet every condition, which may be none. A misspelt name is refused."""
    batches = batches_in(records, period, part, station)
    if not batches and part and part not in (parts := {each.part for each in records.batches()}):
        raise Refusal(f'No batch is of a part "{part}". {suggest(part, sorted(parts))}')
    if names is not None:
        if not isinstance(names, Iterable) or not all(isinstance(name, str) for name in names):
            raise Refusal(f"batch={names!r} is not a name or a list of names. Put each in quotes.")
        named = {(each.station, each.seq) for each in (records.batch(n, station) for n in names)}
        batches = [each for each in batches if (each.station, each.seq) in named]
    return ExportSelection(
        batches=[StoredBatch(records, each, period) for each in batches],
        engines=StoredEngines(records, ()),
        period=period,
        issuer=NO_ISSUER,
        decimal_comma=False,
        progress=lambda _: None,
    )


def readings_frame(selection: ExportSelection) -> pd.DataFrame:
    rows = (reading_rows.reading_rows(selection, each, _FORMATS) for each in selection.batches)
    return _frame(reading_rows.COLUMNS, chain.from_iterable(rows))


def pieces_frame(selection: ExportSelection) -> pd.DataFrame:
    pieces = (
        _Piece(each, row) for each in selection.batches for row in piece_rows(selection, each)
    )
    cells = [(_FORMATS[column.type], column.value) for column in _PIECE_COLUMNS]
    return _frame(_PIECE_COLUMNS, ([cell(value(each)) for cell, value in cells] for each in pieces))


def _frame(columns: Sequence[TableColumn[Any]], rows: Iterable[Row]) -> pd.DataFrame:
    dtypes = {c.name: "Int64" if c.name in _WHOLE_NUMBERS else _DTYPES[c.type] for c in columns}

    def typed(some: list[Row]) -> pd.DataFrame:
        return pd.DataFrame(some, columns=list(dtypes), dtype=object).astype(dtypes)

    rows, parts = iter(rows), []
    while some := list(islice(rows, _ROWS_AT_A_TIME)):
        parts.append(typed(some))
    return pd.concat(parts, ignore_index=True) if parts else typed([])
