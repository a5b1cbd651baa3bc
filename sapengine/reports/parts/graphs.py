"""The multiplicity procedure: in words, and as a picture or a table."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from sapengine.catalogue import references as cite
from sapengine.language.calls import Call
from sapengine.methods.graphical.graph import Edge, Graph
from sapengine.methods.graphical.share import Share
from sapengine.plan.model import Plan
from sapengine.reports import figures, numbers
from sapengine.reports.document import Block, Figure, List, Paragraph, Picture, Table
from sapengine.reports.formats import Style
from sapengine.reports.parts.naming import name_and_label
from sapengine.reports.parts.references import cited

GRAPH = "initial-graph"  # the key of its figure or table

_LONGEST_FRACTION = 13
_MOST_NAMED = 12


def weight(value: Fraction) -> str:
    """An exact fraction, unless it is too long to read."""
    short = value.denominator.bit_length() < 64 and len(str(value)) <= _LONGEST_FRACTION
    return str(value) if short else f"≈{numbers.significant(value, 4)}"


def share(value: Share) -> str:
    """Such as "1/2" or "1 − ε"."""
    return weight(value.limit) if value == value.limit else value.label


def drawn(weights: Mapping[str, Fraction], edges: Mapping[Edge, Share], names: Collection[str] = ()) -> figures.Graph:
    """A graph as a picture shows it. Those of `names` that have no weight are drawn as rejected."""
    nodes = [
        figures.Node(name, weight(weights[name])) if name in weights else figures.Node(name, "", rejected=True)
        for name in names or weights
    ]
    return figures.Graph(nodes, [figures.Edge(*ends, share(value)) for ends, value in edges.items()])


def is_drawn(graph: Graph) -> bool:
    return len(graph.weights) <= figures.MOST_NODES


def initial_graph(plan: Plan, style: Style, picture: Picture | None = None) -> Figure | Table:
    """With families expanded. `picture` is for a caller that has drawn it together with its later states."""
    words, graph = style.wording("graph"), plan.strategy
    infinitesimal = any(value != value.limit for value in graph.edges.values())
    notes = [words("epsilon")] if infinitesimal else []
    if is_drawn(graph):
        picture = picture or figures.graph_pictures(drawn(graph.weights, graph.edges))[0]
        legend = words("legend", edges=bool(graph.edges))
        return Figure(words("caption"), [picture], alt=described(graph, style), notes=[legend, *notes], key=GRAPH)
    rows = [
        [name, weight(value), numbers.level(plan.initial_level(plan.hypotheses[name])) if value else "0", onward]
        for name, value in graph.weights.items()
        for onward in [_onward(graph, name, style)]
    ]
    header = [words(key) for key in ("hypothesis", "weight", "level", "passes")]
    return Table(words("caption"), header, rows, align="lrrl", notes=notes, key=GRAPH)


def described(graph: Graph, style: Style) -> str:
    """For a reader who cannot see the picture."""
    words = style.wording("graph")
    return " ".join(
        words("described", name=name, weight=weight(value), onward=_onward(graph, name, style))
        for name, value in graph.weights.items()
    )


def procedure_words(plan: Plan, style: Style) -> list[Block]:
    """How the confirmatory hypotheses share α: the procedure, its families, its groups and its use across looks."""
    words, block = style.wording("graph"), plan.graph
    if block is None:
        return []
    monitored = any(hypothesis.monitoring for hypothesis in plan.confirmatory)
    opening = words(
        "procedure",
        count=len(plan.confirmatory),
        alpha=numbers.exact(plan.study.alpha),
        two_sided=all(hypothesis.two_sided for hypothesis in plan.confirmatory),
        named=block.procedure and words(block.procedure.name),
        source=cited(cite.BRETZ, style),
        closed=block.groups and cited(cite.BRETZ_CLOSED, style),
        edges=bool(plan.strategy.edges),
    )
    across = monitored and words("across_looks", source=cited(cite.MAURER_BRETZ, style), look_back=block.look_back)
    blocks: list[Block] = [Paragraph(text) for text in (block.description, opening, across) if text]
    families = [
        words(
            "family",
            name=name_and_label(name, family.label, style),
            members=family.members,
            procedure=words(family.procedure.name),
            description=family.description,
        )
        for name, family in plan.families.items()
    ]
    if families:
        blocks += [Paragraph(words("families")), List(families)]
    return blocks + group_assumptions(plan, style)


def group_assumptions(plan: Plan, style: Style) -> list[Block]:
    """What each Simes or parametric group needs for its test to be valid."""
    words, groups = style.wording("graph"), plan.graph.groups if plan.graph else ()
    if not groups:
        return []
    grouped = {name for group in groups for name in group["members"]}
    items = [_assumption(group, style) for group in groups]
    if rest := [name for name in plan.strategy.weights if name not in grouped]:
        items.append(words("ungrouped", members=rest))
    matrices = [group["correlation"] for group in groups if isinstance(group.arguments.get("correlation"), dict)]
    tables = [
        Table(
            words("correlations", members=list(matrix)),
            [words("hypothesis"), *matrix],
            [[name, *map(numbers.exact, row)] for name, row in matrix.items()],
        )
        for matrix in matrices
    ]
    return [List(items), *tables]


def _assumption(group: Call, style: Style) -> str:
    correlation = group.arguments.get("correlation")
    common = numbers.exact(correlation) if isinstance(correlation, Fraction) else None
    words, source = style.wording("graph"), cited(cite.SIMES, style)
    return words(group.name, members=group["members"], correlation=common, source=source)


def to_each(amounts: Mapping[str, str], others: int, style: Style) -> str:
    """Who gets what, with equal amounts together: "1/4 to each of H2 and H3; 1/2 to H4"."""
    words = style.wording("graph")
    receivers: dict[str, list[str]] = {}
    for name, amount in amounts.items():
        receivers.setdefault(amount, []).append(name)
    parts = [
        words("to_each", amount=amount, names=names, everyone=len(names) == others > 3)
        for amount, names in list(receivers.items())[:_MOST_NAMED]
    ]
    more = sum(len(names) for names in list(receivers.values())[_MOST_NAMED:])
    return words("to_all", parts=parts, more=more)


def _onward(graph: Graph, name: str, style: Style) -> str:
    shares = graph.outgoing[name]
    labels = {value: share(value) for value in set(shares.values())}
    return to_each({target: labels[value] for target, value in shares.items()}, len(graph.weights) - 1, style)
