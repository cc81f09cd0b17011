"""The type 1 gauge study: repeatability and bias on one master."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt
from statistics import stdev

from scipy.special import stdtr

from qcstation.lengths import mm, um
from qcstation.schemes.grading import Grading
from qcstation.statistics.control_limits import gauge_step
from qcstation.statistics.misgrading import Misgrading, misgrading, reasons_to_withhold
from qcstation.statistics.study_data import Type1Study, unit_warnings

SHARE = 0.2
"""The share of the tolerance that six sigma of the gauge may take up."""
REQUIRED_CGK = 1.33
COARSEST_STEP = 0.05
"""The share of the tolerance that one step of the gauge may take up."""
ENOUGH_READINGS = 25

_NO_SCATTER_REASON = (
    "No Cg or Cgk: every reading is the same. The gauge is too coarse to show its scatter, "
    "or the master was not taken out between readings."
)


@dataclass(frozen=True)
class Type1Result:
    """The result of a type 1 study, in nanometres. Where a figure is None, `reasons` says why."""

    study: Type1Study
    mean: float
    sigma: float
    bias: float
    bias_p: float | None
    """The chance of so large a bias from a gauge that has none."""
    cg: float | None
    cgk: float | None
    coarse: bool
    """The readings come in steps so large that they hide the gauge's scatter and bias."""
    misgrading: Misgrading | None
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def capable(self) -> bool | None:
        # Cgk never exceeds Cg.
        return None if self.cgk is None else self.cgk >= REQUIRED_CGK and not self.coarse


def analyse_type1(study: Type1Study, grading: Grading | None = None) -> Type1Result:
    """Analyses a type 1 study. With a `grading`, it also estimates the gauge's misgrading."""
    n, step = len(study.values), gauge_step(study.values)
    bias = float(Fraction(sum(study.values), n) - study.reference)
    sigma = stdev(study.values)
    allowed = SHARE * study.tolerance
    doubts = tuple(reasons_to_withhold(grading, study.values, sigma, bias)) if grading else ()
    shares = misgrading(grading, sigma, step, bias) if grading and sigma and not doubts else None
    return Type1Result(
        study=study,
        mean=study.reference + bias,
        sigma=sigma,
        bias=bias,
        bias_p=2 * float(stdtr(n - 1, -abs(bias) * sqrt(n) / sigma)) if sigma else None,
        cg=allowed / (6 * sigma) if sigma else None,
        cgk=(allowed / 2 - abs(bias)) / (3 * sigma) if sigma else None,
        coarse=_is_coarse(study, step),
        misgrading=shares,
        reasons=() if sigma else (_NO_SCATTER_REASON,),
        warnings=(*doubts, *_warnings(study, bias, step), *unit_warnings(study)),
    )


def _is_coarse(study: Type1Study, step: int) -> bool:
    return step / study.tolerance > COARSEST_STEP


def _warnings(study: Type1Study, bias: float, step: int) -> Iterator[str]:
    if len(study.values) < ENOUGH_READINGS:
        yield f"Too few readings: take at least {ENOUGH_READINGS}; 50 is usual."
    if _is_coarse(study, step):
        yield f"Too coarse: the readings come in steps of {um(step)} µm, over 5 % of the tolerance."
    if abs(bias) > study.tolerance:
        yield (
            f"The readings are further from the reference, {mm(study.reference)} mm, than the "
            "whole tolerance. Check the reference and the unit."
        )
