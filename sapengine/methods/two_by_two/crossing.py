"""The risk difference that just reaches a boundary."""

import math

import numpy as np

from sapengine.methods.two_by_two.limits import root
from sapengine.methods.two_by_two.scores import restricted_rates


def difference_to_cross(
    z: float, subjects_a: float, subjects_b: float, rate_b: float, margin: float = 0
) -> float | None:
    """A's rate minus B's at which the score statistic is `z`, if B has this rate. None if no rate in A gives it."""
    if not math.isfinite(z):
        return None
    if margin:
        return _with_margin(z, subjects_a, subjects_b, rate_b, margin)
    # With the pooled rate at B's plus share·d, the equation d² = k·pooled·(1 − pooled) is a quadratic in d.
    share, k = subjects_a / (subjects_a + subjects_b), z * z * (1 / subjects_a + 1 / subjects_b)
    leading, half_linear = 1 + k * share**2, k * share * (1 - 2 * rate_b) / 2
    reach = math.sqrt(half_linear**2 + leading * k * rate_b * (1 - rate_b))
    difference = (half_linear + math.copysign(reach, z)) / leading
    return difference if 0 <= rate_b + difference <= 1 and (difference or not z) else None


def _with_margin(z: float, subjects_a: float, subjects_b: float, rate_b: float, margin: float) -> float | None:
    def excess(rate_a: float) -> float:
        x, n_a, y, n_b = np.array([[subjects_a * rate_a], [subjects_a], [subjects_b * rate_b], [subjects_b]])
        a, b = (float(rates[0]) for rates in restricted_rates(x, n_a, y, n_b, margin))
        return rate_a - rate_b - margin - z * math.sqrt(max(a * (1 - a) / subjects_a + b * (1 - b) / subjects_b, 0))

    return root(excess, 0, 1) - rate_b if excess(0) < 0 < excess(1) else None
