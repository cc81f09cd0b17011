"""From sizes to a verdict and a grade. The screen, `record`, `import` and `verify` come here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from qcstation.inspection.plan import Characteristic, Plan, Point, Sorting
from qcstation.inspection.verdicts import (
    BetweenGrades,
    NearLimit,
    NoGo,
    OutOfLimits,
    Reason,
    Verdict,
)
from qcstation.lengths import round_quotient
from qcstation.schemes.grading import Grade, Grading, PartKind


@dataclass(frozen=True)
class Result:
    """One judged point. A go / no-go check has no size, and a point that passed has no reason."""

    point: Point
    size: int | None
    verdict: Verdict
    reason: Reason | None = None


@dataclass(frozen=True)
class Judgement:
    """The verdict on a piece, with its grade if it passed and its reasons if it did not."""

    verdict: Verdict
    grade: Grade | None = None
    reasons: tuple[Reason, ...] = ()
    flags: tuple[Reason, ...] = ()
    """Readings outside every grade that do not count against the piece."""


def judge_check(point: Point, go: bool) -> Result:
    """Judges the answer to a go / no-go check."""
    if go:
        return Result(point, None, Verdict.PASS)
    return Result(point, None, Verdict.FAIL, NoGo(point))


def judge_point(plan: Plan, point: Point, size: int) -> Result:
    """Judges one size against its limits, its guard band and its grades."""
    characteristic = point.characteristic
    limits, guard = characteristic.limits, characteristic.guard
    if not limits:
        return Result(point, size, Verdict.PASS)
    sorting = plan.sorting_on(characteristic)
    judged = sorting.grading.rounded(size) if sorting else size

    if excess := limits.excess(judged):
        guarded = abs(excess) <= guard.outside
        verdict = Verdict.UNDECIDED if guarded else Verdict.FAIL
        return Result(point, size, verdict, OutOfLimits(point, excess, guarded))
    if sorting and not sorting.grading.candidates(size):
        return Result(point, size, Verdict.FAIL, BetweenGrades(point, size))
    if judged - guard.inside not in limits:
        return Result(point, size, Verdict.UNDECIDED, NearLimit(point, "lower"))
    if judged + guard.inside not in limits:
        return Result(point, size, Verdict.UNDECIDED, NearLimit(point, "upper"))
    return Result(point, size, Verdict.PASS)


def judge(
    plan: Plan,
    results: Sequence[Result],
    supply: Mapping[str, int] | None = None,
    doubts: Sequence[Reason] = (),
) -> Judgement:
    """Judges a piece, also one that was ended early. With open `doubts` it cannot pass.

    `supply` is the stock of each grade, for a part that favours the grade in shortest supply.
    """
    complete = len(results) == len(plan.points)
    outranked = _outranked(plan, results, complete)
    counting = [r for r in results if r not in outranked] if outranked else results
    flags, far_out = _judge_outranked(plan, outranked)

    if reasons := _reasons(counting, Verdict.FAIL):
        return Judgement(Verdict.FAIL, reasons=(*reasons, *doubts), flags=flags)
    if not complete:
        return Judgement(Verdict.ABANDONED)
    if reasons := (*_reasons(counting, Verdict.UNDECIDED), *far_out, *doubts):
        return Judgement(Verdict.UNDECIDED, reasons=reasons, flags=flags)
    if not plan.sorting:
        return Judgement(Verdict.PASS)
    size = graded_size(plan.sorting.of, _sizes(results, plan.sorting.characteristic))
    return Judgement(Verdict.PASS, _grade(plan.sorting, size, supply), flags=flags)


def graded_size(of: PartKind, sizes: Sequence[int]) -> int:
    """The reading that a part is graded on: the one that leaves the least clearance."""
    return min(sizes) if of == "housing" else max(sizes)


def sizes_outside_grades(grading: Grading, of: PartKind, sizes: Sequence[int]) -> list[int]:
    """The readings of one part that lie outside every grade, besides the one it is graded on."""
    graded = graded_size(of, sizes)
    return [size for size in sizes if size != graded and not grading.candidates(size)]


def is_far_out(grading: Grading, excess: int) -> bool:
    """Whether a reading is outside the limits by more than the narrowest grade is wide.

    No sound part varies so much, so one of its readings is false or of another part.
    """
    return abs(excess) > min(grade.range.width for grade in grading.grades)


def chart_value(plan: Plan, characteristic: Characteristic, sizes: Sequence[int]) -> int:
    """The one value of a piece that charts and statistics use."""
    sorting = plan.sorting_on(characteristic)
    return graded_size(sorting.of, sizes) if sorting else round_quotient(sum(sizes), len(sizes))


def is_charted(characteristic: Characteristic, sizes: Sequence[int]) -> bool:
    """Whether a piece has a chart value: it was fully read, or has a reading out of limits.

    To leave out a reject that was ended early would flatter the process.
    """
    limits = characteristic.limits
    if not limits:
        return False
    return len(sizes) == len(characteristic.gauges) or any(size not in limits for size in sizes)


def describe_chart_value(plan: Plan, characteristic: Characteristic) -> str:
    """What `chart_value` gives, in words."""
    points, sorting = len(characteristic.gauges), plan.sorting_on(characteristic)
    if points == 1:
        return "the one reading of each piece"
    which = "mean" if not sorting else "smallest" if sorting.of == "housing" else "largest"
    return f"the {which} of each piece's {points} readings"


def is_wild(characteristic: Characteristic, size: int) -> bool:
    """Whether a size is too far out to be the part's: the gauge is empty, or set to inches."""
    limits = characteristic.limits
    if limits and size in limits:
        return is_wrongly_negative(characteristic, size)
    if characteristic.plausible:
        return size not in characteristic.plausible
    span = limits.range if limits and characteristic.method != "crush" else None
    if span is None or 2 * span.lower <= span.upper:
        return False
    return not span.middle / 2 <= size <= span.middle * 2


