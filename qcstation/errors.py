"""`Refusal`, the one error that users see, and helpers that word it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class Refusal(Exception):
    """Bad input or set-up. The message names the cause, the place and the remedy."""


@contextmanager
def refusals_at(place: str) -> Iterator[None]:
    """Puts a place, such as an option or a file, before any refusal from the block."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown name: the closest of the choices, and a list of them all."""
    known = {choice.casefold(): choice for choice in choices}
    if not known:
        return "There are none to choose from."
    close = get_close_matches(word.casefold(), known, n=1)
    guess = f'Did you mean "{known[close[0]]}"? ' if close else ""
    return f"{guess}Choose from: {', '.join(known.values())}."
