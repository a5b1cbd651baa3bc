"""The sequentially rejective test of a graph (Bretz et al. 2009), at one look or several (Maurer and Bretz 2013)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.chain import ROUNDING, Chain
from sapengine.methods.graphical.graph import Edge, Graph, by_name
from sapengine.methods.graphical.share import Share
from sapengine.progress import track

MOST_WITH_EDGES = 20
_MOST_WITH_FULL_SHARES = 10
_MOST_TERMS = 6

PValues = Mapping[str, Fraction]


@dataclass(frozen=True)
class Step:
    """One rejection, at the look with index `look`. `passed` is how much of its `level` went to each hypothesis.

    `weights` and `edges` are those left afterwards. Edges are whole shares up to 10 hypotheses (while they stay
    simple), leading terms up to 20, and None above that.
    """

    rejected: str
    look: int
    p_value: Fraction
    level: Fraction
    passed: Mapping[str, Fraction]
    weights: Mapping[str, Fraction]
    edges: Mapping[Edge, Share] | None

    @property
    def lost(self) -> Fraction:
        return self.level - sum(self.passed.values())


@dataclass(frozen=True)
class Outcome:
    """`weights` are of the hypotheses left. `levels` has the level that each one was rejected at, or ends with."""

    steps: tuple[Step, ...]
    weights: Mapping[str, Fraction]
    levels: Mapping[str, Fraction]
    adjusted_p_values: Mapping[str, Fraction]

    @property
    def rejected(self) -> tuple[str, ...]:
        return tuple(step.rejected for step in self.steps)


def across_looks(graph: Graph, alpha: Fraction, looks: Sequence[PValues]) -> Outcome:
    """Test a graph at each look in turn. A rejection stands once it is made.

    Each look gives the p-value of every hypothesis that has been tested by then: its sequential p-value, or, without
    looking back, the repeated p-value of its own latest look.
    """
    chain = graph.chain(exact=len(graph.weights) <= MOST_WITH_EDGES)
    outcome, rounded = _outcome(graph, chain, alpha, looks)
    if rounded and any(abs(p - alpha) <= alpha * ROUNDING for p in outcome.adjusted_p_values.values()):
        return _outcome(graph, graph.chain(), alpha, looks)[0]
    return outcome


def _outcome(graph: Graph, start: Chain, alpha: Fraction, looks: Sequence[PValues]) -> tuple[Outcome, bool]:
    adjusted, rounded = _adjusted(start, looks)
    chain, steps = start, []
    drawn = graph if len(graph.weights) <= _MOST_WITH_FULL_SHARES else None
    for look, p_values in enumerate(looks):
        while (ratios := _ratios(chain, p_values)) and min(ratios.values()) <= alpha:
            name = _smallest(ratios, chain.rounded)
            level = alpha * chain.weights[name]
            passed = {target: level * share.limit for target, share in chain.shares(name).items() if share.limit}
            chain, drawn = chain.remove(name), _redrawn(drawn, name)
            edges = None
            if len(graph.weights) <= MOST_WITH_EDGES:
                edges = drawn.edges if drawn else _leading_edges(chain)
            steps.append(Step(name, look, p_values[name], level, passed, chain.weights, edges))
    held = {name: alpha * weight for name, weight in chain.weights.items()} | {s.rejected: s.level for s in steps}
    levels = {name: held[name] for name in graph.weights}
    return Outcome(tuple(steps), chain.weights, levels, adjusted), rounded or chain.rounded


def _adjusted(start: Chain, looks: Sequence[PValues]) -> tuple[dict[str, Fraction], bool]:
    """The smallest α that rejects each hypothesis by the last look, and whether any weight was rounded on the way.

    As α rises, the next hypothesis falls either to this look's p-value or because an earlier look had rejected it.
    """
    adjusted, rounded = dict.fromkeys(start.rows, Fraction(1)), False
    for look, p_values in track(enumerate(looks), "Adjusting p-values", len(looks)):
        if look + 1 < len(looks) and all(looks[look + 1].get(name, 1) <= p for name, p in p_values.items()):
            continue  # whatever this look rejects, the next would too
        chain, running = start, Fraction(0)
        while chain.rows:
            ratios = _ratios(chain, p_values)
            needed = {name: min(adjusted[name], ratios.get(name, Fraction(1))) for name in chain.rows}
            name = min(needed, key=needed.__getitem__)
            if needed[name] >= 1:
                break
            adjusted[name] = running = max(running, needed[name])
            chain = chain.remove(name)
        rounded |= chain.rounded
    return adjusted, rounded


def _ratios(chain: Chain, p_values: PValues) -> dict[str, Fraction]:
    return {name: p_values[name] / weight for name, weight in chain.weights.items() if weight and name in p_values}


def _smallest(ratios: Mapping[str, Fraction], rounded: bool) -> str:
    tied = min(ratios.values()) * (1 + ROUNDING * rounded)
    return min((name for name, ratio in ratios.items() if ratio <= tied), key=by_name)


def _redrawn(graph: Graph | None, rejected: str) -> Graph | None:
    """The graph with whole shares, until they grow too intricate to read; leading terms serve from there on."""
    if graph is None or any(len(terms) > _MOST_TERMS for share in graph.edges.values() for terms in share.coefficients):
        return None
    try:
        return graph.remove(rejected)
    except MethodError:
        return None


def _leading_edges(chain: Chain) -> dict[Edge, Share]:
    return {(source, target): share for source in chain.rows for target, share in chain.shares(source).items()}
