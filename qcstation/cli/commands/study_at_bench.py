"""`study run`, `resume`, `list` and `show`: gauge studies at the bench."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from qcstation.cli.commands.study_from_file import study
from qcstation.cli.options.common import Operator
from qcstation.cli.options.records import Plant, Since, Until, open_station_records
from qcstation.cli.output.statistics import Output, report
from qcstation.cli.output.terminal import AsJson, Config, need_terminal, say, say_json, say_table
from qcstation.errors import Refusal
from qcstation.lengths import as_mm

if TYPE_CHECKING:
    from qcstation.bench.study_design import StudyRequest
    from qcstation.records.studies import Study

commands = typer.Typer()
commands.add_typer(study, name="study")

Number = Annotated[str, typer.Argument(metavar="NUMBER", help="As `study list` gives it.")]


@study.command()
def run(
    kind: Annotated[Literal["type1", "rr"], typer.Argument(metavar="type1|rr")],
    part: Annotated[str, typer.Option(help="Whose limits, master and scheme apply.")] = "",
    characteristic: Annotated[str, typer.Option(help="If the part has several.")] = "",
    gauge: Annotated[str, typer.Option(help="If the part has several.")] = "",
    operator: Operator = "",
    tolerance: Annotated[str, typer.Option(metavar="MM", help="Default: the part's.")] = "",
    reference: Annotated[str, typer.Option(metavar="MM", help="type1: the master's size.")] = "",
    readings: Annotated[str, typer.Option(metavar="N", help="type1")] = "50",
    appraisers: Annotated[str, typer.Option(metavar="NAMES", help="rr: with commas between.")] = "",
    parts: Annotated[str, typer.Option(metavar="N", help="rr")] = "10",
    trials: Annotated[str, typer.Option(metavar="N", help="rr")] = "3",
    config: Config = None,
) -> None:
    """Guide a study on the screen, blind. It asks for whatever is not given."""
    from qcstation.bench.study_design import StudyRequest

    if appraisers if kind == "type1" else reference:
        raise Refusal("--reference is for type1, and --appraisers for rr. Leave the other out.")
    subject = (part, characteristic, gauge)
    brief = StudyRequest(kind, *subject, tolerance, reference, readings, appraisers, parts, trials)
    _guide(config, brief, operator)


@study.command()
def resume(number: Number, operator: Operator = "", config: Config = None) -> None:
    """Go on with a study that was left unfinished."""
    from qcstation.records.studies import study_named

    with open_station_records(config) as records:
        found = study_named(records, number)
    if not found.turn:
        raise Refusal(f"{found} is complete. `qcstation study show {number}` gives its result.")
    _guide(config, found, operator or found.event.person)


@study.command("list")
def list_studies(
    gauge: Annotated[str | None, typer.Option(help="Only this gauge or asset number.")] = None,
    since: Since = None,
    until: Until = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """List the studies made at the bench, the newest first."""
    from sqlmodel import col

    from qcstation.records.period import Period
    from qcstation.records.studies import studies
    from qcstation.records.tables import Event
    from qcstation.records.trace import is_named

    begun = Period.parse(since, until).holds(col(Event.time))
    with open_station_records(config, plant) as records:
        found = [
            s for s in studies(records, *begun) if not gauge or is_named(s.design.gauge, gauge)
        ]
    if as_json:
        say_json({"studies": [*map(study_json, found)]})
    elif found:
        say_studies(found)
    else:
        say("There is no such study. `qcstation study run` makes one.")


@study.command()
def show(
    number: Number,
    output: Output = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Give the result of a stored study, or print it to PDF."""
    from qcstation.records.studies import study_named

    with open_station_records(config, plant) as records:
        found = study_named(records, number)
    readings = [
        {**vars(turn), "value": as_mm(gauged.value), "raw": gauged.raw, "time": event.time}
        for turn, (event, gauged) in zip(found.design.turns, found.readings, strict=False)
    ]
    stored = {**_about_json(found), "readings": readings}
    if found.turn and as_json and not output:
        say_json(stored)
    else:
        report(found.result(), str(found), found.about(), output, as_json, stored)


def say_studies(found: list["Study"]) -> None:
    from qcstation.records.event_details import local_time
    from qcstation.records.studies import TITLES

    rows = (
        (
            *(each.number, TITLES[design.kind], design.gauge.name, design.subject),
            *(local_time(each.event.time)[:16], _outcome(each), design.station_name),
        )
        for each in found
        for design in [each.design]
    )
    say_table([("Study", "Kind", "Gauge", "Measuring", "Begun", "Result", "Station"), *rows])


def study_json(found: "Study") -> dict[str, object]:
    from qcstation.statistics.as_json import json_fields

    return {**_about_json(found), **({} if found.turn else json_fields(found.result()))}


def _about_json(found: "Study") -> dict[str, object]:
    design = found.design
    return {
        "study": found.number,
        "kind": design.kind,
        "gauge": design.gauge.name,
        "asset": design.gauge.calibration.asset,
        "part": design.plan.part,
        "characteristic": design.plan.characteristics[0].name,
        "station": design.station_name,
        "operator": found.event.person,
        "time": found.event.time,
        "complete": not found.turn,
        "taken_back": len(found.withdrawn),
        "flags": found.flags,
    }


def _outcome(found: "Study") -> str:
    from qcstation.statistics.study_type1 import Type1

    if found.turn:
        return found.progress
    result, doubt = found.result(), ", in doubt" * bool(found.flags)
    if isinstance(result, Type1) and result.cgk is not None:
        return f"Cgk {result.cgk:.2f}{doubt}"
    if not isinstance(result, Type1) and result.percent_grr is not None:
        return f"GRR {result.percent_grr:.1f} %{doubt}"
    return "not judged"


def _guide(config: Path | None, what: "StudyRequest | Study", operator: str) -> None:
    from qcstation.bench.study_design import StudyRequest, matching_subjects
    from qcstation.records.ledger import open_ledger
    from qcstation.station.station_file import load_station
    from qcstation.ui.app import BenchApp
    from qcstation.ui.screens.choose_job import JobRequest

    station = load_station(config)
    if isinstance(what, StudyRequest):
        matching_subjects(station, what)
    need_terminal("`qcstation study type1` and `study rr` take readings from a file.")
    with open_ledger(station.database) as ledger:
        BenchApp(station, ledger, JobRequest(operator=operator, study=what)).work()
