"""Where the assembly of an engine stands: its position, what is known of it, and the offers."""

from dataclasses import dataclass

from qcstation.inspection.engine_plan import Assembly, Bearings
from qcstation.inspection.plan import Plan
from qcstation.lengths import Range
from qcstation.records.engines import Engine
from qcstation.records.event_details import KnownDiameter
from qcstation.schemes.grading import PartKind
from qcstation.schemes.scheme import Pair

DIAMETERS: tuple[PartKind, ...] = ("housing", "journal")
"""What must be known of each position, in the order in which it is asked for."""


@dataclass(frozen=True)
class Offer:
    """A pair that the scheme allows, with the clearance that it would give."""

    pair: Pair
    clearance: Range | None
    short: tuple[str, ...]
    """The shells of which the recorded stock has too few, by the names of `Scheme.shells`."""


@dataclass(frozen=True)
class EngineProgress:
    """Where the assembly of an engine stands."""

    assembly: Assembly
    engine: Engine | None = None
    position: str | None = None
    """None until an engine is named, and once it is complete."""
    known: tuple[KnownDiameter, ...] = ()
    """The housing, and then the journal."""
    offers: tuple[Offer, ...] = ()
    """The scheme's pairs, the preferred one first."""
    chosen: int = 0
    refused: str | None = None
    """Why the last housing or journal got no pair."""

    @property
    def bearings(self) -> Bearings:
        return self.assembly.positions[self.position or next(iter(self.assembly.positions))]

    @property
    def plan(self) -> Plan:
        """The plan of the housing, and once that is known, of the journal."""
        return self.bearings.journal if self.known else self.bearings.housing

    @property
    def due(self) -> PartKind | None:
        return DIAMETERS[len(self.known)] if self.position and not self.offers else None

    def implied_grade(self, of: PartKind) -> str | None:
        """The only grade of a part that is neither graded nor gauged, and so is not asked for."""
        bearings = self.bearings
        plan = bearings.housing if of == "housing" else bearings.journal
        grades = bearings.scheme.tables[of].grades
        return None if plan.gauges or grades[1:] or bearings.scheme.difference else grades[0].name
