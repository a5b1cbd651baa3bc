"""A graph's decisions in many simulated trials at once."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.special import ndtr

from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.groups import Group, Parametric
from sapengine.methods.graphical.intersections import Flags, Floats, Integers, SomeWeights, all_weights
from sapengine.methods.graphical.parametric import ParametricFactors
from sapengine.methods.graphical.procedures import holm
from sapengine.methods.graphical.share import Share
from sapengine.methods.graphical.trials import critical_z

_BATCH_INTERSECTIONS = 1 << 17
_FLOW_STEPS = 150


class SmallGraph:
    """Looks levels up in a table of all the intersections. A trial's state is the number of the one still standing."""

    def __init__(self, graph: Graph, tail: float, groups: Sequence[Group]) -> None:
        self.table = all_weights(graph)
        self._tail, self._levels = tail, self.table * tail
        self._critical = critical_z(self._levels)
        self._bits = 1 << np.arange(len(graph.weights))
        self._simes: list[Integers] = []
        self._parametric: list[tuple[Integers, ParametricFactors]] = []
        for group in groups:
            members = np.array([graph.names.index(name) for name in group.members])
            if isinstance(group, Parametric):
                self._parametric.append((members, ParametricFactors(group.correlation, self._levels[members])))
            else:
                self._simes.append(members)

    def decide(self, looks: Iterable[Floats], count: int) -> tuple[Flags, Integers]:
        """The patterns of rejection that occur (a column each), and the number of trials with each."""
        standing = np.full(count, self._bits.sum())
        for scores in looks:
            self._shortcut(scores, standing)
            if self._simes or self._parametric:
                self._close(ndtr(-scores), standing)
        trials = np.bincount(standing)
        patterns = np.flatnonzero(trials)
        return patterns & self._bits[:, None] == 0, trials[patterns]

    def _shortcut(self, scores: Floats, standing: Integers) -> None:
        """The order of rejection does not matter, so sweep through the hypotheses until nothing changes."""
        active, state = np.arange(len(standing)), standing
        while len(active):
            before = state.copy()
            for bit, score, critical in zip(self._bits, scores, self._critical, strict=True):
                state -= (score >= critical.take(state, mode="clip")) * bit
            standing[active] = state
            moved = np.flatnonzero((state != before) & (state != 0))
            active, state, scores = active.take(moved), state.take(moved), scores.take(moved, axis=1)

    def _close(self, p_values: Floats, standing: Integers) -> None:
        """Groups only add to Bonferroni's rejections, so only intersections of what still stands need testing."""
        hopeful = standing & (self._bits @ (p_values <= self._tail))
        trials = np.flatnonzero(hopeful)
        trials = trials[self._rejects(p_values[:, trials], standing[trials, None])[:, 0]]
        # Taking a member with p above α out of an intersection can only help a Simes test to reject it.
        free = (standing if self._parametric else hopeful)[trials, None] & self._bits != 0
        sizes = free.sum(axis=1)
        for size in np.unique(sizes):
            subsets = np.arange(1 << size) >> np.arange(size)[:, None] & 1
            rows = np.flatnonzero(sizes == size)
            for batch in np.array_split(rows, min(len(rows), 1 + (len(rows) << size) // _BATCH_INTERSECTIONS)):
                chosen, bits = trials[batch], self._bits[np.nonzero(free[batch])[1]].reshape(-1, size)
                intersections = standing[chosen, None] - bits @ subsets
                accepted = ~self._rejects(p_values[:, chosen], intersections)
                standing[chosen] = np.bitwise_or.reduce(intersections * accepted, axis=1)

    def _rejects(self, p_values: Floats, intersections: Integers) -> Flags:
        """Whether each intersection is rejected, with a row of them for each trial."""
        p_values = np.maximum(p_values, 1e-300)
        rejected = np.zeros(intersections.shape, dtype=bool)
        for p, levels in zip(p_values, self._levels, strict=True):
            rejected |= p[:, None] <= levels[intersections]
        trials = np.arange(len(intersections))
        for members in self._simes:
            level = np.zeros(intersections.shape)
            for member in members[np.argsort(p_values[members], axis=0)]:
                level += self._levels[member[:, None], intersections]
                rejected |= p_values[member, trials][:, None] <= level
        for members, factors in self._parametric:
            rows, columns = np.nonzero(~rejected)
            numbers = intersections[rows, columns]
            levels = self._levels[members[:, None], numbers]
            strength = (levels / p_values[members[:, None], rows]).max(axis=0)
            # No correlation allows more than perfect correlation does, which spares most of the integrals.
            near = np.flatnonzero(strength * levels.sum(axis=0) > levels.max(axis=0))
            rejected[rows[near], columns[near]] = strength[near] * factors(numbers[near]) >= 1
        return rejected


class LargeGraph:
    """Follows the level along the edges, and works out the weights of an intersection only where that does not tell."""

    table = None

    def __init__(self, graph: Graph, tail: float) -> None:
        names, nothing = graph.names, Share()
        self._tail = tail
        self._initial = np.array([float(graph.weights[name]) for name in names])
        self._shares = np.array([[float(graph.outgoing[a].get(b, nothing).limit) for b in names] for a in names])
        self._is_holm = self._initial.all() and graph == holm(graph.weights)
        self._reduced = SomeWeights(graph)

    def decide(self, looks: Iterable[Floats], count: int) -> tuple[Flags, Integers]:
        """Each trial's pattern of rejection (a column each), and a count of 1 for each."""
        standing = np.ones((count, len(self._initial)), dtype=bool)
        weights = np.tile(self._initial, (count, 1))
        for scores in looks:
            needed = np.maximum(ndtr(-scores.T) / self._tail, 1e-300)
            active = np.arange(count)
            while len(active := self._flow(needed, weights, standing, active)):
                weights[active] = self._weights(standing[active])
        return ~standing.T, np.ones(count, dtype=np.intp)

    def _flow(self, needed: Floats, weights: Floats, standing: Flags, active: Integers) -> Integers:
        """Reject and pass weight on, one edge at a time and in place. Returns the trials that this leaves undecided.

        A hypothesis will end with no less than it holds, and no more than that and all that is still on its way.
        """
        for _ in range(1 if self._is_holm else _FLOW_STEPS):
            held, need = weights[active], needed[active]
            standing[active] = stands = standing[active] & (need > held)
            moving = held * ~stands
            undecided = (stands & (need <= held + moving.sum(axis=1, keepdims=True))).any(axis=1)
            weights[active] = held - moving + moving @ self._shares
            active = active[undecided]
            if not len(active):
                break
        return active

    def _weights(self, standing: Flags) -> Floats:
        if self._is_holm:
            held = standing * self._initial
            weights: Floats = held * (self._initial.sum() / held.sum(axis=1, keepdims=True))
            return weights
        packed = np.ascontiguousarray(np.packbits(standing, axis=1))
        _, first, place = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
        return self._reduced(standing[first])[place]
