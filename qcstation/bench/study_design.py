"""Lays out a gauge study: which gauge, how many readings, and in what order."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

from qcstation import __version__
from qcstation.errors import Refusal, refusals_at, suggest
from qcstation.inspection.engine_plan import plan_for_one
from qcstation.inspection.judging import is_wild
from qcstation.inspection.plan import Plan
from qcstation.lengths import UNIT_WORDS, Unit, length_text, parse_length
from qcstation.records.event_details import StudyDesign, StudyKind, Turn
from qcstation.station.station_file import Station
from qcstation.statistics.study_data import check_tolerance
from qcstation.text import validate_name

MOST_APPRAISERS = 10


@dataclass(frozen=True)
class StudyRequest:
    """A study as it was asked for on a command line or in a form."""

    kind: StudyKind
    part: str = ""
    characteristic: str = ""
    gauge: str = ""
    tolerance: str = ""
    reference: str = ""
    readings: str = "50"
    appraisers: str = ""
    """Their names, with commas between."""
    parts: str = "10"
    trials: str = "3"


def subjects(station: Station) -> list[Plan]:
    """Each characteristic on each of its gauges, as a plan of one point."""
    return [
        plan_for_one(plan, replace(characteristic, gauges=(gauge,)))
        for plan in station.plans.values()
        for characteristic in plan.characteristics
        if characteristic.method != "sweep"
        for gauge in dict.fromkeys(filter(None, characteristic.gauges))
    ]


def matching_subjects(station: Station, brief: StudyRequest) -> list[Plan]:
    """The subjects that a brief could mean: at least one."""
    found = subjects(station)
    if not found:
        raise Refusal(f"No part in {station.path} has a gauge to study. Add one.")
    for index, what in enumerate(("part", "characteristic", "gauge")):
        if wanted := getattr(brief, what):
            names = [names_of(plan)[index] for plan in found]
            if wanted not in names:
                raise Refusal(f'There is no {what} "{wanted}" to study. {suggest(wanted, names)}')
            found = [plan for plan in found if names_of(plan)[index] == wanted]
    return found


def names_of(subject: Plan) -> tuple[str, str, str]:
    """Its part, characteristic and gauge."""
    return subject.part, subject.characteristics[0].name, subject.gauges[0]


def design_for(station: Station, brief: StudyRequest) -> StudyDesign:
    plan, *others = matching_subjects(station, brief)
    if others:
        raise Refusal("Several gauges would do. Name the part, the characteristic and the gauge.")
    [characteristic] = plan.characteristics
    span = characteristic.limits.range if characteristic.limits else None
    tolerance = span.width if span else None
    if brief.tolerance:
        tolerance = _length(brief.tolerance, "tolerance", plan.unit)
    check_tolerance(tolerance)

    reference = None
    if brief.kind == "rr":
        parts, trials = _count(brief.parts, "parts", 50), _count(brief.trials, "trials", 10)
        turns = crossed_turns(parts, _appraisers(brief.appraisers), trials, random.Random())
    else:
        reference = _length(brief.reference, "reference", plan.unit)
        if is_wild(characteristic, reference):
            raise Refusal(
                f"A reference of {length_text(reference, plan.unit)} {plan.unit} is too far from"
                f" the part's size. Give the true size of the master, in {UNIT_WORDS[plan.unit]}."
            )
        if tolerance is None:
            raise Refusal(f"{characteristic.name} lacks a limit. Give a tolerance.")
        readings = _count(brief.readings, "readings", 500)
        turns = tuple(Turn("", "", trial) for trial in range(1, readings + 1))
    gauge, software = station.gauges[plan.gauges[0]], f"qcstation {__version__}"
    return StudyDesign(brief.kind, plan, gauge, turns, tolerance, reference, station.name, software)


def crossed_turns(
    parts: int, appraisers: Sequence[str], trials: int, chance: random.Random
) -> tuple[Turn, ...]:
    """In each trial the appraisers come one by one, and each takes the parts in a new order."""
    turns: list[Turn] = []
    for trial in range(1, trials + 1):
        for appraiser in appraisers:
            order = [str(number) for number in range(1, parts + 1)]
            chance.shuffle(order)
            # A part that stayed in the gauge would repeat too well.
            while turns and order[0] == turns[-1].part:
                chance.shuffle(order)
            turns += [Turn(part, appraiser, trial) for part in order]
    return tuple(turns)


def _appraisers(text: str) -> list[str]:
    names = [validate_name(name, "appraiser's name") for name in text.strip(", ").split(",")]
    if len({name.casefold() for name in names}) < len(names) or len(names) > MOST_APPRAISERS:
        raise Refusal(f"Name up to {MOST_APPRAISERS} appraisers, each once, with commas between.")
    return names


def _count(text: str, what: str, most: int) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 9 and 2 <= int(text) <= most):
        raise Refusal(f'"{text[:20]}" {what} will not do. Give a whole number from 2 to {most}.')
    return int(text)


def _length(text: str, what: str, unit: Unit) -> int:
    if not text:
        raise Refusal(f"The {what} is missing. Give it in {UNIT_WORDS[unit]}.")
    with refusals_at(f"The {what}"):
        return parse_length(text, unit)
