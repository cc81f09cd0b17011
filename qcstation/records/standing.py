"""A batch's standing: what its records allow anyone to claim, in the words that all outputs use.

A release needs a reason because of the same list that qualifies a report.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, get_args

from sqlalchemy import ColumnElement, case, func, select, true
from sqlalchemy.orm import Mapped
from sqlmodel import col

from qcstation.inspection.lot_result import LotResult
from qcstation.inspection.sampling import Sampling
from qcstation.inspection.verdicts import Verdict
from qcstation.records.delivery import (
    disposed_as,
    imported_pieces,
    is_delivered,
    is_undisposed,
)
from qcstation.records.encoding import from_json
from qcstation.records.events import (
    CANCELLED,
    REDO,
    FileImported,
    PieceDisposed,
    PieceFlagged,
    PieceVoided,
    ReadingWithdrawn,
    SamplesMissed,
)
from qcstation.records.imports import unfinished_import
from qcstation.records.lots import interrupted_rejects, lot_result, sampling_of
from qcstation.records.queries import (
    Records,
    State,
    flagged_for_drift,
    in_batch,
    plan_of,
    valid_pieces,
    valid_readings,
)
from qcstation.records.rejects import awaiting_remeasurement
from qcstation.records.tables import Batch, Event, Piece, Reading
from qcstation.text import count_of

Conformity = Literal["conforming", "qualified", "rejected"]
Tone = Literal["bad", "doubtful", "good"]


@dataclass(frozen=True)
class Reservation:
    """One thing that keeps a batch from simply conforming."""

    text: str
    """A phrase that can follow "The batch has"."""
    needs_reason: bool = True
    """Whether a release has to give a reason because of it."""
    of_delivery: bool = True
    """Whether it bears on the pieces that are delivered, and not only on those held back."""


@dataclass(frozen=True)
class Standing:
    """What may be said of a whole batch."""

    state: State
    reservations: tuple[Reservation, ...]
    measured: int
    """The number of valid pieces."""
    delivered: int
    """How many of those are delivered, as `is_delivered` selects them."""
    unmeasured: int | None
    """How many more the lot has. None for samples from a lot of unknown size."""
    lot: LotResult | None
    retests: int
    voided_rejects: int
    """Pieces that had not passed, were voided with a reason, and were not measured again."""
    scope: str = "valid piece"
    """What a claim of conformity is about."""

    @property
    def released(self) -> bool:
        return self.state == "released"

    @property
    def conformity(self) -> Conformity:
        sample_rejects = self.lot and self.lot.decision == "reject"
        if self.state == "rejected" or (sample_rejects and not self.released):
            return "rejected"
        return "qualified" if self.reservations else "conforming"

    @property
    def tone(self) -> Tone:
        """How to colour it. Only a batch that conforms and is released may look good."""
        if self.conformity == "rejected":
            return "bad"
        return "good" if self.released and not self.reservations else "doubtful"

    @property
    def doubts(self) -> list[str]:
        """What stands in the way of a release without a reason."""
        return [each.text for each in self.reservations if each.needs_reason]

    @property
    def quantity(self) -> int | None:
        """The number of pieces in the delivery, measured or not, if the records show it."""
        return None if self.unmeasured is None else self.delivered + self.unmeasured

    def of_delivery(self) -> "Standing":
        """The standing of the delivered pieces alone, for a certificate or the label of a bin."""
        reservations = tuple(each for each in self.reservations if each.of_delivery)
        return replace(self, reservations=reservations, voided_rejects=0, scope="piece delivered")

    @property
    def headline(self) -> str:
        """The standing in a few capitals, which are true even if nothing else is read."""
        if self.conformity == "rejected":
            return "REJECTED" if self.state == "rejected" else "REJECTED BY SAMPLE"
        if not self.released:
            return "NOT RELEASED, WITH RESERVATIONS" if self.reservations else "NOT RELEASED"
        if self.reservations:
            return "RELEASED WITH RESERVATIONS"
        return "RELEASED, CONFORMING" if self.unmeasured == 0 else "RELEASED, ACCEPTED BY SAMPLE"

    @property
    def reservations_text(self) -> str:
        found = "; ".join(each.text for each in self.reservations)
        return f"The batch has {found}." if found else ""

    @property
    def statement(self) -> str:
        """The sentences that follow the headline. Only a conforming batch's make a claim."""
        if self.conformity == "rejected":
            return f"No piece of this batch may be delivered. {self.reservations_text}".rstrip()
        if self.reservations:
            return self.reservations_text
        if self.unmeasured != 0:
            return (
                f"The lot is accepted on a sample: the {count_of(self.measured, 'piece')} measured"
                " met the limits. Nothing is claimed for any single piece that was not measured."
            )
        claim = f"Every {self.scope} conforms to the limits."
        if self.voided_rejects:
            pieces = count_of(self.voided_rejects, "void piece")
            return f"{claim} That leaves out {pieces} that had not passed."
        return claim

    def __str__(self) -> str:
        return f"{self.headline}. {self.statement}"


