"""What the tile shows of a piece, and of a bench that cannot go on."""

from dataclasses import replace

from qcstation.bench.events import FinishedPiece
from qcstation.bench.machine.states import LineQueried, ReadingQueried, SerialQueried, Sweeping
from qcstation.bench.view import BatchView, View
from qcstation.inspection.judging import Result, chart_value, judge_point
from qcstation.inspection.plan import Point
from qcstation.inspection.verdicts import Reason, Verdict
from qcstation.schemes.grading import AnyGrade, name_and_colour
from qcstation.ui.widgets.next_step import OBSTACLES, lost_gauges
from qcstation.ui.widgets.panel import VERDICT_MARKS, VERDICT_TONES, Tone
from qcstation.ui.widgets.verdict_tile import AMBER, GREEN, RED, Figure, Tile
from qcstation.ui.widgets.wording import (
    PlanSizeFormat,
    point_name,
    reason_text,
    short_serial,
    subject,
)

_SERIAL_WIDTH = 17
"""What the narrowest banner has room for after PASS or FAIL."""


def alarm_tile(word: str, *captions: str, banner: str = "") -> Tile:
    """The loudest tile: work cannot go on until somebody acts."""
    return Tile(word, tuple(filter(None, captions)), (AMBER,), banner=banner, alarm=True)


HALTED_TILE = alarm_tile("STOP", "No verdict.", "Keep any piece in hand.")


def stop_tile(view: View, consequence: str) -> Tile | None:
    """Why work must stop, if it must. `consequence` says what that means for the part in hand."""
    if view.halted:
        return alarm_tile("STOP", consequence)
    if isinstance(view.phase, SerialQueried | LineQueried) or view.in_hand.doubts:
        return alarm_tile("CHECK", "Answer the question.", consequence)
    if lost := lost_gauges(view):
        return alarm_tile("OFFLINE", ", ".join(lost), consequence)
    if view.mastering and (master := view.mastering.characteristic.master):
        return alarm_tile("MASTER", f"Measure {master.name}, not a part.")
    if view.obstacle:
        word, title, keys = OBSTACLES[view.obstacle.cause]
        return alarm_tile(word, f"{title}.", *(f"Press {key}." for key in keys))
    if isinstance(view.phase, ReadingQueried) and view.phase.wild:
        return alarm_tile("AGAIN", consequence)
    return None


def grade_tile(grade: AnyGrade, banner: str, *remarks: str) -> Tile:
    """A grade's name on its colours."""
    captions = f"grade {name_and_colour(grade)}", *filter(None, remarks)
    return Tile(grade.name, captions, grade.paints, banner=banner)


def verdict_tile(piece: FinishedPiece, sizes: PlanSizeFormat) -> Tile:
    """A finished piece's grade, or else its verdict with the size that decided it."""
    banner = f"{piece.verdict.upper()}  piece {short_serial(piece.serial, _SERIAL_WIDTH)}"
    if piece.void or piece.verdict is Verdict.ABANDONED:
        name = f"piece {piece.serial}" if piece.serial else "unfinished piece"
        return Tile("VOID" if piece.void else "ENDED", ("No verdict",), banner=name)
    if piece.grade:
        flags = "; ".join(map(reason_text, piece.flags))
        remark = f"Flagged: {flags}" if flags else _graded_size(piece, sizes)
        return grade_tile(piece.grade, banner, remark)
    if piece.verdict is Verdict.PASS:
        sized = [result for result in piece.results if result.size is not None]
        figure = _figure(sized[0], sizes) if len(sized) == 1 else None
        return Tile("PASS", (), (GREEN,), banner=banner, figure=figure)
    word, paint = ("FAIL", RED) if piece.verdict is Verdict.FAIL else ("HOLD", AMBER)
    tile = Tile(word, (), (paint,), banner=banner, alarm=True)
    return _with_reasons(tile, piece.reasons, piece.results, sizes)


def in_hand_tile(view: BatchView, sizes: PlanSizeFormat) -> Tile:
    """The tile while there is no verdict: what stops the piece, or else how far it has come."""
    piece, phase, name = view.in_hand, view.phase, f"piece {view.serial}"
    if view.halted:
        return HALTED_TILE
    keep = "No verdict. Keep this piece." if piece.begun else "No verdict."
    if stop := stop_tile(view, keep):
        if isinstance(phase, ReadingQueried) and stop.word == "AGAIN" and phase.size is not None:
            wild = _size_figure(phase.point, phase.size, "not recorded", sizes)
            return replace(stop, figure=wild, captions=(), banner="No verdict")
        return replace(stop, banner=f"{name} is in doubt" if piece.doubts else "")
    if isinstance(phase, Sweeping):
        return Tile("TURN", ("Press to end the sweep",), banner=name, tone=Tone.PRIMARY)
    if piece.begun and (reasons := view.failing):
        out = Tile("OUT", banner=name, tone=Tone.ERROR, alarm=True)
        return replace(_with_reasons(out, reasons, view.results, sizes), footer="F3 ends the piece")

    done, due = len(piece.results), len(piece.plan.measured_points)
    tile = Tile("", banner=name, footer=f"{done} of {due} points" if piece.begun else "No verdict")
    if view.live is not None:
        verdict = judge_point(piece.plan, piece.next_point, view.live).verdict
        live = _size_figure(piece.next_point, view.live, f"live {VERDICT_MARKS[verdict]}", sizes)
        return replace(tile, figure=live, tone=None if verdict is Verdict.PASS else Tone.WARNING)
    if piece.results and (last := piece.results[-1]).size is not None:
        # Green is kept for a whole piece, so that a good point is not taken for a verdict.
        tone = VERDICT_TONES[last.verdict] if last.reason else None
        return replace(tile, figure=_figure(last, sizes), tone=tone)
    if piece.begun:
        return replace(tile, word=f"{done} OF {due}")
    return replace(tile, word="READY", tone=Tone.MUTED, footer=tile.footer if view.recent else "")


def _with_reasons(
    tile: Tile, reasons: tuple[Reason, ...], results: tuple[Result, ...], sizes: PlanSizeFormat
) -> Tile:
    """Adds the first size that was not good as the figure, and the other reasons in words."""
    cause = next((r for r in results if r.reason in reasons and r.size is not None), None)
    others = tuple(reason_text(each) for each in reasons if not cause or each != cause.reason)
    footer = f"{len(reasons)} reasons" if reasons[1:] else ""
    figure = _figure(cause, sizes) if cause else None
    return replace(tile, figure=figure, captions=others, footer=footer)


def _figure(result: Result, sizes: PlanSizeFormat) -> Figure:
    assert result.size is not None
    point = result.point
    note = "✓ within limits" if point.characteristic.limits else ""
    if result.reason:
        note = str(result.reason).removeprefix(f"{point} ")
    return _size_figure(point, result.size, note, sizes)


def _size_figure(point: Point, size: int, note: str, sizes: PlanSizeFormat) -> Figure:
    limits = sizes.limits(point.characteristic)
    return Figure(point_name(point), sizes.reading(point, size), sizes.plan.unit, note, limits)


def _graded_size(piece: FinishedPiece, sizes: PlanSizeFormat) -> str:
    """The reading that a piece was graded on."""
    plan = piece.plan
    point = next(each for each in plan.points if plan.sorting_on(each.characteristic))
    own = point.characteristic
    size = chart_value(plan, own, (piece.sizes | piece.computed)[own.name])
    return f"{subject(own)} {sizes.reading(point, size)} {plan.unit}"
