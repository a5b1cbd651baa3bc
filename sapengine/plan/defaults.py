"""Defaults that depend on other settings. The fixed ones stand in the models."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from sapengine.catalogue import ESTIMATES
from sapengine.diagnostics import InputError, listing, refusal
from sapengine.language.calls import Call
from sapengine.language.mistakes import AlreadyReported, Mistakes
from sapengine.plan.block import Block
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import FIELDS, Plan
from sapengine.plan.monitoring import Monitoring
from sapengine.plan.population import Population


def _data(plan: Plan, block: Endpoint | Population) -> str:
    if "data" in block.stated:
        return block.data
    if len(plan.data) == 1:
        return next(iter(plan.data))
    hint = f"add data = {listing(plan.data, quoted=False, last='or')}" if plan.data else "add a data block to the plan"
    raise refusal("missing-key", f"{block.heading} does not say which data it uses", block.place(), hint)


def _information(plan: Plan, monitoring: Monitoring) -> dict[str, Fraction]:
    looks = plan.study.looks
    if "information" in monitoring.stated:
        stated = monitoring.information
        return {look: stated[look] for look in looks if look in stated}
    if not looks:
        hint = "list them in the study, as in looks = [interim, final] or looks = 5"
        raise refusal("no-looks", f"{monitoring.heading} needs looks, and the study has none", monitoring.place(), hint)
    return {look: Fraction(count, len(looks)) for count, look in enumerate(looks, 1)}


def _estimate(plan: Plan, hypothesis: Hypothesis) -> Call | None:
    if hypothesis.reported:
        return hypothesis.estimate
    own = hypothesis.method.own_estimate
    default = own(hypothesis.test) if own else ESTIMATES[hypothesis.method.measures[0]].default
    stated = hypothesis.estimate
    if stated is None or (not stated.arguments and stated.name == default.name):
        return default
    return stated if stated.arguments else ESTIMATES[stated.name].default


def _confidence(plan: Plan, hypothesis: Hypothesis) -> Fraction:
    if "confidence" in hypothesis.stated:
        return hypothesis.confidence
    confidence = 1 - plan.study.alpha * (1 if hypothesis.two_sided else 2)
    if confidence <= 0:
        message = f"{hypothesis.heading} is one-sided, and an alpha of 0.5 or more leaves it no confidence level"
        raise refusal("out-of-range", message, plan.study.place("alpha"), "a one-sided alpha is usually 0.025")
    return confidence


def _alpha(plan: Plan, hypothesis: Hypothesis) -> Fraction | None:
    return hypothesis.alpha or (None if hypothesis.role == "confirmatory" else plan.study.alpha)


def _tested_at(plan: Plan, hypothesis: Hypothesis) -> str | None:
    once = plan.study.looks and not hypothesis.monitoring
    return hypothesis.tested_at or (plan.study.looks[-1] if once else None)


def _allocation(plan: Plan, hypothesis: Hypothesis) -> Fraction:
    if "allocation" in hypothesis.stated:
        return hypothesis.allocation
    return Fraction(*hypothesis.size) if hypothesis.size else Fraction(1)


DEFAULTS: dict[type[Block], dict[str, Callable[[Plan, Any], object]]] = {
    Population: {"data": _data},
    Endpoint: {"data": _data},
    Monitoring: {"information": _information},
    Hypothesis: {
        "estimate": _estimate,
        "confidence": _confidence,
        "alpha": _alpha,
        "tested_at": _tested_at,
        "allocation": _allocation,
    },
}


def resolve_defaults(draft: Plan, mistakes: Mistakes) -> None:
    """Complete the draft's blocks in place."""
    for model, defaults in DEFAULTS.items():
        for block in getattr(draft, FIELDS[model]).values():
            for key, default in defaults.items():
                try:
                    vars(block)[key] = default(draft, block)
                except AlreadyReported:
                    block.withdraw(key)
                except InputError as mistake:
                    mistakes.add(*mistake.diagnostics)
                    block.withdraw(key)
