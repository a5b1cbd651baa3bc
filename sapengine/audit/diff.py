"""What changed between two versions of a plan: its meaning, not its text."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Literal

from sapengine.audit import terms
from sapengine.audit.consequences import with_consequences
from sapengine.audit.fingerprint import fingerprint, of_data, of_strategy
from sapengine.audit.pairing import Pair, Side, pair_blocks
from sapengine.diagnostics import listing
from sapengine.language.spelling import spell_name, spell_number
from sapengine.methods.graphical.graph import Graph
from sapengine.plan.block import Block
from sapengine.plan.data import Data
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.family import Family
from sapengine.plan.graph import GraphBlock
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import Monitoring
from sapengine.plan.population import Population
from sapengine.plan.study import Study
from sapengine.results.diff import Change, DiffResult, PlanVersion

_ROWS = "(rows not shown)"
_REFERENCES: dict[str, type[Block]] = {model.KEYWORD: model for model in (Data, Population, Endpoint, Monitoring)}
_EDITORIAL = {
    *("label", "description", "title", "version", "sponsor", "protocol", "authors", "intercurrent_events"),
    *("file", "look", "separator"),
}
_STRATEGY = ("procedure", "weights")


def diff(old: Plan, new: Plan, *, design: bool = True) -> DiffResult:
    """With `design`, the effects give boundaries, size and power before and after, which takes longer."""
    before, after = (
        PlanVersion(study=p.study.name, version=p.study.version, fingerprint=fingerprint(p)) for p in (old, new)
    )
    comparison = _Comparison(Side(old), Side(new), same=before.fingerprint == after.fingerprint)
    changes = sorted(comparison.changes(), key=lambda change: change.kind != "statistical")
    if not comparison.same:
        changes = with_consequences(changes, old, new, comparison.hypotheses, design=design)
    return DiffResult(old=before, new=after, same_analysis=comparison.same, changes=tuple(changes))


class _Comparison:
    """A change is statistical if it reaches a hypothesis whose analysis is no longer the same."""

    def __init__(self, old: Side, new: Side, same: bool) -> None:
        self.old, self.new, self.same = old, new, same
        self.pairs = pair_blocks(old, new)
        self.hypotheses = [(a, b) for a, b in self.pairs if isinstance(a, Hypothesis) and isinstance(b, Hypothesis)]
        self.unmoved = {b.name for a, b in self.hypotheses if old.form(a) == new.form(b)}
        self.renamed = {a.name: b.name for a, b in self.hypotheses}

    def changes(self) -> list[Change]:
        found = [change for pair in self.pairs for change in self._of_pair(pair)]
        if not self.same and not any(change.kind == "statistical" for change in found):
            found += self._data_names()
        return found

    def _change(
        self,
        path: str,
        old: str | None,
        new: str | None,
        touched: Iterable[str] = (),
        effects: Iterable[str] = (),
        action: Literal["renamed"] | None = None,
    ) -> Change:
        touched = tuple(touched)
        return Change(
            path=path,
            kind="statistical" if touched else "editorial",
            action=action or ("added" if old is None else "removed" if new is None else "changed"),
            old=old,
            new=new,
            effects=tuple(effects),
            hypotheses=touched,
        )

    def _touched(self, side: Side, block: Block) -> list[str]:
        if self.same:
            return []
        users = [self.renamed.get(name, name) if side is self.old else name for name in side.users(block)]
        if isinstance(block, Family):
            return users if self._strategy_moved else []
        return users if isinstance(block, Study | GraphBlock) else [name for name in users if name not in self.unmoved]

    @cached_property
    def _strategy_moved(self) -> bool:
        before, after = (of_strategy(side.plan.strategy, side.node) for side in (self.old, self.new))
        return before != after

    def _of_pair(self, pair: Pair) -> Iterator[Change]:
        old, new = pair
        block = new or old
        assert block is not None
        path = block.KEYWORD if isinstance(block, Study | GraphBlock) else f"{block.KEYWORD}.{block.name}"
        touched = self._touched(self.new if new else self.old, block)
        if old and new and terms.name(old.name) != terms.name(new.name):
            yield self._rename(path, old, new)
        if isinstance(block, GraphBlock):
            yield from self._of_strategy(touched if self._strategy_moved else [])
            yield from self._of_settings(path, old or _bare_graph(), new or _bare_graph(), touched)
        elif old and new:
            yield from self._of_settings(path, old, new, touched)
        else:
            yield self._change(path, _whole(old), _whole(new), touched, self._reach(block, touched))

    def _rename(self, path: str, old: Block, new: Block) -> Change:
        touched, effects = [], []
        if isinstance(new, Hypothesis):
            touched, effects = [new.name], ["A hypothesis's name counts, since it keys the results and breaks ties."]
        elif (
            isinstance(old, Data) and isinstance(new, Data) and self._named(self.old, old) != self._named(self.new, new)
        ):
            touched = self._touched(self.new, new)
            effects = ["Its name counts, since only that tells it from another data block."] if touched else []
        return self._change(path, old.name, new.name, touched, effects, "renamed")

    def _named(self, side: Side, data: Data) -> str | None:
        return of_data(side.plan, data).get("name")

    def _data_names(self) -> Iterator[Change]:
        """A data block that no hypothesis uses can still make another's name count, by being like it."""
        for old, new in self.pairs:
            if isinstance(old, Data) and isinstance(new, Data):
                names = self._named(self.old, old), self._named(self.new, new)
                if names[0] != names[1] and (touched := self._touched(self.new, new)):
                    effect = "A data block's name counts while another data block has the same settings."
                    yield self._change(f"data.{new.name}.name", *names, touched, [effect])

    def _of_settings(self, path: str, old: Block, new: Block, touched: list[str]) -> Iterator[Change]:
        before, after = self.old.form(old), self.new.form(new)
        for key in new.kinds():
            if key == "datalines":
                yield from self._of_rows(f"{path}.{key}", getattr(old, key), getattr(new, key))
                continue
            if (isinstance(new, GraphBlock) and key in _STRATEGY) or key not in old.stated + new.stated:
                continue
            spelt = old.spelt(key), new.spelt(key)
            if key in _EDITORIAL:
                differs = _prose(old, key) != _prose(new, key)
                counts = before.get("by_look") != after.get("by_look") and _splits(old, key) != _splits(new, key)
            else:
                counts = before.get(key) != after.get(key)
                targets = _target(self.old, old, key), _target(self.new, new, key)
                differs = targets[0] != targets[1] if any(targets) else counts and spelt[0] != spelt[1]
            if differs:
                reached = touched if counts else []
                yield self._change(f"{path}.{key}", *spelt, reached, self._reach(new, reached))

    def _of_rows(self, path: str, old: str | None, new: str | None) -> Iterator[Change]:
        """A lock keeps no rows, so empty datalines say nothing of what they were."""
        if (old is None) != (new is None):
            yield self._change(path, None if old is None else _ROWS, None if new is None else _ROWS)
        elif old and new and old.split() != new.split():
            yield self._change(path, _ROWS, _ROWS, effects=["The rows differ. They are data, not analysis."])

    def _of_strategy(self, touched: list[str]) -> Iterator[Change]:
        sides = self.old, self.new
        procedures = [side.plan.graph.procedure if side.plan.graph else None for side in sides]
        graphs = [side.plan.graph.as_written() if side.plan.graph else side.plan.strategy for side in sides]
        before, after = (of_strategy(graph, side.node) for graph, side in zip(graphs, sides, strict=True))
        effects = [] if touched else ["The weights and edges that it expands to are the same."]
        if any(procedures) and (before != after or len({call and call.name for call in procedures}) > 1):
            old, new = (str(call) if call else None for call in procedures)
            yield self._change("graph.procedure", old, new, touched if before != after else (), effects)
        if all(procedures):
            return
        if before.get("weights") != after.get("weights"):
            yield self._change("graph.weights", _weights(graphs[0]), _weights(graphs[1]), touched, effects)
        was, now = (
            {(side.node(a), side.node(b)): (a, b, share) for (a, b), share in graph.edges.items()}
            for graph, side in zip(graphs, sides, strict=True)
        )
        for edge, (source, target, _) in (was | now).items():
            shares = [edges[edge][2] if edge in edges else None for edges in (was, now)]
            if shares[0] != shares[1]:
                old, new = (None if share is None else str(share) for share in shares)
                parts = [{None: "none", "1": "all"}.get(share, share) for share in (new, old)]
                passed = f"Once {source} is rejected, {target} gets {parts[0]} of its level, where it got {parts[1]}."
                yield self._change(f"graph.edges.{source} -> {target}", old, new, touched, effects or [passed])

    def _reach(self, block: Block, touched: list[str]) -> list[str]:
        if not touched or type(block) not in _REFERENCES.values():
            return []
        return [f"This changes the analysis of {listing(touched, most=len(touched), quoted=False)}."]


