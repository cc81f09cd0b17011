"""Forecasts how many half bearings of each grade a build needs."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, sqrt
from statistics import NormalDist

from qcstation.errors import Refusal
from qcstation.lengths import Range
from qcstation.schemes.grading import Grading
from qcstation.schemes.planning.matching import MeasuredSet, Options, allot, options_for
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme import Choices, Scheme

Mix = Mapping[Choices, float]
"""The share of all sets that gets each list of pairs. The rest are outside the scheme."""

_SLICES = 4000
_LEAST_SHARE_INSIDE = 0.001
_Z_95 = NormalDist().inv_cdf(0.95)


@dataclass(frozen=True)
class Normal:
    """A normal distribution of diameters, in nanometres."""

    mean: int
    sigma: int

    def __post_init__(self) -> None:
        if self.sigma <= 0:
            raise Refusal("A standard deviation must be above zero. Give it in mm, like 0.003.")

    def share(self, sizes: Range) -> float:
        """The share of diameters that lie within `sizes`."""
        cdf = NormalDist(self.mean, self.sigma).cdf
        return cdf(sizes.upper + 0.5) - cdf(sizes.lower - 0.5)

    def shares_by_size(self, sizes: Range) -> Mapping[int, float]:
        """The share in each thin slice of the sizes, by the slice's middle."""
        step = sizes.width // _SLICES + 1
        starts = range(sizes.lower, sizes.upper + 1, step)
        slices = (Range(start, min(start + step - 1, sizes.upper)) for start in starts)
        return {int(piece.middle): self.share(piece) for piece in slices}


class Samples:
    """The distribution of measured diameters in nm, taken as they are, with no curve fitted."""

    def __init__(self, sizes: Sequence[int]) -> None:
        if not sizes:
            raise Refusal("There are no measured diameters to forecast from. Measure some first.")
        self._sizes = sorted(sizes)

    def share(self, sizes: Range) -> float:
        return len(self._indices_within(sizes)) / len(self._sizes)

    def shares_by_size(self, sizes: Range) -> Mapping[int, float]:
        counts = Counter(self._sizes[index] for index in self._indices_within(sizes))
        return {size: count / len(self._sizes) for size, count in counts.items()}

    def _indices_within(self, sizes: Range) -> range:
        return range(bisect_left(self._sizes, sizes.lower), bisect_right(self._sizes, sizes.upper))


Distribution = Normal | Samples


@dataclass(frozen=True)
class GradeDemand:
    """How many half bearings of one grade a build needs, and how many are in stock."""

    name: str
    """As `Scheme.shells` has it."""
    colour: str | None
    expected: int
    """The count that is needed if every set takes its preferred pair."""
    cover: int
    """A count that is enough in about 95 of 100 builds from the same distributions."""
    stock: int | None

    @property
    def short(self) -> int | None:
        """How far the stock falls short of the expected count. None if no stock is given."""
        return None if self.stock is None else max(self.expected - self.stock, 0)


@dataclass(frozen=True)
class Demand:
    """The forecast for a build, by wall grade."""

    sets: int
    needs: tuple[GradeDemand, ...]
    outside: float
    """The share of sets that the scheme cannot serve. They are not among `sets`."""
    served: int | None
    """How many of the expected sets the stock can serve, with alternatives."""


def mix_of_distributions(scheme: Scheme, housing: Distribution, journal: Distribution) -> Mix:
    """The mix of a build in which housings and journals are put together at random."""
    scheme.require_pairs()
    if problems := prove(scheme).problems:
        raise Refusal(f"The scheme fails its check, so it has no forecast. {problems[0]}")
    mix: dict[Choices, float] = defaultdict(float)
    bore_grades, shaft_grades = scheme.grading("housing"), scheme.grading("journal")
    housings, journals = _sizes_by_grade(bore_grades), _sizes_by_grade(shaft_grades)
    if scheme.difference is None:
        for housing_grade, bores in housings.items():
            for journal_grade, shafts in journals.items():
                share = housing.share(bores) * journal.share(shafts)
                mix[scheme.cell(housing_grade, journal_grade)] += share
        return mix

    rounded: dict[int, float] = defaultdict(float)
    for bores in housings.values():
        for size, share in housing.shares_by_size(bores).items():
            rounded[bore_grades.rounded(size)] += share
    good = shaft_grades.span
    for band, room in _sizes_by_grade(scheme.difference).items():
        for bore, share in rounded.items():
            least, most = max(bore - room.upper, good.lower), min(bore - room.lower, good.upper)
            if sizes := _unrounded_sizes(shaft_grades, least, most):
                mix[scheme.bands[band]] += share * journal.share(sizes)
    return mix


