"""What the report, the workbook and the labels say about a batch that was not gauged 100 %."""

from collections.abc import Iterator

from qcstation.records.stored_batch import StoredBatch
from qcstation.text import count_of


def sampling_fields(stored: StoredBatch) -> Iterator[tuple[str, str]]:
    """How much of the whole batch was measured, and by which plans."""
    sampling = stored.plan.sampling
    if stored.standing.unmeasured != 0:
        pieces = count_of(stored.standing.measured, "valid piece")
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
