"""Notices rows that are unlike the others, such as a limit or a mean among numbered pieces."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise, takewhile

from qcstation.spreadsheets.csv_source import NumberedRow
from qcstation.spreadsheets.headers import split_heading
from qcstation.spreadsheets.sources import TableSource
from qcstation.spreadsheets.words import (
    MASTER,
    PEOPLE,
    SUMMARY,
    VOID,
    has_digit,
    is_rule,
    normalise,
)

_STATISTIC = re.compile("[pq]00?|0s|.*[%σ].*|.+=.*", re.IGNORECASE)
"""The shape of a label such as Q1, P95, 3s, 25% or n=5."""
_FIRST_NAMES = ("max", "min")
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_LETTER = re.compile(r"[^\W\d_]")
_LEAST_SERIES = 5
_MOST_WORDS = 20
"""With more different words than this, and fewer numbers, a column names its rows by words."""


class OddRows:
    """Tells odd rows from the others, by what the first rows of a table have in common.

    A column that numbers the rows shows one by a label that is no number. Any column shows one by
    a word for a limit or a summary.
    """

    def __init__(self, source: TableSource, sample: Sequence[NumberedRow]) -> None:
        self._tests: list[tuple[int, Callable[[str], bool]]] = []
        self.are_named = source.layout.labels is None or "characteristic" in source.layout.required
        """Whether the labels alone would show a summary."""
        header, labels = source.header, source.layout.labels
        if labels is None:
            return
        columns = {column.name: column.index for column in header.columns}
        chief = columns.get(labels[0]) if labels else None
        unread = header.unread
        if "characteristic" in source.layout.required:
            # The other columns describe a characteristic, which may well be a mean in all its rows.
            key, unread = columns["characteristic"], {}
            self._tests += [
                (i, _word_test(set())) for i in header.unread if _varies(sample, key, i)
            ]
        self.are_named |= bool({"time", "date"} & columns.keys() & {*labels})
        first_size = min((column.index for column in source.sizes), default=0)
        indexes = [*(columns[name] for name in labels if name in columns), *unread]
        has_names = any(all(row[index] for _, row in sample) for index in indexes if index == chief)
        for index in indexes:
            cells = [row[index] for _, row in sample]
            numbered = [cell for cell in cells if has_digit(cell) and not is_summary(cell)]
            if index == chief:
                test = _numbering_test(cells) if numbered else _lettering_test(cells)
                self.are_named |= len(set(map(_prefix, numbered))) < 2
            elif PEOPLE.search(header.headings[index].casefold()):
                test = _word_test({cell for cell in cells if cell.casefold() in _FIRST_NAMES})
            elif _counts_up(numbered):
                test = _numbering_test(cells, may_have_prefix=False)
                if _is_unbroken(cells):
                    test = _or_empty(test)
                    self.are_named = True
            elif index < first_size and index in unread and not has_names and _is_margin(cells):
                test = bool
            elif index < first_size and index in unread and numbered and _are_names(numbered):
                test = _numbering_test(cells)
            else:
                usual = _usual_cells(cells)
                test = _word_test(set() if index < first_size else usual, usual)
            self._tests.append((index, test))

    @property
    def has_tests(self) -> bool:
        return bool(self._tests)

    def label(self, cells: list[str]) -> str | None:
        """The cell that marks a row as odd, which may be empty. None for a row like the others."""
        for index, is_odd in self._tests:
            if is_odd(cells[index]):
                return cells[index]
        return None


def is_summary(label: str) -> bool:
    """Whether a label is a well-known word for a limit or a summary."""
    return bool(SUMMARY.fullmatch(normalise(split_heading(label)[0])))


def is_master(label: str) -> bool:
    """Whether a label is a well-known word for a master or a reference size."""
    return bool(MASTER.fullmatch(normalise(split_heading(label)[0])))


def _word_test(allowed: set[str], usual: set[str] | None = None) -> Callable[[str], bool]:
    """Tells the words for a summary or a limit, and remarks such as "void: dirty".

    Given what is `usual` in the column, it also tells a master among pieces.
    """

    @lru_cache(maxsize=1024)
    def is_odd(cell: str) -> bool:
        if cell[:1].isdigit():
            return False
        opening = normalise(re.split("[-:,(]", cell)[0])
        if usual is not None and cell not in usual and is_master(cell):
            return True
        return cell not in allowed and (is_summary(cell) or opening in VOID)

    return is_odd


def _lettering_test(cells: Sequence[str]) -> Callable[[str], bool]:
    """Tells a word among labels such as A, B and C."""
    letters = [cell for cell in cells if cell.isupper() and len(cell) < 3]
    is_lettered = len(letters) > 1 and 2 * len(letters) >= len(cells)
    return lambda cell: is_summary(cell) or (is_lettered and len(cell) > 2 and not has_digit(cell))


def _varies(sample: Sequence[NumberedRow], key: int, index: int) -> bool:
    """Whether a column calls some rows of one characteristic a limit or a summary, but not all."""
    marks = {(cells[key], is_summary(cells[index])) for _, cells in sample}
    return len(marks) > len({name for name, _ in marks})


def _usual_cells(cells: Sequence[str]) -> set[str]:
    """What most rows have in a column, and so marks none of them, unless it voids them all."""
    common = (cell for cell, count in Counter(cells).items() if 2 * count > len(cells))
    return {cell for cell in common if normalise(cell) not in VOID}


def _is_margin(cells: Sequence[str]) -> bool:
    """Whether a column is empty but for words beside the first or the last rows, as for limits."""
    marks = "".join("w" if cell else "-" for cell in cells)
    words = list(filter(None, cells))
    # A lone label with a number, such as Lot 7, more likely stands for the rows below it.
    is_worded = all(len(w) > 2 and (not has_digit(w) or (words[1:] and _prefix(w))) for w in words)
    return is_worded and bool(re.fullmatch("w+--+w*|--+w+", marks))


def _counts_up(numbered: Sequence[str]) -> bool:
    """Whether cells count up by one."""
    numbers = [int(cell) for cell in numbered if cell.isdecimal() and len(cell) < 20]
    return len(numbers) > 1 and all(after == before + 1 for before, after in pairwise(numbers))


def _are_names(numbered: Sequence[str]) -> bool:
    """Whether cells are numbers, or names that all differ."""
    return len(set(numbered)) == len(numbered) or not any(map(str.isalpha, numbered[0]))


def _is_unbroken(cells: Sequence[str]) -> bool:
    """Whether the labels stand in one block, unlike those of subgroups, which leave gaps."""
    filled = [place for place, cell in enumerate(cells) if not is_rule(cell)]
    return filled[-1] - filled[0] < len(filled)


def _or_empty(is_odd: Callable[[str], bool]) -> Callable[[str], bool]:
    return lambda cell: not cell.isdigit() and (is_rule(cell) or is_odd(cell))


def _shape(label: str) -> str:
    """A label with zeros for its digits. Bytes translate several times faster than text."""
    return label.encode(errors="replace").translate(_ZEROS).decode()


def _prefix(label: str) -> str:
    """The letters with which a label begins."""
    return "".join(takewhile(str.isalpha, label)).casefold()


def _number_in(label: str) -> int:
    return int("0" + re.sub("[^0-9]", "", label)[-18:])


def _numbering_test(cells: Sequence[str], *, may_have_prefix: bool = True) -> Callable[[str], bool]:
    """Tells the labels that do not belong in a column of numbers or numbered names."""
    shapes = Counter(_shape(cell) for cell in cells if has_digit(cell) and not is_summary(cell))
    words = {cell for cell in cells if cell and not has_digit(cell)}
    if len(words) > max(_MOST_WORDS, shapes.total()):
        return is_summary
    # Among shapes that are equally common, the one with fewest letters is the pieces'.
    usual = max(shapes, key=lambda shape: (shapes[shape], -sum(map(str.isalpha, shape))))
    is_code = len(shapes) > 2 and len(set(map(len, shapes))) == 1  # like 7F3A, so FADE is one too

    @lru_cache(maxsize=1024)
    def is_odd(shape: str) -> bool:
        if is_rule(shape) or normalise(shape) == "na" or (is_code and len(shape) == len(usual)):
            return is_summary(shape)
        if not has_digit(shape) or not (may_have_prefix or shape[0] == "0"):
            return True
        # A serial may have a prefix or a suffix, but not a sign or a word, as "+3s" or "Limit 1".
        text = re.sub("0+", " ", shape)
        own = set(re.findall(r"[^\W\d_]+", usual.casefold()))
        new = [word for word in re.findall(r"[^\W\d_]+", text) if word.casefold() not in own]
        is_signed = shape[0] in "+-−±" and shape[0] != usual[0]
        if is_signed or (usual.isdigit() and _STATISTIC.fullmatch(shape)):
            return True
        is_phrase = " " in shape and " " not in usual
        return any(
            is_phrase
            or is_summary(word)
            or is_master(word)
            or (len(word) > 3 and not word.isupper())
            for word in new
        )

    is_stray = _stray_test(cells, usual)
    return lambda cell: (
        not cell.isdigit()
        and (shape := _shape(cell)) != usual
        and (is_odd(shape) or (not is_code and is_stray(cell, shape)))
    )


def _stray_test(cells: Sequence[str], usual: str) -> Callable[[str, str], bool]:
    """Tells a label such as GW1 among serials, by a small number and a prefix of no series.

    B1 among A1 and A2 has their form, SN8 follows 7, and many of one prefix are a series too.
    """
    names = set(filter(has_digit, cells))
    prefixes, own = Counter(map(_prefix, names)), _prefix(usual)
    series = [name for name in names if _prefix(name) == own]
    forms = {_LETTER.sub("a", _shape(name)) for name in series}
    following = max(map(_number_in, series)) + 1
    has_series = 2 * len(series) >= len(names) or len(prefixes) < _LEAST_SERIES

    @lru_cache(maxsize=1024)
    def is_foreign(shape: str) -> bool:
        prefix = _prefix(shape)
        is_new = prefix not in ("", own) and prefixes[prefix] < _LEAST_SERIES
        is_short = 0 < shape.count("0") < 3
        return has_series and is_new and is_short and _LETTER.sub("a", shape) not in forms

    return lambda cell, shape: is_foreign(shape) and _number_in(cell) != following
