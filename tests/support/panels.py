"""Draws a panel without an application, and makes plans to draw."""

from rich.style import Style

from qcstation.inspection.plan import Characteristic, Plan
from qcstation.lengths import Limits
from qcstation.ui.widgets.lines import merge_runs
from qcstation.ui.widgets.panel import Tone

STYLES = {tone: Style(color=f"color({number})") for number, tone in enumerate(Tone)}


def drawn(kind, shown, width, height):
    """Each line as its cells: a character, and its tone if it has one."""
    panel, tones = kind(), {style: tone for tone, style in STYLES.items()}
    panel.tone = lambda tone: STYLES.get(tone, Style())
    return [
        [(character, tones.get(style)) for text, style in merge_runs(line) for character in text]
        for line in panel.draw(shown, width, height)
    ]


def text_of(cells):
    return "".join(character for character, _ in cells)


def wall_plan(lower, upper, points=1, **more):
    """A part with one characteristic. Limits are in nanometres."""
    unit = more.pop("unit", "mm")
    wall = Characteristic("s3", ("wall",) * points, Limits(lower, upper, "drawing"), unit=unit)
    return Plan("P", "", (wall,), **more)
