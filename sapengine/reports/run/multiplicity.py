"""The multiplicity procedure as it ran: step by step, or by the deciding intersections of a closed test."""

from collections.abc import Sequence

from sapengine.methods.graphical.groups import Parametric
from sapengine.plan.model import Plan
from sapengine.reports import figures, numbers
from sapengine.reports.document import Block, Figure, Paragraph, Picture, Section, Table, Text
from sapengine.reports.formats import Style
from sapengine.reports.parts import graphs
from sapengine.reports.parts.tables import table_of
from sapengine.reports.run.case import Case, level_of, p_and_level
from sapengine.reports.run.decision import MULTIPLICITY, bound, verdict
from sapengine.results.run import RunResult, Step

_HALF_PAGE = 3.8  # inches, less a caption


def multiplicity_section(plan: Plan, result: RunResult, cases: Sequence[Case], style: Style) -> list[Section]:
    words, members = style.wording("multiplicity"), {case.name: case for case in cases if case.in_graph}
    if not members:
        return []
    blocks = graphs.procedure_words(plan, style)
    if any(case.result.intersection for case in members.values()):
        blocks += [graphs.initial_graph(plan, style), _intersections(result, list(members.values()), style)]
    else:
        steps = result.graph.steps
        blocks += (_drawn if graphs.is_drawn(plan.strategy) else _tabulated)(plan, steps, members, style)
        left = [case for case in members.values() if case.result.decision != "rejected"]
        going_on = any(case.may_go_on for case in left)
        blocks.append(Paragraph(words("end", left=len(left), steps=len(steps), going_on=going_on)))
        blocks.append(_adjusted(plan, steps, list(members.values()), style))
    return [Section(words("title"), blocks, key=MULTIPLICITY)]


def _drawn(plan: Plan, steps: Sequence[Step], members: dict[str, Case], style: Style) -> list[Block]:
    words, graph = style.wording("multiplicity"), plan.strategy
    # Nothing is left to draw after the last hypothesis falls.
    later = [graphs.drawn(s.exact.weights, s.exact.edges or {}, graph.weights) for s in steps if s.weights]
    first, *pictures = map(_two_to_a_page, figures.graph_pictures(graphs.drawn(graph.weights, graph.edges), *later))
    blocks: list[Block] = [graphs.initial_graph(plan, style, first)]
    for number, step in enumerate(steps, 1):
        case = members[step.rejected]
        p, level = p_and_level(step.exact.p_value, step.exact.level)
        sentence = words.text(
            "step",
            number=number,
            name=step.rejected,
            at=case.at(step.look),
            kind=_kind_of_p(case),
            p=p,
            level=level,
            passed=_passed(step, style),
            lost=level_of(step.exact.lost) if step.exact.lost and step.weights else None,
            last=not step.weights,
        )
        if step.weights:
            weights = [f"{name} {graphs.weight(weight)}" for name, weight in step.exact.weights.items()]
            blocks.append(Figure(sentence, [pictures[number - 1]], alt=words("after_alt", weights=weights)))
        else:
            blocks.append(Paragraph(sentence))
    return blocks


def _two_to_a_page(picture: Picture) -> Picture:
    """A little smaller, where that saves half of each page."""
    scale = _HALF_PAGE / picture.height
    return Picture(picture.svg, round(picture.width * scale, 3), _HALF_PAGE) if 0.8 < scale < 1 else picture


def _tabulated(plan: Plan, steps: Sequence[Step], members: dict[str, Case], style: Style) -> list[Block]:
    words = style.wording("multiplicity")
    rows = [
        {
            "step": str(number),
            "rejected": step.rejected,
            "look": step.look if len(plan.study.looks) > 1 else "",
            "p_value": p,
            "level": level,
            "passed": _passed(step, style) or words("nothing"),
        }
        for number, step in enumerate(steps, 1)
        for p, level in [p_and_level(step.exact.p_value, step.exact.level)]
    ]
    kinds = {_kind_of_p(members[step.rejected]) for step in steps} - {""}
    notes = [words("steps_note", kind=kind) for kind in kinds]
    table = [table_of(words("steps"), rows, words, left=("rejected", "look", "passed"), notes=notes)] if rows else []
    return [graphs.initial_graph(plan, style), *table]


def _kind_of_p(case: Case) -> str:
    """Which p-value the graph takes from a hypothesis with several looks."""
    if not case.monitored:
        return ""
    return "sequential" if case.looks_back else "repeated"


def _passed(step: Step, style: Style) -> str:
    amounts = {name: level_of(amount) for name, amount in step.exact.passed.items()}
    return graphs.to_each(amounts, len(step.weights), style) if amounts else ""


def _adjusted(plan: Plan, steps: Sequence[Step], cases: Sequence[Case], style: Style) -> Table:
    words, levels = style.wording("multiplicity"), {step.rejected: step.exact.level for step in steps}
    rows: list[dict[str, Text]] = []
    for case in cases:
        result, tested = case.result, case.result.look is not None
        own = result.sequential_p_value if case.monitored else result.p_value
        p, level = p_and_level(own, levels.get(case.name, result.alpha))
        rows.append(
            {
                "hypothesis": case.name,
                "initial": level_of(plan.initial_level(case.hypothesis)),
                "final": level,
                "p_value": p if tested and _kind_of_p(case) != "repeated" else "",
                "adjusted": case.adjusted.value if tested else "",
                "bound": bound(case),
                "decision": verdict(case),
            }
        )
    note = words(
        "adjusted_note",
        alpha=numbers.exact(plan.study.alpha),
        monitored=any(_kind_of_p(case) == "sequential" for case in cases),
        after_stop=any(case.counts_later_looks for case in cases),
        confidence=any(row["bound"] for row in rows) and numbers.percent(1 - plan.study.alpha, None),
    )
    return table_of(words("adjusted"), rows, words, left=("bound", "decision"), notes=[note])


def _intersections(result: RunResult, cases: Sequence[Case], style: Style) -> Table:
    words = style.wording("multiplicity")
    rows: list[dict[str, Text]] = []
    for case in cases:
        assert case.result.intersection is not None
        deciding = case.result.intersection.exact
        test = "parametric" if isinstance(deciding.group, Parametric) else "simes" if deciding.group else "bonferroni"
        rows.append(
            {
                "hypothesis": case.name,
                "p_value": case.p.value,
                "intersection": ", ".join(f"{name}\u00a0({graphs.weight(w)})" for name, w in deciding.weights.items()),
                "test": words("alone" if len(deciding.weights) == 1 else f"by_{test}"),
                "adjusted": case.adjusted.value,
                "decision": verdict(case),
            }
        )
    error = result.graph.integration_error
    note = words(
        "intersections_note",
        alpha=numbers.exact(cases[0].plan.study.alpha),
        error=error and numbers.outward(error, up=True, digits=2),
    )
    return table_of(words("intersections"), rows, words, left=("intersection", "test", "decision"), notes=[note])
