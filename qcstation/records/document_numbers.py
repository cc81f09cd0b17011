"""The numbers of reports and certificates, and finding a certificate by its number."""

import re
from dataclasses import dataclass
from hashlib import sha256

from sqlalchemy import func, select
from sqlmodel import col

from qcstation.records.event_rows import of_kind
from qcstation.records.events import BatchReleased
from qcstation.records.queries import Records
from qcstation.records.tables import Batch, Event

_DIGITS = 10


@dataclass(frozen=True)
class Certificate:
    """A certificate's number, with the batch and the chain head that it was made from."""

    number: str
    batch: Batch
    head: str
    is_current: bool
    """Whether nothing has been recorded about the batch since."""


def document_number(content: str) -> str:
    """A number that is the same whenever the same records are printed."""
    return sha256(content.encode()).hexdigest()[:_DIGITS].upper()


def certificate_number(head: str) -> str:
    return document_number(f"certificate {head}")


def find_certificate(records: Records, number: str) -> Certificate | None:
    """The certificate of a number in any letter case, even if its batch has changed since.

    Printing is not recorded. But the last entry of a released batch is always an event, so the
    number is worked out again for each event from a batch's first release on.
    """
    if not re.fullmatch(f"[0-9A-F]{{{_DIGITS}}}", number := number.upper()):
        return None
    station, batch, seq = col(Event.station), col(Event.batch), col(Event.seq)
    releases = select(station, batch, func.min(seq).label("seq")).where(of_kind(BatchReleased))
    first = releases.group_by(station, batch).subquery()
    since_release = station == first.c.station, batch == first.c.batch, seq >= first.c.seq
    heads = select(station, batch, col(Event.hash)).where(*since_release)
    for owner, opening, head in records.connection.execute(heads).all():
        if opening and certificate_number(head) == number:
            _, last = records.tip(owner, opening)
            return Certificate(number, records.batch_of(owner, opening), head, head == last)
    return None