def mix_of_sets(scheme: Scheme, sets: Sequence[MeasuredSet]) -> Mix:
    """The mix of measured sets, in which each housing stays with its journal."""
    counts = Counter(o.listed for o in options_for(scheme, sets) if isinstance(o, Options))
    return {choices: count / len(sets) for choices, count in counts.items()}


def demand(scheme: Scheme, mix: Mix, sets: int, stock: Mapping[str, int] | None = None) -> Demand:
    """Forecasts the half bearings for a number of sets, all of them within the scheme."""
    inside = sum(mix.values())
    if inside < _LEAST_SHARE_INSIDE:
        raise Refusal(
            f"Next to no set lies within the scheme (housing {scheme.grading('housing').span}, "
            f"journal {scheme.grading('journal').span}). Check the scheme, and that diameters are "
            "in mm."
        )
    shares = {choices: share / inside for choices, share in mix.items()}
    counts = _apportion_sets(shares, sets)
    needs = []
    for name, grade in scheme.shells.items():
        each_takes = {choices: scheme.shells_in(choices[0])[name] for choices in shares}
        mean = sum(shares[c] * shells for c, shells in each_takes.items())
        variance = sum(shares[c] * (shells - mean) ** 2 for c, shells in each_takes.items())
        expected = sum(counts[c] * shells for c, shells in each_takes.items())
        cover = ceil(round(sets * mean + _Z_95 * sqrt(sets * variance), 6))
        in_stock = None if stock is None else stock.get(name, 0)
        cover = min(max(cover, expected), sets if scheme.lower_wall else 2 * sets)
        needs.append(GradeDemand(name, grade.colour, expected, cover, in_stock))
    served = None
    if stock is not None:
        wanted = {Options(choices): count for choices, count in counts.items()}
        served = sum(map(sum, allot(scheme, wanted, stock).values()))
    return Demand(sets, tuple(needs), max(1 - inside, 0), served)


def _apportion_sets(shares: Mix, sets: int) -> dict[Choices, int]:
    """Turns shares into whole counts that add up to `sets`, by largest remainders."""
    counts = {choices: int(share * sets) for choices, share in shares.items()}
    by_remainder = sorted(shares, key=lambda choices: counts[choices] - shares[choices] * sets)
    for choices in by_remainder[: sets - sum(counts.values())]:
        counts[choices] += 1
    return counts


def _sizes_by_grade(grading: Grading) -> dict[str, Range]:
    """The unrounded sizes that end up in each grade, once edges and overlaps are settled."""

    def middle(size: int) -> Fraction:
        owner = grading.grade(size)
        assert owner is not None
        return owner.range.middle

    owned = {}
    for grade in grading.grades:
        if held := _unrounded_sizes(grading, grade.range.lower, grade.range.upper):
            sizes, own = range(held.lower, held.upper + 1), grade.range.middle
            if run := sizes[
                bisect_left(sizes, own, key=middle) : bisect_right(sizes, own, key=middle)
            ]:
                owned[grade.name] = Range(run[0], run[-1])
    return owned


def _unrounded_sizes(grading: Grading, least: int, most: int) -> Range | None:
    """The sizes that round to a size from `least` to `most`, or None if there are none."""
    step = grading.resolution or 1
    first, last = -(-least // step) * step, most // step * step
    return Range(first - step // 2, last + (step - 1) // 2) if first <= last else None
