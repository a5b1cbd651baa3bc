"""A design before any data: its boundaries, its true level, and what it costs and saves."""

import math
from dataclasses import dataclass
from itertools import accumulate

from sapengine.methods.common import MethodError
from sapengine.methods.sequential.efficacy import (
    exact_shares,
    level_of,
    log_one_side,
    no_floor,
    nominal_levels,
    planned_boundary,
    require_level,
    require_spendable,
    rule_crossings,
)
from sapengine.methods.sequential.futility import planned_boundaries
from sapengine.methods.sequential.integration import Crossings
from sapengine.methods.sequential.numerics import Number, critical_z, log, probit, root
from sapengine.methods.sequential.rules import Rule


@dataclass(frozen=True)
class PlannedLook:
    fraction: float
    boundary_z: float  # ∞ where the look spends nothing
    nominal_alpha: Number
    cumulative_alpha: float
    futility_z: float | None


@dataclass(frozen=True)
class Stopping:
    """Where trials end under one hypothesis, by look, with every futility bound obeyed."""

    efficacy: tuple[float, ...]  # on either side of a two-sided rule
    futility: tuple[float, ...]  # 0 at the last look
    total: tuple[float, ...]  # for any reason; these sum to 1
    expected_fraction: float  # expected over maximum information
    expected_ratio: float | None  # expected information over a one-look trial's


@dataclass(frozen=True)
class Design:
    """What needs a power or a drift is None without one, and at α = 0."""

    looks: tuple[PlannedLook, ...]
    overall_alpha: float
    null: Stopping
    alternative: Stopping | None = None
    drift: float | None = None  # E[Z] at the last look
    power: float | None = None
    inflation: float | None = None  # maximum information over that of a one-look trial of the same α and power


def design(rule: Rule, alpha: Number, power: Number | None = None, drift: float | None = None) -> Design:
    """The design at level α: with the drift that gives a `power`, or the power at a `drift`.

    Given both, the power only sets the β that a futility bound spends. Power counts the effect's side alone.
    """
    require_level(alpha)
    upper, futility = planned_boundaries(rule, alpha, power)
    floor = futility if rule.binds else no_floor(rule)
    if drift is not None and not abs(drift) < 1e100:
        raise MethodError("the assumed effect is too many standard errors from the null to compute with")
    if drift is not None and rule.two_sided:
        drift = abs(drift)

    paths = rule_crossings(rule, rule.fractions, upper, futility, min(drift or 0.0, 0.0))
    unheeded = paths if floor == futility else rule_crossings(rule, rule.fractions, upper, floor)
    spent = list(accumulate((rule.sides * unheeded.upper()).tolist()))
    if spent[-1] > alpha * (1 + 1e-9) + 1e-300:
        raise MethodError(f"this stopping rule has the true level {spent[-1]:.4g}, above α = {float(alpha):g}")

    shares = exact_shares(rule, rule.planned_times, floor)
    levels = nominal_levels(rule, alpha, upper, shares)
    looks = tuple(
        PlannedLook(fraction, bound, level, so_far, None if lower == -math.inf else lower)
        for fraction, bound, level, so_far, lower in zip(rule.fractions, upper, levels, spent, futility, strict=True)
    )
    if alpha == 0 or (power is None and drift is None):
        return Design(looks, spent[-1], _stopping(rule, paths, 0.0, None))

    z_alpha = critical_z(log_one_side(rule, alpha))
    if drift is None:
        assert power is not None
        z_power, reached = critical_z(log(1 - power)), float(power)
        drift = root(lambda drift: -probit(paths.missed(drift)) - z_power, z_alpha + z_power)
    else:
        z_power, reached = -probit(paths.missed(drift)), min(float(paths.upper(drift).sum()), 1.0)
    paths.require_covered(drift)
    # A one-look trial of the same power exists only if that power is above α, and is distinguishable from 1.
    comparable = drift > 0 and 1e-6 < z_alpha + z_power < z_alpha + 8
    inflation = (drift / (z_alpha + z_power)) ** 2 if comparable else None
    null, alternative = (_stopping(rule, paths, truth, inflation) for truth in (0.0, drift))
    return Design(looks, spent[-1], null, alternative, drift, reached, inflation)


def _stopping(rule: Rule, paths: Crossings, drift: float, inflation: float | None) -> Stopping:
    above, below = paths.upper(drift), paths.lower(drift)
    interims = (above + below)[:-1].tolist()
    total = (*interims, max(1 - sum(interims), 0.0))
    expected = sum(chance * fraction for chance, fraction in zip(total, rule.fractions, strict=True))
    return Stopping(
        efficacy=tuple((above + below if rule.two_sided else above).tolist()),
        futility=(0.0,) * rule.looks if rule.two_sided else tuple(below.tolist()),
        total=total,
        expected_fraction=expected,
        expected_ratio=None if inflation is None else inflation * expected,
    )


def efficacy_boundary(rule: Rule, alpha: Number, power: Number | None = None) -> tuple[float, ...]:
    """The planned z boundary alone, as a graph needs it at many levels. Only binding β spending needs the power."""
    require_level(alpha)
    upper = (
        planned_boundaries(rule, alpha, power).efficacy if rule.binds else planned_boundary(rule, alpha, no_floor(rule))
    )
    require_spendable(upper)
    return tuple(upper)


def true_level(rule: Rule, alpha: Number, power: Number | None = None) -> float:
    """The rule's type I error at the planned information. For nominal levels it may exceed α."""
    require_level(alpha)
    if rule.binds:
        return level_of(rule, rule.fractions, *planned_boundaries(rule, alpha, power))
    return level_of(rule, rule.fractions, efficacy_boundary(rule, alpha), no_floor(rule))
