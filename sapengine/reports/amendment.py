"""The amendment report: what changed between two versions of a plan, and what follows from it."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports import figures
from sapengine.reports.design.planned import filled
from sapengine.reports.document import (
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
    on_lines,
)
from sapengine.reports.formats import Style
from sapengine.reports.parts.graphs import described, drawn, is_drawn
from sapengine.reports.wording import Wording
from sapengine.results.diff import Change, DiffResult

_MOST_IN_FULL = 25
_MOST_CHANGES = 300
_LONGEST_VALUE = 1_000


def amendment_report(result: DiffResult, old: Plan, new: Plan, style: Style) -> Document:
    words = style.wording("amendment")
    statistical = [change for change in result.changes if change.kind == "statistical"]
    editorial = [change for change in result.changes if change.kind == "editorial"]
    sections: dict[str, Sequence[Block]] = {
        "statistical": [_in_full(change, words) for change in statistical]
        if len(statistical) <= _MOST_IN_FULL
        else _listed("statistical", statistical, words),
        "graphs": list(_graphs(old, new, style)) if statistical else [],
        "editorial": _listed("editorial", editorial, words) if editorial else [],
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


def _in_full(change: Change, words: Wording) -> Section:
    items = {
        "before": _value(change.old),
        "after": _value(change.new),
        "effects": on_lines(change.effects),
    }
    title = words.text("title", path=change.path, action=change.action)
    return Section(title, [Facts([(words(key), value) for key, value in items.items() if value])])


def _listed(kind: str, changes: Sequence[Change], words: Wording) -> list[Block]:
    shown = changes[:_MOST_CHANGES]
    table = filled(
        (words("setting"), [words.text("path", path=change.path, action=change.action) for change in shown]),
        (words("before"), [_value(change.old) for change in shown]),
        (words("after"), [_value(change.new) for change in shown]),
        (words("touches"), [words("names", names=change.hypotheses) or None for change in shown]),
    )
    notes = [words.text("more_changes", more=len(changes) - len(shown))] if len(changes) > len(shown) else []
    effects = [words.text("effect", path=change.path, effects=change.effects) for change in changes if change.effects]
    return [
        Table(words(f"{kind}_caption"), *table, align="l" * len(table[0]), notes=notes),
        List(effects[:_MOST_CHANGES]),
    ]


def _value(spelt: str | None) -> Text | None:
    if spelt is None:
        return None
    lines = (spelt if len(spelt) <= _LONGEST_VALUE else f"{spelt[:_LONGEST_VALUE]}…").splitlines()
    return on_lines([code(line) for line in lines])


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
