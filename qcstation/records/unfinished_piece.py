"""A piece with readings and no verdict: it is in hand at the bench, or a crash has left it."""

from sqlmodel import col

from qcstation.errors import Refusal
from qcstation.inspection.verdicts import Verdict
from qcstation.records.events import PieceScanned
from qcstation.records.ledger import Ledger
from qcstation.records.lock_file import is_bench_running
from qcstation.records.queries import Records, in_batch
from qcstation.records.tables import (
    Batch,
    Piece,
    Reading,
)


def unfinished_reading(records: Records, batch: Batch) -> Reading | None:
    """The last reading of a piece with no verdict. Only a batch's latest piece can lack one."""
    reading = records.first(Reading, *in_batch(Reading, batch), order=col(Reading.seq).desc())
    if reading and not records.first(Piece, *in_batch(Piece, batch), col(Piece.seq) > reading.seq):
        return reading
    return None


def require_no_piece_in_hand(ledger: Ledger, batch: Batch) -> None:
    """Refuses while the bench is in the middle of a piece of this batch."""
    if unfinished_reading(ledger.records, batch):
        if is_bench_running(ledger.path):
            raise Refusal(
                f'A piece of batch "{batch.name}" is in hand at the bench, and nothing was changed.'
                " Try again when it is finished or ended."
            )
        abandon_interrupted_piece(ledger, batch)


def abandon_interrupted_piece(ledger: Ledger, batch: Batch) -> None:
    """Ends a piece that a crash left with readings and no verdict, if the batch has one."""
    with ledger.transaction(any_time=True):
        if reading := unfinished_reading(ledger.records, batch):
            scans = ledger.records.events_of(batch, PieceScanned)
            serials = {scan.piece: scan.serial for _, scan in scans}
            ledger.append(
                Piece,
                batch=reading.batch,
                piece=reading.piece,
                serial=serials.get(reading.piece, ""),
                verdict=Verdict.ABANDONED,
                reason="the station stopped before the piece was complete",
                operator=reading.operator,
            )
