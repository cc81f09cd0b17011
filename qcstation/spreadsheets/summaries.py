"""Notices summaries and limits that have no label, by their numbers alone."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import mul
from statistics import median

from qcstation.spreadsheets.numbers import split_unit
from qcstation.spreadsheets.rows import Row

Numbers = Sequence[float | None]
Limits = Mapping[str, float]

_MOST_SUMMARIES = 6
_KEPT = 500
"""So many rows at each end of a table are kept. Of those between, only the totals are."""
_DECIMALS = 7
_TOO_RARE = 1e-5
"""A match with a smaller chance than this is taken for no accident."""
_TOO_COMMON = 0.5
"""A row that matches as often as this is not worth telling."""


@dataclass(frozen=True)
class Match:
    """Rows that equal summaries of the others, or limits. Each is named by its place."""

    names: dict[int, str]
    chance: float
    """Roughly how often ordinary readings would match so."""

    @property
    def is_sure(self) -> bool:
        return self.chance < _TOO_RARE


@dataclass(frozen=True)
class _Totals:
    count: int = 0
    total: float = 0
    squares: float = 0
    least: float = math.inf
    most: float = -math.inf

    def plus(self, values: Sequence[float]) -> "_Totals":
        return _Totals(
            self.count + len(values),
            self.total + math.fsum(values),
            self.squares + sum(map(mul, values, values)),
            min([self.least, *values]),
            max([self.most, *values]),
        )


class EndRows:
    """Takes in a table's rows, and then tells whether the first or the last sum up the others."""

    def __init__(self, limits: Mapping[int, Limits]) -> None:
        """`limits` has the index of each column of sizes, with any limits that it has."""
        self._limits = limits
        self._lines: list[int] = []
        self._columns: dict[int, list[float | None]] = {index: [] for index in limits}
        self._between = dict.fromkeys(limits, _Totals())

    def add(self, rows: Sequence[Row]) -> None:
        if not self._limits:
            return
        self._lines += [row.line for row in rows]
        del self._lines[_KEPT:-_KEPT]
        for index, values in self._columns.items():
            values += map(_number, [row.cells[index] for row in rows])
            self._between[index] = self._between[index].plus(_present(values[_KEPT:-_KEPT]))
            del values[_KEPT:-_KEPT]

    def match(self) -> Match | None:
        rows = dict(zip(self._lines, zip(*self._columns.values(), strict=True), strict=True))
        return match_ends(rows, list(self._limits.values()), list(self._between.values()))


def match_ends(
    rows: Mapping[int, Numbers], limits: Sequence[Limits] = (), between: Sequence[_Totals] = ()
) -> Match | None:
    """The first or last rows that are least likely to be readings, if any match in every column."""
    likeliest = []
    for places in list(rows), list(rows)[::-1]:
        matches = []
        for count in range(1, min(_MOST_SUMMARIES, len(places) - 2) + 1):
            ends = {place: rows[place] for place in places[:count]}
            matches.append(_match(ends, [rows[p] for p in places[count:]], limits, between))
        likeliest += sorted(filter(None, matches), key=lambda match: match.chance)[:1]
    found = [match for match in likeliest if match.is_sure] or likeliest
    names = sorted(each for match in found for each in match.names.items())
    return Match(dict(names), min(match.chance for match in found)) if found else None


def _match(
    ends: Mapping[int, Numbers],
    others: Sequence[Numbers],
    limits: Sequence[Limits],
    between: Sequence[_Totals],
) -> Match | None:
    """What each of these rows is of the others, if every one is something different."""
    chances: dict[int, dict[str, float]] = {}
    for index in range(len(others[0])):
        values = _present([row[index] for row in others])
        totals = (between[index] if between else _Totals()).plus(values)
        for place, row in ends.items():
            if (value := row[index]) is None or len(values) < 2:
                continue
            found = _chances(value, values, totals, limits[index] if limits else {})
            known = chances.get(place, dict.fromkeys(found, 1.0))
            chances[place] = {name: known[name] * found[name] for name in found if name in known}
            if not chances[place]:
                return None
    names: dict[int, str] = {}
    chance = 1.0
    for place, row in ends.items():
        free = [
            (p, name) for name, p in chances.get(place, {}).items() if name not in names.values()
        ]
        if not free:
            return None
        least, names[place] = min(free, key=lambda each: each[0])
        if len(others) == 2:  # too few in each column to show how fine the readings are
            least *= _chance_of_digits(_present(row), _present([*others[0], *others[1]]))
        # Columns may rise and fall together, so a row that others equal is not so rare.
        least = max(least, others.count(row) / len(others))
        if least >= _TOO_COMMON:
            return None
        chance *= least
    return Match(names, chance)


def _chances(
    value: float, others: Sequence[float], totals: _Totals, limits: Limits
) -> dict[str, float]:
    """What a value equals, each with the chance that a reading would."""
    mean = totals.total / totals.count
    sigma = math.sqrt(max(0, totals.squares - totals.total * mean) / (totals.count - 1))
    ties, finest = others.count(value) / len(others), max(map(_decimals, set(others)))
    spread = {"range": totals.most - totals.least, "standard deviation": sigma}
    rounded = {"mean": mean, "median": median(others), **spread}
    chances: dict[str, float] = {}
    # A summary may be rounded as the readings are, or more, or less.
    for decimals in sorted({_decimals(value), max(_decimals(value), finest)}):
        step = 10.0**-decimals
        # A normal curve is 1 / (2.5 sigma) high at its middle.
        near = max(ties, step / max(step, 2.5 * sigma)) * _chance_of_digits([value], others)
        chances |= {name: near for name, x in rounded.items() if abs(value - x) < 0.5001 * step}
    exact = {**limits, "minimum": totals.least, "maximum": totals.most}
    return chances | {name: ties or 1 / len(others) for name, x in exact.items() if value == x}


def _chance_of_digits(values: Sequence[float], others: Sequence[float]) -> float:
    """The chance that readings all lack the last digit that a mean of them may have."""
    different = set(others)
    finest = max(map(_decimals, different))
    more = {f"{value:.{_DECIMALS}f}".partition(".")[2][finest:].rstrip("0") for value in values}
    if len(others) < 3 or more <= {""}:
        return 1
    # A gauge that steps by 5 or by 2 often shows a last digit of 0.
    share = 0.5 if more <= {"", "5"} else 0.2 if more <= {"", *"2468"} else 0.1
    return share ** min(len(different), 20)


def _decimals(value: float) -> int:
    return len(f"{value:.{_DECIMALS}f}".rstrip("0").partition(".")[2])


def _present(values: Numbers) -> list[float]:
    return [value for value in values if value is not None]


@lru_cache(maxsize=4096)
def _number(cell: str) -> float | None:
    try:
        number = float(cell and split_unit(cell)[0].replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return number if abs(number) < 1e9 else None
