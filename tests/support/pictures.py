"""Draws what a Textual app has painted as a PNG, with blocks, lines and braille edge to edge."""

from functools import cache

from PIL import Image, ImageDraw, ImageFont
from rich.cells import cell_len
from rich.color import ColorSystem
from rich.terminal_theme import TerminalTheme

WIDTH, HEIGHT = 10, 20
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
BOXES = {"▏": (0, 0, 0, 19), "▕": (9, 0, 9, 19), "─": (0, 10, 9, 10), "│": (5, 0, 5, 19)}
BOXES |= {"━": (0, 9, 9, 11)}
VGA = TerminalTheme(
    (0, 0, 0),
    (170, 170, 170),
    [(170 * (n & 1), 85 if n == 3 else 85 * (n & 2), 170 * (n >> 2)) for n in range(8)],
    [(85 + 170 * (n & 1), 85 + 85 * (n & 2), 85 + 170 * (n >> 2)) for n in range(8)],
)


@cache
def font(bold):
    return ImageFont.truetype(f"DejaVuSansMono{'-Bold' if bold else ''}.ttf", 16.6)


def picture(app, *, sixteen_colours=False):
    """The app's top screen as an image."""

    def rgb(colour):
        colour = colour.downgrade(ColorSystem.STANDARD) if sixteen_colours else colour
        return tuple(colour.get_truecolor(VGA))

    update = app.screen._compositor.render_update(full=True, screen_stack=app._background_screens)
    image = Image.new("RGB", (app.size.width * WIDTH, app.size.height * HEIGHT))
    for row, strips in enumerate(update.strips):
        column = 0
        for text, style, _ in (segment for strip in strips for segment in strip):
            paper = rgb(style.bgcolor) if style and style.bgcolor else (0, 0, 0)
            ink = rgb(style.color) if style and style.color else (170, 170, 170)
            ink, paper = (paper, ink) if style and style.reverse else (ink, paper)
            for character in text:
                cell = draw_cell(character, ink, paper, bool(style and style.bold))
                image.paste(cell, (column * WIDTH, row * HEIGHT))
                column += cell_len(character)
    return image


@cache
def draw_cell(character, ink, paper, bold):
    cell = Image.new("RGB", (WIDTH * max(cell_len(character), 1), HEIGHT), paper)
    pen = ImageDraw.Draw(cell)
    if character in QUADRANTS:
        for bit in range(4):
            if QUADRANTS.index(character) >> bit & 1:
                x, y = bit % 2 * 5, bit // 2 * 10
                pen.rectangle((x, y, x + 4, y + 9), ink)
    elif "\u2800" <= character <= "\u28ff":
        for bit, (x, y) in enumerate(BRAILLE_DOTS):
            if ord(character) >> bit & 1:
                pen.rectangle((5 * x + 1, 5 * y + 1, 5 * x + 3, 5 * y + 3), ink)
    elif character in BOXES:
        pen.rectangle(BOXES[character], ink)
    else:
        pen.text((0, 0), character, ink, font(bold))
    return cell
