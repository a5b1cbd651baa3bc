"""Named procedures and families, written out as ordinary graphs (Bretz et al. 2009, sections 2 and 3)."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise, permutations, product

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.graph import Edge, Graph
from sapengine.methods.graphical.share import EPS, Share

# Names with equal weights, or each name with its weight.
Members = Sequence[str] | Mapping[str, Fraction]


def bonferroni(members: Members) -> Graph:
    """Each hypothesis keeps its own weight."""
    return Graph(_weights("bonferroni", members), {})


def holm(members: Members) -> Graph:
    """Level is passed on in proportion to the initial weights."""
    weights = _weights("holm", members)
    for name, weight in weights.items():
        if weight <= 0:
            raise MethodError(f"holm passes level on in proportion to the weights, so that of {name} must be above 0")
    total = sum(weights.values())
    return Graph(weights, {(a, b): Share(weights[b] / (total - weights[a])) for a, b in permutations(weights, 2)})


def fixed_sequence(members: Members) -> Graph:
    """The first hypothesis starts with everything, and each passes everything to the next."""
    if isinstance(members, Mapping):
        raise MethodError("fixed_sequence takes no weights, since the first hypothesis has them all; fallback does")
    names = _weights("fixed_sequence", members)
    return fallback({name: Fraction(name == members[0]) for name in names})


def fallback(members: Members) -> Graph:
    """Each hypothesis has its own weight, and passes everything to the next."""
    weights = _weights("fallback", members)
    return Graph(weights, dict.fromkeys(pairwise(weights), Share(1)))


def improved_fallback(members: Members) -> Graph:
    """The fallback procedure, with equal shares from the last hypothesis back to all the others."""
    plain = fallback(_weights("improved_fallback", members))
    *others, last = plain.weights
    return Graph(plain.weights, {**plain.edges, **{(last, name): Share(Fraction(1, len(others))) for name in others}})


def parallel_gatekeeping(first: Sequence[str], second: Sequence[str]) -> Graph:
    """The first family splits α and passes it equally to the second, whose members pass it equally to each other."""
    if not first or not second:
        raise MethodError("parallel gatekeeping needs two families, each with at least one hypothesis")
    _weights("parallel gatekeeping", [*first, *second])
    weights = dict.fromkeys(first, Fraction(1, len(first))) | dict.fromkeys(second, Fraction(0))
    gates = dict.fromkeys(product(first, second), Share(Fraction(1, len(second))))
    return Graph(weights, {**gates, **holm(second).edges})


def improved_parallel_gatekeeping(first: Sequence[str], second: Sequence[str]) -> Graph:
    """Parallel gatekeeping in which the second family, once all rejected, gives its level back to the first."""
    if len(first) != len(second) or len(first) < 2:
        raise MethodError(
            "improved_parallel_gatekeeping needs two families of the same size, two or more, "
            f"and these have {len(first)} and {len(second)}"
        )
    plain = parallel_gatekeeping(first, second)
    edges = {edge: share * (1 - EPS) if edge[0] in second else share for edge, share in plain.edges.items()}
    return Graph(plain.weights, edges | dict.fromkeys(zip(second, first, strict=True), EPS))


def expand_families(graph: Graph, families: Mapping[str, Graph]) -> Graph:
    """Replace each family's node by its members, given as a `holm` or `fixed_sequence` graph."""
    for name, family in families.items():
        if name in graph.weights:
            graph = _expand(graph, name, family)
    return graph


def _expand(graph: Graph, node: str, family: Graph) -> Graph:
    for member in family.weights:
        if member in graph.weights:
            raise MethodError(f"{member} is a member of the family {node}, so it cannot be elsewhere in the graph too")
    if family.unassigned:
        raise MethodError(
            f"the family {node} shares out all that it receives, so its weights must sum to 1, "
            f"not {1 - family.unassigned}"
        )

    def parts(name: str) -> Mapping[str, Fraction]:
        return family.weights if name == node else {name: Fraction(1)}

    weights = {member: weight * part for name, weight in graph.weights.items() for member, part in parts(name).items()}
    edges: dict[Edge, Share] = {
        (source, member): share * part
        for (source, target), share in graph.edges.items()
        if source != node
        for member, part in parts(target).items()
    }
    # A sequence is left from its last member. Holm's members pass everything to each other, so they need ε to leave.
    within, exits = family.edges, family.unspent
    if graph.outgoing[node] and not any(exits.values()):
        within, exits = {edge: share * (1 - EPS) for edge, share in within.items()}, dict.fromkeys(exits, EPS)
    for (member, leaving), (target, share) in product(exits.items(), graph.outgoing[node].items()):
        edges[member, target] = leaving * share
    return Graph(weights, {**edges, **within})


def _weights(procedure: str, members: Members) -> dict[str, Fraction]:
    if not members:
        raise MethodError(f"{procedure} needs at least one hypothesis")
    if isinstance(members, Mapping):
        return {name: Fraction(weight) for name, weight in members.items()}
    weights: dict[str, Fraction] = {}
    for name in members:
        if name in weights:
            raise MethodError(f"{procedure} names {name} more than once")
        weights[name] = Fraction(1, len(members))
    return weights
