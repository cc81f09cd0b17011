"""The pages of a PDF that say what was fitted to each engine."""

from itertools import islice
from pathlib import Path
from typing import assert_never

from qcstation.exports.content.batch_summary import issue_time_fields, subtitle
from qcstation.exports.content.selection import ExportSelection
from qcstation.exports.pdf.batch_result import fields_text
from qcstation.exports.pdf.page import DOUBTFUL, GOOD, NOTE, Cell, Document, swatch
from qcstation.inspection.engine_plan import Bearings
from qcstation.records.engines import Engine
from qcstation.records.event_details import KnownDiameter
from qcstation.records.event_rows import read_engine_event
from qcstation.records.events import (
    DiameterWithdrawn,
    DoubtRaised,
    DoubtResolved,
    EngineEvent,
    PairFitted,
    PairRefused,
    PairTakenBack,
    ReadingTaken,
    ReadingWithdrawn,
    StrayReading,
    WildConfirmed,
    WildReading,
    WorkFlagged,
)
from qcstation.records.tables import Event
from qcstation.schemes.grading import name_and_colour
from qcstation.schemes.scheme import pair_text, unproved_text
from qcstation.text import count_of

MOST_ENGINES = 200


def write_assembly_record(selection: ExportSelection, path: Path) -> None:
    """Writes a document of engines alone."""
    document = Document(
        "Assembly record",
        subtitle=subtitle(selection),
        footer="Times are UTC",
        issuer=selection.issuer,
    )
    document.fields(fields_text(issue_time_fields()), across=2)
    add_engines(document, selection)
    document.save(path)


def add_engines(document: Document, selection: ExportSelection) -> None:
    for engine in islice(selection.each_engine(), MOST_ENGINES):
        _add_engine(document, engine, alone=len(selection.engines) == 1 and not selection.batches)
    if len(selection.engines) > MOST_ENGINES:
        document.paragraph(
            f"These are the first {MOST_ENGINES} of {len(selection.engines)} engines."
            " Export a shorter period, or as csv or xlsx, for the rest.",
            DOUBTFUL,
        )


def _add_engine(document: Document, engine: Engine, *, alone: bool) -> None:
    assembly = engine.assembly
    document.heading(f"Engine {engine.serial}", room=220)
    _add_state(document, engine, large=alone)
    document.fields(
        [
            ("Assembly", ", ".join(filter(None, (assembly.name, assembly.description)))),
            ("Station", engine.definition.station_name),
            *((b.name, _bearings_text(b)) for b in assembly.bearings),
            ("Chain head", Cell(engine.head, NOTE)),
        ]
    )
    rows: list[list[object]] = []
    for position in assembly.positions:
        if not (each := engine.standing.get(position)):
            rows.append([position, Cell("not fitted", DOUBTFUL), *[""] * 5])
            continue
        fitting = each.fitting
        shells = each.bearings.scheme.grades_of(fitting.pair)
        note = "\nalternative pair" if fitting.choice > 1 else ""
        rows.append(
            [
                Cell(f"{position}, flagged", DOUBTFUL) if engine.flags(each) else position,
                *(swatch(shell.paints, name_and_colour(shell)) for shell in shells),
                f"{fitting.clearance or 'not known'}{note}",
                _diameter_text(fitting.housing),
                _diameter_text(fitting.journal),
                _time_and_person(each.event),
            ]
        )
    headings = ["Position", "Upper", "Lower", "Clearance, mm", "Housing", "Journal", "Fitted, UTC"]
    document.table(headings, rows)

    remarks = [
        [*remark, _time_and_person(row)]
        for row in engine.events
        if (remark := _remark(engine, read_engine_event(row)))
    ]
    if remarks:
        document.table(["Also on record", "Reason", "When, UTC"], remarks)


def _add_state(document: Document, engine: Engine, *, large: bool) -> None:
    reservations = []
    if flagged := sum(bool(engine.flags(each)) for each in engine.standing.values()):
        reservations.append(f"{count_of(flagged, 'pair')} selected with a gauge that drifted")
    if any(bearings.scheme.missing_figures for bearings in engine.assembly.bearings):
        reservations.append("a scheme whose clearance is not proved")
    headline = "UNFINISHED" if engine.next_position else "COMPLETE"
    text = f"The engine is {engine.progress}."
    if reservations:
        headline += ", WITH RESERVATIONS"
        text += f" It has {' and '.join(reservations)}."
    tone = DOUBTFUL if engine.next_position or reservations else GOOD
    document.banner(headline, text, tone, large=large)


def _bearings_text(bearings: Bearings) -> str:
    scheme = bearings.scheme
    facts = [scheme.name]
    if bearings.lower_shells:
        facts.append(f"upper shells {bearings.shells}, lower shells {bearings.lower_shells}")
    if scheme.clearance:
        facts.append(f"clearance {scheme.clearance} mm")
    return "; ".join(facts) + (f". {unproved_text(scheme)}" if scheme.missing_figures else "")


def _remark(engine: Engine, event: EngineEvent) -> tuple[str, str] | None:
    """What is listed under an engine's fittings for an event, and its reason."""
    match event:
        case PairTakenBack():
            was = {each.event.seq: each.fitting for each in engine.fitted}.get(event.fitting)
            what = f"{was.position}, {pair_text(was.pair)}: " if was else ""
            return "Taken back", f"{what}{event.reason}"
        case PairRefused():
            return "No pair", event.reason
        case WorkFlagged() | DoubtRaised():
            return "In doubt", event.reason
        case DoubtResolved():
            return "Doubt answered", event.reason
        case WildConfirmed():
            return "Reading confirmed", ""
        case PairFitted() | ReadingTaken():
            return None  # in the table of fittings
        case WildReading() | StrayReading() | ReadingWithdrawn() | DiameterWithdrawn():
            return None  # no pair was selected from these
        case _:
            assert_never(event)


def _diameter_text(known: KnownDiameter) -> str:
    return f"{known}\n{known.source} {', '.join(known.gauges)}"


def _time_and_person(event: Event) -> str:
    return f"{event.time[:16].replace('T', ' ')}\n{event.person}"
