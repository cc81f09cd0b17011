"""Forecasts how many pieces a wearing tool will make before its first reject."""

from bisect import bisect_left
from collections import deque
from dataclasses import dataclass
from functools import partial
from math import erfc, exp, pi, sqrt

from qcstation.lengths import Limits
from qcstation.statistics.control_limits import LEAST_SIGMA, OUTLIER_SIGMAS, usual_range

_SPANS = (8, 12, 18, 27, 40, 60, 90, 135, 200, 300)
"""Wear may have begun so many pieces ago. Short spans show fast wear, and long ones slow wear."""
_WINDOW = 3
"""The spans' worth of pieces that a ramp is fitted to, its own included."""
_CLEAR_SLOPE = 3.0
"""The standard errors by which a slope must differ from level."""
_UNSURE_SIGMA = 10
"""Over the count of values, how many more it needs while sigma itself is unsure."""
_REACH = 0.5
"""How many more it needs for each span that the forecast reaches ahead."""
_CLEAR_ADVANTAGE, _URGENT_ADVANTAGE = 3.0, -8.0
"""How much better than a single jump a ramp must fit, in variances."""
_URGENT_PIECES, _URGENT_CHANCE = 5, 0.005
"""A warning cannot wait once a reject among so many pieces has this chance."""
_FIRST_VALUES = 12
_JUMP_SIGMAS = 6
_JUMP_PIECES = 3
_MOST_PIECES = 1000
_LAST_WARNING = 10
_GRACE_PIECES = 20


@dataclass(frozen=True, slots=True)
class _Ramp:
    """A least-squares fit to the last `window` values: level, then sloping for `span` of them."""

    span: int
    window: int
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
        elif len(self._held) == _FIRST_VALUES:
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
        self._pieces_left = 0
        """What the last warning said, or 0 after a reject."""
        self._outlived_at = 0
        """The count at which that forecast is plainly past, and stops holding back the next."""

    def _keep(self, value: int) -> None:
        total, moment, squares = self._sums[-1]
        rise = value - self._latest if self._count else 0
        self._count += 1
        self._latest = value
        self._sums.append((total + value, moment + self._count * value, squares + rise * rise))
        if value not in self._limits:
            self._pieces_left, self._outlived_at = 0, self._count + _GRACE_PIECES

    def _sigma(self, step: float) -> float:
        """Sigma from successive differences, which a drift hardly widens."""
        squares = self._sums[-1][2] - self._sums[0][2]
        differences = min(self._count - 1, _SPANS[-1])
        return max(sqrt(squares / 2 / differences), step * LEAST_SIGMA, 1)

    def _warning(self, step: float) -> str | None:
        sigma, ramp = self._sigma(step), self._clearest_ramp()
        evidence = ramp.strength / sigma - _CLEAR_SLOPE - _UNSURE_SIGMA / self._count
        limit = self._limits.upper if ramp.slope > 0 else self._limits.lower
        if evidence <= 0 or limit is None:
            return None
        furthest = min(evidence / _REACH * ramp.span, _MOST_PIECES)
        if self._count < self._outlived_at:
            if self._pieces_left <= _LAST_WARNING:
                return None
            furthest = min(furthest, self._pieces_left / 2)
        # A size reads as a reject from half a step beyond the limit.
        room = ((limit - ramp.level) * (1 if ramp.slope > 0 else -1) + step / 2) / sigma
        rate = abs(ramp.slope) / sigma
        if room <= 0 or _reject_chance(room, rate, furthest) < 0.5:
            return None
        # A jump looks like a ramp for a while. Where there is time, later pieces tell them apart.
        advantage = (ramp.strength**2 - self._best_jump(ramp.window)) / sigma**2
        is_urgent = _reject_chance(room, rate, _URGENT_PIECES) > _URGENT_CHANCE
        if advantage < (_URGENT_ADVANTAGE if is_urgent else _CLEAR_ADVANTAGE):
            return None
        self._pieces_left = left = _pieces_left(room, rate)
        self._outlived_at = self._count + left + _GRACE_PIECES
        side = "upper" if ramp.slope > 0 else "lower"
        return f"{self._subject} drifting to its {side} limit, about {left} pieces left"

    def _clearest_ramp(self) -> _Ramp:
        count, sums = self._count, self._sums
        total, moment, _ = sums[-1]
        best = (-1.0, 0, 0, 0.0, 0.0)
        for longest in _SPANS:
            span, window = min(longest, count), min(_WINDOW * longest, count, _SPANS[-1])
            mean = (total - sums[-1 - window][0]) / window
            # The ramp is 0 before its span, and 1, 2, 3 and so on within it.
            total_before, moment_before, _ = sums[-1 - span]
            heights = span * (span + 1) / 2
            products = moment - moment_before - (count - span) * (total - total_before)
            covariance = products - heights * mean
            slope = covariance / (heights * (2 * span + 1) / 3 - heights**2 / window)
            if (explained := slope * covariance) > best[0]:
                best = explained, span, window, slope, mean + slope * (span - heights / window)
        explained, span, window, slope, level = best
        return _Ramp(span, window, slope, level, sqrt(explained))

    def _best_jump(self, window: int) -> float:
        """The most of the sum of squares that one jump between two levels explains."""
        totals = [sums[0] for sums in self._sums][-1 - window :]
        mean = (totals[-1] - totals[0]) / window
        return max(
            (totals[n] - totals[0] - n * mean) ** 2 * window / (n * (window - n))
            for n in range(1, window)
        )


def _reject_chance(room: float, rate: float, pieces: float) -> float:
    """The chance of a reject among the next pieces.

    The mean is `room` sigmas from the limit, and nears it by `rate` sigmas a piece.
    """
    expected_rejects = (_normal_loss(room - rate * pieces) - _normal_loss(room)) / rate
    return 1 - exp(-expected_rejects)


def _normal_loss(z: float) -> float:
    """The integral from z upwards of the share of a normal distribution that lies above."""
    return exp(-z * z / 2) / sqrt(2 * pi) - z * erfc(z / sqrt(2)) / 2


def _pieces_left(room: float, rate: float) -> int:
    """The median number of pieces until the first reject, as a round figure."""
    pieces = bisect_left(range(_MOST_PIECES), 0.5, key=partial(_reject_chance, room, rate))
    return max(round(pieces, -1) if pieces > 20 else pieces, 2)
