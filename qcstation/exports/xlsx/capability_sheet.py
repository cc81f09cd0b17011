"""The Capability sheet. Each figure has a row, so that it can be filtered and pivoted."""

from collections.abc import Iterator, Sequence

from qcstation.exports.content.capability_wording import (
    conventions,
    remarks,
    result_text,
    signal_table,
    warnings,
)
from qcstation.exports.content.pooled_capability import Assessment
from qcstation.exports.xlsx.lengths import Decimals, length_number
from qcstation.exports.xlsx.package import Workbook
from qcstation.exports.xlsx.styles import DOUBTFUL, RIGHT, WRAPPED, Column, Styled, look
from qcstation.lengths import Unit
from qcstation.statistics.capability import Capability
from qcstation.statistics.capability_text import (
    LISTED_SIGNALS,
    distribution_text,
    named_indices,
    size_scale,
    spread_scale,
)
from qcstation.statistics.capability_verdict import CapabilityVerdict

_Rows = Iterator[Sequence[object]]


def add_capability(book: Workbook, assessments: Sequence[Assessment]) -> None:
    rows = (
        (each.pool.plan.part, each.pool.characteristic.title, *row)
        for each in assessments
        for row in (*_leading_rows(each), *_breakdown(each), *_closing_rows(each))
    )
    columns = [Column("Part", 14), Column("Characteristic", 22), Column("Figure", 40)]
    columns += [Column(name, 12, RIGHT) for name in ("Value", "95 % from", "95 % to")]
    columns += [Column("Note", 70, WRAPPED + look(align="left", indent=1))]
    book.table("Capability", columns, rows, frozen=2, printed=len(columns))


def _leading_rows(assessment: Assessment) -> _Rows:
    """The result, the worst point's indices, the rejects, and the charted values."""
    pool, figures, every_piece = assessment.pool, assessment.figures, assessment.every_piece
    unit, worst = pool.plan.unit, figures.worst.capability
    yield _note("Result", result_text(assessment))
    yield _note("Batches", pool.batch_names)
    if figures.points[1:]:
        yield _note("Worst point", figures.worst.name)
    yield from _index_rows(worst, unit)
    if assessment.left_out:
        yield from _labelled("every piece", _index_rows(every_piece.worst.capability, unit))
    for batch, row in assessment.left_out:
        yield _note(
            "Left out", f"Piece {row.serial} of {batch.name}, by {row.person}: {row.reason}"
        )
    yield "Observed rejects, below", every_piece.below
    yield "Observed rejects, above", every_piece.above
    formats = (each.size_formats[pool.characteristic.name] for each in pool.members)
    exact = Decimals.of(formats, unit).exact_look
    for side, limit in (("Lower", pool.limits.lower), ("Upper", pool.limits.upper)):
        yield f"{side} limit ({unit})", Styled(length_number(limit, unit), exact)
    for label, value in _value_rows(figures.charted, unit):
        yield label, value, None, None, pool.charted


def _breakdown(assessment: Assessment) -> _Rows:
    """The figures of each of several points, and of each of several benches."""
    figures, unit = assessment.figures, assessment.pool.plan.unit

    def own(series: Capability, rejects: int, verdict: CapabilityVerdict | None) -> _Rows:
        if verdict:
            yield _note("Result", str(verdict))
        yield from _index_rows(series, unit)
        yield "Observed rejects", rejects
        yield from _value_rows(series, unit)

    for point in figures.points if figures.points[1:] else ():
        series = point.capability
        yield from _labelled(point.name, own(series, series.below + series.above, point.verdict))
    for name, bench in assessment.benches:
        rows = own(bench.worst.capability, bench.below + bench.above, bench.verdict)
        yield from _labelled(bench.at_worst_point(name), rows)


def _closing_rows(assessment: Assessment) -> _Rows:
    chart = assessment.figures.charted.chart
    listed = f"The last {LISTED_SIGNALS} follow." if chart.signals[LISTED_SIGNALS:] else None
    yield "Signals", len(chart.signals), None, None, listed
    signals = signal_table(assessment)
    for at, signal in signals.rows:
        yield _note(f"Signal at {signals.heading[0].lower()} {at}", signal)
    yield from (_note("Warning", Styled(warning, DOUBTFUL)) for warning in warnings(assessment))
    yield _note("Conventions", " ".join([*remarks(assessment), conventions(assessment)]))


def _index_rows(series: Capability, unit: Unit) -> _Rows:
    yield _note("Distribution", distribution_text(series, unit))
    for name, index in named_indices(series, machine=False).items():
        ends = (index.value, index.lower, index.upper) if index else ()
        yield name, *(_number(end, 3) for end in ends)
    for kind, share in (("overall", series.expected_overall), ("within", series.expected_within)):
        yield f"Expected rejects, {kind} (ppm)", _number(share and 1e6 * share, 1)


def _value_rows(series: Capability, unit: Unit) -> _Rows:
    size, spread = size_scale(unit), spread_scale(unit)
    yield "Values", series.n
    yield f"Mean ({size.symbol})", _number(size.of(series.mean), size.places)
    for kind, sigma in (("overall", series.sigma_overall), ("within", series.sigma_within)):
        yield f"Sigma {kind} ({spread.symbol})", _number(spread.of(sigma), spread.places)


def _labelled(subject: str, rows: _Rows) -> _Rows:
    return ((f"{label}, {subject}", *cells) for label, *cells in rows)


def _number(value: float | None, places: int) -> Styled | None:
    return None if value is None else Styled(value, look(num_format=f"{0:.{places}f}"))


def _note(label: str, text: object) -> Sequence[object]:
    return label, None, None, None, text
