"""The lines about a batch's lot and patrol. They name the lot, and never use a pass's green."""

from collections.abc import Iterator
from datetime import datetime

from qcstation.inspection.lot_result import LotResult
from qcstation.inspection.patrol_samples import PatrolStatus
from qcstation.ui.widgets.panel import Phrase, Tone


def lot_phrases(lot: LotResult) -> Iterator[Phrase]:
    """The countdown or the decision, and then what explains it, the most important first."""
    plan = lot.plan
    if lot.decision:
        yield f"LOT {lot.outcome.upper()}", Tone.PRIMARY if lot.decision == "accept" else Tone.ERROR
    elif lot.left:
        yield f"Lot: {lot.left} to go", Tone.PRIMARY
    else:
        yield "LOT NOT DECIDED", Tone.WARNING
    if lot.further_not_passed:
        yield f"{lot.further_not_passed} not passed since", Tone.ERROR
    yield f"sample {lot.sampled} of {plan.size}", None
    yield f"{lot.defective} defective ({plan.accept} allowed)", None
    if lot.undecided:
        yield f"{lot.undecided} in doubt", Tone.WARNING
    if plan.severity == "tightened":
        yield "discontinued" if plan.discontinued else "tightened", Tone.WARNING
    if lot.quantity:
        yield f"lot of {lot.quantity}", None


def patrol_phrases(patrol: PatrolStatus, now: datetime) -> Iterator[Phrase]:
    """How far the sample has come, and when the next is due."""
    yield f"Sample: {patrol.taken} of {patrol.size}", Tone.PRIMARY
    if patrol.due:
        due = patrol.due.astimezone()
        time = f"{due:%H:%M}" if due.date() == now.date() else f"{due:%Y-%m-%d %H:%M}"
        yield (f"DUE since {time}", Tone.ERROR) if patrol.is_due else (f"next due at {time}", None)
    elif not patrol.taken:
        yield "take it now", None
    if patrol.missed:
        yield f"{patrol.missed} missed", Tone.WARNING
