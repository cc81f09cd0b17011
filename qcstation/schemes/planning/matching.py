"""Serves as many housing and journal sets as a stock of half bearings allows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, combinations_with_replacement, repeat
from typing import NamedTuple

from qcstation.errors import Refusal
from qcstation.lengths import Range
from qcstation.schemes.grading import Graded
from qcstation.schemes.planning.integer_solver import Programme, Unsolved, each, total
from qcstation.schemes.scheme import Choices, Pair, Scheme, pair_text
from qcstation.schemes.selection import OutsideScheme, Part, graded_part, select_for

SOLVER_SECONDS = 120


class MeasuredSet(NamedTuple):
    id: str
    housing: int
    journal: int


class Options(NamedTuple):
    """What a set may take. Sets with equal options are interchangeable to the solver."""

    listed: Choices
    by_measurement: Choices = ()

    @property
    def pairs(self) -> Choices:
        return self.listed + self.by_measurement


@dataclass(frozen=True)
class Assignment:
    id: str
    pair: Pair
    choice: str
    """One of "preferred", "alternative" and "by measurement"."""
    clearance: Range


@dataclass(frozen=True)
class Match:
    assignments: tuple[Assignment, ...]
    unmatched: dict[str, str]
    """The reason, by the set's id."""
    left: dict[str, int]


def match(
    scheme: Scheme,
    sets: Sequence[MeasuredSet],
    stock: Mapping[str, int],
    *,
    by_measurement: bool = False,
) -> Match:
    """Among like sets, the earlier get the better pairs and the last go without."""
    options = options_for(scheme, sets, by_measurement=by_measurement)
    shares = allot(Counter(o for o in options if isinstance(o, Options)), stock)
    queues = {
        like: chain.from_iterable(map(repeat, like.pairs, counts))
        for like, counts in shares.items()
    }
    clearance = cache(lambda room, pair: scheme.clearance_with(Range(room, room), pair))
    left = {grade.name: stock.get(grade.name, 0) for grade in scheme.wall.grades}
    assignments, unmatched = [], {}
    for one, like in zip(sets, options, strict=True):
        if not isinstance(like, Options):
            unmatched[one.id] = like
        elif pair := next(queues[like], None):
            worst = clearance(one.housing - one.journal, pair)
            assignments.append(Assignment(one.id, pair, _choice(like, pair), worst))
            for name in pair:
                left[name] -= 1
        else:
            unmatched[one.id] = f"No stock is left for {' or '.join(map(pair_text, like.pairs))}."
    return Match(tuple(assignments), unmatched, left)


def options_for(
    scheme: Scheme, sets: Iterable[MeasuredSet], *, by_measurement: bool = False
) -> list[Options | str]:
    """For each set its options, or the reason why it is outside the scheme."""
    names = [grade.name for grade in scheme.wall.grades]
    every_pair = [scheme.arranged(pair) for pair in combinations_with_replacement(names, 2)]
    no_room = {pair: scheme.clearance_with(Range(0, 0), pair) for pair in every_pair}
    graded: Callable[[Graded, int], Part] = cache(lambda of, size: graded_part(scheme, of, size))

    @cache
    def widened(listed: Choices, room: int) -> Options:
        known = {*listed, *(pair[::-1] for pair in listed)}
        least, most = scheme.clearance.lower - room, scheme.clearance.upper - room
        fitting = (p for p, c in no_room.items() if least <= c.lower and c.upper <= most)
        return Options(listed, tuple(pair for pair in fitting if pair not in known))

    @cache
    def options(housing: int, journal: int) -> Options | str:
        try:
            selection = select_for(scheme, graded("housing", housing), graded("journal", journal))
        except OutsideScheme as reason:
            return str(reason)
        listed = selection.choices
        return widened(listed, housing - journal) if by_measurement else Options(listed)

    return [options(one.housing, one.journal) for one in sets]


def allot(wanted: Mapping[Options, int], stock: Mapping[str, int]) -> dict[Options, list[int]]:
    """How many of each kind of set take each of its pairs.

    The aims, each without loss to those before it: most sets served, most on their preferred
    pair, most on a listed pair, and alternatives as early in their lists as can be.
    """
    if not wanted:
        return {}
    programme = Programme()
    takers = {
        like: [programme.unknown(0, count) for _ in like.pairs] for like, count in wanted.items()
    }
    shells: dict[str, Counter[int]] = defaultdict(Counter)
    for like, unknowns in takers.items():
        programme.require(each(unknowns), most=wanted[like])
        for pair, unknown in zip(like.pairs, unknowns, strict=True):
            for name in pair:
                shells[name][unknown] += 1
    for name, use in shells.items():
        programme.require(use, most=stock.get(name, 0))

    listed = [unknowns[: len(like.listed)] for like, unknowns in takers.items()]
    aims = (
        each(chain(*takers.values())),
        each(unknowns[0] for unknowns in listed),
        each(chain(*listed)),
        {unknown: -place for unknowns in listed for place, unknown in enumerate(unknowns)},
    )
    values: list[int] | None = None
    for done, aim in enumerate(aims):
        if aim in aims[:done] or not any(aim.values()):
            continue
        try:
            values = programme.maximise(aim, SOLVER_SECONDS)
        except Unsolved as error:
            raise Refusal(f"The solver gave up ({error}). Match fewer sets at once.") from None
        assert values is not None, "serving no set, or the last answer, always fits"
        programme.require(aim, least=total(aim, values))
    assert values is not None
    return {like: [values[unknown] for unknown in unknowns] for like, unknowns in takers.items()}


def _choice(like: Options, pair: Pair) -> str:
    if pair == like.listed[0]:
        return "preferred"
    return "alternative" if pair in like.listed else "by measurement"
