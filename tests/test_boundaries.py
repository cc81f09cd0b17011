"""Who may import whom. Read from the source, so that imports inside functions count too."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]

BASE = {"errors", "lengths", "settings", "text"}
PURE = BASE | {"standards", "assembly", "statistics", "inspection"}
STATION = PURE | {"gauges", "parts", "station"}
MAY_IMPORT = {
    **dict.fromkeys(BASE, BASE),
    **dict.fromkeys(PURE - BASE, PURE),
    **dict.fromkeys(("gauges", "drivers", "fixtures"), BASE | {"gauges"}),
    **dict.fromkeys(("parts", "station"), STATION),
    "config": set(),
    "api": PURE,
    "records": PURE | {"gauges"},
    "bench": STATION | {"records"},
    "exchange": STATION | {"records", "bench"},
    "demo": STATION | {"records", "bench", "exchange"},
    "ui": STATION | {"records", "bench", "exchange", "demo"},
    "cli": STATION | {"records", "bench", "exchange", "demo", "ui"},
    "__init__": set(),
    "__main__": {"cli"},
}
ONLY_IN = {
    "textual": {"ui"},
    "typer": {"cli"},
    "serial": {"gauges"},
    "psycopg": {"records"},
    "sqlite3": {"records", "bench"},
    "sqlalchemy": {"records", "bench", "exchange", "ui", "cli"},
    "sqlmodel": {"records", "bench", "exchange", "ui", "cli"},
}
POSIX_ONLY = ("termios", "tty", "pty", "fcntl", "pwd", "grp", "resource")


def sources():
    yield from (
        (path.relative_to(ROOT / "qcstation").parts[0].removesuffix(".py"), path)
        for path in (ROOT / "qcstation").rglob("*.py")
    )
    for folder in ("drivers", "fixtures", "config"):
        yield from ((folder, path) for path in (ROOT / folder).rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_each_part_imports_only_what_lies_below_it():
    crossings = []
    for part, path in sources():
        for top, *rest in imports(path):
            if top == "qcstation":
                allowed = rest[0] in {part, "__version__", *MAY_IMPORT[part]}
            else:
                allowed = part in ONLY_IN.get(top, {part})
            if not allowed:
                crossings.append(f"{path.relative_to(ROOT)}: {'.'.join([top, *rest])}")
    assert crossings == []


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
        ("cli.recorder", "textual numpy pandas reportlab psycopg"),
        ("ui.app", "pandas scipy reportlab psycopg"),
    ],
)
def test_heavy_libraries_load_only_when_needed(module, spared):
    code = f"import sys, qcstation.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not set(loaded) & set(spared.split())
