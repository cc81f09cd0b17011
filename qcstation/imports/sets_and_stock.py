"""Reads the files of measured sets and of stock that `match` and `scheme demand` take."""

from dataclasses import replace
from pathlib import Path

from qcstation.errors import suggest
from qcstation.schemes.grading import HALVES, grade_names
from qcstation.schemes.planning.matching import MeasuredSet
from qcstation.schemes.scheme import MOST_SHELLS, Scheme
from qcstation.schemes.selection import match_name
from qcstation.spreadsheets.headers import Layout
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.reader import read_table

MOST_SETS = 1_000_000

SETS = Layout(
    ("id", "housing", "journal"),
    aliases={"id": ("serial", "set"), "housing": ("D_H",), "journal": ("D_J",)},
    sizes=("housing", "journal"),
    labels=("id",),
)
STOCK = Layout(("grade", "count"), ("half",), aliases={"count": ("quantity", "qty")})
_NAMES = dict.fromkeys([*SETS.names, *STOCK.names])


def read_sets(
    path: Path, hints: ReadOptions = NO_OPTIONS, *, may_be_empty: bool = False
) -> list[MeasuredSet]:
    """Reads a table with an id, a housing diameter and a journal diameter in each row."""
    hints.check_columns(_NAMES)
    sets: list[MeasuredSet] = []
    lines: dict[str, int] = {}
    with read_table(path, [SETS], hints) as table:
        for row in table:
            name = row.text("id")
            if lines.setdefault(name, row.line) != row.line:
                raise row.refusal("id", f'"{name}" is also in row {lines[name]}. Rename one.')
            if len(sets) == MOST_SETS:
                raise row.refusal(None, f"The limit is {MOST_SETS:,} sets. Split the file.")
            sets.append(MeasuredSet(name, row.length("housing"), row.length("journal")))
    if not (sets or may_be_empty):
        raise table.no_rows()
    return sets


def read_stock(path: Path, scheme: Scheme, hints: ReadOptions = NO_OPTIONS) -> dict[str, int]:
    """Reads the count of half bearings in each wall grade. A grade that is not listed has none.

    With two wall tables, a column `half` can say which of them a row's grade is in.
    """
    names = list(scheme.shells)
    spellings = {name: name for name in names}
    halves = ["half"] if scheme.lower_wall else []
    for half, walls in zip(HALVES, scheme.walls if halves else (), strict=False):
        spellings |= {f"{half} {g}": scheme.shell_name(half, g) for g in grade_names(walls)}
    stock = dict.fromkeys(names, 0)
    lines: dict[str, int] = {}
    hints.check_columns(_NAMES)
    with read_table(path, [replace(STOCK, optional=halves)], hints) as table:
        for row in table:
            text = row.text("grade")
            if "half" in row:
                text = f"{row.text('half').casefold()} {text}"
            name = spellings.get(match_name(text, list(spellings)) or "")
            if name is None:
                remedy = suggest(text, names)
                raise row.refusal("grade", f'The scheme has no wall grade "{text}". {remedy}')
            if lines.setdefault(name, row.line) != row.line:
                raise row.refusal(
                    "grade", f"Grade {name} is also in row {lines[name]}. Give one total for it."
                )
            stock[name] = row.integer("count")
            if stock[name] > MOST_SHELLS:
                raise row.refusal("count", f"The limit is {MOST_SHELLS:,}. Check the figure.")
    return stock
