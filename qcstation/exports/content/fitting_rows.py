"""A row for each pair that was fitted, the same in a CSV file and in a workbook."""

from collections.abc import Iterator

from qcstation.exports.content.reading_rows import Row, Spelling
from qcstation.exports.content.selection import ExportSelection
from qcstation.records.event_details import KnownDiameter

# Scripts rely on these names and their order. A new column goes at the end.
# fmt: off
COLUMNS = (
    "engine", "position", "upper_grade", "upper_colour", "lower_grade", "lower_colour", "choice",
    "clearance_lower_mm", "clearance_upper_mm", "housing_grade", "housing_mm", "journal_grade",
    "journal_mm", "operator", "time", "status", "void_reason", "flags", "engine_state", "assembly",
    "shells", "scheme", "station", "housing_source", "housing_gauge", "housing_raw",
    "journal_source", "journal_gauge", "journal_raw",
)
# fmt: on


def fitting_rows(extract: ExportSelection, spelling: Spelling) -> Iterator[Row]:
    text, length = spelling.text, spelling.length

    def origin(known: KnownDiameter) -> Row:
        gauges = " ".join(dict.fromkeys(reading.gauge for reading in known.readings))
        return known.source, text(gauges), text(" | ".join(r.raw for r in known.readings))

    for engine in extract.each_engine():
        for each in engine.fitted:
            fitting, back = each.fitting, each.taken_back
            shells = (each.bearings.scheme.wall[name] for name in fitting.pair)
            yield (
                text(engine.serial),
                text(fitting.position),
                *(text(word) for shell in shells for word in (shell.name, shell.colour)),
                spelling.number(fitting.choice),
                length(fitting.clearance.lower),
                length(fitting.clearance.upper),
                text(fitting.housing.grade),
                length(fitting.housing.diameter),
                text(fitting.journal.grade),
                length(fitting.journal.diameter),
                text(each.event.person),
                spelling.time(each.event.time),
                "void" if back else "valid",
                text(f"taken back by {back.person}: {back.reason}" if back else None),
                text("; ".join(engine.flags(each))),
                "unfinished" if engine.next_position else "complete",
                text(engine.assembly.name),
                text(each.bearings.shells),
                text(fitting.scheme),
                text(engine.definition.station_name),
                *origin(fitting.housing),
                *origin(fitting.journal),
            )
