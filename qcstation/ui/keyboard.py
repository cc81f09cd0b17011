"""Puts every key through the router of typed input, before any screen or dialog sees it."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Protocol, assert_never, runtime_checkable

from textual import events
from textual.app import App

from qcstation.bench.controller import Controller
from qcstation.bench.typed import keys
from qcstation.bench.typed.keys import DialogKeys, Expects, Focus, FootPress, Line, Refused, Routed
from qcstation.bench.typed.labels import SEPARATORS
from qcstation.ui.screens.base import JobScreen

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
    """A dialog with a cursor. Under any other, such as help, typed input goes to the job."""

    def expects_at_cursor(self) -> Expects: ...


class Keyboard:
    def __init__(
        self, app: App[Any], controller: Controller, job_screen: Callable[[], JobScreen[Any, Any]]
    ) -> None:
        self._app, self._controller, self._job_screen = app, controller, job_screen
        self._router = keys.KeyRouter(controller.classify, controller.could_be_reading)
        self._timer_set = False

    def take(self, event: events.Key | events.Paste) -> bool:
        """Routes an event, and says whether that is the end of it."""
        screen = self._app.screen
        if isinstance(screen, TakesText):
            focus = Focus(screen.expects_at_cursor(), in_dialog=True)
        else:
            focus = Focus(self._job_screen().expects)
        if typed := _typed(event, focus):
            for character in typed:
                self._deliver(self._router.key(character, event.time, focus))
            return True
        escape = isinstance(event, events.Key) and event.key == "escape"
        self._deliver(self._router.clear() if escape or focus.in_dialog else self._router.flush())
        if escape and screen is self._job_screen():
            self._job_screen().ask(None)
        return False

    def note_reading(self) -> None:
        self._router.note_reading()
        self._set_timer()

    def _deliver(self, routed: Iterable[Routed]) -> None:
        screen = self._job_screen()
        for each in routed:
            match each:
                case Line(text):
                    screen.take_line(text)
                case FootPress():
                    if screen.job:
                        screen.job.press()
                case DialogKeys():
                    for character in each.keys:
                        key = events.Key(_KEY_NAMES.get(character, character), character)
                        (self._app.focused or self._app.screen)._forward_event(key)
                case Refused(message):
                    if screen.job:
                        screen.job.note_lost_input(message)
                    else:
                        screen.alert(message)
                case _:
                    assert_never(each)
        screen.show_typed(self._router.line)
        self._set_timer()

    def _set_timer(self) -> None:
        if (deadline := self._router.deadline) is not None and not self._timer_set:
            self._timer_set = True
            wait = max(deadline - events.Event().time, 0.001)
            self._app.set_timer(wait, partial(self._flush, deadline))

    def _flush(self, deadline: float) -> None:
        # The deadline stands for the present: after a busy spell, earlier keys may be queued.
        self._timer_set = False
        self._deliver(self._router.flush(deadline))


def _typed(event: events.Key | events.Paste, focus: Focus) -> str:
    """The characters of an event that are the router's. Commands and a dialog's paste are not."""
    if isinstance(event, events.Paste):
        return "" if focus.in_dialog else re.split("[\r\n]", event.text)[0]
    if event.key in _CHARACTERS:
        return _CHARACTERS[event.key]
    character = event.character or ""
    is_separator = len(character) == 1 and character in SEPARATORS and not focus.in_dialog
    return character if event.is_printable or is_separator else ""
