import doctest
import re
from itertools import chain
from pathlib import Path

import pytest
import write_command_reference

from qcstation import api
from qcstation.cli.command_list import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def test_the_python_page_runs_and_names_all_that_is_public():
    page = ROOT / "docs/reference/python.md"
    results = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (results.failed, results.attempted > 0) == (0, True)
    imported = re.findall(r"from qcstation.api import (.*)", page.read_text("utf-8"))
    assert sorted(", ".join(imported).split(", ")) == api.__all__


def test_the_example_finds_a_months_walls(imported, capsys):
    """It runs up to the plot, so that matplotlib is no dependency."""
    days = ["2026-02-28", "2026-03-02", "2026-03-02", "2026-03-31", "2026-03-31", "2026-04-01"]
    walls = ["1.989", "1.975", "1.981", "1.980", "1.982", "1.989"]
    rows = (f"{wall},{wall},{day} 12:00" for wall, day in zip(walls, days, strict=True))
    imported("MAIN", "L1", "s3_1,s3_2,time", *rows)
    [script] = re.findall(
        r"(?s)```python\n(.*?)```", (ROOT / "docs/reference/python.md").read_text("utf-8")
    )
    compile(script, "python.md", "exec")
    names = {}
    exec(script[: script.index("import matplotlib")], names)
    assert list(names["daily"]) == pytest.approx([1.978, 1.981])
    assert re.findall(r"([ABC]) +([\d.]+)", capsys.readouterr().out) == [
        ("A", "0.25"),
        ("B", "0.75"),
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))
    for file, anchor in re.findall(r"""(?:]\(|src=")(?!http)([^)"#\s]*)#?([^)"\s]*)""", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_command_reference_is_what_the_program_says():
    written = write_command_reference.PAGE.read_text("utf-8")
    assert written == write_command_reference.page(), "Run `make commands`."


def test_every_command_argument_and_option_has_real_help():
    helps = {}
    for line, command in write_command_reference.loaded(chain(*COMMANDS.values())):
        helps[line] = command.help
        helps |= {f"{line} {each.opts[0]}": each.help for each in command.params}
    assert "qcstation stock adjust --add" in helps
    assert [name for name, text in helps.items() if len((text or "").split()) < 3] == []
