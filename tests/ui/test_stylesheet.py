import re
from importlib.resources import files

from textual.dom import DOMNode

import qcstation.ui.app
import qcstation.ui.widgets.title_bar  # noqa: F401


def subclasses(kind):
    return {kind}.union(*map(subclasses, kind.__subclasses__()))


def test_every_type_in_a_selector_is_a_widget():
    """Textual ignores a rule for a class that does not exist, so a rename would lose its style."""
    sheet = files("qcstation.ui").joinpath("station.tcss").read_text(encoding="utf-8")
    selectors = re.sub(r"/\*.*?\*/|\{.*?\}", " ", sheet, flags=re.S)
    types = set(re.findall(r"\b[A-Z]\w+", selectors))
    assert "ScanLine" in types
    assert types - {kind.__name__ for kind in subclasses(DOMNode)} == set()
