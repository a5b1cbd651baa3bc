"""Simultaneous confidence bounds: for one-sided tests in a Bonferroni graph, each made once."""

import math
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from sapengine.execution.monitoring import limits
from sapengine.execution.standing import Standing
from sapengine.methods.graphical.bounds import Inversion, simultaneous_bounds
from sapengine.plan.model import Plan

_NO_INVERSE = "There is no simultaneous confidence bound, since the test cannot be inverted on the estimate's scale."
_NO_ERROR = "There is no simultaneous confidence bound, since no estimate with a standard error was reported."
_NOT_ASKED = "No simultaneous confidence bound was computed, since the plan does not ask for the exact interval."
_NOT_FOUND = "There is no finite simultaneous confidence bound: its level is 0, or its test gives none at this size."
_QUICKLY_INVERTED = 200  # subjects


class Bound(NamedTuple):
    value: float | None = None
    note: str | None = None


def bounds(plan: Plan, standings: Mapping[str, Standing]) -> dict[str, Bound]:
    members = [standings[name] for name in plan.strategy.weights]
    if not members or not all(map(_applies, members)):
        return {}
    inversions, notes = {}, {}
    for member in members:
        hypothesis = member.hypothesis
        invert, notes[hypothesis.name] = _inverse(member)
        direction: Literal["greater", "less"] = "greater" if hypothesis.alternative == "greater" else "less"
        inversions[hypothesis.name] = Inversion(direction, float(hypothesis.null_value), invert)
    values = simultaneous_bounds(plan.strategy, plan.study.alpha, members[0].verdicts.outcome, inversions)
    return {name: Bound(value, notes[name] if value is None else None) for name, value in values.items()}


def _applies(member: Standing) -> bool:
    once = member.course.finished and len(member.plan.looks_of(member.hypothesis)) == 1
    return once and not member.hypothesis.two_sided and member.verdicts.closed is None


def _inverse(member: Standing) -> tuple[Callable[[float], float | None] | None, str]:
    """The bound at any level, and what to say should there be none."""
    hypothesis, evidence = member.hypothesis, member.course.evidence[0]
    estimator = evidence.inverse()
    if estimator is None:
        return None, _NO_ERROR if hypothesis.reported else _NO_INVERSE
    slow = hypothesis.test.name == "barnard" and (evidence.information or 0) > _QUICKLY_INVERTED
    if slow and len(member.plan.confirmatory) == 1 and estimator is not evidence.estimator:
        return None, _NOT_ASKED

    def bound(level: float) -> float | None:
        value = limits(estimator, level)[hypothesis.alternative == "less"]
        return None if math.isnan(value) else value

    return bound, _NOT_FOUND
