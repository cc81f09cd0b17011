"""Reads scheme files."""

from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Literal, get_args

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Range, mm
from qcstation.schemes.colours import read_colour, spare_colours
from qcstation.schemes.grading import Grade, Graded, Grading
from qcstation.schemes.scheme import Choices, Pair, Scheme, TopShell
from qcstation.schemes.thermal_expansion import parse_expansion
from qcstation.settings import Table, parse_settings, read_settings
from qcstation.text import validate_name

BUILT_IN = tuple(f"iso13778-{number}" for number in range(1, 7))
MOST_GRADES = 100

_PARTS: tuple[Graded, ...] = ("housing", "journal", "wall")
_GRADE_TABLES = (*_PARTS, "difference")
_EDGES: tuple[Literal["smaller", "larger"], ...] = ("smaller", "larger")


def load_scheme(name_or_path: str, folder: Path = Path()) -> Scheme:
    """Loads an ISO 13778 scheme by name, or else a scheme file relative to `folder`."""
    name = name_or_path.strip().casefold()
    if name in BUILT_IN:
        text = (files("qcstation.config") / f"{name}.toml").read_text(encoding="utf-8")
        return read_scheme(parse_settings(text, name))
    path = folder / name_or_path
    try:
        path.stat()
    except (OSError, ValueError):
        raise Refusal(
            f"{path}: There is no such scheme file. Check the path, or name an ISO 13778 scheme. "
            + suggest(name, BUILT_IN)
        ) from None
    return read_scheme(read_settings(path))


def read_scheme(file: Table) -> Scheme:
    file.allow(
        "name",
        "clearance",
        "swell",
        "resolution",
        "edge",
        "top",
        "expansion",
        "pairs",
        *_GRADE_TABLES,
    )
    with file.blame("name"):
        name = validate_name(file.text("name", Path(file.file).stem), "name")
    scheme = Scheme(
        name=name,
        clearance=file.table("clearance").range(),
        housing=_read_grading(file, "housing"),
        journal=_read_grading(file, "journal"),
        wall=_read_grading(file, "wall"),
        swell=_read_swell(file),
        top=file.choice("top", get_args(TopShell), "either"),
        expansion=_read_expansion(file.table("expansion")),
    )
    if "difference" not in file:
        return replace(scheme, pairs=_read_matrix(file.table("pairs"), scheme))
    if "pairs" in file:
        raise file.refusal("pairs", "[difference] also chooses the pairs. Keep one of the two.")
    return replace(
        scheme,
        difference=_read_grading(file, "difference"),
        bands={
            name: _read_choices(band, "pairs", scheme)
            for name, band in file.tables("difference").items()
        },
    )


def _read_grading(file: Table, part: str) -> Grading:
    """Reads the grades under `[part]`. A grade that names no colour gets a spare one."""
    entries = file.tables(part)
    if not 1 <= len(entries) <= MOST_GRADES:
        raise file.refusal(
            part,
            f"It has {len(entries)} grades. List 1 to {MOST_GRADES} under [{part}], "
            "each like A = { lower = 1.972, upper = 1.978 }.",
        )
    table, key = _locate_setting(file, "edge", part)
    edge = table.choice(key, _EDGES, "smaller")
    resolution = _read_resolution(*_locate_setting(file, "resolution", part))
    extra = "pairs" if part == "difference" else "colour"
    grades = [_read_grade(name, entry, extra, resolution) for name, entry in entries.items()]
    if part != "difference":
        given = {name: read_colour(e, "colour") for name, e in entries.items() if "colour" in e}
        spare = spare_colours(given.values())
        for index, grade in enumerate(grades):
            colour, paints = given.get(grade.name) or next(spare)
            grades[index] = replace(grade, colour=colour, paints=paints)
    return Grading(tuple(grades), edge, resolution)


