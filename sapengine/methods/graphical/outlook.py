"""What may yet happen in a graph: who could still be rejected, and which levels each hypothesis can come to hold."""

from collections import deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction

from sapengine.methods.graphical.chain import ROUNDING
from sapengine.methods.graphical.graph import Graph, by_name

# Counted in updates of one share: a few seconds' work at most.
_MOST_WORK = 3_000_000


@dataclass(frozen=True)
class Holding:
    """A weight that a hypothesis can hold, and a smallest set of rejections that gives it, in a possible order."""

    weight: Fraction
    after: tuple[str, ...]


def still_open(
    graph: Graph, rejected: Collection[str], ongoing: Collection[str], finished: Collection[str]
) -> frozenset[str]:
    """The hypotheses, not yet rejected, whose test a later look could change, whatever their p-values so far.

    These are the `ongoing` ones that hold level or can come to, and the `finished` ones whose level would rise if
    other open ones were rejected.
    """
    chain = graph.chain(exact=False).without(rejected)
    to_exceed = chain.weights_of(finished) | dict.fromkeys(ongoing, Fraction(0))
    opened: set[str] = set()
    while found := [
        name
        for name, weight in chain.weights.items()
        if name in to_exceed and weight > to_exceed[name] * (1 + ROUNDING * chain.rounded)
    ]:
        opened.update(found)
        chain = chain.without(found)
    return frozenset(opened)


def possible_weights(graph: Graph) -> dict[str, tuple[Holding, ...]] | None:
    """Every weight above 0 that each hypothesis can hold, in rising order. None if there are too many cases to list."""
    classes = _interchangeable(graph)
    found: list[dict[Fraction, tuple[str, ...]]] = [{} for _ in classes]
    nothing: tuple[str, ...] = ()
    waiting, seen, work = deque([(nothing, graph.chain())]), {frozenset(nothing)}, 0
    while waiting:
        after, chain = waiting.popleft()
        for members, weights in zip(classes, found, strict=True):
            name = next((member for member in members if member in chain.rows), None)
            if name is None or not chain.holds(name):
                continue
            weights.setdefault(chain.weights[name], after)
            if graph.outgoing[name] and (state := frozenset([*after, name])) not in seen:
                seen.add(state)
                waiting.append(((*after, name), chain.remove(name)))
                work += sum(10 + len(row) for row in chain.rows.values())
                if work > _MOST_WORK:
                    return None
    holdings = {
        name: tuple(Holding(weight, _swapped(weights[weight], name, members[-1])) for weight in sorted(weights))
        for members, weights in zip(classes, found, strict=True)
        for name in members
    }
    return {name: holdings[name] for name in graph.weights}


def _interchangeable(graph: Graph) -> list[list[str]]:
    """Classes of hypotheses that play the same part, so that only the number rejected in each class matters."""

    def alike(a: str, b: str) -> bool:
        edges = graph.edges
        return (
            graph.weights[a] == graph.weights[b]
            and edges.get((a, b)) == edges.get((b, a))
            and all(
                edges.get((a, other)) == edges.get((b, other)) and edges.get((other, a)) == edges.get((other, b))
                for other in graph.weights
                if other not in (a, b)
            )
        )

    classes: list[list[str]] = []
    for name in sorted(graph.weights, key=by_name):
        members = next((members for members in classes if alike(members[0], name)), None)
        if members is None:
            classes.append([name])
        else:
            members.append(name)
    return classes


def _swapped(names: Iterable[str], old: str, new: str) -> tuple[str, ...]:
    return tuple(new if name == old else name for name in names)
