"""Reads scheme files."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Literal, get_args

from qcstation.errors import Refusal, suggest
from qcstation.lengths import Range, mm
from qcstation.schemes.colours import PAINTS, read_colour, spare_colours
from qcstation.schemes.grading import (
    HALVES,
    Grade,
    GradeTable,
    Grading,
    PartKind,
    Stamp,
    Stamps,
    grade_names,
)
from qcstation.schemes.scheme import Choices, Pair, Scheme, TopShell
from qcstation.schemes.thermal_expansion import parse_expansion
from qcstation.settings import Table, parse_settings, read_settings
from qcstation.text import validate_name

BUILT_IN = tuple(f"iso13778-{number}" for number in range(1, 7))
MOST_GRADES = 100

_PARTS: tuple[PartKind, ...] = ("housing", "journal", "wall")
_GRADE_TABLES = (*_PARTS, "difference")
_HALF_TABLES = ("upper_wall", "lower_wall")
_KEY_OF_A_CELL = "A key is the housing grade, a dot, then the journal grade."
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
        *_HALF_TABLES,
    )
    with file.blame("name"):
        name = validate_name(file.text("name", Path(file.file).stem), "name")
    if "difference" in file and "pairs" in file:
        raise file.refusal("pairs", "[difference] also chooses the pairs. Keep one of the two.")
    halves = [key for key in _HALF_TABLES if key in file]
    if halves and "wall" in file:
        raise file.refusal(halves[0], "[wall] is for both shells. Keep it, or a table for each.")
    named = list(_names_in_pairs(file))

    def table(key: str) -> GradeTable:
        if key in file:
            return _read_table(file, key)
        return _stamps(file, (name for tables, name in named if key in tables))

    scheme = Scheme(
        name=name,
        clearance=file.table("clearance").range() if "clearance" in file else None,
        housing=table("housing"),
        journal=table("journal"),
        wall=table("upper_wall" if halves else "wall"),
        lower_wall=table("lower_wall") if halves else None,
        swell=_read_swell(file),
        top=file.choice("top", get_args(TopShell), "first" if halves else "either"),
        expansion=_read_expansion(file.table("expansion")),
    )
    _check_tables(file, scheme)
    if "difference" not in file:
        return replace(scheme, pairs=_read_matrix(file.table("pairs"), scheme))
    return replace(
        scheme,
        difference=read_grading(file, "difference"),
        bands={
            name: _read_choices(band, "pairs", scheme)
            for name, band in file.tables("difference").items()
        },
    )


def read_grading(file: Table, key: str) -> Grading:
    """Reads the grades under `key`, with their sizes. One that names no colour gets a spare one."""
    entries = _entries(file, key)
    part = "wall" if key in _HALF_TABLES else key
    table, setting = _locate_setting(file, "edge", part)
    edge = table.choice(setting, _EDGES, "smaller")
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


def _check_tables(file: Table, scheme: Scheme) -> None:
    """Refuses a scheme with nothing in it, or with a key that needs a table which it lacks."""
    if not any(table.grades for table in scheme.tables.values()):
        raise file.refusal("", "It has no grades and no pairs. Add [wall], or [pairs].")
    if scheme.lower_wall and not all(table.grades for table in scheme.walls):
        raise file.refusal("", "[upper_wall] and [lower_wall] go together. For one, write [wall].")
    if scheme.lower_wall and scheme.top != "first":
        raise file.refusal("top", "With two wall tables, the upper shell is first. Remove this.")
    if scheme.top in ("thicker", "thinner") and isinstance(scheme.wall, Stamps):
        raise file.refusal(
            "top",
            'The scheme gives no wall sizes. Write the upper shell first, and top = "first".',
        )
    if "difference" in file:
        with file.blame("difference"):
            scheme.grading("housing")
            scheme.grading("journal")


def _entries(file: Table, key: str) -> dict[str, Table]:
    entries = file.tables(key)
    if not 1 <= len(entries) <= MOST_GRADES:
        raise file.refusal(
            key,
            f"It has {len(entries)} grades. List 1 to {MOST_GRADES}, "
            "each like A = { lower = 1.972, upper = 1.978 }.",
        )
    for name, entry in entries.items():
        with entry.blame():
            _check_name(name)
    return entries


def _check_name(name: str) -> None:
    if validate_name(name, "grade's name", longest=40) != name:
        raise Refusal("The grade's name starts or ends with a space. Remove it.")


def _read_table(file: Table, key: str) -> GradeTable:
    """Reads a table of grades, which gives the sizes of all of them or of none."""
    entries = _entries(file, key)
    bare = [name for name, entry in entries.items() if set(entry) <= {"colour"}]
    if not bare:
        return read_grading(file, key)
    if len(bare) < len(entries):
        for entry in entries.values():
            entry.allow("lower", "upper", "colour")
        raise entries[bare[0]].refusal(
            "", "Other grades here have sizes. Give lower and upper for all of them, or for none."
        )
    return Stamps(
        tuple(
            Stamp(name, None, *read_colour(entry, "colour")) if "colour" in entry else _stamp(name)
            for name, entry in entries.items()
        )
    )


def _stamps(file: Table, names: Iterable[str]) -> Stamps:
    """The grades of a table that is left out, which are those that the pairs name."""
    stamps = tuple(map(_stamp, dict.fromkeys(names)))
    with file.blame("difference" if "difference" in file else "pairs"):
        if len(stamps) > MOST_GRADES:
            raise Refusal(f"It names {len(stamps)} grades of one part. The limit is {MOST_GRADES}.")
        for stamp in stamps:
            _check_name(stamp.name)
    return Stamps(stamps)


def _stamp(name: str) -> Stamp:
    """Such parts come already marked, so the only colour known is one that is the grade's name."""
    paint = PAINTS.get(name.casefold())
    return Stamp(name, None, name.casefold(), (paint,)) if paint else Stamp(name)


