"""Gives a typed line to the keyboard gauge that is due."""

from collections.abc import Mapping

from qcstation.bench.machine.states import Mastering, State
from qcstation.bench.mastering import GaugeReadiness
from qcstation.bench.typed.lines import LineKind, classify, why_garbled
from qcstation.errors import Refusal
from qcstation.gauges.decoding import decode
from qcstation.gauges.events import Indication
from qcstation.gauges.gauge import KEYBOARD, Gauge
from qcstation.inspection.judging import is_wild
from qcstation.inspection.plan import Point
from qcstation.lengths import MM

_NEAR = MM // 2
_LONGEST_SIZE = 100 * MM


class KeyboardGauges:
    """The gauges that type. One that the job does not use can still type into it."""

    def __init__(self, station_gauges: Mapping[str, Gauge], readiness: GaugeReadiness) -> None:
        self._any = any(gauge.protocol == KEYBOARD for gauge in station_gauges.values())
        self._readiness = readiness
        self._gauges = {g.name: g for g in readiness.gauges.values() if g.protocol == KEYBOARD}

    def point_due(self, state: State) -> Point | None:
        """The first point that waits for a keyboard gauge, else any that such a gauge reads."""
        masters = state.phase.points if isinstance(state.phase, Mastering) else ()
        points = (*masters, *state.piece.empty_points, *reversed(state.piece.plan.points))
        return next((point for point in points if point.gauge in self._gauges), None)

    def classify(self, line: str, state: State) -> LineKind:
        if not self._any:
            return LineKind.SCAN
        return classify(line, lambda number: self.could_be_reading(number, state))

    def decode(self, line: str, state: State) -> Indication:
        """The value of a line that is not a scan."""
        if self.classify(line, state) is LineKind.GARBLED:
            raise Refusal(why_garbled(line))
        if not (point := self.point_due(state)):
            raise Refusal(f'"{line}" looks like a reading, but no keyboard gauge reads this part.')
        return decode(self._gauges[point.gauge], " ".join(line.split()).encode())

    def could_be_reading(self, number: str, state: State) -> bool:
        """Whether a number would be a size within or near the limits of the point that is due."""
        if not (point := self.point_due(state)):
            return False
        try:
            value = decode(self._gauges[point.gauge], number.encode()).value
        except Refusal:
            return False
        size = self._readiness.size(state.piece.plan, point, value)
        if not (limits := point.characteristic.limits):
            return abs(size) < _LONGEST_SIZE and not is_wild(point.characteristic, size)
        return abs(limits.excess(size)) <= max(_NEAR, limits.range.width if limits.range else 0)
