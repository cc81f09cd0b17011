"""A complete gauge study, as a tile with its verdict and tables of its figures."""

from qcstation.records.studies import Study
from qcstation.statistics.as_text import TextTable, describe, format_number, grr_rating
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import REQUIRED_CGK, Type1Result
from qcstation.statistics.study_verdict import judge_study
from qcstation.ui.widgets.verdict_tile import AMBER, GREEN, RED, Tile


def result_tile(study: Study, result: GaugeRR | Type1Result) -> Tile:
    """The verdict, above the figures that decide it. After a drift, no good word is large."""
    verdict = judge_study(result, study.flags)
    banner = f"The gauge is {verdict}"
    if study.flags and not verdict.is_bad:
        return Tile("IN DOUBT", study.flags, (AMBER,), banner=banner, alarm=True)
    figures = _rr_figures(result) if isinstance(result, GaugeRR) else _type1_figures(result)
    captions = result.reasons if verdict.rating == "not judged" else figures
    paint = GREEN if verdict.is_good else RED if verdict.is_bad else AMBER
    return Tile(verdict.rating, captions, (paint,), banner=banner, alarm=verdict.is_bad)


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


def _type1_figures(result: Type1Result) -> tuple[str, ...]:
    figures = f"Cgk {format_number(result.cgk, 2)}, where {REQUIRED_CGK} is needed."
    return (f"{figures} The gauge's step is too coarse." if result.coarse else figures,)


def _rr_figures(result: GaugeRR) -> tuple[str, ...]:
    shares = {"tolerance": result.percent_tolerance, "total variation": result.percent_grr}
    return tuple(
        f"GRR {format_number(percent, 2, '%')} of {whole}: {grr_rating(percent)}"
        for whole, percent in shares.items()
        if percent is not None
    )
