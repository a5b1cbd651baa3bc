"""The full closed test of a graph, with weighted Simes and parametric groups (Bretz et al. 2011)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, count
from typing import TYPE_CHECKING

import numpy as np

from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.groups import Group, Parametric, check_groups
from sapengine.methods.graphical.intersections import TINY, Flags, Floats, all_weights, exact_weights
from sapengine.methods.graphical.shortcut import PValues
from sapengine.progress import track

if TYPE_CHECKING:
    from sapengine.methods.graphical.parametric import ParametricPValues

# Floats that agree this closely may be the same number.
_CLOSE = 1e-12
# Lattices of rising size, and the most work (pairs of tests × points) worth spending on one of them.
_LATTICE_POINTS = (8, 64, 512, 4096, 32768)
_MOST_WORK = 12_000_000


@dataclass(frozen=True)
class Intersection:
    """Its members with their weights, its p-value, and the group that gave it (None for a Bonferroni test)."""

    weights: Mapping[str, Fraction]
    p_value: Fraction
    group: Group | None


@dataclass(frozen=True)
class ClosedOutcome:
    """`deciding` is, for each hypothesis, the intersection with the largest p-value among those that hold it.

    `errors` bounds the integration error of each adjusted p-value. It is 0 unless a lattice rule was needed.
    """

    rejected: tuple[str, ...]
    deciding: Mapping[str, Intersection]
    errors: Mapping[str, float]

    @property
    def adjusted_p_values(self) -> dict[str, Fraction]:
        return {name: intersection.p_value for name, intersection in self.deciding.items()}


def closed_test(graph: Graph, alpha: Fraction, p_values: PValues, groups: Sequence[Group]) -> ClosedOutcome:
    """Reject a hypothesis if every intersection that holds it is rejected. Those in no group get Bonferroni tests."""
    check_groups(graph, groups)
    names = graph.names
    closure = _Closure(graph, p_values, groups)
    closure.integrate()
    screened = closure.screened("value")

    # Floats decide wherever they can, and fractions decide the rest.
    level = float(alpha)
    doubtful = (np.abs(screened - level) <= level * _CLOSE) | closure.out_of_range
    accepted = (screened > level) & ~doubtful
    settled = np.bitwise_or.reduce(np.flatnonzero(accepted))
    unsettled = [int(number) for number in np.flatnonzero(doubtful) if number & ~settled]
    for number, intersection in track(closure.exactly(unsettled), "Settling ties with α", len(unsettled)):
        screened[number], accepted[number] = float(intersection.p_value), intersection.p_value > alpha

    numbers = [_deciding(screened, accepted, i) for i in range(len(names))]
    exact = dict(closure.exactly(sorted(set(numbers))))
    deciding = {name: exact[numbers[names.index(name)]] for name in graph.weights}
    errors = dict(zip(names, closure.errors().tolist(), strict=True))
    rejected = tuple(name for name in names if deciding[name].p_value <= alpha)
    return ClosedOutcome(rejected, deciding, {name: errors[name] for name in graph.weights})


class _Closure:
    """The p-values of all the intersections."""

    def __init__(self, graph: Graph, p_values: PValues, groups: Sequence[Group]) -> None:
        self._graph, self._p_values = graph, p_values
        grouped = {name for group in groups for name in group.members}
        self._tests: list[tuple[Group | None, list[str]]] = [
            *((group, sorted(group.members, key=p_values.__getitem__)) for group in groups),
            *((None, [name]) for name in graph.names if name not in grouped),
        ]
        weights = dict(zip(graph.names, all_weights(graph), strict=True))
        floats = {name: max(float(p_values[name]), 1e-300) for name in weights}
        self._parametric: dict[int, ParametricPValues] = {}
        strength = np.ones(1 << len(weights))
        for index, (group, members) in enumerate(self._tests):
            if isinstance(group, Parametric):
                self._parametric[index] = _parametric(group, weights, floats)
                continue
            for name, held in zip(members, accumulate(weights[name] for name in members), strict=True):
                np.maximum(strength, held / floats[name], out=strength)
        self._simes = 1 / strength
        self.out_of_range = np.zeros(len(strength), dtype=bool)
        for name in weights:
            if floats[name] < TINY:
                self.out_of_range |= weights[name] == TINY

    def screened(self, estimate: str) -> Floats:
        """Each intersection's p-value in floats: its `value`, or its `lower` or `upper` limit."""
        p_values: Floats = np.min([self._simes, *(getattr(test, estimate) for test in self._parametric.values())], 0)
        return p_values

    def errors(self) -> Floats:
        if not any(test.union.needs_lattice for test in self._parametric.values()):
            return np.zeros(len(self._graph.weights))
        lower, value, upper = (_largest(self.screened(estimate)) for estimate in ("lower", "value", "upper"))
        return np.maximum(upper - value, value - lower)

    def integrate(self) -> None:
        """Work out the parametric tests, only in the intersections that might be some hypothesis's largest."""
        tests = self._parametric.values()
        if not tests:
            return
        work = sum((test.counts**2 / 2 * test.union.needs_lattice for test in tests), np.zeros(len(self._simes)))
        for points in _LATTICE_POINTS:
            done, batch = np.zeros(len(work), dtype=bool), 32
            if points > _LATTICE_POINTS[0] and work[self._promise() > 0].sum() * points > _MOST_WORK:
                return
            for _ in track(count(), "Integrating the parametric tests"):
                promise = self._promise() * ~done
                chosen = np.argsort(-promise, kind="stable")[: min(batch, np.count_nonzero(promise))]
                if not len(chosen):
                    break
                for test in tests:
                    test.refine(chosen, points)
                done[chosen], batch = True, min(2 * batch, 4096)

    def _promise(self) -> Floats:
        """How near each intersection may be to the largest of one of its members; 0 if it is known or out of reach."""
        lower, upper = self.screened("lower"), self.screened("upper")
        contends = (lower < upper) & (upper >= _least_of_members(_largest(lower)) * (1 - 2 * _CLOSE))
        promise: Floats = contends * upper / _least_of_members(_largest(upper))
        return promise

    def exactly(self, numbers: Sequence[int]) -> Iterator[tuple[int, Intersection]]:
        for number, weights in exact_weights(self._graph, numbers):
            smallest, decisive = Fraction(1), None
            for index, (group, members) in enumerate(self._tests):
                held = [(self._p_values[name], weights[name]) for name in members if weights.get(name)]
                if not held:
                    continue
                if index in self._parametric:
                    p_value = _parametric_p_value(held, float(self._parametric[index].value[number]))
                else:
                    p_value = _simes_p_value(held)
                if p_value < smallest:
                    smallest, decisive = p_value, group if len(held) > 1 else None
            yield number, Intersection(weights, smallest, decisive)


