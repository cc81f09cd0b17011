"""Gathers the values of one press, so that a fixture's readings are all taken or none is."""

from dataclasses import replace

from qcstation.bench.events import Notice
from qcstation.bench.machine.actions import AskGauges, RecordUnused, StartTimer
from qcstation.bench.machine.readings import take_press
from qcstation.bench.machine.states import (
    Context,
    Mastering,
    OpenPress,
    Press,
    SerialQueried,
    State,
    Step,
    Sweeping,
    go,
)
from qcstation.bench.machine.sweeps import add_sample, end_sweep, start_sweep
from qcstation.gauges.events import Indication, Trouble
from qcstation.gauges.gauge import KEYBOARD

PROBE_GAP = {"button": 1.0, "request": 1.0, "settle": 5.0}
"""Seconds after one probe of a fixture within which the next must be heard, by their trigger."""
QUICKEST_CHANGE = 0.1
"""No part can follow another in a fixture within this many seconds."""
SLOW_ANSWER = 1.0
"""Presses made while a gauge took this many seconds to answer were impatience."""


def queue_press(state: State) -> Step:
    """The foot switch. A press waits for the one before it, whose answer decides what it reads."""
    state = state.without_verdict()
    if state.request_failed and state.open_press and state.open_press.requested:
        return go(state)
    return go(state._replace(waiting_presses=state.waiting_presses + 1))


def serve_press(state: State, time: float, context: Context) -> Step:
    """Asks the next point's gauge for a value, and the other probes of its fixture with it."""
    state = state.without_verdict()
    if why := _why_not_ask(state, context):
        return go(state._replace(waiting_presses=0), Notice(why, "error"))
    if state.open_press:
        return _close(state, context)
    served = state._replace(waiting_presses=state.waiting_presses - 1)
    if isinstance(state.phase, Sweeping):
        return end_sweep(served, state.phase, time, context)
    if isinstance(state.phase, Mastering):
        first, *others = state.phase.points
        due = [first, *(point for point in others if point.has_master_of(first))]
    elif state.piece.next_point.characteristic.method == "sweep":
        return start_sweep(served, time, context)
    else:
        due = state.piece.empty_points
    probes = _probes_with(due[0].gauge, context)
    gauges = tuple(dict.fromkeys(p.gauge for p in due if p.gauge in probes))
    gauges = tuple(filter(context.can_request, gauges))
    press = OpenPress(frozenset(gauges), requested=True, time=time)
    return go(served._replace(open_press=press), AskGauges(gauges))


def hear_gauge(
    state: State,
    gauge: str,
    value: Indication | None,
    requested: bool,
    time: float,
    context: Context,
) -> Step:
    """Takes one gauge's part in a press: its value, or None for a fault in its place."""
    press = state.open_press
    if press and not press.requested:
        is_late = _expired(press, time, context)
        if is_late or gauge not in press.awaited:
            closed = _give_up(state, press.time, context) if is_late else _close(state, context)
            return closed.then(lambda s: hear_gauge(s, gauge, value, requested, time, context))
    if not requested:
        probes = _unasked_probes(gauge, context)
        if value and len(probes) == 1 and (not press or press.requested):
            return _take_whole(state, (value,), time, context)
        press = press or OpenPress(
            probes, requested=False, time=time, longest_gap=_longest_gap(state, gauge, time)
        )
    if not press or press.requested != requested or gauge not in press.awaited:
        return _hear_out_of_turn(state, value)

    if requested and time - press.time > SLOW_ANSWER:
        state = state._replace(waiting_presses=0)
    press = OpenPress(
        press.awaited - {gauge},
        requested,
        time,
        (*press.values, value) if value else press.values,
        press.failed or not value,
        press.wanted,
        press.longest_gap,
    )
    state = state._replace(open_press=press)
    if not press.awaited:
        return _close(state, context)
    if requested:
        return go(state.without_verdict())
    return go(state.without_verdict(), StartTimer(_gap(press, context)))


def hear_fault(state: State, trouble: Trouble, time: float, context: Context) -> Step:
    """A fault fails the press that it belongs to. A stream's own faults belong to none."""
    if not (gauge := context.gauges.get(trouble.gauge)):
        return _hear_nameless_fault(state, trouble.suspects, time, context)
    if gauge.trigger == "settle" and not trouble.requested:
        return go(state)
    return hear_gauge(state, gauge.name, None, trouble.requested, time, context)


def expire_press(state: State, time: float, context: Context) -> Step:
    """Gives up on the probes that have not been heard in time. A request ends by itself."""
    press = state.open_press
    if press and not press.requested and _expired(press, time, context):
        return _give_up(state, press.time, context)
    return go(state)


def redate(state: State, earliest: float, latest: float, context: Context) -> Step:
    """Counts the time to the next value from the latest moment that the last can have come."""
    last, press = state.last_press, state.open_press
    if last and last[1] == earliest:
        state = state._replace(last_press=(last[0], latest))
    if state.out_of_step == earliest:
        state = state._replace(out_of_step=latest)
    if not press or press.requested or press.time != earliest:
        return go(state)
    press = replace(press, time=latest)
    return go(state._replace(open_press=press), StartTimer(_gap(press, context)))


