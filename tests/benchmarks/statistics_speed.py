"""Capability of a million values, against plain numpy doing the same sums and run rules."""

import sys
from time import perf_counter

import numpy as np

from qcstation.lengths import Limits
from qcstation.statistics.capability import capability

LIMITS = Limits(1_985_000, 2_000_000, "drawing")
ALLOWED = 2


def plain(values, subgroup, rules):
    """Cpk, Ppk, the rejects, and how many points break each rule."""
    x = np.asarray(values, dtype=float)
    mean, overall = x.mean(), x.std(ddof=1)
    rejects = np.count_nonzero((x < LIMITS.lower) | (x > LIMITS.upper))
    if subgroup == 1:
        points, within = x, np.abs(np.diff(x)).mean() / 1.128379
    else:
        groups = x.reshape(-1, subgroup)
        points, ranges = groups.mean(axis=1), np.ptp(groups, axis=1)
        within = ranges.mean() / 2.325929
    z, rise = (points - mean) / (within / np.sqrt(subgroup)), np.diff(points)

    def hits(met, count, window):
        total = met.astype(np.uint8)
        for back in range(1, window):
            total[back:] += met[:-back]
        return len(np.flatnonzero(met & (total >= count)))

    def both(of, edge, count, window):
        return hits(of > edge, count, window) + hits(of < -edge, count, window)

    run = 9 if rules == "nelson" else 8
    broken = {
        "beyond-limit": both(z, 3, 1, 1),
        "two-of-three": both(z, 2, 2, 3),
        "four-of-five": both(z, 1, 4, 5),
        "run": both(z, 0, run, run),
        "trend": both(rise, 0, 5, 5),
    }
    if subgroup > 1:
        broken["range"] = hits(ranges > 4.918175 * within, 1, 1)
    if rules == "nelson":
        broken["alternating"] = hits(rise[1:] * rise[:-1] < 0, 12, 12)
        broken["hugging"] = hits(np.abs(z) <= 1, 15, 15)
        broken["mixture"] = hits(np.abs(z) > 1, 8, 8)
    nearer = min(LIMITS.upper - mean, mean - LIMITS.lower) / 3
    return nearer / within, nearer / overall, rejects, broken


def ours(values, subgroup, rules):
    result = capability(values, LIMITS, subgroup, rules)
    broken = {rule: len(points) for rule, points in result.chart.broken.items()}
    return result.cpk.value, result.ppk.value, result.below + result.above, broken


def seconds(work, *arguments):
    start = perf_counter()
    work(*arguments)
    return perf_counter() - start


def main():
    array = np.random.default_rng(1).normal(1_993_000, 2000, 1_000_000).round().astype(np.int64)
    worst = 0
    for values in array, array.tolist():
        for case in [
            (values, n, rules) for n in (1, 5) for rules in ("western-electric", "nelson")
        ]:
            expected, found = plain(*case), ours(*case)
            assert np.allclose(found[:3], expected[:3])
            assert found[3] == expected[3]
            times = [(seconds(plain, *case), seconds(ours, *case)) for _ in range(15)]
            base, own = map(min, zip(*times, strict=True))
            worst = max(worst, own / base)
            print(
                f"{type(values).__name__:8} subgroup {case[1]} {case[2]:17}"
                f" numpy {1000 * base:4.0f} ms  qcstation {1000 * own:4.0f} ms  {own / base:.2f}x"
            )
    sys.exit(worst > ALLOWED)


if __name__ == "__main__":
    main()
