"""The verdict on a gauge study, for the screen and for the report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from qcstation.statistics.as_text import GrrRating, grr_rating
from qcstation.statistics.study_rr import GaugeRR
from qcstation.statistics.study_type1 import Type1Result

Rating = GrrRating | Literal["capable", "not capable", "not judged"]


@dataclass(frozen=True)
class StudyVerdict:
    """The worst of a study's ratings, and whether a doubt or a warning qualifies it."""

    rating: Rating
    has_reservations: bool

    def __str__(self) -> str:
        return f"{self.rating}, with reservations" if self.has_reservations else self.rating

    @property
    def is_good(self) -> bool:
        return self.rating in ("acceptable", "capable") and not self.has_reservations

    @property
    def is_bad(self) -> bool:
        return self.rating in ("not acceptable", "not capable")


def judge_study(result: GaugeRR | Type1Result, doubts: Sequence[str]) -> StudyVerdict:
    """`doubts` are what the records hold against the study, such as a drift of its gauge."""
    rating = _rating(result)
    is_usable = rating in ("acceptable", "capable", "marginal")
    return StudyVerdict(rating, is_usable and bool(doubts or result.reasons or result.warnings))


def _rating(result: GaugeRR | Type1Result) -> Rating:
    if isinstance(result, GaugeRR):
        shares = [s for s in (result.percent_grr, result.percent_tolerance) if s is not None]
        return grr_rating(max(shares)) if shares else "not judged"
    if result.capable is None:
        return "not judged"
    return "capable" if result.capable else "not capable"
