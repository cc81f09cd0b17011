"""The gauge studies in the records, as `study list`, `study show` and `trace` print them.

The statistics are imported only for a finished study: they load SciPy, and most traces have none.
"""

from collections.abc import Sequence

from qcstation.cli.output.terminal import say_table
from qcstation.lengths import as_mm
from qcstation.records.as_text import local_time
from qcstation.records.studies import TITLES, Study


def studies_json(studies: Sequence[Study]) -> dict[str, object]:
    return {"studies": [*map(study_json, studies)]}


def study_json(study: Study) -> dict[str, object]:
    """What a study is of, with its result if it is finished."""
    if study.turn:
        return _about_json(study)
    from qcstation.statistics.as_json import json_fields

    return _about_json(study) | json_fields(study.result())


def study_readings_json(study: Study) -> dict[str, object]:
    """What a study is of, with the readings taken so far."""
    readings = [
        {
            "part": turn.part,
            "appraiser": turn.appraiser,
            "trial": turn.trial,
            "value": as_mm(reading.value),
            "raw": reading.raw,
            "time": event.time,
        }
        for turn, (event, reading) in zip(study.design.turns, study.readings, strict=False)
    ]
    return {**_about_json(study), "readings": readings}


def say_studies(studies: Sequence[Study]) -> None:
    heading = ("Study", "Kind", "Gauge", "Measuring", "Begun", "Result", "Station")
    say_table([heading, *map(_study_row, studies)])


def _about_json(study: Study) -> dict[str, object]:
    design = study.design
    return {
        "study": study.number,
        "kind": design.kind,
        "gauge": design.gauge.name,
        "asset": design.gauge.calibration.asset,
        "part": design.plan.part,
        "characteristic": design.plan.characteristics[0].name,
        "station": design.station_name,
        "operator": study.event.person,
        "time": study.event.time,
        "complete": not study.turn,
        "taken_back": len(study.withdrawn),
        "flags": study.flags,
    }


def _study_row(study: Study) -> tuple[object, ...]:
    design = study.design
    return (
        study.number,
        TITLES[design.kind],
        design.gauge.name,
        design.subject,
        local_time(study.event.time)[:16],
        _outcome(study),
        design.station_name,
    )


def _outcome(study: Study) -> str:
    """A study's main figure, or how far it has come."""
    if study.turn:
        return study.progress
    from qcstation.statistics.study_type1 import Type1Result

    result = study.result()
    doubt = ", in doubt" if study.flags else ""
    if isinstance(result, Type1Result) and result.cgk is not None:
        return f"Cgk {result.cgk:.2f}{doubt}"
    if not isinstance(result, Type1Result) and result.percent_grr is not None:
        return f"GRR {result.percent_grr:.1f} %{doubt}"
    return "not judged"
