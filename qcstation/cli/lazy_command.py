"""Commands that are imported only when they run, so that none waits for another's libraries."""

import ast
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup
from typer.main import get_command, get_group

Command = TyperCommand | TyperGroup

_MARGINS = 6


class LazyCommand(TyperCommand):
    """A placeholder for the function `module:function` of `cli.commands`.

    `settings` are those of Typer's context.
    """

    def __init__(
        self, name: str, function: str, subcommands: Sequence[Command] = (), **settings: Any
    ) -> None:
        super().__init__(name)
        self._module, self._function = function.split(":")
        self._subcommands, self._settings = subcommands, settings

    def get_short_help_str(self, limit: int = 45) -> str:
        """The command's line in a list of commands."""
        self.help = _docstrings(self._module)[self._function]
        return super().get_short_help_str(limit)

    def make_context(self, *arguments: Any, **options: Any) -> Any:
        """Has the real command parse the arguments. Typer runs the command of this context."""
        function = getattr(import_module(f"qcstation.cli.commands.{self._module}"), self._function)
        if self._subcommands:
            group = group_with_options(function, {"Commands": self._subcommands}, **self._settings)
            return group.make_context(*arguments, **options)
        app = typer.Typer(add_completion=False, rich_markup_mode=None)
        app.command(context_settings=self._settings)(function)
        return get_command(app).make_context(*arguments, **options)


class _HeadedGroup(TyperGroup):
    """A group whose help lists its subcommands under headings."""

    sections: Mapping[str, Sequence[Command]]

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        """Points to a subcommand that was typed without its group, such as `release`."""
        name = args[0]
        meant = [
            f"'{each.name} {name}'"
            for each in self.commands.values()
            if isinstance(each, TyperGroup) and name in each.commands
        ]
        if meant and name not in self.commands:
            ctx.fail(f"No such command '{name}'. Did you mean {' or '.join(meant)}?")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        column = max(map(len, self.commands))
        room = formatter.width - column - _MARGINS
        for heading, commands in self.sections.items():
            with formatter.section(heading):
                formatter.write_dl(
                    [(f"{each.name:{column}}", each.get_short_help_str(room)) for each in commands]
                )


def group(name: str, help: str, subcommands: Sequence[Command]) -> TyperGroup:
    """A group that does nothing by itself but list its subcommands."""
    return TyperGroup(
        name=name, help=help, commands=subcommands, no_args_is_help=True, rich_markup_mode=None
    )


def group_with_options(
    function: Callable[..., None], sections: Mapping[str, Sequence[Command]], **settings: Any
) -> TyperGroup:
    """A group that runs `function` first, with or without a subcommand from `sections`."""
    app = typer.Typer(cls=_HeadedGroup, rich_markup_mode=None, context_settings=settings)
    app.callback(invoke_without_command=True)(function)
    built = get_group(app)
    assert isinstance(built, _HeadedGroup)
    built.sections = sections
    for subcommand in chain(*sections.values()):
        built.add_command(subcommand)
    return built


@cache
def _docstrings(module: str) -> dict[str, str | None]:
    """The docstring of each function of a module, read from its source without running it."""
    source = (Path(__file__).parent / "commands" / f"{module}.py").read_bytes()
    functions = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
    return {function.name: ast.get_docstring(function) for function in functions}
