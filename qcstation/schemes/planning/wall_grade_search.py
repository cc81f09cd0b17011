"""Finds the fewest wall grades, with no gap between them, that give every cell a pair.

A cell's window is the range in which the sum of its two walls must stay. All are equally wide.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise
from math import gcd
from time import monotonic

from qcstation.lengths import UM, Range
from qcstation.schemes.planning.integer_solver import IntegerProgramme, SolverError, sum_of

_MOST_UNKNOWNS = 50_000


def fewest_equal_grades(windows: Sequence[Range], step: int, *, mixed: bool) -> list[Range]:
    """The fewest evenly spaced grades of one width that give every window a pair.

    Of equally few, it prefers edges on whole digits, and then the widest grades.
    """
    unit = _last_digit(windows, step)
    candidates = (
        _evenly_spaced_grades(windows, step, grid, mixed=mixed) for grid in (unit, unit // 2)
    )
    return min(filter(None, candidates), key=len)


def search_fewer_grades(
    windows: Sequence[Range], step: int, than: int, deadline: float, *, mixed: bool
) -> Iterator[list[Range]]:
    """Yields solutions of any widths, each with fewer grades than `than` and than the last.

    It ends when no fewer can do, and raises `SolverError` if it cannot find that out in time.
    """
    unit = _last_digit(windows, step)
    # Each limit bounds a sum of two edges, and such rules, if they can be met at all, can be met
    # on half digits. Whole digits go first because they are better to work to.
    for grid in (unit, unit // 2):
        while than > 1:
            count = min(than - 1, 2 * len(windows))
            found = _solve_for_grades(
                windows, step, count, grid, deadline - monotonic(), mixed=mixed
            )
            if found is None:
                break
            than = count
            yield _trim_overlaps(found, step)


def _last_digit(windows: Sequence[Range], step: int) -> int:
    """The largest step, up to 1 µm, of which every input is a multiple."""
    return gcd(UM, step, *(end for window in windows for end in (window.lower, window.upper)))


def _evenly_spaced_grades(
    windows: Sequence[Range], step: int, grid: int, *, mixed: bool
) -> list[Range] | None:
    """The fewest evenly spaced grades of one width that start on multiples of `grid`, or None."""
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


def _solve_for_grades(
    windows: Sequence[Range], step: int, count: int, grid: int, seconds: float, *, mixed: bool
) -> list[Range] | None:
    """Finds `count` grades that give every window a pair, or None if there are none.

    In the programme, each pair serves one run of neighbouring windows, or none.
    """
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
        raise SolverError("The search is too large")

    programme = IntegerProgramme()
    lower, upper = ([programme.add_unknown(0, thickest) for _ in range(count)] for _ in range(2))
    for grade in range(count):
        programme.require({upper[grade]: 1, lower[grade]: -1}, least=narrowest)
    for thin, thick in pairwise(range(count)):
        programme.require({upper[thin]: 1, lower[thick]: -1}, least=0)
        programme.require({lower[thick]: 1, lower[thin]: -1}, least=1)
        programme.require({upper[thick]: 1, upper[thin]: -1}, least=1)
    servers: list[list[int]] = [[] for _ in windows]
    for pair in pairs:
        serves = {programme.add_unknown(0, 1): run for run in runs}
        programme.require(sum_of(serves), most=1)
        floor = {unknown: -least[run[-1]] for unknown, run in serves.items()}
        ceiling = {unknown: 2 * thickest - most[run[0]] for unknown, run in serves.items()}
        programme.require({**Counter(lower[g] for g in pair), **floor}, least=0)
        programme.require({**Counter(upper[g] for g in pair), **ceiling}, most=2 * thickest)
        for unknown, run in serves.items():
            for window in run:
                servers[window].append(unknown)
    for unknowns in servers:
        programme.require(sum_of(unknowns), least=1, most=1)

    values = programme.maximise({}, seconds)
    if values is None:
        return None
    return [
        Range((origin + values[low]) * grid, (origin + values[high]) * grid)
        for low, high in zip(lower, upper, strict=True)
    ]


def _trim_overlaps(grades: list[Range], step: int) -> list[Range]:
    """Narrows grades that overlap needlessly. Each still serves every window that it served."""
    for index in range(len(grades) - 1):
        thin, thick = grades[index : index + 2]
        thick = Range(min(thin.upper, thick.upper - step), thick.upper)
        thin = Range(thin.lower, max(thick.lower, thin.lower + step))
        grades[index : index + 2] = thin, thick
    return grades
