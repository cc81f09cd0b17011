"""A batch's state and totals, as `batches` and the commands that change a batch print them."""

from collections import Counter
from collections.abc import Sequence

from qcstation.cli.output.terminal import say, say_table
from qcstation.inspection.lot_result import LotResult
from qcstation.inspection.verdicts import COUNTED_VERDICTS
from qcstation.records.as_text import local_time
from qcstation.records.decisions import standing_signature
from qcstation.records.lots import sampling_of
from qcstation.records.queries import Records
from qcstation.records.rejects import dispositions
from qcstation.records.standing import standing_of
from qcstation.records.tables import Batch


def batch_json(records: Records, batch: Batch) -> dict[str, object]:
    tally, standing = records.tally(batch), standing_of(records, batch)
    signature = standing_signature(records, batch)
    return {
        "batch": batch.name,
        "part": batch.part,
        "state": standing.state,
        "opened": batch.time,
        "operator": batch.operator,
        "order": batch.order_number,
        "material_lot": batch.material_lot,
        "customer": batch.customer,
        "station": batch.station_name,
        "pieces": tally.pieces,
        **{verdict: tally.verdicts[verdict] for verdict in COUNTED_VERDICTS},
        "grades": tally.grades,
        "quantity": sampling_of(batch).quantity,
        "acceptance": _acceptance_json(standing.lot) if standing.lot else None,
        "standing": standing.conformity,
        "qualifications": [each.text for each in standing.reservations],
        "retests": standing.retests,
        "dispositions": Counter(
            each.event.disposition for each in dispositions(records, batch).values()
        ),
        "earlier_names": records.earlier_names(batch),
        "signed_by": signature.name if signature else None,
    }


def _acceptance_json(lot: LotResult) -> dict[str, object]:
    return {
        "size": lot.plan.size,
        "accept": lot.plan.accept,
        "reject": lot.plan.reject,
        "decision": lot.decision,
        "severity": lot.plan.severity,
        "sampled": lot.sampled,
        "defective": lot.defective,
    }


def batches_json(records: Records, batches: Sequence[Batch], *, more: bool) -> dict[str, object]:
    return {"batches": [batch_json(records, batch) for batch in batches], "more": more}


def say_batch(records: Records, batch: Batch) -> None:
    standing = standing_of(records, batch)
    say(f'Batch "{batch.name}" is {standing.state}: {records.tally(batch)}.')
    if standing.lot:
        say(f"{sampling_of(batch).lot_text}.\n{standing.lot}.")
    if standing.measured:
        say(str(standing))
    if signature := standing_signature(records, batch):
        say(f"Signed by {signature.name} with key {signature.key_id}.")


def say_batches(records: Records, batches: Sequence[Batch], *, more: bool) -> None:
    heading = ("Batch", "Part", "State", "Opened", "Pieces", "Station", "Standing")
    say_table([heading, *(_row(records, batch) for batch in batches)])
    if more:
        say("There are older ones: raise --limit, or search.")


def _row(records: Records, batch: Batch) -> tuple[str, ...]:
    tally, standing = records.tally(batch), standing_of(records, batch)
    return (
        batch.name,
        batch.part,
        standing.state,
        local_time(batch.time)[:16],
        f"{tally}, lot {standing.lot.outcome}" if standing.lot else str(tally),
        batch.station_name,
        standing.conformity,
    )
