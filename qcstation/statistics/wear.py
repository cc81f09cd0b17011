"""Forecasts how many pieces a wearing tool will make before its first reject."""

from bisect import bisect_left
from collections import deque
from dataclasses import dataclass
from math import erfc, exp, inf, log, pi, sqrt

from qcstation.lengths import Limits
from qcstation.statistics.control_limits import LEAST_SIGMA, OUTLIER_SIGMAS, usual_range

_SPANS = (12, 18, 27, 40, 60, 90, 135, 200, 300)
"""Lines are fitted to so many of the latest pieces: short for fast wear, long for slow."""
_CLEAR_SLOPE = 3.0
"""The standard errors by which a slope must differ from level."""
_REACH = 0.75
"""How many more it needs for each span that the forecast reaches ahead."""
_JUMP_MARGIN = 4.0
"""How much better a jump must fit than a line, in variances, to be taken for the cause."""
_JUMP_SIGMAS = 6
_JUMP_PIECES = 3
_MOST_PIECES = 1000
_LAST_WARNING = 10
_FEW = 15


@dataclass(frozen=True, slots=True)
class _Line:
    """The least-squares line through the latest `span` values."""

    span: int
    slope: float
    level: float
    """Its height at the latest value."""
    strength: float
    """The square root of the sum of squares that it explains."""


class WearForecast:
    """Warns when values drift towards a limit, and again each time the pieces left have halved.

    A value far from the one before is left out as an outlier. Three in a row mean that the machine
    was adjusted, and the forecast starts afresh.
    """

    def __init__(self, subject: str, limits: Limits) -> None:
        self._subject, self._limits = subject, limits
        self._start_afresh([])

    def add(self, value: int, step: float) -> str | None:
        """Takes the next value, and gives any warning that is due. `step` is the gauge's."""
        if self._count and abs(value - self._latest) <= _JUMP_SIGMAS * self._sigma(step):
            self._held = []
            self._keep(value)
            return self._warning(step)
        self._held.append(value)
        if self._count and len(self._held) == _JUMP_PIECES:
            self._start_afresh(self._held)
        elif len(self._held) == _SPANS[0]:
            low, high = usual_range(self._held, step, OUTLIER_SIGMAS)
            first, self._held = self._held, []
            for each in first:
                if low <= each <= high:
                    self._keep(each)
            return self._warning(step)
        return None

    def _start_afresh(self, held: list[int]) -> None:
        self._held = held
        """The first values, until there are enough to screen. After that, outliers in a row."""
        self._count: int = 0
        self._latest: int = 0
        self._sums = deque([(0, 0, 0)], maxlen=_SPANS[-1] + 1)
        """After each value, the running sums of values, of number times value, and of squared
        differences. They are whole numbers, so they lose nothing in a long batch."""
        self._warned = inf
        """The pieces left at the last warning."""
        self._level_for = 0

    def _keep(self, value: int) -> None:
        total, moment, squares = self._sums[-1]
        rise = value - self._latest if self._count else 0
        self._count += 1
        self._latest = value
        self._sums.append((total + value, moment + self._count * value, squares + rise * rise))

    def _sigma(self, step: float) -> float:
        """Sigma from successive differences, which a drift hardly widens."""
        squares = self._sums[-1][2] - self._sums[0][2]
        differences = min(self._count - 1, _SPANS[-1])
        return max(sqrt(squares / 2 / differences), step * LEAST_SIGMA, 1)

    def _warning(self, step: float) -> str | None:
        sigma, line = self._sigma(step), self._clearest_line()
        # An early sigma is itself unsure.
        evidence = line.strength / sigma - _CLEAR_SLOPE - _FEW / self._count
        if evidence < 0:
            self._level_for += 1
            if self._level_for > _SPANS[2]:
                self._warned = inf
            return None
        self._level_for = 0
        limit = self._limits.upper if line.slope > 0 else self._limits.lower
        if limit is None or self._warned <= _LAST_WARNING:
            return None
        # A size reads as a reject from half a step beyond the limit.
        room = ((limit - line.level) * (1 if line.slope > 0 else -1) + step / 2) / sigma
        rate = abs(line.slope) / sigma
        furthest = min(self._warned / 2, evidence / _REACH * line.span, _MOST_PIECES)
        if room <= 0 or not _reject_is_likely(room, rate, furthest):
            return None
        if self._best_jump(line.span) > line.strength**2 + _JUMP_MARGIN * sigma**2:
            return None
        self._warned = left = _pieces_left(room, rate)
        side = "upper" if line.slope > 0 else "lower"
        return f"{self._subject} drifting to its {side} limit, about {left} pieces left"

    def _clearest_line(self) -> _Line:
        total, moment, _ = self._sums[-1]
        best = (-1.0, 0, 0.0, 0)
        for longest in _SPANS:
            span = min(longest, self._count)
            before = self._sums[-1 - span]
            values = total - before[0]
            products = (2 * (moment - before[1]) - (2 * self._count - span + 1) * values) / 2
            slope = products * 12 / (span**3 - span)
            best = max(best, (slope * products, span, slope, values))
        explained, span, slope, values = best
        return _Line(span, slope, values / span + slope * (span - 1) / 2, sqrt(explained))

    def _best_jump(self, span: int) -> float:
        """The most of the sum of squares that one jump between two levels explains."""
        totals = [sums[0] for sums in self._sums][-1 - span :]
        mean = (totals[-1] - totals[0]) / span
        return max(
            (totals[n] - totals[0] - n * mean) ** 2 * span / (n * (span - n))
            for n in range(1, span)
        )


def _reject_is_likely(room: float, rate: float, pieces: float) -> bool:
    """Whether a reject is more likely than not among the next pieces.

    The mean is `room` sigmas from the limit, and nears it by `rate` sigmas a piece.
    """
    expected_rejects = (_normal_loss(room - rate * pieces) - _normal_loss(room)) / rate
    return expected_rejects >= log(2)


def _normal_loss(z: float) -> float:
    """The integral from z upwards of the share of a normal distribution that lies above."""
    return exp(-z * z / 2) / sqrt(2 * pi) - z * erfc(z / sqrt(2)) / 2


def _pieces_left(room: float, rate: float) -> int:
    """The median number of pieces until the first reject, as a round figure."""
    pieces = bisect_left(range(_MOST_PIECES), True, key=lambda n: _reject_is_likely(room, rate, n))
    return max(round(pieces, -1) if pieces > 20 else pieces, 2)
