"""From sizes to a verdict and a grade. The screen, `record`, `import` and `verify` come here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from qcstation.inspection.plan import Characteristic, Plan, Point, Sorting
from qcstation.lengths import mm, nearest, um
from qcstation.schemes.grading import Grade

PointVerdict = Literal["pass", "fail", "undecided"]
Verdict = PointVerdict | Literal["abandoned"]
VERDICTS: tuple[PointVerdict, ...] = get_args(PointVerdict)
"""Those of a piece that counts."""


@dataclass(frozen=True)
class Result:
    """One filled point. A go / no-go check has no size."""

    point: Point
    size: int | None
    verdict: PointVerdict
    remark: str = ""
    """Why it did not pass."""


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    grade: Grade | None = None
    reasons: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()
    """Readings outside every grade that do not count against the piece."""


def judge_check(point: Point, go: bool) -> Result:
    return Result(point, None, "pass") if go else Result(point, None, "fail", f"{point} no-go")


def judge_point(plan: Plan, point: Point, size: int) -> Result:
    characteristic = point.characteristic
    limits, guard = characteristic.limits, characteristic.guard
    assert limits, "a go / no-go check takes no size"
    sorting = plan.sorting_on(characteristic)
    judged = sorting.grading.rounded(size) if sorting else size

    if excess := limits.excess(judged):
        remark = f"{point} {'high' if excess > 0 else 'low'} by {um(abs(excess))} µm"
        if abs(excess) > guard.outside:
            return Result(point, size, "fail", remark)
        return Result(point, size, "undecided", f"{remark}, within the guard band")
    if sorting and not sorting.grading.candidates(size):
        return Result(point, size, "fail", f"{point} {mm(size)} lies between grades")
    for side, edge in (("lower", judged - guard.inside), ("upper", judged + guard.inside)):
        if edge not in limits:
            return Result(point, size, "undecided", f"{point} too near its {side} limit")
    return Result(point, size, "pass")


def judge(
    plan: Plan, results: Sequence[Result], supply: Mapping[str, int] | None = None
) -> Judgement:
    """The verdict on a piece, also on one that was ended early.

    `supply` is the stock of each grade, for a part that favours the grade in shortest supply.
    """
    complete = len(results) == len(plan.points)
    spare = _spare(plan, results, complete)
    counting = [result for result in results if result not in spare] if spare else results
    flags = tuple(result.remark for result in spare if result.verdict == "fail")

    if reasons := tuple(result.remark for result in counting if result.verdict == "fail"):
        return Judgement("fail", reasons=reasons, flags=flags)
    if not complete:
        return Judgement("abandoned")
    if reasons := tuple(result.remark for result in counting if result.verdict == "undecided"):
        return Judgement("undecided", reasons=reasons, flags=flags)
    if not plan.sorting:
        return Judgement("pass")
    size = _counted(plan.sorting, _sizes(results, plan.sorting.characteristic))
    return Judgement("pass", _grade(plan.sorting, size, supply), flags=flags)


def chart_value(plan: Plan, characteristic: Characteristic, sizes: Sequence[int]) -> int:
    """The one value of a piece that charts and statistics use."""
    sorting = plan.sorting_on(characteristic)
    return _counted(sorting, sizes) if sorting else nearest(sum(sizes), len(sizes))


def is_charted(characteristic: Characteristic, sizes: Sequence[int]) -> bool:
    """Fully read, or ended early because of it: to leave that out would flatter the process."""
    limits = characteristic.limits
    if not limits:
        return False
    return len(sizes) == len(characteristic.gauges) or any(size not in limits for size in sizes)


def describe_chart_value(plan: Plan, characteristic: Characteristic) -> str:
    """What `charted` gives, in words."""
    points, sorting = len(characteristic.gauges), plan.sorting_on(characteristic)
    if points == 1:
        return "the one reading of each piece"
    which = "mean" if not sorting else "smallest" if sorting.of == "housing" else "largest"
    return f"the {which} of each piece's {points} readings"


def is_wild(characteristic: Characteristic, size: int) -> bool:
    """Too far out to be the part: the gauge is empty, or set to inches."""
    limits = characteristic.limits
    if limits is None or size in limits:
        return False
    if characteristic.plausible:
        return size not in characteristic.plausible
    span = limits.range
    if span is None or 2 * span.lower <= span.upper:
        return False
    return not span.middle / 2 <= size <= span.middle * 2


def _sizes(results: Sequence[Result], name: str) -> list[int]:
    return [r.size for r in results if r.size is not None and r.point.characteristic.name == name]


def _counted(sorting: Sorting, sizes: Sequence[int]) -> int:
    """Each part counts where it leaves the least clearance."""
    return min(sizes) if sorting.of == "housing" else max(sizes)


def _spare(plan: Plan, results: Sequence[Result], complete: bool) -> list[Result]:
    """Readings of a graded part that another reading outranks, or still could."""
    sorting = plan.sorting
    if not sorting or sorting.every_point:
        return []
    graded = [r for r in results if r.point.characteristic.name == sorting.characteristic]
    if not graded:
        return []
    sizes = _sizes(graded, sorting.characteristic)
    characteristic = graded[0].point.characteristic
    if not complete and len(graded) < len(characteristic.gauges):
        # The best that a point still to come could do is to lie within the limits.
        assert characteristic.limits
        assert characteristic.limits.range
        sizes.append(int(characteristic.limits.range.middle))
    counted = _counted(sorting, sizes)
    return [result for result in graded if result.size != counted]


def _grade(sorting: Sorting, size: int, supply: Mapping[str, int] | None) -> Grade | None:
    usual = sorting.grading.grade(size)
    if supply is None or not sorting.shortest_supply:
        return usual
    return min(sorting.grading.eligible(size), key=lambda g: (supply.get(g.name, 0), g != usual))
