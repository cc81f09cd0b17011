import pytest

from qcstation.errors import Refusal
from qcstation.text import file_stem, validate_name


@pytest.mark.parametrize(
    ("text", "stem"),
    [
        ("../x", "x"),
        ("LOT[/x]", "LOT_x"),
        ("nul", "_nul"),
        ("..", "unnamed"),
        ("Партия 7", "Партия_7"),
    ],
)
def test_file_names_are_harmless(text, stem):
    assert file_stem(text) == stem


@pytest.mark.parametrize("text", [" ", "a\x1b[2Jb", "a\nb", "x" * 121])
def test_a_name_is_one_printable_line(text):
    with pytest.raises(Refusal):
        validate_name(text, "name")
