"""A batch's state and totals, as `batches` and the commands that change a batch print them."""

from collections.abc import Sequence

from qcstation.cli.output.terminal import say, say_table
from qcstation.inspection.lot_result import LotResult
from qcstation.inspection.verdicts import COUNTED_VERDICTS
from qcstation.records.as_text import local_time
from qcstation.records.lots import lot_result, sampling_of
from qcstation.records.queries import Records
from qcstation.records.tables import Batch


def batch_json(records: Records, batch: Batch) -> dict[str, object]:
    tally = records.tally(batch)
    return {
        "batch": batch.name,
        "part": batch.part,
        "state": records.state(batch),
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
        "acceptance": _acceptance_json(lot) if (lot := lot_result(records, batch)) else None,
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
    say(f'Batch "{batch.name}" is {records.state(batch)}: {records.tally(batch)}.')
    if lot := lot_result(records, batch):
        say(f"{sampling_of(batch).lot_text}.\n{lot}.")


def say_batches(records: Records, batches: Sequence[Batch], *, more: bool) -> None:
    rows = [
        (
            batch.name,
            batch.part,
            records.state(batch),
            local_time(batch.time)[:16],
            _pieces_text(records, batch),
            batch.station_name,
        )
        for batch in batches
    ]
    say_table([("Batch", "Part", "State", "Opened", "Pieces", "Station"), *rows])
    if more:
        say("There are older ones: raise --limit, or search.")


def _pieces_text(records: Records, batch: Batch) -> str:
    tally, lot = records.tally(batch), lot_result(records, batch)
    return f"{tally}, lot {lot.outcome}" if lot else str(tally)
