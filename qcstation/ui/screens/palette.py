"""The command palette, for the actions that are too rare to have a key."""

from collections.abc import Iterable
from typing import Protocol, runtime_checkable

from textual.app import ComposeResult, SystemCommand
from textual.command import CommandPalette, SimpleCommand, SimpleProvider
from textual.screen import Screen

from qcstation.bench.typed.keys import Expects
from qcstation.ui.widgets.message_line import MessageLine


@runtime_checkable
class OffersCommands(Protocol):
    """A screen with rare actions of its own."""

    def commands(self) -> Iterable[SystemCommand]: ...


class Palette(CommandPalette):
    """Textual's palette, behind the router of typed input."""

    def __init__(self, screen: Screen[object], app_commands: Iterable[SystemCommand]) -> None:
        commands = [
            *(screen.commands() if isinstance(screen, OffersCommands) else ()),
            *app_commands,
        ]
        provider = SimpleProvider(
            screen, [SimpleCommand(c.title, c.callback, c.help) for c in commands]
        )
        # Textual takes a SimpleProvider for a provider's class, though its annotation does not.
        super().__init__([provider], placeholder="Type what you want to do")  # type: ignore[list-item]

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield MessageLine(id="message")

    def expects_at_cursor(self) -> Expects:
        return Expects.COMMAND

    def end_text(self, key: str) -> bool:
        return False
