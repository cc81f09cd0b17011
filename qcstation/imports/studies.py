"""Reads the readings of a gauge study from a table, in any of the usual layouts.

A reading has a part, an appraiser and a trial. Each is in a column of its own, or else in the
heading above the reading.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from qcstation.errors import Refusal, refusals_at
from qcstation.lengths import as_mm
from qcstation.spreadsheets.headers import Column, Header, Layout, split_heading
from qcstation.spreadsheets.numbers import is_number
from qcstation.spreadsheets.odd_rows import is_master, is_summary
from qcstation.spreadsheets.options import NO_OPTIONS, ReadOptions
from qcstation.spreadsheets.reader import SheetTable, read_table
from qcstation.spreadsheets.rows import Row
from qcstation.spreadsheets.summaries import match_ends
from qcstation.spreadsheets.words import normalise
from qcstation.statistics.study_data import CrossedStudy, Trial, Type1Study, check_tolerance

MOST_READINGS = 10_000

_PARTS = ("part no", "part number", "part id", "parts", "sample", "piece", "serial", "teil")
_APPRAISERS = ("operators", "operator name", "appraisers", "tester", "prüfer", "bediener")
_TRIALS = ("trial no", "run", "rep", "repetition", "round", "wiederholung", "durchgang")
_VALUES = (
    *("measured value", "actual", "messwert", "istwert", "wert", "measurements"),
    *("measurement", "reading", "result", "response"),
)
_GAUGES = ("gauge", "gage", "instrument", "device", "fixture", "messmittel", "prüfmittel")
_GAUGE = re.compile(rf"(?:{'|'.join(_GAUGES)})(?![^\W\d_])", re.IGNORECASE)
_SUBJECTS: dict[str, Sequence[str]] = {
    "characteristic": ("characteristic", "merkmal"),
    "gauge": [f"{word} {end}" for end in ("", "id", "no", "nr", "name") for word in _GAUGES],
}
"""The columns that must say the same in every row of a study, with their headings."""
_TRIAL_WORDS = set(map(normalise, ("trial", "replicate", "repeat", "value", *_TRIALS, *_VALUES)))
_TRIAL_WORDS |= {"", "try", "test", "meas", "messung", "versuch"}
_NUMBERED = re.compile(r"(|.*?[^\W\d_])[\s#._-]*([0-9]{1,3})")
_ORDINAL = re.compile(r"([0-9]{1,2})(?:st|nd|rd|th|\.)\s*([^\W\d_]*)")
_APPRAISER = re.compile(r"(?i)(operator|op|appraiser|inspector|prüfer)[\s#._-]*([0-9]+|\b[A-Z])")


def _numbered_headings(header: Header) -> dict[int, tuple[str, str]]:
    """The stem and the number of each unread heading such as "Trial 2", by its index."""
    numbered = {}
    for index, heading in header.unread.items():
        text = split_heading(heading)[0]
        if ordinal := _ORDINAL.fullmatch(text):
            text = f"{ordinal[2]}{ordinal[1]}"
        match = _NUMBERED.fullmatch(text)
        if match and not is_summary(match[1] or "-") and not _APPRAISER.fullmatch(text):
            numbered[index] = match[1], match[2]
    return numbered


def _series(header: Header) -> list[int]:
    """The columns whose headings differ only in their number. There must be one such series."""
    numbered = _numbered_headings(header)
    stems = Counter(normalise(stem) for stem, _ in numbered.values())
    series = [stem for stem, count in stems.items() if count > 1]
    return [i for i, (stem, _) in numbered.items() if [normalise(stem)] == series]


def _lettered_series(header: Header) -> list[int]:
    """A series that a row of whole numbers could not be taken for."""
    return [index for index in _series(header) if not header.headings[index][0].isdigit()]


def _several_series(header: Header) -> list[int]:
    """The columns of each appraiser's trials, such as A1, A2, B1 and B2."""
    numbered = _numbered_headings(header)
    stems = Counter(normalise(stem) for stem, _ in numbered.values())
    return [index for index, (stem, _) in numbered.items() if stems[normalise(stem)] > 1]


def _named_columns(header: Header) -> list[int]:
    """The columns after those of the part and the trial, if they could be several appraisers'."""
    last = max(column.index for column in header.columns if column.name in ("part", "trial"))
    after = {index: text for index, text in header.unread.items() if index > last and text}
    has_min = any(normalise(text) == "min" for text in after.values())
    named = [
        index
        for index, text in after.items()
        if not _is_aside(text) or (normalise(text) == "max" and not has_min)  # a first name
    ]
    return named if len(named) > 1 else []


