"""A hypothesis graph as its picture shows it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

MOST_NODES = 10
"""A graph of more hypotheses is shown as a table."""


class Node(NamedTuple):
    """A hypothesis and its exact weight, such as `21/32`."""

    name: str
    weight: str
    rejected: bool = False

    @property
    def share(self) -> float:
        """The weight as a number, for arranging the nodes; terms in ε count for nothing."""
        try:
            return float(Fraction(self.weight.split()[0]))
        except (ValueError, IndexError):
            return 0.0


class Edge(NamedTuple):
    """A transition and its exact share, such as `1/2`, `ε` or `1 − ε`."""

    source: str
    target: str
    label: str

    @property
    def vanishes(self) -> bool:
        """Whether the share goes to 0 with ε: its leading term, which is written first, holds ε."""
        return "ε" in self.label.replace("−", "-").replace("+", "-").split("-")[0]


class Graph(NamedTuple):
    nodes: Sequence[Node]
    edges: Sequence[Edge]
