"""What a standard or a scheme says about a part, before its drawing is heard."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from qcstation.inspection.plan import (
    Sorting,
)
from qcstation.lengths import Limits
from qcstation.schemes.colours import with_colours
from qcstation.schemes.grading import Graded
from qcstation.schemes.scheme import Scheme
from qcstation.schemes.scheme_file import load_scheme
from qcstation.settings import Table
from qcstation.standards.iso3547 import bush
from qcstation.standards.iso3547_tables import BACKINGS, EDITIONS
from qcstation.standards.iso12129 import fit

_PART_KINDS: dict[str, Graded] = {"s3": "wall", "D_H": "housing", "D_J": "journal"}
_KEYS_OF_KIND = {
    "designation": ("edition", "backing"),
    "scheme": ("colours", "every_point", "shortest_supply"),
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


def scheme_for_part(part: Table, folder: Path, loaded: dict[str, Scheme]) -> Scheme | None:
    """The scheme that a part names, if any. `loaded` keeps those that other parts have named."""
    if "scheme" not in part:
        return None
    with part.blame("scheme"):
        if (name := part.text("scheme")) not in loaded:
            loaded[name] = load_scheme(name, folder)
    return loaded[name]


def read_defaults(part: Table, scheme: Scheme | None) -> PartDefaults:
    return _defaults_from_scheme(part, scheme) if scheme else _defaults_from_standard(part)


def check_keys(part: Table, common_keys: tuple[str, ...]) -> None:
    """Refuses unknown keys, and those that belong to another kind of part."""
    kinds = [kind for kind in _KEYS_OF_KIND if kind in part]
    if len(kinds) > 1:
        raise part.refusal(kinds[1], f"A part has a {kinds[0]} or a {kinds[1]}. Remove one.")
    part.allow(*_KEYS_OF_KIND, *(k for keys in _KEYS_OF_KIND.values() for k in keys), *common_keys)
    for kind, keys in _KEYS_OF_KIND.items():
        for key in keys:
            if key in part and kind not in part:
                raise part.refusal(key, f"This needs a {kind}. Add one, or remove {key}.")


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
    graded = [name for name in part.table("measure") if name in _PART_KINDS]
    if len(graded) != 1:
        raise part.refusal(
            "measure",
            "A graded part measures exactly one of s3 (half bearings), D_H (housings) and"
            " D_J (journals). Make a part for each.",
        )
    [name] = graded
    with part.blame("scheme"):
        grading = with_colours(scheme.grading(_PART_KINDS[name]), part.table("colours"))
    if part.flag("shortest_supply") and name != "s3":
        raise part.refusal("shortest_supply", "Only half bearings are kept in stock. Remove it.")
    sorting = Sorting(
        name,
        _PART_KINDS[name],
        scheme.name,
        grading,
        every_point=part.flag("every_point"),
        shortest_supply=part.flag("shortest_supply"),
    )
    source = scheme.name if "scheme" in scheme.name.casefold() else f"scheme {scheme.name}"
    limits = Limits(grading.span.lower, grading.span.upper, source)
    return PartDefaults(scheme.name, {name: limits}, hints=_SCHEME_HINTS, sorting=sorting)
