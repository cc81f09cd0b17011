"""From the verdicts of a lot's sample to the decision on the lot."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from qcstation.inspection.sampling import LotPlan
from qcstation.inspection.verdicts import Verdict
from qcstation.text import count_of

Decision = Literal["accept", "reject"]


class Measurement(NamedTuple):
    """One recorded piece, as a lot's sample sees it."""

    piece: int
    verdict: Verdict
    void: bool = False
    replaces: int | None = None


@dataclass(frozen=True)
class LotResult:
    """How far a lot's sample has come. The sample is the first pieces that were measured."""

    plan: LotPlan
    quantity: int | None
    good: int = 0
    defective: int = 0
    undecided: int = 0
    further: int = 0
    """Pieces after the sample. They cannot change the decision."""
    further_not_passed: int = 0
    void_rejects: int = 0
    """How many of the defective pieces were voided, and count all the same."""
    size_due: int = 0
    """The sample that the quantity calls for. An amended one can outgrow the plan's."""

    @property
    def sampled(self) -> int:
        return self.good + self.defective + self.undecided

    @property
    def left(self) -> int:
        return self.plan.size - self.sampled

    @property
    def decision(self) -> Decision | None:
        """What the whole sample will decide, however its other pieces turn out."""
        if self.defective >= self.plan.reject:
            return "reject"
        return None if self.why_undecided else "accept"

    @property
    def why_undecided(self) -> str | None:
        """What keeps a lot that is not rejected from being accepted."""
        plan = self.plan
        if self.quantity and self.sampled + self.further > self.quantity:
            return f"more pieces were measured than its quantity of {self.quantity}"
        if self.size_due > plan.size:
            return f"its amended quantity of {self.quantity} calls for a sample of {self.size_due}"
        certain = self.good >= plan.size - plan.accept
        if self.left and (not certain or plan.size == self.quantity):
            return f"{count_of(self.left, 'piece')} still to be measured"
        if not certain:
            return f"{count_of(self.undecided, 'piece')} of the sample in doubt"
        if plan.discontinued:
            return "5 lots were rejected on tightened inspection, and corrective action is due"
        return None

    def plus(self, verdict: Verdict) -> "LotResult":
        """The result with one more piece of the lot."""
        if not self.left:
            not_passed = self.further_not_passed + (verdict is not Verdict.PASS)
            return replace(self, further=self.further + 1, further_not_passed=not_passed)
        if verdict is Verdict.PASS:
            return replace(self, good=self.good + 1)
        if verdict is Verdict.FAIL:
            return replace(self, defective=self.defective + 1)
        return replace(self, undecided=self.undecided + 1)

    @property
    def outcome(self) -> str:
        return {"accept": "accepted", "reject": "rejected", None: "not decided"}[self.decision]

    @property
    def findings(self) -> str:
        """What was measured and found, with all that qualifies the decision."""
        words = [f"{self.sampled} of a sample of {self.plan.size} measured"]
        voided = f" ({self.void_rejects} later voided)" if self.void_rejects else ""
        words.append(f"{self.defective} defective{voided}")
        if self.undecided:
            words.append(f"{self.undecided} in doubt")
        if self.further:
            words.append(f"{self.further} more measured after it")
        if self.further_not_passed:
            words.append(f"of which {self.further_not_passed} did not pass")
        return ", ".join(words)

    def __str__(self) -> str:
        why = "" if self.decision else f" ({self.why_undecided})"
        return f"Lot {self.outcome}{why}: {self.findings}"


def judge_lot(
    plan: LotPlan, quantity: int | None, measurements: Iterable[Measurement]
) -> LotResult:
    """The result of a lot from all its pieces in order, void ones too.

    A void can take only a good piece out of the sample. A reject stays defective whatever it shows
    later, and an undecided piece keeps its place until it is measured again. Otherwise any lot
    could be accepted by choosing among its pieces.
    """
    places: list[Measurement | None] = []
    place_of_void: dict[int | None, int] = {}
    for each in measurements:
        place = place_of_void.get(each.replaces)
        # A later piece may have moved up for a void one, and only a reject may push it out again.
        if place is None or not (places[place] or each.verdict is Verdict.FAIL):
            place = len(places)
            places.append(None)
        first = places[place]
        stays_defective = first and first.verdict is Verdict.FAIL
        if not stays_defective and not (each.void and each.verdict is Verdict.PASS):
            places[place] = each
        if each.void:
            place_of_void[each.piece] = place

    pieces = [each for each in places if each]
    verdicts = [each.verdict for each in pieces[: plan.size]]
    further = pieces[plan.size :]
    return LotResult(
        plan,
        quantity,
        good=verdicts.count(Verdict.PASS),
        defective=verdicts.count(Verdict.FAIL),
        undecided=verdicts.count(Verdict.UNDECIDED),
        further=len(further),
        further_not_passed=sum(each.verdict is not Verdict.PASS for each in further),
        void_rejects=sum(e.void and e.verdict is Verdict.FAIL for e in pieces[: plan.size]),
    )
