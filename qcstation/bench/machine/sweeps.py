"""A sweep: one press starts it, the part is turned, and a second press takes its least and most."""

from dataclasses import replace

from qcstation.bench.events import Notice
from qcstation.bench.machine.actions import AskGauges
from qcstation.bench.machine.readings import place_press
from qcstation.bench.machine.states import (
    Context,
    Mastering,
    OpenPress,
    Press,
    State,
    Step,
    Sweeping,
    go,
)
from qcstation.gauges.events import Indication
from qcstation.gauges.gauge import Gauge


def start_sweep(state: State, time: float, context: Context) -> Step:
    sweep = Sweeping(state.piece.next_point, began=time)
    return _ask_again(state._replace(phase=sweep), sweep, time, context)


def add_sample(
    state: State, sweep: Sweeping, value: Indication, time: float, context: Context
) -> Step:
    values = (*sweep.extremes, value)
    # A value in the wrong mode spoils the sweep, so it is kept where it will be queried.
    values = tuple(each for each in values if each.wrong_mode) or values
    extremes = min(values, key=_indicated), max(values, key=_indicated)
    sweep = replace(sweep, samples=sweep.samples + 1, extremes=extremes)
    return _ask_again(state._replace(phase=sweep), sweep, time, context)


def end_sweep(state: State, sweep: Sweeping, time: float, context: Context) -> Step:
    needed, state = sweep.point.characteristic.least_samples, state.at_rest()
    if sweep.samples < needed:
        problem = f"The sweep had {sweep.samples} values, and needs {needed}."
    elif time - sweep.began < context.double_press:
        problem = "The sweep ended at once: a double press?"
    elif _shows_empty(context.gauges[sweep.point.gauge], sweep.extremes):
        problem = "The gauge was empty during the sweep."
    else:
        order = -1 if context.gauges[sweep.point.gauge].reversed else 1
        return place_press(state, sweep.extremes[::order], context)
    advice = "Press, turn the part slowly all the way round, and press again."
    return go(state._replace(waiting_presses=0), Notice(f"{problem} {advice}", "error"))


def is_between_sweeps(state: State, value: Indication) -> bool:
    """Whether a value is only the stream of a gauge that waits for its next sweep."""
    phase = state.phase
    in_use = isinstance(phase, Sweeping) and phase.point.gauge == value.gauge
    if value.requested or in_use or isinstance(phase, Mastering):
        return False
    points = (*state.piece.empty_points, *reversed(state.piece.plan.points))
    point = next((point for point in points if point.gauge == value.gauge), None)
    return point is not None and point.characteristic.method == "sweep"


def _ask_again(state: State, sweep: Sweeping, time: float, context: Context) -> Step:
    """Polls a gauge that sends nothing by itself, until the press that ends the sweep."""
    gauge = sweep.point.gauge
    if context.gauges[gauge].trigger != "request" or state.waiting_presses or state.open_press:
        return go(state)
    press = OpenPress(frozenset({gauge}), requested=True, time=time)
    return go(state._replace(open_press=press), AskGauges((gauge,)))


def _shows_empty(gauge: Gauge, extremes: Press) -> bool:
    """Whether it left the values that a part can give, or never showed anything but zero."""
    least, most = (each.value for each in extremes)
    lower, upper = gauge.settle.lower, gauge.settle.upper
    below, above = lower is not None and least < lower, upper is not None and most > upper
    return below or above or least == most == 0


def _indicated(value: Indication) -> int:
    return value.value
