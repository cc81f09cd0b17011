"""The capability of a characteristic, as `stats` prints it."""

from qcstation.cli.output.statistics import say_wording
from qcstation.cli.output.terminal import say
from qcstation.exports.content.pooled_capability import Assessment
from qcstation.records.period import Period
from qcstation.statistics.as_json import json_fields
from qcstation.statistics.as_text import describe


def assessment_json(assessment: Assessment) -> dict[str, object]:
    pool = assessment.pool
    return {
        "part": pool.plan.part,
        "characteristic": pool.characteristic.name,
        "charted": pool.charted,
        "batches": [{"batch": b.name, "station": b.station_name} for b in pool.batches],
        "incomplete": assessment.incomplete,
        **json_fields(assessment.capability),
    }


def say_assessment(assessment: Assessment, period: Period) -> None:
    pool = assessment.pool
    about = (
        ("Part", pool.plan.part),
        ("Characteristic", pool.characteristic.title),
        ("Batches", pool.batch_names),
        *([("Period", str(period))] if period else []),
        ("Charted", pool.charted),
    )
    say_wording(describe(assessment.capability), about)
    for remark in assessment.remarks:
        say(remark)
