"""`qcstation trace`."""

from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.options.records import Plant, Since, Until, open_station_records
from qcstation.cli.output.terminal import AsJson, Config, say, say_json, say_table
from qcstation.errors import Refusal
from qcstation.lengths import as_mm, mm
from qcstation.text import count_of

if TYPE_CHECKING:
    from qcstation.records.period import Period
    from qcstation.records.queries import Records
    from qcstation.records.tables import Reading
    from qcstation.records.trace import Appearance

commands = typer.Typer()


@commands.command()
def trace(
    serial: Annotated[
        str | None, typer.Argument(help="Tell all about this piece or engine.")
    ] = None,
    batch: Annotated[str | None, typer.Option(help="Only the serial in this batch.")] = None,
    gauge: Annotated[
        str | None, typer.Option(help="List the work and studies of this gauge or asset number.")
    ] = None,
    since: Since = None,
    until: Until = None,
    as_json: AsJson = False,
    plant: Plant = None,
    config: Config = None,
) -> None:
    """Follow one serial, or find all that one gauge has measured."""
    from qcstation.records.period import Period

    period = Period.parse(since, until)
    if bool(serial) == bool(gauge) or (serial and period) or (gauge and batch):
        raise Refusal("Give a SERIAL (and --batch), or --gauge NAME (and --from, --to).")
    with open_station_records(config, plant) as records:
        if serial:
            _serial(records, serial.strip(), batch, as_json)
        elif gauge:
            _gauge(records, gauge.strip(), period, as_json)


def _serial(records: "Records", serial: str, batch: str | None, as_json: bool) -> None:
    from qcstation.cli.output.engine import engine_json, say_engine
    from qcstation.records.trace import trace_engine, trace_serial

    found = trace_serial(records, serial, batch)
    engines = [] if batch else trace_engine(records, serial)
    if as_json:
        pieces = [*map(_piece_json, found)]
        say_json({"serial": serial, "pieces": pieces, "engines": [*map(engine_json, engines)]})
        return
    for appearance in found:
        _say_piece(appearance)
    for engine in engines:
        say_engine(engine)
    if not found and not engines:
        say(f'No record has the serial "{serial}". Leading zeros and letter case count.')


def _say_piece(appearance: "Appearance") -> None:
    from qcstation.records.event_details import local_time
    from qcstation.records.tables import identity

    batch, inspected, piece = appearance.batch, appearance.inspected, appearance.inspected.piece
    grade = f", grade {piece.grade} ({piece.colour})" if piece.grade else ""
    say(f"{piece.serial}: {piece.verdict.upper()}{grade}{', VOID' if inspected.voided else ''}")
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
    for taken in sorted((*inspected.readings, *inspected.withdrawn), key=lambda r: r.seq):
        shown = _reading_json(appearance, taken)
        words = [
            "" if taken.value is None else f"{mm(taken.value)} mm",
            "withdrawn" if shown["withdrawn"] else taken.verdict,
            *(f"{key} {shown[key]}" for key in ("limits", "gauge", "asset", "raw") if shown[key]),
            "" if taken.source == "gauge" else taken.source,
        ]
        fields.append((f"{taken.characteristic} {taken.point}", ", ".join(filter(None, words))))
    for event in appearance.events:
        reason = f": {event.reason}" if event.reason else ""
        fields.append((event.kind, f"{local_time(event.time)} by {event.person}{reason}"))
    say_table(("", label, value) for label, value in fields if value)
    say()


def _piece_json(appearance: "Appearance") -> dict[str, object]:
    from qcstation.cli.output.engine import event_json
    from qcstation.records.tables import identity

    batch, inspected, piece = appearance.batch, appearance.inspected, appearance.inspected.piece
    return {
        "piece": identity(piece),
        "station": batch.station_name,
        "batch": batch.name,
        "part": batch.part,
        "state": appearance.state,
        "order": batch.order_number,
        "material_lot": batch.material_lot,
        "customer": batch.customer,
        "status": "valid" if inspected.valid else "void",
        **{key: getattr(piece, key) for key in ("verdict", "grade", "colour", "reason", "flag")},
        "operator": piece.operator,
        "time": piece.measured or piece.time,
        "readings": [
            _reading_json(appearance, taken)
            for taken in (*inspected.readings, *inspected.withdrawn)
        ],
        "events": [*map(event_json, appearance.events)],
    }


def _reading_json(appearance: "Appearance", taken: "Reading") -> dict[str, object]:
    setup = appearance.setups.get(taken.setup)
    calibration = setup.gauge.calibration if setup else None
    limits = {c.name: c.limits for c in appearance.plan.characteristics}.get(taken.characteristic)
    return {
        **{key: getattr(taken, key) for key in ("characteristic", "point", "verdict", "time")},
        "value": None if taken.value is None else as_mm(taken.value),
        "limits": limits and f"{limits} ({limits.source})",
        "withdrawn": taken in appearance.inspected.withdrawn,
        **{key: getattr(taken, key) for key in ("source", "gauge", "raw")},
        "asset": calibration and calibration.asset,
        "certificate": calibration and calibration.certificate,
    }


def _gauge(records: "Records", gauge: str, period: "Period", as_json: bool) -> None:
    from qcstation.cli.commands.study_at_bench import say_studies, study_json
    from qcstation.records.event_details import local_time
    from qcstation.records.trace import trace_gauge

    found = trace_gauge(records, gauge, period)
    uses = found.batches
    if as_json:
        batches = [
            {
                "batch": use.batch.name,
                "part": use.batch.part,
                "station": use.batch.station_name,
                "state": use.state,
                "gauge": use.gauge,
                "asset": use.calibration.asset,
                "certificate": use.calibration.certificate,
                **{key: getattr(use, key) for key in ("pieces", "readings", "first", "last")},
            }
            for use in uses
        ]
        engines, studies = [*map(vars, found.engines)], [*map(study_json, found.studies)]
        say_json({"gauge": gauge, "batches": batches, "engines": engines, "studies": studies})
        return
    say(f"Gauge {gauge}, {period}: {count_of(sum(use.pieces for use in uses), 'piece')}.")
    heading = ("Batch", "Part", "State", "Pieces", "First", "Last", "Asset", "Station")
    rows = [
        (
            *(use.batch.name, use.batch.part, use.state, use.pieces),
            *(local_time(use.first)[:16], local_time(use.last)[:16]),
            *(use.calibration.asset, use.batch.station_name),
        )
        for use in uses
    ]
    if rows:
        say_table([heading, *rows])
    if found.engines:
        say()
        read = (
            (e.serial, e.readings, local_time(e.first)[:16], local_time(e.last)[:16])
            for e in found.engines
        )
        say_table([("Engine", "Readings", "First", "Last"), *read])
    if found.studies:
        say()
        say_studies(found.studies)
