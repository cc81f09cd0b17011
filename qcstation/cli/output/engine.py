"""What was fitted to an engine, as `trace` prints it."""

from qcstation.cli.output.lengths import length_json, range_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.lengths import as_mm, mm
from qcstation.records.as_text import local_time, with_reason
from qcstation.records.engines import Engine, StoredFitting
from qcstation.records.event_details import KnownDiameter
from qcstation.records.tables import Event
from qcstation.schemes.grading import grade_label
from qcstation.schemes.scheme import clearance_text, pair_text


def engine_json(engine: Engine) -> dict[str, object]:
    return {
        "assembly": engine.assembly.name,
        "station": engine.definition.station_name,
        "complete": engine.next_position is None,
        "fittings": [_fitting_json(engine, each) for each in engine.fitted],
        "events": [*map(event_json, engine.remarks)],
    }


def event_json(event: Event) -> dict[str, object]:
    return {"kind": event.kind, "time": event.time, "person": event.person, "reason": event.reason}


def say_engine(engine: Engine) -> None:
    assembly, station = engine.assembly, engine.definition.station_name
    say(f"{engine.serial}: ENGINE of assembly {assembly.name} at {station}, {engine.progress}")
    fields = []
    for each in engine.fitted:
        fitting, scheme = each.fitting, each.bearings.scheme
        upper, lower = map(grade_label, scheme.grades_of(fitting.pair))
        choice = "preferred" if fitting.choice == 1 else "alternative"
        taken_back = ", TAKEN BACK" if each.taken_back else ""
        fields += [
            (
                fitting.position,
                f"{pair_text(fitting.pair)}{taken_back}:"
                f" upper {upper}, lower {lower}, {choice},"
                f" clearance {clearance_text(fitting.clearance)}",
            ),
            ("  housing", _diameter_text(fitting.housing)),
            ("  journal", _diameter_text(fitting.journal)),
            ("  fitted", event_text(each.event)),
            *([("  taken back", event_text(each.taken_back))] if each.taken_back else []),
        ]
    fields += [(event.kind, event_text(event)) for event in engine.remarks]
    say_table(("", *field) for field in fields)
    say()


def event_text(event: Event) -> str:
    """When an event happened, by whom, and why."""
    return with_reason(f"{local_time(event.time)} by {event.person}", event)


def _fitting_json(engine: Engine, fitted: StoredFitting) -> dict[str, object]:
    fitting, bearings = fitted.fitting, fitted.bearings
    return {
        "position": fitting.position,
        "status": "void" if fitted.taken_back else "valid",
        "pair": fitting.pair,
        "colours": [grade.colour for grade in bearings.scheme.grades_of(fitting.pair)],
        "choice": fitting.choice,
        "clearance": range_json(fitting.clearance),
        "housing": _diameter_json(fitting.housing),
        "journal": _diameter_json(fitting.journal),
        "shells": bearings.shells,
        "lower_shells": bearings.lower_shells or bearings.shells,
        "scheme": fitting.scheme,
        "operator": fitted.event.person,
        "time": fitted.event.time,
        "flags": engine.flags(fitted),
        "taken_back": fitted.taken_back and event_json(fitted.taken_back),
    }


def _diameter_json(known: KnownDiameter) -> dict[str, object]:
    return {
        "grade": known.grade,
        "diameter": length_json(known.diameter),
        "source": known.source,
        "readings": [
            {"point": r.point, "value": as_mm(r.value), "gauge": r.gauge, "raw": r.raw}
            for r in known.readings
        ],
    }


def _diameter_text(known: KnownDiameter) -> str:
    readings = (f"{mm(r.value)} mm, gauge {r.gauge}, raw {r.raw}" for r in known.readings)
    return f"grade {known} ({'; '.join(readings) or known.source})"
