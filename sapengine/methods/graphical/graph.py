"""A graph of hypotheses: initial weights, and the shares in which a rejected hypothesis passes its level on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.chain import LOST, Chain
from sapengine.methods.graphical.share import Share

Edge = tuple[str, str]

_MOST_TRACED = 20  # In a larger graph, any path counts as one that level can take.


def by_name(name: str) -> tuple[str, str]:
    """The order that breaks ties: by name, whatever the letter case."""
    return name.casefold(), name


@dataclass(frozen=True)
class Loss:
    """Level that goes nowhere once `node` is rejected, which an edge from `node` to `keeper` would keep.

    Either the node's shares fall short of 1 by `share`, or it lies in a `loop` that no edge leaves, which loses all it
    holds when its last member is rejected. A loss is not `costly` if it can only happen when nothing is left to test,
    as at the end of a fixed sequence.
    """

    node: str
    share: Share
    keeper: str
    costly: bool
    loop: tuple[str, ...] = ()


@dataclass(frozen=True)
class Graph:
    """Every node is a key of `weights`. Edges of share 0 are dropped."""

    weights: Mapping[str, Fraction]
    edges: Mapping[Edge, Share]

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", {name: Fraction(weight) for name, weight in self.weights.items()})
        object.__setattr__(self, "edges", {edge: share for edge, share in self.edges.items() if share})
        for name, weight in self.weights.items():
            if weight < 0:
                raise MethodError(f"the weight of {name} is negative")
        if self.unassigned < 0:
            raise MethodError(f"the weights sum to {1 - self.unassigned}, which is more than 1")
        for (source, target), share in self.edges.items():
            if source == target or source not in self.weights or target not in self.weights:
                raise MethodError(f"the edge {source} -> {target} does not join two nodes of the graph")
            if share.leading[0] < 0:
                raise MethodError(f"the share of {source} -> {target} is negative")
        for name, rest in self.unspent.items():
            if rest < 0:
                raise MethodError(f"the shares that leave {name} sum to {1 - rest}, which is more than 1")

    def __hash__(self) -> int:
        return hash((frozenset(self.weights.items()), frozenset(self.edges.items())))

    @property
    def names(self) -> list[str]:
        """The nodes in the order of their names."""
        return sorted(self.weights, key=by_name)

    @property
    def unassigned(self) -> Fraction:
        """The part of α that no hypothesis starts with."""
        return Fraction(1) - sum(self.weights.values())

    @cached_property
    def outgoing(self) -> Mapping[str, Mapping[str, Share]]:
        shares: dict[str, dict[str, Share]] = {name: {} for name in self.weights}
        for (source, target), share in self.edges.items():
            shares[source][target] = share
        return shares

    @cached_property
    def unspent(self) -> Mapping[str, Share]:
        """By how much each node's shares fall short of 1."""
        return {name: 1 - sum(shares.values(), Share()) for name, shares in self.outgoing.items()}

    def chain(self, *, exact: bool = True) -> Chain:
        """The graph in the form that is quick to remove nodes from."""
        start = {name: Share(weight) for name, weight in {**self.weights, LOST: self.unassigned}.items()}
        rows = {name: {**shares, LOST: self.unspent[name]} for name, shares in self.outgoing.items()}
        return Chain.of(start, rows, exact=exact)

    def remove(self, rejected: str) -> Graph:
        """Pass a rejected hypothesis's weight along its edges (Bretz et al. 2009, algorithm 1)."""
        onward, nothing = self.outgoing[rejected], Share()
        weights = {
            name: weight + self.weights[rejected] * onward.get(name, nothing).limit
            for name, weight in self.weights.items()
            if name != rejected
        }
        edges = {}
        for source in weights:
            shares = self.outgoing[source]
            through = shares.get(rejected, nothing)
            if leaving := 1 - through * onward.get(source, nothing):
                for target in weights:
                    if target != source and (target in shares or target in onward):
                        edges[source, target] = (
                            shares.get(target, nothing) + through * onward.get(target, nothing)
                        ) / leaving
        return Graph(weights, edges)

    @property
    def complete(self) -> bool:
        """Whether every node's shares sum to 1 and every node reaches every other."""
        everything = set(self.weights)
        return not any(self.unspent.values()) and all(self._downstream([name]) == everything for name in everything)

    def unreachable(self) -> list[str]:
        """The nodes that hold no level even when all the others have been rejected."""
        plain = Graph(self.weights, {edge: share for edge, share in self.edges.items() if share.limit})
        certain = plain._downstream(self._starting)
        if len(certain) == len(self.weights):
            return []
        # An ε edge delivers only if the level has nowhere else to go, which takes the reduction itself to tell.
        largest = self.chain(exact=False).without(name for name in self.weights if name in certain).largest_weights()
        return [name for name in self.weights if name not in certain and not largest[name]]

    def losses(self) -> list[Loss]:
        """Each place where level is lost, with an edge that would keep it."""
        if len(self.weights) < 2:
            return []
        reach = {name: self._downstream([name]) for name in self.weights}
        leaks: list[tuple[str, Share, tuple[str, ...]]] = []
        for name, rest in self.unspent.items():
            loop = tuple(other for other in self.weights if other in reach[name])
            if rest:
                leaks.append((name, rest, ()))
            elif (
                name == loop[-1]
                and len(loop) < len(self.weights)
                and all(name in reach[member] and not self.unspent[member] for member in loop)
            ):
                leaks.append((name, Share(1), loop))
        if not leaks:
            return []
        bypassing = {name: self._downstream(self._starting, avoiding=name) for name in self.weights}
        by_weight = sorted(self.names, key=lambda name: -self.weights[name])
        losses = []
        for name, share, loop in leaks:
            others = [other for other in by_weight if other != name and other not in loop]
            waiting = next((o for o in others if name in bypassing[o] and self._can_fall_before(name, o)), None)
            losses.append(Loss(name, share, waiting or others[0], waiting is not None, loop))
        return losses

    def _can_fall_before(self, first: str, second: str) -> bool:
        """Given a path to `first` that avoids `second`: an ε edge on it may deliver nothing until `second` is gone."""
        if len(self.weights) > _MOST_TRACED or all(share.limit for share in self.edges.values()):
            return True
        return self.chain(exact=False).without(self.weights.keys() - {first, second}).holds(first)

    @property
    def _starting(self) -> list[str]:
        return [name for name, weight in self.weights.items() if weight]

    def _downstream(self, sources: Iterable[str], avoiding: str | None = None) -> set[str]:
        """The sources, and every node that a path leads to from them."""
        seen = set(sources) - {avoiding}
        waiting = list(seen)
        while waiting and len(seen) < len(self.weights):
            found = self.outgoing[waiting.pop()].keys() - seen - {avoiding}
            seen |= found
            waiting += found
        return seen
