"""The screen that searches the records, and where batches are decided and pieces voided."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from rich.text import Text
from textual import events, getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import Screen
from textual.widgets import DataTable, Footer, Input, Static

from qcstation.bench.controller import Controller
from qcstation.bench.typed.keys import Expects
from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan
from qcstation.records import batches
from qcstation.records.as_text import local_time, reading_text, with_reason
from qcstation.records.history import page_of_batches, page_of_pieces
from qcstation.records.ledger import open_records
from qcstation.records.lots import lot_result
from qcstation.records.queries import STATE_AFTER, Records, StoredPiece, plan_of
from qcstation.records.search import PAGE
from qcstation.records.tables import Batch, Event
from qcstation.text import count_of, printable
from qcstation.ui.screens.form import Form, signature_fields

_Change = Callable[..., object]
"""A function of `records.batches`. It takes the ledger, and `batch`, `person` and `reason`."""

_VOID_NOTE = "The original stays on record, marked void."


class HistoryScreen(Screen[None]):
    """A table of batches above a table of the chosen batch's pieces. Each grows by the page."""

    AUTO_FOCUS = "#batches"
    BINDINGS = [
        Binding("escape", "dismiss", "Back"),
        Binding("f2", "close_batch", "Close"),
        Binding("f2", "reopen_batch", "Reopen"),
        Binding("f3", "release_batch", "Release"),
        Binding("f4", "reject_batch", "Reject"),
        Binding("f5", "void_piece", "Void"),
        Binding("f6", "remeasure_piece", "Re-measure"),
        Binding("f8", "export", "Export"),
        Binding("ctrl+f", "search", show=False),
    ]

    search = getters.query_one("#search", Input)

    def __init__(self, controller: Controller, ask_for_export: Callable[[Batch], None]) -> None:
        super().__init__()
        self._controller, self._ask_for_export = controller, ask_for_export
        self._batch_table: DataTable[Text] = DataTable(id="batches", cursor_type="row")
        self._piece_table: DataTable[Text] = DataTable(id="pieces", cursor_type="row")
        self._batches: list[Batch] = []
        self._pieces: list[StoredPiece] = []
        self._batch: Batch | None = None
        self._batch_is_open = False
        self._typing = False

    def compose(self) -> ComposeResult:
        hint = "Type or scan a batch, part, order, lot, customer or serial. Ctrl+F edits it"
        yield Input(placeholder=hint, id="search", compact=True)
        yield self._batch_table
        yield Static(id="batch-details", markup=False)
        yield self._piece_table
        yield Static(id="piece-details", markup=False)
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._batch_table.add_columns("Batch", "Part", "State", "Opened", "Order", "Customer")
        self._piece_table.add_columns("Serial", "Verdict", "Grade", "Status", "Readings")
        self._load(self._controller.batch)

    def expects_at_cursor(self) -> Expects:
        return Expects.CODE

    def on_key(self, event: events.Key) -> None:
        """Types into the search field, so that a scan does not vanish into a table."""
        if event.key == "enter" and self._typing:
            self.on_input_submitted()
        elif event.key == "backspace" and self._typing:
            self.search.value = self.search.value[:-1]
        elif event.is_printable and event.character:
            typed = self.search.value if self._typing else ""
            self.search.value, self._typing = typed + event.character, True
        else:
            return
        event.stop()

    def on_input_submitted(self) -> None:
        self._typing = False
        self._load()
        self._batch_table.focus()

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        table, row = event.data_table, event.data_table.cursor_row
        if not table.row_count:
            return
        at_end_of_page = row == table.row_count - 1 and table.row_count % PAGE == 0
        with self._open_records() as records:
            if table is self._piece_table:
                if at_end_of_page:
                    self._add_pieces(records)
                assert self._batch
                details = _piece_details(self._pieces[row], plan_of(self._batch))
                self._show_lines("#piece-details", details)
                return
            if at_end_of_page:
                self._add_batches(records)
            if self._batches[row] is not self._batch:
                self._show_batch(records, self._batches[row])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "close_batch":
            return self._batch_is_open
        if action == "reopen_batch":
            return not self._batch_is_open
        return True

    def action_search(self) -> None:
        self.search.focus()

    def action_close_batch(self) -> None:
        self._ask_about_batch("Close", batches.close)

    def action_reopen_batch(self) -> None:
        self._ask_about_batch("Reopen", batches.reopen)

    def action_release_batch(self) -> None:
        if self._batch:
            with self._open_records() as records:
                doubts = batches.open_doubts(records, self._batch)
                note = f"It has {' and '.join(doubts)}, so give a reason." if doubts else ""
                self._ask_about_batch("Release", batches.release, note)

    def action_reject_batch(self) -> None:
        self._ask_about_batch("Reject", batches.reject)

    def action_void_piece(self) -> None:
        self._ask_about_piece("Void", batches.void, _VOID_NOTE)

    def action_remeasure_piece(self) -> None:
        note = f"{_VOID_NOTE} The next piece at the bench takes its serial."
        self._ask_about_piece("Re-measure", partial(batches.void, remeasure=True), note)

    def action_export(self) -> None:
        if self._batch:
            self._ask_for_export(self._batch)

    def _ask_about_batch(self, verb: str, change: _Change, note: str = "") -> None:
        if batch := self._batch:
            self._ask_to_amend(batch, f"{verb} batch {batch.name}", verb, change, note)

    def _ask_about_piece(self, verb: str, change: _Change, note: str) -> None:
        if not self._batch or not self._pieces:
            return
        chosen = self._pieces[self._piece_table.cursor_row]
        if not chosen.valid:
            self.notify("That piece is void or abandoned already.", severity="warning")
            return
        serial = chosen.piece.serial
        change = partial(change, serial=serial)
        self._ask_to_amend(self._batch, f"{verb} piece {serial}", verb, change, note)

    def _ask_to_amend(
        self, batch: Batch, heading: str, verb: str, change: _Change, note: str
    ) -> None:
        """Asks for a name and a reason, and then makes the change."""

        def submit(values: dict[str, str]) -> None:
            signed = partial(change, batch=batch, person=values["by"], reason=values["reason"])
            self._controller.amend(batch, signed)
            self._load(batch)

        form = Form(heading, verb, signature_fields(), submit, note=note, enter_submits=False)
        self.app.push_screen(form)

    @contextmanager
    def _open_records(self) -> Iterator[Records]:
        """Opens a connection of the screen's own, so that a search never holds up the bench."""
        with open_records(self._controller.station.database) as records:
            try:
                yield records
            except Refusal as refusal:
                self.notify(printable(str(refusal)), severity="error", markup=False)

    def _load(self, chosen: Batch | None = None) -> None:
        """Fills both tables afresh, with the cursor on `chosen` if the search finds it."""
        limit = max(len(self._batches), PAGE) if chosen else PAGE
        self._batches, self._pieces, self._batch = [], [], None
        self._batch_table.clear()
        self._piece_table.clear()
        self._show_lines("#batch-details", "No batch matches.")
        self._show_lines("#piece-details", "")
        with self._open_records() as records:
            self._add_batches(records, limit)
            if self._batches:
                row = self._batches.index(chosen) if chosen in self._batches else 0
                self._batch_table.move_cursor(row=row)
                self._show_batch(records, self._batches[row])

    def _add_batches(self, records: Records, limit: int = PAGE) -> None:
        last = self._batches[-1] if self._batches else None
        for batch in page_of_batches(records, self.search.value, older_than=last, limit=limit):
            self._batches.append(batch)
            cells = (batch.name, batch.part, records.state(batch), local_time(batch.time)[:16])
            self._batch_table.add_row(*_cells(*cells, batch.order_number, batch.customer))

    def _show_batch(self, records: Records, batch: Batch) -> None:
        self._batch, self._pieces = batch, []
        self._batch_is_open = records.state(batch) == "open"
        self._piece_table.clear()
        self._show_lines("#piece-details", "")
        self._add_pieces(records)
        self._show_lines("#batch-details", *_batch_details(records, batch))
        self.refresh_bindings()

    def _add_pieces(self, records: Records) -> None:
        assert self._batch
        plan = plan_of(self._batch)
        last = self._pieces[-1] if self._pieces else None
        for stored in page_of_pieces(records, self._batch, self.search.value, older_than=last):
            piece = stored.piece
            status = "void" if stored.voided else "flagged" if stored.flagged else ""
            grade = f"{piece.grade} {piece.colour}" if piece.grade else ""
            readings = " ".join(reading_text(reading, plan) for reading in stored.readings)
            self._pieces.append(stored)
            self._piece_table.add_row(*_cells(piece.serial, piece.verdict, grade, status, readings))

    def _show_lines(self, selector: str, *lines: str) -> None:
        self.query_one(selector, Static).update("\n".join(map(printable, lines)))


