"""Decides what a whole press is: a master, a reading of the piece in hand, a repeat or a doubt."""

from collections.abc import Iterable
from math import gcd

from qcstation.bench.events import Notice
from qcstation.bench.machine.actions import (
    Action,
    FinishPiece,
    RecordDoubt,
    RecordMastering,
    RecordReading,
    RecordSerial,
    RecordUnused,
)
from qcstation.bench.machine.states import (
    Context,
    LastValue,
    Mastering,
    Press,
    ReadingQueried,
    SerialQueried,
    State,
    Step,
    VerdictShown,
    go,
)
from qcstation.gauges.events import Indication
from qcstation.inspection.judging import Result
from qcstation.inspection.piece_in_hand import MasterReadings, PieceInHand, Readings, Serial
from qcstation.inspection.plan import NO_GAUGE
from qcstation.inspection.verdicts import Doubt, ExtraReading, OutOfLimits, Verdict
from qcstation.lengths import UM

REPEAT_STEPS = 2
"""A value within this many of its gauge's steps of the last one may be the same part again."""


def take_press(state: State, press: Press, time: float, context: Context) -> Step:
    """Sorts out bounces and double presses, and places any other press."""
    gauges = frozenset(value.gauge for value in press)
    before, state = state.last_press, state._replace(last_press=(gauges, time))
    first = press[0]
    # A settle gauge has seen the last part leave, and a check has no value to tell parts by.
    gauge = context.gauges.get(first.gauge)
    pressed = gauge and (first.requested or gauge.trigger != "settle")
    since = time - before[1] if pressed and before and before[0] == gauges else None

    if since is not None and since < context.dead_time and not first.requested:
        why = "It came too soon after the last: a bouncing switch?"
        if _is_repeat(state, press, context):
            return go(state, *_unused(press, why))
        return _refuse(state, press, why, context)
    if since is not None and since < context.double_press and _is_same(state, press):
        return _query_repeat(state, press, "It is the same value again: a double press?", context)
    if isinstance(state.phase, Mastering):
        return _take_masters(state, state.phase, press, context)
    read = {result.point.gauge for result in state.piece.results}
    if not state.after_redo and any(v.unmoved and v.gauge not in read for v in press):
        why = "That part is measured. Take it out of the gauge."
        return _query_repeat(state, press, why, context)
    return place_press(state, press, context)


def place_press(state: State, press: Press, context: Context, confirmed: bool = False) -> Step:
    """Fills points with a press, unless it has none to fill, repeats the last one or is wild.

    A repeat may begin a piece only on the part's first gauge, or on one that the last piece began
    on and did not end on. Once two pieces in a row have begun on the same gauge, only that counts.
    """
    piece = state.piece
    blocked = context.why_not_measure(piece)
    if isinstance(state.phase, SerialQueried):
        blocked = state.phase.question
    points = [] if blocked else piece.points_for([value.gauge for value in press])
    placed = [(point, value) for point, value in zip(points, press, strict=False) if point]
    first_gauges = state.began_on
    if not state.keeps_to_order:
        first_gauges |= {piece.plan.points[0].gauge}
    begins_elsewhere = not piece.results and first_gauges.isdisjoint(p.gauge for p, _ in placed)
    if (not placed or begins_elsewhere) and not confirmed and _is_repeat(state, press, context):
        why = blocked or f"It repeats that gauge's last one, and {piece.next_point} is next."
        return _query_repeat(state, press, why, context)
    if not placed:
        why = blocked or f"{piece.next_point} is next."
        if isinstance(state.phase, VerdictShown) and not blocked:
            why += " To measure the last piece again, redo."
        return _refuse(state, press, why, context)

    taken = [(context.judge(piece.plan, point, value), value) for point, value in placed]
    for result, value in () if confirmed else taken:
        if why_wild := context.why_wild(piece.plan, result, value):
            query = ReadingQueried(press, result.point, result.size, wild=True)
            return go(
                _pass_over(state, press)._replace(phase=query),
                *(RecordUnused(each, why_wild, wild=True) for each in press),
                Notice(f"{why_wild} Measure again, or confirm it.", "error"),
            )
    spare = tuple(value for point, value in zip(points, press, strict=True) if not point)
    return _fill(state, taken, spare, context)


