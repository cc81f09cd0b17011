"""Whether a process reaches the capability that a customer asks for."""

from dataclasses import dataclass
from math import sqrt

from scipy.special import bdtrc, chdtri, ndtr

from qcstation.statistics.capability import Capability
from qcstation.statistics.indices import CONFIDENCE

PROCESS_PIECES = 125
MACHINE_PIECES = 50
FEWEST_PIECES = 30


@dataclass(frozen=True)
class Target:
    """The least Ppk of a process, or the least Cmk of a machine."""

    least: float
    machine: bool = False

    @property
    def index(self) -> str:
        return "Cmk" if self.machine else "Ppk"

    @property
    def pieces(self) -> int:
        """The size of the study that the target is meant for."""
        return MACHINE_PIECES if self.machine else PROCESS_PIECES

    def raised_for(self, n: int) -> float:
        """The index that a smaller study must reach to give the same assurance.

        For n pieces in place of N, the target grows by the root of q(N) / q(n). Here q(k) is the
        0.01 % point of chi-squared on k - 1 degrees of freedom, over k - 1.
        """

        def least_variance(count: int) -> float:
            return float(chdtri(count - 1, 1 - 0.0001)) / (count - 1)

        return self.least * sqrt(least_variance(self.pieces) / least_variance(min(n, self.pieces)))


@dataclass(frozen=True)
class CapabilityVerdict:
    """Capable, not capable, or None where the data cannot tell, with the reason."""

    capable: bool | None
    reason: str

    @property
    def words(self) -> str:
        return {True: "capable", False: "not capable", None: "the data cannot tell"}[self.capable]

    def __str__(self) -> str:
        return f"{self.words}: {self.reason}"


def judge_capability(result: Capability, target: Target) -> CapabilityVerdict:
    ppk, n, rejects = result.ppk, result.n, result.below + result.above
    asked = f"{target.least:.4f}".removesuffix("0").removesuffix("0")
    misfit = next((caveat.doubt for caveat in result.caveats if caveat.voids_index), None)
    is_low = ppk and ppk.value < target.least and (n >= target.pieces or ppk.upper < target.least)
    if is_low and not misfit:
        return CapabilityVerdict(False, f"{target.index} is below {asked}")
    allowed = 2 * ndtr(-3 * target.least)
    if rejects and bdtrc(rejects - 1, n, allowed) < 1 - CONFIDENCE:
        reason = f"{rejects} of {n} out of limits is too many for a {target.index} of {asked}"
        return CapabilityVerdict(False, reason)
    if not ppk:
        return CapabilityVerdict(None, f"there is no {target.index}")
    if misfit and ppk.value < target.least:
        return CapabilityVerdict(None, f"{target.index} is below {asked}, but {misfit}")
    if n < FEWEST_PIECES:
        return CapabilityVerdict(None, f"it takes {FEWEST_PIECES} pieces, and there are {n}")
    if ppk.value < (raised := target.raised_for(n)):
        reason = f"{n} pieces in place of {target.pieces} must reach {raised:.2f} to show {asked}"
        return CapabilityVerdict(None, reason)
    if doubts := [caveat.doubt for caveat in result.caveats if caveat.doubt]:
        return CapabilityVerdict(
            None, f"{target.index} reaches {asked}, but {' and '.join(doubts)}"
        )
    return CapabilityVerdict(True, f"{target.index} reaches {asked}")
