"""False signals, shifts and tool wear in simulation: the default rules beside Western Electric.

Every signal that the bench would announce is counted. Arguments name the tables to print, and
`--seed` gives other runs.
"""

import argparse
from itertools import product

from qcstation.statistics.run_rules import DEFAULT_RULES

from support.processes import GAUGES, false_signals, pieces_to_find_shift, wear_warnings

RULES = (DEFAULT_RULES, "western-electric")
PROCESSES = (
    *(("0.1 µm", sigma) for sigma in (0.3, 1, 3)),
    *(("1 µm", sigma) for sigma in (0.3, 0.5, 0.7, 1, 3)),
    *((gauge, sigma) for gauge in ("test A", "corrected") for sigma in (0.3, 1)),
)
WEAR_PROCESSES = (("0.1 µm", 0.3), ("1 µm", 0.5), ("1 µm", 1), ("test A", 3))
WEAR_RATES = (0.01, 0.03, 0.1, 0.2)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def false_table(seed):
    print("False signals in 100 pieces (Western Electric). The target is at most 0.6.")
    row("Gauge", "σ in µm", "Batches of 100", "Batches of 1000")
    for number, (gauge, sigma) in enumerate(PROCESSES):
        cells = []
        for pieces in (100, 1000):
            ours, theirs = (
                false_signals(
                    rules,
                    GAUGES[gauge],
                    sigma,
                    pieces=pieces,
                    runs=total // pieces,
                    seed=seed + number,
                )
                for rules, total in zip(RULES, (50_000, 20_000), strict=True)
            )
            cells.append(f"{ours:.2f} ({theirs:.1f})")
        row(gauge, sigma, *cells)


def shift_table(seed):
    print("Mean pieces to find a shift of 1.5 σ (Western Electric). The target is at most 8.")
    row("Gauge", "σ in µm", "After 30 with a reject", "After 100 with a reject", "After 50")
    for number, (gauge, sigma) in enumerate(PROCESSES):
        cells = []
        for after, reject in ((30, True), (100, True), (50, False)):
            ours, theirs = (
                pieces_to_find_shift(
                    rules,
                    GAUGES[gauge],
                    sigma,
                    after=after,
                    reject=reject,
                    runs=runs,
                    seed=seed + number,
                )
                for rules, runs in zip(RULES, (400, 200), strict=True)
            )
            cells.append(f"{ours:.1f} ({theirs:.1f})")
        row(gauge, sigma, *cells)


def wear_table(seed):
    print("Runs in 100 with a forecast before the first reject. The target is at least 95.")
    row(
        "Cpk", "Wear in σ a piece", "Forecast", "Twice or more", "Pieces of notice",
        "Said / left", "Any signal (Western Electric)",
    )  # fmt: skip
    for cpk, rate in product((1.33, 1.67, 2, 3), WEAR_RATES):
        ours, theirs = (
            wear_warnings(
                rules,
                [(GAUGES[gauge], sigma) for gauge, sigma in WEAR_PROCESSES],
                cpk=cpk,
                rate=rate,
                runs=runs,
                seed=seed,
            )
            for rules, runs in zip(RULES, (400, 104), strict=True)
        )
        row(
            cpk, rate, f"{ours.warned:.0f}", f"{ours.repeated:.0f}", f"{ours.notice:.0f}",
            f"{ours.accuracy:.2f}", f"{ours.signalled:.0f} ({theirs.signalled:.0f})",
        )  # fmt: skip


TABLES = {"false": false_table, "shift": shift_table, "wear": wear_table}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of: {', '.join(TABLES)}")
    parser.add_argument("--seed", type=int, default=1000)
    arguments = parser.parse_args()
    for name in arguments.tables or TABLES:
        TABLES[name](arguments.seed)
