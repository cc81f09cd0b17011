"""The quality engineer's screen: it searches the records, and leads to all that changes them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from textual.app import ComposeResult, SystemCommand
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Footer, Static

from qcstation.bench.controller import Controller
from qcstation.bench.typed.keys import ENTER, Expects
from qcstation.bench.typed.labels import serial_in
from qcstation.errors import Refusal
from qcstation.lengths import UNIT_WORDS
from qcstation.records.history import BatchHistory, History, HistoryQuery, read_history
from qcstation.records.queries import StoredPiece
from qcstation.records.search import PAGE
from qcstation.text import count_of, printable
from qcstation.ui.background import RunTask, in_thread
from qcstation.ui.screens.batch_dialogs import batch_dialog, corrections, piece_dialog
from qcstation.ui.screens.export_dialog import ExportDialog
from qcstation.ui.screens.import_dialog import ImportDialog
from qcstation.ui.widgets import history_rows as rows
from qcstation.ui.widgets.listing import Listing
from qcstation.ui.widgets.message_line import MessageLine
from qcstation.ui.widgets.panel import Phrase
from qcstation.ui.widgets.search_box import SearchBox
from qcstation.ui.widgets.title_bar import Title, TitleBar

_REFRESH_SECONDS = 1.0
_NO_MATCH = "That is not in the records. A scan here only searches, and names no piece."


class HistoryScreen(Screen[None]):
    """A list of batches above the chosen one's standing and pieces. Both follow the records."""

    HELP = """\
Type or scan a batch, part, order, lot, customer, operator or serial. The \
lists follow the records, and gauges on a port go on measuring meanwhile.

[b]Ctrl+P[/] offers all that can be done to the chosen batch and piece: close, \
release, reject, reopen, amend, void, measure again, dispose, import and \
certificate. A change is confirmed with F6, and never with Enter, which a \
foot switch could send."""

    BINDINGS = [
        Binding("f1", "app.help", "Help", tooltip="this help"),
        Binding("f2", "app.choose_job", "Work", tooltip="choose other work"),
        Binding("f8", "export", "Export", tooltip="export the chosen batch"),
        Binding("tab", "other_list", show=False, priority=True, tooltip="batches or pieces"),
        Binding("enter", "show", show=False, priority=True, tooltip="all about the chosen row"),
        Binding("escape", "dismiss", "Back", priority=True, tooltip="back"),
        Binding(
            "ctrl+p",
            "app.palette",
            "Release, amend, void…",
            priority=True,
            tooltip="all other actions",
        ),
        Binding("ctrl+f", "find", show=False, priority=True, tooltip="clear the search"),
        Binding("down", "move(1)", show=False, priority=True, tooltip="choose the next"),
        Binding("up", "move(-1)", show=False, priority=True, tooltip="choose the one before"),
        Binding("pagedown", "page(1)", show=False, priority=True),
        Binding("pageup", "page(-1)", show=False, priority=True),
    ]

    def __init__(
        self, controller: Controller, app_status: Callable[[], Iterator[Phrase]], run_task: RunTask
    ) -> None:
        super().__init__()
        self._controller, self._app_status, self._run_task = controller, app_status, run_task
        self._search = SearchBox("Type or scan a batch, part, order, lot, customer or serial")
        self._batches, self._pieces = Listing(), Listing()
        self._message = MessageLine(id="message")
        self._active = self._batches
        self._query = HistoryQuery(chosen=controller.batch.seq if controller.batch else None)
        self._history: History | None = None
        self._reading = False
        self._awaits_match = False
        """A search was ended with Enter, as a scan is, and its result has not come yet."""

    def compose(self) -> ComposeResult:
        yield TitleBar()
        with Vertical(id="finder", classes="card chosen"):
            yield self._search
            yield self._batches
        with Vertical(id="batch-card", classes="card"):
            yield Static(id="standing")
            yield Static(id="totals", markup=False)
            yield Static(id="order-details", markup=False)
            yield self._pieces
            yield Static(id="remarks", markup=False)
        yield self._message
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._batches.fill((), (), None, "Reading the records…")
        self._pieces.set_active(False)
        self._search.finish()
        self._follow_records()
        self.set_interval(_REFRESH_SECONDS, self._follow_records)

    def on_screen_resume(self) -> None:
        self._follow_records()

    def expects_at_cursor(self) -> Expects:
        return Expects.CODE

    def end_text(self, key: str) -> bool:
        """Ends a search, so that the next scan replaces it. Otherwise the key is a command."""
        searching = not self._search.is_finished
        self._search.finish()
        if searching:
            self._awaits_match = True
            self.on_input_changed()
            self._follow_records()
        if key != ENTER:
            self.action_other_list()
        elif not searching:
            self.action_show()
        return True

    def commands(self) -> Iterator[SystemCommand]:
        if chosen := self._chosen:
            for title, purpose, dialog in corrections(self._controller, chosen, self._piece):
                yield SystemCommand(title, purpose, partial(self._open, dialog))
            if chosen.standing.released:
                purpose = "Write the PDF that goes with the delivery"
                yield SystemCommand(
                    "Certificate", purpose, partial(self.action_export, "certificate")
                )
            yield SystemCommand(
                "Export", "Write a report, labels or a table (F8)", self.action_export
            )
        importing = partial(ImportDialog, self._controller, chosen, self._run_task)
        purpose = "Judge and record the readings in a file"
        yield SystemCommand("Import readings", purpose, partial(self._open, importing))

    def on_input_changed(self) -> None:
        try:
            search = serial_in(self._search.text, self._controller.station.group_separator)
        except Refusal:
            search = self._search.text
        if search.strip() != self._query.search:
            self._ask(HistoryQuery(search.strip()))

    def on_listing_clicked(self, event: Listing.Clicked) -> None:
        if event.listing is not self._active:
            self.action_other_list()
        self._follow_cursor()
        if event.twice:
            self.action_show()

    def action_find(self) -> None:
        self._search.text = ""

    def action_other_list(self) -> None:
        self._active = self._pieces if self._active is self._batches else self._batches
        for listing, card in (self._batches, "#finder"), (self._pieces, "#batch-card"):
            listing.set_active(listing is self._active)
            self.query_one(card).set_class(listing is self._active, "chosen")

    def action_move(self, step: int) -> None:
        self._search.finish()
        self._active.move(step)
        self._follow_cursor()

    def action_page(self, step: int) -> None:
        self.action_move(step * self._active.page)

    def action_show(self) -> None:
        if chosen := self._chosen:
            piece = self._piece if self._active is self._pieces else None
            self.app.push_screen(piece_dialog(chosen, piece) if piece else batch_dialog(chosen))

    def action_export(self, format_name: str = "") -> None:
        if chosen := self._chosen:
            self._open(
                partial(ExportDialog, self._controller, chosen.batch, self._run_task, format_name)
            )

    @property
    def _chosen(self) -> BatchHistory | None:
        """The batch under the cursor, once it has been read."""
        history, cursor = self._history, self._batches.cursor
        if not (history and history.chosen) or cursor is None:
            return None
        return history.chosen if history.batches[cursor].seq == history.chosen.batch.seq else None

    @property
    def _piece(self) -> StoredPiece | None:
        chosen, cursor = self._history.chosen if self._history else None, self._pieces.cursor
        return chosen.pieces[cursor] if chosen and cursor is not None else None

    def _open(self, dialog: Callable[[], Screen[bool]]) -> None:
        self._message.say("")
        self.app.push_screen(dialog())

    def _follow_cursor(self) -> None:
        """Asks for the batch under the cursor, and for more rows as it nears the end of a list."""
        query, row, piece_row = self._query, self._batches.cursor, self._pieces.cursor
        if not self._history or row is None:
            return
        self._show_piece()
        self._ask(
            replace(
                query,
                chosen=self._history.batches[row].seq,
                batches=_raise_limit(query.batches, row + self._batches.page),
                pieces=_raise_limit(query.pieces, (piece_row or 0) + self._pieces.page),
            )
        )

    def _ask(self, query: HistoryQuery) -> None:
        if query != self._query:
            self._query = query
            self._follow_records()

    def _follow_records(self) -> None:
        station = self._controller.station
        title = Title("History", (station.name, station.site), tuple(self._app_status()))
        self.query_one(TitleBar).show(title)
        if self.is_active and not self._reading:
            self._reading = True
            read = partial(read_history, station.database, self._query, self._history)
            in_thread(self, read, self._take_history, self._note_failure)

    def _note_failure(self, message: str) -> None:
        self._reading = False
        self._message.say(message)

    def _take_history(self, history: History) -> None:
        self._reading = False
        if history.query != self._query:
            self._follow_records()
            return
        if self._awaits_match and not history.batches:  # It may have been meant for the bench.
            self.app.bell()
            self._message.say(_NO_MATCH, "warning")
        elif self._message.message == _NO_MATCH and history.batches:
            self._message.say("")
        self._awaits_match = False
        if history is not self._history:
            # The cursors stay on their batch and piece while newer ones come in above.
            piece, self._history = self._piece, history
            self._show_batches(history)
            self._show_batch(history.chosen, piece)
        if not history.is_complete:
            self.call_after_refresh(self._follow_records)

    def _show_batches(self, history: History) -> None:
        listed, query = history.batches, history.query
        row = next((n for n, batch in enumerate(listed) if batch.seq == query.chosen), 0)
        if listed:
            self._query = replace(query, chosen=listed[row].seq)
        cells = [rows.batch_row(batch, history.standings) for batch in listed]
        if_empty = "No batch matches." if query.search else "There is no batch yet. F2 starts one."
        self._batches.fill(rows.BATCH_COLUMNS, cells, row, if_empty)
        more = "the latest " if len(listed) >= query.batches else ""
        self.query_one("#finder").border_subtitle = more + count_of(len(listed), "batch", "batches")

    def _show_batch(self, chosen: BatchHistory | None, piece: StoredPiece | None) -> None:
        card = self.query_one("#batch-card")
        card.visible = bool(chosen)
        if not chosen:
            self._pieces.fill((), (), None)
            return
        about = rows.join_phrases(
            f"Batch {chosen.batch.name}", chosen.batch.part, chosen.plan.description
        )
        card.border_title = Content(about)
        unit = UNIT_WORDS[chosen.plan.unit]
        card.border_subtitle = f"sizes in {unit} · Tab: other list · Enter: details"
        self.query_one("#standing", Static).update(rows.standing_text(chosen))
        self.query_one("#totals", Static).update(rows.summary_text(chosen))
        self.query_one("#order-details", Static).update(
            rows.join_phrases(*rows.order_details(chosen))
        )
        seq = (
            piece.piece.seq
            if piece and (self._active is self._pieces or self._pieces.cursor)
            else None
        )
        row = next((n for n, each in enumerate(chosen.pieces) if each.piece.seq == seq), 0)
        self._pieces.fill(*rows.piece_table(chosen), row, "No piece has been measured.")
        self._show_piece()

    def _show_piece(self) -> None:
        chosen, piece = self._history.chosen if self._history else None, self._piece
        remarks = ""
        if chosen and piece:
            remarks = f"Piece {piece.piece.serial}: {' · '.join(rows.piece_remarks(chosen, piece))}"
        self.query_one("#remarks", Static).update(printable(remarks), layout=False)


def _raise_limit(limit: int, rows_in_reach: int) -> int:
    return limit if rows_in_reach < limit else limit + PAGE
