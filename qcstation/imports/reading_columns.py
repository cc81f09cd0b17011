"""Which column of a table of readings holds which point of a part."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan, Point
from qcstation.spreadsheets.headers import normalise_heading
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.reader import ReportProgress, SheetTable, read_table
from qcstation.station.characteristics import MOST_POINTS
from qcstation.text import count_of

_LABELS = {
    "serial": ("serial number", "serial no", "serial nr", "S/N"),
    "time": ("timestamp", "date time", "measured at"),
    "date": (),
    "unit": ("units",),
}


def open_table(
    file: Path, plan: Plan, hints: ReadOptions, progress: ReportProgress | None
) -> AbstractContextManager[SheetTable]:
    aliases: dict[str, Sequence[str]] = {}
    for point in plan.measured_points:
        if (column := column_name(point)) in aliases:
            raise Refusal(
                f"Part {plan.part} has two points that would be in a column {column}."
                " Rename a characteristic."
            )
        aliases[column] = _other_headings(point)
    computed = {column: _other_headings(point) for column, point in computed_columns(plan).items()}
    return read_table(
        file,
        list(aliases),
        [*_labels(plan), *computed, *_surplus_columns(plan)],
        aliases={**_LABELS, **computed, **aliases},
        hints=hints,
        progress=progress,
    )


def check_no_surplus(table: SheetTable, plan: Plan) -> None:
    """Refuses columns of points that the plan lacks: one of them could fail a piece."""
    for name, last in _surplus_columns(plan).items():
        if name in table:
            raise Refusal(
                f'{table.place}: There is a column "{table.columns[name].heading}", but'
                f" {last.characteristic.name} has {count_of(last.number, 'point')} in this batch."
                " Delete the column, or raise `points` in the station file and use a new batch."
            )


def column_name(point: Point) -> str:
    characteristic = point.characteristic
    if len(characteristic.gauges) == 1:
        return characteristic.name
    return f"{characteristic.name}_{point.name if characteristic.point_names else point.number}"


def computed_columns(plan: Plan) -> dict[str, Point]:
    """The columns in which a file may state what the part's formulas compute."""
    measured = {column_name(point) for point in plan.measured_points}
    computed = {column_name(point): point for point in plan.points if point.characteristic.formula}
    return {column: point for column, point in computed.items() if column not in measured}


def labels_in(table: SheetTable, plan: Plan) -> set[str]:
    return {label for label in _labels(plan) if label in table}


def _other_headings(point: Point) -> list[str]:
    """What else a point's column may be called: by its number, or by its name."""
    characteristic = point.characteristic
    endings = [f"_{point.number}", f" point {point.number}"]
    if any(normalise_heading(name).isdigit() for name in characteristic.point_names):
        endings = []  # "s3_2" must not be both the second point and the one at 2°
    if characteristic.point_names:
        endings += [f"_{point.name}", f" {point.name}"]
    if len(characteristic.gauges) == 1:
        endings.append("")
    return [name + end for name in (characteristic.name, characteristic.title) for end in endings]


def _taken_headings(points: Iterable[Point]) -> set[str]:
    return {
        normalise_heading(each) for p in points for each in (column_name(p), *_other_headings(p))
    }


def _labels(plan: Plan) -> list[str]:
    """The columns that describe a piece. A characteristic of the same name comes first."""
    own = _taken_headings(plan.points)
    # The reader heeds a column of units. Only an inch part must know if it was what said mm.
    return [
        label for label in _LABELS if label not in own and (label != "unit" or plan.unit == "in")
    ]


def _surplus_columns(plan: Plan) -> dict[str, Point]:
    """Names of points that the plan lacks, each with the last point that it has."""
    own = _taken_headings(plan.points)
    last = {point.characteristic.name: point for point in plan.measured_points}
    return {
        column: point
        for name, point in last.items()
        for number in range(point.number + 1, MOST_POINTS + 2)
        if normalise_heading(column := f"{name}_{number}") not in own
    }
