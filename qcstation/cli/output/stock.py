"""The recorded stock, as `stock` prints it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from qcstation.cli.output.terminal import say, say_table
from qcstation.inspection.engine_plan import StockItem
from qcstation.records.queries import Records
from qcstation.records.stock import Stock


@dataclass(frozen=True)
class _GradeStock:
    part: str
    scheme: str
    grade: str
    colour: str | None
    count: int


def stock_json(records: Records, items: Sequence[StockItem]) -> dict[str, object]:
    return {
        "stock": [
            {
                "part": row.part,
                "grade": row.grade,
                "colour": row.colour,
                "count": row.count,
                "scheme": row.scheme,
            }
            for row in _by_grade(records, items)
        ]
    }


def say_stock(records: Records, items: Sequence[StockItem]) -> None:
    rows = list(_by_grade(records, items))
    if not rows:
        say("No part is a graded half bearing, so there is no stock.")
        return
    cells = ((row.part, row.grade, row.colour or "", row.count, row.scheme) for row in rows)
    say_table([("Part", "Grade", "Colour", "Count", "Scheme"), *cells])
    if any(row.count < 0 for row in rows):
        say("Below zero: more were fitted than recorded. `qcstation stock adjust` corrects it.")


def _by_grade(records: Records, items: Sequence[StockItem]) -> Iterator[_GradeStock]:
    """Each grade of each item's scheme, then any earlier grade that still has stock."""
    stock = Stock(records)
    for current in items:
        for scheme, item in {current.scheme: current, **stock.earlier_grades(current)}.items():
            held = stock.by_grade(item)
            for grade in item.grading.grades:
                yield _GradeStock(item.part, scheme, grade.name, grade.colour, held[grade.name])