def _names_in_pairs(file: Table) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each grade that the pairs name, after the tables that could list it."""
    texts = [text for band in file.tables("difference").values() for text in band.texts("pairs")]
    for housing in (pairs := file.table("pairs")):
        yield ("housing",), housing
        if not isinstance(pairs.values[housing], Mapping):
            raise pairs.refusal(housing, f"{_KEY_OF_A_CELL} Put no quotes round the two together.")
        for journal in (row := pairs.table(housing)):
            yield ("journal",), journal
            texts += row.texts(journal) if row.values[journal] != [] else ()
    for text in texts:
        halves = [half.strip() for half in re.split(r" \+ " if " + " in text else r"\+", text)]
        if len(halves) == 2 and all(halves):
            yield ("wall", "upper_wall"), halves[0]
            yield ("wall", "lower_wall"), halves[1]


def _read_grade(name: str, entry: Table, extra: str, resolution: int | None) -> Grade:
    """Reads a grade's name and range. `extra` is the one other key that its table may have."""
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


def _read_expansion(table: Table) -> dict[PartKind, int]:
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


def _require_grade(table: Table, name: str, scheme: Scheme, of: PartKind) -> None:
    names = grade_names(scheme.tables[of])
    if name not in names:
        raise table.refusal(
            name,
            f'There is no {of} grade "{name}". {_KEY_OF_A_CELL} {suggest(name, names)}',
        )


def _read_choices(table: Table, key: str, scheme: Scheme) -> Choices:
    with table.blame(key):
        pairs = [scheme.arranged(_parse_pair(text, scheme)) for text in table.texts(key)]
    return tuple(dict.fromkeys(pairs))


def _parse_pair(text: str, scheme: Scheme) -> Pair:
    """Splits text such as "A+B" into two of a scheme's wall grades."""
    upper, lower = map(grade_names, scheme.walls)
    # A grade may be called "+1", so every plus sign is tried as the one that joins.
    splits = [
        (text[:at].strip(), text[at + 1 :].strip())
        for at, sign in enumerate(text[:200])
        if sign == "+"
    ]
    readings = [pair for pair in splits if pair[0] in upper and pair[1] in lower]
    if len(readings) == 1:
        return readings[0]
    if readings:
        raise Refusal(f'"{text}" can be read in two ways. Put spaces round the joining plus sign.')
    if len(splits) != 1 or not all(splits[0]):
        example = f"{upper[0]}+{lower[-1]}" if upper and lower else "A+B"
        raise Refusal(f'"{text[:80]}" is not a pair. Write two wall grades, like "{example}".')
    half, names = (1, lower) if splits[0][0] in upper else (0, upper)
    unknown = splits[0][half][:80]
    table = f"{HALVES[half]} wall" if scheme.lower_wall else "wall"
    raise Refusal(f'There is no {table} grade "{unknown}". {suggest(unknown, names)}')
