"""The paint marks that tell grades apart."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from qcstation.errors import Refusal, suggest
from qcstation.schemes.grading import AnyGrade, Grading
from qcstation.settings import Table
from qcstation.text import validate_name

Colour = tuple[str, tuple[str, ...]]
"""A colour's name as the operator reads it, and one #rrggbb for each paint mark."""

UNPAINTED = "unpainted"
MOST_MARKS = 3

PAINTS = {
    "black": "#000000",
    "blue": "#0b5fd0",
    "brown": "#7b4a21",
    "cyan": "#00c4d6",
    "dark blue": "#12286e",
    "dark green": "#0b4d2a",
    "gold": "#c9a227",
    "green": "#009e73",
    "grey": "#808080",
    "light blue": "#8ecdf5",
    "light green": "#9be28c",
    "magenta": "#d81b9c",
    "orange": "#e68a00",
    "pink": "#f7a1c4",
    "purple": "#7030a0",
    "red": "#d62020",
    "silver": "#c0c0c0",
    "turquoise": "#30d5c8",
    "violet": "#9b6bdf",
    "white": "#ffffff",
    "yellow": "#ffe119",
}
_SYNONYMS = {"gray": "grey", "navy": "dark blue", "sky blue": "light blue"}
_WORDS_FOR_UNPAINTED = {UNPAINTED, "none", "no paint", "no colour", "no color"}

# These differ in lightness or along blue to yellow, which red-green colour blindness spares.
# Red is left out because it reads as a reject.
DEFAULT_COLOURS = ("blue", "yellow", "white", "green", "black", "light blue", "brown")


def text_colour_on(paint: str) -> str:
    """The colour for text on a paint, as #rrggbb: black or white, whichever has more contrast."""
    red, green, blue = (_linearise_srgb(byte / 255) for byte in bytes.fromhex(paint[1:]))
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return "#000000" if (luminance + 0.05) ** 2 > 1.05 * 0.05 else "#ffffff"


def read_colour(table: Table, key: str) -> Colour:
    """Reads a colour: a name, #rrggbb, "unpainted", "blue + red", or { name = .., paint = .. }."""
    if isinstance(table.values[key], Mapping):
        own = table.table(key)
        own.allow("name", "paint")
        with own.blame("name"):
            name = validate_name(own.text("name"), "colour's name", longest=40)
        return name, _read_marks(own, "paint")[1]
    return _read_marks(table, key)


def with_colours(grading: Grading, colours: Table) -> Grading:
    """The grading with a plant's own colours, given by grade name."""
    grades = {grade.name: grade for grade in grading.grades}
    for name in colours:
        if name not in grades:
            raise colours.refusal(name, f"The scheme has no such grade. {suggest(name, grades)}")
        colour, paints = read_colour(colours, name)
        grades[name] = replace(grades[name], colour=colour, paints=paints)
    for one, other in same_colour_pairs(grades.values()):
        if one.name in colours or other.name in colours:
            raise colours.refusal(
                "",
                f"Grades {one.name} and {other.name} would both be {other.colour}. "
                "Give each its own colour.",
            )
    return replace(grading, grades=tuple(grades.values()))


def same_colour_pairs(grades: Iterable[AnyGrade]) -> Iterator[tuple[AnyGrade, AnyGrade]]:
    """The pairs of grades that an operator could not tell apart by colour.

    A shell can be turned round, so the same marks in another order count as the same colour.
    """
    for one, other in combinations((grade for grade in grades if grade.colour), 2):
        same_word = (one.colour or "").casefold() == (other.colour or "").casefold()
        if same_word or sorted(one.paints) == sorted(other.paints):
            yield one, other


def spare_colours(taken: Iterable[Colour] = ()) -> Iterator[Colour]:
    """The default colours that are not taken: single marks, then two, and so on."""
    used = [sorted(paints) for _, paints in taken]
    for count in range(1, len(DEFAULT_COLOURS) + 1):
        for names in combinations(DEFAULT_COLOURS, count):
            paints = tuple(PAINTS[name] for name in names)
            if sorted(paints) not in used:
                yield " + ".join(names), paints


def _read_marks(table: Table, key: str) -> Colour:
    """Reads one or more paint marks, given as a list or joined by + or /."""
    marks = [
        " ".join(mark.casefold().split())
        for text in table.texts(key)
        for mark in re.split(r"[+/]", text)
    ]
    if len(marks) == 1 and marks[0] in _WORDS_FOR_UNPAINTED:
        return UNPAINTED, ()
    if len(marks) > MOST_MARKS:
        raise table.refusal(key, f"It has {len(marks)} marks. Use {MOST_MARKS} at most.")
    with table.blame(key):
        return " + ".join(marks), tuple(map(_parse_paint, marks))


def _parse_paint(mark: str) -> str:
    """The #rrggbb of one mark."""
    if re.fullmatch("#[0-9a-f]{6}", mark):
        return mark
    if paint := PAINTS.get(_SYNONYMS.get(mark, mark)):
        return paint
    raise Refusal(
        f'The colour "{mark[:40]}" is unknown. {suggest(mark, [*PAINTS, UNPAINTED])} '
        'For a word of your own, write { name = "rot", paint = "#d62020" }.'
    )


def _linearise_srgb(channel: float) -> float:
    return channel / 12.92 if channel <= 0.04045 else ((channel + 0.055) / 1.055) ** 2.4
