"""Results in words, the same on the terminal, on paper and in a spreadsheet."""

from collections.abc import Iterator
from dataclasses import dataclass

from qcstation.lengths import MM, UM, mm, um
from qcstation.statistics.batch_chart import ControlChart
from qcstation.statistics.capability import CONFIDENCE, Capability, Index
from qcstation.statistics.control_limits import Lines
from qcstation.statistics.misgrading import Misgrading
from qcstation.statistics.study_rr import POOL_ABOVE, SIGMAS, GaugeRR
from qcstation.statistics.study_type1 import CAPABLE, SHARE, Type1
from qcstation.text import count_of

LISTED_SIGNALS = 20
ABSENT = "-"

Row = tuple[str, str]


@dataclass(frozen=True)
class TextTable:
    title: str
    heading: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    figures: range
    """The columns that hold numbers."""


@dataclass(frozen=True)
class Wording:
    title: str
    rows: tuple[Row, ...]
    """Labels and values."""
    tables: tuple[TextTable, ...]
    warnings: tuple[str, ...]
    """Why a figure is absent, or should not be trusted."""
    conventions: str


def describe(result: Capability | GaugeRR | Type1) -> Wording:
    warnings = result.reasons + result.warnings
    if isinstance(result, Capability):
        rows, tables = tuple(_capability_rows(result)), _signal_tables(result.chart)
        return Wording("Capability", rows, tables, warnings, _capability_conventions(result.chart))
    if isinstance(result, GaugeRR):
        rows, tables = tuple(_rr_rows(result)), (_components(result), _anova(result))
        conventions = (
            f"Crossed ANOVA. The interaction is pooled above p = {POOL_ABOVE}, and is otherwise "
            f"part of AV. Shares of the tolerance take {SIGMAS} sigma. ndc is 1.41 PV / GRR, "
            "truncated."
        )
        return Wording("Gauge R&R study", rows, tables, warnings, conventions)
    conventions = (
        f"Cg and Cgk set 6 sigma against {100 * SHARE:.0f} % of the tolerance. "
        f"A capable gauge reaches {CAPABLE} in both."
    )
    return Wording("Type 1 gauge study", tuple(_type1_rows(result)), (), warnings, conventions)


def _capability_rows(result: Capability) -> Iterator[Row]:
    yield "Limits", f"{result.limits} mm"
    yield "Values", f"{result.n}" + (f" ({result.missing} missing)" if result.missing else "")
    yield "Mean", _size(result.mean)
    if result.smallest is not None and result.largest is not None:
        yield "Smallest, largest", f"{mm(result.smallest)}, {mm(result.largest)} mm"
    yield "Sigma within", _scatter(result.sigma_within)
    yield "Sigma overall", _scatter(result.sigma_overall)
    yield "Cp", _index(result.cp)
    yield "Cpk", _index(result.cpk)
    yield "Pp", _index(result.pp)
    yield "Ppk", _index(result.ppk)
    yield "Expected rejects, within", _ppm(result.expected_within)
    yield "Expected rejects, overall", _ppm(result.expected_overall)
    if result.n:
        share = _ppm((result.below + result.above) / result.n)
        yield "Observed rejects", f"{share} ({result.below} below, {result.above} above)"
    chart = result.chart
    if chart.control:
        origin = "frozen from a baseline" if chart.frozen else "from these values"
        yield "Control limits", f"{_lines(chart.control.lines(chart.subgroup))}, {origin}"
        yield "Range limit", _scatter(chart.control.range_lines(chart.subgroup).upper)
    yield "Signals", f"{len(chart.signals) or 'none'}"


def _signal_tables(chart: ControlChart) -> tuple[TextTable, ...]:
    listed = chart.signals[-LISTED_SIGNALS:]
    title = "Signals" if listed == chart.signals else f"The last {len(listed)} signals"
    rows = tuple((str(signal.point), signal.message) for signal in listed)
    return (TextTable(title, ("Point", "Signal"), rows, range(0)),) if rows else ()


def _capability_conventions(chart: ControlChart) -> str:
    ranges = "moving range" if chart.subgroup == 1 else f"range of subgroups of {chart.subgroup}"
    return (
        f"Sigma within is the mean {ranges} over d2; sigma overall is the sample standard "
        f"deviation. Intervals are {100 * CONFIDENCE:.0f} %, on n - 1 degrees of freedom "
        f"(Bissell's for Cpk and Ppk). Run rules: {chart.rules}, counting points."
    )


