"""The live control chart: one value at a time, at constant cost and in bounded memory."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, nan

from qcstation.lengths import Limits
from qcstation.statistics.control_limits import (
    ChartLines,
    ControlLimits,
    check_subgroup,
)
from qcstation.statistics.limit_learner import LimitLearner, StepFinder
from qcstation.statistics.run_rules import (
    AVERAGE_WEIGHT,
    LARGEST_SCORE,
    QUIET_POINTS,
    SHIFT,
    WEAR,
    ChartPoint,
    Rule,
    Signal,
    rule_names,
    rule_set,
    watches_average,
)
from qcstation.statistics.wear import WearForecast
from qcstation.text import count_of

SHOWN_POINTS = 100
SHOWN_VALUES = 500


@dataclass(frozen=True)
class ChartSnapshot:
    """The recent points of a live chart and of its range chart, in nanometres."""

    subgroup: int
    first: int
    """The number of the first of `points`."""
    points: tuple[float, ...]
    """Single values, or the means of subgroups."""
    extremes: tuple[tuple[int, int], ...]
    """The smallest and the largest reading behind each point, which a mean could hide."""
    ranges: tuple[int | None, ...]
    """The range of each point. The batch's first piece has no moving range."""
    signalled: tuple[bool, ...]
    """Whether each point broke a rule, announced or not."""
    lines: ChartLines | None
    range_lines: ChartLines | None
    values: tuple[int, ...]
    """The recent single values, for a histogram."""


class LiveChart:
    """A chart of individuals and moving ranges, or Xbar-R for a subgroup of two or more.

    Without a `control` it learns one, as `LimitLearner` says. Until then only gross outliers and
    the rules that need no limits signal. Wear is forecast only where the drawing's `limits` are
    given.
    """

    def __init__(
        self,
        subject: str,
        subgroup: int = 1,
        rules: str = "western-electric",
        control: ControlLimits | None = None,
        *,
        limits: Limits | None = None,
        find_step: StepFinder | None = None,
    ) -> None:
        check_subgroup(subgroup)
        self.subject = subject
        self.subgroup = subgroup
        self.control = control
        names = rule_names(rules)
        self._trackers = [_RuleTracker(rule) for rule in rule_set(rules)]
        self._learner = (
            None if control else LimitLearner(subgroup, find_step, refines=watches_average(rules))
        )
        self._tells_outliers = "beyond-limit" in names
        self._wear = WearForecast(subject, limits) if limits and WEAR in names else None
        self._values: deque[int] = deque(maxlen=SHOWN_VALUES)
        self._points: deque[float] = deque(maxlen=SHOWN_POINTS)
        self._extremes: deque[tuple[int, int]] = deque(maxlen=SHOWN_POINTS)
        self._ranges: deque[int | None] = deque(maxlen=SHOWN_POINTS)
        self._signalled: deque[bool] = deque(maxlen=SHOWN_POINTS)
        self._group: list[int] = []
        self._readings: list[int] = []
        self._count = 0
        self._rise = nan
        self._average = 0.0

    def add(self, value: int, readings: Sequence[int] = ()) -> tuple[Signal, ...]:
        """Takes the next piece's value, with the readings that it stands for, and gives signals."""
        self._readings += readings or (value,)
        self._values.append(value)
        self._group.append(value)
        point, signals = self._count + 1, []
        if len(self._group) == self.subgroup:
            signals += self.end_subgroup()
        if self._wear and (warning := self._wear.add(value, self._step)):
            signals.append(Signal(WEAR, point, warning))
        return tuple(signals)

    def end_subgroup(self) -> list[Signal]:
        """Plots the values since the last point. If they are too few, they teach no limits."""
        group, self._group = self._group, []
        if not group:
            return []
        self._extremes.append((min(self._readings), max(self._readings)))
        self._readings = []
        signals = self._add_point(sum(group) / len(group), self._range_of(group), len(group))
        return signals + self._learn(group) if len(group) == self.subgroup else signals

    def snapshot(self) -> ChartSnapshot:
        return ChartSnapshot(
            subgroup=self.subgroup,
            first=self._count - len(self._points) + 1,
            points=tuple(self._points),
            extremes=tuple(self._extremes),
            ranges=tuple(self._ranges),
            signalled=tuple(self._signalled),
            lines=self.control.lines(self.subgroup) if self.control else None,
            range_lines=self.control.range_lines(self.subgroup) if self.control else None,
            values=tuple(self._values),
        )

    def _range_of(self, group: list[int]) -> int | None:
        if self.subgroup > 1:
            return max(group) - min(group) if len(group) > 1 else None
        return abs(self._values[-1] - self._values[-2]) if self._count else None

    @property
    def _step(self) -> float:
        if self._learner:
            return self._learner.step
        return self.control.scatter.step if self.control and self.control.scatter else 0

    def _add_point(self, mean: float, width: int | None, size: int) -> list[Signal]:
        z = spread = nan
        if control := self.control:
            z = control.score(mean, size)
            score = max(-LARGEST_SCORE, min(control.exact_score(mean, size), LARGEST_SCORE))
            self._average += AVERAGE_WEIGHT * (score - self._average)
            if size > 1:
                spread = (width or 0) / control.range_lines(size).upper
        rise = mean - self._points[-1] if self._points else nan
        point = ChartPoint(z, rise, self._rise, spread, self._average)
        begun = [tracker.rule for tracker in self._trackers if tracker.add(point)]
        self._rise = rise
        self._count += 1
        self._points.append(mean)
        self._ranges.append(width)
        self._signalled.append(any(tracker.quiet_points == 0 for tracker in self._trackers))
        return [
            Signal(rule.id, self._count, rule.message(self.subject, self.subgroup))
            for rule in begun
        ]

    def _learn(self, group: list[int]) -> list[Signal]:
        """Learns from a point, and announces the gross outliers that no limits were there for."""
        if not self._learner or self._learner.is_done:
            return []
        outliers = self._learner.add(self._count, group, shifted=abs(self._average) > SHIFT)
        self.control = self._learner.control
        signals = []
        for point, side in outliers if self._tells_outliers else ():
            back = self._count - point
            if back < len(self._signalled):
                self._signalled[-1 - back] = True
            message = f"{self.subject} far {side} the other pieces"
            if back:
                message += f", {count_of(back, 'piece' if self.subgroup == 1 else 'subgroup')} ago"
            signals.append(Signal("beyond-limit", point, message))
        return signals


class _RuleTracker:
    """Follows one run rule from point to point."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.quiet_points = inf
        """Points since the rule was last broken."""
        self._met: deque[bool] = deque(maxlen=rule.window)

    def add(self, point: ChartPoint) -> bool:
        """Takes the next point, and tells whether a pattern begins with it."""
        self._met.append(self.rule.test(point))
        broken = self._met[-1] and sum(self._met) >= self.rule.count
        begins = broken and self.quiet_points >= QUIET_POINTS
        self.quiet_points = 0 if broken else self.quiet_points + 1
        return begins
