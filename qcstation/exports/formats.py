"""Writes batches and engines to a file, in any format. A format's library loads only when used."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from traceback import clear_frames

from sqlalchemy import and_, exists, or_
from sqlmodel import col

from qcstation.errors import Refusal, suggest
from qcstation.exports.content.selection import ExportSelection
from qcstation.records.engines import EngineKey
from qcstation.records.period import Period
from qcstation.records.queries import Records, at_station
from qcstation.records.tables import Batch, Piece
from qcstation.text import file_stem

# Each module has `write(extract, path)`.
_WRITERS = {
    "csv": "csv_file",
    "xlsx": "xlsx.workbook",
    "pdf": "pdf.inspection_report",
    "labels": "pdf.bin_labels",
    "dfq": "qdas",
    "json": "json_archive",
}
FORMATS = tuple(_WRITERS)
HOLD_BOTH = ("xlsx", "pdf", "json")
"""Batches and engines. A CSV file is one table, so it has engines only if it has no batch."""

_OUR_NAMES = (".toml", "-wal", "-shm", "-journal", ".lock")
_OUR_CONTENT = re.compile(rb"\ASQLite format 3\0|^(\xef\xbb\xbf)?\s*\[station]\s*(#|$)", re.M)


def suffix(format: str) -> str:
    return ".pdf" if format == "labels" else f".{format}"


def file_name(subject: str, format: str) -> str:
    """A harmless name for the export of a batch or a period, different for each format."""
    return file_stem(subject) + ("-labels" if format == "labels" else "") + suffix(format)


def export(
    records: Records,
    batches: Sequence[Batch],
    format: str,
    path: Path,
    *,
    period: Period = Period(),  # noqa: B008 - frozen
    engines: Sequence[EngineKey] = (),
    site: str = "",
    decimal_comma: bool = False,
    progress: Callable[[float], None] | None = None,
) -> None:
    """Writes the file whole or not at all. `progress` is told the share done, from 0 to 1."""
    if format not in FORMATS:
        raise Refusal(f'There is no export format "{format}". {suggest(format, FORMATS)}')
    if not (batches or engines):
        raise Refusal("There is no batch to export. `qcstation batches` lists them.")
    if not batches and format not in ("csv", *HOLD_BOTH):
        raise Refusal(f"Engines cannot be written as {format}. Choose csv, xlsx, pdf or json.")
    if _belongs_to_a_station(records, path):
        raise Refusal(
            f"{path} is, or is named like, a database or a station file, and an export never"
            " replaces one. Choose another name."
        )
    told = progress or (lambda _: None)
    extract = ExportSelection(records, batches, period, site, decimal_comma, told, engines)
    try:
        import_module(f"qcstation.exports.{_WRITERS[format]}").write(extract, path)
    except (Refusal, KeyboardInterrupt) as error:
        _drop_streams(error)
        raise
    extract.progress(1)


def batches_in(
    records: Records, period: Period, part: str | None = None, station: str | None = None
) -> list[Batch]:
    """Those with a piece in the period, and empty ones that were opened in it. Oldest first."""
    where = at_station(station) + ([col(Batch.part) == part] if part else [])
    if period:
        pieces = exists().where(
            col(Piece.station) == col(Batch.station), col(Piece.batch) == col(Batch.seq)
        )
        empty = and_(*period.holds(col(Batch.time)), ~pieces)
        where.append(or_(pieces.where(*period.pieces()), empty))
    return records.batches(*where)[::-1]


def _drop_streams(error: BaseException | None) -> None:
    """A traceback would keep half-read queries alive until after the database has closed."""
    while error:
        clear_frames(error.__traceback__)
        error = error.__context__


def _belongs_to_a_station(records: Records, path: Path) -> bool:
    if os.path.realpath(path).casefold().endswith(_OUR_NAMES):
        return True
    with suppress(OSError):
        # Asked first: on POSIX, closing a second handle on the file would drop SQLite's locks.
        if records.connection.dialect.name == "sqlite":
            database = records.connection.exec_driver_sql("PRAGMA database_list").all()[0].file
            if path.samefile(database):
                return True
        if path.is_file():
            with path.open("rb") as file:
                return bool(_OUR_CONTENT.search(file.read(16_384)))
    return False
