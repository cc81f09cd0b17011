"""The list of commands, which names their functions as text."""

import re

import pytest
from typer.core import TyperGroup

from qcstation.cli.command_list import COMMANDS


def command_lines(commands):
    for command in commands:
        yield command.name
        if isinstance(command, TyperGroup):
            yield from (f"{command.name} {name}" for name in command.commands)


@pytest.mark.parametrize("line", [*command_lines(COMMANDS), "stock adjust"])
def test_each_command_loads_and_is_listed_with_the_start_of_its_own_help(qc, line):
    *group, name = line.split()
    own = qc(*group, name, "-h")
    usage, description, *_ = own.stdout.split("\n\n")
    assert (own.returncode, usage.startswith(f"Usage: qcstation {line} ")) == (0, True)
    [summary] = re.findall(rf"^  {name}  +(\w.*)", qc(*group, "--help").stdout, re.MULTILINE)
    assert " ".join(description.split()).startswith(summary.removesuffix("..."))


@pytest.mark.parametrize(
    ("typed", "meant"), [("limts", "limits"), ("study lst", "list"), ("stock adjst", "adjust")]
)
def test_a_misspelt_command_gets_a_suggestion(qc, typed, meant):
    refused = qc(*typed.split())
    assert refused.returncode == 2
    assert f"Did you mean '{meant}'?" in refused.stderr


@pytest.mark.parametrize("line", ["", "gauge"])
def test_a_group_by_itself_lists_its_commands(qc, line):
    listed = qc(*line.split())
    assert (listed.returncode, "Commands:" in listed.stderr) == (2, True)


@pytest.mark.parametrize("command", ["trace", "export", "batch open --part ONE --operator o"])
def test_an_argument_in_another_encoding_is_refused(shop, qc, command):
    shop.measure("ONE", "L1")
    assert qc(*command.split(), "L\udce9").returncode == 2
