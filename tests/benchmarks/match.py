"""`match` against first come, first served: sets served, and time for 100,000 sets.

Run: python tests/benchmarks/match.py
"""

import csv
import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from qcstation.lengths import mm
from qcstation.schemes.planning.matching import MeasuredSet, Options, match, options_for
from qcstation.schemes.scheme_file import load_scheme

SETS = 100_000


def measured_sets(chance):
    """Centred processes with σ 3 µm, read to 0.1 µm."""

    def diameter(mean):
        return round(chance.gauss(mean, 3000) / 100) * 100

    return [MeasuredSet(f"E{i}", diameter(50_009_000), diameter(46_009_000)) for i in range(SETS)]


def stocks(scheme, chance):
    """Two shells a set: in equal numbers, or as a centred wall process with σ 4 µm yields them."""
    names = [grade.name for grade in scheme.wall.grades]
    yield "equal", dict.fromkeys(names, 2 * SETS // len(names))
    middle, made = float(scheme.wall.span.middle), Counter()
    while made.total() < 2 * SETS:
        if grade := scheme.wall.grade(round(chance.gauss(middle, 4000))):
            made[grade.name] += 1
    yield "as made", made


def first_come(scheme, sets, stock, choices):
    """Each set in turn takes the first pair in stock, of its first so many."""
    left, served = dict(stock), 0
    for options in options_for(scheme, sets):
        for one, other in options.listed[:choices] if isinstance(options, Options) else ():
            if left[one] > (one == other) and left[other]:
                left[one] -= 1
                left[other] -= 1
                served += 1
                break
    return served


def timed(work, *arguments, **options):
    start = perf_counter()
    return work(*arguments, **options), perf_counter() - start


def whole_command(sets, stock):
    with TemporaryDirectory() as folder:
        tables = {
            "sets": [MeasuredSet._fields, *((s.id, mm(s.housing), mm(s.journal)) for s in sets)],
            "stock": [("grade", "count"), *stock.items()],
        }
        command = [sys.executable, "-m", "qcstation", "match", "--scheme", "iso13778-5", "--json"]
        for name, rows in tables.items():
            path = Path(folder, f"{name}.csv")
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(rows)
            command += [f"--{name}", path]
        done, seconds = timed(subprocess.run, command, capture_output=True, check=True)
    return json.loads(done.stdout)["matched"], seconds


def main():
    chance = random.Random(13778)
    sets = measured_sets(chance)
    print("scheme  stock    first come  with alternatives   match  by measurement  time ratio")
    for number in (4, 5, 6):
        scheme = load_scheme(f"iso13778-{number}")
        for label, stock in stocks(scheme, chance):
            preferred, baseline = timed(first_come, scheme, sets, stock, 1)
            exact, seconds = timed(match, scheme, sets, stock)
            measured = match(scheme, sets, stock, by_measurement=True)
            print(
                f"{number:<8}{label:<9}{preferred:>10}{first_come(scheme, sets, stock, None):>19}"
                f"{len(exact.assignments):>8}{len(measured.assignments):>16}"
                f"{seconds / baseline:>8.1f} ({seconds:.2f} s)"
            )
    matched, seconds = whole_command(sets, dict.fromkeys("ABC", 2 * SETS // 3))
    print(f"The whole command, from CSV to JSON: {matched} matched in {seconds:.1f} s")


if __name__ == "__main__":
    main()
