"""Results in words, the same on the terminal, on paper and in a spreadsheet."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from qcstation.lengths import MM, UM, mm, um
from qcstation.statistics.misgrading import Misgrading
from qcstation.statistics.study_rr import POOL_ABOVE, SIGMAS, GaugeRR
from qcstation.statistics.study_type1 import COARSEST_STEP, REQUIRED_CGK, SHARE, Type1Result
from qcstation.text import count_of

GrrRating = Literal["acceptable", "marginal", "not acceptable"]
_GRR_BANDS = {"acceptable": "under 10 %", "marginal": "10 to 30 %", "not acceptable": "over 30 %"}

ABSENT = "-"

LabelledValue = tuple[str, str]


@dataclass(frozen=True)
class TextTable:
    """A titled table whose cells are ready to print."""

    title: str
    heading: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    figures: range
    """The columns that hold numbers."""


@dataclass(frozen=True)
class ResultText:
    """A result as text, for the terminal or a report to lay out."""

    title: str
    rows: tuple[LabelledValue, ...]
    """Labels and values."""
    tables: tuple[TextTable, ...]
    warnings: tuple[str, ...]
    """Why a figure is absent, or should not be trusted."""
    conventions: str
    """How the figures were worked out."""


def describe(result: GaugeRR | Type1Result) -> ResultText:
    """Puts a gauge study into words."""
    warnings = result.reasons + result.warnings
    if isinstance(result, GaugeRR):
        rows, tables = tuple(_rr_rows(result)), (_variation_table(result), _anova_table(result))
        conventions = (
            f"Crossed ANOVA. The interaction is pooled above p = {POOL_ABOVE}, and is otherwise "
            f"part of AV. Shares of the tolerance take {SIGMAS} sigma. ndc is 1.41 PV / GRR, "
            "truncated."
        )
        return ResultText("Gauge R&R study", rows, tables, warnings, conventions)
    conventions = (
        f"Cg and Cgk set 6 sigma against {100 * SHARE:.0f} % of the tolerance. "
        f"A capable gauge reaches {REQUIRED_CGK} in both, and counts in steps of at most "
        f"{100 * COARSEST_STEP:.0f} % of the tolerance."
    )
    return ResultText("Type 1 gauge study", tuple(_type1_rows(result)), (), warnings, conventions)


def _rr_rows(result: GaugeRR) -> Iterator[LabelledValue]:
    study = result.study
    counts = {"part": len(study.parts), "appraiser": len(study.appraisers), "trial": study.trials}
    yield "Design", ", ".join(count_of(count, noun) for noun, count in counts.items())
    yield "GRR", _format_um(result.grr)
    yield "GRR of total variation", _rate_grr(result.percent_grr)
    if study.tolerance:
        yield "Tolerance", f"{mm(study.tolerance)} mm"
        yield "GRR of tolerance", _rate_grr(result.percent_tolerance)
    few = ", fewer than the 5 needed" if result.ndc and result.ndc < 5 else ""
    yield "Distinct categories (ndc)", f"{result.ndc or ABSENT}{few}"
    if result.interaction_p is not None:
        fate = "pooled with repeatability" if result.pooled else "significant"
        yield "Interaction", f"{fate} ({_format_p(result.interaction_p)})"
    yield from _misgrading_rows(result.misgrading)


def _variation_table(result: GaugeRR) -> TextTable:
    parts_of_av = {"AV: appraiser": result.appraiser, "AV: interaction": result.interaction}
    sigmas = {
        "Repeatability (EV)": result.ev,
        "Reproducibility (AV)": result.av,
        **({} if result.pooled else parts_of_av),
        "Gauge (GRR)": result.grr,
        "Parts (PV)": result.pv,
        "Total (TV)": result.tv,
    }
    shares = {"Of total variation": result.percent_of_total}
    if result.study.tolerance:
        shares["Of tolerance"] = result.percent_of_tolerance
    rows = tuple(
        (name, _format_um(sigma), *(_format_percent(share(sigma)) for share in shares.values()))
        for name, sigma in sigmas.items()
    )
    return TextTable("Variation", ("Source", "Sigma", *shares), rows, range(1, 2 + len(shares)))


def _anova_table(result: GaugeRR) -> TextTable:
    rows = tuple(
        (
            source.name,
            str(source.freedom),
            format_number(source.squares / UM**2, 4),
            format_number(source.mean_square / UM**2, 4),
            format_number(source.f, 2),
            "< 0.001" if source.p is not None and source.p < 0.001 else format_number(source.p, 3),
        )
        for source in result.anova
    )
    heading = ("Source", "DF", "SS, µm²", "MS, µm²", "F", "p")
    return TextTable("Analysis of variance", heading, rows, range(1, len(heading)))


def _type1_rows(result: Type1Result) -> Iterator[LabelledValue]:
    yield "Readings", str(len(result.study.values))
    yield "Reference", f"{mm(result.study.reference)} mm"
    yield "Tolerance", f"{mm(result.study.tolerance)} mm"
    yield "Mean", _format_mm(result.mean)
    yield "Sigma", _format_um(result.sigma)
    bias = f"{result.bias / UM:+.3f} µm"
    if result.bias_p is not None:
        bias += (
            f", {'' if result.bias_p < 0.05 else 'not '}significant ({_format_p(result.bias_p)})"
        )
    yield "Bias", bias
    yield "Cg", format_number(result.cg, 2)
    yield "Cgk", format_number(result.cgk, 2)
    cause = "the gauge's step is too coarse" if result.coarse else f"Cgk is below {REQUIRED_CGK}"
    verdicts = {
        True: "capable",
        False: f"not capable: {cause}",
        None: "not judged",
    }
    yield "Result", verdicts[result.capable]
    yield from _misgrading_rows(result.misgrading)


def _misgrading_rows(result: Misgrading | None) -> Iterator[LabelledValue]:
    if result:
        yield "Narrowest grade", f"{um(result.narrowest)} µm"
        wrong = _format_percent(100 * result.wrong_grade, places=1)
        yield "In the wrong grade", f"{wrong} of pieces spread evenly over the grades"
        yield "Good but rejected", _format_percent(100 * result.rejected, places=1)


def grr_rating(percent: float) -> GrrRating:
    if percent < 10:
        return "acceptable"
    return "marginal" if percent <= 30 else "not acceptable"


def _rate_grr(percent: float | None) -> str:
    """A %GRR with its rating, and the band that gives it."""
    if percent is None:
        return ABSENT
    rating = grr_rating(percent)
    return f"{_format_percent(percent)}, {rating} ({_GRR_BANDS[rating]})"


def format_number(value: float | None, places: int, unit: str = "") -> str:
    return ABSENT if value is None else f"{value:z.{places}f} {unit}".rstrip()


def _format_mm(length: float | None) -> str:
    return ABSENT if length is None else format_number(length / MM, 5, "mm")


def _format_um(length: float | None) -> str:
    return ABSENT if length is None else format_number(length / UM, 3, "µm")


def _format_percent(percent: float | None, places: int = 2) -> str:
    return format_number(percent, places, "%")


def _format_p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
