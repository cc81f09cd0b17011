"""The details of events. They are stored as JSON, so their fields are a data format."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from qcstation.gauges.gauge import Gauge
from qcstation.inspection.engine_plan import Assembly
from qcstation.inspection.metrology import Conditions
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import Range, mm
from qcstation.records.minisign import PublicKey
from qcstation.schemes.scheme import Pair
from qcstation.schemes.selection import GradedPart
from qcstation.spreadsheets.options import ReadOptions

StudyKind = Literal["type1", "rr"]
Disposition = Literal["scrap", "rework", "concession"]
Role = Literal["operator", "quality"]
WhatChanged = Literal[
    "added",
    "disabled",
    "enabled",
    "badge changed",
    "role changed",
    "secret changed",
    "secret reset",
    "secret recovered",
]


@dataclass(frozen=True)
class Setup:
    """The gauge and conditions that, with the plan, turn a raw frame into a size."""

    gauge: Gauge
    conditions: Conditions
    zero_frame: str | None = None
    second_frame: str | None = None
    """The frame of the second master."""


@dataclass(frozen=True)
class Mastering:
    """One reading of a master, and what it showed about the gauge."""

    master: str
    size: int
    indicated: int
    frame: str
    decimals: int | None
    temperature: Decimal | None
    drift: int | None
    """The change since the last good mastering of this gauge on this master."""
    excessive: bool
    """Whether the drift was over the limit, which puts the pieces since then in doubt."""
    accepted: bool
    """Whether readings go on from this zero."""


@dataclass(frozen=True)
class UnusedValue:
    """A value that came from a gauge and filled no point."""

    frame: str
    value: int


@dataclass(frozen=True)
class BrokenRule:
    """The run rule behind a signal, and the point of the chart that broke it."""

    rule: str
    point: int


@dataclass(frozen=True)
class ImportedFile:
    """The name of an imported file, and the options that it was read with."""

    file: str
    hints: ReadOptions
    pieces: int | None = None
    """How many pieces the file holds. Format 1 does not say, and took all of them or none."""


@dataclass(frozen=True)
class Amendment:
    """The values that a correction changes, by `name`, `order`, `lot`, `customer` or `quantity`."""

    before: dict[str, str | None]
    after: dict[str, str | None]


@dataclass(frozen=True)
class Signature:
    """A person's Ed25519 signature of a batch's head, with their name, the time and the meaning."""

    name: str
    time: str
    meaning: str
    head: str
    key: str
    """The public key, as minisign writes it."""
    value: str
    """The signature itself, in Base64."""

    @property
    def key_id(self) -> str:
        return PublicKey.parse(self.key).id


@dataclass(frozen=True)
class Account:
    """What a station knows of a person. None of it helps to guess their secret."""

    role: Role
    enabled: bool = True
    badge: str | None = None
    """The SHA-256 of their badge."""
    key: str | None = None
    """A quality person's public key, as minisign writes it."""
    key_file: str | None = None
    """The name of the file that holds the private key."""

    @property
    def key_id(self) -> str | None:
        return PublicKey.parse(self.key).id if self.key else None


@dataclass(frozen=True)
class AccountChange:
    """What was done to a person's account, and the whole account after it."""

    what: WhatChanged
    account: Account


@dataclass(frozen=True)
class Adjustment:
    """A change to the stock that a person entered, by grade."""

    scheme: str
    change: dict[str, int]
    sizes: Range | None = None
    """The limits of the grade, which format 1 does not give."""


@dataclass(frozen=True)
class UnbatchedReading:
    """A reading for an engine or a study, with the columns that one in a batch has."""

    part: str
    characteristic: str
    point: int
    value: int
    verdict: Verdict
    source: str
    gauge: str
    raw: str
    setup: int


@dataclass(frozen=True)
class Definition:
    """An assembly as it stood when engines were built to it."""

    assembly: Assembly
    station_name: str
    software: str


@dataclass(frozen=True)
class KnownDiameter:
    """A housing or a journal: by its stamp, by a typed diameter, or by its readings."""

    grade: str
    diameter: int | None = None
    readings: tuple[UnbatchedReading, ...] = ()

    @classmethod
    def of(cls, part: GradedPart, readings: Sequence[UnbatchedReading] = ()) -> "KnownDiameter":
        return cls(part.grade.name, part.diameter, tuple(readings))

    def __str__(self) -> str:
        return self.grade if self.diameter is None else f"{self.grade}, {mm(self.diameter)} mm"

    @property
    def given(self) -> int | str:
        """The diameter, or else the stamp, as `select` takes it."""
        return self.grade if self.diameter is None else self.diameter

    @property
    def gauges(self) -> list[str]:
        """The gauges that read it, each once."""
        return list(dict.fromkeys(reading.gauge for reading in self.readings))

    @property
    def source(self) -> str:
        if self.readings:
            return "gauge"
        return "stamp" if self.diameter is None else "typed"


@dataclass(frozen=True)
class Change:
    """What fitting a pair, or taking it back, does to an engine and to the stock."""

    position: str
    scheme: str
    change: dict[str, int]
    """How the stock changes, by the names of `Scheme.shells`."""
    follows: str
    """The hash of the engine's last change, so that an exported engine can prove itself whole."""


@dataclass(frozen=True)
class Fitting(Change):
    """A pair of half bearings in an engine, and the diameters that it was selected for."""

    assembly_hash: str
    housing: KnownDiameter
    journal: KnownDiameter
    pair: Pair
    """The upper shell's grade, then the lower's."""
    choice: int
    """1 for the scheme's preferred pair, 2 for its first alternative, and so on."""
    clearance: Range | None
    """None if the scheme lacks the sizes that it takes."""


@dataclass(frozen=True)
class Turn:
    """One reading that a study asks for."""

    part: str
    appraiser: str
    trial: int


@dataclass(frozen=True)
class StudyDesign:
    """What a gauge study measures, with what, and in which order."""

    kind: StudyKind
    plan: Plan
    """A plan of one point, on the gauge that is studied."""
    gauge: Gauge
    turns: tuple[Turn, ...]
    """The readings to take, in order."""
    tolerance: int | None
    reference: int | None
    station_name: str
    software: str

    @property
    def subject(self) -> str:
        return f"{self.plan.part} {self.plan.characteristics[0].name}"