@dataclass(frozen=True)
class _Rules:
    """The part of a plan that can be read even if a newer bench wrote it."""

    judging_rules: int = 1


def standing_of(records: Records, batch: Batch) -> Standing:
    """Works out the standing of a batch from its records as they are."""
    # Lists show many batches, and most have few kinds of event, so the others are not asked about.
    query = select(col(Event.kind)).where(*in_batch(Event, batch)).distinct()
    kinds = set(records.connection.scalars(query))
    sampling, lot = sampling_of(batch), lot_result(records, batch)
    counts = _count_pieces(records, batch, kinds) + _count_from_events(records, batch, kinds)
    unmeasured = _unmeasured(sampling, counts["valid"])
    reservations = [*_about_sampling(lot, counts, unmeasured), *_about_pieces(counts)]
    if not lot and sampling.quantity and counts["delivered"] > sampling.quantity:
        text = f"{counts['delivered']} pieces for delivery, but a quantity of {sampling.quantity}"
        reservations.append(Reservation(text, needs_reason=False))
    if FileImported.kind in kinds and (unfinished := unfinished_import(records, batch)):
        reservations.insert(0, Reservation(f"only {unfinished.progress}"))
    return Standing(
        state=records.state(batch),
        reservations=tuple(reservations),
        measured=counts["valid"],
        delivered=counts["delivered"],
        unmeasured=unmeasured,
        lot=lot,
        retests=counts["retest"],
        voided_rejects=counts["voided"],
        scope="valid piece" if counts["delivered"] == counts["valid"] else "piece for delivery",
    )


def count_headlines(standings: Iterable[Standing]) -> tuple[Tone, list[str]]:
    """The worst tone among several batches, and how many have each headline, the worst first."""
    worst_first = sorted(standings, key=lambda each: get_args(Tone).index(each.tone))
    counts = Counter(each.headline for each in worst_first)
    return worst_first[0].tone, [f"{count} {headline}" for headline, count in counts.items()]


def _count_pieces(records: Records, batch: Batch, kinds: set[str]) -> Counter[str]:
    """The number of valid pieces of each sort that the standing speaks of, in one pass."""
    passed = col(Piece.verdict) == Verdict.PASS.value
    sorts: dict[str, ColumnElement[bool]] = {"delivered": passed, "not passed": ~passed}
    is_open: ColumnElement[bool] = true()
    if PieceDisposed.kind in kinds:
        is_open, sorts["delivered"] = is_undisposed(batch), is_delivered(batch)
        sorts["rework"] = disposed_as(batch, "rework")
        sorts["concession"] = disposed_as(batch, "concession")
    sorts["open reject"] = is_open & (col(Piece.verdict) == Verdict.FAIL.value)
    sorts["undecided"] = is_open & (col(Piece.verdict) == Verdict.UNDECIDED.value)
    sorts["outside"] = is_open & passed & _has_reading_outside(batch)
    if PieceFlagged.kind in kinds:
        sorts["drift"] = sorts["delivered"] & flagged_for_drift(batch)
    if FileImported.kind in kinds:
        sorts["imported"] = sorts["delivered"] & col(Piece.piece).in_(imported_pieces(batch))
    sums = (func.count(case((condition, 1))) for condition in sorts.values())
    row = records.connection.execute(select(func.count(), *sums).where(*valid_pieces(batch))).one()
    return Counter(dict(zip(("valid", *sorts), row, strict=True)))


def _has_reading_outside(batch: Batch) -> ColumnElement[bool]:
    """Selects graded pieces by their flag. The first rules raised none inside a guard band."""
    flagged = col(Piece.flag).is_not(None)
    with suppress(ValueError):  # `plan_of` says that the plan is unreadable
        if not batch.scheme or from_json(_Rules, batch.plan).judging_rules > 1:
            return flagged
    plan = plan_of(batch)
    for each in plan.characteristics:
        if plan.sorting_on(each) and each.guard.outside and each.limits:
            outside = ~col(Reading.value).between(each.limits.lower, each.limits.upper)
            own = (*valid_readings(batch), col(Reading.characteristic) == each.name, outside)
            pieces = select(col(Reading.piece)).where(
                *own, col(Reading.verdict) != Verdict.PASS.value
            )
            return flagged | col(Piece.piece).in_(pieces)
    return flagged


