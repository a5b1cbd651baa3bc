"""A whole plan."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Annotated

from pydantic import Field, InstanceOf

from sapengine.diagnostics import Diagnostic
from sapengine.language.source import Source
from sapengine.methods.graphical.graph import Graph
from sapengine.methods.graphical.procedures import expand_families
from sapengine.plan.block import Block, Checked
from sapengine.plan.data import Data
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.family import Family
from sapengine.plan.graph import GraphBlock
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.monitoring import Monitoring
from sapengine.plan.population import Population
from sapengine.plan.procedure import expand
from sapengine.plan.study import Study

# Each kind of block, and the field of a plan that holds it.
FIELDS: dict[type[Block], str] = {
    Study: "study",
    Data: "data",
    Population: "populations",
    Endpoint: "endpoints",
    Monitoring: "monitoring",
    Hypothesis: "hypotheses",
    Family: "families",
    GraphBlock: "graph",
}


class Plan(Checked):
    """Blocks are in the author's order, and every name is spelt as it was declared. `diagnostics` are warnings."""

    study: Study
    data: dict[str, Data]
    populations: dict[str, Population]
    endpoints: dict[str, Endpoint]
    monitoring: dict[str, Monitoring]
    hypotheses: dict[str, Hypothesis]
    families: dict[str, Family]
    graph: GraphBlock | None
    diagnostics: tuple[Diagnostic, ...] = ()
    source: Annotated[InstanceOf[Source], Field(exclude=True, repr=False)]

    def blocks(self) -> Iterator[Block]:
        for field in FIELDS.values():
            held = getattr(self, field)
            yield from held.values() if isinstance(held, dict) else filter(None, [held])

    @property
    def confirmatory(self) -> list[Hypothesis]:
        return [hypothesis for hypothesis in self.hypotheses.values() if hypothesis.role == "confirmatory"]

    @cached_property
    def strategy(self) -> Graph:
        """The confirmatory hypotheses as one plain graph. A single test is a graph of one node."""
        if self.graph is None:
            return Graph({hypothesis.name: Fraction(1) for hypothesis in self.confirmatory}, {})
        families = {name: expand(family.procedure) for name, family in self.families.items()}
        return expand_families(self.graph.as_written(), families)

    def initial_level(self, hypothesis: Hypothesis) -> Fraction:
        if hypothesis.role == "confirmatory":
            return self.study.alpha * self.strategy.weights[hypothesis.name]
        return hypothesis.alpha or self.study.alpha

    def monitoring_of(self, hypothesis: Hypothesis) -> Monitoring | None:
        return self.monitoring[hypothesis.monitoring] if hypothesis.monitoring else None

    def endpoint_of(self, hypothesis: Hypothesis) -> Endpoint | None:
        return self.endpoints[hypothesis.endpoint] if hypothesis.endpoint else None

    def population_of(self, hypothesis: Hypothesis) -> Population | None:
        return self.populations[hypothesis.population] if hypothesis.population else None

    def looks_of(self, hypothesis: Hypothesis) -> tuple[str, ...]:
        """The looks at which it is tested."""
        monitoring = self.monitoring_of(hypothesis)
        return monitoring.looks if monitoring else (hypothesis.tested_at or self.study.analyses[-1],)

    def planned_amount(self, hypothesis: Hypothesis) -> Fraction | None:
        """The final subjects or events of its monitoring block. A reported result's information has no known unit."""
        monitoring = self.monitoring_of(hypothesis)
        return monitoring.planned_amount if monitoring and not hypothesis.reported else None

    def outcome_data(self, hypothesis: Hypothesis) -> Data:
        """The data that hold its outcomes, or its reported result."""
        endpoint = None if hypothesis.reported else self.endpoint_of(hypothesis)
        return self.data[endpoint.data if endpoint else hypothesis.test["data"]]
