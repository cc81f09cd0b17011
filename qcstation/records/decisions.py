"""The release or rejection that stands on a batch, and its signature."""

from qcstation.records.event_details import Signature
from qcstation.records.events import DecisionSigned
from qcstation.records.queries import STATE_AFTER, Records
from qcstation.records.tables import Batch


def standing_signature(records: Records, batch: Batch) -> Signature | None:
    """The signature on the decision that stands. A station with no people signs nothing."""
    signed = {each.decision: each.signature for _, each in records.events_of(batch, DecisionSigned)}
    return signed.get(records.events(batch, *STATE_AFTER)[-1].seq) if signed else None
