"""The `graph` block."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Annotated

from sapengine.diagnostics import listing, refusal
from sapengine.language import syntax
from sapengine.language.calls import Call, Form, Parameter, called
from sapengine.language.conditions import CONDITION
from sapengine.language.expressions import Column, Expression, Logic, Not
from sapengine.language.spelling import Spelt, spell_name
from sapengine.language.values import (
    PROPORTION,
    TRUTH,
    Kind,
    Scope,
    bare_name,
    calculate,
    every,
    list_of,
    list_or,
    number,
    reference,
    resolve,
    table_of,
    whole,
)
from sapengine.methods.common import MethodError
from sapengine.methods.graphical.correlation import Matrix, check_correlation, equal_correlation
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.groups import MOST_IN_CLOSED_TEST
from sapengine.methods.graphical.share import EPS, Share
from sapengine.plan.block import Block
from sapengine.plan.procedure import PROCEDURES, expand, procedure_of

NODE = "hypothesis or family"
GROUP_TESTS = ("simes", "parametric")
CORRELATION_HINT = "write one number, or the rows of a correlation matrix: [H1 = [1, 0.5], H2 = [0.5, 1]]"

Correlation = Fraction | dict[str, tuple[Fraction, ...]]

_NODE = reference(NODE)
_MEMBERS = list_of(reference("hypothesis"))
_COEFFICIENT = number(least=-1, most=1)
_ROWS = table_of(reference("hypothesis"), list_of(_COEFFICIENT, repeats=True), "[H1 = [1, 0.5], H2 = [0.5, 1]]")
_CORRELATION = list_or(_ROWS, _COEFFICIENT)


@dataclass(frozen=True)
class Edge(Spelt):
    source: str
    target: str
    share: Share
    span: syntax.Span = field(compare=False, repr=False)

    @classmethod
    def read(cls, node: syntax.Edge, scope: Scope) -> "Edge":
        scope = scope.about("an edge's share")
        source, target = every(lambda name: _NODE.read(name, scope), (node.source, node.target))
        share = Share() + calculate(node.value, scope, EPS)
        if source == target:
            message = f"an edge cannot return to its own node, as {source} -> {target} does"
            raise refusal("bad-edge", message, node.span.place, "a rejected hypothesis has no use for its level")
        if share.leading[0] < 0 or share > 1:
            message = f"the share of {source} -> {target} must be from 0 to 1, and it is {node.value.span.brief}"
            raise refusal(
                "out-of-range", message, node.value.span.place, "a share is a part of the level that is passed"
            )
        return cls(source, target, share, node.span)

    def __str__(self) -> str:
        return f"{spell_name(self.source)} -> {spell_name(self.target)} = {self.share}"


def correlation_matrix(correlation: Correlation, names: Sequence[str]) -> Matrix:
    """Rows and columns in the order of `names`. Raises `MethodError` unless it is their correlation matrix."""
    if not isinstance(correlation, dict):
        if correlation * (len(names) - 1) < -1:
            raise MethodError(
                f"{len(names)} statistics cannot share a correlation below {Fraction(-1, len(names) - 1)}"
            )
        return equal_correlation(len(names), correlation)
    if set(correlation) != set(names):
        raise MethodError(f"the correlation needs a row for each of {listing(names, quoted=False)}, and no others")
    check_correlation(list(correlation.values()))
    position = {name: index for index, name in enumerate(correlation)}
    return [[correlation[row][position[column]] for column in names] for row in names]


def _group(node: syntax.Node, scope: Scope) -> Call:
    name, items = called(node, scope, GROUP_TESTS)
    options = tuple(item for item in items if isinstance(item, syntax.Pair))
    listed = syntax.List(node.span, tuple(item for item in items if not isinstance(item, syntax.Pair)))
    parameters = [Parameter("members", Kind(_MEMBERS.read, lambda members: _MEMBERS.spell(members)[1:-1]))]
    example = "simes(H1, H2)"
    if name == "parametric":
        parameters.append(Parameter("correlation", _CORRELATION, named=True))
        example = "parametric(H1, H2, correlation = 0.5)"
    group = Form(name, tuple(parameters), example).read(node, (listed, *options), scope)
    if len(group["members"]) < 2:
        raise refusal(
            "bad-arguments", "a group needs two or more hypotheses", node.span.place, f"write it as {example}"
        )
    try:
        if len(group["members"]) <= MOST_IN_CLOSED_TEST:  # A larger one is refused with its graph.
            correlation_matrix(group.arguments.get("correlation", Fraction(0)), group["members"])
    except MethodError as cause:
        raise refusal("bad-correlation", str(cause), node.span.place, CORRELATION_HINT) from None
    return group


def _criterion(node: syntax.Node, scope: Scope) -> Expression:
    def resolved(part: Expression) -> Expression:
        if isinstance(part, Column):
            return replace(part, name=resolve("hypothesis", part.name, part.place, scope))
        if isinstance(part, Logic | Not):
            return replace(part, operands=tuple([resolved(operand) for operand in part.operands]))
        message = 'a success criterion joins hypotheses with "and", "or" and "not"'
        raise refusal("wrong-kind", message, part.place, "write it as [both = H1 and H2]")

    return resolved(CONDITION.read(node, scope))


_SUCCESS = table_of(
    Kind(lambda node, scope: bare_name(node, scope, "a name for each criterion"), spell_name),
    Kind(_criterion, str),
    "[both = H1 and H2]",
)


class GraphBlock(Block):
    KEYWORD = "graph"

    procedure: Annotated[Call | None, procedure_of(NODE, *PROCEDURES)] = None
    weights: Annotated[dict[str, Fraction] | None, table_of(_NODE, PROPORTION, "[H1 = 1/2, H2 = 1/2]")] = None
    edges: tuple[Edge, ...] = ()
    groups: Annotated[tuple[Call, ...], list_of(Kind(_group, str))] = ()
    look_back: Annotated[bool, TRUTH] = True
    correlation: Annotated[Correlation, _CORRELATION] = Fraction(0)
    success: Annotated[dict[str, Expression] | None, _SUCCESS] = None
    simulations: Annotated[int, whole(1, 10**9)] = 100_000
    seed: Annotated[int, whole(0, 2**64 - 1)] = 1

    @property
    def nodes(self) -> list[str]:
        """The hypotheses and families that it names."""
        if self.procedure:
            return [name for members in self.procedure.arguments.values() for name in members]
        ends = [end for edge in self.edges for end in (edge.source, edge.target)]
        return list(dict.fromkeys([*(self.weights or ()), *ends]))

    def as_written(self) -> Graph:
        """With a named procedure expanded, and each family still one node."""
        if self.procedure:
            return expand(self.procedure)
        weights = dict.fromkeys(self.nodes, Fraction(0)) | (self.weights or {})
        return Graph(weights, {(edge.source, edge.target): edge.share for edge in self.edges})
