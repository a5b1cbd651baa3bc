"""From the syntax tree to a draft of the plan, in which each value is read alone and a mistaken one is left out."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from pydantic_core import PydanticUndefined

from sapengine.diagnostics import Diagnostic, InputError, error, nearest, suggestion
from sapengine.language import syntax
from sapengine.language.mistakes import AlreadyReported, Mistakes
from sapengine.language.source import Source
from sapengine.language.values import UNREAD, Scope
from sapengine.plan.block import Block, Checked
from sapengine.plan.checks.graph import sum_shares
from sapengine.plan.defaults import DEFAULTS
from sapengine.plan.graph import NODE, Edge, GraphBlock
from sapengine.plan.model import FIELDS, Plan
from sapengine.plan.study import Study
from sapengine.progress import track

Draft = TypeVar("Draft", bound=Checked)

_MODELS = {model.KEYWORD: model for model in FIELDS}
_SINGLE = ("study", "graph")
_REFERRED_TO_AS = {"data": "data block", "monitoring": "monitoring block"}
_WHAT_IT_SAYS = {
    "alpha": "the study's type I error, as in alpha = 0.05",
    "alternative": "say how the first arm stands to the second: alternative = greater, less or two_sided",
    "efficacy": "the stopping boundary, as in efficacy = lan_demets_obrien_fleming",
    "outcome": "what is measured, as in outcome = counts(events, total) or continuous(CHG)",
    "procedure": "its members, as in procedure = holm(S1, S2)",
    "test": "the test that decides it, as in test = fisher",
}


@cache
def _fixed_defaults(model: type[Checked]) -> dict[str, Any]:
    return {key: field.default for key, field in model.model_fields.items()}


@cache
def _required(model: type[Block]) -> list[str]:
    return [
        key for key in model.kinds() if model.model_fields[key].is_required() and key not in DEFAULTS.get(model, {})
    ]


def draft(model: type[Draft], values: dict[str, Any], broken: Iterable[str]) -> Draft:
    made = model.model_construct(**(_fixed_defaults(model) | values))
    for key in [*broken, *(key for key, value in vars(made).items() if value is PydanticUndefined)]:
        made.withdraw(key)
    return made


class Reader:
    def __init__(self, tree: syntax.Tree, source: Source, mistakes: Mistakes) -> None:
        self.tree, self.source, self.mistakes = tree, source, mistakes
        self.names: dict[str, dict[str, str]] = {UNREAD: {}}
        self.repeats: list[tuple[str, syntax.Block]] = []

    def plan(self) -> Plan:
        nodes = self._declarations()
        held: dict[str, Any] = {}
        broken = []
        for keyword, model in _MODELS.items():
            blocks = [self._block(model, node) for node in track(nodes[keyword], "Checking the plan")]
            if keyword not in _SINGLE:
                held[FIELDS[model]] = {block.name: block for block in blocks}
            elif blocks or (model is not Study and self.tree.intact and not self.names[UNREAD]):
                held[FIELDS[model]] = blocks[0] if blocks else None
            else:
                broken.append(FIELDS[model])
            if model is Study and blocks:
                with suppress(AlreadyReported):
                    self.names["look"] = {look.casefold(): look for look in held["study"].looks}
        for keyword, node in self.repeats:
            self._block(_MODELS[keyword], node)
        return draft(Plan, {**held, "source": self.source}, broken)

    def _declarations(self) -> dict[str, list[syntax.Block]]:
        nodes: dict[str, list[syntax.Block]] = {keyword: [] for keyword in _MODELS}
        declared: dict[tuple[str, str], syntax.Heading] = {}
        for node in self.tree.blocks:
            keyword, name = self._keyword(node.heading), node.heading.name
            if keyword is None:
                self.names[UNREAD][name.value.casefold()] = name.value
                continue
            if not name.value:
                self.mistakes.add(error("syntax", f"this {keyword} block has no name", name.span.place, "give it one"))
                node.heading.well_named = False
            shared = NODE if keyword in ("hypothesis", "family") else keyword
            first = declared.setdefault((shared, "" if keyword in _SINGLE else name.value.casefold()), node.heading)
            if first is node.heading:
                nodes[keyword].append(node)
                continue
            self.repeats.append((keyword, node))
            if not node.heading.well_named:
                continue
            line = first.span.place.line
            if keyword in _SINGLE:
                message, hint = f"a plan has one {keyword}, and there is another on line {line}", "join the two"
            else:
                message, hint = f'"{name.value}" is declared twice, first on line {line}', "rename one"
            self.mistakes.add(error("repeated", message, name.span.place, hint))
        if self.tree.intact:
            self._declare(nodes)
        return nodes

    def _declare(self, nodes: dict[str, list[syntax.Block]]) -> None:
        for keyword, blocks in nodes.items():
            if all(node.heading.well_named for node in blocks):
                spellings = {node.heading.name.value.casefold(): node.heading.name.value for node in blocks}
                self.names[_REFERRED_TO_AS.get(keyword, keyword)] = spellings
        if "hypothesis" in self.names and "family" in self.names:
            self.names[NODE] = self.names["hypothesis"] | self.names["family"]
        for keyword, example in (("study", "study NAME { alpha = 0.05 }"), ("hypothesis", "hypothesis H { … }")):
            if not nodes[keyword] and not self.names[UNREAD]:
                place = self.tree.header.span.place if self.tree.header else self.source.place(0, 0)
                self.mistakes.add(error("missing-block", f"the plan has no {keyword}", place, f"add {example}"))

    def _keyword(self, heading: syntax.Heading) -> str | None:
        """The kind of block; for a misspelt one, the kind that was surely meant, so that its settings are checked."""
        kind = heading.kind
        if kind.value.casefold() in _MODELS:
            return kind.value.casefold()
        if heading.name.span == kind.span:
            return None  # Its one word has been reported, and is more likely its name.
        hint = suggestion(kind.value, list(_MODELS), "the blocks are")
        self.mistakes.add(error("unknown-block", f'"{kind.value}" is not a kind of block', kind.span.place, hint))
        return nearest(kind.value, list(_MODELS))

    def _block(self, model: type[Block], node: syntax.Block) -> Block:
        kinds, name = model.kinds(), node.heading.name
        values: dict[str, Any] = {}
        places = {"name": name.span.place}
        broken = self._doubtful(model, node)
        for entry in node.entries:
            if not isinstance(entry, syntax.Setting):
                continue
            key = entry.key.value.casefold()
            if key not in kinds:
                if not isinstance(entry.value, syntax.Broken):
                    self.mistakes.add(_unknown_key(model, entry.key))
                broken.add(_meant_key(model, key) or key)
            elif key in places:
                message = f"{key} is set twice in {node.heading.title}, first on line {places[key].line}"
                self.mistakes.add(error("repeated", message, entry.key.span.place, "keep the one that is meant"))
                values[key] = None
                self._attempt(kinds[key].read, entry.value, key)
            else:
                places[key] = entry.value.span.place
                values[key] = self._attempt(kinds[key].read, entry.value, key)
        stated = tuple(values)
        values |= self._edges(model, node, broken)
        broken = (broken - set(stated)) | {key for key, value in values.items() if value is None}
        for key in _required(model):
            if key not in stated and key not in broken:
                message = f"{node.heading.title} has no {key}"
                self.mistakes.add(error("missing-key", message, places["name"], _WHAT_IT_SAYS[key]))
        stated += tuple(broken - set(stated))
        return draft(model, {**values, "name": name.value, "stated": stated, "places": places}, broken)

    def _doubtful(self, model: type[Block], node: syntax.Block) -> set[str]:
        """The keys that a syntax error may have swallowed."""
        doubtful: set[str] = set()
        for entry in node.entries:
            if isinstance(entry, syntax.Broken):
                doubtful |= {"edges", *model.kinds()}
            elif isinstance(entry.value, syntax.Broken):
                words = entry.span.text.casefold()
                doubtful |= {key for key in model.kinds() if key in words}
                if isinstance(entry, syntax.Edge) or ">" in words or entry.key.value.casefold() not in model.kinds():
                    doubtful.add("edges")
        return doubtful

    def _edges(self, model: type[Block], node: syntax.Block, broken: set[str]) -> dict[str, Any]:
        nodes = [entry for entry in node.entries if isinstance(entry, syntax.Edge)]
        nodes = [edge for edge in nodes if not isinstance(edge.value, syntax.Broken)]
        if model is GraphBlock:
            edges = [self._attempt(Edge.read, edge, "edge") for edge in track(nodes, "Checking the plan")]
            if all(edges) and "edges" not in broken:
                return {"edges": tuple(edges)}
            self.mistakes.extend(sum_shares(filter(None, edges)))
            return {"edges": None}
        for edge in nodes:
            message = f"an edge belongs in the graph, not in a {model.KEYWORD} block"
            self.mistakes.add(error("bad-edge", message, edge.span.place, "move it to the graph block"))
        return {}

    def _attempt(self, read: Callable[[Any, Scope], Any], node: syntax.Node, key: str) -> Any:
        """The value, or None once its mistake is reported."""
        try:
            return None if isinstance(node, syntax.Broken) else read(node, Scope(key, self.names))
        except AlreadyReported:
            return None
        except InputError as mistake:
            self.mistakes.add(*mistake.diagnostics)
            return None


def _meant_key(model: type[Block], key: str) -> str | None:
    """As `test` for `tset`, or `file` for `file_name`."""
    kinds = model.kinds()
    return nearest(key, list(kinds)) or next((word for word in key.split("_") if word in kinds), None)


def _unknown_key(model: type[Block], key: syntax.Name) -> Diagnostic:
    given = key.value.casefold()
    homes = [keyword for keyword, other in _MODELS.items() if given in other.kinds()]
    hint = suggestion(_meant_key(model, given) or given, list(model.kinds()), "its keys are")
    if homes:
        hint = f"it belongs in the {' or '.join(homes)} block"
    return error("unknown-key", f'"{key.value}" is not a key of {model.KEYWORD}', key.span.place, hint)
