"""The recorded stock, as `stock` prints it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from qcstation.cli.output.terminal import say, say_table
from qcstation.records.queries import Records
from qcstation.records.stock import StockItem, stock


@dataclass(frozen=True)
class _GradeStock:
    item: StockItem
    grade: str
    colour: str | None
    count: int


def stock_json(records: Records, items: Sequence[StockItem]) -> dict[str, object]:
    return {
        "stock": [
            {
                "part": row.item.part,
                "grade": row.grade,
                "colour": row.colour,
                "count": row.count,
                "scheme": row.item.scheme,
            }
            for row in _by_grade(records, items)
        ]
    }


def say_stock(records: Records, items: Sequence[StockItem]) -> None:
    rows = list(_by_grade(records, items))
    if not rows:
        say("No part is a graded half bearing, so there is no stock.")
        return
    cells = ((row.item.part, row.grade, row.colour, row.count, row.item.scheme) for row in rows)
    say_table([("Part", "Grade", "Colour", "Count", "Scheme"), *cells])
    if any(row.count < 0 for row in rows):
        say("Below zero: more were fitted than recorded. `qcstation stock adjust` corrects it.")


def _by_grade(records: Records, items: Sequence[StockItem]) -> Iterator[_GradeStock]:
    """Each grade of each item's scheme, then any grade outside it that still has stock."""
    for item in items:
        held = stock(records, item.part, item.scheme)
        colours = {grade.name: grade.colour for grade in item.grading.grades}
        others = [name for name, count in held.items() if count and name not in colours]
        for name in (*colours, *others):
            yield _GradeStock(item, name, colours.get(name), held[name])
