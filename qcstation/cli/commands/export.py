"""`qcstation export`."""

from pathlib import Path
from typing import Annotated

import typer

from qcstation.cli.issuer import issuer_of, optional_station
from qcstation.cli.options.batch_choice import Batches, OfPart, chosen_batches
from qcstation.cli.options.common import AtStation, Config, Plant, Since, Until
from qcstation.cli.options.people import Sign, SignedBy, export_signer
from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.terminal import progress_bar, say, warn
from qcstation.errors import Refusal
from qcstation.exports.atomic_file import make_folder
from qcstation.exports.formats import DEFAULT_FORMAT, FORMATS, choose_format, export
from qcstation.exports.signature_file import sign_file
from qcstation.records.engines import EngineKey, engine_at, find_engines
from qcstation.records.listings import batches_in
from qcstation.records.period import Period
from qcstation.records.queries import Records
from qcstation.station.station_file import load_station
from qcstation.text import count_of

_FORMAT_HELP = (
    "; ".join(f"{format.name}: {format.description}" for format in FORMATS.values())
    + f". Default: by the ending of -o, else {DEFAULT_FORMAT.name}."
)


def export_(
    names: Batches = None,
    format_name: Annotated[
        str | None, typer.Option("--format", metavar="|".join(FORMATS), help=_FORMAT_HELP)
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            readable=False,
            help="The file to write. Default: a new one in the station's exports folder.",
        ),
    ] = None,
    first: Since = None,
    last: Until = None,
    part: OfPart = None,
    serials: Annotated[
        list[str] | None,
        typer.Option(
            "--engine",
            metavar="SERIAL",
            help="Export what was fitted to this engine. May be repeated.",
        ),
    ] = None,
    only_engines: Annotated[
        bool,
        typer.Option("--engines", help="Export all engines, or those of the period, and no batch."),
    ] = False,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="Write CSV with semicolons and decimal commas.")
    ] = False,
    sign: Sign = False,
    by: SignedBy = None,
    plant: Plant = None,
    station: AtStation = None,
    config: Config = None,
) -> None:
    """Write a report, certificate, label, table or archive.

    It covers the batches or engines that you name, or those of a period.
    """
    period = Period.parse(first, last)
    format = choose_format(format_name, output, decimal_comma=decimal_comma)
    only_engines = only_engines or bool(serials)
    if only_engines and (names or part):
        raise Refusal("Engines belong to no batch or part. Export them by themselves.")
    here = load_station(config) if plant is None else optional_station(config)
    signer = export_signer(config, by, sign=sign)
    with open_station_records(config, plant) as records:
        engines = []
        if only_engines or (period and not (names or part)):
            engines = _chosen_engines(records, serials, period, station)
        if only_engines and not engines:
            raise Refusal(f"No engine was assembled from {period}.")
        # So that the columns of a CSV file never depend on what a period happens to hold.
        if engines and not only_engines and format.engines != "with batches":
            warn(f"The period also has {count_of(len(engines), 'engine')}: export with --engines.")
            engines = []
        batches = []
        if not only_engines and (not engines or batches_in(records, period, None, station)):
            batches = chosen_batches(records, names, period, part, station)
        if output is None:
            days = str(period).split() if period else []
            what = ["engines", *(serials or ())] if only_engines else names or [part or ""]
            folder = here.exports if here else Path()
            make_folder(folder, "Name a file with -o.")
            output = folder / format.file_name(*filter(None, [station, *what, *days]))
        if here and _is_same_file(output, here.path):
            raise Refusal(f"{output} is the station file. Choose another name.")
        with progress_bar("Exporting") as progress:
            export(
                records,
                batches,
                format,
                output,
                period=period,
                engines=engines,
                issuer=issuer_of(here),
                decimal_comma=decimal_comma,
                progress=progress,
            )
    if format.released_batch and not (here and here.company):
        warn("The certificate names no issuer. Add company and address to [station].")
    wrote = [count_of(len(batches), "batch", "batches")] if batches else []
    wrote += [count_of(len(engines), "engine")] if engines else []
    say(f"Wrote {' and '.join(wrote)} to {output}")
    if signer:
        say(f"Signed by {signer.name}: {sign_file(output, signer)}")


def _chosen_engines(
    records: Records, serials: list[str] | None, period: Period, station: str | None
) -> list[EngineKey]:
    """The named engines, or else those of the period."""

    def is_here(key: EngineKey) -> bool:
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


def _is_same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
