"""Normal scores, logarithms of exact levels, and the root finder that the rest of the package shares."""

import math
from collections.abc import Callable
from fractions import Fraction

from scipy.special import ndtr, ndtri, ndtri_exp

from sapengine.methods.common import MethodError

Number = Fraction | float


def log(value: Number) -> float:
    """The logarithm, also of 0 and of a fraction too small for floating point."""
    if value == 0:
        return -math.inf
    if isinstance(value, Fraction) and float(value) < 1e-300:
        return math.log(value.numerator) - math.log(value.denominator)
    return math.log(value)


def upper_tail(z: float) -> float:
    return float(ndtr(-z))


def critical_z(log_tail: float) -> float:
    """The z whose upper tail has this logarithm."""
    return 0.0 - float(ndtri_exp(min(log_tail, 0.0)))


def probit(chance: float) -> float:
    """The normal quantile. On this scale a crossing chance is nearly linear in a drift or a boundary."""
    return float(ndtri(min(chance, 1.0)))


def root(rising: Callable[[float], float], start: float, low: float = -math.inf, high: float = math.inf) -> float:
    """Where a rising function, of slope near 1, is zero; `low` or `high` if it is not zero between them.

    Secant steps need no bracket to begin with, and few values, each of which costs a pass over all the looks.
    Bisection takes over when they falter. The function may be infinite far from its root.
    """
    x = min(max(start, low), high)
    value, slope, reach = rising(x), 1.0, 2.0
    left, right = -math.inf, math.inf
    step = earlier_step = math.inf
    for _ in range(300):
        if value == 0 or x == (high if value < 0 else low):
            return x
        left, right = (x, right) if value < 0 else (left, x)
        secant = -value / slope
        tolerance = 1e-12 * max(10.0, abs(x))
        if abs(secant) < tolerance:
            return min(max(x + secant, low), high)
        if right - left < tolerance:
            return x
        if right - left == math.inf:
            following = min(max(x + secant, x - reach, low), x + reach, high)
            reach *= 2
        elif left < x + secant < right and abs(secant) < abs(earlier_step) / 2:
            following = x + secant
        else:
            following = (left + right) / 2
        earlier_step, step = step, following - x
        x, earlier_value, value = following, value, rising(following)
        measured = (value - earlier_value) / step
        slope = measured if 0 < measured < math.inf else slope / 2
    raise MethodError("the equation that defines this stopping rule has no solution that can be computed")
