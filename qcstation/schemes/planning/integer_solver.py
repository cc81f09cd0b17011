"""Integer linear programming, solved exactly by HiGHS."""

from collections.abc import Iterable, Mapping
from math import inf

from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

WeightedSum = Mapping[int, int]
"""A sum of unknowns: the weight of each, by its number."""

_SOLVED, _INFEASIBLE, _INTERNAL_ERROR = 0, 2, 4


class SolverError(Exception):
    """The solver ran out of time, or gave an answer that does not check."""


class IntegerProgramme:
    """Whole-number unknowns, and linear rules that they must keep."""

    def __init__(self) -> None:
        self._bounds: list[tuple[int, int]] = []
        self._rules: list[tuple[WeightedSum, float, float]] = []

    def add_unknown(self, least: int, most: int) -> int:
        """Adds an unknown with these bounds, and returns its number."""
        self._bounds.append((least, most))
        return len(self._bounds) - 1

    def require(self, terms: WeightedSum, *, least: float = -inf, most: float = inf) -> None:
        """Adds the rule that a sum stays within these bounds."""
        self._rules.append((terms, least, most))

    def maximise(self, aim: WeightedSum, seconds: float) -> list[int] | None:
        """The unknowns' values that make `aim` greatest, or None if the rules cannot all hold."""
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
            if result.status != _INTERNAL_ERROR:
                break
        if result.status == _INFEASIBLE:
            return None
        if result.status != _SOLVED or result.x is None:
            raise SolverError(result.message)
        # The solver works in floats, so its answer is checked again in whole numbers.
        values = [round(value) for value in result.x]
        if not all(least <= evaluate(terms, values) <= most for terms, least, most in self._rules):
            raise SolverError("The answer breaks a rule once rounded")
        return values


def evaluate(terms: WeightedSum, values: list[int]) -> int:
    return sum(weight * values[unknown] for unknown, weight in terms.items())


def sum_of(unknowns: Iterable[int]) -> WeightedSum:
    return dict.fromkeys(unknowns, 1)