def notice_part(state: State, gauge: str, context: Context) -> Step:
    """A probe that has given its value shows another part, so the rest would not match it."""
    press, state = state.open_press, state.without_verdict()
    if press and not press.requested and any(value.gauge == gauge for value in press.values):
        return _close(state, context)
    return go(state)


def _hear_nameless_fault(
    state: State, suspects: frozenset[str], time: float, context: Context
) -> Step:
    """A fault of a shared port counts as a failed press of any gauge on it that has a button."""
    suspects = frozenset(name for name in suspects if context.gauges[name].trigger != "settle")
    if not suspects:
        return go(state)
    state, press = state.without_cancels()._replace(press_failed=True), state.open_press
    if press and not press.requested and press.awaited & suspects:
        return _give_up(state._replace(open_press=replace(press, failed=True)), time, context)
    return go(state._replace(out_of_step=time))


def _give_up(state: State, last_heard: float, context: Context) -> Step:
    """Closes a press whose other probes may yet be heard."""
    return _close(state._replace(out_of_step=last_heard), context)


def _longest_gap(state: State, first: str, time: float) -> float:
    """Keeps the rest of a broken press from being completed by the next part's.

    A whole press shows itself by a pause before it that is clearly longer than those within it,
    or by coming at once and in the order of the plan.
    """
    least = QUICKEST_CHANGE if first == state.piece.next_point.gauge else 0
    return max((time - state.out_of_step) / 2, least)


def _hear_out_of_turn(state: State, value: Indication | None) -> Step:
    """A value that belongs to another press than the one that is open."""
    if not value:
        return go(state)
    why = "Another press was still being answered."
    return go(state, RecordUnused(value, why), Notice(f"A reading was not used. {why}", "error"))


def _take_whole(state: State, press: Press, time: float, context: Context) -> Step:
    """Gives a whole press to the sweep on its gauge, or else to the piece."""
    phase = state.phase
    if isinstance(phase, Sweeping) and phase.point.gauge == press[0].gauge:
        return add_sample(state, phase, press[0], time, context)
    return take_press(state, press, time, context)


def _close(state: State, context: Context) -> Step:
    """Ends the open press: takes its values if it is whole, and otherwise drops them all."""
    press = state.open_press
    assert press
    state = state._replace(open_press=None)
    if press.requested:
        state = state._replace(request_failed=press.failed)
    missing = sorted(press.awaited & _gauges_due(state))
    if press.wanted and not press.failed and not missing:
        return _take_whole(state, press.values, press.time, context)

    if not press.wanted:
        why = "It was asked for before the last command."
    else:
        state = (
            state.without_verdict().without_cancels()._replace(waiting_presses=0, press_failed=True)
        )
        silent = f"Gauge {missing[0]} sent nothing" if missing else "A probe failed"
        why = f"{silent}, and a fixture's readings count only together. Seat it and measure again."
        if press.longest_gap < PROBE_GAP["button"]:
            why = "The fixture may be out of step. Wait two seconds, and measure the part again."
        elif missing and not press.failed:
            why += " Gauges that are read one by one must not share a `fixture`."
    unused = [RecordUnused(value, why) for value in press.values]
    notices = [Notice(f"A reading was not used. {why}", "error")] if unused else []
    return go(state, *unused, *notices)


def _why_not_ask(state: State, context: Context) -> str | None:
    if isinstance(state.phase, Mastering):
        point = state.phase.points[0]
    elif isinstance(state.phase, SerialQueried):
        return state.phase.question
    elif why := context.why_not_measure(state.piece):
        return why
    else:
        point = state.piece.next_point
    if point.characteristic.is_check:
        return f"{point} is a go / no-go check: answer go or no-go."
    sweep = point.characteristic.method == "sweep" and not isinstance(state.phase, Mastering)
    if sweep or context.can_request(point.gauge):
        return None
    typed = context.gauges[point.gauge].protocol == KEYBOARD
    how = "Type its reading" if typed else "Use its own button"
    return f"Gauge {point.gauge} cannot be asked for {point}. {how}."


def _gauges_due(state: State) -> set[str]:
    phase = state.phase
    points = phase.points if isinstance(phase, Mastering) else state.piece.empty_points
    return {point.gauge for point in points}


def _probes_with(name: str, context: Context) -> frozenset[str]:
    """A gauge, and the others of its fixture."""
    gauge = context.gauges.get(name)
    if not gauge or not gauge.fixture:
        return frozenset({name})
    return frozenset(each.name for each in context.gauges.values() if each.fixture == gauge.fixture)


def _unasked_probes(name: str, context: Context) -> frozenset[str]:
    """The gauges that send by themselves when this one does."""
    probes = _probes_with(name, context)
    if len(probes) == 1 or context.gauges[name].protocol == KEYBOARD:
        return frozenset({name})
    trigger = context.gauges[name].trigger
    gauges = (context.gauges[probe] for probe in probes)
    return frozenset(g.name for g in gauges if g.trigger == trigger and g.protocol != KEYBOARD)


def _gap(press: OpenPress, context: Context) -> float:
    usual = max(PROBE_GAP[context.gauges[gauge].trigger] for gauge in press.awaited)
    return min(usual, press.longest_gap)


def _expired(press: OpenPress, time: float, context: Context) -> bool:
    return time - press.time >= _gap(press, context)