def _cells(*texts: str | None) -> list[Text]:
    return [Text(printable(text or "")) for text in texts]


def _event_text(event: Event) -> str:
    return with_reason(f"{event.kind} by {event.person}, {local_time(event.time)}", event)


def _batch_details(records: Records, batch: Batch) -> list[str]:
    """A line with the batch's totals, then one for each decision on it, the latest first."""
    tally = records.tally(batch)
    grades = "".join(f"  {grade}: {count}" for grade, count in sorted(tally.grades.items()))
    lot = f", lot {batch.material_lot}" if batch.material_lot else ""
    return [
        f"{batch.name}: {count_of(tally.pieces, 'piece')}, {tally}{grades}",
        *([str(result)] if (result := lot_result(records, batch)) else []),
        *map(_event_text, reversed(records.events(batch, *STATE_AFTER))),
        f"opened by {batch.operator}{lot}",
    ]


def _piece_details(stored: StoredPiece, plan: Plan) -> str:
    """Who measured a piece, what was said about it since, and each of its readings."""
    piece = stored.piece
    details = [
        f"{local_time(piece.measured or piece.time)} by {piece.operator}",
        *(_event_text(event) for event in (stored.voided, stored.flagged) if event),
        piece.reason,
        piece.flag and f"flagged: {piece.flag}",
        "measured again" if piece.replaces else None,
        *(
            f"{r.characteristic} {reading_text(r, plan)} {r.gauge or r.source}"
            for r in stored.readings
        ),
        *(f"withdrawn {r.characteristic} {reading_text(r, plan)}" for r in stored.withdrawn),
    ]
    return " · ".join(filter(None, details))
