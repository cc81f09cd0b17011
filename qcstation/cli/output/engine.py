"""How `trace` tells what was fitted to an engine."""

from qcstation.cli.output.terminal import range_json, say, say_table
from qcstation.lengths import as_mm, mm
from qcstation.records.engines import Engine, KnownDiameter, StoredFitting
from qcstation.records.event_details import local_time, with_reason
from qcstation.records.tables import Event, EventKind
from qcstation.schemes.scheme import pair_text


def say_engine(engine: Engine) -> None:
    assembly, station = engine.assembly, engine.definition.station_name
    say(f"{engine.serial}: ENGINE of assembly {assembly.name} at {station}, {engine.progress}")
    fields = []
    for each in engine.fitted:
        fitting, scheme = each.fitting, each.bearings.scheme
        upper, lower = (f"{name} ({scheme.wall[name].colour})" for name in fitting.pair)
        choice = "preferred" if fitting.choice == 1 else "alternative"
        fields += [
            (
                fitting.position,
                f"{pair_text(fitting.pair)}{', TAKEN BACK' * bool(each.taken_back)}:"
                f" upper {upper}, lower {lower}, {choice}, clearance {fitting.clearance} mm",
            ),
            ("  housing", _known(fitting.housing)),
            ("  journal", _known(fitting.journal)),
            ("  fitted", _said(each.event)),
            *([("  taken back", _said(each.taken_back))] if each.taken_back else []),
        ]
    fields += [(event.kind, _said(event)) for event in _remarks(engine)]
    say_table(("", *field) for field in fields)
    say()


def engine_json(engine: Engine) -> dict[str, object]:
    return {
        "assembly": engine.assembly.name,
        "station": engine.definition.station_name,
        "complete": engine.next_position is None,
        "fittings": [_fitting_json(engine, each) for each in engine.fitted],
        "events": [*map(event_json, _remarks(engine))],
    }


def event_json(event: Event) -> dict[str, object]:
    return {key: getattr(event, key) for key in ("kind", "time", "person", "reason")}


def _remarks(engine: Engine) -> list[Event]:
    told = (EventKind.FITTED, EventKind.UNFITTED, EventKind.GAUGED)
    return [event for event in engine.events if event.kind not in told]


def _said(event: Event) -> str:
    return with_reason(f"{local_time(event.time)} by {event.person}", event)


def _known(known: KnownDiameter) -> str:
    readings = (f"{mm(r.value)} mm, gauge {r.gauge}, raw {r.raw}" for r in known.readings)
    return f"grade {known} ({'; '.join(readings) or known.source})"


def _fitting_json(engine: Engine, fitted: StoredFitting) -> dict[str, object]:
    fitting, bearings = fitted.fitting, fitted.bearings
    return {
        "position": fitting.position,
        "status": "void" if fitted.taken_back else "valid",
        "pair": fitting.pair,
        "colours": [bearings.scheme.wall[name].colour for name in fitting.pair],
        "choice": fitting.choice,
        "clearance": range_json(fitting.clearance),
        "housing": _known_json(fitting.housing),
        "journal": _known_json(fitting.journal),
        "shells": bearings.shells,
        "scheme": fitting.scheme,
        "operator": fitted.event.person,
        "time": fitted.event.time,
        "flags": engine.flags(fitted),
        "taken_back": fitted.taken_back and event_json(fitted.taken_back),
    }


def _known_json(known: KnownDiameter) -> dict[str, object]:
    return {
        "grade": known.grade,
        "diameter": None if known.diameter is None else as_mm(known.diameter),
        "source": known.source,
        "readings": [
            {"point": r.point, "value": as_mm(r.value), "gauge": r.gauge, "raw": r.raw}
            for r in known.readings
        ],
    }
