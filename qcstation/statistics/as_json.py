"""Results as JSON, with lengths in mm. Scripts rely on these names."""

from dataclasses import asdict

from qcstation.lengths import MM
from qcstation.statistics.capability import Capability
from qcstation.statistics.control_limits import Lines
from qcstation.statistics.misgrading import Misgrading
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import Type1

Fields = dict[str, object]


def json_fields(result: Capability | GaugeRR | Type1) -> Fields:
    if isinstance(result, Capability):
        own = _capability(result)
    else:
        own = _rr(result) if isinstance(result, GaugeRR) else _type1(result)
        own |= _misgrading(result.misgrading)
    return own | {"reasons": list(result.reasons), "warnings": list(result.warnings)}


def _capability(result: Capability) -> Fields:
    chart, control = result.chart, result.chart.control
    indices = {"cp": result.cp, "cpk": result.cpk, "pp": result.pp, "ppk": result.ppk}
    return {
        "n": result.n,
        "missing": result.missing,
        "limits": _in_mm(lower=result.limits.lower, upper=result.limits.upper),
        **_in_mm(mean=result.mean, smallest=result.smallest, largest=result.largest),
        **_in_mm(sigma_within=result.sigma_within, sigma_overall=result.sigma_overall),
        **{name: index.value if index else None for name, index in indices.items()},
        "intervals": {
            name: {"lower": index.lower, "upper": index.upper} if index else None
            for name, index in indices.items()
        },
        "expected_rejects": {"within": result.expected_within, "overall": result.expected_overall},
        "observed_rejects": {"below": result.below, "above": result.above},
        "subgroup": chart.subgroup,
        "rules": chart.rules,
        "control_limits": _lines(control.lines(chart.subgroup)) if control else None,
        "range_limits": _lines(control.range_lines(chart.subgroup)) if control else None,
        "frozen": chart.frozen,
        "signals": [asdict(signal) for signal in chart.signals],
        "points_by_rule": {rule: points.tolist() for rule, points in chart.broken.items()},
    }


def _rr(result: GaugeRR) -> Fields:
    study = result.study
    return {
        "parts": len(study.parts),
        "appraisers": len(study.appraisers),
        "trials": study.trials,
        **_in_mm(ev=result.ev, av=result.av, grr=result.grr, pv=result.pv, tv=result.tv),
        **_in_mm(appraiser=result.appraiser, interaction=result.interaction),
        "interaction_p": result.interaction_p,
        "pooled": result.pooled,
        "percent_grr": result.percent_grr,
        **_in_mm(tolerance=study.tolerance),
        "percent_tolerance": result.percent_tolerance,
        "ndc": result.ndc,
    }


def _type1(result: Type1) -> Fields:
    return {
        "n": len(result.study.values),
        **_in_mm(reference=result.study.reference, tolerance=result.study.tolerance),
        **_in_mm(mean=result.mean, sigma=result.sigma, bias=result.bias),
        "bias_p": result.bias_p,
        "cg": result.cg,
        "cgk": result.cgk,
        "capable": result.capable,
    }


def _misgrading(result: Misgrading | None) -> Fields:
    return {
        "percent_wrong_grade": 100 * result.wrong_grade if result else None,
        "percent_good_rejected": 100 * result.rejected if result else None,
    }


def _lines(lines: Lines) -> Fields:
    return _in_mm(**asdict(lines))


def _in_mm(**lengths: float | None) -> Fields:
    return {name: None if length is None else length / MM for name, length in lengths.items()}
