"""Futility bounds, and the efficacy boundary that goes with them. A look without a futility bound has −∞."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sapengine.methods.common import MethodError
from sapengine.methods.sequential.efficacy import (
    Bounds,
    fixed_boundary,
    log_one_side,
    no_floor,
    planned_boundary,
    planned_increments,
    require_spendable,
    spend,
)
from sapengine.methods.sequential.inference import conditional_power
from sapengine.methods.sequential.integration import Walk
from sapengine.methods.sequential.numerics import Number, critical_z, log, probit, root
from sapengine.methods.sequential.rules import ConditionalPowerBelow, Rule, ZBelow
from sapengine.methods.sequential.spending import Spending
from sapengine.progress import track


class Boundaries(NamedTuple):
    efficacy: Bounds
    futility: Bounds


def planned_boundaries(rule: Rule, alpha: Number, power: Number | None) -> Boundaries:
    """Both boundaries at the planned information."""
    if power is not None and not alpha < power <= 1 - 1e-12:
        raise MethodError(f"the power must be above α = {float(alpha):g} and below 1")
    if isinstance(rule.futility, ZBelow) or rule.futility is None or alpha == 0 or rule.looks == 1:
        futility = stated_futility(rule)
        found = Boundaries(planned_boundary(rule, alpha, futility if rule.binds else no_floor(rule)), futility)
    else:
        found = _with_derived_futility(rule, alpha, power)
    for look, (upper, lower) in enumerate(zip(found.efficacy[:-1], found.futility, strict=False), start=1):
        if lower == math.inf:
            raise MethodError(f"every trial would stop for futility at look {look}, so none could go on")
        if lower >= upper - 1e-9 and upper > -math.inf:
            raise MethodError(
                f"at look {look} the futility bound ({lower:.4g}) is not below the efficacy boundary ({upper:.4g}), "
                "so no trial could go on"
            )
    require_spendable(found.efficacy)
    return found


def stated_futility(rule: Rule) -> list[float]:
    if isinstance(rule.futility, ZBelow):
        return [-math.inf if bound is None else float(bound) for bound in rule.futility.bounds]
    return no_floor(rule)


def _with_derived_futility(rule: Rule, alpha: Number, power: Number | None) -> Boundaries:
    """Futility bounds that follow from the efficacy boundary, which in turn follows from them if they bind."""

    def futility_under(upper: Bounds) -> Bounds:
        if isinstance(rule.futility, ConditionalPowerBelow):
            return _by_conditional_power(rule, float(rule.futility.threshold), upper)
        return _by_beta_spending(rule, alpha, power, upper).futility

    if not rule.binds:
        upper = planned_boundary(rule, alpha, no_floor(rule))
    elif not isinstance(rule.efficacy, Spending):
        upper = fixed_boundary(rule, alpha, futility_under)
    elif isinstance(rule.futility, Spending):
        return _by_beta_spending(rule, alpha, power, None)
    else:
        increments = planned_increments(rule, rule.efficacy, log(alpha))
        upper = _fixed_point(
            lambda upper: spend(rule, rule.fractions, increments, futility_under(upper)),
            spend(rule, rule.fractions, increments, no_floor(rule)),
        )
    return Boundaries(upper, futility_under(upper))


def _fixed_point(refit: Callable[[Bounds], list[float]], start: Bounds) -> list[float]:
    """The boundary that `refit` leaves as it is, by the acceleration of Anderson (1965).

    Plain iteration would swing: higher futility bounds lower the boundary, which lowers them again.
    """
    upper = np.array(start)
    spends = np.isfinite(upper)
    images, residuals = [], []
    for _ in track(range(100), "Fitting the boundary to its futility bounds"):
        refitted = refit(upper.tolist())
        residual = np.maximum(np.array(refitted)[spends] - upper[spends], -1.0)
        if np.abs(residual).max() < 1e-9:
            return refitted
        images.append(upper[spends] + residual / 10)
        residuals.append(residual)
        if np.abs(residual).max() > 0.9:  # still too far off for earlier steps to be a guide
            del images[:-1], residuals[:-1]
        mixture = np.linalg.lstsq(np.diff(residuals[-8:], axis=0).T, residual)[0]
        upper[spends] = images[-1] - mixture @ np.diff(images[-8:], axis=0)
    raise MethodError("no efficacy boundary was found that agrees with this binding conditional power; lower it")


def _by_conditional_power(rule: Rule, threshold: float, upper: Bounds) -> Bounds:
    """The z at each interim where conditional power meets the threshold. Backwards, since binding bounds count."""
    futility, fractions = no_floor(rule), rule.fractions
    floor = futility if rule.binds else no_floor(rule)

    def bound_at(look: int) -> float:
        now, later = fractions[look], slice(look + 1, None)
        if min(upper[later]) == math.inf:
            return math.inf

        def excess(z: float) -> float:
            chance = conditional_power(z, now, fractions[later], floor[later], upper[later])
            return (probit(chance) - probit(threshold)) * math.sqrt(now * (1 - now))

        return root(excess, math.sqrt(now) * (min(upper[later]) + probit(threshold) * math.sqrt(1 - now)))

    for look in reversed(range(rule.looks - 1)):
        futility[look] = bound_at(look)
    return futility


def _by_beta_spending(rule: Rule, alpha: Number, power: Number | None, upper: Bounds | None) -> Boundaries:
    """Spend β under the drift at which the two boundaries meet at the last look (Pampallona, Tsiatis and Kim 2001).

    Without `upper`, the futility bounds bind and α is spent in the same pass.
    """
    if power is None:
        raise MethodError("a futility bound that spends β needs the power, since β is 1 − power")
    assert isinstance(rule.futility, Spending)
    log_betas = planned_increments(rule, rule.futility, log(1 - power))
    if log_betas[-1] == -math.inf:
        raise MethodError("all of β is spent before the last look, so no trial could reach that look")
    log_alphas = planned_increments(rule, rule.efficacy, log(alpha)) if isinstance(rule.efficacy, Spending) else []

    def walk_at(drift: float) -> tuple[Walk, Boundaries]:
        walk, efficacy, futility = Walk(), [], no_floor(rule)
        for look, fraction in enumerate(rule.fractions):
            arrival = walk.arrive(fraction)
            efficacy.append(arrival.upper_bound(log_alphas[look]) if upper is None else upper[look])
            if look < rule.looks - 1:
                futility[look] = arrival.lower_bound(log_betas[look], drift)
            walk.leave(futility[look], efficacy[look])
        return walk, Boundaries(efficacy, futility)

    z_power = critical_z(log(1 - power))
    drift = root(
        lambda drift: -probit(walk_at(drift)[0].crossings().missed(drift)) - z_power,
        critical_z(log_one_side(rule, alpha)) + z_power,
        low=0.0,
    )
    return walk_at(drift)[1]
