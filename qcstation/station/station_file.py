"""Finds and reads the station file."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from platformdirs import user_config_path

from qcstation.errors import Refusal, suggest
from qcstation.gauges.config import read_gauges
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.engine_plan import Assembly
from qcstation.inspection.plan import Plan
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme import Scheme
from qcstation.settings import Table, read_settings
from qcstation.station.engines import read_assembly
from qcstation.station.part_defaults import scheme_for_part
from qcstation.station.parts import read_master, read_plan
from qcstation.text import validate_name

FILE_NAME = "station.toml"


@dataclass(frozen=True)
class Station:
    """A bench as its station file sets it up.

    Gauges and parts are read on first use, so a mistake in them never locks the records.
    """

    path: Path
    settings: Table = field(repr=False)  # it may hold the plant's password
    name: str
    site: str
    database: Path
    exports: Path
    dead_time: float | None
    double_press: float | None
    group_separator: str

    @cached_property
    def gauges(self) -> dict[str, Gauge]:
        return read_gauges(self.settings.tables("gauges"))

    @cached_property
    def schemes(self) -> dict[str, Scheme]:
        """The scheme of each graded part."""
        loaded: dict[str, Scheme] = {}
        return {
            name: scheme
            for name, part in self.settings.tables("parts").items()
            if (scheme := scheme_for_part(part, self.path.parent, loaded))
        }

    @cached_property
    def plans(self) -> dict[str, Plan]:
        """The inspection plan of each part."""
        gauges, tables = self.gauges, self.settings.tables
        masters = {name: read_master(name, table) for name, table in tables("masters").items()}
        return {
            name: read_plan(name, part, self.schemes.get(name), gauges, masters)
            for name, part in tables("parts").items()
        }

    @cached_property
    def assemblies(self) -> dict[str, Assembly]:
        return {
            name: read_assembly(name, table, self.plans, self.schemes, self.path.parent)
            for name, table in self.settings.tables("assemblies").items()
        }

    def check(self, part: str = "") -> None:
        """Refuses any mistake in the file now, rather than in the middle of a shift."""
        if not (self.assemblies or self.plans):
            raise self.settings.refusal("parts", "There are none. Add a [parts.NAME] table.")
        if part:
            self.proven_plan(part)

    def proven_plan(self, part: str) -> Plan:
        """The plan for new work on a part. It is refused if the part's scheme fails its proof."""
        if part not in self.plans:
            raise Refusal(f'{self.path} has no part "{part}". {suggest(part, self.plans)}')
        if part in self.schemes:
            _require_proof(self.schemes[part], self.settings.tables("parts")[part])
        return self.plans[part]

    def proven_assembly(self, name: str) -> Assembly:
        """The assembly for new work. It is refused if any of its schemes fails its proof."""
        if name not in self.assemblies:
            remedy = suggest(name, self.assemblies)
            raise Refusal(f'{self.path} has no assembly "{name}". {remedy}')
        tables = self.settings.tables("assemblies")[name].tables("bearings").values()
        for bearings, table in zip(self.assemblies[name].bearings, tables, strict=True):
            if bearings.shells:
                self.proven_plan(bearings.shells)
            else:
                _require_proof(bearings.scheme, table)
        return self.assemblies[name]


def load_station(path: Path | None = None) -> Station:
    """Reads the station file at or in `path`, else in the working folder, else the user's own."""
    path = _find_station_file(path)
    settings = read_settings(path)
    settings.allow("station", "gauges", "masters", "parts", "assemblies", "plant")
    table = settings.table("station")
    table.allow(
        "name", "site", "database", "exports", "dead_time", "double_press", "group_separator"
    )
    with table.blame("name"):
        name = validate_name(table.text("name", "bench"), "station's name")
    separator = table.text("group_separator", "")
    if len(separator) > 1 or separator.isalnum():
        raise table.refusal(
            "group_separator", 'Give the one sign that the scanner types for GS, such as "~".'
        )
    return Station(
        path=path,
        settings=settings,
        name=name,
        site=table.text("site", ""),
        database=_read_path(path, table, "database", "records.db"),
        exports=_read_path(path, table, "exports", "exports"),
        dead_time=_read_seconds(table, "dead_time"),
        double_press=_read_seconds(table, "double_press"),
        group_separator=separator,
    )


def _read_seconds(table: Table, key: str) -> float | None:
    seconds = float(table.number(key)) if key in table else None
    if seconds is not None and not 0 <= seconds <= 60:
        raise table.refusal(key, "Give it in seconds, from 0 to 60, such as 0.3.")
    return seconds


def _require_proof(scheme: Scheme, table: Table) -> None:
    if not (proof := prove(scheme)).ok:
        raise table.refusal(
            "scheme",
            f"The scheme fails its check: {proof.problems[0]}"
            f" `qcstation scheme check {table.text('scheme')}` lists all that needs mending.",
        )


def _find_station_file(path: Path | None) -> Path:
    if path:
        return path / FILE_NAME if os.path.isdir(path) else path  # noqa: PTH112 - never raises
    places = [Path(FILE_NAME), user_config_path("qcstation", appauthor=False) / FILE_NAME]
    for place in places:
        if place.is_file():
            return place
    raise Refusal(
        f"There is no {FILE_NAME} here or in {places[1].parent}."
        " Write one with `qcstation init`, or name it with --config."
    )


def _read_path(file: Path, table: Table, key: str, default: str) -> Path:
    """Reads a path, which is relative to the station file's folder unless it is absolute."""
    with table.blame(key):
        name = validate_name(table.text(key, default), "path", longest=1000)
    return (file.parent / os.path.expanduser(name)).resolve()  # noqa: PTH111 - never raises
