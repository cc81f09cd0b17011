from itertools import combinations
from math import dist

import pytest

from qcstation.errors import Refusal
from qcstation.schemes.colours import DEFAULT_COLOURS, PAINTS, text_colour_on, with_colours
from qcstation.schemes.scheme_file import load_scheme
from qcstation.settings import parse_settings

from support.schemes import MAIN, ROD, loaded


def test_kinds_of_mark():
    assert [(grade.colour, grade.paints) for grade in loaded(MAIN).wall.grades] == [
        ("unpainted", ()),
        ("blue + red", (PAINTS["blue"], PAINTS["red"])),
        ("grün", (PAINTS["green"],)),
        ("#ff8800", ("#ff8800",)),
    ]


def test_a_default_colour_avoids_those_that_the_plant_chose():
    scheme = loaded(ROD, ', colour = "green"', "")
    assert [grade.colour for grade in scheme.wall.grades] == ["yellow", "white", "blue"]


def test_a_part_can_change_colours():
    grading = load_scheme("iso13778-5").housing
    colours = parse_settings('A = "Sky Blue"\nB = { name = "rot", paint = "#cc0000" }', "s.toml")
    changed = with_colours(grading, colours)
    assert [grade.colour for grade in changed.grades] == ["sky blue", "rot", "white"]
    assert changed["B"].paints == ("#cc0000",)


@pytest.mark.parametrize(
    ("text", "said"), [('D = "red"', "no such grade"), ('A = "white"', "A and C would both be")]
)
def test_a_bad_change_of_colour_is_refused(text, said):
    with pytest.raises(Refusal, match=f"s.toml: .*{said}"):
        with_colours(load_scheme("iso13778-5").wall, parse_settings(text, "s.toml"))


def test_ink_turns_where_wcag_contrast_does():
    # On grey #767676 black has 4.62 and white 4.54; on #757575 they have 4.56 and 4.61.
    assert (text_colour_on("#767676"), text_colour_on("#757575")) == ("#000000", "#ffffff")
    assert (text_colour_on("#ffff00"), text_colour_on("#0000ff")) == ("#000000", "#ffffff")


# Viénot, Brettel and Mollon (1999): without red or green cones, both channels become one mix.
@pytest.mark.parametrize(("red_share", "blue_shift"), [(0.1124, 0.004), (0.2928, -0.0223)])
def test_default_colours_stay_apart_for_red_green_blind_eyes(red_share, blue_shift):
    def apparent_colour(name):
        red, green, blue = ((byte / 255) ** 2.2 for byte in bytes.fromhex(PAINTS[name][1:]))
        mix = red_share * red + (1 - red_share) * green
        return [max(c, 0) ** (1 / 2.2) for c in (mix, mix, blue + blue_shift * (red - green))]

    assert "red" not in DEFAULT_COLOURS
    assert (
        min(
            dist(apparent_colour(one), apparent_colour(other))
            for one, other in combinations(DEFAULT_COLOURS, 2)
        )
        > 0.3
    )
    assert dist(apparent_colour("red"), apparent_colour("brown")) < 0.3
