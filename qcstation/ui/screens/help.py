"""The help that F1 shows: a screen's own words, and the keys that work on it."""

from collections.abc import Iterator
from typing import Any

from textual.binding import Binding
from textual.containers import Grid
from textual.content import Content
from textual.screen import Screen
from textual.widgets import Static

from qcstation.ui.widgets.dialog import Dialog

BATCH_HELP = """\
Do what NEXT says, then press the gauge's button or the foot switch.
Scan or type a part's serial before its first reading.
If NEXT is not the point you have reached, press F3 and begin again.

[b]Enter [/]  foot switch               [b]F7    [/]  history and release
[b]F2    [/]  batch, assembly or study  [b]F8    [/]  export this batch
[b]F3    [/]  end the piece early       [b]F9    [/]  go (also Ctrl+G)
[b]F4    [/]  take back the last thing  [b]F10   [/]  no-go (also Ctrl+N)
[b]F5    [/]  master the gauges         [b]Ctrl+T[/]  enter temperatures
[b]F6    [/]  confirm what is asked     [b]Ctrl+A[/]  answer a signal
[b]Ctrl+R[/]  next chart                [b]Ctrl+L[/]  light or dark
[b]Ctrl+Q[/]  quit

[b]PASS[/]  within limits. A grade shows as its letter on its colour:
      paint it on the shell's side, and never stamp after grading.
[b]FAIL[/]  striped, with the cause. F4 voids it, to measure it again.
[b]HOLD[/]  undecided: too near a limit to tell, or finished in doubt.
[b]CHECK[/] the bench cannot be sure which part it has. Answer it."""

ENGINE_HELP = """\
Scan the engine's serial. For each journal, gauge the housing and the
journal, or type their stamps or diameters. Fit the shells that the
tiles show, then press the foot switch: that records them as fitted.

[b]Enter [/]  foot switch               [b]F6    [/]  confirm what is asked
[b]F2    [/]  batch, assembly or study  [b]F7    [/]  take back any pair
[b]F3    [/]  put the engine aside      [b]F8    [/]  correct the stock
[b]F4    [/]  redo the last entry       [b]F9    [/]  other pair (also Up, Down)
[b]F5    [/]  master the gauges         [b]Ctrl+T[/]  enter temperatures
[b]Ctrl+L[/]  light or dark             [b]Ctrl+Q[/]  quit

[b]SHORT[/]  the records show too few of this grade. An alternative that
       is in stock is offered first. Either can be fitted.
[b]OUT[/]    the scheme has no pair for this part. Fit nothing.

To go on with an engine that was put aside, scan its serial again."""

STUDY_HELP = """\
Do what NEXT says, then press the gauge's button or the foot switch.
No value is shown until the end, so that none can sway the next.
Every reading is recorded at once: F2 resumes a study that was left.

[b]Enter [/]  foot switch               [b]F6    [/]  confirm what is asked
[b]F2    [/]  batch, assembly or study  [b]F8    [/]  print the result to PDF
[b]F4    [/]  redo the last reading     [b]Ctrl+T[/]  enter temperatures
[b]F5    [/]  master the gauge          [b]Ctrl+L[/]  light or dark
[b]Ctrl+Q[/]  quit"""


class HelpScreen(Dialog):
    """Shows a screen's `HELP`, and each of its bindings that has a tooltip."""

    BINDINGS = [Binding("f1", "cancel")]

    def __init__(self, screen: Screen[Any] | str) -> None:
        if isinstance(screen, str):
            super().__init__("Help", Static(screen))
            return
        keys = Grid(*map(Static, _key_lines(screen)), id="keys")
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
