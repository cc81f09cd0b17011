"""Lets a bench go on whose clock is right, and was once wrongly ahead."""

from qcstation.errors import Refusal
from qcstation.records.clock_check import latest_entry
from qcstation.records.events import ClockConfirmed
from qcstation.records.ledger import Ledger
from qcstation.records.people import Actor, quality_name
from qcstation.text import validate_reason


def confirm_clock(ledger: Ledger, person: Actor, reason: str) -> None:
    """Records who answers for the clock being right, though the records reach further."""
    reason = validate_reason(reason)
    with ledger.transaction(any_time=True):
        latest = latest_entry(ledger.records, ledger.station)
        if not (latest and ledger.clock_problem()):
            raise Refusal("The clock is not behind the records, so there is nothing to answer for.")
        ledger.record(ClockConfirmed(latest[0], reason), quality_name(ledger.records, person))
