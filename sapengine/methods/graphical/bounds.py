"""Simultaneous confidence bounds for a Bonferroni graph at one look (Strassburger and Bretz 2008)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.shortcut import Outcome


@dataclass(frozen=True)
class Inversion:
    """A one-sided test of the value `null`. `bound` gives its confidence bound at a level, if it can be inverted."""

    direction: Literal["greater", "less"]
    null: float
    bound: Callable[[float], float | None] | None


def simultaneous_bounds(
    graph: Graph, alpha: Fraction, outcome: Outcome, tests: Mapping[str, Inversion]
) -> dict[str, float | None]:
    """A lower bound for `greater` and an upper one for `less`, or None where there is no finite bound.

    A bound reaches the null value if, and only if, its hypothesis is rejected.
    """
    bounds: dict[str, float | None] = {}
    for name, test in tests.items():
        farther, nearer, behind = (max, min, -math.inf) if test.direction == "greater" else (min, max, math.inf)
        if test.bound is None:
            bounds[name] = None
        elif name in outcome.weights:
            # The decision is exact and the inversion is not, so at the very boundary the decision prevails.
            bound = _inverted(test.bound, outcome.levels[name])
            bounds[name] = None if bound is None else nearer(bound, math.nextafter(test.null, behind))
        elif outcome.weights:
            bounds[name] = test.null
        else:
            bound = _inverted(test.bound, alpha * graph.weights[name])
            bounds[name] = test.null if bound is None else farther(bound, test.null)
    return bounds


def _inverted(bound: Callable[[float], float | None], level: Fraction) -> float | None:
    value = bound(float(level)) if float(level) else None
    return value if value is not None and math.isfinite(value) else None
