"""A hypothesis's size and power by normal theory, under its stopping rule."""

import math
from dataclasses import dataclass
from fractions import Fraction

from sapengine.execution.assumptions import Assumed, Rates, assumed_effect, marginal_drift
from sapengine.execution.course import stopping_rule
from sapengine.methods import sequential
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Sizing:
    rule: sequential.Rule
    design: sequential.Design
    effect: Assumed | None = None
    maximum: float | None = None  # unrounded
    size: tuple[int, int] | None = None
    events: int | None = None
    power: float | None = None  # at the whole subjects or events

    @property
    def fixed(self) -> float | None:
        return self.maximum / self.design.inflation if self.maximum and self.design.inflation else None


def stated_information(plan: Plan, hypothesis: Hypothesis) -> float | None:
    amount = plan.planned_amount(hypothesis)
    if hypothesis.size and not (amount and hypothesis.counts_events):
        return sum(hypothesis.size)
    return float(amount) if amount else None


def normal_theory(plan: Plan, hypothesis: Hypothesis) -> Sizing:
    rule, alpha, power = stopping_rule(plan, hypothesis), plan.initial_level(hypothesis), hypothesis.power
    by_events = hypothesis.counts_events
    effect = assumed_effect(hypothesis, alpha, hypothesis.allocation) if alpha else None
    information = None if hypothesis.sized_by_power else stated_information(plan, hypothesis)
    if hypothesis.sized_by_power and power and effect:
        design = sequential.design(rule, alpha, power)
        maximum = effect.information(alpha, power) * (design.inflation or 1)
        size = None if by_events else _whole_arms(maximum, hypothesis.allocation)
        whole = sum(size) if size else math.ceil(maximum - _ROUNDING)
        as_rounded = assumed_effect(hypothesis, alpha, Fraction(*size)) if size else None
        reached = _at(rule, alpha, power, as_rounded or effect, whole, design.inflation).power
        return Sizing(rule, design, effect, maximum, size or hypothesis.size, whole if by_events else None, reached)
    if information and effect:
        design = _at(rule, alpha, power, effect, information)
    else:
        design = sequential.design(rule, alpha, power, None if power else marginal_drift(hypothesis, plan.study.alpha))
    size = hypothesis.size or (
        _whole_arms(information, hypothesis.allocation) if information and not by_events else None
    )
    events = math.ceil(information) if information and by_events else None
    return Sizing(rule, design, effect, information, size, events, design.power)


def _whole_arms(subjects: float, allocation: Fraction) -> tuple[int, int]:
    in_b = max(1, math.ceil(subjects / float(1 + allocation) - _ROUNDING))
    return math.ceil(allocation * in_b), in_b


def _at(
    rule: sequential.Rule,
    alpha: Fraction,
    power: Fraction | None,
    effect: Assumed,
    information: float,
    inflation: float | None = None,
) -> sequential.Design:
    """The design at this information. For rates it inverts "Fleiss's size times the inflation", so the two agree."""
    if inflation is None and isinstance(effect, Rates) and rule.looks > 1:
        for _ in range(3):
            inflation = _at(rule, alpha, power, effect, information, inflation or 1.0).inflation
    inflation = inflation or 1.0
    return sequential.design(rule, alpha, power, effect.drift(information / inflation) * math.sqrt(inflation))
