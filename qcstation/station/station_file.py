"""Finds and reads the station file."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from platformdirs import user_config_path

from qcstation.errors import Refusal, suggest
from qcstation.gauges.config import read_gauge, read_gauges
from qcstation.gauges.gauge import Gauge
from qcstation.inspection.engine_plan import Assembly
from qcstation.inspection.plan import Master, Plan
from qcstation.mistakes import Collector, Mistake, Mistakes
from qcstation.schemes.proof import Proof, prove
from qcstation.schemes.scheme import Scheme
from qcstation.settings import Table, read_settings
from qcstation.station.engines import read_assembly
from qcstation.station.entries import Entries
from qcstation.station.includes import SECTIONS, Sections, gather_sections
from qcstation.station.part_defaults import is_graded, scheme_for_part
from qcstation.station.parts import read_master, read_plan
from qcstation.text import validate_name

FILE_NAME = "station.toml"

_MOST_CHOICES = 20
_STATION_KEYS = (
    "name",
    "site",
    "company",
    "address",
    "supplier_code",
    "font",
    "database",
    "exports",
    "backups",
    "dead_time",
    "double_press",
    "group_separator",
    "include",
)


@dataclass(frozen=True)
class Catalogue:
    """The gauges, parts and assemblies of a station file and the files that it includes.

    They are read on first use, so a mistake in them never locks the records.
    """

    path: Path
    settings: Table = field(repr=False)  # it may hold the plant's password

    @cached_property
    def sections(self) -> Sections:
        return gather_sections(self.path, self.settings)

    @cached_property
    def gauges(self) -> dict[str, Gauge]:
        return read_gauges(self.settings.tables("gauges"))

    @cached_property
    def schemes(self) -> Mapping[str, Scheme]:
        """The scheme of each graded part."""
        loaded: dict[str, Scheme] = {}

        def read(_name: str, part: Table) -> Scheme:
            scheme = scheme_for_part(part, self.path.parent, loaded)
            assert scheme
            return scheme

        parts = self.sections.tables["parts"]
        return Entries({name: part for name, part in parts.items() if is_graded(part)}, read)

    @cached_property
    def plans(self) -> dict[str, Plan]:
        """The inspection plan of each part."""
        collector = Collector(self.sections.mistakes)
        plans = self._plans.sound(collector)
        collector.raise_any()
        return plans

    @cached_property
    def assemblies(self) -> dict[str, Assembly]:
        collector = Collector(self.sections.mistakes)
        assemblies = self._sound_assemblies(collector)
        collector.raise_any()
        return assemblies

    def find_mistakes(self) -> list[Mistake]:
        """Every mistake in the gauges, masters, parts and assemblies."""
        collector, tables = Collector(self.sections.mistakes), self.sections.tables["gauges"]
        with collector:  # for gauges that cannot share their port
            read_gauges({name: tables[name] for name in self._gauges.sound(collector)})
        self._masters.sound(collector)
        self._sound_assemblies(collector)
        return collector.mistakes

    def check(self, part: str = "") -> None:
        """Refuses all mistakes in the files now, rather than one in the middle of a shift."""
        if mistakes := self.find_mistakes():
            raise Mistakes(mistakes)
        if not (self.plans or self.assemblies):
            raise self.settings.refusal("parts", "There are none. Add a [parts.NAME] table.")
        if part:
            self.proven_plan(part)

    def proven_plan(self, part: str) -> Plan:
        """The plan for new work on a part. It is refused if the part's scheme fails its proof."""
        if part not in self.plans:
            nearest = get_close_matches(part, self.plans, n=_MOST_CHOICES, cutoff=0)
            choices = nearest if len(self.plans) > _MOST_CHOICES else self.plans
            raise Refusal(f'{self.path} has no part "{part}". {suggest(part, choices)}')
        # A part's own `grades` are proved as they are read.
        if "scheme" in (table := self.sections.tables["parts"][part]):
            self._require_proof(self.schemes[part], table)
        return self.plans[part]

    def proof_of(self, scheme: Scheme) -> Proof:
        """A scheme's proof, which is made only once however many parts share it."""
        proof = next((p for known, p in self._proofs if known is scheme or known == scheme), None)
        if proof is None:
            proof = prove(scheme)
            self._proofs.append((scheme, proof))
        return proof

    def proven_assembly(self, name: str) -> Assembly:
        """The assembly for new work. It is refused if any of its schemes fails its proof."""
        if name not in self.assemblies:
            remedy = suggest(name, self.assemblies)
            raise Refusal(f'{self.path} has no assembly "{name}". {remedy}')
        tables = self.sections.tables["assemblies"][name].tables("bearings").values()
        for bearings, table in zip(self.assemblies[name].bearings, tables, strict=True):
            if "shells" in table:
                for part in table.texts("shells"):
                    self.proven_plan(part)
            else:
                self._require_proof(bearings.scheme, table)
        return self.assemblies[name]

    @cached_property
    def _proofs(self) -> list[tuple[Scheme, Proof]]:
        return []

    @cached_property
    def _gauges(self) -> Entries[Gauge]:
        return Entries(self.sections.tables["gauges"], read_gauge)

    @cached_property
    def _masters(self) -> Entries[Master]:
        return Entries(self.sections.tables["masters"], read_master)

    @cached_property
    def _plans(self) -> Entries[Plan]:
        def read(name: str, part: Table) -> Plan:
            return read_plan(name, part, self.schemes.get(name), self._gauges, self._masters)

        return Entries(self.sections.tables["parts"], read)

    def _sound_assemblies(self, collector: Collector) -> dict[str, Assembly]:
        plans = self._plans.sound(collector)

        def read(name: str, table: Table) -> Assembly:
            for part in _parts_named_by(table):
                self._plans.get(part)  # a faulty part repeats its mistakes, and is not "unknown"
            return read_assembly(name, table, plans, self.schemes, self.path.parent)

        return Entries(self.sections.tables["assemblies"], read).sound(collector)

    def _require_proof(self, scheme: Scheme, table: Table) -> None:
        """Refuses the scheme that a table names if it fails its proof."""
        if not (proof := self.proof_of(scheme)).ok:
            raise table.refusal(
                "scheme",
                f"The scheme fails its check: {proof.problems[0]}"
                f" `qcstation scheme check {table.text('scheme')}` lists all that needs mending.",
            )


