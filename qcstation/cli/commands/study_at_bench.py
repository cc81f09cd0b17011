"""`qcstation study run` and `resume`: gauge studies that the screen guides."""

from typing import Annotated, Literal

import typer

from qcstation.bench.controller import JobRequest
from qcstation.bench.study_design import StudyRequest, matching_subjects
from qcstation.cli.options.common import Config, Operator, StudyNumber
from qcstation.cli.options.records import open_station_records
from qcstation.cli.screen import run_screen
from qcstation.errors import Refusal
from qcstation.records.studies import study_named
from qcstation.station.station_file import load_station

_WITHOUT_TERMINAL = "`qcstation study type1` and `study rr` take readings from a file."


def run(
    kind: Annotated[
        Literal["type1", "rr"],
        typer.Argument(
            metavar="type1|rr",
            help="type1 repeats one master; rr compares appraisers on several parts.",
        ),
    ],
    part: Annotated[str, typer.Option(help="The part whose limits, master and scheme apply.")] = "",
    characteristic: Annotated[
        str, typer.Option(help="The size to study, such as s3, if the part has several.")
    ] = "",
    gauge: Annotated[str, typer.Option(help="The gauge to study, if the part has several.")] = "",
    operator: Operator = "",
    tolerance: Annotated[
        str, typer.Option(metavar="MM", help="The upper limit less the lower. Default: the part's.")
    ] = "",
    reference: Annotated[
        str, typer.Option(metavar="MM", help="For type1: the master's true size.")
    ] = "",
    readings: Annotated[
        str, typer.Option(metavar="N", help="For type1: how often the master is read.")
    ] = "50",
    appraisers: Annotated[
        str,
        typer.Option(metavar="NAMES", help="For rr: who measures, with commas between the names."),
    ] = "",
    parts: Annotated[
        str, typer.Option(metavar="N", help="For rr: how many parts are measured.")
    ] = "10",
    trials: Annotated[
        str, typer.Option(metavar="N", help="For rr: how often each appraiser reads each part.")
    ] = "3",
    config: Config = None,
) -> None:
    """Guide a gauge study on the screen.

    It asks for whatever is not given, and shows no value until the last reading.
    """
    if (kind == "type1" and appraisers) or (kind == "rr" and reference):
        raise Refusal("--reference is for type1, and --appraisers for rr. Leave the other out.")
    study = StudyRequest(
        kind=kind,
        part=part,
        characteristic=characteristic,
        gauge=gauge,
        tolerance=tolerance,
        reference=reference,
        readings=readings,
        appraisers=appraisers,
        parts=parts,
        trials=trials,
    )
    station = load_station(config)
    matching_subjects(station, study)  # refuses an unknown part or gauge before the screen opens
    request = JobRequest(operator=operator, study=study)
    run_screen(station, request, without_terminal=_WITHOUT_TERMINAL)


def resume(number: StudyNumber, operator: Operator = "", config: Config = None) -> None:
    """Go on with a study that was left unfinished."""
    with open_station_records(config) as records:
        study = study_named(records, number)
    if not study.turn:
        raise Refusal(f"{study} is complete. `qcstation study show {number}` gives its result.")
    request = JobRequest(operator=operator or study.event.person, study=study)
    run_screen(load_station(config), request, without_terminal=_WITHOUT_TERMINAL)
