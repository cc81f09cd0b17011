"""`qcstation export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.common import Config, progress_bar, say, warn
from qcstation.cli.records import AtStation, Plant, Since, Until, reading
from qcstation.errors import Refusal, suggest
from qcstation.text import counted

if TYPE_CHECKING:
    from qcstation.records.engines import EngineKey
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
    serials: Annotated[
        list[str] | None,
        typer.Option("--engine", metavar="SERIAL", help="What was fitted to it. May be repeated."),
    ] = None,
    only_engines: Annotated[
        bool, typer.Option("--engines", help="Every engine, or those of the period, and no batch.")
    ] = False,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="CSV with semicolons and decimal commas.")
    ] = False,
    plant: Plant = None,
    station: AtStation = None,
    config: Config = None,
) -> None:
    """Write batches, engines or a period as a table, a report, bin labels or an archive."""
    from qcstation.exchange.export import HOLD_BOTH, batches_in, export, file_name
    from qcstation.records.period import Period

    period, format = Period.parse(first, last), _format(format, output)
    if decimal_comma and format != "csv":
        raise Refusal(f"--decimal-comma is for csv, not {format}. Leave it out.")
    only_engines = only_engines or bool(serials)
    if only_engines and (names or part):
        raise Refusal("Engines belong to no batch or part. Export them by themselves.")
    here = _station(config, needed=plant is None)
    with reading(config, plant) as records:
        engines = []
        if only_engines or (period and not (names or part)):
            engines = _engines(records, serials, period, station)
        if only_engines and not engines:
            raise Refusal(f"No engine was assembled from {period}.")
        # So that the columns of a CSV file never depend on what a period happens to hold.
        if engines and not only_engines and format not in HOLD_BOTH:
            warn(f"The period also has {counted(len(engines), 'engine')}: export with --engines.")
            engines = []
        batches = []
        if not only_engines and (not engines or batches_in(records, period, None, station)):
            batches = chosen_batches(records, names, period, part, station)
        if output is None:
            days = str(period) if period else None
            what = ["engines", *(serials or ())] if only_engines else names or [part or ""]
            subject = " ".join(filter(None, [station, *what, days]))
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
                engines=engines,
                site=here.site if here else "",
                decimal_comma=decimal_comma,
                progress=progress,
            )
    wrote = [counted(len(batches), "batch", "batches")] if batches else []
    wrote += [counted(len(engines), "engine")] if engines else []
    say(f"Wrote {' and '.join(wrote)} to {output}")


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


def _engines(
    records: "Records", serials: list[str] | None, period: "Period", station: str | None
) -> list["EngineKey"]:
    from qcstation.records.engines import engine_at, find_engines

    def is_here(key: "EngineKey") -> bool:
        engine = engine_at(records, *key)
        return bool(engine and station in (key[0], engine.definition.station_name))

    if serials and period:
        raise Refusal("An engine is exported whole. Leave out --from and --to, or use --engines.")
    found = [] if serials else find_engines(records, period=period)
    for serial in dict.fromkeys(serial.strip() for serial in serials or ()):
        if not (named := find_engines(records, serial)):
            raise Refusal(f'Nothing was fitted to "{serial}". Leading zeros and letter case count.')
        found += named
    return [key for key in found if not station or is_here(key)]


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
