"""A part's characteristics and limits, as the rows of a list."""

from qcstation.inspection.plan import SUBJECTS, Plan
from qcstation.ui.widgets.listing import Column, Row
from qcstation.ui.widgets.panel import Tone
from qcstation.ui.widgets.wording import PlanSizeFormat, subject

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
    sizes = PlanSizeFormat.of(plan, {})
    return [
        (
            [subject(each), (f" {each.name}" if each.name in SUBJECTS else "", Tone.MUTED)],
            *sizes.limit_texts(each),
            (each.unit if each.limits else "", Tone.MUTED),
            str(len(each.gauges)),
            each.formula or ", ".join(dict.fromkeys(each.gauges)) or "go or no-go",
            (each.limits.source if each.limits else "", Tone.MUTED),
        )
        for each in plan.characteristics
    ]
