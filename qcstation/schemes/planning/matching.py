"""Serves as many housing and journal sets as a stock of half bearings allows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, combinations_with_replacement, product, repeat
from typing import NamedTuple

from qcstation.errors import Refusal
from qcstation.lengths import Range
from qcstation.schemes.grading import PartKind, grade_names
from qcstation.schemes.planning.integer_solver import (
    IntegerProgramme,
    SolverError,
    evaluate,
    sum_of,
)
from qcstation.schemes.scheme import Choices, Pair, Scheme, pair_text
from qcstation.schemes.selection import GradedPart, OutsideScheme, graded_part, select_for_parts

SOLVER_SECONDS = 120


class MeasuredSet(NamedTuple):
    """A housing and the journal that will run in it, with their diameters in nanometres."""

    id: str
    housing: int
    journal: int


class Options(NamedTuple):
    """The pairs that a set may take. Sets with equal options are one group to the solver."""

    listed: Choices
    """The scheme's choices for the set."""
    by_measurement: Choices = ()
    """Other pairs that keep the clearance with the set's measured diameters."""

    @property
    def pairs(self) -> Choices:
        return self.listed + self.by_measurement


@dataclass(frozen=True)
class Assignment:
    """The pair that one set gets, and the clearance that it gives."""

    id: str
    pair: Pair
    choice: str
    """One of "preferred", "alternative" and "by measurement"."""
    clearance: Range | None


@dataclass(frozen=True)
class MatchResult:
    """The sets that got a pair, those that did not, and the stock that is left."""

    assignments: tuple[Assignment, ...]
    unmatched: dict[str, str]
    """Why a set got no pair, by the set's id."""
    left: dict[str, int]
    """By the names of `Scheme.shells`, as the stock is given."""


def match(
    scheme: Scheme,
    sets: Sequence[MeasuredSet],
    stock: Mapping[str, int],
    *,
    by_measurement: bool = False,
) -> MatchResult:
    """Assigns pairs from the stock, so that as many sets as possible get one.

    Among sets with equal options, the earlier get the better pairs and the last go without. With
    `by_measurement`, a set may take an unlisted pair that keeps its clearance.
    """
    options = options_for(scheme, sets, by_measurement=by_measurement)
    shares = allot(scheme, Counter(o for o in options if isinstance(o, Options)), stock)
    queues = {
        group: chain.from_iterable(map(repeat, group.pairs, counts))
        for group, counts in shares.items()
    }
    clearance = cache(lambda room, pair: scheme.clearance_with(Range(room, room), pair))
    shells_in = cache(scheme.shells_in)
    left = {name: stock.get(name, 0) for name in scheme.shells}
    assignments, unmatched = [], {}
    for one, group in zip(sets, options, strict=True):
        if not isinstance(group, Options):
            unmatched[one.id] = group
        elif pair := next(queues[group], None):
            worst = clearance(one.housing - one.journal, pair)
            assignments.append(Assignment(one.id, pair, _choice_label(group, pair), worst))
            for name, count in shells_in(pair).items():
                left[name] -= count
        else:
            unmatched[one.id] = f"No stock is left for {' or '.join(map(pair_text, group.pairs))}."
    return MatchResult(tuple(assignments), unmatched, left)


def options_for(
    scheme: Scheme, sets: Iterable[MeasuredSet], *, by_measurement: bool = False
) -> list[Options | str]:
    """For each set its options, or the reason why it is outside the scheme."""
    scheme.require_pairs()
    scheme.grading("housing")
    scheme.grading("journal")
    rooms = _rooms_by_pair(scheme) if by_measurement else {}
    part_of_size: Callable[[PartKind, int], GradedPart] = cache(
        lambda of, size: graded_part(scheme, of, size)
    )

    @cache
    def with_unlisted_pairs(listed: Choices, room: int) -> Options:
        known = {*listed, *(pair[::-1] for pair in listed if not scheme.lower_wall)}
        fitting = (pair for pair, (least, most) in rooms.items() if least <= room <= most)
        return Options(listed, tuple(pair for pair in fitting if pair not in known))

    @cache
    def options(housing: int, journal: int) -> Options | str:
        try:
            selection = select_for_parts(
                scheme, part_of_size("housing", housing), part_of_size("journal", journal)
            )
        except OutsideScheme as reason:
            return str(reason)
        listed = selection.choices
        return with_unlisted_pairs(listed, housing - journal) if by_measurement else Options(listed)

    return [options(one.housing, one.journal) for one in sets]


def _rooms_by_pair(scheme: Scheme) -> dict[Pair, tuple[int, int]]:
    """For every pair there could be, the least and most room in which it keeps the clearance."""
    upper, lower = map(grade_names, scheme.walls)
    pairs = product(upper, lower) if scheme.lower_wall else combinations_with_replacement(upper, 2)
    rooms = {}
    for pair in map(scheme.arranged, pairs):
        required, with_no_room = scheme.clearance, scheme.clearance_with(Range(0, 0), pair)
        if not (required and with_no_room):
            raise Refusal(
                f"The scheme gives no {scheme.missing_figures}, so only its listed pairs can be "
                "used. Leave out --by-measurement."
            )
        rooms[pair] = required.lower - with_no_room.lower, required.upper - with_no_room.upper
    return rooms


def allot(
    scheme: Scheme, wanted: Mapping[Options, int], stock: Mapping[str, int]
) -> dict[Options, list[int]]:
    """Shares out the stock: for each group of sets, how many take each of its pairs.

    The aims, each without loss to those before it: most sets served, most on their preferred
    pair, most on a listed pair, and alternatives as early in their lists as can be.
    """
    if not wanted:
        return {}
    programme = IntegerProgramme()
    takers = {
        group: [programme.add_unknown(0, count) for _ in group.pairs]
        for group, count in wanted.items()
    }
    shells: dict[str, Counter[int]] = defaultdict(Counter)
    for group, unknowns in takers.items():
        programme.require(sum_of(unknowns), most=wanted[group])
        for pair, unknown in zip(group.pairs, unknowns, strict=True):
            for name, count in scheme.shells_in(pair).items():
                shells[name][unknown] = count
    for name, use in shells.items():
        programme.require(use, most=stock.get(name, 0))

    listed = [unknowns[: len(group.listed)] for group, unknowns in takers.items()]
    aims = (
        sum_of(chain(*takers.values())),
        sum_of(unknowns[0] for unknowns in listed),
        sum_of(chain(*listed)),
        {unknown: -place for unknowns in listed for place, unknown in enumerate(unknowns)},
    )
    values: list[int] | None = None
    for done, aim in enumerate(aims):
        if aim in aims[:done] or not any(aim.values()):
            continue
        try:
            values = programme.maximise(aim, SOLVER_SECONDS)
        except SolverError as error:
            raise Refusal(f"The solver gave up ({error}). Match fewer sets at once.") from None
        assert values is not None, "serving no set, or the last answer, always fits"
        programme.require(aim, least=evaluate(aim, values))
    assert values is not None
    return {group: [values[unknown] for unknown in unknowns] for group, unknowns in takers.items()}


def _choice_label(group: Options, pair: Pair) -> str:
    if pair == group.listed[0]:
        return "preferred"
    return "alternative" if pair in group.listed else "by measurement"
