"""Named procedures, as a `graph` or a `family` states them."""

from collections.abc import Callable
from typing import Any

from sapengine.diagnostics import refusal
from sapengine.language import syntax
from sapengine.language.calls import Call, Form, Parameter, called
from sapengine.language.values import PROPORTION, Kind, Scope, list_of, reference, table_of
from sapengine.methods.common import MethodError
from sapengine.methods.graphical import procedures
from sapengine.methods.graphical.graph import Graph

MOST_HYPOTHESES = 100
FEWER = "give some hypotheses role = exploratory, and take them out of the graph"

PROCEDURES: dict[str, Callable[..., Graph]] = {
    "bonferroni": procedures.bonferroni,
    "holm": procedures.holm,
    "fixed_sequence": procedures.fixed_sequence,
    "fallback": procedures.fallback,
    "improved_fallback": procedures.improved_fallback,
    "parallel_gatekeeping": procedures.parallel_gatekeeping,
    "improved_parallel_gatekeeping": procedures.improved_parallel_gatekeeping,
}


def expand(procedure: Call) -> Graph:
    return PROCEDURES[procedure.name](*procedure.arguments.values())


def procedure_of(member: str, *choices: str) -> Kind[Call]:
    """One of these procedures, over names of the kind `member`."""
    names = list_of(reference(member))

    def read(node: syntax.Node, scope: Scope) -> Call:
        name, items = called(node, scope, choices)
        example = f"{name}([H1, H2], [H3, H4])" if name.endswith("gatekeeping") else f"{name}(H1, H2, H3)"
        if name.endswith("gatekeeping"):
            families = (Parameter("first family", names), Parameter("second family", names))
            call = Form(name, families, example).read(node, items, scope)
        else:
            weighted = any(isinstance(item, syntax.Pair) for item in items)
            kind: Kind[Any] = (
                table_of(reference(member), PROPORTION, f"{name}(H1 = 2/3, H2 = 1/3)") if weighted else names
            )
            members = kind.read(syntax.List(node.span, items), scope.about(name))
            call = Call(name, {"members": members}, f"{name}({kind.spell(members)[1:-1]})")
        if sum(map(len, call.arguments.values())) > MOST_HYPOTHESES:
            raise refusal("limit", f"a graph is limited to {MOST_HYPOTHESES} hypotheses", node.span.place, FEWER)
        try:
            expand(call)
        except MethodError as cause:
            raise refusal("bad-procedure", str(cause), node.span.place, f"write it as {example}") from None
        return call

    return Kind(read, str, choices)