def _appraisers(header: Header) -> list[int]:
    """The columns such as "Operator 1" and "Operator 2", unless each spans several trials."""
    stems = {i: split_heading(text)[0] for i, text in header.unread.items()}
    found = [index for index, stem in stems.items() if _APPRAISER.fullmatch(stem)]
    return found if len(found) > 1 and found[-1] - found[0] < len(found) else []


def _is_aside(heading: str) -> bool:
    """Whether a column beside the readings has their summary or their true size."""
    return is_summary(heading) or is_master(heading)


_READINGS = Layout(
    ("part", "appraiser", "value"),
    ("trial", *_SUBJECTS),
    title="a row a reading",
    advice="For a study with one appraiser, add --column appraiser= with nothing after it. If each"
    " appraiser or each part has a column, the file needs a column Trial.",
    aliases={"appraiser": ("operator", "inspector"), "trial": ("replicate", "repeat")},
    guesses={"part": _PARTS, "appraiser": _APPRAISERS, "trial": _TRIALS, "value": _VALUES}
    | _SUBJECTS,
    sizes=("value",),
    labels=("part",),
)


def _sheet(title: str, keys: Sequence[str], pick: Callable[[Header], list[int]]) -> Layout:
    """A layout with readings side by side, and these other columns. The first names a row."""
    return replace(
        _READINGS,
        required=keys,
        optional=tuple(_SUBJECTS),
        title=title,
        sizes=(),
        more_sizes=pick,
        labels=keys[:1],
    )


_TRIALS_ACROSS = _sheet("a column a trial", ("part", "appraiser"), _series)
_PARTS_ACROSS = _sheet("a column a part", ("trial", "appraiser"), _series)
_APPRAISERS_ACROSS = _sheet("a column an appraiser", ("part", "trial"), _named_columns)
_BOTH_ACROSS = _sheet("a column for each appraiser and trial", ("part",), _several_series)
_OPERATORS_ACROSS = _sheet(_APPRAISERS_ACROSS.title, ("part",), _appraisers)
_SHEETS = (_TRIALS_ACROSS, _PARTS_ACROSS, _APPRAISERS_ACROSS, _BOTH_ACROSS, _OPERATORS_ACROSS)

_TYPE_1 = Layout(
    ("value",),
    tuple(_SUBJECTS),
    title="a row a reading",
    guesses={"value": _VALUES, **_SUBJECTS},
    sizes=("value",),
)
_TYPE_1_BLOCK = Layout((), title="readings in numbered columns", more_sizes=_lettered_series)


def read_crossed_study(
    path: Path, tolerance: int | None, hints: ReadOptions = NO_OPTIONS
) -> tuple[CrossedStudy, list[str]]:
    """Reads an R&R study, and gives it with what was understood of its table."""
    check_tolerance(tolerance)
    hints.check_columns(_READINGS.names)
    chosen = dict(hints.columns)
    layouts = [_READINGS, *(() if "value" in chosen else _SHEETS)]
    if chosen.get("appraiser") == "":
        layouts = [replace(_READINGS, required=("part", "value")), _BOTH_ACROSS]
    with read_table(path, layouts, hints) as table:
        rows, readings = zip(*_trials(table), strict=True)
        merged = _merge_spellings(readings)
    with refusals_at(table.place):
        if not merged[0].trial and "trial" not in chosen:
            _check_one_series(table, rows, merged)
        study = CrossedStudy(_number_trials(merged), tolerance)
        doubts = [] if hints.odd_rows == "keep" else list(_unmeasured(study))
    return study, [*table.interpretation(), *doubts]


def read_type1_study(
    path: Path, reference: int, tolerance: int, hints: ReadOptions = NO_OPTIONS
) -> tuple[Type1Study, list[str]]:
    """Reads a type 1 study, and gives it with what was understood of its table."""
    check_tolerance(tolerance)
    hints.check_columns(_TYPE_1.names)
    layouts = [_TYPE_1] if "value" in dict(hints.columns) else [_TYPE_1, _TYPE_1_BLOCK]
    with read_table(path, layouts, hints) as table:
        values = tuple(row.length(column.name) for row, column in _cells(table))
    with refusals_at(table.place):
        return Type1Study(values, reference, tolerance), table.interpretation()


