"""The layouts that a file of readings may have, and what its headings call a part's points."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from qcstation.errors import Refusal
from qcstation.inspection.plan import Plan, Point
from qcstation.lengths import NANOMETRES
from qcstation.spreadsheets import dfq_source
from qcstation.spreadsheets.headers import Layout
from qcstation.spreadsheets.options import ReadOptions
from qcstation.spreadsheets.words import normalise
from qcstation.station.characteristics import MOST_POINTS
from qcstation.text import count_of

_ALIASES = {
    "serial": ("serial number", "serial no", "serial nr", "S/N"),
    "time": ("timestamp", "date time", "measured at"),
    "date": (),
}
_GUESSES = {
    "part": ("part", "part number", "part no", "part nr", "P/N", "teil", "teilenummer", "teil nr"),
    "part_name": (
        *("part name", "part type", "part code", "product", "article", "article no", "item no"),
        *("artikel", "artikelnummer", "sachnummer"),
    ),
    "verdict": (
        *("verdict", "piece verdict", "disposition", "judgement", "judgment", "decision"),
        *("pass/fail", "ok/nok", "ok/ng", "result", "bewertung", "ergebnis"),
    ),
}
_LABELS = ("serial", "date", "time", "part")

A_ROW_A_READING = Layout(
    ("characteristic", "value"),
    (*_ALIASES, *_GUESSES, "point", "lower", "upper"),
    title="a row a reading",
    advice="If a whole column or row is one characteristic, name it, as in --column D=Diameter.",
    aliases={**_ALIASES, "value": ("actual", "meas", "measured value", "istwert", "messwert")},
    guesses={
        "characteristic": (
            *("characteristic name", "char", "merkmal", "dimension", "feature", "parameter"),
            *("variable", "name", "description", "item", "id"),
        ),
        "value": ("measured", "actual value", "measurement", "reading", "ist", "wert", "result"),
        "serial": (
            *("seriennummer", "piece", "piece no", "piece number", "workpiece", "part id"),
            *("sample", "sample no", "sample id", "partnb"),
        ),
        "date": ("datum",),
        "time": ("zeit", "uhrzeit"),
        "point": ("point", "point no", "point number", "point name", "messpunkt", "position"),
        "lower": ("lower", "lower limit", "lsl", "ugw"),
        "upper": ("upper", "upper limit", "usl", "ogw"),
        **_GUESSES,
    },
    sizes=("value",),
    labels=_LABELS,
)

OWN_READINGS = Layout(
    ("piece", "serial", "characteristic", "point", "value", "answer", "verdict"),
    ("time", "part", "lower", "upper"),
    title="qcstation's export, a row a reading",
    fixed={"piece": "piece_id", "answer": "verdict", "verdict": "piece_verdict"}
    | {name: f"{name}_mm" for name in ("value", "lower", "upper")},
    sizes=("value",),
    labels=None,
)

_DFQ_FIELDS = {"piece": dfq_source.PIECE, "characteristic": "K2002", "value": "K0001"}
_DFQ_OPTIONS = {"number": "K2001", "serial": "K0014", "time": "K0004", "status": "K0002"}
_DFQ_OPTIONS |= {"part": "K1001", "part_name": "K1002", "unit": "K2142"}
_DFQ_OPTIONS |= {"lower": "K2110", "upper": "K2111", "station": "K0057", "verdict": "K0059"}
DFQ = Layout(
    tuple(_DFQ_FIELDS),
    tuple(_DFQ_OPTIONS),
    title="Q-DAS DFQ",
    fixed=_DFQ_FIELDS | _DFQ_OPTIONS,
    sizes=("value",),
    labels=None,
)
READING_LAYOUTS = (A_ROW_A_READING, OWN_READINGS, DFQ)
"""The layouts whose rows each name a characteristic."""


def layouts_for(plan: Plan, hints: ReadOptions) -> list[Layout]:
    """The layouts that a file of this part's readings may have, the most particular first."""
    points = point_layout(plan, hints)
    taken = _taken_headings(plan.points)
    labels = [name for name in (*_ALIASES, *_GUESSES) if normalise(name) not in taken]
    pieces = replace(
        points,
        optional=[*points.optional, *labels],
        title="a row a piece",
        advice="For a row a reading, use --column characteristic=HEADING --column value=HEADING.",
        aliases={**_ALIASES, **points.aliases},
        guesses={name: _GUESSES[name] for name in labels if name in _GUESSES},
        labels=[name for name in _LABELS if name in labels],
    )
    own_pieces = replace(
        pieces,
        required=[*pieces.required, "piece", "status", "flags", "station"],
        title="qcstation's export, a row a piece",
        fixed={"piece": "piece_id"},
        labels=None,
    )
    columns = replace(pieces, title="a column a piece", transposed=True)
    names = [*(each.name for each in plan.characteristics), *points.sizes, *labels]
    hints.check_columns(dict.fromkeys([*names, *A_ROW_A_READING.names]))
    chosen = {name for name, heading in hints.columns if heading} - {*names}
    if chosen & {"characteristic", "value", "point"}:
        return [DFQ, A_ROW_A_READING]
    return [DFQ, OWN_READINGS, own_pieces, pieces, A_ROW_A_READING, columns]


