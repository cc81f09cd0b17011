"""The signature on a release or rejection."""

import json
from base64 import b64encode

from sqlmodel import col

from qcstation.records.event_details import Signature
from qcstation.records.events import DecisionSigned
from qcstation.records.ledger import Ledger
from qcstation.records.people import SignedIn
from qcstation.records.queries import STATE_AFTER, Records, in_batch
from qcstation.records.tables import Batch, Event


def signed_bytes(head: str, name: str, time: str, meaning: str) -> bytes:
    """What a signature is made over. This recipe is part of the data format."""
    statement = ["qcstation decision", head, name, time, meaning]
    return json.dumps(statement, separators=(",", ":")).encode()


def sign_decision(ledger: Ledger, batch: Batch, decision: int, signer: SignedIn) -> None:
    """Signs the entry `decision`, whose hash covers its reason and all of the batch before it."""
    row = ledger.records.first(Event, *in_batch(Event, batch), col(Event.seq) == decision)
    assert row
    value = b64encode(signer.sign(signed_bytes(row.hash, signer.name, row.time, row.kind)))
    signature = Signature(
        name=signer.name,
        time=row.time,
        meaning=row.kind,
        head=row.hash,
        key=str(signer.key),
        value=value.decode(),
    )
    ledger.record(DecisionSigned(decision, signature), signer.name, batch)


def standing_signature(records: Records, batch: Batch) -> Signature | None:
    """The signature on the decision that stands. A station with no people signs nothing."""
    signed = {each.decision: each.signature for _, each in records.events_of(batch, DecisionSigned)}
    return signed.get(records.events(batch, *STATE_AFTER)[-1].seq) if signed else None
