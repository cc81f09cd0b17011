"""The one error that users meet."""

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
    """The remedy for a name that is not among the choices."""
    known = {choice.casefold(): choice for choice in choices}
    if not known:
        return "There are none to choose from."
    close = get_close_matches(word.casefold(), known, n=1)
    guess = f'Did you mean "{known[close[0]]}"? ' if close else ""
    return f"{guess}Choose from: {', '.join(known.values())}."
