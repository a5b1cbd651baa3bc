"""Multiplicity, sample size and interim analyses, with the design report's tables."""

from collections.abc import Iterator, Sequence

from sapengine.plan.model import Plan
from sapengine.reports.design import exact, graph, looks, size
from sapengine.reports.design.levels import held_levels
from sapengine.reports.design.planned import Planned, paragraphs, selection
from sapengine.reports.document import Block, Facts, Paragraph, Reference, Section, Table
from sapengine.reports.formats import Style
from sapengine.reports.parts.graphs import initial_graph, procedure_words
from sapengine.reports.parts.stopping import stopping_rule
from sapengine.reports.sap.questions import some_names
from sapengine.results.design import DesignResult


def multiplicity(plan: Plan, design: DesignResult, hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    words, shared = style.wording("sap"), style.wording("design")
    confirmatory = [hypothesis.name for hypothesis in plan.confirmatory]
    others = [name for name in plan.hypotheses if name not in confirmatory]
    nominal = [Paragraph(words("nominal_tests", names=some_names(others, style), several=len(others) > 1))] * bool(
        others
    )
    if len(confirmatory) < 2:
        yield Paragraph(words("no_multiplicity", name=confirmatory and confirmatory[0]))
        yield from nominal
        return
    procedure = [*procedure_words(plan, style), initial_graph(plan, style), graph.completeness(plan, design, shared)]
    yield Section(shared("procedure_title"), [*procedure, Paragraph(words("adjusted_p_values")), *nominal])
    yield from held_levels(hypotheses)


def sample_size(plan: Plan, design: DesignResult, hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    words, shared, power = style.wording("sap"), style.wording("design"), design.graph.power
    sized = [planned for planned in hypotheses if size.size_and_power(planned)]
    unsized = [planned.name for planned in hypotheses if not size.size_and_power(planned)]
    if power and len(plan.confirmatory) > 1:
        sized = [planned for planned in sized if not size.only_marginal(planned)]
    openings = [
        sized and len(plan.confirmatory) > 1 and words.text("at_initial_levels", section=power and Reference("power")),
        unsized and words("no_size", names=len(unsized) < len(hypotheses) and some_names(unsized, style)),
    ]
    if any(openings):
        yield Paragraph(shared.text("sentences", sentences=[text for text in openings if text]))
    for planned in sized:
        blocks = [*paragraphs(size.size_and_power(planned)), *size.size_blocks(planned)]
        blocks += [*exact.side_by_side(planned), *paragraphs(exact.advice(planned))]
        if len(hypotheses) == 1:
            yield from blocks
        else:
            yield Section(planned.title, blocks)
    if power and len(plan.confirmatory) > 1:
        yield Section(
            shared("simulation_title"), list(graph.simulated_power(plan, power, hypotheses, shared)), key="power"
        )


def interim_analyses(plan: Plan, hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    words, names = style.wording("sap"), plan.study.looks
    if len(names) < 2:
        yield Paragraph(words("no_interim"))
        return
    yield Paragraph(words("schedule", interims=len(names) - 1))
    if len(hypotheses) > 1:
        yield _schedule(plan, hypotheses, style)
    monitored, drawn = [planned for planned in hypotheses if planned.monitored], looks.are_drawn(hypotheses)
    for planned in monitored:
        blocks: list[Block] = [Paragraph(stopping_rule(plan, planned.hypothesis, style)), looks.boundary_table(planned)]
        if planned.design.alpha:
            blocks += [looks.stopping_table(planned), *([looks.boundary_figure(planned)] if drawn else [])]
        yield Section(words("rule_of", title=planned.title, several=len(hypotheses) > 1), blocks)
    if monitored:
        yield Section(words("after_stopping_title"), [Paragraph(words("after_stopping"))])
    reports = Facts([(words(f"{kind}_report"), words(f"{kind}_holds")) for kind in ("open", "closed")])
    yield Section(words("secrecy_title"), [Paragraph(words("secrecy")), reports, Paragraph(words("secrecy_limits"))])


def _schedule(plan: Plan, hypotheses: Sequence[Planned], style: Style) -> Table:
    words, names = style.wording("sap"), plan.study.looks
    tested = {planned.name: set(plan.looks_of(planned.hypothesis)) for planned in hypotheses}
    shown = [names[index] for index in selection(len(names), looks.MOST_ROWS)]
    rows = [[look, ", ".join(name for name in tested if look in tested[name]) or words("nothing")] for look in shown]
    notes = [words("some_looks", shown=len(shown), count=len(names))] if len(shown) < len(names) else []
    return Table(words("schedule_caption"), [words("look"), words("tested_there")], rows, align="ll", notes=notes)
