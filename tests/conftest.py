import os
import subprocess
import sys

import pytest
from hypothesis import settings

from support.history import exported, history, imported  # noqa: F401
from support.people import staff, unstaffed  # noqa: F401
from support.verifying import assert_records_verify

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _records_verify(request, tmp_path):
    """Whatever a test records must pass `verify`, unless it is marked `damages_records`."""
    yield
    if not request.node.get_closest_marker("damages_records"):
        assert_records_verify(tmp_path)


# `_records_verify` comes first, so that it ends after every patch is undone and every file closed.
@pytest.fixture(autouse=True)
def _away_from_any_real_station(_records_verify, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "user-config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "user-state"))
    monkeypatch.setenv("QCSTATION_CONFIG", "")


@pytest.fixture
def qc(monkeypatch, capsys):
    """Runs a command in this process, and gives its returncode, stdout and stderr."""
    from qcstation.cli.app import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["qcstation", *map(str, arguments)])
        capsys.readouterr()
        config = os.environ["QCSTATION_CONFIG"]
        with pytest.raises(SystemExit) as stopped:
            main()
        os.environ["QCSTATION_CONFIG"] = config
        return subprocess.CompletedProcess(arguments, stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def shop(tmp_path):
    """A station in the working folder, with its gauges on a pseudo-terminal."""
    from support.shop import Shop

    with Shop(tmp_path) as shop:
        yield shop
