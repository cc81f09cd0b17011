"""Seeded processes, read by a gauge and watched by a live chart. Lengths are in micrometres."""

import random
import re
from dataclasses import dataclass
from itertools import count
from math import pi
from statistics import fmean, median

from qcstation.lengths import Limits
from qcstation.statistics.live_chart import LiveChart

NOMINAL = 30_000


@dataclass(frozen=True)
class SimulatedGauge:
    step: float
    """In the size, so after any conversion."""
    corrected: bool = False
    """A bronze part's temperature wanders, and is entered to 0.1 K every ten pieces."""

    def reader(self, chance):
        """A function from a true size to its reading in nanometres."""
        pieces, growth = count(), 0.0

        def read(size):
            nonlocal growth
            if self.corrected and next(pieces) % 10 == 0:
                growth += chance.randint(-2, 2) * 0.1 * 18e-6 * NOMINAL
            return round(1000 * (round((size + growth) / self.step) * self.step - growth))

        return read


GAUGES = {
    "1 µm": SimulatedGauge(1),
    "0.1 µm": SimulatedGauge(0.1),
    "test A": SimulatedGauge(2 / pi),
    "corrected": SimulatedGauge(1, corrected=True),
}


class Run:
    """One batch. Its mean lies anywhere between two steps, and its limits on whole steps."""

    def __init__(self, chance, rules, gauge, sigma, cpk):
        self._chance, self._sigma, self._read = chance, sigma, gauge.reader(chance)
        middle = round(NOMINAL / gauge.step) * gauge.step
        self._mean = middle + chance.uniform(-0.5, 0.5) * gauge.step
        reach = round(3 * cpk * sigma / gauge.step) * gauge.step
        lower, upper = (round((middle + each) * 1000) for each in (-reach, reach))
        self.limits = Limits(lower, upper, "drawing")
        self._chart = LiveChart(
            "wall", 1, rules, limits=self.limits, find_step=lambda _: gauge.step * 1000
        )

    def piece(self, offset=0.0):
        """The reading and signals of a piece made `offset` sigmas off the mean."""
        value = self._read(self._chance.gauss(self._mean + offset * self._sigma, self._sigma))
        return value, self._chart.add(value)


def false_signals(rules, gauge, sigma, *, pieces, runs, seed):
    """Signals in 100 pieces of a steady process, of a Cp from 1 to 3."""
    chance, signals = random.Random(seed), 0
    for _ in range(runs):
        run = Run(chance, rules, gauge, sigma, chance.uniform(1, 3))
        signals += sum(len(run.piece()[1]) for _ in range(pieces))
    return 100 * signals / (pieces * runs)


def pieces_to_find_shift(rules, gauge, sigma, *, after, reject, runs, seed, longest=200):
    """The mean number of pieces up to the first signal after a shift of 1.5 sigma, up or down.

    With `reject`, one of the first 25 pieces is 8 to 50 sigmas out. A shift that is never found
    counts as `longest`.
    """
    chance, delays = random.Random(seed), []
    for _ in range(runs):
        run = Run(chance, rules, gauge, sigma, 2)
        gross = chance.randrange(25) if reject else None
        for made in range(after):
            run.piece(chance.choice((-1, 1)) * chance.uniform(8, 50) if made == gross else 0)
        shift = chance.choice((-1.5, 1.5))
        delays.append(next((n for n in range(1, longest) if run.piece(shift)[1]), longest))
    return fmean(delays)


@dataclass(frozen=True)
class WearFigures:
    warned: float
    """In how many of 100 runs a forecast came before the first reject."""
    repeated: float
    """In how many a second one did."""
    signalled: float
    """In how many any signal did, once the wear had begun."""
    notice: float
    """The median number of pieces from the first forecast to the first reject."""
    accuracy: float
    """The median of the pieces forecast over the pieces that were left."""


def wear_warnings(rules, processes, *, cpk, rate, runs, seed):
    """Tools that wear up or down by `rate` sigmas a piece, from the first piece or the 100th.

    The runs are shared among `processes`, each a gauge and a sigma.
    """
    chance, forecasts, signalled = random.Random(seed), [], 0
    for number in range(runs):
        gauge, sigma = processes[number // 2 % len(processes)]
        run, slope = Run(chance, rules, gauge, sigma, cpk), chance.choice((-rate, rate))
        for _ in range(100 * (number % 2)):
            run.piece()
        heard = []
        for made in count():
            value, signals = run.piece(slope * made)
            if value not in run.limits:
                break
            heard += [(made, signal.message) for signal in signals]
        signalled += bool(heard)
        said = [(at, re.search(r"about (\d+) pieces left", message)) for at, message in heard]
        forecasts.append([(int(match[1]), made - at) for at, match in said if match])
    warned = [each for each in forecasts if each]
    return WearFigures(
        warned=100 * len(warned) / runs,
        repeated=100 * sum(len(each) > 1 for each in warned) / runs,
        signalled=100 * signalled / runs,
        notice=median([each[0][1] for each in warned] or [0]),
        accuracy=median([said / left for each in warned for said, left in each] or [0]),
    )