def _rr_rows(result: GaugeRR) -> Iterator[Row]:
    study = result.study
    counts = {"part": len(study.parts), "appraiser": len(study.appraisers), "trial": study.trials}
    yield "Design", ", ".join(count_of(count, noun) for noun, count in counts.items())
    yield "GRR", _scatter(result.grr)
    yield "GRR of total variation", _judged(result.percent_grr)
    if study.tolerance:
        yield "Tolerance", f"{mm(study.tolerance)} mm"
        yield "GRR of tolerance", _judged(result.percent_tolerance)
    few = ", fewer than the 5 needed" if result.ndc and result.ndc < 5 else ""
    yield "Distinct categories (ndc)", f"{result.ndc or ABSENT}{few}"
    if result.interaction_p is not None:
        fate = "pooled with repeatability" if result.pooled else "significant"
        yield "Interaction", f"{fate} ({_p(result.interaction_p)})"
    yield from _misgrading_rows(result.misgrading)


def _components(result: GaugeRR) -> TextTable:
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
        (name, _scatter(sigma), *(_percent(share(sigma)) for share in shares.values()))
        for name, sigma in sigmas.items()
    )
    return TextTable("Variation", ("Source", "Sigma", *shares), rows, range(1, 2 + len(shares)))


def _anova(result: GaugeRR) -> TextTable:
    rows = tuple(
        (
            source.name,
            str(source.freedom),
            _figure(source.squares / UM**2, 4),
            _figure(source.mean_square / UM**2, 4),
            _figure(source.f, 2),
            "< 0.001" if source.p is not None and source.p < 0.001 else _figure(source.p, 3),
        )
        for source in result.anova
    )
    heading = ("Source", "DF", "SS, µm²", "MS, µm²", "F", "p")
    return TextTable("Analysis of variance", heading, rows, range(1, len(heading)))


def _type1_rows(result: Type1) -> Iterator[Row]:
    yield "Readings", str(len(result.study.values))
    yield "Reference", f"{mm(result.study.reference)} mm"
    yield "Tolerance", f"{mm(result.study.tolerance)} mm"
    yield "Mean", _size(result.mean)
    yield "Sigma", _scatter(result.sigma)
    bias = f"{result.bias / UM:+.3f} µm"
    if result.bias_p is not None:
        bias += f", {'' if result.bias_p < 0.05 else 'not '}significant ({_p(result.bias_p)})"
    yield "Bias", bias
    yield "Cg", _figure(result.cg, 2)
    yield "Cgk", _figure(result.cgk, 2)
    verdicts = {True: "capable", False: f"not capable: Cgk is below {CAPABLE}", None: "not judged"}
    yield "Result", verdicts[result.capable]
    yield from _misgrading_rows(result.misgrading)


def _misgrading_rows(result: Misgrading | None) -> Iterator[Row]:
    if result:
        yield "Narrowest grade", f"{um(result.narrowest)} µm"
        wrong = _percent(100 * result.wrong_grade, places=1)
        yield "In the wrong grade", f"{wrong} of pieces spread evenly over the grades"
        yield "Good but rejected", _percent(100 * result.rejected, places=1)


def _judged(percent: float | None) -> str:
    if percent is None:
        return ABSENT
    if percent < 10:
        return f"{_percent(percent)}, acceptable (under 10 %)"
    if percent <= 30:
        return f"{_percent(percent)}, marginal (10 to 30 %)"
    return f"{_percent(percent)}, not acceptable (over 30 %)"


def _figure(value: float | None, places: int, unit: str = "") -> str:
    return ABSENT if value is None else f"{value:z.{places}f} {unit}".rstrip()


def _size(length: float | None) -> str:
    return ABSENT if length is None else _figure(length / MM, 5, "mm")


def _scatter(length: float | None) -> str:
    return ABSENT if length is None else _figure(length / UM, 3, "µm")


def _percent(percent: float | None, places: int = 2) -> str:
    return _figure(percent, places, "%")


def _ppm(share: float | None) -> str:
    return ABSENT if share is None else _figure(1e6 * share, 1 if share < 1e-4 else 0, "ppm")


def _p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _index(index: Index | None) -> str:
    return f"{index.value:.3f} ({index.lower:.3f} to {index.upper:.3f})" if index else ABSENT


def _lines(lines: Lines) -> str:
    return f"{lines.lower / MM:.5f} to {_size(lines.upper)}"
