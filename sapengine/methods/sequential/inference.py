"""What a trial's path says: conditional power while it runs, and stage-wise inference once it has stopped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sapengine.methods.common import MethodError
from sapengine.methods.sequential.integration import crossings
from sapengine.methods.sequential.numerics import probit, root

_FAR_BELOW = 100.0


@dataclass(frozen=True)
class AfterStopping:
    """Stage-wise inference. The estimate and its limits are values of E[Z] at the stopping look."""

    look: int
    p_value: float
    estimate: float
    lower: float
    upper: float


def conditional_power(
    z: float, now: float, later: Sequence[float], lower: Sequence[float], upper: Sequence[float]
) -> float:
    """The chance of crossing `upper` before `lower` at the `later` information, if the trend z/√now is the truth.

    What accrues from now on, less that trend, is a fresh trial under the null.
    """

    def afresh(bounds: Sequence[float]) -> list[float]:
        return [
            (bound - z * math.sqrt(amount / now)) * math.sqrt(amount / (amount - now))
            for bound, amount in zip(bounds, later, strict=True)
        ]

    chances = crossings([amount - now for amount in later], afresh(lower), afresh(upper)).upper()
    return min(float(chances.sum()), 1.0)


def stagewise(
    z: float,
    information: Sequence[float],
    lower: Sequence[float],
    upper: Sequence[float],
    two_sided: bool,
    confidence: float,
) -> AfterStopping:
    """Inference for a trial that passed between the bounds and stopped with z at the last of these looks.

    An outcome is more extreme if it crosses the upper boundary earlier, or gets as far with a larger z
    (Tsiatis, Rosner and Mehta 1984). Each limit, and the median-unbiased estimate, is the drift under which
    such outcomes have the required chance.
    """
    if not 0 < confidence < 1:
        raise MethodError("the confidence of an interval must lie between 0 and 1")
    if two_sided and z < 0:
        mirror = stagewise(-z, information, lower, upper, two_sided, confidence)
        return AfterStopping(mirror.look, mirror.p_value, -mirror.estimate, -mirror.upper, -mirror.lower)
    fractions = [amount / information[-1] for amount in information]
    lower, upper = [*lower, z], [*upper, z]
    tail = (1 - confidence) / 2

    def first_drift(score: float) -> float:
        """The least drift under which some look, taken alone, would be crossed with the chance Φ(score)."""
        return min((bound + score) / math.sqrt(fraction) for bound, fraction in zip(upper, fractions, strict=True))

    # By Bonferroni's inequality no limit lies below this drift.
    lowest = min(first_drift(probit(tail / len(fractions))), 0.0)
    paths = crossings(fractions, lower, upper, lowest)

    def drift_at(score: float) -> float:
        # The smaller of the two tails is the one known to full relative precision.
        if score > 0:
            return root(lambda drift: -probit(paths.missed(drift)) - score, first_drift(score))
        return root(lambda drift: probit(paths.upper(drift).sum()) - score, first_drift(score))

    # A grid laid about a drift far below 0, as a p-value of 1 asks for, may not reach the null.
    null = paths if lowest > -_FAR_BELOW else crossings(fractions, lower, upper)
    p_value = min((2 if two_sided else 1) * float(null.upper().sum()), 1.0)
    highest = drift_at(-probit(tail))
    paths.require_covered(highest)
    return AfterStopping(len(fractions) - 1, p_value, drift_at(0.0), drift_at(probit(tail)), highest)
