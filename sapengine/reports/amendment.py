"""The amendment report: what changed between two versions of a plan, and what follows from it."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports import figures
from sapengine.reports.design.planned import NONE, filled
from sapengine.reports.document import (
    LINE_BREAK,
    Block,
    Callout,
    Document,
    Facts,
    Figure,
    List,
    Paragraph,
    Reference,
    Section,
    Table,
    Text,
    code,
)
from sapengine.reports.formats import Style
from sapengine.reports.parts.graphs import described, drawn, is_drawn
from sapengine.reports.wording import Wording
from sapengine.results.diff import Change, DiffResult

_MOST_CHANGES = 300
_LONGEST_VALUE = 1_000


def amendment_report(result: DiffResult, old: Plan, new: Plan, style: Style) -> Document:
    words = style.wording("amendment")
    statistical = [change for change in result.changes if change.kind == "statistical"]
    editorial = [change for change in result.changes if change.kind == "editorial"]
    sections = {
        "statistical": [*_table("statistical", statistical, 1, words), *_consequences(statistical, 1, words)],
        "graphs": list(_graphs(old, new, style)) if statistical else [],
        "editorial": [
            *_table("editorial", editorial, len(statistical) + 1, words),
            *_consequences(editorial, len(statistical) + 1, words),
        ],
    }
    touched = list(dict.fromkeys(name for change in statistical for name in change.hypotheses))
    verdict = words.text(
        "same" if result.same_analysis else "changed",
        statistical=len(statistical),
        editorial=len(editorial),
        touched=touched,
        everyone=len(touched) > 3 and set(touched) >= set(new.hypotheses),
    )
    versions = [
        (words(side), words.text("version", **version.model_dump(), renamed=result.old.study != result.new.study))
        for side, version in (("earlier", result.old), ("later", result.new))
    ]
    return Document(
        title=new.study.title or new.study.name,
        subtitle=words("subtitle"),
        study=result.new.study,
        plan_version=result.new.version or "",
        fingerprint=result.new.fingerprint,
        summary=[Callout("finding", verdict), Facts(versions), Paragraph(words("fingerprints"))],
        body=[Section(words(key), blocks, key=key) for key, blocks in sections.items() if blocks],
        contents=False,
    )


def _table(kind: str, changes: Sequence[Change], first: int, words: Wording) -> Iterator[Block]:
    """The changes are numbered from `first`."""
    if not changes:
        return
    shown = changes[:_MOST_CHANGES]
    table = filled(
        (words("number"), [str(number) for number, _ in enumerate(shown, first)]),
        (words("setting"), [words.text("path", path=change.path, action=change.action) for change in shown]),
        (words("before"), [_value(change.old) for change in shown]),
        (words("after"), [_value(change.new) for change in shown]),
        (words("touches"), [words("names", names=change.hypotheses) or None for change in shown]),
    )
    notes = [words.text("more_changes", more=len(changes) - len(shown))] if len(changes) > len(shown) else []
    yield Table(words(f"{kind}_caption"), *table, align="l" * len(table[0]), notes=notes)


def _value(spelt: str | None) -> Text:
    if spelt is None:
        return NONE
    lines = (spelt if len(spelt) <= _LONGEST_VALUE else f"{spelt[:_LONGEST_VALUE]}…").splitlines()
    return [piece for line in lines for piece in (LINE_BREAK, code(line))][1:]


def _consequences(changes: Sequence[Change], first: int, words: Wording) -> Iterator[Block]:
    """Changes with the same consequences share a list."""
    causes: dict[tuple[str, ...], list[tuple[int, Change]]] = {}
    for number, change in enumerate(changes[:_MOST_CHANGES], first):
        if change.effects:
            causes.setdefault(change.effects, []).append((number, change))
    for effects, numbered in causes.items():
        numbers = [str(number) for number, _ in numbered]
        yield Paragraph(words.text("consequences", numbers=numbers, path=numbered[0][1].path))
        yield List(effects)


def _graphs(old: Plan, new: Plan, style: Style) -> Iterator[Block]:
    words, graphs = style.wording("amendment"), (old.strategy, new.strategy)
    if all(len(graph.weights) < 2 for graph in graphs):
        return
    if graphs[0] == graphs[1]:
        yield Paragraph(words("same_graph"))
    elif all(graph.weights and is_drawn(graph) for graph in graphs):
        before, after = (drawn(graph.weights, graph.edges) for graph in graphs)
        picture = figures.graphs_side_by_side(before, after, (words("before"), words("after")))
        alt = words("graphs_alt", before=described(graphs[0], style), after=described(graphs[1], style))
        yield Figure(words("graphs_caption"), [picture], alt=alt, notes=[words("graphs_note")])
    else:
        yield Paragraph(words.text("graphs_not_drawn", section=Reference("statistical")))
