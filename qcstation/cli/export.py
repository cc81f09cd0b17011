"""`qcstation export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.common import Config, progress_bar, say
from qcstation.cli.records import AtStation, Plant, Since, Until, reading
from qcstation.errors import Refusal, suggest
from qcstation.text import counted

if TYPE_CHECKING:
    from qcstation.records.period import Period
    from qcstation.records.queries import Records
    from qcstation.records.tables import Batch
    from qcstation.station import Station

commands = typer.Typer()

Batches = Annotated[
    list[str] | None, typer.Argument(metavar="[BATCH]...", help="One batch, or several.")
]
OfPart = Annotated[
    str | None, typer.Option("--part", metavar="NAME", help="Only the batches of this part.")
]


@commands.command("export")
def export_(
    names: Batches = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="csv|xlsx|pdf|labels|dfq|json", help="Default: by the ending of -o, else csv."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            readable=False,
            help="Default: a file in the station's exports folder.",
        ),
    ] = None,
    first: Since = None,
    last: Until = None,
    part: OfPart = None,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="CSV with semicolons and decimal commas.")
    ] = False,
    plant: Plant = None,
    station: AtStation = None,
    config: Config = None,
) -> None:
    """Write a batch, or a period, as a table, a report, bin labels or an archive."""
    from qcstation.exchange.export import export, file_name
    from qcstation.records.period import Period

    period, format = Period.parse(first, last), _format(format, output)
    if decimal_comma and format != "csv":
        raise Refusal(f"--decimal-comma is for csv, not {format}. Leave it out.")
    here = _station(config, needed=plant is None)
    with reading(config, plant) as records:
        batches = chosen_batches(records, names, period, part, station)
        if output is None:
            days = str(period) if period else None
            subject = " ".join(filter(None, [station, *(names or [part or ""]), days]))
            output = _folder(here) / file_name(subject, format)
        if here and _same(output, here.path):
            raise Refusal(f"{output} is the station file. Choose another name.")
        with progress_bar("Exporting") as progress:
            export(
                records,
                batches,
                format,
                output,
                period=period,
                site=here.site if here else "",
                decimal_comma=decimal_comma,
                progress=progress,
            )
    say(f"Wrote {counted(len(batches), 'batch', 'batches')} to {output}")


def chosen_batches(
    records: "Records",
    names: list[str] | None,
    period: "Period",
    part: str | None,
    station: str | None,
) -> list["Batch"]:
    """The named batches, or else all that the options let through. Oldest first, at least one."""
    from qcstation.exchange.export import batches_in

    if not (names or period or part):
        raise Refusal("Name a batch, or choose batches with --from, --to or --part.")
    named = {(b.station, b.seq) for b in (records.batch(name, station) for name in names or ())}
    found = batches_in(records, period, part, station)
    if found := [batch for batch in found if not named or (batch.station, batch.seq) in named]:
        return found
    if part and part not in (parts := sorted({batch.part for batch in records.batches()})):
        raise Refusal(f'No batch is of a part "{part}". {suggest(part, parts)}')
    wanted = [
        f"named {', '.join(names)}" if names else "",
        f"of part {part}" if part else "",
        f"from station {station}" if station else "",
        f"with pieces from {period}" if period else "",
    ]
    raise Refusal(
        f"There is no batch {' '.join(filter(None, wanted))}. `qcstation batches` lists them."
    )


def _format(given: str | None, output: Path | None) -> str:
    from qcstation.exchange.export import FORMATS, suffix

    ending = output.suffix.casefold() if output else ""
    implied = next((format for format in FORMATS if suffix(format) == ending), None)
    format = (given or implied or "csv").casefold()
    if format not in FORMATS:
        raise Refusal(f'--format: There is no format "{given}". {suggest(format, FORMATS)}')
    if implied and suffix(format) != ending:
        raise Refusal(f"{output} would hold {format}. Give it the ending {suffix(format)}.")
    return format


def _station(config: Path | None, needed: bool) -> "Station | None":
    """An office that reads the plant's records may have no station file."""
    from qcstation.station import load_station

    try:
        return load_station(config)
    except Refusal:
        if needed or config:
            raise
        return None


def _folder(station: "Station | None") -> Path:
    folder = station.exports if station else Path()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise Refusal(f"Cannot make {folder}: {error.strerror}. Name a file with -o.") from None
    return folder


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
