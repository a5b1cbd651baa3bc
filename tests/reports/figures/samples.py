"""Hypothesis graphs that statisticians draw, and the update rule of Bretz et al. (2009) to step through them."""

from fractions import Fraction
from itertools import pairwise, permutations

from sapengine.reports.figures.graphs.model import Edge, Graph, Node


def graph(weights, edges=""):
    """A graph from `"H1=1 H2=0"` and `"H1>H2=1, H2>H1=ε"`."""
    nodes = [Node(*item.split("=")) for item in weights.split()]
    return Graph(nodes, [Edge(*item.strip().replace(">", "=").split("=")) for item in edges.split(",") if item])


def names(count, pattern="H{}"):
    return [pattern.format(k + 1) for k in range(count)]


def holm(hypotheses, weights=None):
    weight = dict(zip(hypotheses, weights or [1] * len(hypotheses), strict=True))
    total = sum(weight.values())
    return Graph(
        [Node(name, str(Fraction(weight[name], total))) for name in hypotheses],
        [Edge(a, b, str(Fraction(weight[b], total - weight[a]))) for a, b in permutations(hypotheses, 2)],
    )


def fixed_sequence(hypotheses):
    nodes = [Node(name, "0" if k else "1") for k, name in enumerate(hypotheses)]
    return Graph(nodes, [Edge(a, b, "1") for a, b in pairwise(hypotheses)])


def gatekeeping(size):
    first, second = names(size, "P{}"), names(size, "S{}")
    return Graph(
        [Node(name, f"1/{size}") for name in first] + [Node(name, "0") for name in second],
        [Edge(a, b, f"1/{size}") for a in first for b in second] + list(holm(second).edges),
    )


def without(before, name):
    """The graph after a rejection. Its labels must be free of ε."""
    share = {(edge.source, edge.target): Fraction(edge.label) for edge in before.edges}
    weight = {node.name: Fraction(node.weight) for node in before.nodes if not node.rejected}
    freed = weight.pop(name)
    nodes = [
        Node(n.name, str(weight[n.name] + freed * share.get((name, n.name), 0)))
        if n.name in weight
        else Node(n.name, "0", rejected=True)
        for n in before.nodes
    ]
    edges = []
    for a, b in permutations(weight, 2):
        passed = share.get((a, b), 0) + share.get((a, name), 0) * share.get((name, b), 0)
        if passed:
            edges.append(Edge(a, b, str(passed / (1 - share.get((a, name), 0) * share.get((name, a), 0)))))
    return Graph(nodes, edges)


DOSES = "H11=1/2 H12=0 H13=0 H21=1/2 H22=0 H23=0"
PUBLISHED = {
    "cardiovascular": graph(
        "H1=1/2 H2=1/2 H3=0 F4=0 F5=0", "H1>H2=3/4, H1>F4=1/4, H2>H3=3/4, H2>F5=1/4, H3>H1=1, F4>H2=1, F5>H1=1"
    ),
    "oncology": graph(
        "H1=2/5 H2=2/5 H3=4/25 H4=0 H5=1/50 H6=1/50",
        "H1>H2=1, H2>H3=1/2, H2>H4=1/2, H3>H4=1, H4>H5=1/2, H4>H6=1/2, H5>H6=1, H6>H1=1/2, H6>H2=1/2",
    ),
    "a sequence for each dose": graph(DOSES, "H11>H12=1, H12>H13=1, H21>H22=1, H22>H23=1"),
    "doses that share": graph(
        DOSES,
        "H11>H12=1/2, H11>H21=1/2, H12>H13=1/2, H12>H21=1/2, H13>H21=1,"
        "H21>H22=1/2, H21>H11=1/2, H22>H23=1/2, H22>H11=1/2, H23>H11=1",
    ),
    "doses behind a gate": graph(
        DOSES,
        "H11>H21=1 − ε, H21>H11=1 − ε, H11>H12=ε, H21>H22=ε, H12>H22=1 − ε, H22>H12=1 − ε, H12>H13=ε, H22>H23=ε,"
        "H13>H23=1, H23>H13=1",
    ),
    "fallback with ε": graph("H1=1/2 H2=1/3 H3=1/6", "H1>H2=1, H2>H1=1 − ε, H2>H3=ε, H3>H1=1"),
    "improved gatekeeping": graph(
        "H1=1/2 H2=1/2 H3=0 H4=0",
        "H1>H3=1/2, H1>H4=1/2, H2>H3=1/2, H2>H4=1/2, H3>H4=1 − ε, H4>H3=1 − ε, H3>H1=ε, H4>H2=ε",
    ),
}
