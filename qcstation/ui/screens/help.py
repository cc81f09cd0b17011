"""The help that F1 shows, with a text for each kind of job."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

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


class HelpScreen(ModalScreen[None]):
    BINDINGS = [Binding("escape,f1", "dismiss", "Close")]

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog") as dialog:
            dialog.border_title, dialog.border_subtitle = "Help", "Esc closes"
            yield Static(self._text)
