"""The machine's entry: an input and a state give the next state, and what to record and show."""

from typing import assert_never

from qcstation.bench.events import Notice
from qcstation.bench.machine import corrections, inputs, presses, scans
from qcstation.bench.machine.readings import finish_piece
from qcstation.bench.machine.states import (
    Context,
    Mastering,
    SerialQueried,
    State,
    Step,
    Stopped,
    Sweeping,
    go,
)
from qcstation.bench.machine.sweeps import is_between_sweeps
from qcstation.gauges.events import Cancel
from qcstation.inspection.piece_in_hand import PieceInHand, Serial


def step(state: State, event: inputs.Input, context: Context) -> Step:
    if isinstance(state.phase, Stopped):
        return go(state)
    after = _dispatch(state, event, context)
    left_sweep = isinstance(state.phase, Sweeping) and not isinstance(after.state.phase, Sweeping)
    if left_sweep and not isinstance(event, inputs.ServePress):
        notice = Notice("The sweep is dropped. Press to start it again.", "error")
        return after.then(lambda state: go(state.without_presses(), notice))
    return after


def _dispatch(state: State, event: inputs.Input, context: Context) -> Step:
    match event:
        case inputs.Reading(value, time):
            if value.gauge in context.swept_gauges and is_between_sweeps(state, value):
                return go(state)
            return presses.hear_gauge(state, value.gauge, value, value.requested, time, context)
        case inputs.Fault(trouble, time):
            return presses.hear_fault(state.without_query(), trouble, time, context)
        case inputs.LinkLost():
            return go(state.without_query()._replace(waiting_presses=0))
        case inputs.Interruption():
            return go(state.without_query()._replace(waiting_presses=0, press_failed=True))
        case inputs.LateRead(earliest, latest):
            return presses.redate(state, earliest, latest, context)
        case inputs.PartArrived(gauge):
            return presses.notice_part(state, gauge, context)
        case inputs.TimePassed(time):
            return presses.expire_press(state, time, context)
        case inputs.FootSwitch():
            return presses.queue_press(state)
        case inputs.ServePress(time):
            return presses.serve_press(state, time, context)
        case inputs.Scan():
            return scans.take_scan(state, event)
        case inputs.UnclearLine():
            return scans.query_line(state, event)
        case inputs.Confirm():
            return corrections.confirm(state, context)
        case inputs.Redo():
            return corrections.redo(state)
        case Cancel(gauge):
            return corrections.cancel(state, gauge)
        case inputs.End():
            return _end(state, context)
        case inputs.Master():
            return _master(state, context)
        case inputs.Expect():
            return _expect(state, event)
        case inputs.Close(why):
            ended = finish_piece(state, context) if state.piece.begun else go(state)
            return ended.then(lambda s: go(s.without_presses()._replace(phase=Stopped(why))))
        case _:
            assert_never(event)


def _expect(state: State, expected: inputs.Expect) -> Step:
    if not expected.keep_presses:
        state = state.without_presses()._replace(last_press=state.last_press)
    serial = (Serial(expected.serial, scanned=False),) if expected.serial else ()
    piece = PieceInHand(expected.plan, (*expected.doubts, *serial))
    return go(state._replace(piece=piece).without_query())


def _end(state: State, context: Context) -> Step:
    if state.piece.begun:
        return finish_piece(state.without_presses(), context)
    if isinstance(state.phase, SerialQueried):
        return corrections.redo(state)
    return go(state, Notice("No piece is in hand.", "error"))


def _master(state: State, context: Context) -> Step:
    """Begins mastering, or calls it off."""
    phase, state = state.phase, state.without_presses()
    if isinstance(phase, Mastering) and not phase.after_redo:
        return go(state.at_rest(), Notice("Mastering is called off.", "info"))
    if isinstance(phase, SerialQueried):
        return go(state, Notice(phase.question, "error"))
    if state.piece.results:
        return go(state, Notice("Finish or end the piece in hand, then master.", "error"))
    return go(state._replace(phase=Mastering(tuple(context.master_points))))