@dataclass(frozen=True)
class Station(Catalogue):
    """A bench as its station file sets it up."""

    name: str
    site: str
    company: str
    address: str
    supplier_code: str
    font: Path | None
    """For the letters that the reports' own font lacks."""
    database: Path
    exports: Path
    backups: Path | None
    """The folder that a running bench copies its records to each day."""
    dead_time: float | None
    double_press: float | None
    group_separator: str


def load_station(path: Path | None = None) -> Station:
    """Reads the station file that `find_station_file` finds."""
    if not (path := find_station_file(path)):
        raise Refusal(
            f"There is no {FILE_NAME} here or in {_users_folder()}."
            " Write one with `qcstation init`, or name it with --config."
        )
    settings = read_settings(path)
    table, collector = settings.table("station"), Collector()
    with collector:
        settings.allow("station", "gauges", *SECTIONS, "plant")
    with collector:
        table.allow(*_STATION_KEYS)
    with collector:
        station = _read_station(path, settings)
    if collector.mistakes:
        raise Mistakes([*collector.mistakes, *Catalogue(path, settings).find_mistakes()])
    return station


def _read_station(path: Path, settings: Table) -> Station:
    table = settings.table("station")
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
        company=table.text("company", ""),
        address=table.text("address", ""),
        supplier_code=table.text("supplier_code", ""),
        font=_read_path(path, table, "font", "") if "font" in table else None,
        database=_read_path(path, table, "database", "records.db"),
        exports=_read_path(path, table, "exports", "exports"),
        backups=_read_path(path, table, "backups", "") if "backups" in table else None,
        dead_time=_read_seconds(table, "dead_time"),
        double_press=_read_seconds(table, "double_press"),
        group_separator=separator,
    )


def _read_seconds(table: Table, key: str) -> float | None:
    seconds = float(table.number(key)) if key in table else None
    if seconds is not None and not 0 <= seconds <= 60:
        raise table.refusal(key, "Give it in seconds, from 0 to 60, such as 0.3.")
    return seconds


def _parts_named_by(assembly: Table) -> Iterator[str]:
    for bearings in assembly.tables("bearings").values():
        for key in ("shells", "housing", "journal"):
            if key in bearings:
                yield from bearings.texts(key)


def find_station_file(path: Path | None) -> Path | None:
    """The file at or in `path`, else the one in the working folder, else the user's own."""
    if path:
        return path / FILE_NAME if os.path.isdir(path) else path  # noqa: PTH112 - never raises
    places = Path(FILE_NAME), _users_folder() / FILE_NAME
    return next((place for place in places if place.is_file()), None)


def _users_folder() -> Path:
    return user_config_path("qcstation", appauthor=False)


def _read_path(file: Path, table: Table, key: str, default: str) -> Path:
    """Reads a path, which is relative to the station file's folder unless it is absolute."""
    with table.blame(key):
        name = validate_name(table.text(key, default), "path", longest=1000)
    return (file.parent / os.path.expanduser(name)).resolve()  # noqa: PTH111 - never raises
