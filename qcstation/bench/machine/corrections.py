"""Redo, confirm and a gauge's cancel button: how the operator answers and corrects the bench."""

from qcstation.bench.events import Notice
from qcstation.bench.machine.actions import (
    RecordConfirmation,
    RecordSerial,
    ResolveDoubt,
    UndoFinished,
    WithdrawMastering,
    WithdrawReading,
)
from qcstation.bench.machine.readings import place_press
from qcstation.bench.machine.scans import accept_scan
from qcstation.bench.machine.states import (
    Context,
    LineQueried,
    Mastering,
    ReadingQueried,
    SerialQueried,
    State,
    Step,
    Sweeping,
    go,
)
from qcstation.inspection.piece_in_hand import HistoryItem, MasterReadings, Readings, Serial
from qcstation.inspection.verdicts import ExtraReading, SecondSerial
from qcstation.records.events import CANCELLED, REDO


def confirm(state: State, context: Context) -> Step:
    """Takes what is queried as real. With nothing queried, it clears the piece of its doubts."""
    match phase := state.phase:
        case ReadingQueried(press):
            logged = go(state.at_rest(), *(RecordConfirmation(value.gauge) for value in press))
            return logged.then(lambda state: place_press(state, press, context, confirmed=True))
        case LineQueried():
            return place_press(state.at_rest(), (phase.indication,), context)
        case SerialQueried(scan):
            return accept_scan(state.at_rest(), scan)
    if not (doubts := state.piece.doubts):
        return go(state, Notice("No reading is waiting to be confirmed.", "error"))
    return go(
        state._replace(piece=state.piece.without(*doubts)).without_query(),
        *(ResolveDoubt(doubt, "confirmed") for doubt in doubts),
        Notice("The piece is confirmed as one part.", "info"),
    )


def redo(state: State) -> Step:
    """Takes back the last thing that happened."""
    state, history = state.without_presses(), state.piece.history
    match state.phase:
        case ReadingQueried() | LineQueried():
            return go(state.at_rest(), Notice("That reading is dropped.", "info"))
        case SerialQueried():
            return go(state.at_rest(), Notice("That scan is dropped.", "info"))
        case Sweeping():
            return go(state.at_rest())
        case Mastering() if not (history and isinstance(history[-1], MasterReadings)):
            return go(state.at_rest(), Notice("Mastering is called off.", "info"))
    if state.press_failed and not state.piece.results:
        notice = Notice("That press gave no reading. Redo again to go further back.", "info")
        return go(state._replace(press_failed=False), notice)
    last = history[-1] if history else None
    if not last or (isinstance(last, Serial) and not last.scanned):
        return _undo_finished(state, REDO)
    if not isinstance(last, ExtraReading):
        return _take_back(state, last, REDO)

    # The extra value may have been the true one, so its gauge gets a point to fill again.
    resolved, piece, gauge = _take_back(state, last, REDO), state.piece, last.point.gauge
    if not piece.begun or all(point.gauge != gauge for point in piece.plan.points):
        return resolved.then(lambda state: _undo_finished(state, REDO, gauge))
    presses = [press for press in piece.presses if gauge in press.gauges] or piece.presses
    if not presses:
        return resolved
    return resolved.then(lambda state: _take_back(state, presses[-1], REDO))


def cancel(state: State, gauge: str) -> Step:
    """Takes back the last value that a gauge sent, whatever became of it."""
    phase = state.phase
    if isinstance(phase, ReadingQueried) and any(value.gauge == gauge for value in phase.press):
        return go(state.at_rest(), Notice("That reading is dropped.", "info"))
    if gauge not in state.cancellable or gauge not in state.last_values:
        refusal = f"Gauge {gauge} cancelled a reading that is not in the piece in hand."
        return go(state.without_verdict(), Notice(refusal, "error"))
    state = state.without_presses()
    for item in reversed(state.piece.history):
        if gauge in _gauges_of(item):
            return _take_back(state, item, CANCELLED)
    return _undo_finished(state, CANCELLED, gauge)


def _take_back(state: State, item: HistoryItem, reason: str) -> Step:
    mastering = state.phase.points if isinstance(state.phase, Mastering) else ()
    kept = {g: last for g, last in state.last_values.items() if g not in _gauges_of(item)}
    state = state._replace(piece=state.piece.without(item), last_values=kept, after_redo=True)
    state = state.without_query()
    match item:
        case Readings(results):
            points = ", ".join(str(result.point) for result in results)
            withdrawals = (WithdrawReading(result.point, reason) for result in results)
            return go(state, *withdrawals, Notice(f"{points}: withdrawn. Measure again.", "info"))
        case MasterReadings(masters):
            return go(
                state._replace(phase=Mastering((*masters, *mastering), after_redo=True)),
                *(WithdrawMastering(point, reason) for point in masters),
                Notice("The mastering is taken back. Read the master again.", "info"),
            )
        case Serial(text):
            notice = Notice(f"The scan of {text} is taken back.", "info")
            recorded = [RecordSerial("")] if state.piece.begun else []
            return go(state, *recorded, notice)
        case SecondSerial(serial):
            notice = Notice(f"The scan of {serial} is taken back.", "info")
            return go(state._replace(next_serial=None), ResolveDoubt(item, reason), notice)
        case ExtraReading():
            return go(state, ResolveDoubt(item, reason))


def _undo_finished(state: State, reason: str, gauge: str | None = None) -> Step:
    state = state._replace(last_values={}, after_redo=True).without_query()
    return go(state, UndoFinished(reason, gauge))


def _gauges_of(item: HistoryItem) -> frozenset[str]:
    if isinstance(item, Readings | MasterReadings):
        return item.gauges
    return frozenset({item.point.gauge} if isinstance(item, ExtraReading) else ())
