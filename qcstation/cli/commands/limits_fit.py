"""`limits` and `fit`: what a standard gives for a designation."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from qcstation.cli.output.terminal import AsJson, range_json, say, say_json, say_table
from qcstation.lengths import UM, Limits, as_mm, mm, um

if TYPE_CHECKING:
    from qcstation.standards.iso3547 import Bush

commands = typer.Typer()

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

# A list, so that a designation typed without quotes is read as well.
Words = Annotated[
    list[str], typer.Argument(metavar="DESIGNATION", help="As on the drawing.", show_default=False)
]


@commands.command()
def limits(
    designation: Words,
    edition: Annotated[
        str | None,
        typer.Option(metavar="2006|1999", help="The default is the designation's, else 2006."),
    ] = None,
    backing: Annotated[
        str | None,
        typer.Option(metavar="steel|nonferrous", help="The default goes by the material code."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show the ISO 3547-1 limits of a wrapped bush.

    For example: qcstation limits "ISO 3547 - 30 A 34 x 20 - S5"
    """
    from qcstation.standards.iso3547 import bush

    found = bush(" ".join(designation), edition, backing)
    if as_json:
        say_json(_bush_json(found))
        return
    say(found.designation)
    say(f"{found.edition} edition, {found.backing or 'unknown'} backing, lengths in mm\n")
    say_table(_bush_rows(found))
    _say_notes(found.notes)


@commands.command()
def fit(designation: Words, as_json: AsJson = False) -> None:
    """Show the shaft, bore and clearance of an ISO 12129-1 fit.

    For example: qcstation fit "200 PSI 1.12"
    """
    from qcstation.standards import iso12129

    found = iso12129.fit(" ".join(designation))
    if as_json:
        say_json(
            {
                "designation": found.designation,
                "shaft": range_json(found.shaft),
                "bore": range_json(found.bore),
                "clearance": range_json(found.clearance),
                "notes": found.notes,
            }
        )
        return
    shaft, bore, clearance = found.shaft, found.bore, found.clearance
    say(f"{found.designation}\n")
    say_table(
        [
            ("Shaft", f"{shaft} mm", _deviations(shaft, found.size), shaft.source),
            ("Bore", f"{bore} mm", _deviations(bore, found.size), bore.source),
            (
                "Clearance",
                f"{clearance} mm",
                f"{um(clearance.lower)} to {um(clearance.upper)} µm",
                "diametral",
            ),
        ]
    )
    _say_notes(found.notes)


def _deviations(limits: Limits, size: int) -> str:
    ends = (end - size for end in (limits.upper, limits.lower) if end is not None)
    return " / ".join(f"{'+' if end > 0 else ''}{um(end)}" for end in ends) + " µm"


def _say_notes(notes: Sequence[str]) -> None:
    if notes:
        say()
    for note in notes:
        say(textwrap.fill(note, 79, initial_indent="Note: ", subsequent_indent="      "))


def _bush_rows(bush: "Bush") -> Iterator[tuple[str, object, str]]:
    from qcstation.standards.iso3547 import source

    gap = ("", "", "")
    for name, limits in bush.characteristics.items():
        yield _LABELS[name], limits, limits.source
    yield gap
    yield "Housing bore", bush.housing, bush.housing.source
    if bush.ring_gauge is not None:
        yield "Ring gauge", mm(bush.ring_gauge), source("ring gauge", "1999")
    yield "Installed bore, no swell", bush.installed_bore, bush.installed_bore.source
    if bush.swell is not None:
        yield (
            "Swell of a steel housing",
            f"about {as_mm(bush.swell):.3f}",
            source("swell", bush.edition),
        )
    yield gap
    for name, limits in bush.chamfers.items():
        yield _LABELS[name], limits, limits.source
    if bush.flange_radius:
        yield "Flange radius", bush.flange_radius, bush.flange_radius.source
    for surface, roughness in bush.roughness.items():
        yield f"Roughness, {surface}", f"Ra {um(roughness)} µm", source("roughness", bush.edition)
    if layer := bush.steel_layer:
        yield "Steel layer s1, nominal", layer.nominal, source("wall", bush.edition)
        yield "Steel layer s1, tolerance", f"±{mm(layer.tolerance)}", source("wall", bush.edition)


def _bush_json(bush: "Bush") -> dict[str, object]:
    layer = bush.steel_layer
    return {
        "designation": bush.designation,
        "edition": bush.edition,
        "series": bush.series,
        "backing": bush.backing,
        "characteristics": {name: range_json(each) for name, each in bush.characteristics.items()},
        "housing": range_json(bush.housing),
        "ring_gauge": None if bush.ring_gauge is None else as_mm(bush.ring_gauge),
        "installed_bore": range_json(bush.installed_bore),
        "swell": None if bush.swell is None else as_mm(bush.swell),
        "chamfers": {name: range_json(each) for name, each in bush.chamfers.items()},
        "flange_radius": range_json(bush.flange_radius),
        "roughness_um": {surface: ra / UM for surface, ra in bush.roughness.items()},
        "steel_layer": layer
        and {"nominal": range_json(layer.nominal), "tolerance": as_mm(layer.tolerance)},
        "notes": bush.notes,
    }
