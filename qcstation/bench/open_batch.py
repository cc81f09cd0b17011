"""Opens a batch, or takes up one that is open, for the screen, `record` and `import` alike."""

from dataclasses import replace

from qcstation.errors import Refusal
from qcstation.inspection.plan import Charting, Plan
from qcstation.records.batches import Order, open_batch, require_state
from qcstation.records.chart_series import chart_series, sample_series
from qcstation.records.ledger import Ledger
from qcstation.records.lots import sampling_of
from qcstation.records.patrols import patrol_samples
from qcstation.records.people import operator_name
from qcstation.records.queries import Records, plan_of
from qcstation.records.reading_step import reading_step
from qcstation.records.tables import Batch
from qcstation.station.station_file import Station
from qcstation.statistics.control_limits import control_from
from qcstation.statistics.run_rules import DEFAULT_RULES


def open_or_resume(
    station: Station, ledger: Ledger, part: str, name: str, operator: str, order: Order
) -> Batch:
    with ledger.lock:
        operator = operator_name(ledger.records, operator)
        batch = ledger.records.find_batch(name)
        if not batch:
            plan = _with_baseline(station.proven_plan(part), ledger.records)
            return open_batch(ledger, name, plan, operator, station.name, order)
        require_state(ledger.records, batch, "open")
    sampling = sampling_of(batch)
    if order.resubmitted and not (sampling.lot and sampling.lot.resubmitted):
        raise Refusal(f'Batch "{batch.name}" is open as a first offer. Choose another batch name.')
    for what, given, stored in (
        ("part", part, batch.part),
        ("order", order.number, batch.order_number),
        ("material lot", order.material_lot, batch.material_lot),
        ("customer", order.customer, batch.customer),
        ("quantity", str(order.quantity or ""), str(sampling.quantity or "")),
    ):
        if given and given.strip() != stored:
            had = f'{what} "{stored}"' if stored else f"no {what}"
            raise Refusal(
                f'Batch "{batch.name}" has {had}, not "{given}".'
                " Keep to that, or choose another batch name."
                + ("" if what == "part" else " A typo is mended with `qcstation batch amend`.")
            )
    return batch


def plan_notice(station: Station, batch: Batch) -> str | None:
    """What to tell someone who edited the station file and expects this batch to follow."""
    current, stored = station.plans.get(batch.part), plan_of(batch)
    # When format 1 was written, a part that named no rules had those of a bare `Charting`.
    had_default = stored.judging_rules == 1 and stored.charting.rules == Charting.rules
    if current and had_default and current.charting.rules == DEFAULT_RULES:
        stored = replace(stored, charting=replace(stored.charting, rules=DEFAULT_RULES))
    if current == stored:
        return None
    return (
        f'Part {batch.part} has changed in the station file. Batch "{batch.name}" keeps the plan'
        " it was opened with; a new batch will use the new one."
    )


def _with_baseline(plan: Plan, records: Records) -> Plan:
    name = plan.charting.baseline
    if not name:
        return plan
    place = f'Part {plan.part} takes its control limits from batch "{name}", which'
    remedy = "Name another `baseline` in the station file, or remove the key."
    baseline = records.find_batch(name)
    if not baseline or baseline.part != plan.part:
        raise Refusal(f"{place} is not a batch of that part. {remedy}")
    earlier = plan_of(baseline)
    controls, samples = {}, patrol_samples(records, baseline)
    for characteristic in earlier.characteristics:
        if samples:  # A short sample would put every later subgroup out of step.
            series = sample_series(records, baseline, earlier, characteristic, samples)
            whole = (each for each in series if len(each) == earlier.charting.subgroup)
            values = [value for sample in whole for value in sample]
        else:
            values = list(chart_series(records, baseline, earlier, characteristic))
        step = reading_step(records, baseline, earlier, characteristic)
        if control := control_from(values, plan.charting.subgroup, step):
            controls[characteristic.name] = control
    if not controls:
        raise Refusal(f"{place} has too few pieces, or no scatter. {remedy}")
    return replace(plan, charting=replace(plan.charting, controls=controls))
