"""A programme in whole numbers, solved exactly by HiGHS."""

from collections.abc import Iterable, Mapping
from math import inf

from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

Sum = Mapping[int, int]
"""A weighted sum of unknowns: the weight of each, by its number."""

_SOLVED, _IMPOSSIBLE, _STUMBLED = 0, 2, 4


class Unsolved(Exception):
    """The solver ran out of time, or gave an answer that does not check."""


class Programme:
    def __init__(self) -> None:
        self._bounds: list[tuple[int, int]] = []
        self._rules: list[tuple[Sum, float, float]] = []

    def unknown(self, least: int, most: int) -> int:
        self._bounds.append((least, most))
        return len(self._bounds) - 1

    def require(self, terms: Sum, *, least: float = -inf, most: float = inf) -> None:
        self._rules.append((terms, least, most))

    def maximise(self, aim: Sum, seconds: float) -> list[int] | None:
        """The value of each unknown, or None if the rules cannot all hold."""
        entries = [
            (weight, row, unknown)
            for row, (terms, _, _) in enumerate(self._rules)
            for unknown, weight in terms.items()
        ]
        weights, rows, columns = zip(*entries, strict=True)
        size = len(self._bounds)
        rules = LinearConstraint(
            coo_array((weights, (rows, columns)), (len(self._rules), size), float).tocsr(),
            [least for _, least, _ in self._rules],
            [most for _, _, most in self._rules],
        )
        # Presolve halves the time, but now and then ends in an error of its own making.
        for presolve in (True, False):
            result = milp(
                [-aim.get(unknown, 0) for unknown in range(size)],
                integrality=[1] * size,
                bounds=Bounds(*zip(*self._bounds, strict=True)),
                constraints=rules,
                # By default HiGHS stops within 0.01 % of the best, which is ten sets in 100,000.
                options={"mip_rel_gap": 0, "time_limit": seconds, "presolve": presolve},
            )
            if result.status != _STUMBLED:
                break
        if result.status == _IMPOSSIBLE:
            return None
        if result.status != _SOLVED or result.x is None:
            raise Unsolved(result.message)
        # The solver works in floats, so its answer is checked again in whole numbers.
        values = [round(value) for value in result.x]
        if not all(least <= total(terms, values) <= most for terms, least, most in self._rules):
            raise Unsolved("The answer breaks a rule once rounded")
        return values


def total(terms: Sum, values: list[int]) -> int:
    return sum(weight * values[unknown] for unknown, weight in terms.items())


def each(unknowns: Iterable[int]) -> Sum:
    return dict.fromkeys(unknowns, 1)