def _cells(table: SheetTable) -> Iterator[tuple[Row, Column]]:
    """Where each reading is. It refuses more than a study may have, or than one characteristic."""
    columns = table.sizes
    cells = [row.cell(columns[0].name) for row in table.sample]
    if len(cells) > 2 and _only_counts(table, cells):
        raise Refusal(
            f'{table.place}: The column "{columns[0].heading}" only counts the rows. Say which one'
            " has the readings with --column value=HEADING."
        )
    count = 0
    subjects: dict[str, str] = {}
    for row in table:
        if _is_unlabelled_summary(table, row):
            table.leave_out(row.line, "a summary")
            continue
        for name in _SUBJECTS:
            if (word := normalise(row.cell(name))) and subjects.setdefault(name, word) != word:
                raise row.refusal(
                    name,
                    f"A study is of one {name}. Split the file, or add --column {name}= if the"
                    " column means something else.",
                )
        if (count := count + len(columns)) > MOST_READINGS:
            raise row.refusal(None, f"A study takes at most {MOST_READINGS} readings. Shorten it.")
        yield from ((row, column) for column in columns)
    if not count:
        raise table.no_rows()
    if table.layout.more_sizes:
        _check_none_missed(table)
        _check_one_gauge(table)


def _check_one_gauge(table: SheetTable) -> None:
    """Refuses trials that are headed as gauges, and a block of rows with a gauge for its title."""
    is_across = table.layout in (_APPRAISERS_ACROSS, _OPERATORS_ACROSS)
    headings = [] if is_across else [column.heading for column in table.sizes]
    titles = [cell for row in table.source.titles for cell in row]
    between = (row for row in table.notes if row.line < table.last_line)
    notes = [cell for row in between for cell in row.cells if cell not in titles]
    if found := next(filter(_GAUGE.match, [*headings, *notes]), None):
        raise Refusal(
            f'{table.place}: "{found[:40]}" seems to name one of several gauges, and a study is of'
            " one. Split the file."
        )


def _check_one_series(table: SheetTable, rows: Sequence[Row], readings: Sequence[Trial]) -> None:
    """Refuses an unread column that parts the readings into whole studies, as two gauges would."""
    cells = [(reading.part, reading.appraiser) for reading in readings]
    for index, heading in table.source.header.unread.items():
        labels = [row.cells[index] for row in rows]
        groups = len(set(labels))
        if groups > 1 and len(set(zip(cells, labels, strict=True))) == groups * len(set(cells)):
            raise Refusal(
                f'The column "{heading}" parts the readings into {groups} sets. If they are of'
                " different gauges, split the file. If they are trials, add --column trial= to"
                " have them numbered in their order."
            )


def _unmeasured(study: CrossedStudy) -> Iterator[str]:
    """Refuses a trial or an appraiser that surely sums up the others, and tells one that may."""
    for key, other in ("trial", "appraiser"), ("appraiser", "trial"):
        levels: dict[str, dict[tuple[str, str], float]] = {}
        for each in study.readings:
            cell = each.part, getattr(each, other)
            levels.setdefault(getattr(each, key), {})[cell] = as_mm(each.value)
        names, cells = list(levels), next(iter(levels.values()))
        rows = ([level.get(cell) for cell in cells] for level in levels.values())
        if not (match := match_ends(dict(enumerate(rows)))):
            continue
        found = ", and ".join(f'{key} "{names[n]}" equals the {s}' for n, s in match.names.items())
        if match.is_sure:
            raise Refusal(
                f"For every part, {found} of the others. Delete what was not measured, or add"
                " --odd-rows keep if it all was."
            )
        yield f"For every part, {found} of the others. Check that it was measured."
    cells_of = study.cells()
    steady = [
        name
        for name in study.appraisers
        if all(len(set(cells_of[part, name])) == 1 for part in study.parts)
    ]
    if len(steady) == 1 < len(study.appraisers):
        yield f'Only "{steady[0]}" repeats every reading exactly. Delete it if it is a reference.'


def _only_counts(table: SheetTable, cells: Sequence[str]) -> bool:
    """Whether cells number the rows, or number the trials while another column has decimals."""
    numbers = [str(number + 1) for number in range(len(set(cells)))]
    if cells == numbers:
        return True
    others = (table.sample[0].cells[index] for index in table.source.header.unread)
    is_even = len(set(Counter(cells).values())) == 1 and set(cells) == set(numbers)
    return is_even and any(is_number(cell) and not cell.isdigit() for cell in others)


def _is_unlabelled_summary(table: SheetTable, row: Row) -> bool:
    """Whether a row of a sheet has "Part average" or the like in place of an appraiser."""
    labels = table.layout.labels if table.layout.more_sizes else None
    return bool(labels and labels[0] not in row and is_summary(row.cell("appraiser") or "-"))


