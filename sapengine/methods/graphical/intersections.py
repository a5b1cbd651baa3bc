"""The weights of many intersection hypotheses at once, by the state reduction of `chain` on arrays.

Hypotheses are numbered in the order of their names, and intersection J is the number whose bit i is set if J holds
hypothesis i. Nothing is subtracted, so each weight has a relative error of a few roundings, and a 0 is exact.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sapengine.methods.graphical.chain import Chain
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.share import Share

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]

# A weight above 0 is never given as less than this.
TINY = 1e-280
_HUGE = Fraction(10**100)
# The power of ε that stands for a share of 0.
_ABSENT = 1 << 28
_BATCH_SHARES = 1 << 21


@dataclass(frozen=True)
class _Terms:
    """An array of leading terms size × ε^power. A graph without ε has no powers."""

    size: NDArray[Any]
    power: NDArray[np.int32] | None

    def __getitem__(self, index: Any) -> _Terms:
        return _Terms(self.size[index], None if self.power is None else self.power[index])

    def __setitem__(self, index: Any, terms: _Terms) -> None:
        self.size[index] = terms.size
        if self.power is not None and terms.power is not None:
            self.power[index] = terms.power

    def __mul__(self, other: _Terms) -> _Terms:
        if self.power is None or other.power is None:
            return _Terms(self.size * other.size, None)
        return _Terms(self.size * other.size, self.power + other.power)

    def __add__(self, other: _Terms) -> _Terms:
        if self.power is None or other.power is None:
            return _Terms(self.size + other.size, None)
        size = self.size * (self.power <= other.power)
        size += other.size * (other.power <= self.power)
        return _Terms(size, np.minimum(self.power, other.power))

    def clear(self, index: Any) -> None:
        self.size[index] = 0
        if self.power is not None:
            self.power[index] = _ABSENT

    def repeated(self, times: int) -> _Terms:
        """Copies side by side along the last axis."""
        return _Terms(np.tile(self.size, times), None if self.power is None else np.tile(self.power, times))

    @property
    def limit(self) -> NDArray[Any]:
        return self.size if self.power is None else self.size * (self.power == 0)

    def normalised(self) -> _Terms:
        """Shares that sum to 1 along the first axis. Where there are none, all goes to the last place, LOST."""
        size, power = self.size.copy(), self.power
        empty = ~(size != 0).any(axis=0)
        size[-1, empty] = Decimal(1) if size.dtype == object else 1
        if power is not None:
            power = np.where(size != 0, power, _ABSENT)
            power[-1, empty] = 0
            power = np.where(size != 0, power - power.min(axis=0), _ABSENT)
        total = _Terms(size, power).limit.sum(axis=0)
        return _Terms(size / total, power)


def _leading_terms(graph: Graph) -> list[list[tuple[Fraction, int]]]:
    """A row for each hypothesis and one for the weights; a column for each hypothesis and one for LOST."""
    names, nothing = graph.names, Share()
    rows = [[*(graph.outgoing[a].get(b, nothing) for b in names), graph.unspent[a]] for a in names]
    rows.append([*(Share(graph.weights[name]) for name in names), Share(graph.unassigned)])
    return [[share.leading for share in row] for row in rows]


def _as_terms(rows: list[list[tuple[Fraction, int]]], *, wide: bool = False) -> _Terms:
    """In floats, or in decimals, whose exponents have a wide range."""
    size = [[Decimal(c.numerator) / c.denominator if wide else float(min(c, _HUGE)) for c, _ in row] for row in rows]
    power = np.array([[k if c else _ABSENT for c, k in row] for row in rows], dtype=np.int32)
    return _Terms(np.array(size), power if (power % _ABSENT).any() else None)


def all_weights(graph: Graph) -> Floats:
    """The weight of each hypothesis (row) in each intersection (column)."""
    rows = _leading_terms(graph)
    digits = sum(max(abs(math.log10(c.numerator) - math.log10(c.denominator)) for c, _ in row if c) for row in rows)
    wide = digits > 100
    terms = _as_terms(rows, wide=wide)[:, :, None]
    for node in range(len(graph.weights)):
        # Each case so far splits in two: the node is removed, or it stays. Either way its own row is done with.
        cases = terms.size.shape[-1]
        own, rest = terms[0], terms[1:]
        own.clear(node)
        terms = rest.repeated(2)
        terms[..., :cases] = rest + rest[:, node, None] * own.normalised()
        terms.clear(np.s_[:, node, :cases])
    weights = terms.limit[0, :-1]
    return np.where(weights > 0, np.maximum(weights.astype(float), TINY), 0.0) if wide else weights


class SomeWeights:
    """The weights in chosen intersections of a graph that is too large to tabulate. Work follows the edges it has."""

    def __init__(self, graph: Graph) -> None:
        terms = _as_terms(_leading_terms(graph))
        count = len(graph.weights)
        present = terms.size != 0
        present[:, -1] = present[-1] = True
        for node in range(count):
            present[node, node] = False
            present[node + 1 :] |= present[node + 1 :, node, None] & present[node]
        place = np.cumsum(present).reshape(present.shape) - 1
        self._initial, self._weights = terms[present][:, None], place[-1, :-1]
        self._removals = []
        for node in range(count):
            rows, columns = node + 1 + np.flatnonzero(present[node + 1 :, node]), np.flatnonzero(present[node])
            # What comes straight back to a row's own node goes to the place for lost weight, which nothing reads.
            targets = np.where(present[np.ix_(rows, columns)], place[np.ix_(rows, columns)], place[-1, -1])
            self._removals.append((place[node, columns], place[rows, node], targets))

    def __call__(self, standing: Flags) -> Floats:
        """For each row of `standing`, which marks the members of an intersection, their weights."""
        batch = max(1, _BATCH_SHARES // len(self._initial.size))
        return np.vstack([self._reduce(standing[i : i + batch]) for i in range(0, len(standing), batch)])

    def _reduce(self, standing: Flags) -> Floats:
        terms = self._initial.repeated(len(standing))
        for stays, (own, through, targets) in zip(standing.T, self._removals, strict=True):
            if stays.all():
                continue
            passed, kept = terms[through], terms[through]
            passed.clear(np.s_[:, stays])
            kept.clear(np.s_[:, ~stays])
            terms[targets] = terms[targets] + passed[:, None] * terms[own].normalised()
            terms[through] = kept
        return terms[self._weights].limit.T


def exact_weights(graph: Graph, intersections: Sequence[int]) -> Iterator[tuple[int, dict[str, Fraction]]]:
    """Each of these intersections with its members' weights in fractions. Removals that they share are made once."""
    names = graph.names

    def descend(chain: Chain, node: int, wanted: Sequence[int]) -> Iterator[tuple[int, dict[str, Fraction]]]:
        if node == len(names):
            yield wanted[0], chain.weights_of(name for i, name in enumerate(names) if wanted[0] >> i & 1)
            return
        for bit, reduce in enumerate((chain.remove, chain.keep)):
            if branch := [intersection for intersection in wanted if intersection >> node & 1 == bit]:
                yield from descend(reduce(names[node]), node + 1, branch)

    return descend(graph.chain(), 0, intersections) if intersections else iter(())
