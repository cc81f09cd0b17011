"""A transaction that fails must leave no trace, on disk or in the ledger that goes on."""

from pathlib import Path

import pytest

from qcstation.audit.verify_ledger import verify
from qcstation.errors import Refusal
from qcstation.inspection.plan import Characteristic, Plan
from qcstation.records import batches
from qcstation.records.access import open_ledger
from qcstation.records.batches import Order

PLAN = Plan("LOOK", "", (Characteristic.check("look", "visual", ""),))


def test_the_chain_goes_on_from_before_a_refused_transaction():
    with open_ledger(Path("records.db")) as ledger:
        batch = batches.open_batch(ledger, "L1", PLAN, "op 14", "bench-1", Order())
        # A release is written, with its closing, before it is found to need a reason.
        with pytest.raises(Refusal, match="no valid pieces"):
            batches.release(ledger, batch, "QE 2")
        assert ledger.records.events(batch) == []

        batches.close(ledger, batch, "QE 2")
        assert [(row.seq, row.kind) for row in ledger.records.events(batch)] == [(2, "closed")]
        assert verify(ledger.records).problems == []
