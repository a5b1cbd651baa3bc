"""The risk ratio, A over B."""

import math
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from sapengine.methods.two_by_two.arguments import Number, one_of, probability
from sapengine.methods.two_by_two.limits import beyond, critical_z, falling_root, log_wald, quotient
from sapengine.methods.two_by_two.results import Estimate
from sapengine.methods.two_by_two.table import Strata, Table, informative

RatioMethod = Literal["miettinen_nurminen", "wald"]


def risk_ratio(
    table: Table | Sequence[Table], method: RatioMethod = "miettinen_nurminen", confidence: Number = 0.95
) -> Estimate:
    """A's rate over B's; over strata, the Mantel–Haenszel ratio.

    `wald` has Greenland and Robins's (1985) variance for its logarithm, which for one table is Katz's.
    """
    one_of(method, get_args(RatioMethod), "the method for a risk ratio")
    level = probability(confidence, "the confidence")
    x, n_a, y, n_b = strata = informative(table)
    top, bottom = float((x * n_b / strata.subjects).sum()), float((y * n_a / strata.subjects).sum())
    if method == "wald":
        spread = float(((x * n_a * (n_b - y) + y * n_b * (n_a - x)) / strata.subjects**2).sum())
        return log_wald(top, bottom, lambda: spread / (top * bottom), level)
    z, value = critical_z(level), quotient(top, bottom)
    lower, upper = _score_lower(strata, z), quotient(1, _score_lower(strata.swap_arms(), z))
    return Estimate(value, min(lower, value), max(upper, value))


def _score_lower(strata: Strata, z: float) -> float:
    """The ratio at which Miettinen and Nurminen's (1985) score statistic equals z."""
    x, n_a, y, n_b = strata
    weights, subjects = strata.weights, strata.subjects
    risk_a, risk_b = float(weights @ (x / n_a)), float(weights @ (y / n_b))
    if not risk_a:
        return 0.0

    def rejected(log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        first, second = ratio * (n_a + y), n_b + x
        rate_b = 2 * (x + y) / (first + second + np.sqrt((first - second) ** 2 + 4 * ratio * (n_a - x) * (n_b - y)))
        rate_a = ratio * rate_b
        variances = (rate_a * (1 - rate_a) / n_a + ratio * rate_a * (1 - rate_b) / n_b) * subjects / (subjects - 1)
        return beyond(risk_a - ratio * risk_b, max(0.0, float(weights**2 @ variances)), z)

    return math.exp(falling_root(rejected, math.log(risk_a / risk_b) if risk_b else 0.0))
