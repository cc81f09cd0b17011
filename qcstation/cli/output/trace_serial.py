"""All that is known of one serial, as `trace SERIAL` prints it."""

from collections.abc import Sequence

from qcstation.cli.output.engine import engine_json, event_json, event_text, say_engine
from qcstation.cli.output.lengths import length_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.lengths import mm
from qcstation.records.as_text import local_time
from qcstation.records.engines import Engine
from qcstation.records.tables import Reading, identity
from qcstation.records.trace import Appearance


def serial_trace_json(
    serial: str, pieces: Sequence[Appearance], engines: Sequence[Engine]
) -> dict[str, object]:
    return {
        "serial": serial,
        "pieces": [*map(_piece_json, pieces)],
        "engines": [*map(engine_json, engines)],
    }


def say_serial_trace(serial: str, pieces: Sequence[Appearance], engines: Sequence[Engine]) -> None:
    for appearance in pieces:
        _say_piece(appearance)
    for engine in engines:
        say_engine(engine)
    if not pieces and not engines:
        say(f'No record has the serial "{serial}". Leading zeros and letter case count.')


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
        "events": [*map(event_json, appearance.events)],
    }


def _reading_json(appearance: Appearance, reading: Reading) -> dict[str, object]:
    setup = appearance.setups.get(reading.setup)
    calibration = setup.gauge.calibration if setup else None
    limits = {c.name: c.limits for c in appearance.plan.characteristics}.get(reading.characteristic)
    return {
        "characteristic": reading.characteristic,
        "point": reading.point,
        "verdict": reading.verdict,
        "time": reading.time,
        "value": length_json(reading.value),
        "limits": limits and f"{limits} ({limits.source})",
        "withdrawn": reading in appearance.stored.withdrawn,
        "source": reading.source,
        "gauge": reading.gauge,
        "raw": reading.raw,
        "asset": calibration and calibration.asset,
        "certificate": calibration and calibration.certificate,
    }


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
        point = f"{reading.characteristic} {reading.point}"
        fields.append((point, _reading_text(appearance, reading)))
    fields += [(event.kind, event_text(event)) for event in appearance.events]
    say_table(("", label, value) for label, value in fields if value)
    say()


def _reading_text(appearance: Appearance, reading: Reading) -> str:
    fields = _reading_json(appearance, reading)
    words = [
        "" if reading.value is None else f"{mm(reading.value)} mm",
        "withdrawn" if fields["withdrawn"] else reading.verdict,
        *(f"{key} {fields[key]}" for key in ("limits", "gauge", "asset", "raw") if fields[key]),
        "" if reading.source == "gauge" else reading.source,
    ]
    return ", ".join(filter(None, words))
