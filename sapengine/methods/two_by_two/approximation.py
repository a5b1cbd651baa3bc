"""Power and size by normal theory: Fleiss's formula without correction, or Farrington and Manning's with a margin."""

import math
from fractions import Fraction

import numpy as np
from scipy.special import ndtr, ndtri_exp

from sapengine.methods.common import MethodError
from sapengine.methods.two_by_two.arguments import Number, exact, log_of, probability, rate
from sapengine.methods.two_by_two.rule import Rule, normal_bound, null
from sapengine.methods.two_by_two.scores import restricted_rates


def approximate_power(rule: Rule, subjects_a: Number, subjects_b: Number, rate_a: Number, rate_b: Number) -> float:
    """The chance of rejecting on the side of the effect. The sizes need not be whole, and the test's name is unused."""
    n_a, n_b = positive(subjects_a, "the size of arm A"), positive(subjects_b, "the size of arm B")
    effect, null_error, error = effect_and_errors(rule, float(n_a), float(n_b), rate_a, rate_b)
    lead = effect - normal_bound(rule) * null_error
    return float(ndtr(lead / error)) if error else float(lead > 0)


def approximate_size(rule: Rule, power: Number, rate_a: Number, rate_b: Number, allocation: Number = 1) -> float:
    """The subjects in both arms together, unrounded. `allocation` is A's size over B's."""
    ratio = positive(allocation, "the allocation")
    z = float(ndtri_exp(log_of(probability(power, "the power"))))
    effect, null_error, error = effect_and_errors(rule, float(ratio), 1, rate_a, rate_b)
    if effect <= 0:
        raise MethodError(
            f"the assumed rates {float(rate_a):g} and {float(rate_b):g} lie in the null hypothesis, "
            "so no size gives the power"
        )
    root = max(0.0, normal_bound(rule) * null_error + z * error) / effect
    return (1 + float(ratio)) * root * root


def positive(value: Number, name: str) -> Fraction:
    number = exact(value, name)
    if not 1e-12 <= number <= 1e15:
        raise MethodError(f"{name} must be a positive number from 1e-12 to 1e15, not {value}")
    return number


def null_rates(rule: Rule, n_a: float, n_b: float, rate_a: float, rate_b: float) -> tuple[float, float]:
    """The rates in the null hypothesis that are hardest to tell from the assumed ones."""
    x, size_a, y, size_b = np.array([[n_a * rate_a], [n_a], [n_b * rate_b], [n_b]], dtype=float)
    null_a, null_b = restricted_rates(x, size_a, y, size_b, float(null(rule)))
    return float(null_a[0]), float(null_b[0])


def effect_and_errors(rule: Rule, n_a: float, n_b: float, rate_a: Number, rate_b: Number) -> tuple[float, float, float]:
    """The distance from the null toward the alternative, and its standard errors under each of the two."""
    assumed = rate(rate_a, "A's rate"), rate(rate_b, "B's rate")
    excess = float(exact(rate_a, "A's rate") - exact(rate_b, "B's rate") - null(rule))
    effect = {"greater": excess, "less": -excess, "two_sided": abs(excess)}[rule.alternative]

    def error(a: float, b: float) -> float:
        return math.sqrt(max(0.0, a * (1 - a) / n_a + b * (1 - b) / n_b))

    return effect, error(*null_rates(rule, n_a, n_b, *assumed)), error(*assumed)
