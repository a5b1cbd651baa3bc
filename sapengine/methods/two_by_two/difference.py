"""The risk difference, A minus B."""

import math
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from sapengine.methods.two_by_two.arguments import Number, one_of, probability
from sapengine.methods.two_by_two.difference_limits import exact_lower, score_lower
from sapengine.methods.two_by_two.limits import critical_z
from sapengine.methods.two_by_two.results import Estimate
from sapengine.methods.two_by_two.table import Floats, Strata, Table, informative

DifferenceMethod = Literal["miettinen_nurminen", "farrington_manning", "newcombe", "wald", "exact"]


def risk_difference(
    table: Table | Sequence[Table], method: DifferenceMethod = "miettinen_nurminen", confidence: Number = 0.95
) -> Estimate:
    """A's rate minus B's, with Mantel–Haenszel weights over strata. Every method but `exact` takes strata."""
    one_of(method, get_args(DifferenceMethod), "the method for a risk difference")
    level = probability(confidence, "the confidence")
    strata, z = informative(table), critical_z(level)

    def lower(facing: Strata) -> float:
        if method == "exact":
            return exact_lower(facing, level)
        if method == "wald":
            return _wald_lower(facing, z)
        if method == "newcombe":
            return _newcombe_lower(facing, z)
        return score_lower(facing, z, unbiased=method == "miettinen_nurminen")

    found = (strata.difference, lower(strata), -lower(strata.swap_arms()))
    return Estimate(*(max(-1.0, min(1.0, number)) + 0.0 for number in found))


def _wald_lower(strata: Strata, z: float) -> float:
    """Sato's (1989) variance, which for one table is the usual binomial one."""
    x, n_a, y, n_b = strata
    subjects = strata.subjects
    p = (n_a**2 * (y - n_b / 2) - n_b**2 * (x - n_a / 2)) / subjects**2
    q = (x * (n_b - y) + y * (n_a - x)) / (2 * subjects)
    variance = float((strata.difference * p + q).sum() / (n_a * n_b / subjects).sum() ** 2)
    return strata.difference - z * math.sqrt(max(0.0, variance))


def _newcombe_lower(strata: Strata, z: float) -> float:
    """Newcombe's (1998) hybrid of the arms' Wilson limits, stratified as by Yan and Su (2010)."""
    weights = strata.weights
    variance = 0.0
    # A's lower limit counts, and B's upper, which is one minus the lower limit for its non-events.
    for events, subjects in ((strata.x, strata.n_a), (strata.n_b - strata.y, strata.n_b)):
        limit = _wilson_lower(events / subjects, subjects, weights, z)
        variance += float(weights**2 @ (1 / subjects)) * limit * (1 - limit)
    return strata.difference - z * math.sqrt(max(0.0, variance))


def _wilson_lower(rates: Floats, subjects: Floats, weights: Floats, z: float) -> float:
    errors = weights * np.sqrt(rates * (1 - rates) / subjects)
    if not errors.any():
        errors = weights / np.sqrt(subjects)
    shrink = (z * math.sqrt(errors @ errors) / errors.sum()) ** 2 / subjects
    limits = (rates + shrink / 2 - np.sqrt(shrink * rates * (1 - rates) + shrink**2 / 4)) / (1 + shrink)
    return float(weights @ limits)
