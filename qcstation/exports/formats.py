"""The export formats, and the one way in which any of them is written.

To add a format, write a module with `write(selection, path)` and give it an entry in `FORMATS`.
The command's help and the screen's dialog are made from that list.
"""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from traceback import clear_frames
from typing import Literal

from qcstation.errors import Refusal, suggest
from qcstation.exports.content.selection import NO_ISSUER, ExportSelection, Issuer
from qcstation.records.engines import EngineKey, StoredEngines
from qcstation.records.period import ALL_TIME, Period
from qcstation.records.queries import Records
from qcstation.records.stored_batch import StoredBatch
from qcstation.records.tables import Batch
from qcstation.text import file_stem


@dataclass(frozen=True, kw_only=True)
class Format:
    """A kind of export file, and what it can hold."""

    name: str
    """The word after --format."""
    description: str
    suffix: str
    writer: str
    """The module of this package that writes it. It loads, with its libraries, only when used."""
    engines: Literal["never", "alone", "with batches"] = "never"
    """Whether a file can hold engines, and whether it can then hold batches too."""
    one_part: bool = False
    """Whether all the batches of a file must be of one part."""
    one_batch: bool = False
    """Whether a file is about the whole of exactly one batch."""
    released_batch: bool = False
    """Whether that batch has to be released."""
    with_decimal_comma: str | None = None
    """The description of its variant with decimal commas, if it has one."""
    name_ending: str = ""
    """Tells its default file name from that of another format with the same suffix."""
    prominence: int = 0
    """The screen offers the most prominent format first."""

    def file_name(self, *words: str) -> str:
        """A harmless name for an export. Names that had to be changed for it still differ."""
        subject = " ".join(words)
        stem = file_stem(subject)
        endings = tuple(each.name_ending for each in _FORMATS if each.name_ending)
        if stem != "_".join(words) or stem.casefold().endswith(endings):
            stem += f"-{sha256(subject.encode(errors='replace')).hexdigest()[:6]}"
        return stem + self.name_ending + self.suffix


# The first is the default, and the first with a suffix is the one that the suffix implies.
_FORMATS = (
    Format(
        name="csv",
        description="CSV",
        suffix=".csv",
        writer="csv_file",
        engines="alone",
        with_decimal_comma="CSV with semicolons and decimal commas",
    ),
    Format(
        name="xlsx",
        description="Excel workbook",
        suffix=".xlsx",
        writer="xlsx.workbook",
        engines="with batches",
        prominence=1,
    ),
    Format(
        name="pdf",
        description="PDF inspection report",
        suffix=".pdf",
        writer="pdf.inspection_report",
        engines="with batches",
        prominence=2,
    ),
    Format(
        name="labels",
        description="PDF bin labels",
        suffix=".pdf",
        writer="pdf.bin_labels",
        name_ending="-labels",
    ),
    Format(
        name="certificate",
        description="PDF certificate of a released batch",
        suffix=".pdf",
        writer="pdf.certificate",
        one_batch=True,
        released_batch=True,
        name_ending="-certificate",
    ),
    Format(
        name="ppap",
        description="PPAP dimensional results",
        suffix=".xlsx",
        writer="xlsx.ppap",
        one_batch=True,
        name_ending="-ppap",
    ),
    Format(
        name="dfq", description="Q-DAS transfer file", suffix=".dfq", writer="qdas", one_part=True
    ),
    Format(
        name="json",
        description="JSON that proves itself",
        suffix=".json",
        writer="json_archive",
        engines="with batches",
    ),
)
FORMATS = {format.name: format for format in _FORMATS}
DEFAULT_FORMAT = _FORMATS[0]

_OUR_NAMES = (".toml", "-wal", "-shm", "-journal", ".lock")
_OUR_CONTENT = re.compile(rb"\ASQLite format 3\0|^(\xef\xbb\xbf)?\s*\[station]\s*(#|$)", re.M)


def choose_format(name: str | None, output: Path | None, *, decimal_comma: bool = False) -> Format:
    """The format that a user has named, or else that the ending of the output implies."""
    ending = output.suffix.casefold() if output else ""
    implied = next((each for each in FORMATS.values() if each.suffix == ending), None)
    if name and name.casefold() not in FORMATS:
        raise Refusal(f'--format: There is no format "{name}". {suggest(name, FORMATS)}')
    format = FORMATS[name.casefold()] if name else implied or DEFAULT_FORMAT
    if implied and format.suffix != ending:
        raise Refusal(f"{output} would hold {format.name}. Give it the ending {format.suffix}.")
    if decimal_comma and not format.with_decimal_comma:
        suitable = _names_where(lambda each: each.with_decimal_comma)
        raise Refusal(f"--decimal-comma is for {suitable}, not {format.name}. Leave it out.")
    return format


def export(
    records: Records,
    batches: Sequence[Batch],
    format: Format,
    path: Path,
    *,
    period: Period = ALL_TIME,
    engines: Sequence[EngineKey] = (),
    issuer: Issuer = NO_ISSUER,
    decimal_comma: bool = False,
    progress: Callable[[float], None] | None = None,
) -> None:
    """Writes the file whole or not at all. `progress` is told the share done, from 0 to 1."""
    if not (batches or engines):
        raise Refusal("There is no batch to export. `qcstation batches` lists them.")
    if not batches and format.engines == "never":
        suitable = _names_where(lambda each: each.engines != "never")
        raise Refusal(f"Engines cannot be written as {format.name}. Choose {suitable}.")
    if format.one_batch and (period or len(batches) > 1):
        raise Refusal(
            f"--format {format.name} is for one whole batch. Name one, and give no period."
        )
    if format.released_batch and (state := records.state(batches[0])) != "released":
        raise Refusal(
            f'Batch "{batches[0].name}" is {state}, and only a released batch has a {format.name}.'
            " Release it first (`qcstation batch release`), or export its report."
        )
    if _belongs_to_a_station(records, path):
        raise Refusal(
            f"{path} is, or is named like, a database or a station file, and an export never"
            " replaces one. Choose another name."
        )
    selection = ExportSelection(
        batches=[StoredBatch(records, batch, period) for batch in batches],
        engines=StoredEngines(records, engines),
        period=period,
        issuer=issuer,
        decimal_comma=decimal_comma,
        progress=progress or (lambda _: None),
    )
    try:
        import_module(f"qcstation.exports.{format.writer}").write(selection, path)
    except (Refusal, KeyboardInterrupt) as error:
        _drop_streams(error)
        raise
    selection.progress(1)


def _names_where(condition: Callable[[Format], object]) -> str:
    *others, last = (format.name for format in FORMATS.values() if condition(format))
    return f"{', '.join(others)} or {last}" if others else last


def _drop_streams(error: BaseException | None) -> None:
    """Ends half-read queries, which a traceback would keep until after the database has closed."""
    while error:
        clear_frames(error.__traceback__)
        error = error.__context__


def _belongs_to_a_station(records: Records, path: Path) -> bool:
    if os.path.realpath(path).casefold().endswith(_OUR_NAMES):
        return True
    with suppress(OSError):
        # Asked first: on POSIX, closing a second handle on the file would drop SQLite's locks.
        if (database := records.file()) and path.samefile(database):
            return True
        if path.is_file():
            with path.open("rb") as file:
                return bool(_OUR_CONTENT.search(file.read(16_384)))
    return False
