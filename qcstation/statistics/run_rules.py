"""The run rules, written once for the live chart and for whole batches.

Lengths count points, not steps. A point on a line is not beyond it, a point on the centre line ends
a run, and a tie ends a trend. The point that completes a pattern must itself be part of it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import nan, sqrt
from typing import Any, NamedTuple

from qcstation.errors import Refusal, suggest

QUIET_POINTS = 10
"""The points that must pass without a pattern before it is announced again."""

AVERAGE_WEIGHT = 0.2
"""The share of the newest point in the moving average that the `shift` rule watches."""
LARGEST_SCORE = 3.0
"""A point further out counts as this many sigmas in that average, so one outlier is no shift."""
SHIFT = 2.78 * sqrt(AVERAGE_WEIGHT / (2 - AVERAGE_WEIGHT))
"""The average beyond which a process has shifted: 2.78 of that average's own sigmas."""


class ChartPoint(NamedTuple):
    """The inputs of the rules: floats for one point, or arrays for a batch. NaN meets no rule."""

    z: Any
    """Distance from the centre line, in sigmas of the plotted point."""
    rise: Any
    """The point less the one before it."""
    last_rise: Any
    """The rise of the point before."""
    spread: Any
    """A subgroup's range, as a share of its upper control limit.

    Moving ranges are not judged: they would repeat every outlier and add half as many false
    alarms again.
    """
    average: Any = nan
    """The exponentially weighted moving average (EWMA) of the points, in their sigmas."""


@dataclass(frozen=True)
class Rule:
    """A run rule. A point that meets `test` breaks it if `count` of the last `window` points do."""

    id: str
    count: int
    window: int
    test: Callable[[ChartPoint], Any]
    template: str

    @property
    def name(self) -> str:
        """What a part asks for it by. Runs of eight and of nine are both reported as `run`."""
        return "run-of-nine" if (self.id, self.count) == ("run", 9) else self.id

    def message(self, subject: str, subgroup: int) -> str:
        points = "pieces" if subgroup == 1 else "subgroups"
        return f"{subject} {self.template.format(points=points)}"


@dataclass(frozen=True, slots=True)
class Signal:
    """The announcement that a point begins a pattern that breaks a rule."""

    rule: str
    point: int
    """The number of the piece or subgroup on the chart, from 1."""
    message: str


def _zone_rules(id: str, count: int, window: int, sigmas: int, template: str) -> tuple[Rule, Rule]:
    """The rules that `count` of `window` points lie over `sigmas` above the centre, or below it.

    Each side has its own rule, so that a high point and a low one never add up.
    """
    return (
        Rule(
            id, count, window, lambda p: p.z > sigmas, template.format(side="above", limit="upper")
        ),
        Rule(
            id, count, window, lambda p: p.z < -sigmas, template.format(side="below", limit="lower")
        ),
    )


def _one_side_rules(length: int) -> tuple[Rule, Rule]:
    """The rules that `length` points in a row lie above the centre line, or below it."""
    return _zone_rules(
        "run", length, length, 0, f"{{side}} its average for {length} {{{{points}}}}"
    )


def trend_rules(length: int) -> tuple[Rule, Rule]:
    """The rules that `length` points in a row rise, or fall. That is one step fewer than points."""
    steps = length - 1
    return (
        Rule("trend", steps, steps, lambda p: p.rise > 0, f"rising for {length} {{points}}"),
        Rule("trend", steps, steps, lambda p: p.rise < 0, f"falling for {length} {{points}}"),
    )


_RULES = (
    *_zone_rules("beyond-limit", 1, 1, 3, "{side} its {limit} control limit"),
    *_zone_rules("two-of-three", 2, 3, 2, "near its {limit} control limit for 2 of 3 {{points}}"),
    *_zone_rules("four-of-five", 4, 5, 1, "well {side} its average for 4 of 5 {{points}}"),
    *trend_rules(6),
    Rule("range", 1, 1, lambda p: p.spread > 1, "varying more than usual from piece to piece"),
    *_one_side_rules(8),
    *_one_side_rules(9),
    Rule("alternating", 12, 12, lambda p: p.rise * p.last_rise < 0, "up and down for 14 {points}"),
    Rule("hugging", 15, 15, lambda p: abs(p.z) <= 1, "unusually steady for 15 {points}"),
    Rule("mixture", 8, 8, lambda p: abs(p.z) > 1, "far from its average for 8 {points}"),
    Rule("shift", 1, 1, lambda p: p.average > SHIFT, "has shifted up"),
    Rule("shift", 1, 1, lambda p: p.average < -SHIFT, "has shifted down"),
    # A true shift that follows hard on a false signal would otherwise never be announced.
    Rule("lasting-shift", 20, 25, lambda p: p.average > SHIFT, "is still shifted up"),
    Rule("lasting-shift", 20, 25, lambda p: p.average < -SHIFT, "is still shifted down"),
)
WEAR = "wear"
"""The one rule that is no pattern of points. `wear.py` has it."""

DEFAULT_RULES = "shift-and-wear"
_CLASSIC = ("beyond-limit", "two-of-three", "four-of-five", "trend", "range")
_SETS = {
    DEFAULT_RULES: ("beyond-limit", "range", "shift", "lasting-shift", WEAR),
    "western-electric": (*_CLASSIC, "run"),
    "nelson": (*_CLASSIC, "run-of-nine", "alternating", "hugging", "mixture"),
    "none": (),
}
RULE_SETS = tuple(_SETS)
RULE_NAMES = (*dict.fromkeys(rule.name for rule in _RULES), WEAR)


def rule_names(rules: str) -> frozenset[str]:
    """The single rules in a selection, which is names of sets and rules with commas between."""
    names: set[str] = set()
    for word in rules.split(","):
        name = word.strip().casefold()
        if name not in _SETS and name not in RULE_NAMES:
            remedy = suggest(name, (*RULE_SETS, *RULE_NAMES))
            raise Refusal(f"There are no run rules called {word.strip()!r}. {remedy}")
        names.update(_SETS.get(name, [name]))
    return frozenset(names)


def watches_average(rules: str) -> bool:
    """Whether a selection has a rule on the moving average."""
    return not rule_names(rules).isdisjoint({"shift", "lasting-shift"})


def rule_set(rules: str) -> tuple[Rule, ...]:
    """The patterns of a selection, in the order in which they are announced."""
    names = rule_names(rules)
    return tuple(rule for rule in _RULES if rule.name in names)


def selection(words: Iterable[str]) -> str:
    """Names of sets and rules as the one text that a plan stores. An unknown name is refused."""
    rules = ",".join(words)
    rule_names(rules)
    return ",".join(sorted({word.strip().casefold() for word in rules.split(",")}))
