"""What goes into the wheel, and what loads when. import-linter checks the layers."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PACKAGE_FOLDERS = PYPROJECT["tool"]["setuptools"]["package-dir"]

POSIX_ONLY = ("termios", "tty", "pty", "fcntl", "pwd", "grp", "resource")
HEAVY = "numpy pandas psycopg pydantic reportlab rich scipy serial sqlalchemy textual"


def modules_after(code, *arguments):
    """The modules that a new interpreter has loaded once it has run the code."""
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    command = [sys.executable, "-c", f"{report}; {code}", *arguments]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())


def test_every_source_folder_goes_into_the_wheel_under_one_name():
    folders = {path.parent.name for path in ROOT.glob("*/__init__.py")}
    assert folders == set(PACKAGE_FOLDERS.values())
    assert {package.partition(".")[0] for package in PACKAGE_FOLDERS} == {"qcstation"}


def test_no_module_imports_a_posix_only_one_as_it_loads():
    for path in (p for folder in PACKAGE_FOLDERS.values() for p in (ROOT / folder).rglob("*.py")):
        for node in ast.parse(path.read_text("utf-8")).body:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) else []
            assert not set(names) & set(POSIX_ONLY), path


@pytest.mark.parametrize(
    ("command", "spared"),
    [
        ("--help", f"{HEAVY} qcstation.cli.commands"),
        ("limits 30 A 34 x 20", f"{HEAVY} qcstation.settings"),
        ("fit 200 PSI 1.12", f"{HEAVY} qcstation.settings"),
        ("grade 1.98 --scheme iso13778-5", HEAVY),
        ("scheme check iso13778-5", HEAVY),
        ("record --help", "numpy pandas psycopg reportlab textual"),
        ("bench --help", "pandas psycopg reportlab scipy"),
        ("trace --help", "numpy psycopg reportlab textual"),
        ("match --help", "reportlab sqlalchemy textual"),
    ],
)
def test_a_command_loads_only_the_libraries_that_it_needs(command, spared):
    loaded = modules_after("from qcstation.cli.app import main; main()", *command.split())
    assert "typer" in loaded
    assert not loaded & set(spared.split())
