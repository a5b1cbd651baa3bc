"""Exact tests that take the largest tail probability over the unknown event rate."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.special import betaincinv, xlog1py, xlogy

from sapengine.methods.common import Alternative
from sapengine.methods.two_by_two.arguments import (
    UNCONDITIONAL_LIMIT,
    Number,
    berger_boos_level,
    check_alternative,
    log_of,
    null_difference,
)
from sapengine.methods.two_by_two.binomial import log_choose
from sapengine.methods.two_by_two.conditional import fisher
from sapengine.methods.two_by_two.orderings import fisher_tail, score_tail
from sapengine.methods.two_by_two.profile import Profile, common_profile, margin_profile
from sapengine.methods.two_by_two.regions import Region
from sapengine.methods.two_by_two.results import Nuisance, Result
from sapengine.methods.two_by_two.scores import restricted_rates, table_z
from sapengine.methods.two_by_two.table import Floats, Integers, Table, check_table


def barnard(
    table: Table,
    alternative: Alternative,
    *,
    doubled: bool = False,
    berger_boos: Number | None = None,
    margin: Number | None = None,
) -> Result:
    """Barnard's test, ordered by the pooled z (Suissa and Shuster 1985) or, with a margin, the score (Chan 1998)."""
    null = null_difference(margin, alternative)
    tail = partial(score_tail, margin=-null if alternative == "less" else null)
    result = _unconditional_test(table, alternative, tail, doubled, berger_boos_level(berger_boos, null), float(null))
    return replace(result, statistic=result.score)


def boschloo(
    table: Table, alternative: Alternative, *, doubled: bool = False, berger_boos: Number | None = None
) -> Result:
    """Boschloo's (1970) test, ordered by Fisher's p-value for the same alternative, which is its statistic."""
    gamma = berger_boos_level(berger_boos, Fraction(0))
    result = _unconditional_test(table, alternative, fisher_tail, doubled, gamma, 0.0)
    conditional = fisher(table, alternative, doubled=doubled)
    result = replace(result, statistic=conditional.p_value)
    if gamma or result.nuisance is None or result.log_p_value <= conditional.log_p_value:
        return result
    # Fisher's p-value is itself an upper bound, and at times the tighter one.
    p = conditional.p_value
    return replace(result, p_value=p, log_p_value=conditional.log_p_value, nuisance=replace(result.nuisance, p_upper=p))


def _unconditional_test(
    table: Table,
    alternative: Alternative,
    tail: Callable[[Table, bool], Region],
    doubled: bool,
    gamma: Fraction,
    margin: float,
) -> Result:
    check_table(table, UNCONDITIONAL_LIMIT, "an unconditional test")
    check_alternative(alternative, doubled)

    def profile(side: Alternative) -> Profile:
        region = tail(table.swap_arms(), False).swap_arms() if side == "less" else tail(table, side == "two_sided")
        if gamma:
            return restricted_profile(region, table.events, gamma)
        return margin_profile(region, margin, _log_likelihood(table, margin) if margin else 0)

    sides: tuple[Alternative, ...] = ("greater", "less") if doubled else (alternative,)
    smaller = min(map(profile, sides), key=lambda found: found.peak.log_upper)
    log_lower, log_upper = (
        min(0.0, math.log(len(sides)) + log_with_gamma(log, gamma))
        for log in (smaller.peak.log_lower, smaller.peak.log_upper)
    )
    curve = partial(smaller.curve, len(sides), float(gamma))
    nuisance = Nuisance(smaller.peak.rate, math.exp(log_lower), math.exp(log_upper), curve)
    return Result(nuisance.p_upper, log_upper, None, table_z(table, margin), nuisance=nuisance)


def log_with_gamma(log: float, gamma: Fraction) -> float:
    return float(np.logaddexp(log, log_of(gamma))) if gamma else log


def restricted_profile(region: Region, events: int, gamma: Fraction) -> Profile:
    """The profile over the 1 − γ confidence interval for the common rate (Berger and Boos 1994)."""
    (low,), (high,) = clopper_pearson(np.array([events]), region.diagonals.subjects, gamma)
    return common_profile(region, float(low), float(high), log_of(gamma))


def clopper_pearson(events: Integers, subjects: int, gamma: Fraction) -> tuple[Floats, Floats]:
    def lower(counts: Integers) -> Floats:
        limits = betaincinv(np.maximum(counts, 1), subjects - counts + 1, float(gamma / 2))
        return np.where((counts > 0) & np.isfinite(limits), limits, 0.0)

    return lower(events), 1 - lower(subjects - events)


def _log_likelihood(table: Table, margin: float) -> float:
    """The largest null probability of the table itself, below which its p-value cannot fall."""
    x, n_a, y, n_b = table.events_a, table.subjects_a, table.events_b, table.subjects_b
    arms = zip((x, y), (n_a, n_b), restricted_rates(x, n_a, y, n_b, margin), strict=True)
    log = sum(float(log_choose(n)[k] + xlogy(k, rate) + xlog1py(n - k, -rate)) for k, n, rate in arms)
    return max(log, -1e6)
