"""Groups of hypotheses that an intersection tests together, by something stronger than Bonferroni's inequality."""

from collections.abc import Sequence
from dataclasses import dataclass

from sapengine.methods.common import MethodError
from sapengine.methods.graphical.correlation import Matrix, check_correlation
from sapengine.methods.graphical.graph import Graph

MOST_IN_CLOSED_TEST = 16


@dataclass(frozen=True)
class Simes:
    """The weighted Simes test, valid if the members' statistics are independent or positively dependent."""

    members: Sequence[str]


@dataclass(frozen=True)
class Parametric:
    """The weighted parametric test, for one-sided jointly normal statistics. `correlation` follows `members`."""

    members: Sequence[str]
    correlation: Matrix


Group = Simes | Parametric


def check_groups(graph: Graph, groups: Sequence[Group]) -> None:
    """Raise MethodError unless the closed test can be run with these groups."""
    if len(graph.weights) > MOST_IN_CLOSED_TEST:
        raise MethodError(
            f"the full closed test takes at most {MOST_IN_CLOSED_TEST} hypotheses, "
            f"and this graph has {len(graph.weights)}"
        )
    seen = set()
    for group in groups:
        if not group.members:
            raise MethodError("a group needs at least one hypothesis")
        for name in group.members:
            if name not in graph.weights:
                raise MethodError(f"{name} is in a group, but is not a hypothesis of the graph")
            if name in seen:
                raise MethodError(f"{name} is named more than once in the groups")
            seen.add(name)
        if isinstance(group, Parametric):
            check_correlation(group.correlation, size=len(group.members))
