"""Browses and searches the records, and is where batches are decided and pieces corrected."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text
from sqlmodel import col
from textual import events, getters
from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import Screen
from textual.widgets import DataTable, Footer, Input, Static

from qcstation.errors import Refusal
from qcstation.records import batches
from qcstation.records.event_details import local_time, reading_text, with_reason
from qcstation.records.ledger import open_records
from qcstation.records.queries import STATE_AFTER, Records, StoredPiece
from qcstation.records.search import PAGE, batches_matching, latest_pieces
from qcstation.records.tables import Batch, Event, Piece
from qcstation.text import count_of, printable
from qcstation.ui.screens.export_dialog import export_form
from qcstation.ui.screens.form import Field, Form

if TYPE_CHECKING:
    from qcstation.ui.app import BenchApp

_DECISIONS: dict[str, Callable[..., None]] = {
    "Close": batches.close,
    "Reopen": batches.reopen,
    "Release": batches.release,
    "Reject": batches.reject,
}


class HistoryScreen(Screen[None]):
    AUTO_FOCUS = "#batches"
    BINDINGS = [
        Binding("escape", "dismiss", "Back"),
        Binding("f2", "decide('Close')", "Close"),
        Binding("f2", "decide('Reopen')", "Reopen"),
        Binding("f3", "decide('Release')", "Release"),
        Binding("f4", "decide('Reject')", "Reject"),
        Binding("f5", "void(False)", "Void"),
        Binding("f6", "void(True)", "Re-measure"),
        Binding("f8", "export", "Export"),
        Binding("ctrl+f", "search", show=False),
    ]

    app: "BenchApp"
    search = getters.query_one("#search", Input)

    def __init__(self) -> None:
        super().__init__()
        self._batch_table: DataTable[Text] = DataTable(id="batches", cursor_type="row")
        self._piece_table: DataTable[Text] = DataTable(id="pieces", cursor_type="row")
        self._batches: list[Batch] = []
        self._pieces: list[StoredPiece] = []
        self._batch: Batch | None = None
        self._state = ""
        self._typing = False

    def compose(self) -> ComposeResult:
        hint = "Type or scan a batch, part, order, lot, customer or serial. Ctrl+F edits it"
        yield Input(placeholder=hint, id="search", compact=True)
        yield self._batch_table
        yield Static(id="standing", markup=False)
        yield self._piece_table
        yield Static(id="story", markup=False)
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._batch_table.add_columns("Batch", "Part", "State", "Opened", "Order", "Customer")
        self._piece_table.add_columns("Serial", "Verdict", "Grade", "Status", "Readings")
        self._load(self.app.bench.batch if self.app.bench else None)

    def on_key(self, event: events.Key) -> None:
        """A scan must not vanish into a table: here it searches, in plain sight."""
        if event.key in ("enter", "ctrl+j") and self._typing:
            self.on_input_submitted()
        elif event.is_printable and event.character:
            self.search.value = self.search.value * self._typing + event.character
            self._typing = True
        else:
            return
        event.stop()

    def on_input_submitted(self) -> None:
        self._typing = False
        self._load()
        self._batch_table.focus()

    def on_data_table_row_highlighted(self, event: DataTable.RowHighlighted) -> None:
        table = event.data_table
        row, last = table.cursor_row, table.row_count - 1
        if last < 0:
            return
        with self._records() as records:
            if table is self._piece_table:
                if row == last and not table.row_count % PAGE:
                    self._more_pieces(records)
                self._say("#story", _story(self._pieces[row]))
                return
            if row == last and not table.row_count % PAGE:
                self._more_batches(records)
            if self._batches[row] is not self._batch:
                self._open(records, self._batches[row])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if parameters in (("Close",), ("Reopen",)):
            return (self._state == "open") == (parameters == ("Close",))
        return True

    def action_search(self) -> None:
        self.search.focus()

    def action_decide(self, verb: str) -> None:
        if batch := self._batch:
            with self._records() as records:
                doubts = batches.open_doubts(records, batch) if verb == "Release" else []
                note = f"It has {' and '.join(doubts)}, so give a reason." if doubts else ""
                change = partial(_DECISIONS[verb], batch=batch)
                self._ask(f"{verb} batch {batch.name}", verb, batch, change, note)

    def action_void(self, remeasure: bool) -> None:
        if not self._batch or not self._pieces:
            return
        chosen = self._pieces[self._piece_table.cursor_row]
        if not chosen.valid:
            self.notify("That piece is void or abandoned already.", severity="warning")
            return
        verb, serial = "Re-measure" if remeasure else "Void", chosen.piece.serial
        note = "The original stays on record, marked void."
        note += " The next piece at the bench takes its serial." * remeasure
        change = partial(batches.void, batch=self._batch, serial=serial, remeasure=remeasure)
        self._ask(f"{verb} piece {serial}", verb, self._batch, change, note)

    def action_export(self) -> None:
        if self._batch:
            self.app.push_screen(export_form(self.app, self._batch))

    def _ask(
        self, heading: str, verb: str, batch: Batch, change: Callable[..., object], note: str
    ) -> None:
        def submit(values: dict[str, str]) -> None:
            self.app.amend(batch, partial(change, person=values["by"], reason=values["reason"]))
            self._load(batch)

        fields = [Field("by", "Your name"), Field("reason", "Reason")]
        self.app.push_screen(Form(heading, verb, fields, submit, note, grave=True))

    @contextmanager
    def _records(self) -> Iterator[Records]:
        """A connection of its own, so that a long search never holds up the bench."""
        with open_records(self.app.station.database) as records:
            try:
                yield records
            except Refusal as refusal:
                self.notify(printable(str(refusal)), severity="error", markup=False)

    def _load(self, chosen: Batch | None = None) -> None:
        loaded = max(len(self._batches), PAGE) if chosen else PAGE
        self._batches, self._pieces, self._batch = [], [], None
        self._batch_table.clear()
        self._piece_table.clear()
        self._say("#standing", "No batch matches.")
        self._say("#story", "")
        with self._records() as records:
            self._more_batches(records, loaded)
            if self._batches:
                row = self._batches.index(chosen) if chosen in self._batches else 0
                self._batch_table.move_cursor(row=row)
                self._open(records, self._batches[row])

    def _more_batches(self, records: Records, limit: int = PAGE) -> None:
        older = [col(Batch.time) < batch.time for batch in self._batches[-1:]]
        matching = batches_matching(self.search.value.strip())
        for batch in records.batches(*matching, *older, limit=limit):
            self._batches.append(batch)
            cells = (batch.name, batch.part, records.state(batch), local_time(batch.time)[:16])
            self._batch_table.add_row(*_cells(*cells, batch.order_number, batch.customer))

    def _open(self, records: Records, batch: Batch) -> None:
        self._batch, self._pieces, self._state = batch, [], records.state(batch)
        self._piece_table.clear()
        self._say("#story", "")
        self._more_pieces(records)
        tally = records.tally(batch)
        grades = "".join(f"  {grade}: {count}" for grade, count in sorted(tally.grades.items()))
        decisions = records.events(batch, *STATE_AFTER)
        lot = f", lot {batch.material_lot}" if batch.material_lot else ""
        said = [*map(_told, decisions[::-1]), f"opened by {batch.operator}{lot}"]
        self._say(
            "#standing", f"{batch.name}: {count_of(tally.pieces, 'piece')}, {tally}{grades}", *said
        )
        self.refresh_bindings()

    def _more_pieces(self, records: Records) -> None:
        assert self._batch
        older = [col(Piece.seq) < last.piece.seq for last in self._pieces[-1:]]
        serial = col(Piece.serial) == self.search.value.strip()
        found = latest_pieces(records, self._batch, serial, *older) if self.search.value else []
        for inspected in found or latest_pieces(records, self._batch, *older):
            piece = inspected.piece
            status = "void" if inspected.voided else "flagged" if inspected.flagged else ""
            grade = f"{piece.grade} {piece.colour}" if piece.grade else ""
            readings = " ".join(map(reading_text, inspected.readings))
            self._pieces.append(inspected)
            self._piece_table.add_row(*_cells(piece.serial, piece.verdict, grade, status, readings))

    def _say(self, where: str, *lines: str) -> None:
        self.query_one(where, Static).update("\n".join(map(printable, lines)))


def _cells(*texts: str | None) -> list[Text]:
    return [Text(printable(text or "")) for text in texts]


def _told(event: Event) -> str:
    return with_reason(f"{event.kind} by {event.person}, {local_time(event.time)}", event)


def _story(inspected: StoredPiece) -> str:
    piece = inspected.piece
    return " · ".join(
        filter(
            None,
            [
                f"{local_time(piece.measured or piece.time)} by {piece.operator}",
                *map(_told, filter(None, (inspected.voided, inspected.flagged))),
                piece.reason,
                piece.flag and f"flagged: {piece.flag}",
                "measured again" if piece.replaces else None,
                *(
                    f"{r.characteristic} {reading_text(r)} {r.gauge or r.source}"
                    for r in inspected.readings
                ),
                *(f"withdrawn {r.characteristic} {reading_text(r)}" for r in inspected.withdrawn),
            ],
        )
    )
