"""One-look sizes by normal theory. A design's maximum and expected sizes are multiples of them."""

import math
from dataclasses import dataclass
from typing import Self

from sapengine.methods.common import Alternative, MethodError
from sapengine.methods.sequential.numerics import Number, critical_z, log


@dataclass(frozen=True)
class Effect:
    """An assumed effect of A against B. Information is subjects in both arms, or events for a hazard ratio."""

    alternative: Alternative
    assumed: float  # this and the null value are logarithms for a ratio
    null: float
    unit_error: float  # the estimate's standard error at one unit of information
    is_ratio: bool

    @classmethod
    def difference(
        cls, difference: Number, sd: Number, alternative: Alternative, allocation: Number = 1, margin: Number = 0
    ) -> Self:
        """A difference in means with a known, common standard deviation. `allocation` is A's size over B's."""
        if not (1e-100 < sd < 1e100 and -1e100 < difference < 1e100 and -1e100 < margin < 1e100):
            raise MethodError("the standard deviation must be positive, and it and the difference of ordinary size")
        return cls(alternative, float(difference), float(margin), float(sd) * _imbalance(allocation), is_ratio=False)

    @classmethod
    def hazard_ratio(cls, ratio: Number, alternative: Alternative, allocation: Number = 1, margin: Number = 1) -> Self:
        """A hazard ratio, by the approximation of Schoenfeld (1981). `margin` is the ratio under the null."""
        if not (1e-100 < ratio < 1e100 and 1e-100 < margin < 1e100):
            raise MethodError("a hazard ratio and its margin must be positive, and of ordinary size")
        return cls(alternative, log(ratio), log(margin), _imbalance(allocation), is_ratio=True)

    @property
    def _direction(self) -> int:
        two_sided_and_lower = self.alternative == "two_sided" and self.assumed < self.null
        return -1 if self.alternative == "less" or two_sided_and_lower else 1

    def drift(self, information: Number) -> float:
        """E[Z] at this information: negative if the effect lies against a one-sided alternative."""
        return self._direction * (self.assumed - self.null) * math.sqrt(information) / self.unit_error

    def information(self, alpha: Number, power: Number) -> float:
        """What a one-look trial needs, unrounded. Power counts the effect's side alone."""
        if not 0 < alpha < power < 1:
            raise MethodError("the power must be above α and below 1, and α above 0")
        if self.drift(1) < 1e-100:
            raise MethodError("the assumed effect does not lie in the alternative, so no size gives this power")
        z_alpha = critical_z(log(alpha / 2 if self.alternative == "two_sided" else alpha))
        return ((z_alpha + critical_z(log(1 - power))) / self.drift(1)) ** 2

    def at_boundary(self, z: float, information: Number) -> float | None:
        """The estimate that just reaches this boundary (on the effect's side, if two-sided); None if none does."""
        estimate = self.null + self._direction * z * self.unit_error / math.sqrt(information)
        if self.is_ratio:
            return math.exp(estimate) if abs(estimate) < 700 else None
        return estimate if math.isfinite(estimate) else None


def _imbalance(allocation: Number) -> float:
    """√(1/a + 1/b), for arms that hold the shares a and b of the trial."""
    if not 1e-100 < allocation < 1e100:
        raise MethodError("the allocation ratio must be positive, and of ordinary size")
    return float(1 + allocation) / math.sqrt(allocation)
