"""Turns one `measure.NAME` table of a part into a characteristic."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import get_args

from qcstation.errors import suggest
from qcstation.gauges.gauge import KEYBOARD, Gauge
from qcstation.inspection.metrology import guard_band
from qcstation.inspection.plan import Characteristic, Clamping, Guard, Master, Method
from qcstation.lengths import Limits, mm
from qcstation.mistakes import Collector
from qcstation.settings import Table
from qcstation.station.drawing_limits import LIMIT_KEYS, no_limits, read_limits
from qcstation.station.part_defaults import PartDefaults
from qcstation.statistics.distribution_names import TITLES, Distribution
from qcstation.text import validate_name

MOST_POINTS = 50
LEAST_SAMPLES = 20
"""So many even samples in a turn catch 95 % of an ovality."""

_SWEEP_POINTS = ("least", "most")
_KEYS = ("gauge", "method", "master", "reference", "plausible", "hint", "balloon", *LIMIT_KEYS)
_METHOD_KEYS: dict[Method | None, tuple[str, ...]] = {
    "A": ("points", "gap", "load", "block"),
    "crush": ("points", "load", "block", "diameter"),
    "sweep": ("samples",),
}
_METHOD_HINTS: dict[Method | None, str] = {
    "A": "Clamp the bush in the split block, under the test load.",
    "B": "It must enter the go ring, and not the no-go ring.",
    "C": "Press the bush into the ring gauge, then check its bore.",
    "D": "Pull the tape square round the bush.",
    "crush": "Seat the shell in the block, and bring it up to the test load.",
    "sweep": "Press, turn the part slowly all the way round, and press again.",
    "visual": "Look the piece over.",
}


@dataclass(frozen=True)
class PartContext:
    """What a characteristic needs to know of its part and its station."""

    defaults: PartDefaults
    guard_rule: str
    named_in_formulas: frozenset[str]
    gauges: Mapping[str, Gauge]
    masters: Mapping[str, Master]

    def limits(self, name: str, table: Table, master: Master | None = None) -> Limits | None:
        """A characteristic's limits. It may go without them only if a formula uses it."""
        limits = read_limits(name, table, self.defaults, master)
        if not limits and name not in self.named_in_formulas:
            raise no_limits(name, table, self.defaults)
        return limits

    def guard(self, table: Table, limits: Limits | None, uncertainty: int) -> Guard:
        with table.blame():
            return guard_band(limits, uncertainty, self.guard_rule) if limits else Guard()


def read_characteristic(name: str, measure: Table, part: PartContext) -> Characteristic:
    """Reads one `measure.NAME` table."""
    validate_name(name, "characteristic's name")
    method: Method | None = None
    if "method" in measure:
        method = measure.choice("method", get_args(Method))
    usual_hint = _METHOD_HINTS.get(method) or part.defaults.hints.get(name, "")
    if method in ("B", "visual") or (method == "C" and "gauge" not in measure):
        return _read_check(name, measure, part.defaults, method, usual_hint)

    measure.allow(*_KEYS, "distribution", *_METHOD_KEYS.get(method, ("points",)))
    collector = Collector()
    with collector:
        usual_points = part.defaults.wall_points if name == "s3" else 1
        gauges, point_names = _read_points(measure, method, part.gauges, usual_points)
        hint, point_hints = _read_hints(measure, usual_hint, len(gauges), point_names)
    with collector:
        master, second_master = _read_masters(measure, method, part.masters)
        limits = part.limits(name, measure, master if method == "A" else None)
    collector.raise_any()

    if master:
        _check_comparators(measure, gauges)
    for each in filter(None, (master, second_master)):
        _check_master_unit(measure, each, limits)
    return Characteristic(
        name,
        tuple(gauge.name for gauge in gauges),
        limits,
        method=method,
        hint=hint,
        plausible=measure.table("plausible").range() if "plausible" in measure else None,
        master=master,
        guard=part.guard(measure, limits, max(gauge.uncertainty or 0 for gauge in gauges)),
        unit=measure.unit,
        balloon=read_balloon(measure),
        point_names=point_names,
        point_hints=point_hints,
        second_master=second_master,
        clamping=Clamping(
            measure.positive("load") if "load" in measure else None,
            measure.text("block", ""),
            abs(measure.length("diameter")) if "diameter" in measure else None,
        ),
        least_samples=measure.integer("samples", 3, 100_000, LEAST_SAMPLES)
        if method == "sweep"
        else 0,
        distribution=read_distribution(measure),
    )


def read_balloon(table: Table) -> str:
    """A characteristic's number on the drawing, with or without quotes."""
    given = table.values.get("balloon")
    return str(given) if type(given) is int else table.text("balloon", "")


def read_distribution(table: Table) -> Distribution | None:
    return table.choice("distribution", TITLES) if "distribution" in table else None


