"""Which block of one version of a plan is which block of the next, though it may have been renamed."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from sapengine.audit import fingerprint, terms
from sapengine.audit.fingerprint import Form
from sapengine.audit.terms import Term
from sapengine.plan.block import Block
from sapengine.plan.data import Data
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.family import Family
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import FIELDS, Plan
from sapengine.plan.monitoring import Monitoring
from sapengine.plan.population import Population
from sapengine.plan.procedure import expand


class Pair(NamedTuple):
    old: Block | None
    new: Block | None


class Side:
    """One version of the plan. `later` gives the new name of each block that is renamed, by its kind and old name."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.later: dict[tuple[type[Block], str], str] = {}

    def name(self, model: type[Block], spelling: str) -> str:
        """The name by which the two versions know a block."""
        return self.later.get((model, terms.name(spelling)), terms.name(spelling))

    def node(self, spelling: str) -> str:
        return self.name(Family if spelling in self.plan.families else Hypothesis, spelling)

    def form(self, block: Block) -> Form:
        match block:
            case Data():
                return fingerprint.data_settings(block)
            case Population():
                return fingerprint.of_population(self.plan, block)
            case Endpoint():
                return fingerprint.of_endpoint(self.plan, block)
            case Monitoring():
                return fingerprint.of_monitoring(block)
            case Hypothesis():
                return self.hypotheses[block.name]
            case Family():
                return {"procedure": fingerprint.of_strategy(expand(block.procedure), self.node)}
        return (
            fingerprint.of_study(self.plan) if block is self.plan.study else fingerprint.of_graph(self.plan, self.node)
        )

    @cached_property
    def hypotheses(self) -> dict[str, Form]:
        return {name: fingerprint.of_hypothesis(self.plan, block) for name, block in self.plan.hypotheses.items()}

    def users(self, block: Block) -> list[str]:
        """The hypotheses whose analysis draws on a block."""
        if block is self.plan.study:
            return list(self.plan.hypotheses)
        if block is self.plan.graph:
            return [hypothesis.name for hypothesis in self.plan.confirmatory]
        return list(block.members) if isinstance(block, Family) else self._users[type(block), block.name]

    @cached_property
    def _users(self) -> dict[tuple[type[Block], str], list[str]]:
        plan = self.plan
        users: dict[tuple[type[Block], str], list[str]] = defaultdict(list)
        for hypothesis in plan.hypotheses.values():
            readers = [block for block in (plan.endpoint_of(hypothesis), plan.population_of(hypothesis)) if block]
            data = [plan.outcome_data(hypothesis), *(plan.data[block.data] for block in readers)]
            blocks = [hypothesis, plan.monitoring_of(hypothesis), *readers, *data]
            for key in dict.fromkeys((type(block), block.name) for block in blocks if block):
                users[key].append(hypothesis.name)
        return users


def pair_blocks(old: Side, new: Side) -> list[Pair]:
    """In the order of a plan's kinds of block, and then as the new version has them. Fills in `old.later`."""
    hypotheses = _pairs(old, new, Hypothesis)  # First, since other blocks are known by who uses them.
    return [pair for model in FIELDS for pair in (hypotheses if model is Hypothesis else _pairs(old, new, model))]


def _pairs(old: Side, new: Side, model: type[Block]) -> list[Pair]:
    before, after = getattr(old.plan, FIELDS[model]), getattr(new.plan, FIELDS[model])
    if not isinstance(before, dict):
        return [Pair(before, after)] if before or after else []
    left = {terms.name(name): block for name, block in before.items()}
    found = {name: left.pop(terms.name(name), None) for name in after}
    for likeness in _likenesses(model):
        waiting = defaultdict(list)
        for name, block in left.items():
            waiting[terms.serialise(likeness(old, block))].append(name)
        for name in [name for name, block in found.items() if block is None]:
            if (mark := likeness(new, after[name])) and (alike := waiting[terms.serialise(mark)]):
                old.later[model, alike[0]] = terms.name(name)
                found[name] = left.pop(alike.pop(0))
    return [
        *(Pair(block, after[name]) for name, block in found.items()),
        *(Pair(block, None) for block in left.values()),
    ]


def _likenesses(model: type[Block]) -> Iterator[Callable[[Side, Block], Term]]:
    """What shows that two blocks of different names are one, from the surest sign to the least."""

    def role(side: Side, block: Block) -> Term:
        if model is not Hypothesis:
            return sorted(side.name(Hypothesis, name) for name in side.users(block))
        form = side.form(block)
        return "endpoint" in form and [form.get(key) for key in ("endpoint", "population", "compare")]

    yield lambda side, block: [side.form(block), role(side, block), block.label]
    yield lambda side, block: [side.form(block), getattr(block, "file", None)]
    yield role
    if model is Hypothesis:
        yield lambda side, block: block.spelt("endpoint") and [block.spelt("endpoint"), block.spelt("compare")]
