"""What every confidence interval needs: its critical value, and a way to invert a test."""

import math
from collections.abc import Callable
from fractions import Fraction

from scipy.special import erfinv, ndtri_exp

from sapengine.methods.common import MethodError
from sapengine.methods.two_by_two.arguments import log_of
from sapengine.methods.two_by_two.results import Estimate

# A ratio beyond exp(±300) is reported as unbounded.
LARGEST_LOG = 300.0


def log_tail(confidence: Fraction) -> float:
    """The log of the error allowed on each side."""
    return log_of((1 - confidence) / 2)


def critical_z(confidence: Fraction) -> float:
    if confidence < 0.5:
        return math.sqrt(2) * float(erfinv(float(confidence)))
    return -float(ndtri_exp(log_tail(confidence)))


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """A zero between two points where the function's signs differ, by Chandrupatla's (1997) method.

    SciPy's would serve, but importing `scipy.optimize` takes longer than all the rest of a small trial's analysis.
    """
    newest, opposite, at_newest, at_opposite = low, high, float(function(low)), float(function(high))
    if not (at_newest <= 0 <= at_opposite or at_opposite <= 0 <= at_newest):
        raise MethodError("a confidence limit cannot be computed for this table")
    share = 0.5
    while at_newest and at_opposite:
        trial = newest + share * (opposite - newest)
        value = float(function(trial))
        if (value > 0) == (at_newest > 0):
            dropped, at_dropped = newest, at_newest
        else:
            dropped, at_dropped, opposite, at_opposite = opposite, at_opposite, newest, at_newest
        newest, at_newest = trial, value
        least = (1e-17 + 1e-14 * abs(newest)) / 2 / (abs(opposite - newest) or math.ulp(0))
        if least >= 0.5:
            break
        # Interpolate only where the three points look like a monotone parabola; otherwise bisect.
        along = (newest - opposite) / (dropped - opposite)
        rise = (at_newest - at_opposite) / (at_dropped - at_opposite)
        share = 0.5
        if rise**2 < along and (1 - rise) ** 2 < 1 - along:
            near = at_newest / (at_opposite - at_newest) * at_dropped / (at_opposite - at_dropped)
            far = at_newest / (at_dropped - at_newest) * at_opposite / (at_dropped - at_opposite)
            share = min(max(near + (dropped - newest) / (opposite - newest) * far, least), 1 - least)
    return float(newest if abs(at_newest) < abs(at_opposite) else opposite)


def falling_root(function: Callable[[float], float], start: float) -> float:
    """Where a falling function of a log ratio crosses zero; infinite if it never does."""
    direction = 1 if function(start) > 0 else -1
    near, step = start, 0.5
    while abs(near) < LARGEST_LOG:
        far = max(-LARGEST_LOG, min(LARGEST_LOG, near + direction * step))
        if (function(far) > 0) != (direction > 0):
            return root(function, min(near, far), max(near, far))
        near, step = far, 2 * step
    return direction * math.inf


def beyond(excess: float, variance: float, z: float) -> float:
    """Positive where excess/√variance passes z. It stays finite where the variance vanishes."""
    return math.atan2(excess, math.sqrt(variance)) - math.atan(z)


def quotient(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.inf if top else math.nan


def log_wald(top: float, bottom: float, variance: Callable[[], float], confidence: Fraction) -> Estimate:
    """Normal limits for the log of a ratio. They do not exist where the ratio is 0, infinite or undefined."""
    value = quotient(top, bottom)
    if not (top and bottom):
        return Estimate(value, math.nan, math.nan)
    factor = math.exp(min(LARGEST_LOG, critical_z(confidence) * math.sqrt(max(0.0, variance()))))
    return Estimate(value, value / factor, value * factor)
