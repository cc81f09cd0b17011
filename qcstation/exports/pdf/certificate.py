"""The certificate that goes with a delivery. It speaks of the delivered pieces alone."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.exports.content.batch_summary import (
    batch_fields,
    gauges_used,
    issue_time_fields,
    judging_sentences,
    subtitle,
    title_with_method,
)
from qcstation.exports.content.sampling_summary import sampling_fields
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.pdf.batch_result import (
    add_grades,
    add_standing,
    fields_text,
    limits_text,
    signature_note,
    totals_cells,
    utc_text,
)
from qcstation.exports.pdf.page import BODY, DOUBTFUL, NOTE, STRONG, Cell, Document
from qcstation.records.document_numbers import certificate_number
from qcstation.records.standing import Standing
from qcstation.records.stored_batch import StoredBatch
from qcstation.text import count_of

_MOST_CONCESSIONS = 200
_MOST_ROOMY_ROWS = 10
_INTERNAL_FIELDS = ("Station", "Quantity", "Opened", "Opened by", "Recorded with", "Issued with")


def write(selection: ExportSelection, path: Path) -> None:
    [stored] = selection.batches
    standing = stored.standing.of_delivery()
    if not standing.delivered:
        raise Refusal(
            f'Batch "{stored.batch.name}" has no piece that passed or has a concession, so there'
            " is nothing to certify. Export its report."
        )
    independent = _is_released_independently(stored)
    number = certificate_number(stored.head)
    document = Document(
        "Inspection certificate EN 10204 3.1" if independent else "Certificate of inspection",
        subtitle=f"Dimensions only · {subtitle(selection)}",
        footer=f"Certificate {number} · Chain head {stored.head}",
        issuer=selection.issuer,
    )
    if len(stored.plan.characteristics) > _MOST_ROOMY_ROWS:
        document.row_padding = 0.8  # to stay on one page
    add_standing(document, standing)
    fields = fields_text([("Certificate", number), *issue_time_fields(), *batch_fields(stored)])
    shown = [field for field in fields if field[0] not in _INTERNAL_FIELDS]
    document.fields([*shown, ("Quantity", Cell(_quantity_text(standing), STRONG))], across=2)
    document.fields(_sampling(stored))
    add_grades(document, stored, stored.delivery)
    _add_results(document, stored)
    _add_concessions(document, stored)
    _add_declaration(document, stored, selection.issuer.company, independent=independent)
    document.save(path)


def _is_released_independently(stored: StoredBatch) -> bool:
    """Whether a quality person signed the release, and measured no piece of the batch."""
    operators = {name.casefold() for name in stored.operators()}
    return bool(stored.signature and stored.signature.name.casefold() not in operators)


def _quantity_text(standing: Standing) -> str:
    if standing.quantity is None:
        return f"not recorded; {standing.delivered} of its pieces measured"
    measured = f"{standing.delivered} of them measured" if standing.unmeasured else "all measured"
    return f"{count_of(standing.quantity, 'piece')}, {measured}"


def _sampling(stored: StoredBatch) -> Iterator[tuple[str, str]]:
    yield from (field for field in sampling_fields(stored) if field[0] != "Measured")
    if stored.lot:
        yield "Sample", f"{stored.lot}."


def _add_results(document: Document, stored: StoredBatch) -> None:
    """Adds the totals of each characteristic that has limits or is a check."""
    plan = stored.plan
    pieces = count_of(stored.delivery.pieces, "piece")
    document.heading(f"Results of the {pieces} measured and delivered", 2)
    headings = ["No.", "Characteristic", f"Limits, {plan.unit}"]
    headings += ["Readings", "Smallest", "Largest", "Out"]
    rows = []
    for totals in stored.reading_totals(delivered=True):
        each = totals.characteristic
        if each.limits or each.is_check:
            about = [each.balloon, title_with_method(each), limits_text(stored, each)]
            rows.append([*about, *totals_cells(stored, totals)])
    first = 0 if any(each.balloon for each in plan.characteristics) else 1
    document.table(headings[first:], (r[first:] for r in rows), right=range(3 - first, 7 - first))
    document.paragraph(" ".join([*judging_sentences(plan), *_gauge_sentences(stored)]), NOTE)


def _gauge_sentences(stored: StoredBatch) -> Iterator[str]:
    gauges = (
        f"{gauge.asset or gauge.name}"
        + (f" (calibration certificate {gauge.certificate})" if gauge.certificate else "")
        for gauge in gauges_used(stored)
    )
    if names := ", ".join(dict.fromkeys(gauges)):
        yield f"Gauges: {names}."
    if stored.has_imports:
        yield "No gauge or calibration is claimed for readings that were imported from a file."


def _add_concessions(document: Document, stored: StoredBatch) -> None:
    rows = []
    for each in islice(stored.conceded_pieces(), _MOST_CONCESSIONS + 1):
        row, event = stored.dispositions[each.piece.piece]
        finding = each.piece.reason or each.piece.flag
        rows.append([each.piece.serial, finding, event.reason, f"{row.person}, {row.time[:10]}"])
    if rows:
        document.heading("Delivered by concession", 2)
        document.table(["Piece", "Finding", "Concession", "By"], rows[:_MOST_CONCESSIONS])
    if len(rows) > _MOST_CONCESSIONS:
        document.paragraph(f"Only the first {_MOST_CONCESSIONS} are listed.", DOUBTFUL)


def _add_declaration(
    document: Document, stored: StoredBatch, company: str, *, independent: bool
) -> None:
    standing, release = stored.standing.of_delivery(), stored.decision
    assert release
    order = f"order {stored.batch.order_number}" if stored.batch.order_number else "the order"
    claim = f"that the delivery meets {order} in the characteristics listed"
    if standing.reservations:
        claim = "releases it subject to the reservations at the head of this certificate"
    elif standing.unmeasured != 0:
        claim = f"that by its sampling plan the delivery meets {order} in those characteristics"
    document.heading("Declaration", 2, room=100)
    document.paragraph(
        f"{company or 'The manufacturer'} declares that these results are from this delivery, and"
        f" {claim}. This certificate covers dimensions alone, and gives no results for material.",
        BODY,
    )
    role = ", quality, who measured no piece of this batch" if independent else ""
    fields = [("Released by", f"{release.person}{role}")]
    fields += [("Released on", f"{utc_text(release.time)} UTC")]
    fields += [("Reason", release.reason)] if release.reason and standing.doubts else []
    document.fields(fields)
    also = " The same person measured pieces of this batch."
    suffix = also if stored.signature and not independent else ""
    document.paragraph(signature_note(stored) + suffix, NOTE)
    if not stored.signature:
        document.lines_to_fill_in("Date, signature")