def _bare_graph() -> GraphBlock:
    """Having no graph is having one with every setting at its default."""
    return GraphBlock(name="")


def _target(side: Side, block: Block, key: str) -> str | None:
    """The block that a setting names, as both versions know it."""
    if key == "test" and isinstance(block, Hypothesis) and block.reported:
        return side.name(Data, block.test["data"])
    return side.name(_REFERENCES[key], getattr(block, key)) if key in _REFERENCES and getattr(block, key) else None


def _prose(block: Block, key: str) -> object:
    value = getattr(block, key)
    if key == "look":
        return value and terms.name(value)
    return (value,) if key == "authors" and isinstance(value, str) else value


def _splits(block: Block, key: str) -> bool:
    """Whether this setting makes the data differ by look."""
    return isinstance(block, Data) and {"file": block.file_for_each_look, "look": bool(block.look)}.get(key, False)


def _whole(block: Block | None) -> str | None:
    if block is None:
        return None
    values = {key: _ROWS if key == "datalines" else block.spelt(key) for key in block.stated}
    return "{ " + "; ".join(f"{key} = {value}" for key, value in values.items() if value) + " }"


def _weights(graph: Graph) -> str:
    items = [f"{spell_name(name)} = {spell_number(weight)}" for name, weight in graph.weights.items() if weight]
    return f"[{', '.join(items)}]"
