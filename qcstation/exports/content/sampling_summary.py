"""What the report, the workbook and the labels say about a batch that was not gauged 100 %."""

from collections.abc import Iterator

from qcstation.records.stored_batch import StoredBatch
from qcstation.text import count_of


def is_partly_measured(stored: StoredBatch) -> bool:
    """Whether a batch has, or may have, pieces that were not measured."""
    sampling = stored.plan.sampling
    if sampling.quantity:
        return _measured(stored) < sampling.quantity
    return bool(sampling.lot or sampling.patrol)


def is_lot_in_question(stored: StoredBatch) -> bool:
    """Whether a batch has a lot plan that has not accepted it."""
    return bool(stored.lot and stored.lot.decision != "accept")


def acceptance_qualification(stored: StoredBatch) -> str | None:
    """What has to be said as loudly as that a lot is accepted."""
    if not (lot := stored.lot) or lot.decision != "accept":
        return None
    if stored.state == "rejected":
        return "but batch rejected"
    not_passed = lot.defective + lot.undecided + lot.further_not_passed
    return f"{not_passed} did not pass" if not_passed else None


def sampling_fields(stored: StoredBatch) -> Iterator[tuple[str, str]]:
    """How much of the whole batch was measured, and by which plans."""
    sampling = stored.plan.sampling
    if is_partly_measured(stored):
        pieces = count_of(_measured(stored), "valid piece")
        lot = f" of a lot of {sampling.quantity}" if sampling.quantity else ", as a sample"
        yield "Measured", f"{pieces}{lot}. The counts and figures cover no other piece."
    if sampling.lot_text and stored.lot:
        again = " The lot is offered again." if stored.lot.plan.resubmitted else ""
        yield "Lot plan", f"{sampling.lot_text}.{again}"
    if sampling.patrol and (samples := stored.samples):
        counts = [count for count in samples.counts if count]
        short = sum(count < sampling.patrol.size for count in counts)
        taken = f"{count_of(len(counts), 'sample')} taken, {short} of them short"
        yield "Patrol plan", f"{sampling.patrol}: {taken}, and {samples.missed} recorded as missed."


def sampling_text(stored: StoredBatch) -> str:
    """The decision on the lot and the `sampling_fields`, as one paragraph."""
    fields = [f"{label}: {text}" for label, text in sampling_fields(stored)]
    return " ".join([f"{stored.lot}.", *fields] if stored.lot else fields)


def _measured(stored: StoredBatch) -> int:
    return (stored.whole() if stored.period else stored).tally.pieces
