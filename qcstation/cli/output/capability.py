"""The capability of a characteristic, as `stats` prints it."""

from qcstation.cli.output.statistics import say_wording
from qcstation.cli.output.terminal import say
from qcstation.exports.content.capability_wording import describe_assessment, remarks, result_text
from qcstation.exports.content.pooled_capability import Assessment
from qcstation.records.period import Period
from qcstation.statistics.as_json import JsonFields, characteristic_fields, chart_fields


def assessment_json(assessment: Assessment) -> JsonFields:
    pool, figures, run = assessment.pool, assessment.figures, assessment.run
    own = characteristic_fields(figures, rejects_of=assessment.every_piece)
    own["verdict"] = result_text(assessment) if figures.verdict else None
    machine = None
    if run:
        span = {"first": run[0].serial, "last": run[-1].serial, "pieces": len(run)}
        machine = span | {"cm": own["pp"], "cmk": own["ppk"]}
    return {
        "part": pool.plan.part,
        "characteristic": pool.characteristic.name,
        "charted": pool.charted,
        "batches": [{"batch": b.name, "station": b.station_name} for b in pool.batches],
        "incomplete": assessment.incomplete,
        "target": assessment.target.least if assessment.target else None,
        **own,
        **chart_fields(figures.charted.chart),
        "left_out": [
            {"batch": batch.name, "serial": row.serial, "by": row.person, "reason": row.reason}
            for batch, row in assessment.left_out
        ],
        "every_piece": characteristic_fields(assessment.every_piece)
        if assessment.left_out
        else None,
        "benches": [
            {"station": name, **characteristic_fields(each)} for name, each in assessment.benches
        ],
        "machine": machine,
    }


def say_assessment(assessment: Assessment, period: Period) -> None:
    pool = assessment.pool
    about = (
        ("Part", pool.plan.part),
        ("Characteristic", pool.characteristic.title),
        ("Batches", pool.batch_names),
        *([("Period", str(period))] if period else []),
    )
    say_wording(describe_assessment(assessment), about)
    for remark in remarks(assessment):
        say(remark)
