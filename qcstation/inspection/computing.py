"""Works out and judges the computed points of a piece."""

from collections.abc import Sequence
from fractions import Fraction

from qcstation.inspection.judging import Result, judge_point
from qcstation.inspection.plan import Plan
from qcstation.inspection.verdicts import NoValue, Verdict
from qcstation.lengths import MM, NANOMETRES, nm

_LARGEST_SIZE = 10**9 * MM


def with_computed(plan: Plan, readings: Sequence[Result]) -> list[Result]:
    """A piece's readings, followed by each computed point whose inputs are all among them.

    A formula works on exact sizes in the part's unit, and its value is rounded once.
    """
    results = list(readings)
    if not plan.expressions:
        return results
    unit = NANOMETRES[plan.unit]
    sizes = {r.point.key: Fraction(r.size, unit) for r in readings if r.size is not None}
    for point in plan.points:
        expression = plan.expressions.get(point.key)
        if not expression or not expression.inputs <= sizes.keys():
            continue
        try:
            size = nm(expression.value(sizes), plan.unit)
        except ZeroDivisionError:
            size = None
        if size is None or abs(size) > _LARGEST_SIZE:
            results.append(Result(point, None, Verdict.UNDECIDED, NoValue(point)))
        else:
            results.append(judge_point(plan, point, size))
    return results
