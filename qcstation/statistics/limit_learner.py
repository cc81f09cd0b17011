"""Learns control limits from the first points of a batch, as they are measured."""

from collections import deque
from collections.abc import Callable

from qcstation.statistics.control_limits import (
    OUTLIER_SIGMAS,
    ControlLimits,
    control_from,
    gauge_step,
    prediction_limits,
    usual_range,
)

LEARNING_POINTS = 25
REFINING_POINTS = 200
_BLOCK_POINTS = 10
_FEWEST_VALUES = 8
"""Fewer than this cannot show that one of them is an outlier."""

StepFinder = Callable[[int], float]
"""Gives the gauge's step, as the first so many pieces show it."""


class LimitLearner:
    """Has limits after 25 points, or later if those are all equal. Outliers take no part in them.

    If it `refines` them, it goes on to 200 points. It takes these in tens, and only once ten more
    have followed with no shift, so that a shift is found before it can be learnt.
    """

    def __init__(self, subgroup: int, find_step: StepFinder | None, *, refines: bool) -> None:
        self.control: ControlLimits | None = None
        self.step = 0.0
        """The gauge's step, or 0 until it has been looked for."""
        self.is_done = False
        self._subgroup, self._find_step, self._refines = subgroup, find_step, refines
        self._first: deque[int] = deque(maxlen=LEARNING_POINTS * subgroup)
        self._points: deque[int] = deque(maxlen=LEARNING_POINTS)
        """The number of each point in `_first`."""
        self._baseline: list[int] = []
        self._waiting: list[int] = []
        self._pieces = 0
        self._outliers: deque[int] = deque(maxlen=LEARNING_POINTS)

    def add(self, point: int, group: list[int], *, shifted: bool) -> list[tuple[int, str]]:
        """Takes a point's values. Gives each point newly seen as a gross outlier, and its side."""
        self._pieces += len(group)
        if self.control:
            self._refine(group, shifted)
            return []
        self._first.extend(group)
        self._points.append(point)
        values = list(self._first)
        if len(values) < _FEWEST_VALUES or min(values) == max(values):
            return []
        is_full = len(values) == self._first.maxlen
        if is_full or not self.step or self._new_outliers(values):
            self.step = (self._find_step and self._find_step(self._pieces)) or gauge_step(values)
        if is_full:
            learn = prediction_limits if self._refines else control_from
            self.control, self._baseline = learn(values, self._subgroup, self.step), values
            self.is_done = bool(self.control) and not self._refines
        outliers = self._new_outliers(values)
        self._outliers.extend(outliers)
        return list(outliers.items())

    def _new_outliers(self, values: list[int]) -> dict[int, str]:
        # The fewer the values, the less sure their sigma, and the further out an outlier must be.
        low, high = usual_range(values, self.step, OUTLIER_SIGMAS + 50 / len(values))
        sides = {
            self._points[index // self._subgroup]: "above" if value > high else "below"
            for index, value in enumerate(values)
            if not low <= value <= high
        }
        return {point: side for point, side in sides.items() if point not in self._outliers}

    def _refine(self, group: list[int], shifted: bool) -> None:
        self._waiting = [] if shifted else self._waiting + group
        block = _BLOCK_POINTS * self._subgroup
        if len(self._waiting) == 2 * block:
            self._baseline += self._waiting[:block]
            del self._waiting[:block]
            refined = prediction_limits(self._baseline, self._subgroup, self.step)
            self.control = refined or self.control
            self.is_done = len(self._baseline) >= REFINING_POINTS * self._subgroup
