"""Letters and digits that can be read from a metre, drawn in quarter blocks."""

from functools import cache, lru_cache
from itertools import product

_GLYPHS = {
    "0": ".###. #...# #...# #...# #...# #...# .###.",
    "1": "..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###.",
    "2": ".###. #...# ....# ...#. ..#.. .#... #####",
    "3": "####. ....# ....# .###. ....# ....# ####.",
    "4": "#...# #...# #...# ##### ....# ....# ....#",
    "5": "##### #.... ####. ....# ....# #...# .###.",
    "6": ".###. #.... #.... ####. #...# #...# .###.",
    "7": "##### ....# ...#. ...#. ..#.. ..#.. ..#..",
    "8": ".###. #...# #...# .###. #...# #...# .###.",
    "9": ".###. #...# #...# .#### ....# ....# .###.",
    "A": ".###. #...# #...# ##### #...# #...# #...#",
    "B": "####. #...# #...# ####. #...# #...# ####.",
    "C": ".#### #.... #.... #.... #.... #.... .####",
    "D": "####. #...# #...# #...# #...# #...# ####.",
    "E": "##### #.... #.... ####. #.... #.... #####",
    "F": "##### #.... #.... ####. #.... #.... #....",
    "G": ".#### #.... #.... #..## #...# #...# .####",
    "H": "#...# #...# #...# ##### #...# #...# #...#",
    "I": "### .#. .#. .#. .#. .#. ###",
    "J": "....# ....# ....# ....# ....# #...# .###.",
    "K": "#...# #..#. #.#.. ##... #.#.. #..#. #...#",
    "L": "#.... #.... #.... #.... #.... #.... #####",
    "M": "#.....# ##...## #.#.#.# #..#..# #.....# #.....# #.....#",
    "N": "#....# ##...# #.#..# #..#.# #...## #....# #....#",
    "O": ".###. #...# #...# #...# #...# #...# .###.",
    "P": "####. #...# #...# ####. #.... #.... #....",
    "Q": ".###. #...# #...# #...# #.#.# #..#. .##.#",
    "R": "####. #...# #...# ####. #..#. #...# #...#",
    "S": ".#### #.... #.... .###. ....# ....# ####.",
    "T": "##### ..#.. ..#.. ..#.. ..#.. ..#.. ..#..",
    "U": "#...# #...# #...# #...# #...# #...# .###.",
    "V": "#...# #...# #...# #...# .#.#. .#.#. ..#..",
    "W": "#.....# #.....# #.....# #..#..# #.#.#.# ##...## #.....#",
    "X": "#...# #...# .#.#. ..#.. .#.#. #...# #...#",
    "Y": "#...# #...# .#.#. ..#.. ..#.. ..#.. ..#..",
    "Z": "##### ....# ...#. ..#.. .#... #.... #####",
    ".": ". . . . . . #",
    "-": "... ... ... ### ... ... ...",
    "+": "... ... .#. ### .#. ... ...",
    "?": ".###. #...# ....# ..##. ..#.. ..... ..#..",
    " ": ".. .. .. .. .. .. ..",
}
_HEIGHT = 7
_QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"


@lru_cache(maxsize=64)
def big_letters(text: str, width: int, height: int) -> tuple[str, ...]:
    """The lines of the text at the largest size that fits, or else the text as it is."""
    letters = text.upper()
    if not letters or not set(letters) <= _GLYPHS.keys():
        return (text,)
    for pen in range(2 * height // _HEIGHT, 0, -1):
        for pitch in range(2 * pen, pen - 1, -1):
            glyphs = [_glyph(letter, pen, pitch) for letter in letters]
            gap = " " * max(pitch // 2, 1)
            if len(gap.join(glyph[0] for glyph in glyphs)) <= width:
                return tuple(gap.join(row) for row in zip(*glyphs, strict=True))
    return (text,)


@cache
def _glyph(letter: str, pen: int, pitch: int) -> tuple[str, ...]:
    """A letter drawn with a square pen, `pen` half rows high.

    Its columns are `pitch` half cells apart, so a long word is set closer and keeps its weight.
    """
    rows = _GLYPHS[letter].split()
    inked = {
        (column * pitch + x, row * pen + y + _HEIGHT * pen % 2)
        for row, pixels in enumerate(rows)
        for column, pixel in enumerate(pixels)
        if pixel == "#"
        for x, y in product(range(2 * pen), range(pen))
    }

    def cell(x: int, y: int) -> str:
        corners = ((x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1))
        return _QUADRANTS[sum(1 << bit for bit, corner in enumerate(corners) if corner in inked)]

    across = range(0, (len(rows[0]) - 1) * pitch + 2 * pen, 2)
    return tuple("".join(cell(x, y) for x in across) for y in range(0, _HEIGHT * pen, 2))
