"""What a gauge study measured. The bench stores these, so their fields are a data format."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product

from qcstation.errors import Refusal
from qcstation.lengths import MM, mm
from qcstation.text import count_of


@dataclass(frozen=True)
class Type1Study:
    """The readings of a type 1 study, in which one master is measured again and again.

    `reference` is the master's known size. Lengths are in nanometres.
    """

    values: tuple[int, ...]
    reference: int
    tolerance: int

    def __post_init__(self) -> None:
        check_tolerance(self.tolerance)
        if len(self.values) < 2:
            raise Refusal(
                f"The study has {count_of(len(self.values), 'reading')}. "
                "Measure the master at least twice; 50 times is usual."
            )


@dataclass(frozen=True)
class Trial:
    """One reading of a crossed study, in nanometres."""

    part: str
    appraiser: str
    trial: str
    value: int


@dataclass(frozen=True)
class CrossedStudy:
    """The readings of an R&R study, in which every appraiser measures every part equally often.

    Lengths are in nanometres.
    """

    readings: tuple[Trial, ...]
    tolerance: int | None = None

    def __post_init__(self) -> None:
        check_tolerance(self.tolerance)
        if len(self.parts) < 2:
            raise Refusal(
                f"The study has {count_of(len(self.parts), 'part')}. "
                "Measure at least 2; 10 is usual."
            )
        self._check_repeats()
        self._check_balance()
        if self.trials < 2:
            raise Refusal(
                "Each appraiser measured each part once, which shows no repeatability. "
                "Run at least 2 trials; 3 is usual."
            )

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(reading.part for reading in self.readings))

    @property
    def appraisers(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(reading.appraiser for reading in self.readings))

    @property
    def trials(self) -> int:
        return len(self.readings) // (len(self.parts) * len(self.appraisers))

    @property
    def values(self) -> tuple[int, ...]:
        return tuple(reading.value for reading in self.readings)

    def cells(self) -> dict[tuple[str, str], list[int]]:
        """The values for each part and appraiser."""
        cells: dict[tuple[str, str], list[int]] = {}
        for reading in self.readings:
            cells.setdefault((reading.part, reading.appraiser), []).append(reading.value)
        return cells

    def _check_repeats(self) -> None:
        seen = Counter((r.part, r.appraiser, r.trial) for r in self.readings)
        [((part, appraiser, trial), times)] = seen.most_common(1)
        if times > 1:
            raise Refusal(
                f"Part {part!r}, appraiser {appraiser!r}, trial {trial!r} appears {times} times. "
                "Keep one reading, or correct the trial."
            )

    def _check_balance(self) -> None:
        counts = Counter((reading.part, reading.appraiser) for reading in self.readings)
        [(usual, _)] = Counter(counts.values()).most_common(1)
        # A mistyped name shows as a cell that has readings, so those are looked at first.
        for part, appraiser in chain(counts, product(self.parts, self.appraisers)):
            if counts[part, appraiser] != usual:
                raise Refusal(
                    f"Appraiser {appraiser!r} has {count_of(counts[part, appraiser], 'reading')} "
                    f"of part {part!r}, where others have {usual}. Every appraiser must measure "
                    "every part equally often: check the names, or complete the readings."
                )


def unit_warnings(study: Type1Study | CrossedStudy) -> Iterator[str]:
    """Warns of a tolerance that seems to be in µm: 15 typed for 0.015 would pass any gauge."""
    spread = max(study.values) - min(study.values)
    if study.tolerance and study.tolerance >= max(MM, 200 * spread):
        yield f"The tolerance is taken as {mm(study.tolerance)} mm. Check that it is not in µm."


def check_tolerance(tolerance: int | None) -> None:
    if tolerance is not None and tolerance <= 0:
        raise Refusal(
            f"The tolerance is {mm(tolerance)} mm. Give the upper limit less the lower limit, "
            "which is above zero."
        )
