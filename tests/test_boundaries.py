"""What goes into the wheel, and what loads when. import-linter checks the layers."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]

POSIX_ONLY = ("termios", "tty", "pty", "fcntl", "pwd", "grp", "resource")


def sources():
    yield from (
        (path.relative_to(ROOT / "qcstation").parts[0].removesuffix(".py"), path)
        for path in (ROOT / "qcstation").rglob("*.py")
    )
    for folder in ("drivers", "fixtures", "config"):
        yield from ((folder, path) for path in (ROOT / folder).rglob("*.py"))


def test_every_package_goes_into_the_wheel():
    found = {
        ".".join(
            ["qcstation", *(p for p in path.parent.relative_to(ROOT).parts if p != "qcstation")]
        )
        for _, path in sources()
    }
    assert found == set(SETUPTOOLS["packages"])


def test_no_module_imports_a_posix_only_one_as_it_loads():
    for _, path in sources():
        for node in ast.parse(path.read_text("utf-8")).body:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) else []
            assert not set(names) & set(POSIX_ONLY), path


@pytest.mark.parametrize(
    ("module", "spared"),
    [
        ("cli.app", "textual sqlalchemy numpy serial rich"),
        ("cli.commands.record", "textual numpy pandas reportlab psycopg"),
        ("ui.app", "pandas scipy reportlab psycopg"),
    ],
)
def test_heavy_libraries_load_only_when_needed(module, spared):
    code = f"import sys, qcstation.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not set(loaded) & set(spared.split())
