"""A complete gauge study, as a tile with its verdict and tables of its figures."""

from dataclasses import replace

from qcstation.records.studies import Study
from qcstation.statistics.as_text import TextTable, describe, format_number, grr_rating
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import REQUIRED_CGK, Type1Result
from qcstation.text import count_of
from qcstation.ui.widgets.verdict_tile import AMBER, GREEN, RED, Tile

_PAINTS = {"acceptable": GREEN, "marginal": AMBER, "not acceptable": RED}


def result_tile(study: Study, result: GaugeRR | Type1Result) -> Tile:
    """The verdict. A drift takes its place, and warnings stand beside it."""
    if study.flags:
        return Tile("IN DOUBT", study.flags, (AMBER,), banner="The gauge drifted", alarm=True)
    tile = _rr_tile(result) if isinstance(result, GaugeRR) else _type1_tile(result)
    if not tile:
        return Tile("NOT JUDGED", result.reasons, (AMBER,), banner="No verdict")
    warnings = f", with {count_of(len(result.warnings), 'warning')}" if result.warnings else ""
    banner = f"The gauge is {tile.word}{warnings}"
    return replace(tile, banner=banner, alarm=tile.paints == (RED,))


def report_tables(study: Study, result: GaugeRR | Type1Result) -> tuple[TextTable, ...]:
    """The figures, with what casts doubt on them first."""
    wording = describe(result)
    doubts = [("In doubt", flag) for flag in study.flags]
    doubts += [("Warning", warning) for warning in wording.warnings]
    about = (*(row for row in study.about() if row not in doubts), ("Method", wording.conventions))
    tables = (
        TextTable("Read this first", (), tuple(doubts), range(0)),
        TextTable("Result", (), wording.rows, range(0)),
        *wording.tables,
        TextTable("About this study", (), about, range(0)),
    )
    return tuple(table for table in tables if table.rows)


def _type1_tile(result: Type1Result) -> Tile | None:
    if result.capable is None:
        return None
    figures = f"Cgk {format_number(result.cgk, 2)}, where {REQUIRED_CGK} is needed."
    caption = f"{figures} The gauge's step is too coarse." if result.coarse else figures
    word, paint = ("capable", GREEN) if result.capable else ("not capable", RED)
    return Tile(word, (caption,), (paint,))


def _rr_tile(result: GaugeRR) -> Tile | None:
    """The worse of the two ratings, with both below it."""
    shares = {"tolerance": result.percent_tolerance, "total variation": result.percent_grr}
    known = {whole: percent for whole, percent in shares.items() if percent is not None}
    if not known:
        return None
    captions = tuple(
        f"GRR {format_number(percent, 2, '%')} of {whole}: {grr_rating(percent)}"
        for whole, percent in known.items()
    )
    worse = grr_rating(max(known.values()))
    return Tile(worse, captions, (_PAINTS[worse],))
