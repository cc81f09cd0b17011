"""Gathers the parts, masters and assemblies of a station file and of the files that it includes."""

import glob
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.mistakes import Collector, Mistake
from qcstation.schemes.scheme_file import BUILT_IN
from qcstation.settings import Table, read_settings
from qcstation.text import validate_name

SECTIONS = ("masters", "parts", "assemblies")
MOST_FILES = 5_000
MOST_MEGABYTES = 20


@dataclass(frozen=True)
class Sections:
    """The named tables of all of a station's files, and the mistakes met in gathering them."""

    tables: dict[str, dict[str, Table]]
    """By section, and then by name."""
    included: tuple[Path, ...]
    mistakes: tuple[Mistake, ...]


def gather_sections(path: Path, settings: Table) -> Sections:
    """Reads the files that the station file at `path` includes, and merges their tables with its.

    Every `scheme` in the result is relative to the station file, whichever file names it.
    """
    collector = Collector()
    gauges: dict[str, dict[str, Table]] = {"gauges": {}}  # which no included file may add to
    tables: dict[str, dict[str, Table]] = {section: {} for section in SECTIONS}
    included = find_included_files(path, settings.table("station"), collector)
    _add_tables(settings, gauges | tables, collector)
    for other in included:
        with collector:
            file = read_settings(other)
            for table in _add_tables(file, tables, collector):
                for naming in (table, *_bearings_of(table)):
                    with collector:
                        _rebase_scheme(naming, other.parent, path.parent)
            _refuse_other_tables(file)
    return Sections(gauges | tables, tuple(included), tuple(collector.mistakes))


def scheme_files(path: Path, sections: Sections) -> set[Path]:
    """The scheme files that the parts and assemblies of the station file at `path` name."""
    tables = (*sections.tables["parts"].values(), *sections.tables["assemblies"].values())
    names = (each.values.get("scheme") for one in tables for each in (one, *_bearings_of(one)))
    schemes = {name for name in names if isinstance(name, str)}.difference(BUILT_IN)
    return {path.parent / name.replace("\\", "/") for name in schemes}


def find_included_files(path: Path, station: Table, collector: Collector) -> list[Path]:
    """The files that `include` matches, each once, and never the station file itself."""
    if station.values.get("include", []) == []:
        return []
    found: dict[Path, Path] = {}
    with collector:
        for pattern in station.texts("include"):
            with collector, station.blame("include"):
                found |= {file.resolve(): file for file in _match(pattern, path.parent)}
    found.pop(path.resolve(), None)
    with collector, station.blame("include"):
        _check_amount(list(found))
        return list(found.values())
    return []


def _match(pattern: str, folder: Path) -> list[Path]:
    """The files that one pattern matches, in the order of their names."""
    portable = validate_name(pattern, "pattern", longest=1000).replace("\\", "/")
    portable = os.path.expanduser(portable)  # noqa: PTH111 - never raises
    if os.path.isfile(folder / portable):  # noqa: PTH113 - never raises
        return [folder / portable]  # whose name may hold brackets
    # Path.glob takes no absolute pattern, and would match editors' hidden files.
    names = glob.iglob(portable, root_dir=folder, recursive=True)  # noqa: PTH207
    files = filter(os.path.isfile, (folder / name for name in names))
    if matches := sorted(islice(files, MOST_FILES + 2)):  # one may be the station file
        return matches
    raise Refusal(
        f'"{pattern}" matches no file from {folder.resolve()}.'
        ' Write a pattern such as "parts/*.toml", or remove it.'
    )


def _check_amount(files: list[Path]) -> None:
    remedy = "Narrow the patterns to the parts of this bench."
    if len(files) > MOST_FILES:
        raise Refusal(f"It matches more than {MOST_FILES:,} files. {remedy}")
    size = 0
    for file in files:
        with suppress(OSError):  # reading the file will say what is wrong with it
            size += file.stat().st_size
    if size > MOST_MEGABYTES * 1_000_000:
        raise Refusal(f"Its files hold more than {MOST_MEGABYTES} MB. {remedy}")


def _add_tables(
    file: Table, tables: dict[str, dict[str, Table]], collector: Collector
) -> list[Table]:
    """Adds a file's named tables to those of the files before it, and returns them."""
    added = []
    for section, named in tables.items():
        with collector:
            parent = file.table(section)
            for name in parent:
                with collector:
                    if name in named:
                        raise parent.refusal(
                            name, f"This name is also given in {named[name].file}. Keep one."
                        )
                    named[name] = parent.table(name)
                    added.append(named[name])
    return added


def _refuse_other_tables(file: Table) -> None:
    if others := [key for key in file if key not in SECTIONS]:
        raise file.refusal(
            ", ".join(others),
            "An included file holds only [parts], [masters] and [assemblies] tables. Mend the"
            " name, move this to the station file, or if this is a scheme or some other file,"
            " keep it where `include` does not match it.",
        )


def _bearings_of(table: Table) -> Iterator[Table]:
    """An assembly's tables of bearings. Whatever is misshapen is left for its reader to refuse."""
    with suppress(Refusal):
        yield from table.tables("bearings").values()


def _rebase_scheme(table: Table, own_folder: Path, station_folder: Path) -> None:
    """Makes the path of a scheme file that lies by an included file relative to the station's."""
    name = table.values.get("scheme")
    if not isinstance(name, str) or name.strip().casefold() in BUILT_IN:
        return
    name = name.replace("\\", "/")
    own, stations = own_folder / name, station_folder / name
    by_own, by_station = map(os.path.isfile, (own, stations))
    if by_own:
        name = str(own.relative_to(station_folder) if own.is_relative_to(station_folder) else own)
    assert isinstance(table.values, dict)
    table.values["scheme"] = name
    if by_own and by_station and not own.samefile(stations):
        raise table.refusal("scheme", f"This could be {own} or {stations}. Rename one of them.")
