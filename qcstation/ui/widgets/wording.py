"""Sizes, points and reasons as the operator reads them: equal decimals, and the shop's words."""

import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, replace

from qcstation.inspection.judging import judge_point
from qcstation.inspection.plan import SUBJECTS, Characteristic, Plan, Point
from qcstation.inspection.verdicts import Reason, SecondSerial
from qcstation.lengths import NANOMETRES, Unit, round_quotient

_USUAL_PLACES: dict[Unit, int] = {"mm": 3, "um": 0, "in": 4}
_EXACT_PLACES = 8
"""The decimals that tell one nanometre from the next, even in inches."""
_FIRST_WORD = re.compile(r"(?:^|(?<=[;:] )|(?<=too far out for ))\w+(?=[ .])")


@dataclass(frozen=True)
class PlanSizeFormat:
    """Writes all the sizes of a plan with the same decimals, in its drawing's unit."""

    plan: Plan
    places: int

    @classmethod
    def of(cls, plan: Plan, steps: Mapping[str, int], seen: Iterable[int] = ()) -> "PlanSizeFormat":
        """The decimals of the finest gauge, or more if a limit has more.

        Until each gauge has shown its step, the sizes that were `seen` stand in for it.
        """
        unit, usual = NANOMETRES[plan.unit], _USUAL_PLACES[plan.unit]

        def places_of(size: int, most: int) -> int:
            return next((n for n in range(most) if size * 10**n % unit == 0), most)

        def places_for(step: int) -> int:
            return next((n for n in range(usual + 2) if unit <= step * 10**n), usual + 2)

        limits = [each.limits for each in plan.characteristics if each.limits]
        ends = [end for each in limits for end in (each.lower, each.upper) if end is not None]
        places = [places_of(end, usual + 1) for end in ends]
        places += [places_for(steps[gauge]) for gauge in plan.gauges if gauge in steps]
        if not plan.gauges or not steps.keys() >= set(plan.gauges):
            places += [usual, *(places_of(size, usual + 1) for size in seen)]
        return cls(plan, max(places))

    def text(self, size: float) -> str:
        """A size that is not a reading, such as a limit."""
        digits = self._digits(round(size))
        whole, part = divmod(abs(digits), 10**self.places)
        decimals = f".{part:0{self.places}}" if self.places else ""
        return f"{'-' if digits < 0 else ''}{whole}{decimals}"

    def reading(self, point: Point, size: int) -> str:
        """A point's size. It gets more decimals only where rounding would belie its verdict."""
        rounded = round_quotient(self._digits(size) * NANOMETRES[self.plan.unit], 10**self.places)
        if rounded == size or self.places >= _EXACT_PLACES:
            return self.text(size)
        if self._outcome(point, rounded) == self._outcome(point, size):
            return self.text(size)
        return replace(self, places=self.places + 1).reading(point, size)

    def limits(self, characteristic: Characteristic) -> str:
        if not (limits := characteristic.limits):
            return ""
        lower, upper = (self.text(end or 0) for end in (limits.lower, limits.upper))
        if limits.range:
            return f"{lower} to {upper}"
        return f"at most {upper}" if limits.lower is None else f"at least {lower}"

    def limit_texts(self, characteristic: Characteristic) -> list[str]:
        """The lower and the upper limit. One that is absent is empty."""
        limits = characteristic.limits
        ends = (limits.lower, limits.upper) if limits else (None, None)
        return ["" if end is None else self.text(end) for end in ends]

    def _digits(self, size: int) -> int:
        return round_quotient(size * 10**self.places, NANOMETRES[self.plan.unit])

    def _outcome(self, point: Point, size: int) -> object:
        sorting = self.plan.sorting_on(point.characteristic)
        return judge_point(self.plan, point, size).verdict, sorting and sorting.grading.grade(size)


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


def reason_text(reason: Reason) -> str:
    """A reason with the shop's word in place of the drawing's symbol."""
    return str(reason) if isinstance(reason, SecondSerial) else in_shop_words(str(reason))


def in_shop_words(text: str, symbols: Container[str] = SUBJECTS) -> str:
    """A message with the shop's word for each of these symbols that begins a clause."""

    def word(found: re.Match[str]) -> str:
        return SUBJECTS.get(found[0], found[0]) if found[0] in symbols else found[0]

    return _FIRST_WORD.sub(word, text)
