"""The graph: first as it is written, then, if that is sound, with its procedures and families expanded."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction

from sapengine.diagnostics import Diagnostic, Place, error, listing, warning
from sapengine.language.spelling import spell_briefly
from sapengine.methods.common import MethodError
from sapengine.methods.graphical.graph import Loss
from sapengine.methods.graphical.groups import MOST_IN_CLOSED_TEST
from sapengine.methods.graphical.share import Share
from sapengine.plan.graph import CORRELATION_HINT, Edge, GraphBlock, correlation_matrix
from sapengine.plan.model import Plan
from sapengine.plan.procedure import FEWER, MOST_HYPOTHESES, expand

_MOST_LOSSES_NAMED = 3
_ONLY_CONFIRMATORY = "name only hypotheses whose role is confirmatory"


def graph_needed(plan: Plan, _: Plan) -> Iterator[Diagnostic]:
    names = [hypothesis.name for hypothesis in plan.confirmatory]
    if plan.graph is None and len(names) > 1:
        message = f"{listing(names, quoted=False)} are confirmatory, so they need a graph that shares α among them"
        hint = f"add graph G {{ procedure = holm({', '.join(names[:4])}{', …' * (len(names) > 4)}) }}"
        yield error("graph-needed", message, plan.hypotheses[names[1]].place(), f"{hint}, or set role = exploratory")
    nodes = set(plan.graph.nodes if plan.graph else ())
    for family in plan.families.values():
        if family.name not in nodes:
            hint = "give it a weight or an edge in the graph"
            yield error("not-in-graph", f"{family.heading} is not in a graph", family.place(), hint)


def size(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    count = sum(len(plan.families[name].members) if name in plan.families else 1 for name in graph.nodes)
    if count > MOST_HYPOTHESES:
        yield error(
            "limit", f"{count:,} hypotheses are past a graph's limit of {MOST_HYPOTHESES}", graph.place(), FEWER
        )
        for key in ("procedure", "weights", "edges"):
            graph.withdraw(key)


def one_definition(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    if graph.procedure and (graph.weights or graph.edges):
        message = f"{graph.heading} has a procedure, which sets its weights and edges, and also has its own"
        place = graph.place("weights") if graph.weights else graph.edges[0].span.place
        yield error("conflict", message, place, "keep one or the other")
    elif not (graph.procedure or graph.weights):
        hint = "add weights = [H1 = 1/2, H2 = 1/2] and edges, or procedure = holm(H1, H2)"
        yield error("missing-key", f"{graph.heading} has neither weights nor a procedure", graph.place(), hint)


def weights_sum(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    if graph.weights and (total := sum(graph.weights.values(), Fraction(0))) > 1:
        message = f"the weights sum to {spell_briefly(total)}, which is more than 1"
        yield error("more-than-all", message, graph.place("weights"), "each weight is a share of the study's α")


def shares_sum(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    return sum_shares(graph.edges)


def sum_shares(written: Iterable[Edge]) -> Iterator[Diagnostic]:
    leaving: dict[str, dict[str, Edge]] = defaultdict(dict)
    for edge in written:
        if (first := leaving[edge.source].setdefault(edge.target, edge)) is not edge:
            message = f"{edge.source} -> {edge.target} is set twice, first on line {first.span.place.line}"
            yield error("repeated", message, edge.span.place, "keep the one that is meant")
    for source, edges in leaving.items():
        place = list(edges.values())[-1].span.place
        try:
            if (total := sum((edge.share for edge in edges.values()), Share())) > 1:
                message = f"the shares that leave {source} sum to {_spell_share(total)}, which is more than 1"
                yield error("more-than-all", message, place, "a hypothesis can pass on only the level that it holds")
        except MethodError as cause:
            yield error("limit", str(cause), place, "write simpler shares, such as 1 - eps")


def members(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    held: dict[str, str] = {name: graph.heading for name in graph.nodes if name not in plan.families}
    for family in plan.families.values():
        if expand(family.procedure).unassigned:
            message = f"{family.heading} shares out all that it receives, so its weights must sum to 1"
            yield error("bad-procedure", message, family.place("procedure"), "raise them, or leave them out")
        for name in family.members:
            if (other := held.setdefault(name, family.heading)) != family.heading:
                hint = "a family's members get their level through the family alone"
                yield error(
                    "repeated", f"{name} is in both {family.heading} and {other}", family.place("procedure"), hint
                )
    for name, hypothesis in plan.hypotheses.items():
        if name in held and hypothesis.role != "confirmatory":
            message = f"{name} has role = {hypothesis.role}, and a graph holds only confirmatory hypotheses"
            yield error(
                "not-confirmatory", message, hypothesis.place("role"), "remove its role, or take it out of the graph"
            )
        elif name not in held and hypothesis.role == "confirmatory" and held:
            message = f"{name} is confirmatory and is not in {graph.heading}, so no α can reach it"
            hint = "give it a weight or an edge, or set role = exploratory"
            yield error("not-in-graph", message, hypothesis.place(), hint)


def one_sidedness(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    one, two = ([h for h in plan.confirmatory if h.two_sided == sided] for sided in (False, True))
    if one and two:
        message = f"{one[0].name} is one-sided and {two[0].name} is two-sided, and one graph cannot hold both"
        odd = min(two, one, key=len)[0]
        yield error("mixed-sides", message, odd.place("alternative"), "make them all one-sided, or all two-sided")


def groups(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    if not graph.groups:
        return
    place, tested = graph.place("groups"), plan.confirmatory
    seen: set[str] = set()
    for group in graph.groups:
        for name in group["members"]:
            if name in seen:
                yield error("repeated", f"{name} is in two groups", place, "keep it in one")
            elif plan.hypotheses[name].role != "confirmatory":
                message = f"{name} is not in the graph, so it cannot be in a group"
                yield error("not-confirmatory", message, place, _ONLY_CONFIRMATORY)
            seen.add(name)
        if group.name == "parametric" and any(plan.hypotheses[name].two_sided for name in group["members"]):
            yield error("conflict", "a parametric group is for one-sided tests", place, "use simes, or one-sided tests")
    if len(tested) > MOST_IN_CLOSED_TEST:
        message = f"{len(tested)} hypotheses are past the limit of {MOST_IN_CLOSED_TEST} for a full closed test"
        yield error("limit", message, place, f"without groups, a graph may hold {MOST_HYPOTHESES}")
    if len({look for hypothesis in tested for look in plan.looks_of(hypothesis)}) > 1:
        message = "groups need a single look, and these hypotheses are tested at several"
        yield error("conflict", message, place, "remove groups: across looks, the graph uses Bonferroni tests")


def simulation(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    names = [hypothesis.name for hypothesis in plan.confirmatory]
    for criterion in (graph.success or {}).values():
        for column in criterion.columns():
            if plan.hypotheses[column.name].role != "confirmatory":
                message = f"{column.name} is not in the graph, so it cannot be part of a success criterion"
                yield error("not-confirmatory", message, column.place, _ONLY_CONFIRMATORY)
    try:
        if graph.correlation and len(names) <= MOST_HYPOTHESES:
            correlation_matrix(graph.correlation, names)
    except MethodError as cause:
        yield error("bad-correlation", str(cause), graph.place("correlation"), CORRELATION_HINT)


def level_flows(plan: Plan, graph: GraphBlock) -> Iterator[Diagnostic]:
    place = graph.place("procedure" if graph.procedure else "weights")
    try:
        written = graph.as_written()
        unreachable = plan.strategy.unreachable()
    except MethodError as cause:
        graph.withdraw("procedure")
        yield error("bad-procedure", str(cause), place, "check the weights, the edges and the families")
        return
    for name in unreachable:
        hint = "give it a weight, or an edge from a hypothesis that has one"
        yield error("unreachable", f"no α can ever reach {name}", plan.hypotheses[name].place(), hint)
    if unreachable:
        return
    if written.unassigned:
        message = f"the weights sum to {spell_briefly(1 - written.unassigned)}, so the rest of α is never used"
        yield warning("level-lost", message, place, "raise them until they sum to 1")
    losses = [loss for loss in written.losses() if loss.costly]
    if len(losses) > _MOST_LOSSES_NAMED:
        message = f"α is lost when {listing((loss.node for loss in losses), quoted=False, last='or')} is rejected"
        yield warning("level-lost", message, place, _keeping(losses[0]))
    else:
        yield from (_lost(loss, place) for loss in losses)


def _spell_share(share: Share) -> str:
    coefficient, order = share.leading
    if any(part.denominator.bit_length() > 200 for side in share.coefficients for part in side):
        return "a multiple of eps" if order else spell_briefly(coefficient)
    return str(share)


def _lost(loss: Loss, place: Place) -> Diagnostic:
    if loss.loop:
        message = f"α is lost once {listing(loss.loop, quoted=False)} are all rejected, since no edge leaves them"
    else:
        part = "all" if loss.share == 1 else _spell_share(loss.share)
        message = f"α is lost when {loss.node} is rejected: {part} of its level goes nowhere"
    return warning("level-lost", message, place, _keeping(loss))


def _keeping(loss: Loss) -> str:
    edge = f"{loss.node} -> {loss.keeper}"
    if loss.loop:
        return f"the edge {edge} = eps would keep it, with the other shares of {loss.node} scaled by 1 - eps"
    return f"a further share of {_spell_share(loss.share)} on the edge {edge} would keep it"


AS_WRITTEN = (size, one_definition, weights_sum, shares_sum, members)
AS_EXPANDED = (one_sidedness, groups, simulation, level_flows)
