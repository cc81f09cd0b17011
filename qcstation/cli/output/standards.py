"""The limits of a bush and of a fit, as `limits` and `fit` print them."""

import textwrap
from collections.abc import Iterator, Sequence

from qcstation.cli.output.lengths import length_json, range_json
from qcstation.cli.output.terminal import say, say_table
from qcstation.lengths import UM, Limits, as_mm, mm, um
from qcstation.standards.iso3547 import Bush, citation
from qcstation.standards.iso12129 import Fit

_LABELS = {
    "s3": "Wall s3",
    "D_i_ch": "Bore in ring gauge D_i_ch",
    "D_o": "Outside diameter D_o",
    "B": "Width B",
    "D_fl": "Flange diameter D_fl",
    "s_fl": "Flange thickness s_fl",
    "concentricity": "Concentricity",
    "C_o_machined": "Outside chamfer, machined",
    "C_o_rolled": "Outside chamfer, rolled",
    "C_i": "Inside chamfer",
}


def bush_json(bush: Bush) -> dict[str, object]:
    layer = bush.steel_layer
    return {
        "designation": bush.designation,
        "edition": bush.edition,
        "series": bush.series,
        "backing": bush.backing,
        "characteristics": {name: range_json(each) for name, each in bush.characteristics.items()},
        "housing": range_json(bush.housing),
        "ring_gauge": length_json(bush.ring_gauge),
        "installed_bore": range_json(bush.installed_bore),
        "swell": length_json(bush.swell),
        "chamfers": {name: range_json(each) for name, each in bush.chamfers.items()},
        "flange_radius": range_json(bush.flange_radius),
        "roughness_um": {surface: ra / UM for surface, ra in bush.roughness.items()},
        "steel_layer": layer
        and {"nominal": range_json(layer.nominal), "tolerance": as_mm(layer.tolerance)},
        "notes": bush.notes,
    }


def fit_json(fit: Fit) -> dict[str, object]:
    return {
        "designation": fit.designation,
        "shaft": range_json(fit.shaft),
        "bore": range_json(fit.bore),
        "clearance": range_json(fit.clearance),
        "notes": fit.notes,
    }


def say_bush(bush: Bush) -> None:
    say(bush.designation)
    say(f"{bush.edition} edition, {bush.backing or 'unknown'} backing, lengths in mm\n")
    say_table(_bush_rows(bush))
    _say_notes(bush.notes)


def say_fit(fit: Fit) -> None:
    shaft, bore, clearance = fit.shaft, fit.bore, fit.clearance
    say(f"{fit.designation}\n")
    say_table(
        [
            ("Shaft", f"{shaft} mm", _deviations(shaft, fit.size), shaft.source),
            ("Bore", f"{bore} mm", _deviations(bore, fit.size), bore.source),
            (
                "Clearance",
                f"{clearance} mm",
                f"{um(clearance.lower)} to {um(clearance.upper)} µm",
                "diametral",
            ),
        ]
    )
    _say_notes(fit.notes)


def _bush_rows(bush: Bush) -> Iterator[tuple[str, object, str]]:
    gap = ("", "", "")
    for name, limits in bush.characteristics.items():
        yield _LABELS[name], limits, limits.source
    yield gap
    yield "Housing bore", bush.housing, bush.housing.source
    if bush.ring_gauge is not None:
        yield "Ring gauge", mm(bush.ring_gauge), citation("ring gauge", "1999")
    yield "Installed bore, no swell", bush.installed_bore, bush.installed_bore.source
    if bush.swell is not None:
        yield (
            "Swell of a steel housing",
            f"about {as_mm(bush.swell):.3f}",
            citation("swell", bush.edition),
        )
    yield gap
    for name, limits in bush.chamfers.items():
        yield _LABELS[name], limits, limits.source
    if bush.flange_radius:
        yield "Flange radius", bush.flange_radius, bush.flange_radius.source
    for surface, roughness in bush.roughness.items():
        yield f"Roughness, {surface}", f"Ra {um(roughness)} µm", citation("roughness", bush.edition)
    if layer := bush.steel_layer:
        yield "Steel layer s1, nominal", layer.nominal, citation("wall", bush.edition)
        yield "Steel layer s1, tolerance", f"±{mm(layer.tolerance)}", citation("wall", bush.edition)


def _deviations(limits: Limits, size: int) -> str:
    """The upper and lower deviation from the nominal size, as a drawing gives them."""
    ends = (end - size for end in (limits.upper, limits.lower) if end is not None)
    return " / ".join(f"{'+' if end > 0 else ''}{um(end)}" for end in ends) + " µm"


def _say_notes(notes: Sequence[str]) -> None:
    if notes:
        say()
    for note in notes:
        say(textwrap.fill(note, 79, initial_indent="Note: ", subsequent_indent="      "))
