"""The history's dialogs: all about a batch or a piece, and each change that can be made to one."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from textwrap import shorten
from typing import NamedTuple, cast

from textual.widgets import Label

from qcstation.bench.controller import Controller
from qcstation.inspection.verdicts import Verdict
from qcstation.lengths import UNIT_WORDS
from qcstation.records import batches
from qcstation.records.event_details import Disposition
from qcstation.records.history import BatchHistory
from qcstation.records.ledger import Ledger
from qcstation.records.people import Actor
from qcstation.records.queries import StoredPiece
from qcstation.records.tables import Batch
from qcstation.text import count_of
from qcstation.ui.screens.form import DecisionForm, Values
from qcstation.ui.widgets import history_rows as rows
from qcstation.ui.widgets.dialog import Dialog, paragraph
from qcstation.ui.widgets.fields import Field
from qcstation.ui.widgets.listing import Listing

_Change = Callable[[Ledger, Batch, Actor, Values], object]

_LONGEST_LIST = 160
_AMENDABLE = {
    "name": "Batch",
    "order": "Order",
    "lot": "Material lot",
    "customer": "Customer",
    "quantity": "Quantity",
}
_DISPOSITIONS: dict[str, str] = {
    "scrap": "Scrap",
    "rework": "Rework",
    "concession": "Concession: deliver it as it is",
}


class Correction(NamedTuple):
    """A line of the palette, and the form that it opens."""

    title: str
    purpose: str
    form: Callable[[], DecisionForm]


def batch_dialog(history: BatchHistory) -> Dialog:
    return Dialog(
        f"Batch {history.batch.name} of {history.batch.part}",
        Label(rows.standing_text(history), classes="note"),
        paragraph("\n".join(rows.totals(history))),
        paragraph("\n".join(rows.order_details(history))),
        *(paragraph(rows.event_text(event)) for event in history.decisions),
    )


def piece_dialog(history: BatchHistory, piece: StoredPiece) -> Dialog:
    readings, listing = rows.reading_rows(history, piece), Listing()
    listing.styles.height = len(readings) + 1
    listing.fill(rows.READING_COLUMNS, readings, None)
    unit = UNIT_WORDS[history.plan.unit]
    heading = f"Piece {piece.piece.serial} of batch {history.batch.name}, in {unit}"
    verdict = Label(rows.verdict_text(piece), classes="note")
    return Dialog(
        heading, verdict, paragraph("\n".join(rows.piece_remarks(history, piece))), listing
    )


def corrections(
    controller: Controller, history: BatchHistory, piece: StoredPiece | None
) -> Iterator[Correction]:
    """The changes that a batch's state allows, to it and to one of its pieces."""
    batch, standing, state = history.batch, history.standing, history.standing.state

    def offer(
        title: str,
        purpose: str,
        change: _Change,
        *,
        subject: str = batch.name,
        fields: Sequence[Field] = (),
        note: str = "",
        for_quality: bool = True,
    ) -> Correction:
        def submit(values: Values, person: Actor) -> None:
            change(controller.ledger, batch, person, values)

        heading, verb = f"{title} {subject}", title.split()[0]
        form = partial(DecisionForm, controller, heading, verb, fields, submit)
        text = f"{purpose}. {note}".strip()
        return Correction(heading, purpose, partial(form, note=text, for_quality=for_quality))

    if state in ("open", "closed"):
        advice = " Give a reason to release it all the same." if standing.doubts else ""
        purpose = "Close it, and allow its delivery"
        yield offer(
            "Release batch", purpose, _decision(batches.release), note=standing.statement + advice
        )
        yield offer("Reject batch", "Close it, and forbid its delivery", _decision(batches.reject))
    if state == "open":
        yield offer(
            "Close batch", "Take no more readings", _decision(batches.close), for_quality=False
        )
    else:
        note = "" if state == "closed" else f"It will no longer count as {state}."
        yield offer("Reopen batch", "Take readings again", _decision(batches.reopen), note=note)
    if state == "released":
        return
    present = batches.amendable_values(batch)
    fields = [Field(what, label, present[what] or "") for what, label in _AMENDABLE.items()]
    purpose = "Correct its name, order, lot or quantity"
    yield offer("Amend batch", purpose, partial(_amend, present), fields=fields)

    disposition = Field("disposition", "Disposition", choices=_DISPOSITIONS)
    rejects = history.open_rejects
    if rejects and rejects != [piece.piece.serial if piece else None]:
        yield offer(
            "Dispose of",
            "Scrap, rework or grant a concession",
            partial(_dispose, rejects),
            subject=count_of(len(rejects), "open reject"),
            fields=[disposition],
            note=shorten(f"Serials: {', '.join(rejects)}.", _LONGEST_LIST, placeholder=" …"),
        )

    if not (piece and piece.valid):
        return
    serial, kept = piece.piece.serial, "The original stays on record, marked void."
    if piece.piece.verdict != Verdict.PASS:
        fields = [
            disposition,
            Field("others", "Other pieces", placeholder="more serials, with commas between"),
        ]
        purpose = "Scrap it, rework it or grant a concession"
        yield offer(
            "Dispose of piece", purpose, partial(_dispose, [serial]), subject=serial, fields=fields
        )
    if state != "rejected":
        void = partial(_void, serial, remeasure=False)
        yield offer("Void piece", "Take it out of every count", void, subject=serial, note=kept)
    if state == "open":
        purpose = "Void it, and give the next piece its serial"
        void = partial(_void, serial, remeasure=True)
        yield offer("Remeasure piece", purpose, void, subject=serial, note=kept)


def _decision(decide: Callable[[Ledger, Batch, Actor, str], object]) -> _Change:
    return lambda ledger, batch, person, values: decide(ledger, batch, person, values["reason"])


def _amend(
    shown: dict[str, str | None], ledger: Ledger, batch: Batch, person: Actor, values: Values
) -> None:
    """Amends only what was edited, so that it cannot undo what someone else has just amended."""
    edited = {what: values[what] for what in _AMENDABLE if values[what] != (shown[what] or "")}
    batches.amend(ledger, batch, edited, person, values["reason"])


def _dispose(
    chosen: Sequence[str], ledger: Ledger, batch: Batch, person: Actor, values: Values
) -> None:
    serials = [*chosen, *filter(None, map(str.strip, values.get("others", "").split(",")))]
    disposition = cast(Disposition, values["disposition"])
    batches.dispose(ledger, batch, serials, disposition, person, values["reason"])


def _void(
    serial: str, ledger: Ledger, batch: Batch, person: Actor, values: Values, *, remeasure: bool
) -> None:
    batches.void(ledger, batch, serial, person, values["reason"], remeasure=remeasure)
