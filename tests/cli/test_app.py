"""The list of commands, which names their functions as text, and what all commands share."""

import json
import os
import re
import sys
from itertools import chain
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.core import TyperGroup

from qcstation.cli.command_list import COMMANDS


def command_lines(sections):
    for command in chain(*sections.values()):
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
    assert " ".join(description.split()).startswith(summary)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("limts", "limits"),
        ("study lst", "list"),
        ("stock adjst", "adjust"),
        ("release L1", "batch release"),
    ],
)
def test_a_misspelt_command_gets_a_suggestion(qc, typed, meant):
    refused = qc(*typed.split())
    assert refused.returncode == 2
    assert f"Did you mean '{meant}'?" in refused.stderr


@pytest.mark.parametrize(
    ("line", "heading"), [("", "For the auditor:\n  verify "), ("gauge", "Commands:\n  list ")]
)
def test_a_group_by_itself_lists_its_commands(qc, line, heading):
    listed = qc(*line.split())
    assert (listed.returncode, heading in listed.stderr) == (2, True)


@pytest.mark.parametrize("command", ["trace", "export", "batch open --part ONE --operator o"])
def test_an_argument_in_another_encoding_is_refused(shop, qc, command):
    shop.measure("ONE", "L1")
    assert qc(*command.split(), "L\udce9").returncode == 2


def test_on_windows_an_argument_is_not_expanded(shop, qc, monkeypatch):
    monkeypatch.setattr("typer.core.os", SimpleNamespace(name="nt", environ=os.environ))
    assert qc("batch", "open", "*.toml", "--part", "ONE", "--operator", "~").returncode == 0
    [batch] = json.loads(qc("batches", "--json").stdout)["batches"]
    assert (batch["batch"], batch["operator"]) == ("*.toml", "~")


@pytest.mark.parametrize("command", ["verify", "verify --json", "--help"])
def test_output_to_a_full_disk_is_refused_and_not_taken_for_a_failed_check(
    shop, qc, monkeypatch, command
):
    shop.measure("ONE", "L1", "1.990")
    with Path("/dev/full").open("w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        refused = qc(*command.split())
    assert refused.returncode == 2
    assert refused.stderr.startswith("qcstation: The output cannot be written (No space left")


def test_a_reader_that_leaves_early_ends_the_command_quietly(qc, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        ended = qc("limits", "30 A 34 x 20")
    assert (ended.returncode, ended.stderr) == (2, "")


def test_a_refusal_keeps_its_status_when_it_cannot_be_printed(qc, monkeypatch):
    with Path("/dev/full").open("w") as full:
        monkeypatch.setattr(sys, "stderr", full)
        assert qc("limits", "nonsense").returncode == 2


def test_a_workbook_on_a_full_disk_is_refused_without_a_traceback(shop, qc, monkeypatch):
    shop.measure("ONE", "L1", "1.990")
    monkeypatch.setattr(Path, "touch", lambda draft, **_: draft.symlink_to("/dev/full"))
    refused = qc("export", "L1", "-o", "L1.xlsx")
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "The disk is full" in refused.stderr


def test_an_auditor_who_verifies_a_certificate_is_sent_to_its_chain_head(qc):
    refused = qc("verify", "certificate.pdf")
    assert (refused.returncode, "verify --head" in refused.stderr) == (2, True)
