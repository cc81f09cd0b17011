"""The work that a bench can start, and how a typed fragment or a scanned name finds it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from qcstation.bench.controller import Controller, JobRequest
from qcstation.bench.study_design import StudyRequest
from qcstation.records.as_text import local_time
from qcstation.records.studies import TITLES
from qcstation.records.tables import Batch


class Work(StrEnum):
    """A kind of work, as the list calls it."""

    RESUME = "Resume"
    NEW_BATCH = "New batch"
    ASSEMBLE = "Assemble"
    STUDY = "Gauge study"


@dataclass(frozen=True)
class Choice:
    """One piece of work, and the request that the operator's entries complete."""

    work: Work
    name: str
    about: str
    request: JobRequest
    other_names: tuple[str, ...] = ()
    """What a route card may call it: a drawing, the customer's part number or an order."""
    batch: Batch | None = None
    """The one to resume."""

    @cached_property
    def text(self) -> str:
        """All that a fragment is looked for in."""
        return " ".join((self.work, self.name, self.about, *self.other_names)).casefold()


def choices(controller: Controller, suggested: JobRequest) -> list[Choice]:
    """All the work there is. That on the suggested part or assembly comes first."""
    wanted = suggested.part or suggested.assembly
    return sorted(
        _all_choices(controller),
        key=lambda each: not wanted or wanted not in (each.request.part, each.request.assembly),
    )


def search(all_choices: Sequence[Choice], names: Sequence[str]) -> tuple[list[Choice], bool]:
    """The choices that hold every word of a name, best first, and whether the first is certain.

    It is certain if it alone has one of the names, whole. A fragment is never enough, since a
    scanner can cut a name short, and a card can be for a part that this station does not have.
    """
    folded = [name.casefold() for name in names]
    phrases = [name.split() for name in folded]
    found = [c for c in all_choices if any(all(w in c.text for w in words) for words in phrases)]
    if not any(phrases):
        return found, False

    def is_named(choice: Choice) -> bool:
        return any(name.casefold() in folded for name in (choice.name, *choice.other_names))

    named = list(filter(is_named, found))
    # Letter case counts only between names that differ in nothing else.
    if len({choice.name.casefold() for choice in named}) == 1:
        named = [choice for choice in named if choice.name in names] or named
    first = set(map(id, named))
    found.sort(key=lambda c: (id(c) not in first, not c.name.casefold().startswith(tuple(folded))))
    return found, len(named) == 1


def _all_choices(controller: Controller) -> Iterator[Choice]:
    station = controller.station
    batches, studies = controller.resumable()
    for batch in batches:
        order = batch.order_number
        about = _join_phrases(
            batch.part, order, batch.customer, f"opened {local_time(batch.time)[:10]}"
        )
        request = JobRequest(batch.part, batch.name)
        yield Choice(
            Work.RESUME, batch.name, about, request, (order,) if order else (), batch=batch
        )
    for study in studies:
        yield Choice(Work.RESUME, str(study), study.progress, JobRequest(study=study))
    for name, assembly in station.assemblies.items():
        yield Choice(Work.ASSEMBLE, name, assembly.description, JobRequest(assembly=name))
    for name, plan in station.plans.items():
        others = tuple(filter(None, (plan.drawing, plan.customer_part)))
        yield Choice(
            Work.NEW_BATCH, name, _join_phrases(plan.description, *others), JobRequest(name), others
        )
    if station.plans:
        purposes = {
            "type1": "One master, measured again and again",
            "rr": "Several parts, measured by several people",
        }
        for kind, title in TITLES.items():
            yield Choice(Work.STUDY, title, purposes[kind], JobRequest(study=StudyRequest(kind)))


def _join_phrases(*parts: str | None) -> str:
    return " · ".join(filter(None, parts))