def _read_check(
    name: str, measure: Table, defaults: PartDefaults, method: Method | None, hint: str
) -> Characteristic:
    measure.allow("method", "hint", "balloon")
    if defaults.sorting and defaults.sorting.characteristic == name:
        raise measure.refusal("method", "A grade needs a size. Name a gauge instead.")
    check = Characteristic.check(name, method, measure.text("hint", hint))
    return replace(check, unit=measure.unit, balloon=read_balloon(measure))


def _read_points(
    measure: Table, method: Method | None, known: Mapping[str, Gauge], usual_points: int
) -> tuple[list[Gauge], tuple[str, ...]]:
    """The gauge of each point, and their names if they have any. Several gauges take turns."""
    for name in (names := measure.texts("gauge")):
        if name not in known:
            raise measure.refusal("gauge", f'There is no gauge "{name}". {suggest(name, known)}')
    gauges = [known[name] for name in names]
    if method == "sweep":
        if gauges[1:] or gauges[0].fixture or gauges[0].protocol == KEYBOARD:
            raise measure.refusal("gauge", "A sweep takes one gauge on a port, and in no fixture.")
        return gauges * len(_SWEEP_POINTS), _SWEEP_POINTS

    point_names: tuple[str, ...] = ()
    if isinstance(measure.values.get("points"), list):
        with measure.blame("points"):
            point_names = tuple(
                validate_name(n, "point's name", 40) for n in measure.texts("points")
            )
        if len({name.casefold() for name in point_names}) < len(point_names):
            raise measure.refusal("points", "Two points have the same name. Rename one.")
        if (points := len(point_names)) > MOST_POINTS:
            raise measure.refusal("points", f"The limit is {MOST_POINTS} points. Name fewer.")
    else:
        points = measure.integer(
            "points", 1, MOST_POINTS, len(names) if names[1:] else usual_points
        )
    if points % len(names):
        raise measure.refusal(
            "points", f"{len(names)} gauges cannot share {points} points. Use a multiple."
        )
    return gauges * (points // len(names)), point_names


def _read_hints(
    measure: Table, usual: str, points: int, point_names: tuple[str, ...]
) -> tuple[str, tuple[str, ...]]:
    """The hint for the characteristic, and any for its points, which are listed or named."""
    given = measure.values.get("hint")
    if isinstance(given, dict) and point_names:
        named = measure.table("hint")
        named.allow(*point_names)
        return usual, tuple(named.text(name, "") for name in point_names)
    if isinstance(given, list):
        if len(given) != points:
            raise measure.refusal("hint", f"Give one hint, or one for each of the {points} points.")
        return usual, measure.texts("hint")
    return measure.text("hint", usual), ()


def _read_masters(
    measure: Table, method: Method | None, known: Mapping[str, Master]
) -> tuple[Master | None, Master | None]:
    """The master, which is a nameless one for a `reference`, and any second master."""
    if "reference" in measure:
        if "master" in measure:
            raise measure.refusal("reference", "The master has its own size. Remove one of them.")
        return Master("", measure.length("reference")), None
    if "master" not in measure:
        if method in ("A", "D", "crush"):
            compared = "Crush height is compared with a master shell"
            if method != "crush":
                compared = f"Test {method} compares the bush with a setting plug"
            remedy = 'Add master = "NAME", or reference = the size at which the gauge shows zero.'
            raise measure.refusal("method", f"{compared}. {remedy}")
        return None, None
    for name in (names := measure.texts("master")):
        if name not in known:
            raise measure.refusal("master", f"There is no [masters.{name}]. {suggest(name, known)}")
    first, *others = (known[name] for name in names)
    if not others:
        return first, None
    if others[1:] or first.size == others[0].size:
        raise measure.refusal("master", "Give one master, or two of different sizes.")
    if method in ("A", "D"):
        raise measure.refusal("master", f"Test {method} has its own gain. Give one master.")
    return first, others[0]


def _check_master_unit(measure: Table, master: Master, limits: Limits | None) -> None:
    """Refuses an inch part's master whose size is in mm by default, but would suit it as inches."""
    if measure.unit != "in" or master.states_unit or not (master.name and limits):
        return
    as_inches = master.size * 254 // 10
    if abs(limits.excess(as_inches)) < abs(limits.excess(master.size)):
        raise measure.refusal(
            "master",
            f"Master {master.name} is read as {mm(master.size)} mm, and this part is in inches."
            f' Add unit = "in", or unit = "mm", to [masters.{master.name}].',
        )


def _check_comparators(measure: Table, gauges: list[Gauge]) -> None:
    for gauge in gauges:
        knows_empty = gauge.empty or (gauge.settle.lower, gauge.settle.upper) != (None, None)
        if gauge.trigger == "settle" and not knows_empty:
            raise measure.refusal(
                "gauge",
                f"On a comparator zero is a good part, so gauge {gauge.name} cannot tell when it"
                " is empty. Give it the values that a part can display, such as"
                " settle = { lower = -0.2, upper = 0.2 }.",
            )
