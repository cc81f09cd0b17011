"""ISO 3547-1: the limits of a wrapped bush, from its designation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from qcstation.errors import Refusal, suggest
from qcstation.lengths import MM, UM, Limits, Range, mm, nm, round_quotient
from qcstation.standards import iso286
from qcstation.standards import iso3547_tables as tables
from qcstation.standards.iso3547_designation import Designation, read_designation
from qcstation.standards.iso3547_tables import BACKINGS, EDITIONS, Deviations
from qcstation.standards.size_bands import band_entry, covers

_FROM_THE_DRAWING = "Give the drawing's lower and upper limits."


@dataclass(frozen=True)
class SteelLayer:
    """The backing of a multilayer bush. Its maker picks the nominal thickness from a span."""

    nominal: Range
    tolerance: int  # plus or minus


@dataclass(frozen=True)
class Bush:
    """Everything that one edition of the standard gives for a bush. Lengths are in nanometres."""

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


@cache
def citation(subject: str, edition: str) -> str:
    """The table or clause in which an edition gives a subject."""
    return f"ISO 3547-1:{edition} {tables.CITATIONS[subject][edition]}"


def bush(designation: str, edition: str | None = None, backing: str | None = None) -> Bush:
    """The bush that a designation names. `backing` overrides what its material code implies."""
    parsed = read_designation(designation)
    edition = _choose_edition(parsed, edition)
    if backing is not None and backing not in BACKINGS:
        raise Refusal(f"The backing {backing[:40]!r} is unknown. {suggest(backing, BACKINGS)}")
    backed = backing or _backing_of(parsed.material)
    wall = _nominal_wall(parsed, edition)
    _check_defined(parsed, edition, wall)

    # Each is a characteristic's limits, or the reason why it has none.
    found = {
        "s3": _wall_limits(parsed, edition, wall),
        "D_i_ch": _bore_limits(parsed, edition),
        "D_o": _outside_limits(parsed, edition, backed),
        "B": _width_limits(parsed, wall),
        "D_fl": _flange_diameter_limits(parsed),
        "s_fl": _flange_thickness_limits(parsed, wall),
        "concentricity": _concentricity_limits(parsed, edition),
    }
    nominals = {"s3": wall, "D_i_ch": parsed.inside, "D_o": parsed.outside, "B": parsed.width}
    limits = {
        name: replace(given, nominal=nominals.get(name))
        for name, given in found.items()
        if isinstance(given, Limits)
    }
    missing = {name: why for name, why in found.items() if isinstance(why, str)}
    expected = ("D_o", "B", "D_fl", "s_fl") if parsed.flanged else ("D_o", "B")

    grade = 6 if edition == "2006" and parsed.inside <= 4 * MM else 7
    housing = iso286.hole_limits(grade, parsed.outside)
    return Bush(
        designation=parsed.text,
        edition=edition,
        series=parsed.series,
        backing=backed,
        width=parsed.width,
        wall_points=1 + (parsed.width > 15 * MM) + (parsed.width > 50 * MM),
        characteristics=limits,
        missing=missing,
        housing=Limits(housing.lower, housing.upper, f"{citation('housing', edition)}, H{grade}"),
        ring_gauge=_ring_gauge_size(parsed) if covers(tables.RING_GAUGE, parsed.outside) else None,
        installed_bore=_installed_bore(parsed, edition, wall, housing),
        swell=_estimate_swell(limits.get("D_o"), housing),
        chamfers=dict(_chamfers(edition, wall)),
        flange_radius=Limits(None, wall, citation("flange", edition)) if "s_fl" in limits else None,
        roughness={
            "bore": tables.BORE_ROUGHNESS[parsed.series],
            "back": tables.BACK_ROUGHNESS,
            "other": tables.OTHER_ROUGHNESS,
        },
        steel_layer=_steel_layer(wall) if edition == "1999" and backed != "nonferrous" else None,
        notes=(
            *filter(None, [parsed.edition_note]),
            *(missing[name] for name in expected if name in missing),
            *_backing_notes(parsed, edition, backing),
            *_table_notes(parsed, edition, limits),
        ),
    )


def _choose_edition(parsed: Designation, asked: str | None) -> str:
    if not isinstance(asked, str | None):
        raise Refusal(f'The edition {asked!r} is not text. Write "2006" or "1999", in quotes.')
    if asked is not None and asked not in EDITIONS:
        raise Refusal(f"The edition {asked[:40]!r} is not known here. Choose 2006 or 1999.")
    if asked and parsed.edition and asked != parsed.edition:
        raise Refusal(
            f'"{parsed.text}" selects the limits of ISO 3547-1:{parsed.edition}, '
            f"but the edition is set to {asked}. "
            "Leave the edition out, or start the designation with plain ISO 3547."
        )
    return asked or parsed.edition or EDITIONS[0]


@cache
def _backing_of(material: str | None) -> str | None:
    """The backing that a material code implies, or None if the code is unknown."""
    known = (
        name for name, codes in tables.MATERIALS.items() if re.fullmatch(codes, material or "")
    )
    return next(known, None)


def _nominal_wall(parsed: Designation, edition: str) -> int:
    if not 0 < parsed.inside < parsed.outside:
        raise Refusal(
            f'In "{parsed.text}" the inside diameter must be above 0 and below the outside '
            "diameter. Write the inside diameter first, as in 30 A 34 x 20."
        )
    wall, remainder = divmod(parsed.outside - parsed.inside, 2)
    if remainder or wall not in tables.WALLS[edition]:
        walls = ", ".join(mm(each, 0) for each in tables.WALLS[edition])
        raise _undefined_refusal(
            parsed, edition, f"wall of {mm(wall + remainder, 0)} mm, only {walls}"
        )
    return wall


def _check_defined(parsed: Designation, edition: str, wall: int) -> None:
    """Refuses a bush whose series, type or size the edition does not cover."""
    series = parsed.series
    if series not in tables.SERIES[edition]:
        known = ", ".join(tables.SERIES[edition])
        raise _undefined_refusal(parsed, edition, f"series {series}, only {known}")
    if parsed.flanged and edition == "1999":
        raise _undefined_refusal(parsed, edition, "flanged bush (type F), which came in 2006")
    if series != "W" and series not in tables.WALL[wall]:
        raise _undefined_refusal(
            parsed, edition, f"series {series} with a wall of {mm(wall, 0)} mm"
        )
    if series == "W" and not covers(tables.BORE, parsed.inside):
        raise _undefined_refusal(parsed, edition, f"series W with D_i above {max(tables.BORE)} mm")
    if parsed.outside > iso286.LARGEST * MM and edition == "1999":
        raise Refusal(
            f'"{parsed.text}" is too large: housing tolerances are known here up to '
            f"{iso286.LARGEST} mm. Check the designation, or use the drawing's limits in its place."
        )
    if not covers(outside := tables.OUTSIDE[edition, "steel"], parsed.outside):
        raise _undefined_refusal(parsed, edition, f"D_o above {max(outside)} mm")
    deviations = parsed.width_deviations
    if parsed.width + (deviations.lower if deviations else 0) <= 0:
        raise Refusal(f'"{parsed.text}" allows a width of 0 or less. Check it against the drawing.')
    if deviations and not deviations.width:
        raise Refusal(f'"{parsed.text}" has a width tolerance of 0. Check it against the drawing.')


def _undefined_refusal(parsed: Designation, edition: str, what: str) -> Refusal:
    return Refusal(
        f'"{parsed.text}" is undefined: ISO 3547-1:{edition} has no {what}. '
        "Check the designation, or use the drawing's limits in its place."
    )


def _range_around(nominal: int, deviations: Deviations) -> Range:
    """A nominal size in nanometres, plus deviations in µm."""
    return Range(nominal + deviations[0] * UM, nominal + deviations[1] * UM)


def _with_source(lengths: Range, citation: str) -> Limits:
    return Limits(lengths.lower, lengths.upper, citation)


def _wall_range(parsed: Designation, wall: int) -> Range:
    return _range_around(wall, band_entry(tables.WALL[wall][parsed.series], parsed.outside))


def _bore_range(parsed: Designation) -> Range:
    return _range_around(parsed.inside, (0, band_entry(tables.BORE, parsed.inside)))


def _ring_gauge_size(parsed: Designation) -> int:
    return parsed.outside + band_entry(tables.RING_GAUGE, parsed.outside) * UM


def _wall_limits(parsed: Designation, edition: str, wall: int) -> Limits | str:
    if parsed.series == "W":
        return (
            "Series W has no wall limits: it is specified by its bore. "
            "Measure D_i_ch, or give the drawing's lower and upper limits."
        )
    return _with_source(_wall_range(parsed, wall), citation("wall", edition))


def _bore_limits(parsed: Designation, edition: str) -> Limits | str:
    if parsed.series != "W":
        return (
            f"Series {parsed.series} has no limits for D_i_ch: it is specified by its wall. "
            "Measure s3, or give the drawing's lower and upper limits."
        )
    return _with_source(_bore_range(parsed), citation("bore", edition))


def _concentricity_limits(parsed: Designation, edition: str) -> Limits | str:
    if parsed.series != "W":
        return "Only series W has a limit for concentricity. Give the drawing's upper limit."
    return Limits(None, tables.CONCENTRICITY * UM, citation("bore", edition))


def _outside_limits(parsed: Designation, edition: str, backing: str | None) -> Limits | str:
    if backing is None:
        cause = (
            f"material code {parsed.material} is unknown" if parsed.material else "none is named"
        )
        return (
            f"The limits of D_o depend on the backing material, and {cause}. "
            'Set backing to "steel" or "nonferrous".'
        )
    deviations = band_entry(tables.OUTSIDE[edition, backing], parsed.outside)
    return _with_source(_range_around(parsed.outside, deviations), citation("outside", edition))


def _flange_row(parsed: Designation) -> tables.Flange | None:
    sizes = {(inside * MM, outside * MM): row for (inside, outside), row in tables.FLANGES.items()}
    return sizes.get((parsed.inside, parsed.outside))


@cache
def _cylindrical_widths(wall: int) -> dict[int, dict[int, int]]:
    """The width tolerances for a wall, by inside diameter and then width, both in nanometres."""
    return {
        inside * MM: {nm(width): tolerance for width, tolerance in row.items()}
        for inside, row in tables.WIDTHS[wall].items()
    }


def _width_limits(parsed: Designation, wall: int) -> Limits | str:
    if stated := parsed.width_deviations:
        return Limits(parsed.width + stated.lower, parsed.width + stated.upper, "designation")
    if parsed.flanged:
        table, flange = "ISO 3547-1:2006 Table 3", _flange_row(parsed)
        widths = {nm(width): each for width, each in flange.widths.items()} if flange else {}
    else:
        table = "ISO 3547-1:2006 Table 2"
        widths = _cylindrical_widths(wall).get(parsed.inside, {})
    if tolerance := widths.get(parsed.width):
        return _with_source(_range_around(parsed.width, (-tolerance, tolerance)), table)
    return (
        f"The width B has no limits: this is not a preferred size of {table}. Write the drawing's "
        f'tolerance in the designation, like "x {mm(parsed.width, 0)} ±0.1", or give its limits.'
    )


def _flange_diameter_limits(parsed: Designation) -> Limits | str:
    if not parsed.flanged:
        return _no_flange_reason("D_fl")
    if flange := _flange_row(parsed):
        return _with_source(
            _range_around(flange.diameter * MM, flange.deviations), citation("flange", "2006")
        )
    return f"{citation('flange', '2006')} has no D_fl for these diameters. {_FROM_THE_DRAWING}"


def _flange_thickness_limits(parsed: Designation, wall: int) -> Limits | str:
    if not parsed.flanged:
        return _no_flange_reason("s_fl")
    if thickness := tables.FLANGE_THICKNESS.get(wall):
        return _with_source(_range_around(0, thickness), citation("flange", "2006"))
    return f"{citation('flange', '2006')} has no s_fl for this wall. {_FROM_THE_DRAWING}"


def _no_flange_reason(name: str) -> str:
    return (
        f"A cylindrical bush has no {name}. For a flanged bush, put F before the inside diameter "
        "(2006 edition), or give the drawing's lower and upper limits."
    )


def _installed_bore(parsed: Designation, edition: str, wall: int, housing: Range) -> Limits:
    """The limits of the bore once the bush is pressed into its housing, without swell."""
    if parsed.series == "W":
        bore, gauge = _bore_range(parsed), _ring_gauge_size(parsed)
        lower, upper = bore.lower + housing.lower - gauge, bore.upper + housing.upper - gauge
    else:
        walls = _wall_range(parsed, wall)
        lower, upper = housing.lower - 2 * walls.upper, housing.upper - 2 * walls.lower
    if lower <= 0:
        raise Refusal(f'"{parsed.text}" would have no bore left. Check the inside diameter.')
    return Limits(lower, upper, citation("installed bore", edition))


def _estimate_swell(outside: Limits | None, housing: Range) -> int | None:
    """How much a rigid steel housing grows: a sixth of the mean interference."""
    if outside is None or outside.lower is None or outside.upper is None:
        return None
    return round_quotient(outside.lower + outside.upper - housing.lower - housing.upper, 2 * 6)


@cache
def _chamfers(edition: str, wall: int) -> dict[str, Limits]:
    sizes = zip(("C_o_machined", "C_o_rolled", "C_i"), tables.CHAMFERS[edition][wall], strict=True)
    return {
        name: _with_source(_range_around(0, size), citation("chamfers", edition))
        for name, size in sizes
    }


def _steel_layer(wall: int) -> SteelLayer:
    nominal, tolerance = tables.STEEL_LAYER[wall]
    return SteelLayer(_range_around(0, nominal), tolerance * UM)


def _backing_notes(parsed: Designation, edition: str, stated: str | None) -> Iterator[str]:
    """Notes on what was assumed about the backing, and on figures that depend on it."""
    assumed = _backing_of(parsed.material)
    if assumed and not stated:
        yield (
            f"Material {parsed.material} is assumed to have a {assumed} backing. "
            "If it has not, set backing."
        )
    if assumed and stated and assumed != stated:
        yield f"The backing is set to {stated}, although material {parsed.material} is {assumed}."
    backing = stated or assumed
    if (edition, backing) == ("1999", "nonferrous"):
        yield "The 1999 edition gives its nonferrous D_o limits for copper alloys only."
    if (edition, backing) == ("2006", "steel") and parsed.outside > 180 * MM:
        yield (
            "The upper deviation of D_o is +0.255, as printed in 2006. It may be a misprint: "
            "1999 has +0.225. Check the drawing."
        )
    series = tables.MATERIAL_SERIES.get(parsed.material or "")
    if edition == "1999" and series and series != parsed.series:
        yield f"The 1999 edition names series {series} for {parsed.material}, not {parsed.series}."


def _table_notes(parsed: Designation, edition: str, limits: dict[str, Limits]) -> Iterator[str]:
    """Notes on figures that are borrowed, inferred or absent, or that need care in use."""
    if edition == "1999" and "B" in limits and not parsed.width_deviations:
        yield "The width limits are those of 2006 Table 2, used in place of 1999 Table 1."
    if "D_fl" in limits and parsed.inside in (30 * MM, 35 * MM):
        yield "The deviations of D_fl are inferred from merged cells in Table 3. Check the drawing."
    if not covers(tables.RING_GAUGE, parsed.outside):
        yield f"No ring gauge is defined for D_o above {max(tables.RING_GAUGE)} mm."
    if parsed.series in "CE":
        yield (
            f"Series {parsed.series} has a machining allowance: the installed bore is the size "
            "before machining, and the inside chamfer should be larger to allow for it."
        )
    elif edition == "1999" and parsed.material in tables.MATERIAL_SERIES:
        yield "The bore of a steel and plastic bush may be as rough as Ra 6.3 µm."
    if "S" in parsed.tests and ("C" in parsed.tests or parsed.series == "W"):
        yield "The designation asks for both wall (test S) and bore. Only one may be checked."
