"""A graph before any data: the levels that each hypothesis can come to hold, and power by simulation."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial, reduce
from operator import and_, attrgetter, or_
from typing import Any

from sapengine.execution.assumptions import assumed_effect, marginal_drift
from sapengine.execution.multiplicity import groups_of
from sapengine.execution.sizing import Sizing
from sapengine.language.expressions import Column, Expression, Logic
from sapengine.methods import sequential
from sapengine.methods.graphical.intersections import Flags
from sapengine.methods.graphical.outlook import Holding
from sapengine.methods.graphical.power import Power, simulate_power
from sapengine.methods.graphical.trials import Simulated
from sapengine.plan.graph import GraphBlock, correlation_matrix
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.progress import track
from sapengine.results.design import GraphPower, HeldLevel, HypothesisDesign, Rejections

MOST_LEVELS = 200


def held_levels(rule: sequential.Rule, alpha: Fraction, holdings: Sequence[Holding]) -> tuple[HeldLevel, ...] | None:
    if len(holdings) > MOST_LEVELS:
        return None
    # Futility that does not bind leaves the efficacy boundary alone.
    efficacy = sequential.Rule(rule.information, rule.efficacy, rule.two_sided, spending_time=rule.spending_time)
    levels = []
    for holding in track(holdings, "Boundaries at each level", len(holdings)):
        looks = _boundary(efficacy, alpha * holding.weight)
        levels.append(
            HeldLevel(
                alpha=float(alpha * holding.weight),
                after=holding.after,
                boundary_z=tuple(look.boundary_z for look in looks),
                nominal_alpha=tuple(float(look.nominal_alpha) for look in looks),
            )
        )
    return tuple(levels)


@lru_cache(maxsize=MOST_LEVELS)
def _boundary(rule: sequential.Rule, level: Fraction) -> tuple[sequential.PlannedLook, ...]:
    """Remembered, since the hypotheses of a large graph mostly share their rule and their levels."""
    return sequential.design(rule, level).looks


def drift(plan: Plan, hypothesis: Hypothesis, design: HypothesisDesign) -> float | None:
    """E[Z] at its last look, where the plan says enough to know it."""
    information = design.events or (design.size and sum(design.size))
    allocation = Fraction(*design.size) if design.size else hypothesis.allocation
    effect = assumed_effect(hypothesis, plan.study.alpha, allocation)
    return effect.drift(information) if effect and information else marginal_drift(hypothesis, plan.study.alpha)


def graph_power(
    plan: Plan, graph: GraphBlock, sizings: Mapping[str, Sizing], drifts: Mapping[str, float]
) -> GraphPower:
    power = simulate_power(
        plan.strategy,
        plan.study.alpha,
        {name: _simulated(plan, plan.hypotheses[name], sizings[name], drift) for name, drift in drifts.items()},
        simulations=graph.simulations,
        seed=graph.seed,
        correlation=correlation_matrix(graph.correlation, plan.strategy.names) if graph.correlation else None,
        two_sided=plan.confirmatory[0].two_sided,
        look_back=graph.look_back,
        groups=groups_of(graph),
        success={name: partial(_met, criterion) for name, criterion in (graph.success or {}).items()},
    )
    errors = Rejections(**_rejections(plan, power, "error"))
    return GraphPower(
        **_rejections(plan, power, "value"), standard_error=errors, simulations=graph.simulations, seed=graph.seed
    )


def _simulated(plan: Plan, hypothesis: Hypothesis, sizing: Sizing, drift: float) -> Simulated:
    rule, alpha = sizing.rule, float(plan.study.alpha)
    return Simulated(
        drift,
        looks=[plan.study.analyses.index(look) for look in plan.looks_of(hypothesis)],
        fractions=rule.fractions,
        boundaries=(lambda weight: sequential.efficacy_boundary(rule, alpha * weight)) if rule.looks > 1 else None,
        futility=[look.futility_z for look in sizing.design.looks] if rule.futility else None,
    )


def _met(criterion: Expression, rejected: Mapping[str, Flags]) -> Flags:
    if isinstance(criterion, Column):
        return rejected[criterion.name]
    parts = [_met(operand, rejected) for operand in criterion.operands]
    return reduce(and_ if criterion.operator == "and" else or_, parts) if isinstance(criterion, Logic) else ~parts[0]


def _rejections(plan: Plan, power: Power, part: str) -> dict[str, Any]:
    read = attrgetter(part)
    return {
        "local": {hypothesis.name: read(power.local[hypothesis.name]) for hypothesis in plan.confirmatory},
        "at_least_one": read(power.at_least_one),
        "all": read(power.all),
        "expected_rejections": read(power.expected_rejections),
        "success": {name: read(estimate) for name, estimate in power.success.items()},
    }