def _parametric(group: Parametric, weights: Mapping[str, Floats], p_values: Mapping[str, float]) -> "ParametricPValues":
    from sapengine.methods.graphical.parametric import ParametricPValues  # SciPy is slow to load

    held = np.array([weights[name] for name in group.members])
    return ParametricPValues(group.correlation, held, np.array([p_values[name] for name in group.members]))


def _simes_p_value(held: Sequence[tuple[Fraction, Fraction]]) -> Fraction:
    """The least of each p-value over the weight of those no larger, for (p, weight) pairs in rising order."""
    return min(p / total for (p, _), total in zip(held, accumulate(weight for _, weight in held), strict=True))


def _parametric_p_value(held: Sequence[tuple[Fraction, Fraction]], integrated: float) -> Fraction:
    """The integral, unless it is at one of its two limits, which are known exactly."""
    bonferroni = min(p / weight for p, weight in held)
    perfect = bonferroni * max(weight for _, weight in held) / sum(weight for _, weight in held)
    if integrated >= bonferroni * Fraction(1 - _CLOSE / 2):
        return bonferroni
    return perfect if integrated <= perfect * Fraction(1 + _CLOSE / 2) else Fraction(integrated)


def _largest(p_values: Floats) -> Floats:
    """For each hypothesis, the largest value among the intersections that hold it."""
    return np.array([p_values.reshape(-1, 2, 1 << i)[:, 1].max() for i in range(len(p_values).bit_length() - 1)])


def _least_of_members(values: Floats) -> Floats:
    least = np.array([np.inf])
    for value in values:
        least = np.concatenate([least, np.minimum(least, value)])
    return least


def _deciding(p_values: Floats, accepted: Flags, hypothesis: int) -> int:
    """Of the intersections that tie for a hypothesis's largest p-value, the first, which holds no other of them."""
    stands = accepted.reshape(-1, 2, 1 << hypothesis)[:, 1]
    own = p_values.reshape(-1, 2, 1 << hypothesis)[:, 1]
    if stands.any():
        own = own * stands
    block, offset = divmod(int(np.argmax(own >= own.max() * (1 - _CLOSE))), 1 << hypothesis)
    return (2 * block + 1 << hypothesis) + offset
