"""ISO 3547-1: the limits of a wrapped bush, from its designation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from qcstation.errors import Refusal, suggest
from qcstation.lengths import MM, UM, Limits, Range, mm, nearest, nm
from qcstation.standards import iso286
from qcstation.standards import iso3547_tables as tables
from qcstation.standards.iso3547_designation import Designation, read_designation
from qcstation.standards.iso3547_tables import BACKINGS, EDITIONS, Deviations
from qcstation.standards.size_bands import covers, in_band

__all__ = ["BACKINGS", "EDITIONS", "Bush", "SteelLayer", "bush", "source"]

_FROM_THE_DRAWING = "Give the drawing's lower and upper limits."


@dataclass(frozen=True)
class SteelLayer:
    """The backing of a multilayer bush. Its maker picks the nominal thickness from a span."""

    nominal: Range
    tolerance: int  # plus or minus


@dataclass(frozen=True)
class Bush:
    designation: str
    edition: str
    series: str
    backing: str | None
    width: int
    wall_points: int
    characteristics: dict[str, Limits]
    missing: dict[str, str]  # for each characteristic without limits, the reason and the remedy
    housing: Limits
    ring_gauge: int | None
    installed_bore: Limits  # without swell
    swell: int | None  # an estimate, for a rigid steel housing
    chamfers: dict[str, Limits]
    flange_radius: Limits | None
    roughness: dict[str, int]  # Ra, by surface
    steel_layer: SteelLayer | None
    notes: tuple[str, ...]


def source(subject: str, edition: str) -> str:
    """The table or clause in which an edition gives a subject."""
    return f"ISO 3547-1:{edition} {tables.PLACES[subject][edition]}"


def bush(designation: str, edition: str | None = None, backing: str | None = None) -> Bush:
    """All that the standard gives for a bush. `backing` overrides the material code."""
    named = read_designation(designation)
    edition = _edition(named, edition)
    if backing is not None and backing not in BACKINGS:
        raise Refusal(f"The backing {backing[:40]!r} is unknown. {suggest(backing, BACKINGS)}")
    backed = backing or _backing_of(named.material)
    wall = _nominal_wall(named, edition)
    _check_defined(named, edition, wall)

    # Each is a characteristic's limits, or the reason why it has none.
    found = {
        "s3": _wall(named, edition, wall),
        "D_i_ch": _bore(named, edition),
        "D_o": _outside(named, edition, backed),
        "B": _width(named, wall),
        "D_fl": _flange_diameter(named),
        "s_fl": _flange_thickness(named, wall),
        "concentricity": _concentricity(named, edition),
    }
    limits = {name: given for name, given in found.items() if isinstance(given, Limits)}
    missing = {name: why for name, why in found.items() if isinstance(why, str)}
    expected = ("D_o", "B", "D_fl", "s_fl") if named.flanged else ("D_o", "B")

    grade = 6 if edition == "2006" and named.inside <= 4 * MM else 7
    housing = iso286.hole(grade, named.outside)
    return Bush(
        designation=named.text,
        edition=edition,
        series=named.series,
        backing=backed,
        width=named.width,
        wall_points=1 + (named.width > 15 * MM) + (named.width > 50 * MM),
        characteristics=limits,
        missing=missing,
        housing=Limits(housing.lower, housing.upper, f"{source('housing', edition)}, H{grade}"),
        ring_gauge=_ring_gauge(named) if covers(tables.RING_GAUGE, named.outside) else None,
        installed_bore=_installed_bore(named, edition, wall, housing),
        swell=_swell(limits.get("D_o"), housing),
        chamfers=_chamfers(edition, wall),
        flange_radius=Limits(None, wall, source("flange", edition)) if "s_fl" in limits else None,
        roughness={
            "bore": tables.BORE_ROUGHNESS[named.series],
            "back": tables.BACK_ROUGHNESS,
            "other": tables.OTHER_ROUGHNESS,
        },
        steel_layer=_steel_layer(wall) if edition == "1999" and backed != "nonferrous" else None,
        notes=(
            *(missing[name] for name in expected if name in missing),
            *_backing_notes(named, edition, backing),
            *_table_notes(named, edition, limits),
        ),
    )


def _edition(named: Designation, asked: str | None) -> str:
    if not isinstance(asked, str | None):
        raise Refusal(f'The edition {asked!r} is not text. Write "2006" or "1999", in quotes.')
    if asked is not None and asked not in EDITIONS:
        raise Refusal(f"The edition {asked[:40]!r} is not known here. Choose 2006 or 1999.")
    if asked and named.edition and asked != named.edition:
        raise Refusal(
            f'"{named.text}" selects the limits of ISO 3547-1:{named.edition}, but the edition is '
            f"set to {asked}. Leave the edition out, or start the designation with plain ISO 3547."
        )
    return asked or named.edition or EDITIONS[0]


def _backing_of(material: str | None) -> str | None:
    known = (
        name for name, codes in tables.MATERIALS.items() if re.fullmatch(codes, material or "")
    )
    return next(known, None)


def _nominal_wall(named: Designation, edition: str) -> int:
    if not 0 < named.inside < named.outside:
        raise Refusal(
            f'In "{named.text}" the inside diameter must be above 0 and below the outside '
            "diameter. Write the inside diameter first, as in 30 A 34 x 20."
        )
    wall = Fraction(named.outside - named.inside, 2)
    if wall not in tables.WALLS[edition]:
        walls = ", ".join(mm(each, 0) for each in tables.WALLS[edition])
        raise _undefined(
            named, edition, f"wall of {mm(nearest(*wall.as_integer_ratio()), 0)} mm, only {walls}"
        )
    return int(wall)


def _check_defined(named: Designation, edition: str, wall: int) -> None:
    series = named.series
    if series not in tables.SERIES[edition]:
        known = ", ".join(tables.SERIES[edition])
        raise _undefined(named, edition, f"series {series}, only {known}")
    if named.flanged and edition == "1999":
        raise _undefined(named, edition, "flanged bush (type F), which came in 2006")
    if series != "W" and series not in tables.WALL[wall]:
        raise _undefined(named, edition, f"series {series} with a wall of {mm(wall, 0)} mm")
    if series == "W" and not covers(tables.BORE, named.inside):
        raise _undefined(named, edition, f"series W with D_i above {max(tables.BORE)} mm")
    if named.outside > iso286.LARGEST * MM and edition == "1999":
        raise Refusal(
            f'"{named.text}" is too large: housing tolerances are known here up to '
            f"{iso286.LARGEST} mm. Check the designation, or use the drawing's limits in its place."
        )
    if not covers(outside := tables.OUTSIDE[edition, "steel"], named.outside):
        raise _undefined(named, edition, f"D_o above {max(outside)} mm")
    deviations = named.width_deviations
    if named.width + (deviations.lower if deviations else 0) <= 0:
        raise Refusal(f'"{named.text}" allows a width of 0 or less. Check it against the drawing.')
    if deviations and not deviations.width:
        raise Refusal(f'"{named.text}" has a width tolerance of 0. Check it against the drawing.')


def _undefined(named: Designation, edition: str, what: str) -> Refusal:
    return Refusal(
        f'"{named.text}" is undefined: ISO 3547-1:{edition} has no {what}. '
        "Check the designation, or use the drawing's limits in its place."
    )


def _about(nominal: int, deviations: Deviations) -> Range:
    return Range(nominal + deviations[0] * UM, nominal + deviations[1] * UM)


def _cited(lengths: Range, citation: str) -> Limits:
    return Limits(lengths.lower, lengths.upper, citation)


def _wall_range(named: Designation, wall: int) -> Range:
    return _about(wall, in_band(tables.WALL[wall][named.series], named.outside))


def _bore_range(named: Designation) -> Range:
    return _about(named.inside, (0, in_band(tables.BORE, named.inside)))


def _ring_gauge(named: Designation) -> int:
    return named.outside + in_band(tables.RING_GAUGE, named.outside) * UM


def _wall(named: Designation, edition: str, wall: int) -> Limits | str:
    if named.series == "W":
        return (
            "Series W has no wall limits: it is specified by its bore. "
            "Measure D_i_ch, or give the drawing's lower and upper limits."
        )
    return _cited(_wall_range(named, wall), source("wall", edition))


def _bore(named: Designation, edition: str) -> Limits | str:
    if named.series != "W":
        return (
            f"Series {named.series} has no limits for D_i_ch: it is specified by its wall. "
            "Measure s3, or give the drawing's lower and upper limits."
        )
    return _cited(_bore_range(named), source("bore", edition))


def _concentricity(named: Designation, edition: str) -> Limits | str:
    if named.series != "W":
        return "Only series W has a limit for concentricity. Give the drawing's upper limit."
    return Limits(None, tables.CONCENTRICITY * UM, source("bore", edition))


def _outside(named: Designation, edition: str, backing: str | None) -> Limits | str:
    if backing is None:
        cause = f"material code {named.material} is unknown" if named.material else "none is named"
        return (
            f"The limits of D_o depend on the backing material, and {cause}. "
            'Set backing to "steel" or "nonferrous".'
        )
    deviations = in_band(tables.OUTSIDE[edition, backing], named.outside)
    return _cited(_about(named.outside, deviations), source("outside", edition))


def _flange(named: Designation) -> tables.Flange | None:
    sizes = {(inside * MM, outside * MM): row for (inside, outside), row in tables.FLANGES.items()}
    return sizes.get((named.inside, named.outside))


def _width(named: Designation, wall: int) -> Limits | str:
    if stated := named.width_deviations:
        return Limits(named.width + stated.lower, named.width + stated.upper, "designation")
    if named.flanged:
        table, flange = "ISO 3547-1:2006 Table 3", _flange(named)
        widths = {nm(width): each for width, each in flange.widths.items()} if flange else {}
    else:
        table = "ISO 3547-1:2006 Table 2"
        row = {size * MM: row for size, row in tables.WIDTHS[wall].items()}.get(named.inside, {})
        widths = {nm(width): each for width, each in row.items()}
    if tolerance := widths.get(named.width):
        return _cited(_about(named.width, (-tolerance, tolerance)), table)
    return (
        f"The width B has no limits: this is not a preferred size of {table}. Write the drawing's "
        f'tolerance in the designation, like "x {mm(named.width, 0)} ±0.1", or give its limits.'
    )


def _flange_diameter(named: Designation) -> Limits | str:
    if not named.flanged:
        return _no_flange("D_fl")
    if flange := _flange(named):
        return _cited(_about(flange.diameter * MM, flange.deviations), source("flange", "2006"))
    return f"{source('flange', '2006')} has no D_fl for these diameters. {_FROM_THE_DRAWING}"


def _flange_thickness(named: Designation, wall: int) -> Limits | str:
    if not named.flanged:
        return _no_flange("s_fl")
    if thickness := tables.FLANGE_THICKNESS.get(wall):
        return _cited(_about(0, thickness), source("flange", "2006"))
    return f"{source('flange', '2006')} has no s_fl for this wall. {_FROM_THE_DRAWING}"


def _no_flange(name: str) -> str:
    return (
        f"A cylindrical bush has no {name}. For a flanged bush, put F before the inside diameter "
        "(2006 edition), or give the drawing's lower and upper limits."
    )


def _installed_bore(named: Designation, edition: str, wall: int, housing: Range) -> Limits:
    if named.series == "W":
        bore, gauge = _bore_range(named), _ring_gauge(named)
        lower, upper = bore.lower + housing.lower - gauge, bore.upper + housing.upper - gauge
    else:
        walls = _wall_range(named, wall)
        lower, upper = housing.lower - 2 * walls.upper, housing.upper - 2 * walls.lower
    if lower <= 0:
        raise Refusal(f'"{named.text}" would have no bore left. Check the inside diameter.')
    return Limits(lower, upper, source("installed bore", edition))


def _swell(outside: Limits | None, housing: Range) -> int | None:
    if outside is None or outside.range is None:
        return None
    return nearest(*((outside.range.middle - housing.middle) / 6).as_integer_ratio())


def _chamfers(edition: str, wall: int) -> dict[str, Limits]:
    sizes = zip(("C_o_machined", "C_o_rolled", "C_i"), tables.CHAMFERS[edition][wall], strict=True)
    return {name: _cited(_about(0, size), source("chamfers", edition)) for name, size in sizes}


def _steel_layer(wall: int) -> SteelLayer:
    nominal, tolerance = tables.STEEL_LAYER[wall]
    return SteelLayer(_about(0, nominal), tolerance * UM)


def _backing_notes(named: Designation, edition: str, stated: str | None) -> Iterator[str]:
    assumed = _backing_of(named.material)
    if assumed and not stated:
        yield (
            f"Material {named.material} is assumed to have a {assumed} backing. "
            "If it has not, set backing."
        )
    if assumed and stated and assumed != stated:
        yield f"The backing is set to {stated}, although material {named.material} is {assumed}."
    backing = stated or assumed
    if (edition, backing) == ("1999", "nonferrous"):
        yield "The 1999 edition gives its nonferrous D_o limits for copper alloys only."
    if (edition, backing) == ("2006", "steel") and named.outside > 180 * MM:
        yield (
            "The upper deviation of D_o is +0.255, as printed in 2006. It may be a misprint: "
            "1999 has +0.225. Check the drawing."
        )
    series = tables.MATERIAL_SERIES.get(named.material or "")
    if edition == "1999" and series and series != named.series:
        yield f"The 1999 edition names series {series} for {named.material}, not {named.series}."


def _table_notes(named: Designation, edition: str, limits: dict[str, Limits]) -> Iterator[str]:
    if edition == "1999" and "B" in limits and not named.width_deviations:
        yield "The width limits are those of 2006 Table 2, used in place of 1999 Table 1."
    if "D_fl" in limits and named.inside in (30 * MM, 35 * MM):
        yield "The deviations of D_fl are inferred from merged cells in Table 3. Check the drawing."
    if not covers(tables.RING_GAUGE, named.outside):
        yield f"No ring gauge is defined for D_o above {max(tables.RING_GAUGE)} mm."
    if named.series in "CE":
        yield (
            f"Series {named.series} has a machining allowance: the installed bore is the size "
            "before machining, and the inside chamfer should be larger to allow for it."
        )
    elif edition == "1999" and named.material in tables.MATERIAL_SERIES:
        yield "The bore of a steel and plastic bush may be as rough as Ra 6.3 µm."
    if "S" in named.tests and ("C" in named.tests or named.series == "W"):
        yield "The designation asks for both wall (test S) and bore. Only one may be checked."
