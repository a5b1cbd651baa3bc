"""The product-limit curve (Kaplan and Meier 1958) and its median, as SAS PROC LIFETEST defines them."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sapengine.methods.common import MethodError
from sapengine.methods.models.arrays import Floats, Integers, follow_up, require_subjects
from sapengine.methods.models.contrast import critical_value

Transform = Literal["log_log", "linear", "log"]

# Wider than the rounding error of the running product, and narrower than any step of the curve.
_NEAR_HALF = 1e-9


@dataclass(frozen=True)
class Median:
    """Each is None where it cannot be estimated."""

    value: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """One entry for each distinct time, of event or censoring. The curve is 1 before the first of them.

    `at_risk` is the number just before the time, and `survival` the value from it until the next.
    """

    times: Floats
    survival: Floats
    at_risk: Integers
    events: Integers
    censored: Integers

    def median(self, confidence: float, transform: Transform = "log_log") -> Median:
        """The median, with the limits of Brookmeyer and Crowley (1982) from Greenwood's variance.

        The confidence set is the times at which the curve does not differ significantly from one half. Its limits are
        the first event time in the set and the next one after the last, each only if the curve is still above 0.
        """
        steps = (self.events > 0) & (self.survival > 0)
        times, survival = self.times[steps], self.survival[steps]
        at_risk, events = self.at_risk[steps], self.events[steps]
        relative_error = np.sqrt(np.cumsum(events / at_risk / (at_risk - events)))
        inside = np.flatnonzero(_distance_from_half(survival, transform) <= critical_value(confidence) * relative_error)
        lower = float(times[inside[0]]) if inside.size else None
        upper = float(times[inside[-1] + 1]) if inside.size and inside[-1] + 1 < times.size else None
        return Median(self._median(), lower, upper)

    def _median(self) -> float | None:
        """The first time below one half; where the curve rests at one half first, the middle of that stretch."""
        below = self.times[self.survival < 0.5]
        return float(self.times[self.survival <= 0.5][0] + below[0]) / 2 if below.size else None


def kaplan_meier(time: ArrayLike, event: ArrayLike) -> KaplanMeier:
    """One arm's curve. A subject censored at an event time is at risk at that time."""
    observed, had_event = follow_up(time, event)
    require_subjects(observed.size)
    times, position, leaving = np.unique(observed, return_inverse=True, return_counts=True)
    events = np.bincount(position[had_event], minlength=times.size)
    at_risk = np.cumsum(leaving[::-1])[::-1]
    survival: Floats = np.cumprod((at_risk - events) / at_risk, dtype=np.float64)
    near = np.flatnonzero(np.abs(survival - 0.5) < _NEAR_HALF)
    if near.size:
        survival[near] = _exactly_placed(at_risk[: near[0] + 1], events[: near[0] + 1])
    curve = KaplanMeier(times, survival, at_risk, events, leaving - events)
    for array in vars(curve).values():
        array.setflags(write=False)
    return curve


def _exactly_placed(at_risk: Integers, events: Integers) -> float:
    """The product limit in whole numbers, rounded so that it is 0.5 only if it is exactly one half."""
    above, below = Counter((at_risk - events).tolist()), Counter(at_risk.tolist())
    numerator, denominator = _product(list((above - below).elements())), _product(list((below - above).elements()))
    value = numerator / denominator
    if value == 0.5 and 2 * numerator != denominator:
        return math.nextafter(0.5, 2 * numerator > denominator)
    return value


def _product(factors: list[int]) -> int:
    """By halves, since a running product of many factors takes quadratic time."""
    half = len(factors) // 2
    return math.prod(factors) if half < 32 else _product(factors[:half]) * _product(factors[half:])


def _distance_from_half(survival: Floats, transform: Transform) -> Floats:
    """|g(S) − g(½)| / |S·g′(S)|, which the delta method compares with the relative standard error of S."""
    match transform:
        case "linear":
            return np.abs(1 - 0.5 / survival)
        case "log":
            return np.abs(np.log(2 * survival))
        case "log_log":
            distance: Floats = np.abs(np.log(-np.log2(survival)) * np.log(survival))
            return distance
    raise MethodError("the limits of a median are on the log_log, linear or log scale")
