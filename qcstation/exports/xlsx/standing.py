"""A batch's standing in a workbook: the largest words of its first sheet, and atop every page."""

from collections.abc import Sequence

from qcstation.exports.content.sampling_summary import sampling_text
from qcstation.exports.xlsx.page import Page
from qcstation.exports.xlsx.styles import BAD, DOUBTFUL, GOOD, HEADLINE, Look
from qcstation.records.standing import Standing, Tone, count_headlines
from qcstation.records.stored_batch import StoredBatch

_TONES: dict[Tone, Look] = {"bad": BAD, "doubtful": DOUBTFUL, "good": GOOD}


def standing_look(standing: Standing) -> Look:
    return _TONES[standing.tone]


def headline(batches: Sequence[StoredBatch]) -> str:
    """The headline of one batch, or how many of several have each headline, the worst first."""
    if len(batches) > 1:
        return " · ".join(count_headlines(each.standing for each in batches)[1])
    return batches[0].standing.headline if batches else ""


def add_banner(page: Page, batches: Sequence[StoredBatch]) -> None:
    worst, _ = count_headlines(each.standing for each in batches)
    statement = "These are numbers of batches. The result of each follows."
    page.paragraph(headline(batches), _TONES[worst] + HEADLINE)
    page.paragraph(statement if batches[1:] else batches[0].standing.statement, _TONES[worst])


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
