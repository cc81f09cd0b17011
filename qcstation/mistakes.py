"""Collects the mistakes in settings files, so that one run reports them all."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from qcstation.errors import Refusal

# One slip, such as a gauge's name or uncertainty, can spoil every part. These keep that short.
_MOST_PLACES = 20
_MOST_ALIKE = 50
_EXAMPLES = 3


@dataclass(frozen=True)
class Mistake:
    """One mistake. Its file and place are empty where they are not known."""

    file: str
    place: str
    message: str

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.file, self.place, self.message)))


class Mistakes(Refusal):
    """A refusal of one or more mistakes. One that was met twice counts once."""

    def __init__(self, mistakes: Iterable[Mistake]) -> None:
        super().__init__(tuple(dict.fromkeys(mistakes)))
        self.mistakes: tuple[Mistake, ...] = self.args[0]

    def __str__(self) -> str:
        if len(self.mistakes) == 1:
            return str(self.mistakes[0])
        return "\n".join([f"There are {len(self.mistakes)} mistakes.", *_report(self.mistakes)])


class Collector:
    """Notes the refusal of each block that it guards, so that the blocks after it still run.

    collector = Collector()
    with collector:
        name = table.text("name")
    with collector:
        size = table.length("size")
    collector.raise_any()
    """

    def __init__(self, known: Iterable[Mistake] = ()) -> None:
        self.mistakes = list(known)

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> bool:
        if isinstance(error, Refusal):
            self.mistakes += mistakes_in(error)
        return isinstance(error, Refusal)

    def raise_any(self) -> None:
        if self.mistakes:
            raise Mistakes(self.mistakes)


def mistakes_in(refusal: Refusal) -> tuple[Mistake, ...]:
    return refusal.mistakes if isinstance(refusal, Mistakes) else (Mistake("", "", str(refusal)),)


def _report(mistakes: Iterable[Mistake]) -> Iterator[str]:
    """A line for each message, with a second where it applies at several places."""
    kinds: dict[str, dict[str, list[Mistake]]] = defaultdict(lambda: defaultdict(list))
    for mistake in mistakes:
        kinds[re.sub(r"[0-9.]+", "0", mistake.message)][mistake.message].append(mistake)
    for kind in kinds.values():
        groups = list(kind.values())
        shown = len(groups) if len(groups) <= _MOST_ALIKE else _EXAMPLES
        for first, *others in groups[:shown]:
            yield str(first)
            if others:
                yield f"  The same at {_list_places(others, first.file)}."
        if hidden := sum(map(len, groups[shown:])):
            yield f"  And {hidden} more that differ only in their figures."


def _list_places(mistakes: list[Mistake], file: str) -> str:
    shown = mistakes if len(mistakes) <= _MOST_PLACES else mistakes[:_EXAMPLES]
    places = ", ".join(
        each.place if each.file == file else f"{each.file}: {each.place}".rstrip(": ")
        for each in shown
    )
    hidden = len(mistakes) - len(shown)
    return f"{places} and {hidden} more" if hidden else places
