"""The grade of a part and the pair for a bearing, as `grade` and `select` print them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from qcstation.cli.output.lengths import in_mm_and_um, range_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.lengths import Range, as_mm, mm
from qcstation.schemes.grading import Grade, Grading, PartKind, grade_label
from qcstation.schemes.scheme import Pair, Scheme, sizes_text, unproved_text
from qcstation.schemes.selection import GradedPart, Selection


@dataclass(frozen=True)
class WorkingClearance:
    """The clearance of each pair at a temperature, with the expansion rates that gave it."""

    temperature: Decimal
    rates: dict[PartKind, int]
    of_pair: dict[Pair, Range]


def grade_json(
    grading: Grading, grade: Grade | None, size: int, outside: Sequence[int]
) -> dict[str, object]:
    """`size` is the reading that was graded, and `outside` are other ones beyond every grade."""
    return {
        "grade": grade and grade.name,
        "colour": grade and grade.colour,
        "value": as_mm(size),
        "candidates": [candidate.name for candidate in grading.candidates(size)],
        "notes": _notes(outside),
    }


def no_grade_json(
    grading: Grading, size: int, outside: Sequence[int], reason: str
) -> dict[str, object]:
    return grade_json(grading, None, size, outside) | {"reason": reason}


def selection_json(
    scheme: Scheme, selection: Selection, working: WorkingClearance | None
) -> dict[str, object]:
    choices = [
        {
            "pair": pair,
            "colours": [grade.colour for grade in scheme.grades_of(pair)],
            "clearance": range_json(scheme.clearance_with(selection.room, pair)),
            "working_clearance": working and range_json(working.of_pair[pair]),
        }
        for pair in selection.choices
    ]
    return {
        **choices[0],
        "alternatives": selection.choices[1:],
        "choices": choices,
        "top": None if scheme.top == "either" else selection.choices[0][0],
        "housing": selection.housing.grade.name,
        "journal": selection.journal.grade.name,
        "band": selection.band,
        "swell": range_json(scheme.swell),
        "temperature": working and float(working.temperature),
        "notes": [unproved_text(scheme)] if scheme.missing_figures else [],
    }


def no_selection_json(reason: str) -> dict[str, object]:
    return {"pair": None, "alternatives": [], "clearance": None, "reason": reason}


def say_grade(
    grading: Grading, of: PartKind, grade: Grade, size: int, outside: Sequence[int]
) -> None:
    rounded = grading.rounded(size)
    counted = mm(size) if rounded == size else f"{mm(size)}, rounded to {mm(rounded)}"
    say(f"Grade {grade.name}, {grade.colour} ({sizes_text(grade.range)}): {of} {counted}")
    if others := [other.name for other in grading.candidates(size) if other.name != grade.name]:
        say(f"Also within the range of {' and '.join(others)}.")
    for note in _notes(outside):
        say(note)


def say_selection(scheme: Scheme, selection: Selection, working: WorkingClearance | None) -> None:
    rows = [("Housing", _part_text(selection.housing)), ("Journal", _part_text(selection.journal))]
    if selection.band is not None:
        rows.append(("Band", selection.band))
    if scheme.swell.upper:
        rows.append(("Swell", f"{sizes_text(scheme.swell)} mm, included"))
    for pair in selection.choices:
        clearance = scheme.clearance_with(selection.room, pair)
        upper, lower = map(grade_label, scheme.grades_of(pair))
        shells = (
            f"{upper} + {lower}" if scheme.top == "either" else f"{upper} on top, {lower} below"
        )
        beyond = f", beyond the required {scheme.clearance}" if scheme.breaks(clearance) else ""
        rows.append(("Fit" if pair == selection.choices[0] else "Or", shells))
        if clearance:
            rows.append(("", f"diametral clearance {in_mm_and_um(clearance)}{beyond}"))
        if working:
            hot = working.of_pair[pair]
            seizes = ": IT MAY SEIZE" if hot.lower <= 0 else ""
            rows.append(("", f"at {working.temperature} °C, {in_mm_and_um(hot)}{seizes}"))
    if working:
        rates = sorted(working.rates.items())
        used = ", ".join(f"{of} {Decimal(rate) / 1000}" for of, rate in rates)
        rows.append(("Expansion", f"{used} µm/(m·K), from 20 °C"))
    say_table(rows)
    if scheme.missing_figures:
        say(unproved_text(scheme))


def _notes(outside: Sequence[int]) -> list[str]:
    return [f"The reading {mm(size)} is outside every grade." for size in outside]


def _part_text(part: GradedPart) -> str:
    sizes = f", {sizes_text(part.sizes)} mm" if part.sizes else ""
    return f"grade {part.grade.name}{sizes}"
