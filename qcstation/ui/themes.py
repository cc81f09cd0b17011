"""The dark and the light theme. Each colour keeps its hue on a terminal with 16 colours.

Blue marks what is next or chosen, green a pass, red a reject or a refusal, and amber what waits
for an answer.
"""

from dataclasses import replace

from textual.theme import Theme

_DARK = Theme(
    "qcstation-dark",
    dark=True,
    primary="#4cc2ff",
    success="#45d66b",
    warning="#ffc83d",
    error="#ff6159",
    foreground="#e6eaf0",
    panel="#1f2631",
    surface="#171c25",
    background="#0e1218",
    variables={"text-muted": "#929cab", "border-blurred": "#414b5a"},
)
_LIGHT = Theme(
    "qcstation-light",
    dark=False,
    primary="#0b4fb8",
    success="#087a24",
    warning="#9c5a00",
    error="#c0151f",
    foreground="#161b22",
    panel="#dfe5ec",
    surface="#edf1f5",
    background="#fbfcfd",
    variables={"text-muted": "#57616e", "border-blurred": "#aab3bf"},
)


def _with_plain_text_colours(theme: Theme) -> Theme:
    """Textual would tint each colour for text, and a pale tint is grey among 16 colours."""
    variables = {
        "text-primary": theme.primary,
        "text-success": theme.success,
        "text-warning": theme.warning,
        "text-error": theme.error,
        "footer-key-foreground": theme.primary,
        "block-cursor-foreground": theme.background,
    }
    return replace(theme, variables=theme.variables | {k: v for k, v in variables.items() if v})


THEMES = DARK, LIGHT = _with_plain_text_colours(_DARK), _with_plain_text_colours(_LIGHT)
