"""What every t and Wald analysis returns: a contrast to test and bound, or the reason that there is none."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from sapengine.methods.common import Alternative, MethodError

_UNDERFLOW = 1e-280


@dataclass(frozen=True)
class Significance:
    """A test's outcome. `z` is the normal deviate with the statistic's tail area, and has the statistic's sign."""

    statistic: float
    z: float
    p_value: float
    log_p_value: float


@dataclass(frozen=True)
class Interval:
    lower: float
    upper: float


@dataclass(frozen=True)
class NotEstimable:
    """No test and no interval, and why. `estimate` is given only where it exists but its standard error does not."""

    reason: str
    notes: tuple[str, ...] = ()
    estimate: float | None = None


@dataclass(frozen=True)
class Contrast:
    """A minus B, as a difference or the logarithm of a ratio. With no degrees of freedom its law is normal, else t."""

    estimate: float
    standard_error: float
    degrees_of_freedom: float | None = None
    notes: tuple[str, ...] = ()

    def test(self, alternative: Alternative, null: float = 0.0) -> Significance:
        """Test that the contrast is `null`, which is on the estimate's own scale."""
        return significance((self.estimate - null) / self.standard_error, alternative, self.degrees_of_freedom)

    def interval(self, confidence: float) -> Interval:
        """The two-sided interval with equal tails."""
        half_width = critical_value(confidence, self.degrees_of_freedom) * self.standard_error
        return Interval(self.estimate - half_width, self.estimate + half_width)

    def bound(self, alternative: Alternative, level: float) -> float:
        """The null value at which the one-sided test has p = `level`: a lower bound for `greater`, else an upper."""
        if alternative == "two_sided" or not 0 < level < 1:
            raise MethodError("a confidence bound needs a one-sided alternative and a level between 0 and 1")
        distance = _upper_quantile(level, self.degrees_of_freedom) * self.standard_error
        return self.estimate - distance if alternative == "greater" else self.estimate + distance


def critical_value(confidence: float, degrees_of_freedom: float | None = None) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    if not 0 < confidence < 1:
        raise MethodError("a confidence level must lie between 0 and 1")
    return _upper_quantile((1 - confidence) / 2, degrees_of_freedom)


def significance(statistic: float, alternative: Alternative, degrees_of_freedom: float | None = None) -> Significance:
    """Refer a statistic to the normal law, or to Student's."""
    if not abs(statistic) < (1e150 if degrees_of_freedom is None else math.inf):
        raise MethodError("the estimate is too many standard errors from the null value to compute a p-value")
    if degrees_of_freedom is None:
        z, log_tail = statistic, float(special.log_ndtr(-abs(statistic)))
    else:
        log_tail = _log_student_tail(abs(statistic), degrees_of_freedom)
        z = math.copysign(float(special.ndtri_exp(log_tail)), statistic)
    if alternative == "two_sided":
        log_p = min(0.0, log_tail + math.log(2))
    elif (statistic > 0) == (alternative == "greater"):
        log_p = log_tail
    else:
        log_p = math.log1p(-math.exp(log_tail))
    return Significance(statistic, z, math.exp(log_p), log_p)


def _upper_quantile(tail: float, degrees_of_freedom: float | None) -> float:
    return -float(special.ndtri(tail) if degrees_of_freedom is None else special.stdtrit(degrees_of_freedom, tail))


def _log_student_tail(t: float, degrees_of_freedom: float) -> float:
    """log P(T > t) for t ≥ 0, also where the probability itself underflows."""
    tail = float(special.stdtr(degrees_of_freedom, -t))
    if tail > _UNDERFLOW:
        return math.log(tail)
    # The tail is ½·Iₓ(a, ½) = xᵃ / (2a·B(a, ½)) · ∫ e⁻ˢ / √(1 − x·e^(−s/a)) ds, with a = ν/2 and x = ν/(ν + t²).
    # This far out the root hardly varies with s, so a short Gauss–Laguerre rule reaches full precision.
    a = degrees_of_freedom / 2
    log_x = -np.logaddexp(0, 2 * math.log(t) - math.log(degrees_of_freedom))
    nodes, weights = special.roots_laguerre(8)
    integral = weights @ (-np.expm1(log_x - nodes / a)) ** -0.5
    return float(a * log_x - math.log(2 * a) - special.betaln(a, 0.5) + math.log(integral))
