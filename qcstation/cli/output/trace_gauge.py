"""All that one gauge has measured, as `trace --gauge` prints it."""

from qcstation.cli.output.stored_study import say_studies, study_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.records.as_text import local_time
from qcstation.records.period import Period
from qcstation.records.trace import EngineUse, GaugeTrace, GaugeUse
from qcstation.text import count_of


def gauge_trace_json(gauge: str, trace: GaugeTrace) -> dict[str, object]:
    return {
        "gauge": gauge,
        "batches": [*map(_batch_use_json, trace.batches)],
        "engines": [*map(_engine_use_json, trace.engines)],
        "studies": [*map(study_json, trace.studies)],
    }


def say_gauge_trace(gauge: str, period: Period, trace: GaugeTrace) -> None:
    pieces = sum(use.pieces for use in trace.batches)
    say(f"Gauge {gauge}, {period}: {count_of(pieces, 'piece')}.")
    if trace.batches:
        heading = ("Batch", "Part", "State", "Pieces", "First", "Last", "Asset", "Station")
        say_table([heading, *map(_batch_use_row, trace.batches)])
    if trace.engines:
        say()
        rows = ((use.serial, use.readings, *_first_and_last(use)) for use in trace.engines)
        say_table([("Engine", "Readings", "First", "Last"), *rows])
    if trace.studies:
        say()
        say_studies(trace.studies)


def _batch_use_json(use: GaugeUse) -> dict[str, object]:
    return {
        "batch": use.batch.name,
        "part": use.batch.part,
        "station": use.batch.station_name,
        "state": use.state,
        "gauge": use.gauge,
        "asset": use.calibration.asset,
        "certificate": use.calibration.certificate,
        "pieces": use.pieces,
        "readings": use.readings,
        "first": use.first,
        "last": use.last,
    }


def _engine_use_json(use: EngineUse) -> dict[str, object]:
    return {"serial": use.serial, "readings": use.readings, "first": use.first, "last": use.last}


def _batch_use_row(use: GaugeUse) -> tuple[object, ...]:
    return (
        use.batch.name,
        use.batch.part,
        use.state,
        use.pieces,
        *_first_and_last(use),
        use.calibration.asset,
        use.batch.station_name,
    )


def _first_and_last(use: GaugeUse | EngineUse) -> tuple[str, str]:
    return local_time(use.first)[:16], local_time(use.last)[:16]
