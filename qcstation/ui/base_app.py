"""What the bench and its first set-up share: themes, help, messages and the way of typed input."""

import gc
import re
from typing import Any, TypeVar

from textual import events
from textual.app import App
from textual.binding import Binding
from textual.notifications import SeverityLevel
from textual.screen import ModalScreen
from textual.widget import AwaitMount
from textual.worker import WorkerFailed

from qcstation.ui.keyboard import Keyboard
from qcstation.ui.themes import DARK, LIGHT, THEMES
from qcstation.ui.widgets.message_line import MessageLine

Outcome = TypeVar("Outcome")

_COMMAND_KEY = re.compile(r"f\d+|ctrl\+.")
_KEY_NAMES = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn"}


class BaseApp(App[Outcome]):
    """An application whose subclass sets `keyboard`."""

    CSS_PATH = ["station.tcss", "forms_and_lists.tcss"]
    TITLE = "qcstation"
    ENABLE_COMMAND_PALETTE = False  # The bench opens its own, behind the router.
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (100, "wide")]
    VERTICAL_BREAKPOINTS = [(0, "short"), (36, "tall")]
    BINDINGS = [
        Binding("ctrl+l", "toggle_dark", show=False, priority=True, tooltip="light or dark"),
        Binding("ctrl+q", "quit", "Quit", show=False, priority=True, tooltip="quit"),
    ]

    keyboard: Keyboard

    def __init__(self) -> None:
        super().__init__()
        for theme in THEMES:
            self.register_theme(theme)
        self.theme = DARK.name
        self.animation_level = "none"

    def run_until_quit(self) -> Outcome | None:
        """Runs until the user quits. An error is raised once the screen is gone."""
        # Walking all that the libraries have made would make each full collection a visible pause.
        gc.freeze()
        outcome = self.run()
        if error := self._exception:
            raise error.error if isinstance(error, WorkerFailed) else error
        if self.return_code:
            raise SystemExit(self.return_code)
        return outcome

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            if not self.screen.is_mounted:  # or a scan could lose its first characters
                await AwaitMount(self.screen, [self.screen])
            if self.keyboard.take(event) or await self._run_command_key(event):
                return
        await super().on_event(event)

    def get_key_display(self, binding: Binding) -> str:
        """A key as it is printed on the keyboard."""
        names = (_KEY_NAMES.get(key, key.capitalize()) for key in binding.key.split("+"))
        return binding.key_display or "+".join(names)

    def notify(self, message: str, *, severity: SeverityLevel = "information", **_: Any) -> None:
        """Puts a message on the top screen's own line for them. A pop-up would cover a form."""
        for line in self.screen.query("#message").results(MessageLine):
            line.say(message, severity)

    def action_help(self) -> None:
        from qcstation.ui.screens.help import HelpScreen

        if not isinstance(self.screen, ModalScreen):
            self.push_screen(HelpScreen(self.screen))

    def action_help_quit(self) -> None:
        self.notify("Press Ctrl+Q to quit.")

    def action_toggle_dark(self) -> None:
        self.theme = (LIGHT if self.current_theme.dark else DARK).name

    async def _run_command_key(self, event: events.Key | events.Paste) -> bool:
        """Acts on a function or control key at once. On Textual's route, a scan could pass it."""
        if isinstance(event, events.Key) and _COMMAND_KEY.fullmatch(event.key):
            active = self.active_bindings.get(event.key)
            return bool(active and await self.run_action(active.binding.action, active.node))
        return False

    def _fatal_error(self) -> None:
        """Leaves an error to `run_until_quit`. Textual would print its variables, secrets too."""
        self.panic()
