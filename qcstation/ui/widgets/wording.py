"""Sizes, points and reasons as the operator reads them: equal decimals, and the shop's words."""

import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass

from qcstation.inspection.plan import SUBJECTS, Characteristic, Plan, Point
from qcstation.inspection.verdicts import Reason, SecondSerial
from qcstation.records.size_format import SizeFormat, exact_places, size_format

_UNKNOWN_STEP = 100
"""The nanometres that a gauge is taken to count in, until it has shown its step."""
_FIRST_WORD = re.compile(r"(?:^|(?<=[;:] )|(?<=too far out for ))\w+(?=[ .])")


@dataclass(frozen=True)
class PlanSizeFormat:
    """The format of each of a plan's characteristics, by its name."""

    plan: Plan
    formats: Mapping[str, SizeFormat]

    @classmethod
    def of(cls, plan: Plan, steps: Mapping[str, int], seen: Iterable[int] = ()) -> "PlanSizeFormat":
        """The formats for the sizes that were `seen`, and for any from gauges of these steps."""
        longest = max(seen, key=lambda size: exact_places([size], plan.unit), default=0)

        def format_of(own: Characteristic) -> SizeFormat:
            gauges = plan.gauges if own.formula else own.gauges
            known = [steps[gauge] for gauge in gauges if gauge in steps]
            step = min(known, default=_UNKNOWN_STEP)
            return size_format(own, [longest, *known], lambda: step, plan)

        return cls(plan, {each.name: format_of(each) for each in plan.characteristics})

    def reading(self, point: Point, size: int) -> str:
        return self.formats[point.characteristic.name].text(size)

    def limits(self, characteristic: Characteristic) -> str:
        limits = characteristic.limits
        return self.formats[characteristic.name].range_text(limits) if limits else ""

    def limit_texts(self, characteristic: Characteristic) -> list[str]:
        """The lower and the upper limit. One that is absent is empty."""
        limits, sizes = characteristic.limits, self.formats[characteristic.name]
        ends = (limits.lower, limits.upper) if limits else (None, None)
        return ["" if end is None else sizes.exact_text(end) for end in ends]


def excess(plan: Plan, characteristic: Characteristic, size: float) -> int:
    """How far a size lies outside its limits as it is judged, after any rounding by a scheme."""
    sorting, limits = plan.sorting_on(characteristic), characteristic.limits
    judged = sorting.grading.rounded(round(size)) if sorting else round(size)
    return limits.excess(judged) if limits else 0


def subject(characteristic: Characteristic) -> str:
    """The shop's word for a characteristic, as a heading. A name of the user's own is kept."""
    name = characteristic.name
    return SUBJECTS[name].capitalize() if name in SUBJECTS else name


def point_name(point: Point, *, symbol: bool = False) -> str:
    """A point as a heading, such as "Wall, front", or with its `symbol` "Wall s3, front"."""
    own = point.characteristic
    return ", ".join(filter(None, (own.title if symbol else subject(own), point.name)))


def shorten_name(head: str, tail: str, width: int) -> str:
    """A name in two parts, of which the first is cut so that the second is kept."""
    head, room = head.replace(" diameter", " dia."), max(width - len(tail), 4)
    return (head if len(head) <= room else f"{head[: room - 1]}…") + tail


def short_serial(serial: str, width: int) -> str:
    """A serial cut at its start, since its end is what tells it from the next."""
    return serial if len(serial) <= width else f"…{serial[1 - width :]}"


def with_clock_remedy(problem: str, remedy: str) -> str:
    """A problem with the clock, with the screen's remedy in place of the command."""
    return re.sub(r"with `qcstation clock.*`", remedy, problem)


def reason_text(reason: Reason) -> str:
    """A reason with the shop's word in place of the drawing's symbol."""
    return str(reason) if isinstance(reason, SecondSerial) else in_shop_words(str(reason))


def in_shop_words(text: str, symbols: Container[str] = SUBJECTS) -> str:
    """A message with the shop's word for each of these symbols that begins a clause."""

    def word(found: re.Match[str]) -> str:
        return SUBJECTS.get(found[0], found[0]) if found[0] in symbols else found[0]

    return _FIRST_WORD.sub(word, text)
