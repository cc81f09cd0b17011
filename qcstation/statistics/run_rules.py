"""The run rules, written once for the live chart and for whole batches."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from qcstation.errors import Refusal, suggest

QUIET_POINTS = 10
"""The points that must pass without a pattern before it is announced again."""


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


@dataclass(frozen=True)
class Rule:
    """A run rule. A point that meets `test` breaks it if `count` of the last `window` points do."""

    id: str
    count: int
    window: int
    test: Callable[[ChartPoint], Any]
    template: str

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


_COMMON = (
    *_zone_rules("beyond-limit", 1, 1, 3, "{side} its {limit} control limit"),
    *_zone_rules("two-of-three", 2, 3, 2, "near its {limit} control limit for 2 of 3 {{points}}"),
    *_zone_rules("four-of-five", 4, 5, 1, "well {side} its average for 4 of 5 {{points}}"),
    *trend_rules(6),
    Rule("range", 1, 1, lambda p: p.spread > 1, "varying more than usual from piece to piece"),
)
_NELSON_ONLY = (
    Rule("alternating", 12, 12, lambda p: p.rise * p.last_rise < 0, "up and down for 14 {points}"),
    Rule("hugging", 15, 15, lambda p: abs(p.z) <= 1, "unusually steady for 15 {points}"),
    Rule("mixture", 8, 8, lambda p: abs(p.z) > 1, "far from its average for 8 {points}"),
)
_RULES: dict[str, tuple[Rule, ...]] = {
    "western-electric": (*_COMMON, *_one_side_rules(8)),
    "nelson": (*_COMMON, *_one_side_rules(9), *_NELSON_ONLY),
    "none": (),
}
RULE_SETS = tuple(_RULES)


def rule_set(name: str) -> tuple[Rule, ...]:
    if name not in _RULES:
        raise Refusal(f"There are no run rules called {name!r}. {suggest(name, RULE_SETS)}")
    return _RULES[name]