def _read_grade(name: str, entry: Table, extra: str, resolution: int | None) -> Grade:
    """Reads a grade's name and range. `extra` is the one other key that its table may have."""
    with entry.blame():
        if validate_name(name, "grade's name", longest=40) != name:
            raise Refusal("The grade's name starts or ends with a space. Remove it.")
    sizes = entry.range(extra)
    if sizes.lower <= 0:
        raise entry.refusal("lower", "Expected the whole size in mm, not a deviation from it.")
    if resolution and sizes.upper // resolution * resolution < sizes.lower:
        raise entry.refusal(
            "", f"No size rounded to {mm(resolution)} lies in {sizes}. Use a finer resolution."
        )
    return Grade(name, sizes)


def _locate_setting(file: Table, key: str, part: str) -> tuple[Table, str]:
    """The table and key of a setting that is given either once for all parts, or by part."""
    if not isinstance(file.values.get(key), Mapping):
        return file, key
    by_part = file.table(key)
    by_part.allow(*_GRADE_TABLES)
    return by_part, part


def _read_resolution(table: Table, key: str) -> int | None:
    if key not in table:
        return None
    if table.length(key) <= 0:
        raise table.refusal(key, "Expected a step in mm above zero, such as 0.001.")
    return table.length(key)


def _read_swell(file: Table) -> Range:
    if "swell" not in file:
        return Range(0, 0)
    if isinstance(file.values["swell"], Mapping):
        swell = file.table("swell").range()
    else:
        swell = Range(file.length("swell"), file.length("swell"))
    if swell.lower < 0:
        raise file.refusal("swell", "Swell is growth of the bore. Write it without a minus sign.")
    return swell


def _read_expansion(table: Table) -> dict[Graded, int]:
    table.allow(*_PARTS)
    rates = {}
    for part in _PARTS:
        if part in table:
            with table.blame(part):
                rates[part] = parse_expansion(str(table.values[part]))
    return rates


def _read_matrix(pairs: Table, scheme: Scheme) -> dict[str, dict[str, Choices]]:
    """Reads `[pairs]`: the choices by housing grade, then journal grade."""
    matrix: dict[str, dict[str, Choices]] = {}
    for housing in pairs:
        _require_grade(pairs, housing, scheme, "housing")
        row = pairs.table(housing)
        matrix[housing] = {}
        for journal in row:
            _require_grade(row, journal, scheme, "journal")
            if row.values[journal] != []:  # as if left out, for the proof to name
                matrix[housing][journal] = _read_choices(row, journal, scheme)
    return matrix


def _require_grade(table: Table, name: str, scheme: Scheme, of: Graded) -> None:
    names = [grade.name for grade in scheme.grading(of).grades]
    if name not in names:
        raise table.refusal(
            name,
            f'There is no {of} grade "{name}". A key is the housing grade, a dot, then the '
            f"journal grade. {suggest(name, names)}",
        )


def _read_choices(table: Table, key: str, scheme: Scheme) -> Choices:
    names = [grade.name for grade in scheme.wall.grades]
    with table.blame(key):
        pairs = [scheme.arranged(_parse_pair(text, names)) for text in table.texts(key)]
    return tuple(dict.fromkeys(pairs))


def _parse_pair(text: str, names: list[str]) -> Pair:
    """Splits text such as "A+B" into two of the wall grades in `names`."""
    # A grade may be called "+1", so every plus sign is tried as the one that joins.
    splits = [
        (text[:at].strip(), text[at + 1 :].strip())
        for at, sign in enumerate(text[:200])
        if sign == "+"
    ]
    readings = [pair for pair in splits if pair[0] in names and pair[1] in names]
    if len(readings) == 1:
        return readings[0]
    if readings:
        raise Refusal(f'"{text}" can be read in two ways. Put spaces round the joining plus sign.')
    if len(splits) != 1:
        example = f"{names[0]}+{names[-1]}"
        raise Refusal(f'"{text[:80]}" is not a pair. Write two wall grades, like "{example}".')
    unknown = next(name for name in splits[0] if name not in names)[:80]
    raise Refusal(f'There is no wall grade "{unknown}". {suggest(unknown, names)}')
