"""The command palette, for the actions that are too rare to have a key."""

from collections.abc import Iterable
from typing import Protocol, runtime_checkable

from textual.app import ComposeResult, SystemCommand
from textual.command import CommandPalette, DiscoveryHit, Hit, Hits, Provider
from textual.content import Content

from qcstation.bench.typed.keys import Expects
from qcstation.text import printable
from qcstation.ui.widgets.message_line import MessageLine

_TITLE_WIDTH = 26


@runtime_checkable
class OffersCommands(Protocol):
    """A screen or an application with rare actions of its own."""

    def commands(self) -> Iterable[SystemCommand]: ...


class _Commands(Provider):
    """The commands of the screen under the palette, and then the application's, a line each."""

    async def startup(self) -> None:
        sources = (each for each in (self.screen, self.app) if isinstance(each, OffersCommands))
        self._commands = [command for source in sources for command in source.commands()]

    async def discover(self) -> Hits:
        for command in self._commands:
            yield DiscoveryHit(_line(command), command.callback, command.title)

    async def search(self, query: str) -> Hits:
        """Finds the commands that hold every word, and puts first those whose title does."""
        words = query.casefold().split()
        for command in self._commands:
            title, purpose = command.title.casefold(), command.help.casefold()
            if all(word in title or word in purpose for word in words):
                score = sum(word in title for word in words)
                yield Hit(score, _line(command), command.callback, command.title)


class Palette(CommandPalette):
    """Textual's palette, behind the router of typed input."""

    def __init__(self) -> None:
        super().__init__([_Commands], placeholder="Type what you want to do")

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield MessageLine(id="message")

    def expects_at_cursor(self) -> Expects:
        return Expects.COMMAND

    def end_text(self, key: str) -> bool:
        return False


def _line(command: SystemCommand) -> Content:
    title = f"{printable(command.title)} ".ljust(_TITLE_WIDTH)
    return Content.assemble(title, (printable(command.help), "not bold $text-muted"))