def point_layout(plan: Plan, hints: ReadOptions) -> Layout:
    """A layout with a column for each point of a part, and for each that it lacks."""
    aliases: dict[str, Sequence[str]] = {}
    for point in plan.points:
        column = column_name(point)
        if column in aliases and not point.characteristic.formula:
            raise Refusal(
                f"Part {plan.part} has two points that would be in a column {column}."
                " Rename a characteristic."
            )
        aliases.setdefault(column, _other_headings(point, dict(hints.columns)))
    measured = [column_name(point) for point in plan.measured_points]
    surplus = surplus_points(plan)
    chosen = dict(hints.columns)
    more = {
        column: [f"{chosen[name]} {column.rpartition('_')[2]}"]
        if chosen.get(name := last.characteristic.name)
        else [f"{name} point {column.rpartition('_')[2]}"]
        for column, last in surplus.items()
    }
    return Layout(
        measured,
        [*(column for column in aliases if column not in measured), *surplus],
        aliases=aliases | more,
        sizes=list(aliases),
        limits={column_name(point): _limits_of(point) for point in plan.points},
    )


def _limits_of(point: Point) -> dict[str, float]:
    """A point's limits, as a table in the drawing's unit would give them."""
    limits, unit = point.characteristic.limits, point.characteristic.unit
    ends = {"lower limit": limits.lower or 0, "upper limit": limits.upper} if limits else {}
    return {name: end / NANOMETRES[unit] for name, end in ends.items() if end is not None}


def column_name(point: Point) -> str:
    characteristic = point.characteristic
    if len(characteristic.gauges) == 1:
        return characteristic.name
    return f"{characteristic.name}_{point.name if characteristic.point_names else point.number}"


def surplus_points(plan: Plan) -> dict[str, Point]:
    """Names of points that the plan lacks, each with the last point that it has."""
    taken = _taken_headings(plan.points)
    last = {point.characteristic.name: point for point in plan.measured_points}
    return {
        column: point
        for name, point in last.items()
        for number in range(point.number + 1, MOST_POINTS + 2)
        if normalise(column := f"{name}_{number}") not in taken
    }


def surplus_message(what: str, last: Point) -> str:
    """Why a reading of a point that the plan lacks is refused: it could fail its piece."""
    return (
        f"There is {what}, but {last.characteristic.name} has {count_of(last.number, 'point')} in"
        " this batch. Delete it, or raise `points` in the station file and use a new batch."
    )


def has_numbers_as_names(point: Point) -> bool:
    """Whether a number in a heading is a point's name, as for 25°, and so never its place."""
    return any(normalise(name).isdigit() for name in point.characteristic.point_names)


def _other_headings(point: Point, chosen: Mapping[str, str]) -> list[str]:
    """What else a point's column may be called: by its number, or by its name."""
    characteristic = point.characteristic
    endings = [] if has_numbers_as_names(point) else [f"_{point.number}", f" point {point.number}"]
    if characteristic.point_names:
        endings += [f"_{point.name}", f" {point.name}"]
    if len(characteristic.gauges) == 1:
        endings.append("")
    stems = (characteristic.name, characteristic.title, chosen.get(characteristic.name))
    return [stem + ending for stem in filter(None, stems) for ending in endings]


def _taken_headings(points: Iterable[Point]) -> set[str]:
    return {normalise(each) for p in points for each in (column_name(p), *_other_headings(p, {}))}
