"""A part's characteristics and limits, as the rows of a list."""

from collections.abc import Iterable

from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import length_text
from qcstation.ui.widgets.listing import Column, Row
from qcstation.ui.widgets.panel import Tone

PLAN_COLUMNS = (
    Column("Characteristic", least=20),
    Column("Lower", figures=True),
    Column("Upper", figures=True),
    Column("Unit"),
    Column("Points", figures=True),
    Column("Gauge", least=10),
    Column("Limits from", least=12),
)


def plan_rows(plan: Plan) -> list[Row]:
    """A row of `PLAN_COLUMNS` for each characteristic."""
    limits = {each.name: limit_texts(each) for each in plan.characteristics}
    places = most_decimals(text for pair in limits.values() for text in pair)
    return [
        (
            [each.subject, (f" {each.name}" if each.name != each.subject else "", Tone.MUTED)],
            *(with_decimals(text, places) for text in limits[each.name]),
            (each.unit if each.limits else "", Tone.MUTED),
            str(len(each.gauges)),
            each.formula or ", ".join(dict.fromkeys(each.gauges)) or "go or no-go",
            (each.limits.source if each.limits else "", Tone.MUTED),
        )
        for each in plan.characteristics
    ]


def limit_texts(characteristic: Characteristic) -> list[str]:
    """The lower and the upper limit. One that is absent is empty."""
    limits = characteristic.limits
    ends = (limits.lower, limits.upper) if limits else (None, None)
    return ["" if end is None else length_text(end, characteristic.unit) for end in ends]


def most_decimals(figures: Iterable[str]) -> int:
    return max((len(figure.partition(".")[2]) for figure in figures), default=0)


def with_decimals(figure: str, places: int) -> str:
    """A figure with zeros added, so that its column lines up. Words are left as they are."""
    whole, point, decimals = figure.partition(".")
    return f"{whole}.{decimals:0<{places}}" if point else figure