def finish_piece(state: State, context: Context) -> Step:
    """Hands the piece over to be judged, and expects the next."""
    piece = state.piece
    following = PieceInHand(piece.plan, (Serial(state.next_serial),) if state.next_serial else ())
    began_on = state.began_on
    if presses := piece.presses:
        began_on = presses[0].gauges - presses[-1].gauges
    state = state._replace(
        piece=following,
        phase=VerdictShown(),
        next_serial=None,
        scans_first=piece.was_scanned_first,
        began_on=began_on,
        keeps_to_order=bool(began_on) and began_on == state.began_on,
        # Only a script presses ahead for a part that cannot be in the gauge yet.
        waiting_presses=0 if context.double_press else state.waiting_presses,
    )
    return go(state, FinishPiece(piece))


def raise_doubt(state: State, doubt: Doubt) -> Step:
    """Keeps the piece in hand from passing until the operator has answered."""
    advice = "End it, redo or confirm."
    return go(
        state._replace(piece=state.piece.plus(doubt)).without_query(),
        RecordDoubt(doubt),
        Notice(f"The piece is in doubt: {doubt}. {advice}", "error"),
    )


def _fill(
    state: State, taken: list[tuple[Result, Indication]], spare: Press, context: Context
) -> Step:
    """Records readings. `spare` are from probes of the fixture whose points are all filled."""
    before = state.piece
    actions: list[Action] = []
    results, latest = [], {}
    for result, value in taken:
        results.append(result)
        actions.append(RecordReading(before.plan, result, value))
        latest[value.gauge] = LastValue(value, before.plan, result.point)
    for value in spare:
        actions.append(RecordUnused(value, "Its points are filled."))
    piece = before.plus(Readings(tuple(results)))
    if piece.empty_points:
        if piece.serial and not before.begun:
            actions.append(RecordSerial(piece.serial))
        known = {result.point.key for result in before.all_results}
        new = (result for result in piece.all_results if result.point.key not in known)
        actions += [Notice(f"{result.reason}.") for result in new if result.reason]

    goes_on = before.results or context.has_earlier_readings()
    state = state._replace(
        piece=piece,
        last_values={**state.last_values, **latest},
        cancellable=state.cancellable.union(latest) if goes_on else frozenset(latest),
        after_redo=False,
        press_failed=False,
    )
    step = go(state.at_rest() if piece.empty_points else state, *actions)
    extra = [_judge(value, context) for value in _as_last_values(state, spare)] if spare else ()
    if extra and (bad := next((result for result in extra if result.reason), None)):
        step = step.then(lambda state: raise_doubt(state, ExtraReading(bad.point, bad.size)))
    return step if piece.empty_points else step.then(lambda state: finish_piece(state, context))


def _take_masters(state: State, phase: Mastering, press: Press, context: Context) -> Step:
    """Records the readings of the master that is due, and asks for any master that is left."""
    first = phase.points[0]
    due = {point.gauge: point for point in phase.points if point.has_master_of(first)}
    read = [LastValue(v, state.piece.plan, due[v.gauge]) for v in press if v.gauge in due]
    why = next(filter(None, (context.why_not_master(each.indication) for each in read)), None)
    if why or not read:
        why = why or f"Gauge {first.gauge} is being mastered."
        return go(_pass_over(state, press), *_unused(press, why))

    points = tuple(each.point for each in read)
    state = _remember(state, read).with_piece(state.piece.plus(MasterReadings(points)))
    left = tuple(point for point in phase.points if point not in points)
    return go(
        state._replace(
            phase=Mastering(left) if left else state.phase,
            after_redo=False,
            press_failed=False,
        ),
        *(RecordMastering(each.point, each.indication) for each in read),
    )


