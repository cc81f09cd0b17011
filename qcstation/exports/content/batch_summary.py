"""What the report, the workbook and the labels say about their batches, in words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime

from qcstation import __version__
from qcstation.exports.content.selection import ExportSelection
from qcstation.inspection.judging import graded_size
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import deviation_text, length_text
from qcstation.records.as_text import drawing_details, method_text
from qcstation.records.stored_batch import StoredBatch
from qcstation.schemes.grading import Grade
from qcstation.text import count_of

Field = tuple[str, str | datetime]
"""A label and its value."""

HEAD_NOTE = (
    "The chain head is the hash of the batch's last entry, and covers all that its station had"
    ' recorded by then. "qcstation verify --head HASH" checks the records against it, and'
    ' "qcstation verify FILE --head HASH" a JSON archive.'
)

# Stored plans hold these sentences, so they cannot be left out where they are written.
_ADVICE = re.compile(r"(?<=\.) (If it has not, set|Check|Give|Measure|Set|Write) .*")


@dataclass(frozen=True)
class GaugeUsed:
    """A gauge as it was described when it was used."""

    name: str
    protocol: str
    asset: str
    certificate: str
    due: date | None
    uncertainty: int | None


def batch_fields(stored: StoredBatch) -> list[Field]:
    """What a batch is of, and what it was made for."""
    batch, plan = stored.batch, stored.plan
    fields: list[tuple[str, str | datetime | None]] = [
        ("Batch", batch.name),
        ("Earlier name", ", ".join(stored.earlier_names())),
        ("Station", batch.station_name),
        ("Part", batch.part),
        ("Description", plan.description),
        ("Drawing", plan.drawing),
        ("Revision", plan.revision),
        ("Customer", batch.customer),
        ("Customer's part", plan.customer_part),
        ("Order", batch.order_number),
        ("Material lot", batch.material_lot),
        ("Quantity", str(plan.sampling.quantity or "")),
        ("Opened", datetime.fromisoformat(batch.time)),
        ("Opened by", batch.operator),
        ("Scheme", batch.scheme if batch.scheme not in (plan.description, "drawing") else None),
        ("Part temperature", temperature_text(stored)),
        ("Recorded with", batch.software),
    ]
    return [(label, value) for label, value in fields if value]


def temperature_text(stored: StoredBatch) -> str:
    """The temperatures of the parts, where their sizes were corrected by them."""
    setups = () if stored.plan.expansion is None else stored.setups().values()
    known = {each.conditions.part_temperature for each in setups}
    if not (temperatures := sorted(each for each in known if each is not None)):
        return ""
    least, most = temperatures[0], temperatures[-1]
    return f"{least} °C" if least == most else f"{least} to {most} °C"


def import_note(stored: StoredBatch) -> str:
    """What has to stand beside a batch's gauges if some of its pieces never met them."""
    if not stored.imported_count:
        return ""
    pieces = count_of(stored.imported_count, "piece was", "pieces were")
    return f"{pieces} imported from a file. No gauge or calibration is claimed for such readings."


def grade_counts(stored: StoredBatch) -> list[tuple[Grade, int]]:
    """Every grade of a batch's plan, with its number of pieces."""
    grades = stored.plan.sorting.grading.grades if stored.plan.sorting else ()
    return [(grade, stored.tally.grades[grade.name]) for grade in grades]


def gauges_used(stored: StoredBatch) -> list[GaugeUsed]:
    """The gauges of a batch. One that was calibrated anew is listed anew."""
    gauges = (setup.gauge for setup in stored.setups().values())
    used = (
        GaugeUsed(
            name=gauge.name,
            protocol=gauge.protocol,
            asset=gauge.calibration.asset,
            certificate=gauge.calibration.certificate,
            due=gauge.calibration.due,
            uncertainty=gauge.uncertainty,
        )
        for gauge in gauges
    )
    return list(dict.fromkeys(used))


def title_with_method(characteristic: Characteristic) -> str:
    method = characteristic.method
    return f"{characteristic.title}, {method_text(method)}" if method else characteristic.title


def drawing_notes(plan: Plan) -> Iterator[tuple[str, str]]:
    """A title and a note for each characteristic of which there is more to say than its limits."""
    for each in plan.characteristics:
        phrases = list(drawing_details(each))
        if each.point_names:
            phrases.append(f"points: {', '.join(each.point_names)}")
        if phrases:
            yield title_with_method(each), "; ".join(phrases)


def judging_conventions(plan: Plan) -> Iterator[str]:
    """Sentences that say how a plan's pieces are judged, and what it notes about its limits."""
    yield from judging_sentences(plan)
    yield from (_ADVICE.sub("", note) for note in plan.notes)


def judging_sentences(plan: Plan) -> Iterator[str]:
    sorting, unit = plan.sorting, plan.unit
    yield "Limits are inclusive."
    if sorting and (step := sorting.grading.resolution):
        rounded = f"rounded to {length_text(step, unit)} {unit}"
        yield f"{sorting.characteristic} is {rounded}, halves up, to be judged."
    else:
        yield "Nothing is rounded before it is judged."
    yield "Sizes are printed with their gauge's decimals, and never rounded across a limit."
    if plan.expansion is not None:
        yield f"Sizes are corrected to 20 °C at {plan.expansion} µm/(m·K)."
    for each in plan.characteristics:
        if sorting and plan.sorting_on(each) and len(each.gauges) > 1:
            which = "largest" if graded_size(sorting.of, (1, 2)) == 2 else "smallest"
            judged = "graded" if sorting.every_point else "judged and graded"
            yield f"A piece is {judged} on its {which} reading of {each.name}."
        if each.guard.inside or each.guard.outside:
            yield (
                f"{each.name} is undecided from {deviation_text(each.guard.inside, unit)} inside a"
                f" limit to {deviation_text(each.guard.outside, unit)} outside."
            )


def subtitle(selection: ExportSelection) -> str:
    """What a document is about."""
    engines, period = selection.engines, selection.period
    if not selection.batches:
        named = (
            f"Engine {engines.keys[0][1]}"
            if len(engines) == 1
            else count_of(len(engines), "engine")
        )
        return f"{named} · {period}" if period else named
    first, count = selection.batches[0].batch, len(selection.batches)
    parts = {stored.batch.part for stored in selection.batches}
    words = [
        f"Batch {first.name}" if count == 1 else f"{count} batches",
        first.part if len(parts) == 1 else f"{len(parts)} parts",
    ]
    if period:
        words.append(f"pieces from {period}")
    if engines:
        words.append(count_of(len(engines), "engine"))
    return " · ".join(words)


def issue_fields(selection: ExportSelection) -> list[Field]:
    """Who issues a document that has no letterhead, when, and with what."""
    issuer = selection.issuer
    named = {
        "Issued by": issuer.company,
        "Address": issuer.address,
        "Supplier code": issuer.supplier_code,
        "Site": issuer.site,
    }
    return [*((label, value) for label, value in named.items() if value), *issue_time_fields()]


def issue_time_fields() -> list[Field]:
    return [("Issued", datetime.now(UTC)), ("Issued with", f"qcstation {__version__}")]
