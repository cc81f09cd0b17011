"""The help that F1 shows: a screen's own words, and the keys that work on it."""

from collections.abc import Iterator
from typing import Any

from textual.binding import Binding
from textual.containers import Horizontal
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Static

from qcstation.ui.widgets.dialog import Dialog


class HelpScreen(Dialog):
    """Shows a screen's `HELP`, and each of its bindings that has a tooltip."""

    BINDINGS = [Binding("f1", "cancel")]

    def __init__(self, screen: Screen[Any]) -> None:
        lines = list(_key_lines(screen))
        half = (len(lines) + 1) // 2
        columns = (Static(Content("\n").join(each)) for each in (lines[:half], lines[half:]))
        keys = Horizontal(*columns, id="keys")
        super().__init__("Help", Static(screen.HELP or "", classes="note"), keys)


def _key_lines(screen: Screen[Any]) -> Iterator[Content]:
    """A line for each action: function keys in their order, then the others."""
    keys: dict[str, list[str]] = {}
    for active in screen.active_bindings.values():
        if active.tooltip:
            keys.setdefault(active.tooltip, []).append(screen.app.get_key_display(active.binding))

    def place(action: str) -> tuple[bool, bool, int, str]:
        key = keys[action][0]
        return key.startswith("Ctrl"), not key[1:].isdigit(), len(key), key

    for action in sorted(keys, key=place):
        first, *others = dict.fromkeys(keys[action])
        also = f" (or {', '.join(others)})" if others else ""
        yield Content.assemble((f"{first:7}", "bold $text-primary"), action, (also, "$text-muted"))
