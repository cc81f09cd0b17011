"""Finds the fewest wall grades, with no gap between them, that give every cell a pair.

A cell's window is the range in which the sum of its two walls must stay. All are equally wide.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise
from math import gcd
from time import monotonic

from qcstation.lengths import UM, Range
from qcstation.schemes.planning.integer_solver import Programme, Unsolved, each

_MOST_UNKNOWNS = 50_000


def equal_grades(windows: Sequence[Range], step: int, mixed: bool) -> list[Range]:
    """The fewest grades of one width at one pitch: on whole digits, then as wide as can be."""
    unit = _unit(windows, step)
    ladders = (_ladder(windows, step, mixed, grid) for grid in (unit, unit // 2))
    return min(filter(None, ladders), key=len)


def fewer_grades(
    windows: Sequence[Range], step: int, mixed: bool, than: int, deadline: float
) -> Iterator[list[Range]]:
    """Ever fewer grades, of any widths. It ends when no fewer can do, or raises Unsolved."""
    unit = _unit(windows, step)
    # Each limit bounds a sum of two edges, and such rules, if they can be met at all, can be met
    # on half digits. Whole digits go first because they are better to work to.
    for grid in (unit, unit // 2):
        while than > 1:
            count = min(than - 1, 2 * len(windows))
            found = _search(windows, step, mixed, count, grid, deadline - monotonic())
            if found is None:
                break
            than = count
            yield _trimmed(found, step)


def _unit(windows: Sequence[Range], step: int) -> int:
    """The last digit of the inputs."""
    return gcd(UM, step, *(end for window in windows for end in (window.lower, window.upper)))


def _ladder(windows: Sequence[Range], step: int, mixed: bool, grid: int) -> list[Range] | None:
    first, last = windows[0], windows[-1]
    best = None
    for pitch in range(first.width // 2 // grid * grid, 0, -grid):
        width = max(pitch, step)
        stride = pitch if mixed else 2 * pitch
        for start in range((first.upper // 2 - width) // grid * grid, 0, -grid):
            count = max(-((2 * start - last.lower) // (2 * pitch)), 0) + 1
            if 2 * start < first.lower or (best and count >= len(best)):
                break
            # The thinnest pair that is not too thin for a window must not be too thick.
            if all(
                max(w.lower + (2 * start - w.lower) % stride, 2 * start) + 2 * width <= w.upper
                for w in windows
            ):
                best = [Range(start + i * pitch, start + i * pitch + width) for i in range(count)]
    return best


def _search(
    windows: Sequence[Range], step: int, mixed: bool, count: int, grid: int, seconds: float
) -> list[Range] | None:
    """So many grades, or None if there are none. Each pair serves one run of windows, or none."""
    # Small numbers, counted in grid steps from the thinnest wall tried, keep the solver exact.
    spread = windows[-1].upper - windows[0].lower
    origin = max((windows[0].lower - spread) // 2 // grid, 1)
    thickest = (windows[-1].upper + spread) // 2 // grid - origin
    least = [window.lower // grid - 2 * origin for window in windows]
    most = [window.upper // grid - 2 * origin for window in windows]
    narrowest = step // grid
    runs = [
        range(first, last + 1)
        for first in range(len(windows))
        for last in range(first, len(windows))
        if most[first] - least[last] >= 2 * narrowest
    ]
    pairs = [p for p in combinations_with_replacement(range(count), 2) if mixed or p[0] == p[1]]
    if seconds <= 0 or len(runs) * len(pairs) > _MOST_UNKNOWNS:
        raise Unsolved("The search is too large")

    programme = Programme()
    lower, upper = ([programme.unknown(0, thickest) for _ in range(count)] for _ in range(2))
    for grade in range(count):
        programme.require({upper[grade]: 1, lower[grade]: -1}, least=narrowest)
    for thin, thick in pairwise(range(count)):
        programme.require({upper[thin]: 1, lower[thick]: -1}, least=0)
        programme.require({lower[thick]: 1, lower[thin]: -1}, least=1)
        programme.require({upper[thick]: 1, upper[thin]: -1}, least=1)
    servers: list[list[int]] = [[] for _ in windows]
    for pair in pairs:
        serves = {programme.unknown(0, 1): run for run in runs}
        programme.require(each(serves), most=1)
        floor = {unknown: -least[run[-1]] for unknown, run in serves.items()}
        ceiling = {unknown: 2 * thickest - most[run[0]] for unknown, run in serves.items()}
        programme.require({**Counter(lower[g] for g in pair), **floor}, least=0)
        programme.require({**Counter(upper[g] for g in pair), **ceiling}, most=2 * thickest)
        for unknown, run in serves.items():
            for window in run:
                servers[window].append(unknown)
    for unknowns in servers:
        programme.require(each(unknowns), least=1, most=1)

    values = programme.maximise({}, seconds)
    if values is None:
        return None
    return [
        Range((origin + values[low]) * grid, (origin + values[high]) * grid)
        for low, high in zip(lower, upper, strict=True)
    ]


def _trimmed(grades: list[Range], step: int) -> list[Range]:
    """Without needless overlap. A narrower grade serves every window that it served before."""
    for index in range(len(grades) - 1):
        thin, thick = grades[index : index + 2]
        thick = Range(min(thin.upper, thick.upper - step), thick.upper)
        thin = Range(thin.lower, max(thick.lower, thin.lower + step))
        grades[index : index + 2] = thin, thick
    return grades
