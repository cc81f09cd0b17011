"""`qcstation study list` and `show`: the gauge studies in the records."""

from typing import Annotated

import typer

from qcstation.cli.options.common import AsJson, Config, PdfReport, Plant, Since, StudyNumber, Until
from qcstation.cli.options.records import open_station_records
from qcstation.cli.output.statistics import report_study
from qcstation.cli.output.stored_study import say_studies, studies_json, study_readings_json
from qcstation.cli.output.terminal import say, say_json
from qcstation.records.listings import list_studies
from qcstation.records.period import Period
from qcstation.records.studies import study_named


def list_(
    gauge: Annotated[str | None, typer.Option(help="Only this gauge or asset number.")] = None,
    since: Since = None,
    until: Until = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """List the studies made at the bench, the newest first."""
    period = Period.parse(since, until)
    with open_station_records(config, plant) as records:
        studies = list_studies(records, period, gauge)
    if as_json:
        say_json(studies_json(studies))
    elif studies:
        say_studies(studies)
    else:
        say("There is no such study. `qcstation study run` makes one.")


def show(
    number: StudyNumber,
    output: PdfReport = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Give the result of a stored study, or print it to PDF."""
    with open_station_records(config, plant) as records:
        study = study_named(records, number)
    stored = study_readings_json(study)
    if study.turn and as_json and not output:
        say_json(stored)
    else:
        report_study(
            study.result(),
            str(study),
            study.about(),
            pdf=output,
            as_json=as_json,
            more_json=stored,
            unit=study.design.plan.unit,
            config=config,
        )
