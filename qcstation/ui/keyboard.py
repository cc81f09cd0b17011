"""Puts every key through the router of typed input, before any screen or dialog sees it."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Protocol, assert_never, runtime_checkable

from textual import events
from textual.app import App
from textual.widgets import Input

from qcstation.bench.typed import keys
from qcstation.bench.typed.keys import DialogKeys, Expects, Focus, FootPress, Line, Refused, Routed
from qcstation.bench.typed.labels import SEPARATORS, VISIBLE_SEPARATORS
from qcstation.ui.screens.base import JobScreen
from qcstation.ui.widgets.message_line import MessageLine

_CHARACTERS = {
    "enter": keys.ENTER,
    "ctrl+j": keys.LINE_FEED,
    "tab": keys.TAB,
    "backspace": keys.BACKSPACE,
    "space": keys.SPACE,
}
_KEY_NAMES = {character: name for name, character in _CHARACTERS.items()}


@runtime_checkable
class TakesText(Protocol):
    """A screen with a cursor. Under any other, such as help, typed input goes to the job."""

    def expects_at_cursor(self) -> Expects: ...

    def end_text(self, key: str) -> bool:
        """Acts on Enter or Tab, or says with False that the key is the focused widget's."""


class Keyboard:
    """Gives lines and presses to the job's screen, and other keys to the screen with a cursor.

    `take_badge` is offered each line first, and says whether it has taken it.
    """

    def __init__(
        self,
        app: App[Any],
        router: keys.KeyRouter,
        job_screen: Callable[[], JobScreen[Any, Any] | None] = lambda: None,
        take_badge: Callable[[str], bool] = lambda _: False,
    ) -> None:
        self._app, self._router = app, router
        self._job_screen, self._take_badge = job_screen, take_badge
        self._timer_set = False
        self._last_refusal = ""

    def take(self, event: events.Key | events.Paste) -> bool:
        """Routes an event, and says whether that is the end of it."""
        focus, job_screen = self._focus(), self._job_screen()
        if typed := _typed_text(event, focus):
            for character in typed:
                self._deliver(self._router.key(character, event.time, focus))
            return True
        escape = isinstance(event, events.Key) and event.key == "escape"
        self._deliver(self._router.clear() if escape or focus.in_dialog else self._router.flush())
        if escape and job_screen and self._app.screen is job_screen:
            job_screen.ask(None)
        return False

    def note_reading(self) -> None:
        self._router.note_reading()
        self._set_timer()

    def _focus(self) -> Focus:
        if isinstance(screen := self._app.screen, TakesText):
            return Focus(screen.expects_at_cursor(), in_dialog=True)
        job_screen = self._job_screen()
        if not job_screen or any(isinstance(each, TakesText) for each in self._app.screen_stack):
            return Focus(Expects.COMMAND, in_dialog=True)
        return Focus(job_screen.expects)

    def _deliver(self, routed: Iterable[Routed]) -> None:
        screen = self._job_screen()
        job = screen.job if screen else None
        for each in routed:
            match each:
                case Line(text):
                    if screen and not self._take_badge(text):
                        screen.take_line(text)
                case FootPress():
                    if job:
                        job.press()
                case DialogKeys():
                    for character in each.keys:
                        self._type(character)
                case Refused(message):
                    self._last_refusal = message
                    if job:
                        job.note_lost_input(message)
                    else:
                        self._app.bell()
                        self._app.notify(message, severity="error")
                case _:
                    assert_never(each)
        if screen:
            screen.show_typed(self._router.line)
        self._set_timer()

    def _type(self, character: str) -> None:
        """Edits a field at once. As events, a scan's keys could overtake the Enter before them."""
        screen, focused = self._app.screen, self._app.focused
        if character in (keys.ENTER, keys.TAB):
            for line in screen.query("#message").results(MessageLine):
                if line.message == self._last_refusal:
                    line.say("")
            if isinstance(screen, TakesText) and screen.end_text(character):
                return
        elif isinstance(focused, Input):
            if character == keys.BACKSPACE:
                focused.action_delete_left()
            else:
                focused.replace(character.translate(VISIBLE_SEPARATORS), *focused.selection)
            return
        key = events.Key(_KEY_NAMES.get(character, character), character)
        (focused or screen)._forward_event(key)

    def _set_timer(self) -> None:
        if (deadline := self._router.deadline) is not None and not self._timer_set:
            self._timer_set = True
            wait = max(deadline - events.Event().time, 0.001)
            self._app.set_timer(wait, partial(self._flush, deadline))

    def _flush(self, deadline: float) -> None:
        # The deadline stands for the present: after a busy spell, earlier keys may be queued.
        self._timer_set = False
        if self._app.is_running:  # or else the screens are being taken down
            self._deliver(self._router.flush(deadline))


def _typed_text(event: events.Key | events.Paste, focus: Focus) -> str:
    """The characters of an event that are the router's. Commands and a dialog's paste are not."""
    if isinstance(event, events.Paste):
        return "" if focus.in_dialog else re.split("[\r\n]", event.text)[0]
    if event.key in _CHARACTERS:
        return _CHARACTERS[event.key]
    character = event.character or ""
    is_separator = len(character) == 1 and character in SEPARATORS
    return character if event.is_printable or is_separator else ""
