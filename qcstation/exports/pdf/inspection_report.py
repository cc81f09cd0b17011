"""The inspection report, as a PDF."""

from collections.abc import Sequence
from pathlib import Path

from reportlab.platypus import PageBreak

from qcstation.exports.content.batch_summary import (
    HEAD_NOTE,
    Field,
    issue_time_fields,
    subtitle,
)
from qcstation.exports.content.sampling_summary import (
    sampling_text,
)
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.pdf.batch_evidence import add_evidence, add_pieces
from qcstation.exports.pdf.batch_result import (
    TONES,
    add_result,
    add_standing,
    counts_of,
    fields_text,
)
from qcstation.exports.pdf.capability_section import add_capability
from qcstation.exports.pdf.engine_report import add_engines, write_assembly_record
from qcstation.exports.pdf.page import (
    NOTE,
    STRONG,
    Cell,
    Document,
)
from qcstation.records.document_numbers import document_number
from qcstation.records.standing import count_headlines
from qcstation.records.stored_batch import StoredBatch

MOST_ROWS = 1000
"""The most rows in each kind of list, shared among the batches."""
MOST_BATCHES = 100
"""The most batches that get pages of their own."""


def write(selection: ExportSelection, path: Path) -> None:
    batches = selection.batches
    if not batches:
        write_assembly_record(selection, path)
        return
    number = document_number(f"{selection.period}{[each.head for each in batches]}")
    issue = [("Report", number), *issue_time_fields()]
    footer = f"Report {number} · Times are UTC"
    footer += f" · Chain head {batches[0].head}" if len(batches) == 1 else ""
    document = Document(
        "Inspection report", subtitle=subtitle(selection), footer=footer, issuer=selection.issuer
    )
    if len(batches) == 1:
        add_standing(document, batches[0].standing)
        add_result(document, batches[0], issue)
        add_capability(document, selection.stage(0.1, 0.7))
        add_evidence(document, batches[0], MOST_ROWS)
        add_pieces(document, batches[0], MOST_ROWS)
    else:
        _add_overview(document, batches, issue)
        add_capability(document, selection.stage(0.1, 0.5))
        for done, stored in enumerate(batches if len(batches) <= MOST_BATCHES else ()):
            selection.progress(0.5 + 0.3 * done / len(batches))
            document.add(PageBreak())
            document.heading(f"Batch {stored.batch.name} at {stored.batch.station_name}")
            add_standing(document, stored.standing, large=False)
            add_result(document, stored, [])
            add_evidence(document, stored, MOST_ROWS // len(batches))
    add_engines(document, selection)
    document.heading("Checking this report")
    document.table(
        ["Batch", "Station", "Chain head"],
        ([each.batch.name, each.batch.station_name, Cell(each.head, NOTE)] for each in batches),
        widths=[2, 2, 7],
    )
    document.paragraph(HEAD_NOTE, NOTE)
    document.save(path)


def _add_overview(document: Document, batches: Sequence[StoredBatch], issue: list[Field]) -> None:
    tone, headlines = count_headlines(stored.standing for stored in batches)
    where = f"The table gives the standing of each of these {len(batches)} batches."
    document.banner("\n".join(headlines), where, TONES[tone])
    document.fields(fields_text(issue), across=2)
    document.heading("Batches")
    rows: list[list[object]] = []
    for stored in batches:
        batch, standing = stored.batch, Cell(stored.standing.headline, TONES[stored.standing.tone])
        about = [batch.name, batch.station_name, batch.part, batch.time[:10], standing]
        rows.append([*about, *counts_of(stored)])
    columns = zip(*map(counts_of, batches), strict=True)
    totals = [Cell(str(sum(column)), STRONG) for column in columns]
    document.table(
        ["Batch", "Station", "Part", "Opened", "Standing", "Pieces", "Pass", "Fail", "Undecided"],
        [*rows, ["All", "", "", "", "", *totals]],
        right=range(5, 9),
    )
    remarks = [
        [stored.batch.name, f"{why} {sampling_text(stored)}".strip()]
        for stored in batches
        if (why := stored.standing.reservations_text) or sampling_text(stored)
    ]
    if remarks:
        document.table(["Batch", "Reservations and sampling"], remarks, widths=[1, 5])
    if len(batches) > MOST_BATCHES:
        document.paragraph(
            f"With more than {MOST_BATCHES} batches, none has pages of its own. Export a shorter"
            " period, or one batch, for its grades, rejects, gauges and release.",
            NOTE,
        )
