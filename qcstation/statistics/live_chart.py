"""The live control chart: one value at a time, at constant cost and in bounded memory."""

from collections import deque
from dataclasses import dataclass
from math import inf, nan, sqrt

from qcstation.statistics.control_limits import (
    ChartLines,
    ControlLimits,
    check_subgroup,
    control_from,
)
from qcstation.statistics.run_rules import QUIET_POINTS, ChartPoint, Rule, Signal, rule_set

__all__ = ["ChartSnapshot", "ControlLimits", "LiveChart", "control_from"]

LEARNING_POINTS = 25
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

    Without a `control` it learns one from the first 25 points and holds it; until then only the
    rules that need no limits apply. While every value is the same it goes on learning.
    """

    def __init__(
        self,
        subject: str,
        subgroup: int = 1,
        rules: str = "western-electric",
        control: ControlLimits | None = None,
    ) -> None:
        check_subgroup(subgroup)
        self.subject = subject
        self.subgroup = subgroup
        self.control = control
        self._trackers = [_RuleTracker(rule) for rule in rule_set(rules)]
        self._baseline: deque[int] = deque(maxlen=LEARNING_POINTS * subgroup)
        self._values: deque[int] = deque(maxlen=SHOWN_VALUES)
        self._points: deque[float] = deque(maxlen=SHOWN_POINTS)
        self._ranges: deque[int | None] = deque(maxlen=SHOWN_POINTS)
        self._signalled: deque[bool] = deque(maxlen=SHOWN_POINTS)
        self._group: list[int] = []
        self._count = 0
        self._rise = nan

    def add(self, value: int) -> tuple[Signal, ...]:
        """Takes the next piece's value, and gives the patterns that begin with it."""
        self._values.append(value)
        self._group.append(value)
        if len(self._group) < self.subgroup:
            return ()
        group, self._group = self._group, []
        signals = self._add_point(sum(group) / self.subgroup, self._range_of(group))
        if self.control is None:
            self._baseline.extend(group)
            if self._count >= LEARNING_POINTS:
                self.control = control_from(list(self._baseline), self.subgroup)
        return signals

    def snapshot(self) -> ChartSnapshot:
        return ChartSnapshot(
            subgroup=self.subgroup,
            first=self._count - len(self._points) + 1,
            points=tuple(self._points),
            ranges=tuple(self._ranges),
            signalled=tuple(self._signalled),
            lines=self.control.lines(self.subgroup) if self.control else None,
            range_lines=self.control.range_lines(self.subgroup) if self.control else None,
            values=tuple(self._values),
        )

    def _range_of(self, group: list[int]) -> int | None:
        if self.subgroup > 1:
            return max(group) - min(group)
        return abs(self._values[-1] - self._values[-2]) if self._count else None

    def _add_point(self, mean: float, width: int | None) -> tuple[Signal, ...]:
        z = spread = nan
        if self.control:
            z = (mean - self.control.centre) / (self.control.sigma / sqrt(self.subgroup))
        if self.control and self.subgroup > 1:
            spread = (width or 0) / self.control.range_lines(self.subgroup).upper
        rise = mean - self._points[-1] if self._points else nan
        point = ChartPoint(z, rise, self._rise, spread)
        begun = [tracker.rule for tracker in self._trackers if tracker.add(point)]
        self._rise = rise
        self._count += 1
        self._points.append(mean)
        self._ranges.append(width)
        self._signalled.append(any(tracker.quiet_points == 0 for tracker in self._trackers))
        return tuple(
            Signal(rule.id, self._count, rule.message(self.subject, self.subgroup))
            for rule in begun
        )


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
