"""A batch's standing in a workbook: the largest words of its first sheet, and atop every page."""

from collections import Counter
from collections.abc import Sequence

from qcstation.exports.content.sampling_summary import sampling_text
from qcstation.exports.xlsx.page import Page
from qcstation.exports.xlsx.styles import BAD, DOUBTFUL, GOOD, HEADLINE, Look
from qcstation.records.standing import Standing
from qcstation.records.stored_batch import StoredBatch

_WORST_FIRST = (BAD, DOUBTFUL, GOOD)


def standing_look(standing: Standing) -> Look:
    """Green is for a batch that conforms and is released, and for no other."""
    if standing.conformity == "rejected":
        return BAD
    return GOOD if standing.released and standing.conformity == "conforming" else DOUBTFUL


def headline(batches: Sequence[StoredBatch]) -> str:
    """The headline of one batch, or how many of several have each headline, the worst first."""
    if len(batches) == 1:
        return batches[0].standing.headline
    counts = Counter(each.headline for each in _worst_first(batches))
    return " · ".join(f"{count} {words}" for words, count in counts.items())


def add_banner(page: Page, batches: Sequence[StoredBatch]) -> None:
    worst = _worst_first(batches)[0]
    statement = "These are numbers of batches. The result of each follows."
    page.paragraph(headline(batches), standing_look(worst) + HEADLINE)
    page.paragraph(statement if batches[1:] else worst.statement, standing_look(worst))


def decision_text(stored: StoredBatch) -> str:
    """How much of a batch was measured, and who released or rejected it."""
    sentences = [sampling] if (sampling := sampling_text(stored)) else []
    if decision := stored.decision:
        when = decision.time[:16].replace("T", " ")
        signed = f", signed with key {stored.signature.key_id}" if stored.signature else ""
        reason = f": {decision.reason}" if decision.reason else ""
        what = stored.state.capitalize()
        sentences.append(f"{what} by {decision.person}, {when} UTC{signed}{reason}.")
    return " ".join(sentences)


def _worst_first(batches: Sequence[StoredBatch]) -> list[Standing]:
    standings = (each.standing for each in batches)
    return sorted(standings, key=lambda each: _WORST_FIRST.index(standing_look(each)))
