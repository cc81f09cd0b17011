"""What a standard or a scheme says about a part, before its drawing is heard."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from qcstation.inspection.plan import Sorting
from qcstation.lengths import Limits
from qcstation.schemes.colours import with_colours
from qcstation.schemes.grading import HALVES, PartKind
from qcstation.schemes.proof import prove
from qcstation.schemes.scheme import Scheme
from qcstation.schemes.scheme_file import load_scheme, read_grading
from qcstation.settings import Table
from qcstation.standards.iso3547 import bush
from qcstation.standards.iso3547_tables import BACKINGS, EDITIONS
from qcstation.standards.iso12129 import fit

_PART_KINDS: dict[str, PartKind] = {"s3": "wall", "D_H": "housing", "D_J": "journal"}
_OWN_GRADES = "drawing"
"""The name of the scheme that a part's own `grades` make."""
_GRADING_KEYS = ("colours", "every_point", "shortest_supply", "undersize", "half")
_KEYS_OF_KIND = {
    "designation": ("edition", "backing"),
    "scheme": _GRADING_KEYS,
    "grades": _GRADING_KEYS,
    "fit": (),
}

_BUSH_HINTS = {
    "s3": "Measure away from dents, holes and grooves.",
    "D_i_ch": "Press the bush fully into the ring gauge.",
    "D_o": "Close the split fully: a loose bush springs open.",
}
_SCHEME_HINTS = {
    "s3": "Measure the crown, at 90° to the split.",
    "D_H": "Measure square to the split, without bearings.",
    "D_J": "Find the journal's largest diameter.",
}


@dataclass(frozen=True)
class PartDefaults:
    """What a standard or a scheme gives for a part. The part's own keys override it."""

    description: str = ""
    limits: Mapping[str, Limits] = field(default_factory=dict)
    missing: Mapping[str, str] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)
    wall_points: int = 1
    sorting: Sorting | None = None
    notes: tuple[str, ...] = ()


def is_graded(part: Table) -> bool:
    return "scheme" in part or "grades" in part


def scheme_for_part(part: Table, folder: Path, loaded: dict[str, Scheme]) -> Scheme | None:
    """The scheme that a part names or that its `grades` make, at the part's undersize.

    `loaded` keeps the schemes that other parts have named, so that each is made once.
    """
    if not is_graded(part):
        return None
    part = in_its_unit(part)
    undersize = part.length("undersize") if "undersize" in part else 0
    if "scheme" not in part:
        with part.blame("undersize"):
            return _scheme_of_grades(part).with_undersize(undersize)
    with part.blame("scheme"):
        if (name := part.text("scheme")) not in loaded:
            loaded[name] = load_scheme(name, folder)
    with part.blame("undersize"):
        if (key := f"{name}\0{undersize}") not in loaded:
            loaded[key] = loaded[name].with_undersize(undersize)
    return loaded[key]


def read_defaults(part: Table, scheme: Scheme | None) -> PartDefaults:
    return _defaults_from_scheme(part, scheme) if scheme else _defaults_from_standard(part)


def check_keys(part: Table, common_keys: tuple[str, ...]) -> None:
    """Refuses unknown keys, and those that belong to another kind of part."""
    kinds = [kind for kind in _KEYS_OF_KIND if kind in part]
    if len(kinds) > 1:
        one, other = (kind if kind == "grades" else f"a {kind}" for kind in kinds[:2])
        raise part.refusal(kinds[1], f"A part has {one} or {other}. Remove one.")
    part.allow(*_KEYS_OF_KIND, *(k for keys in _KEYS_OF_KIND.values() for k in keys), *common_keys)
    for kind, keys in _KEYS_OF_KIND.items():
        for key in keys:
            if key in part and not (kinds and key in _KEYS_OF_KIND[kinds[0]]):
                needs = "a scheme or grades" if key in _GRADING_KEYS else f"a {kind}"
                raise part.refusal(key, f"This needs {needs}. Add one, or remove {key}.")


def _scheme_of_grades(part: Table) -> Scheme:
    scheme = Scheme(_OWN_GRADES, wall=read_grading(part, "grades"))
    if problems := prove(scheme).problems:
        raise part.refusal("grades", problems[0])
    return scheme


def _defaults_from_standard(part: Table) -> PartDefaults:
    if "designation" in part:
        edition = part.choice("edition", EDITIONS) if "edition" in part else None
        backing = part.choice("backing", BACKINGS) if "backing" in part else None
        with part.blame("designation"):
            found = bush(part.text("designation"), edition, backing)
        return PartDefaults(
            description=found.designation,
            limits=found.characteristics,
            missing=found.missing,
            hints=_BUSH_HINTS,
            wall_points=found.wall_points,
            notes=tuple(found.notes),
        )
    if "fit" in part:
        with part.blame("fit"):
            shaft_fit = fit(part.text("fit"))
        limits = {"D_J": shaft_fit.shaft, "D_H": shaft_fit.bore}
        return PartDefaults(shaft_fit.designation, limits, notes=tuple(shaft_fit.notes))
    return PartDefaults()


def _defaults_from_scheme(part: Table, scheme: Scheme) -> PartDefaults:
    tables = {
        name: each for key in ("measure", "compute") for name, each in part.tables(key).items()
    }
    graded = [name for name in tables if name in _PART_KINDS]
    if "grades" in part and graded != ["s3"]:
        raise part.refusal(
            "grades",
            "They sort half bearings by their wall, so name that measure.s3, and have neither D_H"
            " nor D_J. To grade housings or journals, use a scheme.",
        )
    if len(graded) != 1:
        raise part.refusal(
            "measure",
            "A graded part measures exactly one of s3 (half bearings), D_H (housings) and"
            " D_J (journals). Make a part for each.",
        )
    [name] = graded
    half = part.choice("half", HALVES) if "half" in part else None
    with part.blame("scheme"):
        grading = with_colours(scheme.grading(_PART_KINDS[name], half), part.table("colours"))
    if part.flag("shortest_supply") and name != "s3":
        raise part.refusal("shortest_supply", "Only half bearings are kept in stock. Remove it.")
    if half and name != "s3":
        raise part.refusal("half", "Only a half bearing is upper or lower. Remove it.")
    sorting = Sorting(
        name,
        _PART_KINDS[name],
        scheme.name,
        grading,
        every_point=part.flag("every_point"),
        shortest_supply=part.flag("shortest_supply"),
        half=half,
    )
    own = "grades" in part
    source = scheme.name if own or "scheme" in scheme.name.casefold() else f"scheme {scheme.name}"
    limits = Limits(grading.span.lower, grading.span.upper, source)
    description = "" if own else scheme.name
    return PartDefaults(description, {name: limits}, hints=_SCHEME_HINTS, sorting=sorting)


def in_its_unit(table: Table) -> Table:
    """The table of a part or a master, set to read its lengths in the `unit` that it names."""
    spelling = table.choice("unit", ("mm", "in", "inch"), "mm")
    return table if spelling == "mm" else replace(table, unit="in")
