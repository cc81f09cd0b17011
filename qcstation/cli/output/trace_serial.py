"""All that is known of one serial, as `trace SERIAL` prints it."""

from collections.abc import Sequence

from qcstation.cli.output.engine import engine_json, event_json, event_text, say_engine
from qcstation.cli.output.lengths import length_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.inspection.plan import Characteristic
from qcstation.lengths import Unit
from qcstation.records.as_text import (
    characteristic_named,
    decimal_gain,
    drawing_details,
    local_time,
    method_text,
    reading_text,
)
from qcstation.records.engines import Engine
from qcstation.records.event_rows import read_event
from qcstation.records.events import BatchAmended, PieceDisposed
from qcstation.records.tables import Event, Reading, identity
from qcstation.records.trace import Appearance


def serial_trace_json(
    serial: str, pieces: Sequence[Appearance], engines: Sequence[Engine]
) -> dict[str, object]:
    return {
        "serial": serial,
        "pieces": [*map(_piece_json, pieces)],
        "engines": [*map(engine_json, engines)],
    }


def say_serial_trace(pieces: Sequence[Appearance], engines: Sequence[Engine]) -> None:
    for appearance in pieces:
        _say_piece(appearance)
    for engine in engines:
        say_engine(engine)


def _piece_json(appearance: Appearance) -> dict[str, object]:
    batch, stored, piece = appearance.batch, appearance.stored, appearance.stored.piece
    return {
        "piece": identity(piece),
        "station": batch.station_name,
        "batch": batch.name,
        "part": batch.part,
        "state": appearance.state,
        "order": batch.order_number,
        "material_lot": batch.material_lot,
        "customer": batch.customer,
        "status": "valid" if stored.valid else "void",
        "verdict": piece.verdict,
        "grade": piece.grade,
        "colour": piece.colour,
        "reason": piece.reason,
        "flag": piece.flag,
        "operator": piece.operator,
        "time": piece.measured or piece.time,
        "readings": [
            _reading_json(appearance, reading) for reading in (*stored.readings, *stored.withdrawn)
        ],
        "events": [event_json(row) | _what_changed(row) for row in appearance.events],
    }


def _reading_json(appearance: Appearance, reading: Reading) -> dict[str, object]:
    setup = appearance.setups.get(reading.setup)
    calibration = setup.gauge.calibration if setup else None
    characteristic = characteristic_named(appearance.plan, reading.characteristic)
    names, clamping = characteristic.point_names, characteristic.clamping
    masters = filter(None, (characteristic.master, characteristic.second_master))
    gain = (
        setup and characteristic.second_master and decimal_gain(characteristic, setup.conditions, 6)
    )
    return {
        "characteristic": reading.characteristic,
        "point": reading.point,
        "verdict": reading.verdict,
        "time": reading.time,
        "value": length_json(reading.value),
        "limits": _limits_text(characteristic, "mm"),
        "withdrawn": reading in appearance.stored.withdrawn,
        "source": reading.source,
        "gauge": reading.gauge,
        "raw": reading.raw,
        "asset": calibration and calibration.asset,
        "certificate": calibration and calibration.certificate,
        "point_name": names[reading.point - 1] if names else None,
        "balloon": characteristic.balloon or None,
        "formula": characteristic.formula or None,
        "method": characteristic.method,
        "load": None if clamping.load is None else float(clamping.load),
        "block": clamping.block or None,
        "masters": [
            {"name": each.name, "size": length_json(each.size)} for each in masters if setup
        ],
        "gain": float(gain) if gain else None,
    }


def _what_changed(row: Event) -> dict[str, object]:
    match event := read_event(row):
        case PieceDisposed():
            return {"disposition": event.disposition}
        case BatchAmended():
            return {"before": event.amendment.before, "after": event.amendment.after}
    return {}


def _change_text(row: Event) -> str:
    match event := read_event(row):
        case PieceDisposed():
            return f"as {event.disposition}, "
        case BatchAmended():
            before, after = event.amendment.before, event.amendment.after
            return "".join(f'{k} from "{before[k] or ""}" to "{after[k] or ""}", ' for k in after)
    return ""


def _limits_text(characteristic: Characteristic, unit: Unit) -> str | None:
    limits = characteristic.limits
    return f"{limits.text(unit)} ({limits.source})" if limits else None


def _say_piece(appearance: Appearance) -> None:
    batch, stored, piece = appearance.batch, appearance.stored, appearance.stored.piece
    grade = f", grade {piece.grade} ({piece.colour})" if piece.grade else ""
    say(f"{piece.serial}: {piece.verdict.upper()}{grade}{', VOID' if stored.voided else ''}")
    fields = [
        ("reason", piece.reason),
        ("flagged", piece.flag),
        ("batch", f"{batch.name} of part {batch.part}, {appearance.state}"),
        ("order", batch.order_number),
        ("material lot", batch.material_lot),
        ("customer", batch.customer),
        ("measured", f"{local_time(piece.measured or piece.time)} by {piece.operator}"),
        ("station", batch.station_name),
        ("identity", identity(piece)),
        ("replaces", piece.replaces and f"{piece.station}-{piece.replaces}"),
    ]
    for reading in sorted((*stored.readings, *stored.withdrawn), key=lambda r: r.seq):
        fields.append(_reading_field(appearance, reading))
    for each in appearance.plan.characteristics:
        if details := list(drawing_details(each)):
            method = [method_text(each.method)] if each.method and each.method != "sweep" else []
            fields.append((f"about {each.name}", "; ".join([*method, *details])))
    fields += [(row.kind, _change_text(row) + event_text(row)) for row in appearance.events]
    say_table(("", label, value) for label, value in fields if value)
    say()


def _reading_field(appearance: Appearance, reading: Reading) -> tuple[str, str]:
    plan, fields = appearance.plan, _reading_json(appearance, reading)
    characteristic = characteristic_named(plan, reading.characteristic)
    fields["limits"] = _limits_text(characteristic, plan.unit)
    value = "" if characteristic.is_check else reading_text(reading, plan)
    stated = ["limits"] if characteristic.formula else ["limits", "gauge", "asset", "gain", "raw"]
    words = [
        value if reading.value is None else f"{value} {plan.unit}",
        "withdrawn" if fields["withdrawn"] else reading.verdict,
        *(f"{key} {fields[key]}" for key in stated if fields[key]),
        "" if reading.source == "gauge" else reading.source,
    ]
    point = f"{reading.characteristic} {fields['point_name'] or reading.point}"
    return point, ", ".join(filter(None, words))