def _count_from_events(records: Records, batch: Batch, kinds: set[str]) -> Counter[str]:
    counts = Counter(interrupted=len(interrupted_rejects(records, batch)))
    if kinds & {PieceVoided.kind, ReadingWithdrawn.kind}:
        counts += _count_taken_back(records, batch)
        counts["retest"] = counts["redone"] + counts["remeasured"]
        counts["awaited"] = len(awaiting_remeasurement(records, batch))
    if SamplesMissed.kind in kinds:
        missed = records.events_of(batch, SamplesMissed)
        counts["missed"] = sum(event.missed.count for _, event in missed)
    return counts


def _count_taken_back(records: Records, batch: Batch) -> Counter[str]:
    """Sorts the pieces and readings that had not passed and were taken back.

    Redo asks for no reason, and a void does. A void piece is a retest if its serial was measured
    again, unless it had been reworked.
    """
    corrections = records.corrections(batch)

    def selected(key: Mapped[int] | Mapped[int | None], *where: ColumnElement[bool]) -> set[int]:
        return set(records.connection.scalars(select(key).where(*where)))

    def not_passed(model: type[Piece | Reading]) -> list[ColumnElement[bool]]:
        verdicts = Verdict.FAIL.value, Verdict.UNDECIDED.value
        return [*in_batch(model, batch), col(model.verdict).in_(verdicts)]

    counts: Counter[str] = Counter()
    if withdrawals := corrections.withdrawals:
        readings = selected(col(Reading.seq), *not_passed(Reading)) & withdrawals.keys()
        counts["redone"] = sum(withdrawals[seq].reason in (REDO, CANCELLED) for seq in readings)
    if voids := corrections.voids:
        pieces = selected(col(Piece.piece), *not_passed(Piece)) & voids.keys()
        redone = {piece for piece in pieces if voids[piece].reason in (REDO, CANCELLED)}
        counts["redone"] += len(redone)
        if pieces := pieces - redone:
            own, replaces = in_batch(Piece, batch), col(Piece.replaces)
            replaced = selected(replaces, *own, replaces.is_not(None))
            reworked = selected(col(Piece.piece), *own, disposed_as(batch, "rework"))
            counts["remeasured"] = len((pieces & replaced) - reworked)
            counts["voided"] = len(pieces - replaced)
    return counts


def _unmeasured(sampling: Sampling, measured: int) -> int | None:
    if sampling.quantity:
        return max(sampling.quantity - measured, 0)
    return None if sampling.lot or sampling.patrol else 0


def _about_sampling(
    lot: LotResult | None, counts: Counter[str], unmeasured: int | None
) -> Iterator[Reservation]:
    """Only a lot plan that accepts, and found nothing wrong, vouches for unmeasured pieces."""
    if lot and lot.decision == "reject":
        yield Reservation(f"a sample that rejects the lot ({lot.findings})")
    elif lot and not lot.decision:
        yield Reservation(f"a sample that has not accepted the lot ({lot.why_undecided})")
    elif lot and unmeasured != 0 and (lot.defective or lot.undecided or lot.further_not_passed):
        text = f"a sample that accepts the lot, though not all of it passed ({lot.findings})"
        yield Reservation(text, needs_reason=False)
    elif not lot and unmeasured != 0 and (measured := counts["valid"]):
        text = f"only samples measured, {count_of(measured, 'piece')} in all"
        if unmeasured:
            text = f"only {measured} of its {measured + unmeasured} pieces measured"
        if counts["not passed"]:
            text += f", of which {counts['not passed']} did not pass"
        yield Reservation(text, needs_reason=False)
    if missed := counts["missed"]:
        yield Reservation(count_of(missed, "missed sample"), needs_reason=False)


def _about_pieces(counts: Counter[str]) -> Iterator[Reservation]:
    def some(sort: str, noun: str, rest: str = "", **how: bool) -> Iterator[Reservation]:
        if counts[sort]:
            yield Reservation(f"{count_of(counts[sort], noun)} {rest}".rstrip(), **how)

    yield from some("open reject", "open reject", of_delivery=False)
    yield from some("undecided", "undecided piece", of_delivery=False)
    yield from some("rework", "piece", "still to be reworked", of_delivery=False)
    unexplained = bool(counts["redone"])
    yield from some("retest", "retest", "of a piece that had not passed", needs_reason=unexplained)
    yield from some("interrupted", "unfinished piece", "with a failed reading", of_delivery=False)
    yield from some("outside", "piece", "passed with a reading outside the limits")
    yield from some("drift", "piece", "flagged for gauge drift")
    yield from some("awaited", "piece", "still to be measured again", of_delivery=False)
    yield from some("concession", "piece", "accepted by concession", needs_reason=False)
    yield from some("imported", "piece", "imported from a file", needs_reason=False)
    if not counts["valid"]:
        yield Reservation("no valid pieces")
    elif not counts["delivered"]:
        yield Reservation("no piece fit to deliver")
