"""Slow textbook calculations to compare with, and random graphs to compare them on."""

from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.share import EPS, Share
from sapengine.methods.graphical.shortcut import across_looks

ALPHA = Fraction(1, 40)
SMALL = Fraction(1, 10**40)


def names(count):
    return [f"H{i}" for i in range(1, count + 1)]


def numbered(text):
    """Fractions for H1, H2, … from a list such as "0.02 1/3"."""
    values = [Fraction(value) for value in text.split()]
    return dict(zip(names(len(values)), values, strict=True))


def graph_of(weights, edges):
    """A graph on H1, H2, … from its weights and from edges such as "1>2 1/4, 1>3 1-eps"."""
    shares = {}
    for edge in filter(None, edges.split(",")):
        ends, share = edge.split()
        source, target = ends.split(">")
        shares[f"H{source}", f"H{target}"] = {"eps": EPS, "1-eps": 1 - EPS}.get(share) or Share(Fraction(share))
    return Graph(numbered(weights), shares)


def at(share, eps):
    above, below = (sum(c * eps**k for k, c in enumerate(terms)) for terms in share.coefficients)
    return above / below


def textbook_weights(graph, members):
    """Algorithm 1 of Bretz et al. (2009), with a very small fraction for ε, rounded to the nearby simple fraction."""
    w = dict(graph.weights)
    g = {(a, b): at(graph.edges.get((a, b), Share()), SMALL) for a in w for b in w if a != b}
    for j in [name for name in w if name not in members]:
        w = {a: w[a] + w[j] * g[j, a] for a in w if a != j}
        g = {
            (a, b): (g[a, b] + g[a, j] * g[j, b]) / (1 - g[a, j] * g[j, a]) if g[a, j] * g[j, a] < 1 else Fraction(0)
            for a in w
            for b in w
            if a != b
        }
    return {name: weight.limit_denominator(10**14) for name, weight in w.items()}


def subsets(items):
    return [members for size in range(1, len(items) + 1) for members in combinations(items, size)]


def brute_force(graph, p_values, simes=()):
    """Adjusted p-values from every intersection, with Simes tests within the sets of names in `simes`."""
    adjusted = dict.fromkeys(graph.weights, Fraction(0))
    for members in subsets(graph.weights):
        weights, p = textbook_weights(graph, members), Fraction(1)
        for name in members:
            group = next((group for group in simes if name in group), [name])
            if total := sum(weights.get(other, 0) for other in group if p_values[other] <= p_values[name]):
                p = min(p, p_values[name] / total)
        adjusted |= {name: max(adjusted[name], p) for name in members}
    return adjusted


@st.composite
def graphs(draw, most=5, eps=True):
    """Graphs with zero weights, dead ends, closed loops, lost level, and ε to the first and second power."""
    nodes = names(draw(st.integers(2, most)))
    parts = [Share(), Share(), Share(1), Share(2), *([EPS, 3 * EPS, EPS * EPS] if eps else [])]

    def split(targets, choices):
        sizes = [draw(st.sampled_from(choices)) for _ in targets]
        total = sum(sizes, draw(st.sampled_from([Share(), Share(), *choices])))
        return {target: size / (total or 1) for target, size in zip(targets, sizes, strict=True)}

    weights = {name: share.limit for name, share in split(nodes, parts[1:4]).items()}
    edges = {(a, b): share for a in nodes for b, share in split([b for b in nodes if b != a], parts).items()}
    return Graph(weights, edges)


def p_values_for(graph):
    """Simple multiples of α, so that ties and exact boundaries are common."""
    values = st.sampled_from([ALPHA * Fraction(k, 12) for k in (0, 1, 2, 3, 4, 6, 8, 9, 12, 13, 24, 480)])
    return st.fixed_dictionaries(dict.fromkeys(graph.weights, values))


def cases(**options):
    return graphs(**options).flatmap(lambda graph: st.tuples(st.just(graph), p_values_for(graph)))


def sequentially_rejective(graph, alpha, p_values):
    """The code under test, at a single look."""
    return across_looks(graph, alpha, [p_values])
