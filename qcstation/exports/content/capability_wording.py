"""The capability of a pool in words, the same on the terminal, on paper and in a spreadsheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from qcstation.exports.content.pooled_capability import Assessment
from qcstation.records.size_format import size_format
from qcstation.statistics.as_text import ABSENT, LabelledValue, ResultText, TextTable
from qcstation.statistics.capability_text import (
    chart_rows,
    conventions_text,
    distribution_text,
    index_text,
    named_indices,
    ppm_text,
    series_rows,
    size_scale,
    spread_scale,
)
from qcstation.statistics.capability_verdict import CapabilityVerdict
from qcstation.statistics.distribution_names import TITLES
from qcstation.statistics.point_capability import PointCapability
from qcstation.text import count_of


def describe_assessment(assessment: Assessment) -> ResultText:
    """Leads with the result and the worst point. Tables give each point and each bench."""
    figures, machine = assessment.figures, bool(assessment.run)
    tables = (*detail_tables(assessment), signal_table(assessment))
    worst = [("Worst point", figures.worst.name)] if figures.points[1:] else []
    return ResultText(
        title="Machine capability" if machine else "Capability",
        rows=(("Result", result_text(assessment)), *worst, *figure_rows(assessment)),
        tables=tuple(table for table in tables if table.rows),
        warnings=tuple(warnings(assessment)),
        conventions=conventions(assessment),
    )


def result_text(assessment: Assessment) -> str:
    """Whether the target is reached, together with all that qualifies the answer."""
    verdict, every_piece = assessment.figures.verdict, assessment.every_piece
    if not verdict:
        return "capability is not judged, as no target is stated"
    words = [str(verdict)]
    if assessment.left_out:
        words[0] += f", with {count_of(len(assessment.left_out), 'piece')} left out"
        words.append(f"with every piece: {_verdict_words(every_piece.verdict)}")
    if verdict.capable:
        if rejects := every_piece.below + every_piece.above:
            words.append(f"{count_of(rejects, 'piece')} out of limits")
        if missing := _without_result(assessment):
            words.append(missing)
        words += [
            f"at {name} alone: {own.verdict.words}"
            for name, own in assessment.benches
            if own.verdict and not own.verdict.capable
        ]
        words += [f"includes {doubt}" for doubt in assessment.doubts]
    return "; ".join(words)


def warnings(assessment: Assessment) -> Iterator[str]:
    """Why a figure is absent or may mislead. What holds for only some points names them."""
    verdict = assessment.figures.verdict
    if not (verdict and verdict.capable) and assessment.doubts:
        yield f"These figures include {' and '.join(assessment.doubts)}."
    points, where = assessment.figures.points, defaultdict(list)
    for point in points:
        for text in point.capability.reasons + point.capability.warnings:
            where[text].append(point.name)
    for text, names in where.items():
        yield text if len(names) == len(points) else f"At {', '.join(names)}: {text}"


def remarks(assessment: Assessment) -> Iterator[str]:
    """What the figures do not cover."""
    if assessment.pool.split:
        yield "Batches with other limits or points for this characteristic are shown apart."
    if missing := _without_result(assessment):
        yield f"Not charted: {missing}, as it was ended early or its formula gave no result."
    elif assessment.incomplete:
        rejects = count_of(assessment.incomplete, "reject")
        yield f"Not charted: {rejects} of another cause, ended before this was fully read."


def conventions(assessment: Assessment) -> str:
    figures, machine = assessment.figures, bool(assessment.run)
    return conventions_text(figures.worst.capability, figures.charted.chart, machine=machine)


def detail_tables(assessment: Assessment) -> Iterator[TextTable]:
    """The figures of each point and of each bench, and the pieces left out, where there are any."""
    figures = assessment.figures
    if figures.points[1:]:
        points = [
            (point.name, point, _own_rejects(whole), point.verdict)
            for point, whole in zip(figures.points, assessment.every_piece.points, strict=True)
        ]
        yield _comparison(assessment, "Each point", "Point", points)
    if assessment.benches:
        benches = [
            (own.at_worst_point(name), own.worst, own.below + own.above, own.verdict)
            for name, own in (*assessment.benches, ("Pooled", figures))
        ]
        yield _comparison(assessment, "Each bench", "Bench", benches)
    if assessment.left_out:
        rows = tuple(
            (batch.name, row.serial or "", row.person, row.reason or "")
            for batch, row in assessment.left_out
        )
        yield TextTable(
            "Left out of the indices", ("Batch", "Piece", "By", "Reason"), rows, range(0)
        )


def signal_table(assessment: Assessment) -> TextTable:
    chart, listed = assessment.figures.charted.chart, tuple(assessment.signals)
    title = "Signals" if len(listed) == len(chart.signals) else f"The last {len(listed)} signals"
    heading = ("Piece" if chart.subgroup == 1 else "Pieces", "Signal")
    return TextTable(title, heading, listed, range(0))


def figure_rows(assessment: Assessment) -> Iterator[LabelledValue]:
    """The worst point's indices and values, the rejects, and the control chart's limits."""
    figures, every_piece, run = assessment.figures, assessment.every_piece, assessment.run
    worst, unit = figures.worst, assessment.pool.plan.unit
    if run:
        yield "Run", f"{count_of(len(run), 'piece')} in a row, {run[0].serial} to {run[-1].serial}"
    yield "Limits", f"{assessment.pool.limits.text(unit)} {unit}"
    yield "Distribution", distribution_text(worst.capability, unit)
    unfiltered = named_indices(every_piece.worst.capability, machine=bool(run))
    for name, index in named_indices(worst.capability, machine=bool(run)).items():
        yield name, index_text(index)
        if assessment.left_out:
            yield f"{name}, every piece", index_text(unfiltered[name])
    if pieces := every_piece.pieces:
        below, above = every_piece.below, every_piece.above
        share = f"{ppm_text((below + above) / pieces)} ({below} below, {above} above)"
        yield "Observed rejects", f"{below + above} of {count_of(pieces, 'piece')}, {share}"
    ends = [end for end in (worst.capability.smallest, worst.capability.largest) if end is not None]
    sizes = size_format(assessment.pool.characteristic, ends, lambda: assessment.step)
    yield from series_rows(worst.capability, unit, sizes.text, machine=bool(run))
    yield "Charted", assessment.pool.charted
    if figures.points[1:]:
        yield "Charted mean", size_scale(unit).text(figures.charted.mean)
    yield from chart_rows(figures.charted.chart, unit)


def _comparison(
    assessment: Assessment,
    title: str,
    subject: str,
    lines: Sequence[tuple[str, PointCapability, int, CapabilityVerdict | None]],
) -> TextTable:
    """A row for each line: a name, the point whose figures it gives, rejects, and a verdict."""
    unit = assessment.pool.plan.unit
    rows = []
    for name, point, rejects, verdict in lines:
        own = point.capability
        cells = {
            subject: name,
            "Values": str(own.n),
            "Mean": size_scale(unit).text(own.mean),
            "Sigma": spread_scale(unit).text(own.sigma_overall),
            "Cmk" if assessment.run else "Ppk": index_text(own.ppk),
            "Rejects": str(rejects),
        }
        if len({each.capability.distribution for _, each, _, _ in lines}) > 1:
            cells["Distribution"] = TITLES[own.distribution]
        if assessment.target:
            cells["Result"] = _verdict_words(verdict)
        rows.append(cells)
    return TextTable(title, tuple(rows[0]), tuple(tuple(row.values()) for row in rows), range(1, 6))


def _without_result(assessment: Assessment) -> str | None:
    """The pieces that a formula gave no value for, which may be the very worst."""
    if assessment.incomplete and assessment.pool.characteristic.formula:
        return f"{count_of(assessment.incomplete, 'piece')} without a value"
    return None


def _own_rejects(point: PointCapability) -> int:
    return point.capability.below + point.capability.above


def _verdict_words(verdict: CapabilityVerdict | None) -> str:
    return verdict.words if verdict else ABSENT