def _check_none_missed(table: SheetTable) -> None:
    """Refuses a column next to those of the readings that has numbers like theirs."""
    header, read = table.source.header, [column.index for column in table.sizes]
    keys = max((c.index for c in header.columns if c.index < read[0]), default=0)
    for index, heading in header.unread.items():
        if not keys < index <= read[-1] + 1 or any(map(_is_aside, heading.split())):
            continue
        cells = [(row.cells[index], row.cells[read[0]]) for row in table.sample]
        if all(is_number(cell) and cell[:2] == first[:2] for cell, first in cells):
            raise Refusal(
                f'{table.place}: Column {index + 1}, "{heading}", seems to hold readings too.'
                " Number its heading like the others, or delete it."
            )


def _trials(table: SheetTable) -> Iterator[tuple[Row, Trial]]:
    """The readings, each with its row. One whose table gives no trial has an empty one."""
    headed = _headed_keys(table)
    keys = {"appraiser": "1", "trial": ""}
    for row, column in _cells(table):
        for name in ("part", "appraiser", "trial"):
            # A sheet names an appraiser or a part once, for the rows below as well.
            is_carried = (
                table.layout.more_sizes and name != "trial" and row.line > table.sample[0].line
            )
            if name in table and (name in row or not is_carried):
                keys[name] = row.text(name)
        yield row, Trial(**keys | headed.get(column.index, {}), value=row.length(column.name))


def _headed_keys(table: SheetTable) -> dict[int, dict[str, str]]:
    """The part, appraiser or trial that the heading of each column of readings gives."""
    header, layout = table.source.header, table.layout
    if layout in (_APPRAISERS_ACROSS, _OPERATORS_ACROSS):
        _check_alike(table)
        return {c.index: {"appraiser": split_heading(c.heading)[0]} for c in table.sizes}
    numbered = _numbered_headings(replace(header, columns=[]))
    if layout is not _BOTH_ACROSS:
        key = "part" if layout is _PARTS_ACROSS else "trial"
        return {c.index: {key: numbered[c.index][1]} for c in table.sizes if layout.more_sizes}
    headed, name = {}, "1"
    is_named_above = len({numbered[c.index] for c in table.sizes}) < len(table.sizes)
    above = table.source.titles[-1] if is_named_above and table.source.titles else []
    for column in table.sizes:
        stem, trial = numbered[column.index]
        if column.index < len(above) and above[column.index]:
            name = above[column.index]
        elif not is_named_above and normalise(stem) not in _TRIAL_WORDS:
            name = re.sub(r"(?i)[\s,_-]+(trial|run|rep|try|messung)$", "", stem)
        headed[column.index] = {"appraiser": name, "trial": trial}
    _check_alike(table)
    return headed


def _check_alike(table: SheetTable) -> None:
    """Refuses columns that are taken for appraisers, but cannot be readings of the same parts."""
    rows = [row for row in table.sample if not row.is_void()]
    spans = [[row.length(column.name) for row in rows] or [0] for column in table.sizes]
    lowest, highest = max(map(min, spans)), min(map(max, spans))
    if lowest - highest > max(max(span) - min(span) for span in spans) + abs(highest) // 100:
        headings = ", ".join(f'"{column.heading}"' for column in table.sizes)
        raise Refusal(
            f"{table.place}: The columns {headings} are too unlike to be of the same parts."
            " Say which column is which with --column appraiser=HEADING --column value=HEADING."
        )


def _merge_spellings(readings: Sequence[Trial]) -> Sequence[Trial]:
    """Takes ANNA for Anna, unless both have the same trial of a part, and so are two people."""
    parts: dict[str, str] = {}
    appraisers: dict[str, str] = {}

    def first_spelling(known: dict[str, str], name: str) -> str:
        return known.setdefault(" ".join(name.casefold().split()), name)

    merged = [
        replace(
            each,
            part=first_spelling(parts, each.part),
            appraiser=first_spelling(appraisers, each.appraiser),
        )
        for each in readings
    ]

    def different(trials: Sequence[Trial]) -> int:
        return len({(each.part, each.appraiser, each.trial) for each in trials if each.trial})

    return merged if different(merged) == different(readings) else readings


def _number_trials(readings: Sequence[Trial]) -> tuple[Trial, ...]:
    """Numbers the readings that have no trial, in their order."""
    seen: Counter[tuple[str, str]] = Counter()
    numbered = []
    for reading in readings:
        seen[cell := (reading.part, reading.appraiser)] += 1
        numbered.append(replace(reading, trial=reading.trial or str(seen[cell])))
    return tuple(numbered)
