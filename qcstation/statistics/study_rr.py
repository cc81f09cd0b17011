"""Crossed gauge R&R by analysis of variance, with parts and appraisers as random effects."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import hypot, sqrt

from scipy.special import fdtrc

from qcstation.lengths import um
from qcstation.schemes.grading import Grading
from qcstation.statistics.control_limits import gauge_step
from qcstation.statistics.misgrading import Misgrading, misgrading, reasons_to_withhold
from qcstation.statistics.study_data import CrossedStudy, unit_warnings

POOL_ABOVE = 0.05
"""The p-value above which the interaction is pooled with repeatability."""
SIGMAS = 6
"""The sigmas that make a spread, when it is set against the tolerance."""
ENOUGH_PARTS = 5
ENOUGH_READINGS = 30

_NO_SCATTER_REASON = (
    "No %GRR or ndc: repeats never differ, so the gauge is too coarse to be judged."
)


@dataclass(frozen=True)
class AnovaRow:
    """A line of the ANOVA table. Squares are in nm²."""

    name: str
    freedom: int
    squares: float
    f: float | None = None
    p: float | None = None

    @property
    def mean_square(self) -> float:
        return self.squares / self.freedom if self.freedom else 0.0

    def with_f_test(self, error: "AnovaRow") -> "AnovaRow":
        """This row with the F ratio and p-value of its mean square over that of `error`."""
        if not error.mean_square:
            return AnovaRow(self.name, self.freedom, self.squares, p=0.0 if self.squares else None)
        f = self.mean_square / error.mean_square
        p = float(fdtrc(self.freedom, error.freedom, f)) if self.freedom else None
        return AnovaRow(self.name, self.freedom, self.squares, f, p)


@dataclass(frozen=True)
class GaugeRR:
    """The result of an R&R study, as standard deviations in nanometres.

    `ev` is repeatability, `av` reproducibility, `grr` both together, `pv` the variation of the
    parts and `tv` the total. Where a figure is None, `reasons` says why.
    """

    study: CrossedStudy
    anova: tuple[AnovaRow, ...]
    interaction_p: float | None
    pooled: bool
    ev: float
    appraiser: float
    interaction: float
    pv: float
    misgrading: Misgrading | None
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def av(self) -> float:
        return hypot(self.appraiser, self.interaction)

    @property
    def grr(self) -> float:
        return hypot(self.ev, self.av)

    @property
    def tv(self) -> float:
        return hypot(self.grr, self.pv)

    @property
    def percent_grr(self) -> float | None:
        return self.percent_of_total(self.grr) if self.grr else None

    @property
    def percent_tolerance(self) -> float | None:
        return self.percent_of_tolerance(self.grr) if self.grr else None

    @property
    def ndc(self) -> int | None:
        """The number of distinct categories into which the gauge can sort the parts."""
        return max(int(1.41 * self.pv / self.grr), 1) if self.grr else None

    def percent_of_total(self, sigma: float) -> float | None:
        return 100 * sigma / self.tv if self.tv else None

    def percent_of_tolerance(self, sigma: float) -> float | None:
        return 100 * SIGMAS * sigma / self.study.tolerance if self.study.tolerance else None


def analyse_rr(study: CrossedStudy, grading: Grading | None = None) -> GaugeRR:
    """Analyses a crossed study. With a `grading`, it also estimates the gauge's misgrading."""
    parts, appraisers, trials = len(study.parts), len(study.appraisers), study.trials
    part, appraiser, interaction, error = _sums_of_squares(study)
    interaction = interaction.with_f_test(error)
    pooled = interaction.p is None or interaction.p > POOL_ABOVE
    if pooled:
        freedom, squares = error.freedom + interaction.freedom, error.squares + interaction.squares
        error = AnovaRow(error.name, freedom, squares)
    against = error if pooled else interaction
    lines = [
        part.with_f_test(against),
        appraiser.with_f_test(against),
        *([] if pooled else [interaction]),
    ]

    def component(source: AnovaRow, less: AnovaRow, readings: int) -> float:
        return sqrt(max(source.mean_square - less.mean_square, 0) / readings)

    ev = sqrt(error.mean_square)
    by_appraiser = component(appraiser, against, parts * trials)
    by_interaction = component(against, error, trials)
    grr, step = hypot(ev, by_appraiser, by_interaction), gauge_step(study.values)
    doubts = tuple(reasons_to_withhold(grading, study.values, grr)) if grading else ()
    return GaugeRR(
        study=study,
        anova=tuple(line for line in (*lines, error) if line.freedom),
        interaction_p=interaction.p,
        pooled=pooled,
        ev=ev,
        appraiser=by_appraiser,
        interaction=by_interaction,
        pv=component(part, against, appraisers * trials),
        misgrading=misgrading(grading, grr, step) if grading and step and not doubts else None,
        reasons=() if grr else (_NO_SCATTER_REASON,),
        warnings=(*doubts, *_warnings(study, ev, step), *unit_warnings(study)),
    )


def _sums_of_squares(study: CrossedStudy) -> tuple[AnovaRow, AnovaRow, AnovaRow, AnovaRow]:
    """The ANOVA rows for part, appraiser, interaction and repeatability, without their tests.

    They are worked in fractions, so that a zero is exactly zero.
    """
    parts, appraisers, trials = len(study.parts), len(study.appraisers), study.trials
    by_part: Counter[str] = Counter()
    by_appraiser: Counter[str] = Counter()
    for reading in study.readings:
        by_part[reading.part] += reading.value
        by_appraiser[reading.appraiser] += reading.value
    values = study.values

    def between(totals: Iterable[int], size: int) -> Fraction:
        return Fraction(sum(t * t for t in totals), size) - Fraction(sum(values) ** 2, len(values))

    part = between(by_part.values(), appraisers * trials)
    appraiser = between(by_appraiser.values(), parts * trials)
    cell = between(map(sum, study.cells().values()), trials)
    return (
        AnovaRow("Part", parts - 1, float(part)),
        AnovaRow("Appraiser", appraisers - 1, float(appraiser)),
        AnovaRow("Interaction", (parts - 1) * (appraisers - 1), float(cell - part - appraiser)),
        AnovaRow(
            "Repeatability", len(values) - parts * appraisers, float(between(values, 1) - cell)
        ),
    )


def _warnings(study: CrossedStudy, ev: float, step: int) -> Iterator[str]:
    if len(study.appraisers) == 1:
        yield "One appraiser: the study shows repeatability alone, and AV is not measured."
    if len(study.parts) < ENOUGH_PARTS or len(study.readings) < ENOUGH_READINGS:
        yield "Too few readings for firm figures: 10 parts, 3 appraisers and 3 trials are usual."
    if 2 * ev < step:
        yield (
            f"Too coarse: the readings come in steps of {um(step)} µm, "
            "which hide much of the gauge's scatter."
        )
