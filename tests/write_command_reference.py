"""Writes docs/reference/commands.md from the program's own help. `make commands` runs it."""

from pathlib import Path
from textwrap import dedent

from qcstation.cli.command_list import COMMANDS
from qcstation.cli.lazy_command import LazyCommand

PAGE = Path(__file__).parents[1] / "docs/reference/commands.md"
OPENING = """\
# Commands

`make commands` writes this page from the program, and `qcstation COMMAND --help` says the same.
Lengths are in millimetres. The variable `QCSTATION_CONFIG` can stand in for `--config`.
[Scripts](../guides/scripts.md#exit-codes) has the exit codes."""


def loaded(commands, above="qcstation"):
    """Gives each command and subcommand, imported, with the words that start it."""
    for command in commands:
        line = f"{above} {command.name}"
        if isinstance(command, LazyCommand):
            command = command.make_context(command.name, [], resilient_parsing=True).command
        yield line, command
        yield from loaded(getattr(command, "commands", {}).values(), line)


def page():
    blocks = [OPENING]
    for heading, commands in COMMANDS.items():
        blocks.append(f"## {heading}")
        for line, command in loaded(commands):
            blocks += [f"### {line}", *map(paragraph, command.help.split("\n\n"))]
            if command.params:
                head = "| Argument or option | Meaning |\n| --- | --- |"
                blocks.append("\n".join([head, *map(row, command.params)]))
    return "\n\n".join(blocks) + "\n"


def paragraph(text):
    """Help marks a paragraph whose layout matters with a backspace."""
    return f"```text\n{dedent(text[2:])}\n```" if text.startswith("\b\n") else text


def row(parameter):
    choices = "|".join(getattr(parameter.type, "choices", ()))
    value = parameter.metavar or choices or parameter.name.strip("_").upper()
    if parameter.param_type_name == "option":
        value = ", ".join(parameter.opts) + ("" if parameter.is_flag else f" {value}")
    meaning = parameter.help
    if parameter.required:
        meaning += " Required."
    elif parameter.default and not isinstance(parameter.default, bool):
        meaning += f" Default: `{parameter.default}`."
    return "| {} | {} |".format(*(cell.replace("|", r"\|") for cell in (f"`{value}`", meaning)))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
