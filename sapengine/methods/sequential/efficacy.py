"""Efficacy boundaries: fixed shapes scaled to a level, and boundaries that spend it (Jennison and Turnbull 2000).

A boundary is a list of z values by look. A `floor` is the list of binding futility bounds, −∞ where there is none.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from sapengine.methods.common import MethodError
from sapengine.methods.sequential.integration import Crossings, Walk, crossings
from sapengine.methods.sequential.numerics import Number, critical_z, log, probit, root, upper_tail
from sapengine.methods.sequential.rules import HaybittlePeto, Nominal, Rule, WangTsiatis
from sapengine.methods.sequential.spending import Spending

Bounds = Sequence[float]


def require_level(alpha: Number) -> None:
    if not 0 <= alpha < 1:
        raise MethodError("the level α must be at least 0 and below 1")


def no_floor(rule: Rule) -> list[float]:
    return [-math.inf] * rule.looks


def log_one_side(rule: Rule, level: Number) -> float:
    return log(level) - math.log(rule.sides)


def lower_bounds(rule: Rule, upper: Bounds, floor: Bounds) -> Bounds:
    """What stops a trial from below: the mirror image of a two-sided boundary, or else the futility bounds."""
    return [-bound for bound in upper] if rule.two_sided else floor


def rule_crossings(
    rule: Rule, information: Sequence[float], upper: Bounds, floor: Bounds, lowest_drift: float = 0.0
) -> Crossings:
    return crossings(information, lower_bounds(rule, upper, floor), upper, lowest_drift)


def level_of(rule: Rule, information: Sequence[float], upper: Bounds, floor: Bounds) -> float:
    """The chance under the null of ever crossing the efficacy boundary."""
    if rule.two_sided and min(upper) <= 0:
        return 1.0
    return min(rule.sides * float(rule_crossings(rule, information, upper, floor).upper().sum()), 1.0)


def spend(rule: Rule, information: Sequence[float], log_increments: Sequence[float], floor: Bounds) -> list[float]:
    """The boundary that spends these amounts on each side; −∞ from where binding futility leaves too few trials."""
    walk, upper = Walk(), []
    for amount, log_increment, futility in zip(information, log_increments, floor, strict=False):
        bound = walk.arrive(amount).upper_bound(log_increment)
        walk.leave(-bound if rule.two_sided else futility, bound)
        upper.append(bound)
    return upper


def planned_boundary(rule: Rule, alpha: Number, floor: Bounds) -> list[float]:
    """The efficacy boundary at the planned information."""
    if not isinstance(rule.efficacy, Spending):
        return fixed_boundary(rule, alpha, lambda _: floor)
    return spend(rule, rule.fractions, planned_increments(rule, rule.efficacy, log_one_side(rule, alpha)), floor)


def planned_increments(rule: Rule, function: Spending, log_level: float) -> list[float]:
    return function.log_increments(log_level, function.clock(rule.planned_times))


def fixed_boundary(rule: Rule, alpha: Number, floor_under: Callable[[Bounds], Bounds]) -> list[float]:
    """A fixed boundary of overall level α. The binding futility bounds may themselves depend on the boundary."""
    efficacy = rule.efficacy
    if alpha == 0:
        return [math.inf] * rule.looks
    if isinstance(efficacy, Nominal):
        return [critical_z(log_one_side(rule, level)) for level in efficacy.levels]
    one_look = critical_z(log_one_side(rule, alpha))
    if rule.looks == 1:
        return [one_look]
    if alpha < 1e-300:
        raise MethodError("a fixed boundary cannot be computed for a level below 1e-300")

    def boundary(constant: float) -> list[float]:
        if isinstance(efficacy, HaybittlePeto):
            return [float(efficacy.z)] * (rule.looks - 1) + [constant]
        assert isinstance(efficacy, WangTsiatis)
        return [constant * ratio for ratio in efficacy.shape(rule.fractions)]

    def level(constant: float) -> float:
        upper = boundary(constant)
        return level_of(rule, rule.fractions, upper, floor_under(upper))

    highest = one_look + 10
    constant = root(lambda c: -one_look - probit(level(c) / rule.sides), one_look, -40.0, highest)
    if constant == highest:
        raise MethodError(
            f"the interim looks of this Haybittle–Peto rule alone have the level {level(highest):.4g}, "
            f"which leaves nothing of α = {float(alpha):g} for the last look; raise their z"
        )
    return boundary(-math.inf if constant == -40 else constant)


def require_spendable(upper: Bounds) -> None:
    if -math.inf in upper:
        raise MethodError(
            "the binding futility bounds stop so many trials that α cannot be spent: "
            "any result at a later look would reject; lower the futility bounds"
        )


def exact_shares(rule: Rule, times: Sequence[Fraction], floor: Bounds) -> list[Fraction | None]:
    """Each look's nominal level as a share of α, where that is rational: no earlier look can have stopped the trial."""
    shares: list[Fraction | None] = [None] * len(times)
    if isinstance(rule.efficacy, Spending):
        for look, time in enumerate(rule.efficacy.clock(times)):
            shares[look] = rule.efficacy.exact_share(time)
            if time > 0 or floor[look] > -math.inf:
                break
    elif rule.looks == 1:
        shares[0] = Fraction(1)
    return shares


def nominal_levels(rule: Rule, alpha: Number, upper: Bounds, shares: Sequence[Fraction | None]) -> list[Number]:
    """The level with which each look's own p-value is compared. Exact where it is rational."""
    if isinstance(rule.efficacy, Nominal) and alpha > 0:
        return list(rule.efficacy.levels[: len(upper)])
    return [
        rule.sides * upper_tail(bound) if share is None else alpha * share
        for bound, share in zip(upper, shares, strict=True)
    ]