def _query_repeat(state: State, press: Press, why: str, context: Context) -> Step:
    """Leaves a repeat unused. It can be confirmed, unless another question is still open."""
    state, placed = _pass_over(state, press), _as_last_values(state, press)
    if not placed or state.piece.doubts or isinstance(state.phase, Mastering | SerialQueried):
        return go(state, *_unused(press, why))
    result = _judge(placed[0], context)
    query = ReadingQueried(press, result.point, result.size, wild=False)
    return go(state._replace(phase=query), *_unused(press, why, " If it was new, confirm it."))


def _refuse(state: State, press: Press, why: str, context: Context) -> Step:
    """Leaves a new value unused. It may be of another part, so a piece in hand is in doubt."""
    state, placed = _pass_over(state, press), _as_last_values(state, press)
    if not placed or not (state.piece.results or context.has_earlier_readings()):
        return go(state, *_unused(press, why))
    results = [_judge(each, context) for each in placed]
    worst = next((result for result in results if result.reason), results[0])
    doubt = ExtraReading(worst.point, worst.size)
    logged = go(_remember(state, placed), *(RecordUnused(value, why) for value in press))
    return logged.then(lambda state: raise_doubt(state, doubt))


def _pass_over(state: State, press: Press) -> State:
    """The state after a press that was not used. No press waits behind it."""
    cancellable = state.cancellable - {value.gauge for value in press}
    return state._replace(cancellable=cancellable, waiting_presses=0).without_query()


def _unused(press: Press, why: str, advice: str = "") -> list[Action]:
    gauge = press[0].gauge
    subject = "That answer" if gauge == NO_GAUGE else f"A reading from gauge {gauge}"
    notice = Notice(f"{subject} was not used. {why}{advice}", "error")
    return [*(RecordUnused(value, why) for value in press), notice]


def _is_same(state: State, press: Press) -> bool:
    """Whether every gauge gave the very value that it gave last."""
    return all(
        (last := state.last_values.get(value.gauge)) and last.indication.value == value.value
        for value in press
    )


def _is_repeat(state: State, press: Press, context: Context) -> bool:
    """Whether every value is close to its gauge's last, and on the same side of the limits."""
    for value in press:
        last = state.last_values.get(value.gauge)
        if not last or not _is_close(value, last.indication):
            return False
        if _side(_judge(last, context)) != _side(_judge(last._replace(indication=value), context)):
            return False
    return True


def _is_close(one: Indication, other: Indication) -> bool:
    step = min(one.step, other.step)
    if 0 < step < 10:
        # No gauge resolves that: its multiplexer pads the value with zeros.
        step = gcd(one.value, other.value, UM)
    return abs(one.value - other.value) <= REPEAT_STEPS * step


def _side(result: Result) -> tuple[Verdict, bool]:
    return result.verdict, isinstance(result.reason, OutOfLimits) and result.reason.excess > 0


def _as_last_values(state: State, press: Press) -> list[LastValue]:
    """Values that fill no point, each as if it were for the point that its gauge last read."""
    plan, placed = state.piece.plan, []
    for value in press:
        if last := state.last_values.get(value.gauge):
            placed.append(LastValue(value, last.plan, last.point))
        elif point := next((p for p in plan.points if p.gauge == value.gauge), None):
            placed.append(LastValue(value, plan, point))
    return placed


def _judge(value: LastValue, context: Context) -> Result:
    return context.judge(value.plan, value.point, value.indication)


def _remember(state: State, values: Iterable[LastValue]) -> State:
    latest = {value.indication.gauge: value for value in values}
    return state._replace(
        last_values={**state.last_values, **latest}, cancellable=state.cancellable.union(latest)
    )
