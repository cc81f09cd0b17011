"""Results as JSON, with lengths in mm. Scripts rely on these names.

A figure that is undefined is null, and `reasons` says why. `expected_rejects` are shares from 0 to
1, while `observed_rejects` count pieces. Signals number the charted pieces or subgroups from 1.
"""

from dataclasses import asdict

from qcstation.lengths import MM
from qcstation.statistics.batch_chart import ControlChart
from qcstation.statistics.capability import Capability
from qcstation.statistics.control_limits import ChartLines
from qcstation.statistics.misgrading import Misgrading
from qcstation.statistics.point_capability import CharacteristicCapability, PointCapability
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import Type1Result

JsonFields = dict[str, object]


def json_fields(result: GaugeRR | Type1Result) -> JsonFields:
    """The figures of a gauge study, by their JSON names."""
    own = _rr_fields(result) if isinstance(result, GaugeRR) else _type1_fields(result)
    own |= _misgrading_fields(result.misgrading)
    return own | {"reasons": list(result.reasons), "warnings": list(result.warnings)}


def characteristic_fields(
    result: CharacteristicCapability, *, rejects_of: CharacteristicCapability | None = None
) -> JsonFields:
    """The charted values' figures, the worst point's indices, and each point's own of both.

    A reject that is left out of the indices was made all the same, and `rejects_of` counts it.
    """
    counted = rejects_of or result
    limits, worst, verdict = result.charted.limits, result.worst, result.verdict
    warnings = (text for point in result.worst_first for text in point.capability.warnings)
    return {
        "limits": _mm_fields(lower=limits.lower, upper=limits.upper),
        **_value_fields(result.charted),
        **_index_fields(worst.capability),
        "observed_rejects": {"below": counted.below, "above": counted.above},
        "warnings": list(dict.fromkeys(warnings)),
        "capable": verdict.capable if verdict else None,
        "verdict": str(verdict) if verdict else None,
        "worst_point": worst.number,
        "points": list(map(_point_fields, result.points, counted.points)),
    }


def chart_fields(chart: ControlChart) -> JsonFields:
    control = chart.control
    return {
        "subgroup": chart.subgroup,
        "rules": chart.rules,
        "control_limits": _line_fields(control.lines(chart.subgroup)) if control else None,
        "range_limits": _line_fields(control.range_lines(chart.subgroup)) if control else None,
        "frozen": chart.frozen,
        "signals": [asdict(signal) for signal in chart.signals],
        "points_by_rule": {rule: points.tolist() for rule, points in chart.broken.items()},
    }


def _point_fields(point: PointCapability, counted: PointCapability) -> JsonFields:
    own = point.capability
    return {
        "point": point.number,
        "name": point.name,
        **_value_fields(own),
        **_index_fields(own),
        "observed_rejects": {"below": counted.capability.below, "above": counted.capability.above},
        "warnings": list(own.warnings),
        "capable": point.verdict.capable if point.verdict else None,
    }


def _value_fields(result: Capability) -> JsonFields:
    return {
        "n": result.n,
        "missing": result.missing,
        **_mm_fields(mean=result.mean, smallest=result.smallest, largest=result.largest),
        **_mm_fields(sigma_within=result.sigma_within, sigma_overall=result.sigma_overall),
    }


def _index_fields(result: Capability) -> JsonFields:
    indices = {"cp": result.cp, "cpk": result.cpk, "pp": result.pp, "ppk": result.ppk}
    fit = result.fit
    return {
        "distribution": result.distribution,
        "parameters": {**fit.shapes, **_mm_fields(**fit.lengths)} if fit else None,
        **{name: index.value if index else None for name, index in indices.items()},
        "intervals": {
            name: {"lower": index.lower, "upper": index.upper} if index else None
            for name, index in indices.items()
        },
        "expected_rejects": {"within": result.expected_within, "overall": result.expected_overall},
        "reasons": list(result.reasons),
    }


def _rr_fields(result: GaugeRR) -> JsonFields:
    study = result.study
    return {
        "parts": len(study.parts),
        "appraisers": len(study.appraisers),
        "trials": study.trials,
        **_mm_fields(ev=result.ev, av=result.av, grr=result.grr, pv=result.pv, tv=result.tv),
        **_mm_fields(appraiser=result.appraiser, interaction=result.interaction),
        "interaction_p": result.interaction_p,
        "pooled": result.pooled,
        "percent_grr": result.percent_grr,
        **_mm_fields(tolerance=study.tolerance),
        "percent_tolerance": result.percent_tolerance,
        "ndc": result.ndc,
    }


def _type1_fields(result: Type1Result) -> JsonFields:
    return {
        "n": len(result.study.values),
        **_mm_fields(reference=result.study.reference, tolerance=result.study.tolerance),
        **_mm_fields(mean=result.mean, sigma=result.sigma, bias=result.bias),
        "bias_p": result.bias_p,
        "cg": result.cg,
        "cgk": result.cgk,
        "capable": result.capable,
    }


def _misgrading_fields(result: Misgrading | None) -> JsonFields:
    return {
        "percent_wrong_grade": 100 * result.wrong_grade if result else None,
        "percent_good_rejected": 100 * result.rejected if result else None,
    }


def _line_fields(lines: ChartLines) -> JsonFields:
    return _mm_fields(**asdict(lines))


def _mm_fields(**lengths: float | None) -> JsonFields:
    """Converts each length to millimetres, and keeps None as it is."""
    return {name: None if length is None else length / MM for name, length in lengths.items()}
