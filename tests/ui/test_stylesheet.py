import pkgutil
import re
from importlib import import_module
from importlib.resources import files

import pytest
from textual.dom import DOMNode

import qcstation.ui


def subclasses(kind):
    return {kind}.union(*map(subclasses, kind.__subclasses__()))


@pytest.mark.parametrize(
    ("name", "known"), [("station", "ScanLine"), ("forms_and_lists", "Listing")]
)
def test_every_type_in_a_selector_is_a_widget(name, known):
    """Textual ignores a rule for a class that does not exist, so a rename would lose its style."""
    for module in pkgutil.walk_packages(qcstation.ui.__path__, "qcstation.ui."):
        import_module(module.name)
    sheet = files("qcstation.ui").joinpath(f"{name}.tcss").read_text(encoding="utf-8")
    selectors = re.sub(r"/\*.*?\*/|\{.*?\}", " ", sheet, flags=re.S)
    types = set(re.findall(r"\b[A-Z]\w+", selectors))
    assert known in types
    assert types - {kind.__name__ for kind in subclasses(DOMNode)} == set()
