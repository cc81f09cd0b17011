"""What the report, the workbook and the labels say about a batch."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property

from sqlalchemy import ColumnElement, func, select
from sqlmodel import col

from qcstation import __version__
from qcstation.exports.content.selection import ExportSelection
from qcstation.inspection.judging import graded_size
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import mm, um
from qcstation.records.events import BatchRejected, BatchReleased, GaugeSetUp
from qcstation.records.period import Period
from qcstation.records.queries import (
    Records,
    State,
    Tally,
    flagged_for_drift,
    in_batch,
    plan_of,
    valid_pieces,
    valid_readings,
)
from qcstation.records.tables import Batch, Event, Piece, Reading
from qcstation.schemes.grading import Grade
from qcstation.text import count_of

Field = tuple[str, str | datetime]

HEAD_NOTE = (
    "The chain head is the hash of the batch's last entry, and covers all that its station had"
    " recorded by then. `qcstation verify --head HASH` checks the records against it, and"
    " `qcstation verify FILE --head HASH` a JSON archive."
)


@dataclass(frozen=True)
class Findings:
    """The readings of one characteristic that count."""

    characteristic: Characteristic
    verdicts: Counter[str]
    smallest: int | None
    largest: int | None


@dataclass(frozen=True)
class GaugeUsed:
    name: str
    protocol: str
    asset: str
    certificate: str
    due: date | None
    uncertainty: int | None


@dataclass(frozen=True)
class BatchSummary:
    """Counts and findings are of the valid pieces in the period. The rest is of the whole batch."""

    records: Records
    batch: Batch
    period: Period

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.batch)

    @cached_property
    def head(self) -> str:
        return self.records.tip(self.batch.station, self.batch.seq)[1]

    @cached_property
    def state(self) -> State:
        return self.records.state(self.batch)

    @cached_property
    def decision(self) -> Event | None:
        """The release or rejection that stands."""
        if self.state not in ("released", "rejected"):
            return None
        return self.records.events(self.batch, BatchReleased.kind, BatchRejected.kind)[-1]

    @cached_property
    def tally(self) -> Tally:
        return self.records.tally(self.batch, self.period)

    @cached_property
    def void(self) -> int:
        """Abandoned pieces too."""
        query = select(func.count()).where(*in_batch(Piece, self.batch), *self.period.pieces())
        return self.records.connection.execute(query).scalar_one() - self.tally.pieces

    @cached_property
    def flagged(self) -> int:
        query = select(func.count()).where(*valid_pieces(self.batch), *self.period.pieces())
        return self.records.connection.execute(query.where(self.is_flagged())).scalar_one()

    @property
    def grades(self) -> list[tuple[Grade, int]]:
        grades = self.plan.sorting.grading.grades if self.plan.sorting else ()
        return [(grade, self.tally.grades[grade.name]) for grade in grades]

    def is_flagged(self) -> ColumnElement[bool]:
        """For a reading outside every grade that did not fail it, or for gauge drift."""
        spared = col(Piece.flag).is_not(None) & (col(Piece.verdict) != "fail")
        return spared | flagged_for_drift(self.batch)

    def fields(self) -> list[Field]:
        batch, plan = self.batch, self.plan
        fields: list[tuple[str, str | datetime | None]] = [
            ("Batch", batch.name),
            ("Station", batch.station_name),
            ("Part", batch.part),
            ("Description", plan.description),
            ("Drawing", plan.drawing),
            ("Revision", plan.revision),
            ("Customer", batch.customer),
            ("Customer's part", plan.customer_part),
            ("Order", batch.order_number),
            ("Material lot", batch.material_lot),
            ("Opened", datetime.fromisoformat(batch.time)),
            ("Opened by", batch.operator),
            ("Scheme", batch.scheme if batch.scheme != plan.description else None),
            ("Recorded with", batch.software),
        ]
        return [(label, value) for label, value in fields if value]

    def findings(self) -> list[Findings]:
        group = (col(Reading.characteristic), col(Reading.verdict))
        query = select(*group, func.count(), func.min(Reading.value), func.max(Reading.value))
        query = query.where(*valid_readings(self.batch, self.period))
        rows = self.records.connection.execute(query.group_by(*group)).all()
        findings = []
        for each in self.plan.characteristics:
            own = [row for row in rows if row[0] == each.name]
            ends = [end for row in own for end in row[3:] if end is not None]
            verdicts = Counter({row[1]: row[2] for row in own})
            findings.append(
                Findings(each, verdicts, min(ends, default=None), max(ends, default=None))
            )
        return findings

    def gauges(self) -> list[GaugeUsed]:
        """As they were described when they were used. A gauge calibrated anew is listed anew."""
        used = []
        for _, event in self.records.events_of(self.batch, GaugeSetUp):
            gauge = event.setup.gauge
            papers = (gauge.calibration.asset, gauge.calibration.certificate, gauge.calibration.due)
            used.append(GaugeUsed(gauge.name, gauge.protocol, *papers, gauge.uncertainty))
        return list(dict.fromkeys(used))

    def conventions(self) -> Iterator[str]:
        """How this batch was judged."""
        plan, sorting = self.plan, self.plan.sorting
        yield "Limits are inclusive."
        if sorting and (step := sorting.grading.resolution):
            yield f"{sorting.characteristic} is rounded to {mm(step)} mm, halves up, to be judged."
        else:
            yield "Nothing is rounded before it is judged."
        if plan.expansion is not None:
            yield f"Sizes are corrected to 20 °C at {plan.expansion} µm/(m·K)."
        for each in plan.characteristics:
            if sorting and plan.sorting_on(each) and len(each.gauges) > 1:
                which = "largest" if graded_size(sorting.of, (0, 1)) else "smallest"
                judged = "graded" if sorting.every_point else "judged and graded"
                yield f"A piece is {judged} on its {which} reading of {each.name}."
            if each.guard.inside or each.guard.outside:
                yield (
                    f"{each.name} is undecided from {um(each.guard.inside)} µm inside a limit to"
                    f" {um(each.guard.outside)} µm outside."
                )
        yield from plan.notes


def dossiers(extract: ExportSelection) -> list[BatchSummary]:
    return [BatchSummary(extract.records, batch, extract.period) for batch in extract.batches]


def subject(extract: ExportSelection) -> str:
    """What a document is about, for under its title."""
    engines = count_of(len(extract.engines), "engine")
    if not extract.batches:
        named = f"Engine {extract.engines[0][1]}" if len(extract.engines) == 1 else engines
        return f"{named} · {extract.period}" if extract.period else named
    first, count = extract.batches[0], len(extract.batches)
    parts = {batch.part for batch in extract.batches}
    words = [
        f"Batch {first.name}" if count == 1 else f"{count} batches",
        first.part if len(parts) == 1 else f"{len(parts)} parts",
        *([f"pieces from {extract.period}"] if extract.period else []),
        *([engines] if extract.engines else []),
    ]
    return " · ".join(words)


def issue_fields(extract: ExportSelection) -> list[Field]:
    site: list[Field] = [("Site", extract.site)] if extract.site else []
    return [*site, ("Issued", datetime.now(UTC)), ("Issued with", f"qcstation {__version__}")]