def is_wrongly_negative(characteristic: Characteristic, size: int) -> bool:
    """Whether a size below zero would pass only for want of a lower limit, as a runout would."""
    limits, plausible = characteristic.limits, characteristic.plausible
    if size >= 0 or characteristic.method == "crush" or (plausible and size in plausible):
        return False
    return limits is not None and limits.lower is None and (limits.upper or 0) > 0


def _reasons(results: Sequence[Result], verdict: Verdict) -> tuple[Reason, ...]:
    return tuple(r.reason for r in results if r.reason and r.verdict is verdict)


def _sizes(results: Sequence[Result], name: str) -> list[int]:
    return [r.size for r in results if r.size is not None and r.point.characteristic.name == name]


def _outranked(plan: Plan, results: Sequence[Result], complete: bool) -> list[Result]:
    """The readings of a graded part that it is not graded on, or may yet not be."""
    sorting = plan.sorting
    if not sorting or sorting.every_point:
        return []
    sized = (result for result in results if result.size is not None)
    graded = [r for r in sized if r.point.characteristic.name == sorting.characteristic]
    if not graded:
        return []
    sizes = _sizes(graded, sorting.characteristic)
    characteristic = graded[0].point.characteristic
    if not complete and len(graded) < len(characteristic.gauges):
        # The best that a point still to come could do is to lie within the limits.
        assert characteristic.limits
        assert characteristic.limits.range
        sizes.append(int(characteristic.limits.range.middle))
    counted = graded_size(sorting.of, sizes)
    return [result for result in graded if result.size != counted]


def _judge_outranked(
    plan: Plan, outranked: Sequence[Result]
) -> tuple[tuple[Reason, ...], tuple[Reason, ...]]:
    """The flags that outranked readings raise, and those of them that leave a piece undecided."""
    if plan.judging_rules < 2 or not plan.sorting:
        return _reasons(outranked, Verdict.FAIL), ()
    grading = plan.sorting.grading
    flags = tuple(r.reason for r in outranked if isinstance(r.reason, OutOfLimits | BetweenGrades))
    outside = (flag for flag in flags if isinstance(flag, OutOfLimits))
    return flags, tuple(flag for flag in outside if is_far_out(grading, flag.excess))


def _grade(sorting: Sorting, size: int, supply: Mapping[str, int] | None) -> Grade | None:
    usual = sorting.grading.grade(size)
    if supply is None or not sorting.shortest_supply:
        return usual
    return min(sorting.grading.eligible(size), key=lambda g: (supply.get(g.name, 0), g != usual))
